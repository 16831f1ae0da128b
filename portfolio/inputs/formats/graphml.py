"""GraphML, with nested graphs and yEd's labels."""

from portfolio.graph.named import RawGraph
from portfolio.inputs.formats.xml_graphs import Attributes, XmlReader
from portfolio.inputs.marks import NAME_ESCAPES
from portfolio.inputs.text.source import Source


class _GraphML(XmlReader):
    root = "graphml"

    def __init__(self, source: Source) -> None:
        super().__init__(source)
        self.keys: dict[str, str] = {}
        self.defaults: Attributes = {}  # of the edges' attributes
        self.key = ""  # the name of the one being declared for edges
        self.edge: tuple[int, Attributes] = (0, {})  # the open one's line and attributes
        self.undirected: list[int] = []  # per open graph: the line that makes it undirected, or 0
        self.text: list[str] = []
        self.wanted = ("", 0)  # what the text being gathered is, and the depth of its element

    def gather(self, what: str) -> None:
        self.text.clear()
        self.wanted = (what, len(self.path))
        self.parser.CharacterDataHandler = self.text.append

    def start(self, tag: str, attributes: Attributes) -> None:
        if tag == "edge":
            directed = attributes.get("directed", "").lower()
            if directed in ("false", "0"):
                raise self.source.undirected(self.line(), 'an edge has directed="false"')
            if not directed and self.undirected and self.undirected[-1]:
                raise self.source.undirected(self.undirected[-1], 'edgedefault="undirected"')
            self.builder.arc(*self.ends(attributes))
            self.edge = (self.line(), dict(self.defaults))
        elif tag == "data":
            name = self.keys.get(attributes.get("key", ""), "")
            if (
                self.path[-2] == "edge"
                or name == NAME_ESCAPES
                or (self.path[-2] == "node" and name in ("label", "name"))
            ):
                self.gather(name)
        elif tag == "key":
            self.keys[attributes.get("id", "")] = attributes.get("attr.name", attributes.get("id", "")).lower()
            self.key = self.keys[attributes.get("id", "")] if attributes.get("for", "all") in ("edge", "all") else ""
        elif tag == "default" and self.key:
            self.gather(self.key)
        elif tag == "graph":
            if "edgedefault" not in attributes and not self.undirected:
                self.source.notice("the graph has no edgedefault and was read as directed")
            inherited = bool(self.undirected and self.undirected[-1])
            is_undirected = attributes.get("edgedefault", "undirected" if inherited else "").lower() == "undirected"
            self.undirected.append(self.line() if is_undirected else 0)
        elif tag in ("hyperedge", "locator"):
            raise self.error(f"<{tag}> is not supported: arcs must be plain edges in this file")

    def start_data(self, tag: str, attributes: Attributes) -> None:
        if tag == "NodeLabel" and self.nodes and "edge" not in self.path:  # yEd
            self.gather("name")

    def end(self, tag: str) -> None:
        what, depth = self.wanted
        if depth == len(self.path) + 1:
            self.wanted, self.parser.CharacterDataHandler = ("", 0), None
            text = "".join(self.text).strip()
            if self.path[-1] in ("edge", "key"):
                (self.defaults if self.path[-1] == "key" else self.edge[1])[what] = text
            elif what == NAME_ESCAPES:
                self.percent_escaped = text == "percent"
            elif text and (what == "label" or self.nodes[-1] not in self.builder.captions):
                self.builder.captions[self.nodes[-1]] = text
        elif tag == "graph" and "data" not in self.path:
            self.undirected.pop()
        elif tag == "edge" and "data" not in self.path:
            self.source.weighing.take(*self.edge)


def read(source: Source) -> RawGraph:
    return _GraphML(source).read()
