"""Writes a graph so that it reads back the same, whatever its names contain."""

import json
import re
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple
from urllib.parse import quote as percent_escape

from portfolio.errors import InputError
from portfolio.files import plain_suffix
from portfolio.formats.detect import SUFFIXES
from portfolio.formats.filetypes import edge_list
from portfolio.formats.shared.builder import NAME_ESCAPES
from portfolio.formats.shared.delimited import OWN_HEADER
from portfolio.graph.dag import Dag
from portfolio.graph.named import NamedDag

LABEL_WORDS = ("merge", "fork")
_NOT_EDGE_LISTS = (".svg", ".png", ".pdf", ".html", ".net", ".xml", ".xls", ".xlsx", ".zip", ".zst", ".parquet")
_NOT_IN_XML = "[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]"


class Document(NamedTuple):
    names: Sequence[str]
    arcs: Sequence[tuple[int, int]]
    labels: bytes | None = None
    captions: dict[int, str] | None = None

    @classmethod
    def of_funnel(cls, graph: NamedDag, labels: bytes, deleted: Sequence[tuple[int, int]]) -> "Document":
        names = [str(graph.name(v)) for v in range(graph.dag.vertex_count)]
        captions = {v: caption for v, name in enumerate(names) if (caption := graph.caption(v)) != name}
        gone = set(deleted)
        return cls(names, [arc for arc in graph.dag.arcs() if arc not in gone], labels, captions)

    @classmethod
    def of_dag(cls, dag: Dag) -> "Document":
        return cls(list(map(str, range(dag.vertex_count))), list(dag.arcs()))

    def isolated(self) -> list[int]:
        touched = {end for arc in self.arcs for end in arc}
        return [v for v in range(len(self.names)) if v not in touched]

    def attributes(self, v: int) -> dict[str, str]:
        found = {} if self.labels is None else {"funnel_label": LABEL_WORDS[self.labels[v]]}
        return found | ({"label": self.captions[v]} if self.captions and v in self.captions else {})


def _edge_list(document: Document) -> Iterator[str]:
    names = list(map(edge_list.quote, document.names))
    yield f"{edge_list.OWN_OPENING}\n"
    yield from (f"{edge_list.LONE_VERTEX}{names[v]}\n" for v in document.isolated())
    yield from (f"{names[u]} {names[v]}\n" for u, v in document.arcs)


def csv_cell(text: str) -> str:
    """A leading apostrophe keeps a spreadsheet from running the text as a formula."""
    if not text or text[0] in "'=+-@\t\r":
        text = f"'{text}"
    return text if re.fullmatch(r"[\w./:+@-]+", text) else '"' + text.replace('"', '""') + '"'


def _table(document: Document, delimiter: str) -> Iterator[str]:
    names = list(map(csv_cell, document.names))
    words = [document.attributes(v).get("funnel_label", "") for v in range(len(names))]
    yield delimiter.join(OWN_HEADER) + "\n"
    yield from (delimiter.join((names[u], names[v], words[u], words[v])) + "\n" for u, v in document.arcs)
    yield from (delimiter.join((names[v], "", words[v], "")) + "\n" for v in document.isolated())


def dot_label(text: str) -> str:
    """A quoted label that Graphviz shows as it is, with no escape sequence or entity expanded."""
    text = re.sub(_NOT_IN_XML, "\ufffd", text).replace("&", "&amp;").replace("\\", "\\\\").replace('"', '\\"')
    return '"' + re.sub(r"\r\n?|\n", r"\\n", text) + '"'


def _dot(document: Document) -> Iterator[str]:
    # DOT cannot spell an odd run of backslashes before a quote or a line end.
    escaped = any(re.search(r'(?<!\\)\\(\\\\)*+(["\r\n]|\Z)', name) for name in document.names if "\\" in name)
    names = ['"' + (percent_escape(n, " ") if escaped else n.replace('"', '\\"')) + '"' for n in document.names]
    yield "digraph funnel {\n"
    if escaped:
        yield f"  {NAME_ESCAPES} = percent;\n"
    for v, name in enumerate(document.names):
        attributes = document.attributes(v)
        if escaped or "\\" in name or "&" in name:
            attributes.setdefault("label", name)
        listed = ", ".join(f"{key}={dot_label(value)}" for key, value in attributes.items())
        yield f"  {names[v]}{f' [{listed}]' if listed else ''};\n"
    yield from (f"  {names[u]} -> {names[v]};\n" for u, v in document.arcs)
    yield "}\n"


def _xml_text(text: str) -> str:
    return re.sub('[&<>"\t\n\r]', lambda found: f"&#{ord(found[0])};", re.sub(_NOT_IN_XML, "\ufffd", text))


def _graphml(document: Document) -> Iterator[str]:
    escaped = any(re.search(_NOT_IN_XML, name) for name in document.names)
    names = [percent_escape(name, " ") if escaped else _xml_text(name) for name in document.names]
    yield '<?xml version="1.0" encoding="UTF-8"?>\n<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n'
    for key, owner in [("funnel_label", "node"), ("label", "node"), *[(NAME_ESCAPES, "graph")] * escaped]:
        yield f'  <key id="{key}" for="{owner}" attr.name="{key}" attr.type="string"/>\n'
    yield '  <graph edgedefault="directed">\n'
    if escaped:
        yield f'    <data key="{NAME_ESCAPES}">percent</data>\n'
    for v, name in enumerate(names):
        data = "".join(f'<data key="{key}">{_xml_text(value)}</data>' for key, value in document.attributes(v).items())
        yield f'    <node id="{name}">{data}</node>\n'
    yield from (f'    <edge source="{names[u]}" target="{names[v]}"/>\n' for u, v in document.arcs)
    yield "  </graph>\n</graphml>\n"


def _json(document: Document) -> Iterator[str]:
    names = list(map(json.dumps, document.names))
    nodes = (json.dumps({"id": name} | document.attributes(v)) for v, name in enumerate(document.names))
    yield '{"directed": true, "multigraph": false, "graph": {},\n"nodes": [\n'
    yield ",\n".join(nodes)
    yield '\n],\n"edges": [\n'
    yield ",\n".join(f'{{"source": {names[u]}, "target": {names[v]}}}' for u, v in document.arcs)
    yield "\n]}\n"


_WRITERS: dict[str, Callable[[Document], Iterator[str]]] = {
    "edgelist": _edge_list,
    "csv": lambda document: _table(document, ","),
    "tsv": lambda document: _table(document, "\t"),
    "dot": _dot,
    "graphml": _graphml,
    "json": _json,
}


def writer_for(path: str) -> Callable[[Document], Iterator[str]]:
    """By the file's extension; an unfamiliar one gets an edge list."""
    suffix = plain_suffix(path)
    name = SUFFIXES.get(suffix, "" if suffix in _NOT_EDGE_LISTS else "edgelist")
    if name not in _WRITERS:
        raise InputError(f"cannot write a graph as {suffix}; use .txt, .csv, .tsv, .dot, .graphml or .json")
    return _WRITERS[name]
