"""GML. NetworkX's reader rejects non-ASCII text, repeated labels and duplicate arcs, which real files have."""

import functools
import html.entities
import re

from portfolio.errors import InputError
from portfolio.inputs.builder import Builder
from portfolio.inputs.report import InputGraph
from portfolio.inputs.text.source import Source
from portfolio.inputs.weighing import put

Record = dict[str, str]

_BLANKS = r"\s*(?:\#[^\r\n]*(?:[\r\n]\s*|\Z))*"
_ITEM = re.compile(
    rf"""{_BLANKS}(?:(?P<close>\])|(?P<end>\Z)
        |(?P<key>[A-Za-z_][\w.-]*)(?![\w.-]){_BLANKS}(?:(?P<open>\[)|"(?P<string>[^"]*)"|(?P<number>[^\s\[\]"\#]+))
        |(?P<other>))""",
    re.VERBOSE,
)
# Most of a large file is nodes and edges with plain values only. Each of these patterns takes a whole one, or nothing.
_FURTHER = r"""((?:(?!(?i:id|source|target|directed|label|name)\s)[A-Za-z_]\w*\s+(?:[-+.\w]+\s+|"[^"]*"\s*))*)"""
_PLAIN_EDGE = re.compile(
    rf"\s*edge\s*\[\s*(?:id\s+\d+\s+)?source\s+(\d+)\s+target\s+(\d+)\s+{_FURTHER.replace('|label|name', '')}\]|"
)
_PLAIN_NODE = re.compile(rf'\s*node\s*\[\s*id\s+(\d+)\s+(?:(?:label|name)\s+"([^"&]*)"\s*)?{_FURTHER}\]|')
_STRUCTURE = ("id", "source", "target", "directed", "label", "name")


def _unescape(text: str) -> str:
    """Expand HTML entities that end in a semicolon. `html.unescape` would also expand `&copy` in `?a=1&copy=2`."""

    def character(found: re.Match[str]) -> str:
        return html.unescape(found[0]) if found[1] else html.entities.html5.get(found[0][1:], found[0])

    return re.sub(r"&(?:(#[0-9]{1,7}|#[xX][0-9a-fA-F]{1,6})|\w+);", character, text) if "&" in text else text


@functools.lru_cache(1000)
def _plain_values(text: str) -> Record:
    record: Record = {}
    for key, word, string in re.findall(r'(\w+)\s+(?:([^\s"]+)|"([^"]*)")', text):
        put(record, key, word or _unescape(string))
    return record


class _Parser:
    def __init__(self, source: Source) -> None:
        self.source, self.text, self.at = source, source.text, 0
        self.builder = Builder(source, source.line_at, takes_value=True)
        self.has_graph = False
        self.follows_graph = False  # whether some edge leaves its direction to the graph

    def error(self, position: int, cause: str) -> InputError:
        return self.source.error(self.source.line_at(position), cause)

    def read_list(self, path: tuple[str, ...], opening: int) -> Record:
        """Parse the `[ ... ]` at offset `opening`, nested in the keys `path`. Returns its non-list values by key."""
        record: Record = {}
        while True:
            if path == ("graph",):
                self.read_plain_records()
            item = _ITEM.match(self.text, self.at)
            assert item is not None
            kind, self.at = item.lastgroup, item.end()
            if kind in ("string", "number"):
                key = item["key"]
                if key in record and key in ("id", "source", "target") and path[1:] in (("node",), ("edge",)):
                    raise self.error(self.at, f"{key!r} is given twice")
                value = _unescape(item[kind]) if kind == "string" else item[kind]
                if key.lower() in _STRUCTURE:
                    record[key] = value
                else:
                    put(record, key, value)
            elif kind == "open":
                inner, position = (*path, item["key"].lower()), item.start("key")
                self.take(inner, position, self.read_list(inner, position))
            elif kind == ("close" if path else "end"):
                return record
            elif kind == "end":
                raise self.error(opening, f"the list {path[-1]!r} is never closed")
            else:
                ahead = self.text[self.at - (kind == "close") :][:20].partition("\n")[0]
                raise self.error(self.at, f"expected a key and a value, found {ahead!r}")

    def read_plain_records(self) -> None:
        builder, weighing = self.builder, self.builder.weighing
        for node in _PLAIN_NODE.finditer(self.text, self.at):
            if not node.lastindex:
                self.at = node.start()
                break
            builder.declare(node[1], node.start(1), node[2])
        tails, heads = [], []
        is_weighted = bool(self.source.weight)
        for edge in _PLAIN_EDGE.finditer(self.text, self.at):
            tail, head, further = edge.groups()
            if tail is None:
                self.follows_graph |= edge.start() > self.at
                self.at = edge.start()
                break
            tails.append(tail)
            heads.append(head)
            if is_weighted or (further and weighing.is_listening):
                weighing.take(edge.start(1), _plain_values(further))
        builder.arcs(tails, heads)

    def take(self, path: tuple[str, ...], position: int, record: Record) -> None:
        kind = path[-1]
        if path not in (("graph",), ("graph", "node"), ("graph", "edge")):
            if kind == "edge" and "source" in record and "target" in record:
                raise self.error(position, f"this edge is in the list {path[-2:][0]!r}, and not directly in the graph")
            return
        record = {key.lower(): value for key, value in record.items() if key.lower() in _STRUCTURE} | record
        for key in {"node": ["id"], "edge": ["source", "target"]}.get(kind, []):
            if key not in record:
                raise self.error(position, f"this {kind} has no {key!r}")
        says_undirected = record.get("directed", "").lower() in ("0", "false")
        if kind == "node":
            self.builder.declare(record["id"], position, record.get("label") or record.get("name"))
        elif kind == "edge":
            if says_undirected:
                raise self.source.undirected(self.source.line_at(position), "an edge says 'directed 0'")
            self.builder.weighed_arc(record["source"], record["target"], position, record)
            self.follows_graph |= "directed" not in record
        elif self.has_graph:
            raise self.error(position, "the file holds more than one graph; split it")
        elif self.follows_graph and (says_undirected or "directed" not in record):
            raise self.source.undirected(self.source.line_at(position), "it does not say 'directed 1'")
        else:
            self.has_graph = True


def read(source: Source) -> InputGraph:
    parser = _Parser(source)
    parser.read_list((), 0)
    if not parser.has_graph:
        raise source.error(None, "there is no 'graph [ ... ]'")
    return parser.builder.graph(named_by_captions=True)
