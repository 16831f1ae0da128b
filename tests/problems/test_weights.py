"""Weighted arcs, against exhaustive search by the definition."""

import copy
import functools
import json
import math
import random
from decimal import Decimal
from fractions import Fraction

import networkx as nx
import pytest

import oracles
import portfolio
from contract import solve_all
from portfolio.generators import graphs as generators
from portfolio.solvers.registry import all_solvers
from support import FROZEN, funnel, funnel_json, in_process_of

TAKERS = [solver for solver in all_solvers() if "weights" in solver.takes and solver.is_installed()]


@functools.cache
def cases():
    graphs = [*oracles.WEIGHTED_TRAPS, *(oracles.weighed(oracles.tiny_dag(seed), seed) for seed in range(100))]
    graphs += [oracles.weighed(list(generators.random_dag(7, 16, seed).arcs()), seed) for seed in range(40)]
    return [(weights, oracles.least_weight(weights)) for weights in graphs]


def feasible_cases():
    return [case for case in cases() if case[1] < math.inf]


@pytest.mark.slow
@pytest.mark.parametrize("reduce", [False, True])
@pytest.mark.parametrize("solver", TAKERS, ids=lambda solver: solver.name)
def test_solvers_against_exhaustive_search(solver, reduce):
    graphs = [weights for weights, _ in feasible_cases() if solver.exact or math.inf not in weights.values()]
    answers = in_process_of(solver.name, solve_all, solver.name, graphs, reduce, 60 if solver.exact else 0.02)
    for weights, (lower, deleted) in zip(graphs, answers, strict=True):
        optimum, spent = next(least for other, least in cases() if other is weights), sum(map(weights.get, deleted))
        assert lower <= optimum <= spent, weights
        assert lower == spent or not solver.exact, weights
        assert oracles.leaves_funnel(list(weights), deleted)


def test_the_race_certifies_or_shows_infeasibility():
    assert sum(optimum > 0 for _, optimum in cases()) > 60
    required = [
        oracles.weighed(oracles.tiny_dag(1), 1) | dict.fromkeys(oracles.tiny_dag(1)[:k], math.inf) for k in range(14)
    ]
    statuses = set()
    for weights, optimum in [*cases(), *((graph, oracles.least_weight(graph)) for graph in required)]:
        result = portfolio.solve(weights, weight=True)
        statuses.add(result.status)
        assert result.distance == result.lower_bound == float(optimum)
        if result.status == "infeasible":
            entries, path, exits = result.forbidden_subgraph.values()
            assert {weights[arc] for arc in [*((u, path[0]) for u in entries), *((path[-1], w) for w in exits)]} == {
                math.inf
            }
        else:
            assert result.certified
            assert isinstance(result.distance, int) == all(w == math.inf or w == int(w) for w in weights.values())
    assert statuses == {"optimal", "infeasible"}


@pytest.mark.slow
def test_on_larger_graphs_the_back_ends_agree_with_the_proof():
    for seed in (1, 3):
        weights = oracles.weighed(list(generators.layered(5, 7, 3, seed).arcs()), seed)
        check = portfolio.crosscheck(weights, weight=True, solvers=["ilp", "cpsat", "dual", "race"], time_limit=60)
        assert len(check.agreeing) == 4


@pytest.mark.filterwarnings("ignore:the weights span")
def test_rounded_weights_keep_their_bounds_true_and_still_close(tmp_path):
    closed = 0
    for seed in range(25):
        rng = random.Random(seed)
        weights = {arc: rng.random() * 10 ** rng.randint(-9, 3) for arc in oracles.tiny_dag(seed)}
        optimum = oracles.least_weight({arc: Fraction(repr(weight)) for arc, weight in weights.items()})
        result = portfolio.solve(weights, weight=True, certificate=tmp_path / "proof")
        assert "rounded" in result.notices[0]
        assert result.lower_bound <= float(optimum) <= result.distance
        for reference in (False, True):
            verdict = portfolio.verify(weights, tmp_path / "proof", weight=True, reference=reference)
            assert verdict == (result.lower_bound, result.distance)
        closed += result.certified
    assert closed > 20


def test_a_tie_among_rounded_weights_is_not_called_optimal():
    third = Decimal("0." + "3" * 30)
    result = portfolio.solve(dict.fromkeys(oracles.TRAPS[0], third), weight=True)
    assert (result.status, result.distance) == ("feasible", float(third))
    assert 0 < result.gap < 1e-12


def test_an_arc_that_must_stay_stays_even_without_time():
    rng = random.Random(0)
    arcs = list(generators.layered(10, 30, 3).arcs())
    kept = set(arcs) - set(portfolio.solve(arcs, time_limit=0).deleted_arcs)
    weights = {arc: math.inf if arc in kept and rng.random() < 0.9 else 1000 * rng.random() // 1 for arc in arcs}
    assert portfolio.solve(weights, weight=True, time_limit=0, reduce=False).distance < math.inf
    assert portfolio.solve(weights, weight=True, solver="approx").distance < math.inf


def test_a_funnel_loses_no_arc_of_weight_zero():
    assert portfolio.solve({(0, 2): 0, (1, 2): 0, (2, 3): 0}, weight=True).deleted_arcs == []


def test_a_heuristic_may_miss_that_the_graph_is_a_funnel():
    result = portfolio.solve(oracles.parse_weighted("0>1:10 1>2:5 2>3:1 2>4:1"), weight=True, solver="approx")
    assert (result.status, result.distance) == ("feasible", 1)


def test_duplicates_and_contracted_arcs_add_up():
    triples = [
        ("a", "c", 2),
        ("a", "c", 2),
        ("b", "c", 5),
        ("c", "d", 6),
        ("c", "e", 3),
        ("c", "f", 4),
        ("e", "f", 1),
        ("f", "e", 1),
    ]
    result = portfolio.solve(triples, weight=True, condense=True)
    assert (result.distance, result.deleted_arcs, result.certified) == (4, [("a", "c")], True)
    assert "added their weights" in result.notices[0]
    assert "weights added" in result.notices[1]


def test_attributes_by_name_and_refusals_by_place():
    graph = nx.DiGraph([(u, v, {"bytes": 10 + v}) for u, v in oracles.TRAPS[0]])
    assert portfolio.solve(graph, weight="bytes").distance == 12
    assert portfolio.solve(graph).distance == 1
    with pytest.raises(portfolio.InputError, match=r"arc 0, 0 -> 2: .* no 'weight'; it has 'bytes'"):
        portfolio.solve(graph, weight=True)
    for bad, cause in [(-1, "negative"), (math.nan, "not a number"), ("x", "not a number"), (None, "missing")]:
        with pytest.raises(portfolio.InputError, match=f"arc 1, 1 -> 2: .*{cause}"):
            portfolio.solve([(0, 1, 1), (1, 2, bad)], weight=True)


def test_a_solver_without_weights_sits_out(plug_in, mark):
    plug_in("raises")
    weights = oracles.weighed(list(generators.layered(9, 22, 3, seed=2).arcs()), 1)
    result = portfolio.solve(weights, weight=True, reduce=False)
    assert (result.status, result.failures) == ("optimal", [])
    for name in ("raises", "search-tree"):
        with pytest.raises(portfolio.InputError, match=f"'{name}' cannot take weights"):
            portfolio.solve(weights, weight=True, solver=name)


@pytest.mark.slow
def test_the_commands_take_weights(tmp_path):
    graph = tmp_path / "graph.csv"
    graph.write_text("from;to;km\na;c;2,5\nb;c;inf\nc;d;3\nc;e;2,75\n")
    result = funnel_json("solve", graph, "--weighted", "--certificate", tmp_path / "proof")
    assert (result["distance"], result["weighted"], result["deleted_arcs"]) == (2.5, True, [["a", "c"]])
    assert funnel_json("verify", graph, tmp_path / "proof", "--weight", "km")["lower_bound"] == 2.5
    assert "pass --weighted" in funnel("verify", graph, tmp_path / "proof", expect=1).stderr
    assert "0.5 more than the optimum" in funnel("verify", graph, "--weighted", "--arcs", "-", input="c d\n").stdout
    assert "must stay" in funnel("verify", graph, "--weighted", "--arcs", "-", input="b c\n", expect=1).stdout
    assert "of weight 2.5 deleted" in funnel("draw", graph, "--weighted", "-o", "-").stdout
    assert funnel_json("info", graph, "--weighted")["upper_bound"] == 2.5
    for suffix in ("txt", "csv", "tsv", "dot", "graphml", "json"):
        funnel("solve", graph, "--weighted", "-o", tmp_path / f"funnel.{suffix}")
        with pytest.warns(UserWarning, match="conserve"):
            assert {path.weight for path in portfolio.paths(tmp_path / f"funnel.{suffix}", weight=True)} == {3, 2.75}
    rows = [portfolio.bench(graph, solvers=["dp"], store=tmp_path / "runs.db", weight=kind) for kind in (True, None)]
    assert [row["distance"] for (row,) in rows] == [2.5, 1]


def test_infeasible_is_exit_code_1_with_a_witness():
    text = "a c inf\nb c inf\nc d inf\nc e inf\n"
    assert "two arcs out: c -> d, c -> e" in funnel("solve", "-", "--weighted", input=text, expect=1).stdout
    stored = funnel_json("solve", "-", "--weighted", input=text, expect=1)
    assert (stored["status"], stored["distance"], stored["forbidden_subgraph"]["path"]) == ("infeasible", None, ["c"])
    assert portfolio.Result.from_dict(copy.deepcopy(stored)).to_dict() == stored


def test_a_result_from_before_weights_opens():
    assert portfolio.Result.from_dict(json.loads((FROZEN / "result-1.json").read_text())).weighted is False


def test_rounding_goes_on_until_the_lightest_arcs_count():
    weights = {(0, 2): 1e-30, (1, 2): 2, (2, 3): 3, (2, 4): 1e30, (5, 7): 1e30, (6, 7): 1e30, (7, 8): 1e30}
    for lightest in list(weights)[:3]:
        swapped = weights | {(0, 2): weights[lightest], lightest: 1e-30}
        result = portfolio.solve(swapped, weight=True)
        assert (result.certified, result.distance, result.deleted_arcs) == (True, 1e-30, [lightest])


def test_verify_takes_the_arcs_as_solve_prints_them(tmp_path):
    (graph := tmp_path / "graph").write_text("a c 2.5\nb c 3\nc d 4\nc e 5\n")
    printed = funnel("solve", graph, "--weighted").stdout.splitlines()[-1]
    assert "(weight 2.5)" in printed
    (arcs := tmp_path / "arcs").write_text(printed)
    assert funnel("verify", graph, "--weighted", "--arcs", arcs).stdout.endswith("optimal\n")
    assert "must be the name" in funnel("solve", graph, "--weight", "", expect=2).stderr
