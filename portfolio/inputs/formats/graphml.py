"""GraphML, with nested graphs and yEd's labels."""

import re

from portfolio.inputs.formats.xml_graphs import Attributes, XmlReader
from portfolio.inputs.marks import NAME_ESCAPES
from portfolio.inputs.report import InputGraph
from portfolio.inputs.text.source import Source
from portfolio.inputs.weighing import put

# Most of a large file is nodes and edges with plain values only. These patterns take a whole one.
_VALUE = r'"([^"<&\0-\x1f]*)"'
_OTHERS = r'(?:(?:id|label|sourceport|targetport)="[^"<&]*"\s*|directed="true"\s*)*'
_DATA = r'(?:/>|>((?:\s*<data key="[^"<&]*">[^<&]*</data>)*)\s*</{}>)\s*'
_PLAIN_EDGE = rf"<edge\s+{_OTHERS}source={_VALUE}\s+target={_VALUE}\s*{_OTHERS}{_DATA.format('edge')}"
_PLAIN_NODE = rf"<node\s+id={_VALUE}\s*{_DATA.format('node')}"
_PLAIN = re.compile(f"{_PLAIN_EDGE}|{_PLAIN_NODE}", re.ASCII)
_KEY_AND_TEXT = re.compile('key="([^"]*)">([^<]*)')
_PLAIN_NODES, _PLAIN_EDGES = (re.compile(f"{pattern}|", re.ASCII) for pattern in (_PLAIN_NODE, _PLAIN_EDGE))


class _GraphML(XmlReader):
    root = "graphml"

    def __init__(self, source: Source) -> None:
        super().__init__(source)
        self.keys: dict[str, str] = {}
        self.edge: tuple[int, Attributes] = (0, {})  # the open edge's line and attributes
        self.undirected: list[int] = []  # per open graph: the line that makes it undirected, or 0
        self.last_item_byte = -1  # where the parser last met a node or an edge

    def feed(self, text: str, start: int) -> None:
        """Feed the text to the XML parser, except runs of plain nodes and edges, which patterns read twice as fast.

        The parser does get the first element of each run. If it reports that as a child of a directed graph, then the
        run is not in a comment or the like, and the other elements are its siblings.
        """
        fed = 0
        while first := _PLAIN.search(text, start):
            before, element = text[start : first.start()].encode(), first[0].encode()
            self.parser.Parse(before + element, False)
            is_reported = self.last_item_byte == fed + len(before) and self.path[-1:] == ["graph"]
            fed, start = fed + len(before) + len(element), first.end()
            if is_reported and not self.undirected[-1]:
                end = self.take_plain_run(text, start)
                self.unseen_lines += text.count("\n", start, end)
                start = end
        self.parser.Parse(text[start:], True)

    def take_plain_run(self, text: str, at: int) -> int:
        """Read the nodes and then the edges from `at` that the `_PLAIN_*` patterns match. Returns where they end."""
        builder, weighing = self.builder, self.builder.weighing
        for node in _PLAIN_NODES.finditer(text, at):
            if not node.lastindex:
                at = node.start()
                break
            v = builder.declare(node[1], ~node.start())
            own = {name.lower(): text for name, text in self.plain_data(node[2]).items()} if node[2] else None
            if own and (caption := own.get("label") or own.get("name")):
                builder.captions[v] = caption
        tails, heads, has_weights = [], [], self.source.weight or weighing.spellings.intersection(self.keys.values())
        weight_in: dict[str | None, str] = {}  # for some of the edges' data, since weights tend to repeat
        for edge in _PLAIN_EDGES.finditer(text, at):
            tail, head, data = edge.groups()
            if tail is None:
                at = edge.start()
                break
            tails.append(tail)
            heads.append(head)
            if data in weight_in:
                weighing.add(~edge.start(), weight_in[data])
            elif has_weights and weighing.is_listening:
                weighing.take(~edge.start(), self.defaults | self.plain_data(data or ""))
                if self.source.weight and len(weight_in) < 1000:
                    weight_in[data] = weighing.texts[-1]
        builder.arcs(tails, heads)
        return at

    def plain_data(self, elements: str) -> Attributes:
        attributes: Attributes = {}
        for key, text in _KEY_AND_TEXT.findall(elements):
            put(attributes, self.keys.get(key, ""), text.strip())
        return attributes

    def start(self, tag: str, attributes: Attributes) -> None:
        if tag in ("node", "edge"):
            self.last_item_byte = self.parser.CurrentByteIndex
        if tag == "edge":
            directed = attributes.get("directed", "").lower()
            if directed in ("false", "0"):
                raise self.source.undirected(self.line(), 'an edge has directed="false"')
            if not directed and self.undirected and self.undirected[-1]:
                raise self.source.undirected(self.undirected[-1], 'edgedefault="undirected"')
            self.builder.arc(*self.ends(attributes))
            self.edge = (self.line(), {})
        elif tag == "data":
            name = self.keys.get(attributes.get("key", ""), "")
            is_caption = self.path[-2] == "node" and name.lower() in ("label", "name")
            if self.path[-2] == "edge" or name == NAME_ESCAPES or is_caption:
                self.gather(name)
        elif tag == "key":
            name = self.keys[attributes.get("id", "")] = attributes.get("attr.name", attributes.get("id", ""))
            self.declared = name if attributes.get("for", "all") in ("edge", "all") else ""
        elif tag == "graph":
            if "edgedefault" not in attributes and not self.undirected:
                self.source.skip("the graph has no edgedefault, so its edges run from source to target")
            inherited = bool(self.undirected and self.undirected[-1])
            is_undirected = attributes.get("edgedefault", "undirected" if inherited else "").lower() == "undirected"
            self.undirected.append(self.line() if is_undirected else 0)
        elif tag in ("hyperedge", "locator"):
            raise self.error(f"<{tag}> is not supported: arcs must be plain edges in this file")

    def start_data(self, tag: str, attributes: Attributes) -> None:
        if tag == "NodeLabel" and self.nodes and "edge" not in self.path:  # yEd
            self.gather("name")

    def take_text(self, what: str, text: str) -> None:
        if self.path[-1] == "edge":
            put(self.edge[1], what, text)
        elif what == NAME_ESCAPES:
            self.percent_escaped = text == "percent"
        elif text and (what.lower() == "label" or self.nodes[-1] not in self.builder.captions):
            self.builder.captions[self.nodes[-1]] = text

    def end(self, tag: str) -> None:
        if tag == "graph":
            self.undirected.pop()
        elif tag == "edge":
            self.builder.weighing.take(self.edge[0], self.defaults | self.edge[1])


def read(source: Source) -> InputGraph:
    return _GraphML(source).read()
