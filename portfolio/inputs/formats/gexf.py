"""GEXF, Gephi's XML format."""

from collections.abc import Iterator

from portfolio.inputs.builder import Builder
from portfolio.inputs.formats.xml_tree import Element, Tree
from portfolio.inputs.report import InputGraph
from portfolio.inputs.text.source import Source
from portfolio.inputs.weighing import put
from portfolio.text import counted


def _hierarchy(tree: Tree, element: Element, node: str = "") -> Iterator[tuple[str, str]]:
    """Yield (parent id, child id) for GEXF's node hierarchy below `element`, which lies in the node with id `node`."""
    for child in element:
        if child.tag == "parent" and node:
            yield tree.required(child, "for"), node
        elif child.tag == "node" and (parent := child.get("pid", node)):
            yield parent, child.attrib["id"]
        if len(child):
            yield from _hierarchy(tree, child, child.attrib["id"] if child.tag == "node" else node)


def _add_edges(builder: Builder, tree: Tree) -> None:
    source, graph = tree.source, tree.graph
    declared = {item.get("title", ""): item for item in graph.iterfind("*[@class='edge']/attribute")}
    titles = {item.get("id", ""): title for title, item in declared.items()}
    defaults = {title: text.strip() for title, item in declared.items() if (text := item.findtext("default"))}
    for edge in graph.iter("edge"):
        attributes, kind = edge.attrib, edge.get("type", graph.get("defaultedgetype", "")).lower()
        if kind == "undirected":
            raise source.undirected(tree.line[edge if "type" in attributes else graph], 'the edge type is "undirected"')
        if not kind:
            source.skip("the graph has no defaultedgetype, so its edges run from source to target")
        tail, head = tree.required(edge, "source"), tree.required(edge, "target")
        for value in edge.iter("attvalue"):
            name = value.get("for", value.get("id", ""))
            put(attributes, titles.get(name, name), value.get("value", ""))
        attributes = defaults | attributes
        if source.weight is True and "weight" not in map(str.lower, attributes):
            attributes["weight"] = "1"  # the format's default, which Gephi leaves out
            source.notice("edges without a weight count 1, as GEXF defines")
        builder.weighed_arc(tail, head, tree.line[edge], attributes)
        if kind in ("mutual", "double"):
            builder.weighed_arc(head, tail, tree.line[edge], attributes)


def read(source: Source) -> InputGraph:
    builder, tree = Builder(source), Tree(source, source.text, "gexf")
    for node in tree.graph.iter("node"):
        builder.declare(tree.required(node, "id"), tree.line[node], node.get("label"))
    _add_edges(builder, tree)
    if (hierarchy := list(_hierarchy(tree, tree.graph))) and builder.tails:
        source.skip(f"only the edges were read, and not the {counted(len(hierarchy), 'link')} of the nodes' hierarchy")
    elif hierarchy:
        source.skip("there are no edges, so the nodes' hierarchy was read, from parent to child")
        for parent, child in hierarchy:
            builder.arc(parent, child)
    return builder.graph()
