"""Adjacency lists: a name, then its successors, as NetworkX, `git rev-list --parents` and Makefiles have them."""

import re
from collections.abc import Iterator

from portfolio.inputs.builder import Builder
from portfolio.inputs.checks import doubt_names, has_path_of_two_arcs
from portfolio.inputs.compiled import Scanner
from portfolio.inputs.formats import edge_list
from portfolio.inputs.reading import Row
from portfolio.inputs.report import InputGraph
from portfolio.inputs.table.lists import listed_names
from portfolio.inputs.table.table import TextTable
from portfolio.inputs.text.source import Source, content_lines


def _colon_rows(source: Source) -> Iterator[Row]:
    lines: dict[int, list[str]] = {}
    started = ""
    for number, line, _ in content_lines(source.data):
        started += re.sub(r"\s#\s.*", "", line).strip()
        if started.endswith("\\"):  # the line goes on, as in a Makefile
            started = started[:-1] + " "
        else:
            lines[number], started = re.split(r":(?:\s|$)", started, maxsplit=1), ""
    if started:
        raise source.error(number, "the last line ends with a backslash")
    by_blanks = not any(" " in sides[0].strip() or "," in sides[-1] for sides in lines.values() if sides[1:])
    for number, (name, *rest) in lines.items():
        if not (rest and name.strip()):
            raise source.misspelled(number, "expected a name and a colon")
        yield number, [name.strip(), *listed_names(rest[0].strip(), by_blanks=by_blanks)]


def _delimiter(lines: list[str]) -> str:
    rows, text = [line.split("\t") for line in lines], "".join(lines)
    both = {row[0] for row in rows}.intersection(name for row in rows for name in row[1:])
    if '"' not in text and any(" " in name for name in both):  # a text with a space is a vertex and a successor
        return "\t"
    return next((d for d in ",;|" if d in text and all(d in line or " " not in line for line in lines)), " ")


def read(source: Source) -> InputGraph:
    table = TextTable(source, " ")
    edge_list.refuse_undirected(source)
    lines = [table.line(number).strip() for number, _ in table.sample[:20]]
    if lines and (table.sample[0][1][0].endswith(":") or all(re.search(r":(\s|$)", line) for line in lines)):
        builder = Builder(source)
        for _, (tail, *heads) in _colon_rows(source):
            builder.vertex(tail)
            builder.arcs([tail] * len(heads), heads)
        graph = builder.graph()
        if not source.format_was_named and not has_path_of_two_arcs(graph):  # any text of keys and values has colons
            source.doubt(None, "no name after a colon has successors of its own", "name the format with --format")
    else:
        source.reading.delimiter = _delimiter(lines)
        table = TextTable(source, source.reading.delimiter)
        table.takes_dictionaries = False
        with table.cells(source.data) as cells:
            (scanner := Scanner(cells)).scan_successors()
        graph = source.graph(*scanner.result())
    doubt_names(source, graph)
    return graph
