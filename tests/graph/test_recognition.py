import random
from array import array
from itertools import combinations, pairwise

import networkx as nx
import pytest

import oracles
import portfolio
from portfolio.graph.compiled import cost, deletion_set, forbidden_path, funnel_labeling
from portfolio.graph.dag import FORK, Dag
from portfolio.graph.named import NamedDag, RawGraph
from support import dag_of

ALL_ON_FIVE = [arcs for k in range(11) for arcs in combinations(combinations(range(5), 2), k)]
GRAPHS = ALL_ON_FIVE + [oracles.tiny_dag(seed)[: 6 + seed % 6] for seed in range(300)]


def forbidden(k):
    return nx.DiGraph([("u1", 0), ("u2", 0), *pairwise(range(k + 1)), (k, "w1"), (k, "w2")])


def contains(graph, pattern):
    return nx.isomorphism.DiGraphMatcher(graph, pattern).subgraph_is_monomorphic()


def by_degrees(graph):
    behind = {u for v in graph if graph.in_degree(v) > 1 for u in nx.descendants(graph, v) | {v}}
    return all(graph.out_degree(u) <= 1 for u in behind)


def by_subgraphs(graph):
    return not any(contains(graph, forbidden(k)) for k in range(len(graph) - 4))


def by_topological_minors(graph):
    """Every subdivision of D_0 or D_1: paths with distinct inner vertices in place of their arcs."""
    paths = [path for u in graph for v in graph if u != v for path in nx.all_simple_paths(graph, u, v)]
    for middle in [[v] for v in graph] + paths:
        for into in combinations([path[:-1] for path in paths if path[-1] == middle[0]], 2):
            for out in combinations([path[1:] for path in paths if path[0] == middle[-1]], 2):
                used = [v for path in (*into, middle, *out) for v in path]
                if len(set(used)) == len(used):
                    return False
    return True


@pytest.mark.slow
def test_the_four_characterizations_agree_with_recognition():
    verdicts = []
    for arcs in GRAPHS:
        graph = nx.DiGraph(list(arcs))
        verdicts.append(oracles.is_funnel(arcs))
        assert by_degrees(graph) == by_subgraphs(graph) == by_topological_minors(graph) == verdicts[-1], arcs
        assert portfolio.is_funnel(arcs) == verdicts[-1], arcs
    assert 100 < sum(verdicts) < len(verdicts) - 100


def test_every_answer_has_a_witness():
    for arcs in GRAPHS:
        dag = dag_of(arcs)
        labels, path = funnel_labeling(dag), forbidden_path(dag)
        if labels is None:
            assert set(pairwise(path)) <= set(arcs)
            assert sum(v == path[0] for _, v in arcs) > 1
            assert sum(u == path[-1] for u, _ in arcs) > 1
        else:
            assert not path
            assert oracles.labeling_cost(arcs, labels) == 0


def test_any_labeling_gives_a_funnel_at_its_price():
    rng = random.Random(0)
    for seed in range(200):
        arcs = oracles.knotted_dag(seed)
        dag = dag_of(arcs)
        labels = bytes(rng.randrange(2) for _ in range(dag.vertex_count))
        numbers, tails = deletion_set(dag, labels)
        deleted = [list(dag.arcs())[i] for i in numbers]
        assert list(tails) == [u for u, _ in deleted]
        assert len(deleted) == cost(dag, labels) == oracles.labeling_cost(arcs, labels)
        assert oracles.leaves_funnel(arcs, deleted)


def test_the_two_oracles_agree():
    for arcs in map(oracles.tiny_dag, range(60)):
        assert oracles.distance(arcs) == oracles.distance_by_labelings(arcs)


def test_condensation_matches_networkx():
    for seed in range(200):
        graph = nx.gnm_random_graph(14, 8 + seed % 25, seed, directed=True)
        graph.add_edge(seed % 14, seed % 14)
        named = NamedDag(RawGraph.from_pairs(graph.edges, graph), condense=True)
        expected = nx.condensation(graph)
        first = {v: min(members) for v, members in expected.nodes(data="members")}
        assert {(named.name(u), named.name(v)) for u, v in named.dag.arcs()} == {
            (first[u], first[v]) for u, v in expected.edges
        }
        assert named.dag.vertex_count == len(expected)


def test_a_refused_graph_shows_a_real_cycle():
    for seed in range(100):
        graph = nx.gnm_random_graph(12, 40, seed, directed=True)
        with pytest.raises(portfolio.CycleError, match="--condense") as caught:
            portfolio.solve(graph)
        cycle = caught.value.cycle
        assert all(graph.has_edge(u, v) for u, v in pairwise([*cycle, cycle[0]]))


@pytest.mark.slow
def test_nothing_recurses_on_depth():
    n = 200_000
    path = list(pairwise(range(n)))
    assert portfolio.solve([("a", 0), ("b", 0), *path, (n - 1, "y"), (n - 1, "z")]).distance == 1
    assert portfolio.solve([*path, (n - 1, 0)], condense=True).vertices == 1


def test_compiled_code_refuses_what_would_corrupt_memory():
    with pytest.raises(ValueError, match="outside"):
        Dag(2, array("i", [0]), array("i", [2]))
    with pytest.raises(ValueError, match="labels for"):
        cost(dag_of([(0, 1)]), bytes([FORK]))
    with pytest.raises(ValueError, match="no arc number"):
        funnel_labeling(dag_of([(0, 1)]), array("i", [1]))
