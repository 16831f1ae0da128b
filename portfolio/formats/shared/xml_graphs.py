"""GraphML and GEXF, streamed through expat. NetworkX's readers build the whole tree and lose line numbers."""

from xml.parsers import expat

from portfolio.errors import InputError
from portfolio.formats.shared import limits
from portfolio.formats.shared.builder import NAME_ESCAPES, Builder
from portfolio.formats.shared.source import Source
from portfolio.graph.named import RawGraph

Attributes = dict[str, str]


class _Reader:
    """What the two formats share: nodes and edges, perhaps nested, under one graph."""

    root = ""

    def __init__(self, source: Source) -> None:
        self.source = source
        self.builder = Builder(source)
        self.path: list[str] = []
        self.nodes: list[int] = []
        self.graph_count = 0
        self.percent_escaped = False
        self.parser = expat.ParserCreate("utf-8")  # the text is converted already, whatever it declares
        self.parser.buffer_text = True
        self.parser.StartElementHandler, self.parser.EndElementHandler = self._start, self._end
        self.parser.EntityDeclHandler = self._refuse_entity

    def read(self) -> RawGraph:
        data = self.source.data.lstrip()
        self._lines_before = self.source.data.count(b"\n", 0, len(self.source.data) - len(data))
        try:
            self.parser.Parse(data, True)
        except expat.ExpatError as error:
            raise self.error(f"invalid XML: {expat.ErrorString(error.code)}") from None
        if not self.graph_count:
            raise self.source.error(None, "there is no <graph> element")
        return self.builder.graph(percent_escaped=self.percent_escaped)

    def line(self) -> int:
        return self._lines_before + self.parser.CurrentLineNumber

    def error(self, cause: str) -> InputError:
        return self.source.error(self.line(), cause)

    def _refuse_entity(self, *_: object) -> None:
        raise self.error("XML entity declarations are refused: they can expand without limit")

    def required(self, attributes: Attributes, name: str) -> str:
        if name not in attributes:
            raise self.error(f"<{self.path[-1]}> has no {name!r} attribute")
        return attributes[name]

    def _start(self, tag: str, attributes: Attributes) -> None:
        tag = tag.rpartition(":")[2]
        parent = self.path[-1] if self.path else ""
        self.path.append(tag)
        if not parent and tag != self.root:
            raise self.error(f"expected <{self.root}>, found <{tag}>")
        if len(self.path) > limits.DEEPEST_NESTING:
            raise self.error(f"elements are nested over the limit of {limits.DEEPEST_NESTING}")
        if tag == "graph" and parent == self.root:
            self.graph_count += 1
            if self.graph_count > 1:
                raise self.error("the file holds more than one graph; split it")
        if "data" in self.path[:-1]:  # any XML may be in there
            self.start_data(tag, attributes)
        elif tag == "node":
            self.nodes.append(self.builder.declare(self.required(attributes, "id"), self.line()))
            self.start(tag, attributes)
        else:
            self.start(tag, attributes)

    def _end(self, _tag: str) -> None:
        tag = self.path.pop()
        self.end(tag)
        if tag == "node" and "data" not in self.path:
            self.nodes.pop()

    def ends(self, attributes: Attributes) -> tuple[str, str]:
        return self.required(attributes, "source"), self.required(attributes, "target")

    def start(self, tag: str, attributes: Attributes) -> None:
        raise NotImplementedError

    def start_data(self, tag: str, attributes: Attributes) -> None:
        pass

    def end(self, tag: str) -> None:
        pass


class _GraphML(_Reader):
    root = "graphml"

    def __init__(self, source: Source) -> None:
        super().__init__(source)
        self.keys: dict[str, str] = {}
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
        elif tag == "data":
            name = self.keys.get(attributes.get("key", ""), "")
            if self.path[-2] == "edge" and name == "weight":
                self.source.notice_weights()
            elif name == NAME_ESCAPES or (self.path[-2] == "node" and name in ("label", "name")):
                self.gather(name)
        elif tag == "key":
            self.keys[attributes.get("id", "")] = attributes.get("attr.name", attributes.get("id", "")).lower()
        elif tag == "graph":
            if "edgedefault" not in attributes and not self.undirected:
                self.source.notice("the graph has no edgedefault and was read as directed")
            inherited = bool(self.undirected and self.undirected[-1])
            is_undirected = attributes.get("edgedefault", "undirected" if inherited else "").lower() == "undirected"
            self.undirected.append(self.line() if is_undirected else 0)
        elif tag in ("hyperedge", "locator"):
            raise self.error(f"<{tag}> is not supported: arcs must be plain edges in this file")

    def start_data(self, tag: str, attributes: Attributes) -> None:
        if tag == "NodeLabel" and self.nodes:  # yEd
            self.gather("name")

    def end(self, tag: str) -> None:
        what, depth = self.wanted
        if depth == len(self.path) + 1:
            self.wanted, self.parser.CharacterDataHandler = ("", 0), None
            text = "".join(self.text).strip()
            if what == NAME_ESCAPES:
                self.percent_escaped = text == "percent"
            elif text and (what == "label" or self.nodes[-1] not in self.builder.captions):
                self.builder.captions[self.nodes[-1]] = text
        elif tag == "graph" and "data" not in self.path:
            self.undirected.pop()


class _Gexf(_Reader):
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


def read_graphml(source: Source) -> RawGraph:
    return _GraphML(source).read()


def read_gexf(source: Source) -> RawGraph:
    return _Gexf(source).read()
