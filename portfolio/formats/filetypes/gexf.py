"""GEXF, Gephi's XML format."""

from portfolio.formats.shared.source import Source
from portfolio.formats.shared.xml_graphs import Attributes, XmlReader
from portfolio.graph.named import RawGraph


class _Gexf(XmlReader):
    root = "gexf"
    default_type = ("", 0)

    def start(self, tag: str, attributes: Attributes) -> None:
        if tag == "edge":
            kind, line = (attributes["type"].lower(), self.line()) if "type" in attributes else self.default_type
            if kind == "undirected":
                raise self.source.undirected(line, 'the edge type is "undirected"')
            if not kind:
                self.source.notice("the graph has no defaultedgetype and was read as directed")
            if "weight" in attributes:
                self.source.notice_weights()
            tail, head = self.ends(attributes)
            self.builder.arc(tail, head)
            if kind in ("mutual", "double"):
                self.builder.arc(head, tail)
        elif tag == "node" and attributes.get("label"):
            self.builder.captions[self.nodes[-1]] = attributes["label"]
        elif tag == "graph":
            self.default_type = (attributes.get("defaultedgetype", "").lower(), self.line())


def read(source: Source) -> RawGraph:
    return _Gexf(source).read()
