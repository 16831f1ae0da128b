"""GML. NetworkX's reader rejects non-ASCII text, repeated labels and duplicate arcs, which real files have."""

import html.entities
import re
from collections.abc import Iterator

from portfolio.graph.named import RawGraph
from portfolio.inputs import limits
from portfolio.inputs.builder import Builder
from portfolio.inputs.text.source import Source

_SKIPPED = r"(?:\s+|\#[^\r\n]*)*+"
_ITEM = re.compile(
    rf"""{_SKIPPED}(?:(?P<close>\])|(?P<end>\Z)
        |(?P<key>[A-Za-z_][\w.-]*+){_SKIPPED}(?:(?P<open>\[)|"(?P<string>[^"]*)"|(?P<number>[^\s\[\]"]+))
        |(?P<other>))""",
    re.VERBOSE,
)
_RECORDS = (["graph"], ["graph", "node"], ["graph", "edge"])

Record = dict[str, str]


def _unescape(text: str) -> str:
    """Only whole entities: a browser would also take the `&copy` in `?a=1&copy=2` for one."""

    def character(found: re.Match[str]) -> str:
        return html.unescape(found[0]) if found[1] else html.entities.html5.get(found[0][1:], found[0])

    return re.sub(r"&(?:(#[0-9]{1,7}|#[xX][0-9a-fA-F]{1,6})|\w+);", character, text) if "&" in text else text


def _records(source: Source) -> Iterator[tuple[str, Record, int]]:
    """Each node, each edge and last the graph: its kind, its plain values and its position."""
    path: list[str] = []
    records: list[tuple[Record, int]] = [({}, 0)]
    for item in _ITEM.finditer(source.text):
        kind = item.lastgroup
        if kind == "open":
            path.append(item["key"].lower())
            records.append(({}, item.start("key")))
            if len(path) > limits.DEEPEST_NESTING:
                cause = f"lists are nested over the limit of {limits.DEEPEST_NESTING}"
                raise source.error(source.line_at(item.end()), cause)
        elif kind in ("string", "number"):
            key, record = item["key"].lower(), records[-1][0]
            if key in record and key in ("id", "source", "target") and path in _RECORDS[1:]:
                raise source.error(source.line_at(item.end()), f"{key!r} is given twice")
            record[key] = _unescape(item[kind]) if kind == "string" else item[kind]
        elif kind == "close" and path:
            if path in _RECORDS:
                yield path[-1], *records[-1]
            path.pop()
            records.pop()
        elif kind == "end":
            if path:
                raise source.error(source.line_at(records[-1][1]), f"the list {path[-1]!r} is never closed")
            return
        else:
            ahead = source.text[item.end() - (kind == "close") :][:20].partition("\n")[0]
            raise source.error(source.line_at(item.end()), f"expected a key and a value, found {ahead!r}")


def read(source: Source) -> RawGraph:
    builder = Builder(source)
    source.weighing.error = lambda position, cause: source.error(source.line_at(position), cause)
    finished = follows_graph = False
    for kind, record, position in _records(source):
        missing = [key for key in {"node": ["id"], "edge": ["source", "target"]}.get(kind, []) if key not in record]
        if missing or finished:
            cause = f"this {kind} has no {missing[0]!r}" if missing else "the file holds more than one graph; split it"
            raise source.error(source.line_at(position), cause)
        if kind == "node":
            v = builder.declare(record["id"], None)
            if caption := record.get("label") or record.get("name"):
                builder.captions[v] = caption
        elif kind == "edge":
            builder.arc(record["source"], record["target"])
            source.weighing.take(position, record, ("weight", "value"))
            if record.get("directed", "").lower() in ("0", "false"):
                raise source.undirected(source.line_at(position), "an edge says 'directed 0'")
            follows_graph |= "directed" not in record
        elif record.get("directed", "0").lower() in ("0", "false") and follows_graph:
            raise source.undirected(source.line_at(position), "it does not say 'directed 1'")
        else:
            finished = True
    if not finished:
        raise source.error(None, "there is no 'graph [ ... ]'")
    return builder.graph(named_by_captions=True)
