"""The same optimal set on every run."""

import random

import pytest

import oracles
import portfolio
from portfolio.run import reproduction
from questions import KINDS, question
from support import funnel_json, worker_arcs, write_arcs

pytestmark = pytest.mark.slow


def shuffled(graph, seed):
    items = random.Random(seed).sample(list(graph.items() if isinstance(graph, dict) else graph), len(graph))
    return type(graph)(items)


def deletions(graph, **keywords):
    result = portfolio.solve(graph, reproducible=True, **keywords)
    assert (result.status, result.stopped_by) == ("optimal", None)
    return result.deleted_arcs, result.deleted_vertices, result.original_arcs


@pytest.mark.parametrize("kind", KINDS)
def test_the_order_of_the_arcs_does_not_matter(kind):
    for seed in range(20):
        asked = question(kind, seed)
        if optimal_sets := asked.optimal_sets():
            first, *others = (deletions(shuffled(asked.graph, order), **asked.keywords) for order in range(3))
            assert others == [first, first]
            assert asked.cost(set(first[1] or first[0])) == asked.cost(optimal_sets[0])


def test_contracted_cycles_get_the_same_names():
    for arcs in map(oracles.tiny_digraph, range(20)):
        results = [portfolio.solve(shuffled(arcs, order), condense=True, reproducible=True) for order in range(3)]
        assert len({repr((result.deleted_arcs, result.original_arcs, result.contracted)) for result in results}) == 1


@pytest.mark.parametrize("problem", ["arcs", "weights", "cycles", "vertices"])
def test_neither_the_cores_nor_the_winner_of_the_race_matter(problem, monkeypatch):
    arcs, rng, searched = worker_arcs(), random.Random(0), []
    graph, keywords = {
        "arcs": (arcs, {}),
        "weights": ({arc: rng.randint(1, 3) for arc in arcs}, {"weight": True}),
        "cycles": (arcs + [(v, u) for u, v in arcs[::9]], {"break_cycles": True}),
        "vertices": (portfolio.generate("layered", layers=6, width=12, degree=2, seed=1), {"delete": "vertices"}),
    }[problem]
    close = reproduction.close_steadily
    monkeypatch.setattr(reproduction, "close_steadily", lambda *arguments: searched.append(close(*arguments)))
    keywords["options"] = {"anneal.quick-moves": 0, "dp.quick-arcs": 0}
    runs = [{"jobs": 1}, {"jobs": 2}, {"solver": "dual", "reduce": True}]
    first, *others = (deletions(shuffled(graph, order), **keywords, **run) for order, run in enumerate(runs))
    assert others == [first, first]
    assert searched


def test_a_set_that_could_not_be_made_reproducible_says_so(monkeypatch):
    monkeypatch.setattr(reproduction, "close_steadily", lambda *_: None)
    result = portfolio.solve(worker_arcs(), reproducible=True, options={"anneal.quick-moves": 0})
    assert result.certified
    assert result.notices == ["the run ended before its deletion set was made reproducible"]


def test_the_command_writes_the_same_funnel(tmp_path):
    for order in range(2):
        path = write_arcs(tmp_path / "graph.txt", shuffled(worker_arcs(), order))
        assert funnel_json("solve", path, "--reproducible", "-o", tmp_path / f"{order}.txt")["certified"]
    assert (tmp_path / "0.txt").read_text() == (tmp_path / "1.txt").read_text()
