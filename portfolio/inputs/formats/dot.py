"""Graphviz DOT, also between the log lines that a tool such as Snakemake prints."""

import re

from portfolio.graph.named import RawGraph
from portfolio.inputs.compiled import Parser
from portfolio.inputs.detection.catalog import DOT_AFTER_TEXT, FORMATS
from portfolio.inputs.text.source import Source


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
