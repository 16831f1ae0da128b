"""Edge lists: two names per line between blanks, as KONECT, SNAP and NetworkX write them. They are tables too."""

import re

from portfolio.inputs.marks import LONE_VERTEX, OWN_OPENING
from portfolio.inputs.report import InputGraph
from portfolio.inputs.table.arcs import read_table
from portfolio.inputs.table.table import TextTable
from portfolio.inputs.text.source import Source


def refuse_undirected(source: Source) -> None:
    rows = TextTable(source, " ").sample
    preamble = source.sample.split("\n")[: rows[0][0] - 1 if rows else None]
    for number, line in enumerate(preamble, 1):
        if re.match(r"%\s*(sym|bip)\b|#\s*undirected\s+(graph|network)", line, re.IGNORECASE):
            raise source.undirected(number, f"the header says {line.strip()[:60]!r}")


def read(source: Source) -> InputGraph:
    refuse_undirected(source)
    source.reading.delimiter = " "
    if is_ours := source.data.startswith(OWN_OPENING.encode()):
        source.columns = source.columns._replace(header=bool(source.columns.header))
    graph = read_table(source, TextTable(source, " ", is_ours=is_ours))
    if b"#" in source.data and LONE_VERTEX.encode() in source.data:
        lines = b"\n".join(re.findall(rf"(?m)^{LONE_VERTEX}([^\r\n]+)".encode(), source.data))
        lone = (cells[0] for _, cells in TextTable(Source(source.name, data=lines), " ", is_ours=True).rows())
        graph.names = list(dict.fromkeys([*graph.names, *lone]))
    return graph
