"""GraphML, with nested graphs and yEd's labels.

Most of a large file is runs of plain nodes and edges, which patterns read several times as fast as the XML parser.
The parser gets one element in place of each run, and so tells where the run belongs, or that it was in a comment.
"""

import functools
import re
from collections.abc import Iterable

from portfolio.inputs.builder import Builder
from portfolio.inputs.formats.xml_tree import Element, parse, required
from portfolio.inputs.marks import NAME_ESCAPES
from portfolio.inputs.report import InputGraph
from portfolio.inputs.text.source import Source
from portfolio.inputs.weighing import put

_NAME = r'"[^"<>&\0-\x1f]*"'
_OTHERS = r'(?:(?:id|label|sourceport|targetport)="[^"<>&=]*"\s*|directed="true"\s*)*'
_DATA = r'(?:/>|>(?:\s*<data key="[^"<>&]*">[^"<>&]*</data>)*\s*</{}>)\s*'
_PLAIN_EDGE = rf"<edge\s+{_OTHERS}source={_NAME}\s+target={_NAME}\s*{_OTHERS}{_DATA.format('edge')}"
_PLAIN_NODE = rf"<node\s+id={_NAME}\s*{_DATA.format('node')}"
_RUN = re.compile(f"(?:{_PLAIN_EDGE}){{1,1000}}|(?:{_PLAIN_NODE}){{1,1000}}", re.ASCII)
# These pick the parts out of a run.
_ENDS = re.compile(r'source="([^"]*)"\s+target="([^"]*)"')
_ID_AND_DATA = re.compile(r'<node\s+id="([^"]*)"[^>]*>((?:\s*<data[^<]*</data>)*)')
_KEY_AND_TEXT = re.compile('key="([^"]*)">([^<]*)')


def _data_of(element: Element) -> list[tuple[str, str]]:
    return [(data.attributes.get("key", ""), data.text) for data in element.children if data.tag == "data"]


class _Reader:
    def __init__(self, source: Source) -> None:
        # A position is a line, or the complement of an offset in the text.
        self.source, self.builder = source, Builder(source, lambda at: at if at >= 0 else source.line_at(~at))
        self.runs: dict[str, tuple[int, int]] = {}  # where each starts and ends, by the tag that stands for it
        self.tails: list[str] = []
        self.heads: list[str] = []
        self.root, self.graph = parse(source, _RUN.sub(self.stand_in, source.text), "graphml")
        # Weights tend to repeat.
        self.plain_attributes = functools.lru_cache(1000)(lambda data: self.attributes(_KEY_AND_TEXT.findall(data)))
        self.titles: dict[str, str] = {}  # by key
        self.defaults: dict[str, str] = {}  # of the edges' attributes
        for key in (child for child in self.root.children if child.tag == "key"):
            name = key.attributes.get("id", "")
            self.titles[name] = key.attributes.get("attr.name", name)
            if key.attributes.get("for", "all") in ("edge", "all"):
                self.defaults.update((self.titles[name], default.text.strip()) for default in key.inner("default"))

    def stand_in(self, run: re.Match[str]) -> str:
        self.runs[tag := f"run-{run.start()}"] = run.span()
        return f"<{tag}/>" + "\n" * run[0].count("\n")

    def attributes(self, data: Iterable[tuple[str, str]]) -> dict[str, str]:
        """The texts of an element's data by title, with the defaults for edges."""
        attributes: dict[str, str] = {}
        for key, text in data:
            put(attributes, self.titles.get(key, ""), text.strip())
        return self.defaults | attributes if self.defaults else attributes

    def caption(self, v: int, data: list[tuple[str, str]], drawn: str = "") -> None:
        texts = {self.titles.get(key, "").lower(): text.strip() for key, text in data}
        if caption := texts.get("label") or texts.get("name") or drawn:
            self.builder.captions[v] = caption

    def run(self, start: int, end: int, undirected_at: int) -> None:
        text, weighing = self.source.text, self.builder.weighing
        if text.startswith("<node", start):
            for node in _ID_AND_DATA.finditer(text, start, end):
                v = self.builder.declare(node[1], ~node.start())
                if node[2]:
                    self.caption(v, _KEY_AND_TEXT.findall(node[2]))
            return
        names = _ENDS.split(text[start:end])  # what lies between, a tail, a head, and so on
        if weighing.is_listening and (self.source.weight or weighing.spellings.intersection(self.titles.values())):
            at = start
            for edge in text[start:end].split("<edge")[1:]:
                weighing.take(~at, self.plain_attributes(edge.partition(">")[2]))
                at += len("<edge") + len(edge)
        if undirected_at and text.count('directed="true"', start, end) < len(names) // 3:
            raise self.source.undirected(undirected_at, 'edgedefault="undirected"')
        self.tails += names[1::3]
        self.heads += names[2::3]

    def edge(self, edge: Element, undirected_at: int) -> None:
        if (directed := edge.attributes.get("directed", "").lower()) in ("false", "0"):
            raise self.source.undirected(edge.line, 'an edge has directed="false"')
        if undirected_at and not directed:
            raise self.source.undirected(undirected_at, 'edgedefault="undirected"')
        self.tails.append(required(self.source, edge, "source"))
        self.heads.append(required(self.source, edge, "target"))
        self.builder.weighing.take(edge.line, self.attributes(_data_of(edge)))

    def read_children(self, element: Element, undirected_at: int = 0) -> None:
        """`undirected_at` is the line that makes edges undirected unless they say otherwise, or 0."""
        if default := element.attributes.get("edgedefault"):
            undirected_at = element.line if default.lower() == "undirected" else 0
        for child in (child for child in element.children if child.tag != "data"):  # any XML may be in there
            if child.tag in self.runs:
                self.run(*self.runs[child.tag], undirected_at)
            elif child.tag == "edge":
                self.edge(child, undirected_at)
            elif child.tag == "node":
                labels = (label for data in child.children if data.tag == "data" for label in data.inner("NodeLabel"))
                drawn = next(filter(None, (label.text.strip() for label in labels)), "")
                v = self.builder.declare(required(self.source, child, "id"), child.line)
                self.caption(v, _data_of(child), drawn)
            elif child.tag in ("hyperedge", "locator"):
                raise self.source.error(child.line, f"<{child.tag}> is not supported: arcs must be plain edges")
            self.read_children(child, undirected_at)


def read(source: Source) -> InputGraph:
    reader = _Reader(source)
    if "edgedefault" not in reader.graph.attributes:
        source.skip("the graph has no edgedefault, so its edges run from source to target")
    reader.read_children(reader.root)
    reader.builder.arcs(reader.tails, reader.heads)
    settings = reader.attributes(_data_of(reader.graph))
    return reader.builder.graph(percent_escaped=settings.get(NAME_ESCAPES) == "percent")
