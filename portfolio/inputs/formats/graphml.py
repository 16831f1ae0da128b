"""GraphML, with nested graphs and yEd's labels.

Most of a large file is runs of plain nodes and edges, which patterns read several times as fast as the XML parser.
The parser gets one element in place of each run, and so tells where the run belongs, or that it was in a comment.
"""

import itertools
import re
from collections.abc import Iterable

from portfolio.inputs.builder import Builder
from portfolio.inputs.formats.xml_tree import Element, Tree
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
    return [(data.get("key", ""), data.text or "") for data in element.findall("data")]


class _Reader:
    def __init__(self, source: Source) -> None:
        self.source, self.builder = source, Builder(source, self.line_at)
        self.runs: dict[str, tuple[int, int]] = {}  # where each starts and ends, by the tag that stands for it
        self.tails: list[str] = []
        self.heads: list[str] = []
        self.tree = Tree(source, _RUN.sub(self.stand_in, source.text), "graphml")
        self.titles: dict[str, str] = {}  # by key
        self.defaults: dict[str, str] = {}  # of the edges' attributes
        for key in self.tree.root.findall("key"):
            title = self.titles[key.get("id", "")] = key.get("attr.name", key.get("id", ""))
            if key.get("for", "all") in ("edge", "all") and (default := key.findtext("default")):
                self.defaults[title] = default.strip()

    def stand_in(self, run: re.Match[str]) -> str:
        self.runs[tag := f"run-{run.start()}"] = run.span()
        return f"<{tag}/>" + "\n" * run[0].count("\n")

    def attributes(self, data: Iterable[tuple[str, str]]) -> dict[str, str]:
        """Map each attribute's name to its text, given an element's (key, text) pairs. Edge defaults fill gaps."""
        attributes: dict[str, str] = {}
        for key, text in data:
            put(attributes, self.titles.get(key, ""), text.strip())
        return self.defaults | attributes if self.defaults else attributes

    def caption(self, data: list[tuple[str, str]]) -> str | None:
        texts = {self.titles.get(key, "").lower(): text.strip() for key, text in data}
        return texts.get("label") or texts.get("name")

    def line_at(self, position: int) -> int:
        """The line for a position, which is a line already, or ~(start + i) for item i of the run at `start`."""
        if position >= 0:
            return position
        start = max(start for start, _ in self.runs.values() if start <= ~position)
        items = re.compile("<node|<edge").finditer(self.source.text, start)
        return self.source.line_at(next(itertools.islice(items, ~position - start, None)).start())

    def run(self, start: int, end: int, undirected_at: int) -> None:
        text, builder = self.source.text[start:end], self.builder
        if text.startswith("<node"):
            pieces = _ID_AND_DATA.split(text)  # what lies between, an id, its data, and so on
            vertices = builder.declare_all(pieces[1::3], itertools.count(~start, -1))
            for v, data in zip(vertices, pieces[2::3], strict=True):
                if data and (caption := self.caption(_KEY_AND_TEXT.findall(data))):
                    builder.captions[v] = caption
            return
        pieces, weighing = _ENDS.split(text), builder.weighing
        tails, heads = pieces[1::3], pieces[2::3]
        if weighing.is_listening and (self.source.weight or weighing.spellings.intersection(self.titles.values())):
            data = [after_ends.partition(">")[2].partition("<edge")[0] for after_ends in pieces[3::3]]
            positions = range(~start, ~start - len(data), -1)
            weighing.take_run(positions, data, lambda elements: self.attributes(_KEY_AND_TEXT.findall(elements)))
        if undirected_at and text.count('directed="true"') < len(tails):
            raise self.source.undirected(undirected_at, 'edgedefault="undirected"')
        self.tails += tails
        self.heads += heads

    def edge(self, edge: Element, undirected_at: int) -> None:
        if (directed := edge.get("directed", "").lower()) in ("false", "0"):
            raise self.source.undirected(self.tree.line[edge], 'an edge has directed="false"')
        if undirected_at and not directed:
            raise self.source.undirected(undirected_at, 'edgedefault="undirected"')
        self.tails.append(self.tree.required(edge, "source"))
        self.heads.append(self.tree.required(edge, "target"))
        self.builder.weighing.take(self.tree.line[edge], self.attributes(_data_of(edge)))

    def read_children(self, element: Element, undirected_at: int = 0) -> None:
        """Add all nodes and edges below an element. `undirected_at` is the line of an undirected edgedefault, or 0."""
        tree = self.tree
        if default := element.get("edgedefault"):
            undirected_at = tree.line[element] if default.lower() == "undirected" else 0
        for child in (child for child in element if child.tag != "data"):  # any XML may be in there
            if child.tag in self.runs:
                self.run(*self.runs[child.tag], undirected_at)
            elif child.tag == "edge":
                self.edge(child, undirected_at)
            elif child.tag == "node":
                drawn = ((label.text or "").strip() for label in child.iterfind("data//NodeLabel"))
                caption = self.caption(_data_of(child)) or next(filter(None, drawn), None)
                self.builder.declare(tree.required(child, "id"), tree.line[child], caption)
            elif child.tag in ("hyperedge", "locator"):
                raise self.source.error(tree.line[child], f"<{child.tag}> is not supported: arcs must be plain edges")
            self.read_children(child, undirected_at)


def read(source: Source) -> InputGraph:
    reader = _Reader(source)
    if "edgedefault" not in reader.tree.graph.attrib:
        source.skip("the graph has no edgedefault, so its edges run from source to target")
    reader.read_children(reader.tree.root)
    reader.builder.arcs(reader.tails, reader.heads)
    settings = reader.attributes(_data_of(reader.tree.graph))
    return reader.builder.graph(percent_escaped=settings.get(NAME_ESCAPES) == "percent")
