"""Breaking cycles and deleting vertices, against exhaustive search by the definition."""

import functools
import math
import random
from array import array

import networkx as nx
import pytest

import oracles
import portfolio
from contract import named, solve_all
from portfolio.generators import graphs as generators
from portfolio.graph.compiled import cost
from portfolio.graph.dag import FORK, MERGE, Dag
from portfolio.problems.arcs.compiled import find_subtours
from portfolio.solvers.registry import all_solvers
from support import INSTANCES, funnel, funnel_json, hard_arcs, in_process_of

TAKERS = [solver for solver in all_solvers() if solver.takes and solver.is_installed()]
every_solver = pytest.mark.parametrize("solver", TAKERS, ids=lambda solver: solver.name)


@functools.cache
def digraphs():
    plain = [*oracles.CYCLIC_TRAPS, *map(oracles.tiny_digraph, range(40)), *map(oracles.two_way_digraph, range(30))]
    weighted = [oracles.weighed(oracles.tiny_digraph(seed), seed % 4) for seed in range(60, 100)]
    weighted += [oracles.weighed(oracles.two_way_digraph(seed), seed % 4) for seed in range(30, 60)]
    optima = [oracles.least_weight(dict.fromkeys(arcs, 1)) for arcs in plain] + list(
        map(oracles.least_weight, weighted)
    )
    return plain + weighted, optima


@functools.cache
def dags():
    graphs = [[], *oracles.TRAPS, *map(oracles.tiny_dag, range(50))]
    graphs += [list(generators.random_dag(11, 20 + seed % 20, seed).arcs()) for seed in range(25)]
    graphs += [oracles.knotted_dag(seed, inner=4) for seed in range(15)]
    return graphs, list(map(oracles.fewest_vertices, graphs))


@pytest.mark.slow
@pytest.mark.parametrize("reduce", [False, True])
@every_solver
def test_breaking_cycles(solver, reduce):
    graphs, optima = digraphs()
    assert optima[:5] == [1, 1, 1, 2, 1]
    answers = in_process_of(
        solver.name, solve_all, solver.name, graphs, reduce, 60 if solver.exact else 0.02, {"break_cycles": True}
    )
    for arcs, optimum, (lower, deleted) in zip(graphs, optima, answers, strict=True):
        spent = sum(map(arcs.get, deleted)) if isinstance(arcs, dict) else len(deleted)
        assert lower <= optimum <= spent, arcs
        assert lower == spent or not solver.exact, arcs
        assert oracles.is_acyclic(list(set(arcs) - set(deleted)))
        assert oracles.leaves_funnel(list(arcs), deleted)


@pytest.mark.slow
@pytest.mark.parametrize("reduce", [False, True])
@every_solver
def test_deleting_vertices(solver, reduce):
    graphs, optima = dags()
    assert max(optima) > 3
    answers = in_process_of(
        solver.name, solve_all, solver.name, graphs, reduce, 60 if solver.exact else 0.02, {"delete": "vertices"}
    )
    for arcs, optimum, (lower, deleted) in zip(graphs, optima, answers, strict=True):
        assert lower <= optimum <= len(deleted), arcs
        assert lower == len(deleted) or not solver.exact, arcs
        assert oracles.is_funnel(oracles.without(arcs, deleted))


def test_the_race_certifies_cycles():
    for arcs, optimum in zip(*digraphs(), strict=True):
        result = portfolio.solve(arcs, break_cycles=True, weight=isinstance(arcs, dict))
        assert (result.distance, result.certified, result.arcs) == (float(optimum), True, len(arcs))


def test_the_race_deletes_vertices():
    for arcs, optimum in zip(*dags(), strict=True):
        result = portfolio.solve(arcs, delete="vertices")
        assert (result.certified, result.distance, len(result.deleted_vertices)) == (True, optimum, optimum)


@pytest.mark.slow
@pytest.mark.parametrize(
    "question", [{"break_cycles": True}, {"break_cycles": True, "weight": True}, {"delete": "vertices"}]
)
def test_solvers_agree_beyond_exhaustive_search(question):
    graph = nx.gnm_random_graph(22, 50, seed=1, directed=True)
    arcs = (
        [*graph.edges, *list(graph.reverse().edges)[:15]]
        if "break_cycles" in question
        else generators.random_dag(30, 110).arcs()
    )
    triples = [(u, v, 1 + (7 * u + v) % 9) for u, v in arcs]
    check = portfolio.crosscheck(triples, solvers=["dp", "dual", "cpsat", "race"], time_limit=60, **question)
    assert check.consistent
    assert set(check.agreeing) >= {"dual", "cpsat", "race"}


def test_the_best_parents_are_networkx_s_branching():
    for seed in range(40):
        rng, graph = random.Random(seed), nx.gnm_random_graph(15, 45, seed, directed=True)
        weights = {arc: rng.randint(1, 9) for arc in graph.edges}
        nx.set_edge_attributes(graph, weights, "weight")
        dag = named(weights, break_cycles=True).dag
        forks = bytes([1]) * dag.vertex_count
        assert cost(dag, forks) == graph.size("weight") - nx.maximum_branching(graph).size("weight")


def test_on_a_dag_breaking_cycles_changes_nothing():
    plain, broken = (portfolio.solve(INSTANCES / "layered.txt", break_cycles=breaks) for breaks in (False, True))
    assert (broken.deleted_arcs, broken.certified) == (plain.deleted_arcs, True)
    assert portfolio.solve(oracles.TRAPS[0], break_cycles=True, solver="search-tree").distance == 1


def test_cycles_that_must_stay_are_infeasible():
    for weights in ({(0, 0): math.inf}, {(0, 1): math.inf, (1, 0): math.inf, (1, 2): 1}):
        result = portfolio.solve(weights, weight=True, break_cycles=True)
        assert (result.status, list(result.forbidden_subgraph)) == ("infeasible", ["cycle"])


@pytest.mark.slow
def test_a_time_limit_leaves_a_solution_and_a_bound(mark):
    result = portfolio.solve(hard_arcs(), delete="vertices", time_limit=1)
    assert 0 < result.certified_lower_bound < result.distance
    assert oracles.is_funnel(oracles.without(hard_arcs(), set(result.deleted_vertices)))


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"break_cycles": True, "condense": True}, "not both"),
        ({"delete": "vertices", "break_cycles": True}, "not offered"),
        ({"delete": "vertices", "weight": True}, "not offered"),
        ({"delete": "vertices", "solver": "search-tree"}, "cannot delete vertices"),
        ({"delete": "edges"}, "'arcs' or 'vertices'"),
    ],
)
def test_what_is_not_offered_is_refused(settings, cause):
    with pytest.raises(portfolio.InputError, match=cause):
        portfolio.solve([(0, 1, 1)], **settings)


@pytest.mark.slow
def test_the_commands_break_cycles(tmp_path):
    graph = tmp_path / "graph.txt"
    graph.write_text("a b\nb c\nc a\nc c\n")
    assert "--break-cycles" in (error := funnel("solve", graph, expect=2).stderr)
    assert "--condense" in error
    arguments = [graph, "--break-cycles"]
    result = funnel_json("solve", *arguments, "-o", tmp_path / "out.txt", "--certificate", tmp_path / "proof")
    assert (result["distance"], ["c", "c"] in result["deleted_arcs"]) == (2, True)
    funnel("check", tmp_path / "out.txt")
    assert funnel_json("verify", *arguments, tmp_path / "proof", "--reference")["distance"] == 2
    assert "a cycle: c -> c" in funnel("verify", *arguments, "--arcs", "-", input="a b\n", expect=1).stdout
    assert funnel("verify", *arguments, "--arcs", "-", input="a b\nc c\n").stdout.endswith(": optimal\n")
    assert funnel("draw", *arguments, "-o", "-").stdout.count("style=dashed") == 2
    assert "Minimize" in funnel("export", *arguments, "--to", "lp").stdout
    assert portfolio.bench(graph, solvers=["subgraph"], break_cycles=True)[0]["distance"] == 2


@pytest.mark.slow
def test_the_commands_delete_vertices(tmp_path):
    graph = tmp_path / "graph.txt"
    graph.write_text("a c\nb c\nc d\nc e\na f\nb f\nf d\nf e\n")
    stored = funnel("solve", graph, "--delete", "vertices", "--json", "-o", tmp_path / "out.json").stdout
    assert funnel_json("check", tmp_path / "out.json")["vertices"] == 5
    assert "certified optimal" in funnel("solve", graph, "--delete", "vertices").stdout
    assert funnel("verify", graph, "--vertices", "-", input=stored).stdout.endswith("1 vertex: optimal\n")
    assert "1 more than" in funnel("verify", graph, "--vertices", "-", input="c\nf\n").stdout
    assert "remains" in funnel("verify", graph, "--vertices", "-", input="c\n", expect=1).stdout
    assert "x is no vertex" in funnel("verify", graph, "--vertices", "-", input="x\n", expect=2).stderr
    assert "octagon" in funnel("draw", graph, "--delete", "vertices", "-o", "-").stdout
    assert portfolio.bench(graph, solvers=["race"], delete="vertices")[0]["distance"] == 1


def test_weights_are_suggested_only_where_they_are_taken():
    text = "source,target,weight\na,b,2\nb,c,3\n"
    assert "--weighted" in funnel("solve", "-", input=text).stderr
    assert "--weighted" not in funnel("solve", "-", "--delete", "vertices", input=text).stderr


@pytest.mark.slow
def test_long_rings_are_certified_by_packing_them():
    rings = [(5000 * ring + i, 5000 * ring + (i + 1) % 5000) for ring in range(2) for i in range(5000)]
    result = portfolio.solve(rings, break_cycles=True, solver="approx", certificate=True)
    assert (result.distance, result.lower_bound, result.certified) == (2, 2, True)


@pytest.mark.parametrize(("hanging", "members"), [(5, 25), (30, 20)])
def test_a_large_subtour_takes_in_its_hangers_on_unless_they_would_be_the_majority(hanging, members):
    """A ring of 20 forks has no source. Each merge lies on a detour from one of them to the next."""
    ring = [(v, (v + 1) % 20) for v in range(20)]
    detours = [arc for v in range(20, 20 + hanging) for arc in ((v % 20, v), (v, (v + 1) % 20))]
    tails, heads = (array("i", column) for column in zip(*ring, *detours, strict=True))
    labels = bytes([FORK] * 20 + [MERGE] * hanging)
    (subtour,) = find_subtours(Dag(20 + hanging, tails, heads, cyclic=True), labels)
    assert subtour.members == set(range(members))


def test_a_weighted_hub_of_two_way_pairs_is_narrow_for_elimination():
    """The hub keeps all its arcs of one direction, but for one pair that it turns round."""
    rng = random.Random(0)
    weights = {arc: rng.randint(1, 100) for leaf in range(1, 400) for arc in [(0, leaf), (leaf, 0)]}
    result = portfolio.solve(weights, weight=True, break_cycles=True, solver="dp", certificate=True)
    gains = [weights[0, leaf] - weights[leaf, 0] for leaf in range(1, 400)]
    as_fork = sum(weights[leaf, 0] for leaf in range(1, 400)) + min(gains)
    as_merge = sum(weights[0, leaf] for leaf in range(1, 400)) - max(gains)
    assert (result.distance, result.certified) == (min(as_fork, as_merge), True)
