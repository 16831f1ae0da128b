"""Graphs as Python programs hold them, and what a result gives back."""

import pickle
import shutil

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import oracles
import portfolio
from support import INSTANCES

TRIPLES = [(0, 2, 5), (1, 2, 7), (2, 3, 4), (2, 4, 6)]
DIGRAPH = nx.DiGraph([(u, v, {"weight": weight}) for u, v, weight in TRIPLES])
FRAME = pd.DataFrame(TRIPLES, columns=["source", "target", "weight"])


def dense():
    return nx.to_numpy_array(DIGRAPH, range(5))


def from_rustworkx():
    graph = pytest.importorskip("rustworkx").PyDiGraph()
    graph.extend_from_weighted_edge_list(TRIPLES)
    return graph


KINDS = {
    "triples": lambda: TRIPLES,
    "edges with data": lambda: DIGRAPH.edges(data=True),
    "edge view": lambda: DIGRAPH.edges,
    "keyed edges": lambda: nx.MultiDiGraph(DIGRAPH).edges(keys=True, data=True),
    "dict of dicts": lambda: nx.to_dict_of_dicts(DIGRAPH),
    "dict of weights": lambda: {0: {2: 5}, 1: {2: 7}, 2: {3: 4, 4: 6}},
    "dict of weighted lists": lambda: {0: [(2, 5)], 1: [(2, 7)], 2: [(3, 4), (4, 6)]},
    "dict by arc": lambda: dict(DIGRAPH.edges),
    "frame": lambda: pd.DataFrame(TRIPLES, columns=["Source", "Target", "km"])[["km", "Target", "Source"]],
    "indexed frame": lambda: FRAME.set_index("source"),
    "grouped frame": lambda: FRAME.set_axis(["u", "v", "weight"], axis=1).groupby(["u", "v"]).sum(),
    "frame's tuples": lambda: FRAME.itertuples(),
    "frame's records": lambda: FRAME.to_records(),
    "frame's dict": lambda: FRAME.to_dict(),
    "frame's lists": lambda: FRAME.to_dict("list"),
    "bare frame": lambda: pd.DataFrame(TRIPLES),
    "adjacency frame": lambda: nx.to_pandas_adjacency(DIGRAPH),
    "array": lambda: np.array(TRIPLES),
    "float array": lambda: np.array(TRIPLES, float),
    "dense": dense,
    "sparse": lambda: pytest.importorskip("scipy.sparse").csr_array(dense()),
    "igraph": lambda: pytest.importorskip("igraph").Graph(
        [arc[:2] for arc in TRIPLES], True, edge_attrs={"weight": [5, 7, 4, 6]}
    ),
    "rustworkx": from_rustworkx,
}


@pytest.mark.parametrize("kind", KINDS)
def test_every_kind_of_graph(kind):
    assert portfolio.solve(KINDS[kind]()).distance == 1
    result = portfolio.solve(KINDS[kind](), weight=True)
    assert (result.distance, result.deleted_arcs) == (4, [(2, 3)])
    assert sorted(result.to_networkx().edges(data="weight")) == [(0, 2, 5), (1, 2, 7), (2, 4, 6)]


def test_arrays_of_any_integers_and_dicts_of_successors():
    arcs = np.array(oracles.knotted_dag(3))
    optimum = oracles.distance_by_labelings(oracles.knotted_dag(3))
    for graph in (
        arcs,
        arcs.T,
        arcs.astype("uint8"),
        arcs * 10**15 - 7,
        arcs.astype(str),
        nx.to_dict_of_lists(nx.DiGraph(arcs.tolist())),
    ):
        result = portfolio.solve(graph)
        assert (result.distance, result.arcs) == (optimum, len(arcs))
    assert oracles.leaves_funnel(list(map(tuple, arcs.tolist())), portfolio.solve(arcs).deleted_arcs)


@pytest.mark.parametrize(
    ("graph", "cause"),
    [
        (pd.DataFrame({"a": [1], "b": [2], "c": [3]}), "a, b, c; name them with source_column and target_column"),
        (np.zeros((5, 4)), "neither"),
        (nx.Graph(DIGRAPH).edges, "undirected"),
        (nx.Graph(DIGRAPH).edges(data=True), "undirected"),
        ({"a": {"next": ["c"]}}, "nests further lists"),
        (pd.DataFrame({"1": [2, 3], "2": [3, 4]}), "the titles '1' and '2' name a vertex"),
        ([("a", "is", "b"), ("b", "is", "c")], "the third item of some triples names a vertex"),
        ([(5, "a", "b"), (3, "b", "c")], "the third item of some triples names a vertex"),
        ([("a", ("b", "c")), ("b", ("c",))], "each head looks like a list of successors"),
    ],
)
def test_what_is_ambiguous_is_refused(graph, cause):
    with pytest.raises(portfolio.InputError, match=cause):
        portfolio.solve(graph)


@pytest.mark.parametrize("cells", [["3", "3", "4, 5", "", None], [[3], [3], [4, 5], [], []]])
def test_a_frame_may_list_successors_in_its_cells(cells):
    result = portfolio.solve(pd.DataFrame({"task": [1, 2, 3, 4, 5], "depends_on": cells}))
    assert (result.vertices, result.arcs, result.distance) == (5, 4, 1)


def test_a_missing_value_is_a_vertex_only_as_written():
    with pytest.raises(portfolio.InputError, match=r"None looks like a missing value; .* as_written=True"):
        portfolio.solve([(None, "a"), ("a", "b")])
    with pytest.raises(portfolio.InputError, match="NetworkX does not take None"):
        portfolio.solve([(None, "a")], as_written=True).to_networkx()


@pytest.mark.parametrize("weight", ["", len])
@pytest.mark.parametrize("graph", [DIGRAPH, INSTANCES / "roads.csv"])
def test_a_weight_that_is_no_name_is_refused(graph, weight):
    with pytest.raises(portfolio.InputError, match="must be the name"):
        portfolio.solve(graph, weight=weight)


def test_a_small_frame_of_arcs_is_no_matrix():
    assert portfolio.solve(pd.DataFrame([[0, 1], [2, 0]])).vertices == 3


def test_a_result_gives_its_funnel_and_leaves_the_input_alone():
    graph = DIGRAPH.copy()
    graph.add_node(2, color="red")
    graph.graph["name"] = "mine"
    result = portfolio.solve(graph, weight="weight")
    funnel = result.to_networkx()
    assert sorted(result.forks + result.merges) == [0, 1, 2, 3, 4]
    assert (0 in result.forks, 2 in result.merges) == (True, True)
    assert (funnel.nodes[2], funnel.name) == ({"color": "red", "funnel_label": "merge"}, "mine")
    assert (graph.size(), graph.nodes[2]) == (4, {"color": "red"})
    assert len(portfolio.solve(graph, delete="vertices").to_networkx()) == 4
    assert portfolio.is_funnel(portfolio.solve(INSTANCES / "modules.csv", condense=True).to_networkx())
    stored = pickle.loads(pickle.dumps(result))
    assert stored == result
    with pytest.raises(portfolio.InputError, match="stored"):
        stored.to_networkx()


@pytest.mark.skipif(not shutil.which("dot"), reason="needs Graphviz")
def test_a_notebook_shows_a_summary_and_a_picture():
    page = portfolio.solve([("<b>", "x")])._repr_html_()
    assert "certified optimal" in page
    assert page.count("<img") == 1
    page = portfolio.solve({("<b>", "<b>"): float("inf")}, weight=True, break_cycles=True)._repr_html_()
    assert "&lt;b&gt; -&gt; &lt;b&gt;" in page


@pytest.mark.slow
def test_the_commands_have_functions(tmp_path):
    arcs = portfolio.generate("layered", layers=8, width=12, seed=3)
    assert len(arcs) == 7 * 12 * 3
    with pytest.raises(portfolio.InputError, match="layered takes layers"):
        portfolio.generate("layered", n=3)
    distance = portfolio.solve(arcs).distance
    frame = pd.DataFrame(portfolio.bench({"mine": arcs, "tiny": TRIPLES}, solvers=["dp", "race"]))
    assert frame[["graph", "solver", "distance"]].values.tolist()[1:3] == [
        ["mine", "race", distance],
        ["tiny", "dp", 1],
    ]
    assert portfolio.recommend(arcs)["ranking"][0]["solver"] in ("dp", "dual")
    assert portfolio.draw(arcs, tmp_path / "picture.dot") == (tmp_path / "picture.dot").read_text()
    assert (tmp_path / "picture.dot").read_text().count("style=dashed") == distance
