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
from portfolio.inputs.reading import Reading
from portfolio.inputs.table.columns import as_text, is_missing, is_number
from portfolio.outputs.document import Columns, Document, Row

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
    if document.columns is None or not document.columns.suits_edge_list:
        yield from (f"{names[u]} {names[v]}{weight and ' '}{weight}\n" for u, v, weight in document.weighted_arcs())
        return
    for u, v, weight, cells in document.columns.rows:
        if v is not None:
            further = cells if str(cells[-1]).startswith("{") else (weight, *cells)  # a dictionary has its own weight
            yield " ".join([names[u], names[v], *filter(None, map(str, further))]) + "\n"


def csv_cell(text: str) -> str:
    """The text as a CSV cell. It gets a leading apostrophe if it is empty, has one already, or looks like a formula."""
    if not text or text[0] in "'=+-@\t\r":
        text = f"'{text}"
    return text if re.fullmatch(r"[\w./:+@-]+", text) else '"' + text.replace('"', '""') + '"'


def user_cell(value: object, delimiter: str) -> str:
    """A value from the input table as a CSV cell, quoted only at need. A formula gets a leading apostrophe."""
    text = "" if is_missing(value) else as_text(value) if isinstance(value, bytes) else str(value)
    if text[:1] in ("-", "=", "+", "@", "\t", "\r") and not is_number(text):
        text = f"'{text}"
    needs_quotes = re.search(rf'[{delimiter};"\t\r\n]|^[#%\s]|\s$', text)
    return '"' + text.replace('"', '""') + '"' if needs_quotes else text


def table_style(reading: Reading | None, delimiter: str) -> tuple[str, str]:
    """The byte-order mark (or "") and the delimiter for an output table.

    It has a byte-order mark if the input had one. A comma as `delimiter` becomes a semicolon if the input used those.
    """
    if reading is None:
        return "", delimiter
    return "\ufeff" if reading.has_bom else "", ";" if (delimiter, reading.delimiter) == (",", ";") else delimiter


def _table(document: Document, delimiter: str) -> Iterator[str]:
    mark, delimiter = table_style(document.reading, delimiter)
    names = list(map(csv_cell, document.names))
    words = [document.attributes(v).get("funnel_label", "") for v in range(len(names))]
    titles, rows, has_weights, _ = document.columns or Columns(
        [], [Row(*arc) for arc in document.weighted_arcs()], document.weights is not None, suits_edge_list=True
    )
    named = {row.tail for row in rows if row.head is None}
    lone = (Row(v, None, "", [""] * len(titles)) for v in document.isolated() if v not in named)
    header = [*OWN_HEADER, "weight"] if has_weights else OWN_HEADER
    yield mark + delimiter.join([*header, *(user_cell(title, delimiter) for title in titles)]) + "\n"
    for u, v, weight, cells in itertools.chain(rows, lone):
        head, word = ("", "") if v is None else (names[v], words[v])
        ours = (names[u], head, words[u], word, weight)[: len(header)]
        yield delimiter.join([*ours, *(user_cell(cell, delimiter) for cell in cells)]) + "\n"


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
    owners = {"funnel_label": "node", "label": "node"} | ({NAME_ESCAPES: "graph"} if escaped else {})
    for key, owner in owners.items():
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
