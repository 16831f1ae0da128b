"""GEXF, Gephi's XML format."""

from portfolio.inputs.formats.xml_graphs import Attributes, XmlReader
from portfolio.inputs.report import InputGraph
from portfolio.inputs.text.source import Source
from portfolio.inputs.weighing import put
from portfolio.text import counted


class _Gexf(XmlReader):
    root = "gexf"

    def __init__(self, source: Source) -> None:
        super().__init__(source)
        self.default_type = ("", 0)
        self.titles: Attributes = {}  # of the edges' attributes, by id
        self.declares_edges = False
        self.edge: tuple[int, int, Attributes] = (0, 0, {})  # the open edge's line, arc count and attributes
        self.hierarchy: list[tuple[str, str]] = []
        self.names: list[str] = []  # of the open nodes

    def start_edge(self, attributes: Attributes) -> None:
        kind, line = (attributes["type"].lower(), self.line()) if "type" in attributes else self.default_type
        if kind == "undirected":
            raise self.source.undirected(line, 'the edge type is "undirected"')
        if not kind:
            self.source.skip("the graph has no defaultedgetype, so its edges run from source to target")
        tail, head = self.ends(attributes)
        self.builder.arc(tail, head)
        if is_mutual := kind in ("mutual", "double"):
            self.builder.arc(head, tail)
        self.edge = (self.line(), 1 + is_mutual, attributes)

    def start_node(self, attributes: Attributes) -> None:
        if attributes.get("label"):
            self.builder.captions[self.nodes[-1]] = attributes["label"]
        if parent := attributes.get("pid", self.names[-1] if self.names else ""):
            self.hierarchy.append((parent, attributes["id"]))
        self.names.append(attributes["id"])

    def start(self, tag: str, attributes: Attributes) -> None:
        if tag == "edge":
            self.start_edge(attributes)
        elif tag == "node":
            self.start_node(attributes)
        elif tag == "parent" and self.names:
            self.hierarchy.append((self.required(attributes, "for"), self.names[-1]))
        elif tag == "attvalue" and self.path[-3:-2] == ["edge"]:
            own = attributes.get("for", attributes.get("id", ""))
            put(self.edge[2], self.titles.get(own, own), attributes.get("value", ""))
        elif tag == "attributes":
            self.declares_edges = attributes.get("class") == "edge"
        elif tag == "attribute":
            self.declared = attributes.get("title", "") if self.declares_edges else ""
            if self.declared:
                self.titles[attributes.get("id", "")] = self.declared
        elif tag == "graph":
            self.default_type = (attributes.get("defaultedgetype", "").lower(), self.line())

    def end(self, tag: str) -> None:
        if tag == "node":
            self.names.pop()
        elif tag == "edge":
            line, count, attributes = self.edge
            attributes = self.defaults | attributes
            if self.source.weight is True and not any(name.lower() == "weight" for name in attributes):
                attributes["weight"] = "1"  # the format's default, which Gephi leaves out
                self.source.notice("edges without a weight count 1, as GEXF defines")
            for _ in range(count):
                self.builder.weighing.take(line, attributes)

    def finish(self) -> None:
        links = counted(len(self.hierarchy), "link")
        if self.hierarchy and self.builder.tails:
            self.source.skip(f"only the edges were read, and not the {links} of the nodes' hierarchy")
        elif self.hierarchy:
            self.source.skip(f"there are no edges, so the hierarchy's {links} were read, from parent to child")
            for parent, child in self.hierarchy:
                self.builder.arc(parent, child)


def read(source: Source) -> InputGraph:
    return _Gexf(source).read()
