"""Graphviz DOT, also between the log lines that a tool such as Snakemake prints."""

import re
from collections.abc import Iterator
from urllib.parse import quote as percent_escape

from portfolio.formats.catalog import DOT_AFTER_TEXT, FORMATS
from portfolio.formats.shared.builder import NAME_ESCAPES
from portfolio.formats.shared.document import NOT_IN_XML, Document
from portfolio.formats.shared.dot_parser import Parser
from portfolio.formats.shared.source import Source
from portfolio.graph.named import RawGraph


def read(source: Source) -> RawGraph:
    start = 0
    if not re.match(FORMATS["dot"].opening, source.sample) and (
        found := re.search(DOT_AFTER_TEXT.encode(), source.data)
    ):
        start = found.end()
        source.notice(f"the text before line {source.line_at_byte(start)} was skipped")
    source.weighing.error = lambda position, cause: source.error(source.line_at_byte(position), cause)
    graph, end = Parser(source, start).graph()
    if rest := re.compile(rb"(?s)(?:[\s;]+|(?://|#)[^\r\n]*|/\*.*?\*/)*+(.+)").match(source.data, end):
        line = source.line_at_byte(rest.start(1))
        if re.search(rb"->|[{}]", rest[1]):
            raise source.error(
                line, f"expected the end of the file after one graph, found {rest[1][:20].decode(errors='ignore')!r}"
            )
        source.notice(f"the text from line {line} on was skipped")
    return graph


def dot_label(text: str) -> str:
    """A quoted label that Graphviz shows as it is, with no escape sequence or entity expanded."""
    text = re.sub(NOT_IN_XML, "\ufffd", text).replace("&", "&amp;").replace("\\", "\\\\").replace('"', '\\"')
    return '"' + re.sub(r"\r\n?|\n", r"\\n", text) + '"'


def write(document: Document) -> Iterator[str]:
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
    for u, v, weight in document.weighted_arcs():
        yield f'  {names[u]} -> {names[v]} [weight="{weight}"];\n' if weight else f"  {names[u]} -> {names[v]};\n"
    yield "}\n"
