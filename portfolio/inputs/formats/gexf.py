"""GEXF, Gephi's XML format."""

from collections.abc import Iterator

from portfolio.inputs.builder import Builder
from portfolio.inputs.formats.xml_tree import Element, parse, required
from portfolio.inputs.report import InputGraph
from portfolio.inputs.text.source import Source
from portfolio.inputs.weighing import put
from portfolio.text import counted


def _hierarchy(source: Source, element: Element, node: str = "") -> Iterator[tuple[str, str]]:
    """Each parent and child below an element. `node` is the id of the node that the element is in."""
    for child in element.children:
        if child.tag == "parent" and node:
            yield required(source, child, "for"), node
        elif child.tag == "node" and (parent := child.attributes.get("pid", node)):
            yield parent, child.attributes["id"]
        if child.children:
            yield from _hierarchy(source, child, child.attributes["id"] if child.tag == "node" else node)


def _add_edges(builder: Builder, graph: Element) -> None:
    source, default_type = builder.source, graph.attributes.get("defaultedgetype", "")
    groups = (group for group in graph.children if group.attributes.get("class") == "edge")
    declared = [(item.attributes.get("title", ""), item) for group in groups for item in group.inner("attribute")]
    titles = {item.attributes.get("id", ""): title for title, item in declared}
    defaults = {title: default.text.strip() for title, item in declared for default in item.inner("default")}
    for edge in graph.inner("edge"):
        attributes, kind = edge.attributes, edge.attributes.get("type", default_type).lower()
        if kind == "undirected":
            raise source.undirected((edge if "type" in attributes else graph).line, 'the edge type is "undirected"')
        if not kind:
            source.skip("the graph has no defaultedgetype, so its edges run from source to target")
        tail, head = required(source, edge, "source"), required(source, edge, "target")
        for value in edge.inner("attvalue") if edge.children else ():
            name = value.attributes.get("for", value.attributes.get("id", ""))
            put(attributes, titles.get(name, name), value.attributes.get("value", ""))
        attributes = defaults | attributes
        if source.weight is True and "weight" not in map(str.lower, attributes):
            attributes["weight"] = "1"  # the format's default, which Gephi leaves out
            source.notice("edges without a weight count 1, as GEXF defines")
        builder.arc(tail, head)
        builder.weighing.take(edge.line, attributes)
        if kind in ("mutual", "double"):
            builder.arc(head, tail)
            builder.weighing.take(edge.line, attributes)


def read(source: Source) -> InputGraph:
    builder, (_, graph) = Builder(source), parse(source, source.text, "gexf")
    for node in graph.inner("node"):
        v = builder.declare(required(source, node, "id"), node.line)
        if caption := node.attributes.get("label"):
            builder.captions[v] = caption
    _add_edges(builder, graph)
    if (hierarchy := list(_hierarchy(source, graph))) and builder.tails:
        source.skip(f"only the edges were read, and not the {counted(len(hierarchy), 'link')} of the nodes' hierarchy")
    elif hierarchy:
        source.skip("there are no edges, so the nodes' hierarchy was read, from parent to child")
        for parent, child in hierarchy:
            builder.arc(parent, child)
    return builder.graph()
