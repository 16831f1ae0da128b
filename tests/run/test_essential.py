"""The deletions that every optimal set has."""

import itertools
import json
import math

import pytest

import portfolio
from portfolio.errors import CertificateError
from portfolio.proof.certifier import Certifier
from portfolio.run.pipeline import solve_instance
from portfolio.run.request import Request
from proofs import named
from questions import KINDS, question
from support import funnel, hard_arcs, write_arcs

# The bridge between two joins and two splits must go. In the star beside it, any one of four arcs may.
BRIDGE = [("a", "m"), ("b", "m"), ("c", "m"), ("m", "n"), ("n", "x"), ("n", "y"), ("n", "z")]
STAR = [("p", "o"), ("q", "o"), ("o", "r"), ("o", "s")]


def questions_with_essentials(kind, count):
    for seed in itertools.count():
        asked = question(kind, seed)
        optimal_sets = asked.optimal_sets()
        essential = set.intersection(*optimal_sets) if optimal_sets else None
        if essential or (optimal_sets and seed % 8 == 0):
            yield asked, essential
            if not (count := count - bool(essential)):
                return


@pytest.mark.slow
@pytest.mark.parametrize("kind", KINDS)
def test_it_equals_exhaustive_search(kind):
    variants = [{}, {"options": {"essential.first-factor": 1}}, {"certificate": False, "solver": "dp"}]
    for (asked, essential), keywords in zip(questions_with_essentials(kind, 18), itertools.cycle(variants)):
        result = portfolio.solve(asked.graph, essential=True, **asked.keywords, **keywords)
        assert (asked.deleted_in(result, "essential"), asked.deleted_in(result, "undecided")) == (essential, set())


@pytest.mark.slow
@pytest.mark.parametrize("kind", KINDS)
def test_the_rounds_alone_equal_exhaustive_search(kind, monkeypatch):
    monkeypatch.setattr("portfolio.run.essential.EssentialSearch._walk_from", lambda *_: None)
    for asked, essential in questions_with_essentials(kind, 12):
        result = portfolio.solve(asked.graph, essential=True, options={"essential.first-factor": 1}, **asked.keywords)
        assert (asked.deleted_in(result, "essential"), asked.deleted_in(result, "undecided")) == (essential, set())


@pytest.mark.slow
@pytest.mark.parametrize("solver", ["dual", "ilp", "cpsat", "maxsat"])
def test_the_racing_solvers_heed_a_surcharge_on_vertices(solver, pool):
    for seed in range(3):
        asked = question("vertices", seed)
        graph = named(asked.graph, delete="vertices")
        surcharged = {graph.firsts[v] for v in range(0, graph.dag.vertex_count, 2)}
        weighted = graph.items.reweighted(10, surcharged, 1)
        names = set(map(graph.name, surcharged))
        cheapest = min(10 * len(deleted) + len(deleted & names) for deleted in asked.optimal_sets())
        result = solve_instance(weighted, Request(solver=solver, certify=True, pool=pool)).result
        assert (result.distance, result.certified) == (cheapest, True)


def test_weights_that_differ_beyond_a_float_are_no_tie():
    weights = dict.fromkeys(STAR, 10**30) | {STAR[2]: 10**30 - 1, ("s", "t"): math.inf}
    result = portfolio.solve(weights, weight=True, essential=True)
    assert result.essential_arcs + result.undecided_arcs == result.deleted_arcs != []
    assert result.essential_arcs in ([], [STAR[2]])


def test_nothing_is_decided_while_the_optimum_is_open():
    result = portfolio.solve(hard_arcs(), essential=True, gap=12)
    assert (result.essential_arcs, result.undecided_arcs) == ([], result.deleted_arcs)


def test_nothing_is_essential_without_a_checked_proof(monkeypatch):
    def refuse(*_):
        raise CertificateError("line 1")

    monkeypatch.setattr(Certifier, "finish", refuse)
    result = portfolio.solve(BRIDGE + STAR, essential=True)
    assert (result.essential_arcs, result.undecided_arcs) == ([], [("m", "n")])
    assert portfolio.solve(BRIDGE + STAR, essential=True, certificate=False).essential_arcs == [("m", "n")]


def test_the_text_the_json_and_the_picture_tell_the_two_apart(tmp_path):
    path = write_arcs(tmp_path / "graph.txt", STAR + BRIDGE)
    assert "other optimal sets may exist; --essential" in funnel("solve", path).stdout.splitlines()[2]
    lines = funnel("solve", path, "--essential").stdout.splitlines()
    assert lines[2:4] == ["1 is essential, in every optimal set:", "  m -> n"]
    assert lines[4].startswith("1 is a free choice")
    stored = portfolio.Result.from_dict(json.loads(funnel("solve", path, "--essential", "--json").stdout))
    assert (stored.essential_arcs, stored.undecided_arcs, stored.essential_vertices) == ([("m", "n")], [], None)
    dot = funnel("draw", path, "--essential", "-o", "-").stdout
    assert "bold dashed: essential (1)     dotted: free choice (1)" in dot
    assert (dot.count("style=dashed"), dot.count("style=dotted")) == (1, 1)


def only_the_first_walk(monkeypatch):
    monkeypatch.setattr("portfolio.run.essential.EssentialSearch._take_round", lambda _: False)


@pytest.mark.parametrize("reverse", [False, True])
@pytest.mark.parametrize("tail_length", [0, 12])
def test_ties_at_a_hub_need_no_round_each(reverse, tail_length, monkeypatch):
    """The hub keeps one of its heaviest arcs out. Those are a free choice, and lighter ones are essential."""
    weights = {(f"in {i}", "hub"): 9 for i in range(60)} | {("hub", (i, 0)): 1 + i % 2 for i in range(60)}
    weights |= {((i, step), (i, step + 1)): 5 for i in range(60) for step in range(tail_length)}
    only_the_first_walk(monkeypatch)
    result = portfolio.solve(weights, weight=True, essential=True, reverse=reverse)
    assert [weights[arc[::-1] if reverse else arc] for arc in result.undecided_arcs] == [1] * 30


@pytest.mark.parametrize("reverse", [False, True])
def test_nor_do_ties_at_a_hub_that_must_stay(reverse, monkeypatch):
    arcs = [(u, "hub") for u in range(300)] + [("hub", v) for v in range(300, 900)]
    only_the_first_walk(monkeypatch)
    result = portfolio.solve(arcs, delete="vertices", keep=["hub"], essential=True, reverse=reverse)
    assert (result.distance, result.undecided_vertices) == (299, [])


@pytest.mark.parametrize("kind", KINDS)
def test_no_essential_deletion_passes_for_keepable(kind):
    swaps = 0
    for seed in range(25):
        asked = question(kind, seed)
        graph, optimal_sets = named(asked.graph, **asked.problem), asked.optimal_sets()
        for deleted in optimal_sets[:4]:
            items = set(graph.items.find_each(list(deleted))).difference(graph.loops)
            keepable = graph.items.names(graph.items.keepable(graph.items.solution_near(items), items))
            assert set.intersection(*optimal_sets).isdisjoint(keepable)
            swaps += len(keepable)
    assert swaps > 5
