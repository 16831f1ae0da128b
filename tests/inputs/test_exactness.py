"""Where a format defines its keys and defaults, those count, and other spellings only in their absence."""

import json

import networkx as nx
import pytest

from portfolio import InputError
from support import arcs_of

ARCS = [("a", "b"), ("b", "c")]
WRITERS = {
    "node-link": lambda graph: json.dumps(nx.node_link_data(graph, edges="edges")),
    "adjacency": lambda graph: json.dumps(nx.adjacency_data(graph)),
    "graphml": lambda graph: "\n".join(nx.generate_graphml(graph)),
    "gexf": lambda graph: "\n".join(nx.generate_gexf(graph)),
    "gml": lambda graph: "\n".join(nx.generate_gml(graph)),
    "edgelist": lambda graph: "\n".join(nx.generate_edgelist(graph)),
}


def written(writer, *attributes):
    return WRITERS[writer](nx.DiGraph([(*arc, data) for arc, data in zip(ARCS, attributes, strict=True)]))


@pytest.mark.parametrize("writer", WRITERS)
@pytest.mark.parametrize("order", [1, -1])
def test_attributes_replace_neither_an_end_nor_the_weight(read, writer, order):
    items = [("Source", "c"), ("TARGET", "a"), ("Weight", 1), ("note", "x, 'weight': 2"), ("weight", 7), ("value", 3)]
    text = written(writer, *[dict(items[::order])] * 2)
    graph = read(text, weight=True, strict=True)
    assert (arcs_of(graph), graph.weights.values) == (ARCS, [7, 7])
    assert read(text, weight="Weight").weights.values == [1, 1]


@pytest.mark.parametrize("writer", WRITERS)
def test_another_spelling_serves_only_alone(read, assert_doubt, writer):
    assert read(written(writer, {"Weight": 2}, {"Weight": 3}), weight=True, strict=True).weights.values == [2, 3]
    assert_doubt(
        written(writer, {"Weight": 2}, {"weight": 3}), "under 'weight', and others under 'Weight'", weight=True
    )
    with pytest.raises(InputError, match="could be the weight"):
        read(written(writer, *[{"Weight": 2, "WEIGHT": 3}] * 2), weight=True)


def test_an_attribute_named_source_stays_one_in_adjacency_data(read):
    assert arcs_of(read(written("adjacency", {"source": "c"}, {"target": "a"}), strict=True)) == ARCS


def test_the_exact_header_comes_first(read):
    text = "Tail,tail,head,Weight,weight\nx,a,b,1,7\ny,b,c,1,7\n"
    graph = read(text, source_column="tail", target_column="head", weight=True)
    assert (arcs_of(graph), graph.weights.values) == (ARCS, [7, 7])
    assert arcs_of(read(text, strict=True)) == ARCS
    with pytest.raises(InputError, match="more than one column has that header"):
        read(text, source_column="TAIL", target_column="head")


def gexf(values):
    return (
        '<gexf><graph defaultedgetype="directed"><attributes class="node"><attribute id="0" title="weight">'
        '<default>5</default></attribute></attributes><attributes class="edge"><attribute id="0" title="weight">'
        '<default>7</default></attribute></attributes><edge source="a" target="b"/>'
        f'<edge source="b" target="c"><attvalues>{values}</attvalues></edge></graph></gexf>'
    )


@pytest.mark.parametrize(
    "text",
    [
        gexf('<attvalue for="0" value="2" start="1"/><attvalue for="0" value="2" start="5"/>'),
        "edgedef>node1,node2,directed BOOLEAN default true,weight DOUBLE DEFAULT 7\na,b\nb,c,,2\n",
    ],
)
def test_declared_defaults_apply(read, text):
    assert read(text, weight=True, strict=True).weights.values == [7, 2]


@pytest.mark.parametrize(
    "text",
    [
        gexf('<attvalue for="0" value="2" start="1"/><attvalue for="0" value="3" start="5"/>'),
        written("gml", {"weight": 1}, {"weight": [2, 3]}),
    ],
)
def test_several_weights_are_no_single_one(read, text):
    assert arcs_of(read(text)) == ARCS
    with pytest.raises(InputError, match="several values of 'weight'"):
        read(text, weight=True)


def test_rounded_ids_are_refused_before_the_cycle_that_they_make(read):
    with pytest.raises(InputError, match=r"line 2: .* looks like a long id that was rounded"):
        read("source,target\n1.54100E+18,1.54101E+18\n1.54101E+18,1.54100E+18\n")
