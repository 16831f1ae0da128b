import random
from collections import Counter
from itertools import pairwise

import pytest

import oracles
import portfolio
from portfolio.generators import graphs as generators
from support import INSTANCES, funnel, funnel_json


def test_a_flow_splits_into_the_paths_that_made_it():
    for seed in range(60):
        rng, flow = random.Random(seed), Counter()
        arcs = list(generators.planted(14, seed / 60, 0, seed).arcs())
        truth = {tuple(path): rng.randint(1, 99) for path in oracles.source_sink_paths(arcs)}
        for path, weight in truth.items():
            flow.update(dict.fromkeys(path, weight))
        found = list(portfolio.paths(dict(flow), weight=True))
        assert sorted((tuple(pairwise(path.vertices)), path.weight) for path in found) == sorted(truth.items())
        for path in found:
            assert [route for route in truth if path.private_arc in route] == [tuple(pairwise(path.vertices))]


def test_the_funnel_number_equals_its_definition():
    graphs = [
        [],
        *map(oracles.tiny_dag, range(150)),
        *(list(generators.random_dag(10, 35, s).arcs()) for s in range(30)),
    ]
    numbers = list(map(portfolio.funnel_number, graphs))
    assert numbers == list(map(oracles.funnel_number, graphs))
    assert max(numbers) > 9


def test_the_funnel_number_saturates():
    def diamonds(count):
        return [(3 * i + a, 3 * i + b) for i in range(count) for a, b in ((0, 1), (0, 2), (1, 3), (2, 3))]

    assert [portfolio.funnel_number(diamonds(count)) for count in (63, 64, 5000)] == [2**62, 2**63 - 1, 2**63 - 1]


def test_what_is_no_funnel_points_to_repair():
    graph = INSTANCES / "paper-figure-1.txt"
    assert funnel_json("info", graph)["funnel_number"] == 2
    assert "--repair" in funnel("paths", graph, expect=1).stderr
    with pytest.raises(portfolio.NotAFunnelError, match="repair=True"):
        portfolio.paths(graph)
    answer = funnel_json("paths", graph, "--repair")
    with pytest.warns(UserWarning, match="miss 1 arc, and so are no decomposition"):
        repaired = portfolio.paths(graph, repair=True)
    paths = answer["paths"]
    assert [path["vertices"] for path in paths] == [path.vertices for path in repaired]
    assert "no decomposition" in answer["notices"][0]
    assert len({arc for path in paths for arc in pairwise(path["vertices"])}) == funnel_json("info", graph)["arcs"] - 1


def test_the_command_marks_private_arcs_and_notices_leaks():
    done = funnel("paths", "-", "--weighted", input="s a 3\na t 1.5\na u 1\n")
    assert done.stdout == "1.5  s -> a => t\n1.0  s -> a => u\n"
    assert "do not conserve flow at 1 vertex, first at 'a'" in done.stderr
