"""Writes a graph in the format that a file's name asks for. Every name stays text, and reads back as it was."""

import functools
import itertools
import json
import re
from collections.abc import Callable, Iterator
from urllib.parse import quote as percent_escape

from portfolio.errors import InputError
from portfolio.files import plain_suffix
from portfolio.inputs.catalog import format_by_suffix
from portfolio.inputs.marks import LONE_VERTEX, NAME_ESCAPES, OWN_HEADER, OWN_OPENING
from portfolio.outputs.document import Document

Writer = Callable[[Document], Iterator[str]]

_NOT_IN_XML = "[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]"
_WEIGHT_KEY = ', "weight": '
_NOT_EDGE_LISTS = (
    ".svg",
    ".png",
    ".pdf",
    ".html",
    ".net",
    ".xml",
    ".xls",
    ".xlsx",
    ".zip",
    ".zst",
    ".parquet",
    ".jsonl",
    ".ndjson",
)


def _field(name: str) -> str:
    """The name as one field of an edge list, quoted and escaped if need be."""
    if re.fullmatch(r'[^\s\x00-\x20"#%\ufeff][^\s\x00-\x20]*', name):
        return name
    escaped = re.sub(r'["\\]', r"\\\g<0>", name)
    return '"' + re.sub(r"[\x00-\x1f]", lambda found: f"\\x{ord(found[0]):02x}", escaped) + '"'


def _edge_list(document: Document) -> Iterator[str]:
    names = list(map(_field, document.names))
    yield f"{OWN_OPENING}\n"
    yield from (f"{LONE_VERTEX}{names[v]}\n" for v in document.isolated())
    yield from (f"{names[u]} {names[v]}{weight and ' '}{weight}\n" for u, v, weight in document.weighted_arcs())


def csv_cell(text: str) -> str:
    """The text as a CSV cell. An apostrophe goes before one that is empty, or starts with one or like a formula."""
    if not text or text[0] in "'=+-@\t\r":
        text = f"'{text}"
    return text if re.fullmatch(r"[\w./:+@-]+", text) else '"' + text.replace('"', '""') + '"'


def _table(document: Document, delimiter: str) -> Iterator[str]:
    names = list(map(csv_cell, document.names))
    words = [document.attributes(v).get("funnel_label", "") for v in range(len(names))]
    width = 4 + (document.weights is not None)
    yield delimiter.join([*OWN_HEADER, "weight"][:width]) + "\n"
    rows = ((names[u], names[v], words[u], words[v], weight) for u, v, weight in document.weighted_arcs())
    for row in itertools.chain(rows, ((names[v], "", words[v], "", "") for v in document.isolated())):
        yield delimiter.join(row[:width]) + "\n"


def dot_label(text: str) -> str:
    """A quoted label that Graphviz shows as it is, with no escape sequence or entity expanded."""
    text = re.sub(_NOT_IN_XML, "\ufffd", text).replace("&", "&amp;").replace("\\", "\\\\").replace('"', '\\"')
    return '"' + re.sub(r"\r\n?|\n", r"\\n", text) + '"'


def _dot(document: Document) -> Iterator[str]:
    # DOT cannot spell an odd run of backslashes before a quote or a line end.
    escaped = any(re.search(r'(?<!\\)\\(\\\\)*(["\r\n]|\Z)', name) for name in document.names if "\\" in name)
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
    for u, v, weight in document.weighted_arcs():
        yield f'  {names[u]} -> {names[v]} [weight="{weight}"];\n' if weight else f"  {names[u]} -> {names[v]};\n"
    yield "}\n"


def _xml_text(text: str) -> str:
    return re.sub('[&<>"\t\n\r]', lambda found: f"&#{ord(found[0])};", re.sub(_NOT_IN_XML, "\ufffd", text))


def _graphml(document: Document) -> Iterator[str]:
    escaped = any(re.search(_NOT_IN_XML, name) for name in document.names)
    names = [percent_escape(name, " ") if escaped else _xml_text(name) for name in document.names]
    yield '<?xml version="1.0" encoding="UTF-8"?>\n<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n'
    for key, owner in [("funnel_label", "node"), ("label", "node"), *[(NAME_ESCAPES, "graph")] * escaped]:
        yield f'  <key id="{key}" for="{owner}" attr.name="{key}" attr.type="string"/>\n'
    if document.weights is not None:
        yield '  <key id="weight" for="edge" attr.name="weight" attr.type="double"/>\n'
    yield '  <graph edgedefault="directed">\n'
    if escaped:
        yield f'    <data key="{NAME_ESCAPES}">percent</data>\n'
    for v, name in enumerate(names):
        data = "".join(f'<data key="{key}">{_xml_text(value)}</data>' for key, value in document.attributes(v).items())
        yield f'    <node id="{name}">{data}</node>\n'
    for u, v, weight in document.weighted_arcs():
        data = f'><data key="weight">{weight.upper()}</data></edge>' if weight else "/>"
        yield f'    <edge source="{names[u]}" target="{names[v]}"{data}\n'
    yield "  </graph>\n</graphml>\n"


def _json(document: Document) -> Iterator[str]:
    names = list(map(json.dumps, document.names))
    nodes = (json.dumps({"id": name} | document.attributes(v)) for v, name in enumerate(document.names))
    yield '{"directed": true, "multigraph": false, "graph": {},\n"nodes": [\n'
    yield ",\n".join(nodes)
    yield '\n],\n"edges": [\n'
    rests = {"": "", "inf": ', "weight": "inf"'}
    yield ",\n".join(
        f'{{"source": {names[u]}, "target": {names[v]}{rests.get(weight, _WEIGHT_KEY + weight)}}}'
        for u, v, weight in document.weighted_arcs()
    )
    yield "\n]}\n"


_WRITERS: dict[str, Writer] = {
    "edgelist": _edge_list,
    "csv": functools.partial(_table, delimiter=","),
    "tsv": functools.partial(_table, delimiter="\t"),
    "dot": _dot,
    "graphml": _graphml,
    "json": _json,
}


def writer_for(path: str) -> Writer:
    """The writer for a path's extension, by default for edge lists. Raises InputError for an unwritable format."""
    suffix = plain_suffix(path)
    write = _WRITERS.get(format_by_suffix(suffix) or "edgelist")
    if write is None or suffix in _NOT_EDGE_LISTS:
        raise InputError(f"cannot write a graph as {suffix}; use .txt, .csv, .tsv, .dot, .graphml or .json")
    return write
