"""What every registered solver owes its callers."""

import functools
import random
from itertools import combinations

import pytest

import oracles
import portfolio
from contract import solve_all
from portfolio.generators import graphs as generators
from portfolio.solvers.registry import all_solvers
from support import hard_arcs, in_process_of

EVERY = [solver.name for solver in all_solvers() if solver.is_installed()]
EXACT = [solver.name for solver in all_solvers() if solver.exact and solver.name in EVERY]
slow = functools.partial(pytest.param, marks=pytest.mark.slow)


@functools.cache
def cases():
    by_definition = [[], [(0, 1)], *oracles.TRAPS, *map(oracles.tiny_dag, range(250))]
    knotted = [oracles.knotted_dag(seed, inner=3 + seed % 4) for seed in range(120)]
    optima = [*map(oracles.distance, by_definition), *map(oracles.distance_by_labelings, knotted)]
    return by_definition + knotted, optima


def test_the_cases_are_not_trivial():
    optima = cases()[1]
    assert optima[2:5] == [1, 1, 1]
    assert sum(optimum > 1 for optimum in optima) > 100


@pytest.mark.parametrize("reduce", [False, True])
@pytest.mark.parametrize("name", [name if name in ("dp", "dual") else slow(name) for name in EXACT])
def test_exact_solvers_equal_exhaustive_search(name, reduce):
    graphs, optima = cases()
    answers = in_process_of(name, solve_all, name, graphs, reduce)
    for arcs, optimum, (lower, deleted) in zip(graphs, optima, answers, strict=True):
        assert lower == len(deleted) == optimum, arcs
        assert oracles.leaves_funnel(arcs, deleted)


@pytest.mark.parametrize("name", sorted(set(EVERY) - set(EXACT)))
def test_heuristics_stay_within_twice_the_optimum(name):
    graphs, optima = cases()
    for arcs, optimum, (lower, deleted) in zip(graphs, optima, solve_all(name, graphs, False, 0.05), strict=True):
        assert lower <= optimum <= len(deleted) <= 2 * optimum, arcs
        assert oracles.leaves_funnel(arcs, deleted)


@pytest.mark.slow
@pytest.mark.parametrize("name", EVERY)
def test_a_solver_stopped_early_claims_nothing_false(name):
    """Stopped at once, CP-SAT gives 0 for its bound, which is wrong for an objective that lacks its offset."""
    arcs = list(generators.layered(7, 12, 3, seed=0).arcs())
    optimum = portfolio.solve(arcs).distance
    for seconds in (0, 0.03):
        ((lower, deleted),) = in_process_of(name, solve_all, name, [arcs], False, seconds)
        assert lower <= optimum <= len(deleted)


@pytest.mark.slow
@pytest.mark.parametrize("name", EVERY)
def test_a_time_limit_gives_the_best_so_far(name, mark):
    result = portfolio.solve(hard_arcs(), solver=name, time_limit=0.7)
    assert result.status == "feasible"
    assert not result.failures
    assert result.lower_bound < result.distance
    assert oracles.leaves_funnel(hard_arcs(), result.deleted_arcs)


@pytest.mark.slow
@pytest.mark.parametrize("name", EXACT)
def test_a_named_solver_alone_supplies_the_bound(name):
    result = portfolio.solve(oracles.TRAPS[1], solver=name)
    assert (result.status, result.distance, result.bound_by) == ("optimal", 1, [name])


def test_approx_is_exact_on_acyclic_tournaments():
    for n in range(2, 13):
        arcs = list(combinations(range(n), 2))
        random.Random(n).shuffle(arcs)
        assert portfolio.solve(arcs, solver="approx").distance == oracles.distance_by_labelings(arcs)


def test_the_sat_reduction_meets_its_target_exactly_when_satisfiable():
    outcomes = set()
    for seed in range(40):
        variables, clauses = 4, 14 + seed % 12
        formula = generators.random_formula(variables, clauses, seed)
        result = portfolio.solve(generators.from_formula(variables, formula).arcs())
        satisfiable = oracles.is_satisfiable(variables, formula)
        assert result.status == "optimal"
        assert result.distance >= 2 * clauses + variables
        assert (result.distance == 2 * clauses + variables) == satisfiable
        outcomes.add(satisfiable)
    assert outcomes == {False, True}


@pytest.mark.slow
def test_the_search_tree_counts_its_nodes_and_keeps_to_its_size():
    counts = []
    for arcs in map(oracles.knotted_dag, range(12)):
        result = portfolio.solve(arcs, solver="search-tree")
        counts.append(result.statistics["search-tree"]["nodes"])
        assert counts[-1] <= 3 ** (result.distance + 1)
    assert max(counts) > 3


def test_dp_declines_a_wide_graph_and_keeps_to_its_memory():
    assert portfolio.solve(hard_arcs(), solver="dp", time_limit=None).stopped_by is None
    arcs = list(generators.layered(8, 15, 3, seed=1).arcs())
    assert portfolio.solve(arcs, solver="dp").status == "optimal"
    cramped = portfolio.solve(generators.layered(8, 17, 3, seed=1).arcs(), solver="dp", memory_limit=40 << 20)
    assert (cramped.status, cramped.failures) == ("feasible", [])


@pytest.mark.slow
def test_dual_ends_by_itself_with_a_proof_when_its_memory_is_full():
    result = portfolio.solve(hard_arcs(), solver="dual", memory_limit=112 << 20, time_limit=None)
    assert (result.status, result.failures, result.stopped_by) == ("feasible", [], None)
    assert result.statistics["dual"]["nodes"] > 0


@pytest.mark.slow
def test_local_search_finds_the_optimum_that_approx_misses():
    arcs = list(generators.layered(8, 15, 3, seed=1).arcs())
    optimum = portfolio.solve(arcs).distance
    assert portfolio.solve(arcs, solver="approx").distance > optimum
    assert portfolio.solve(arcs, solver="local-search", at_most=optimum, certificate=False).distance == optimum
