"""Adjacency lists: a name, then its successors, as NetworkX, `git rev-list --parents` and Makefiles have them."""

import re
from collections.abc import Iterator

from portfolio.inputs.builder import Builder
from portfolio.inputs.compiled import Scanner
from portfolio.inputs.formats import edge_list
from portfolio.inputs.names import note_odd_names
from portfolio.inputs.reading import Row
from portfolio.inputs.report import InputGraph
from portfolio.inputs.table.lists import listed_names
from portfolio.inputs.table.misreadings import note_names_like_comments, noting_odd_signs
from portfolio.inputs.table.table import TextTable, placing_errors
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
        if not rest:
            raise source.error(number, "expected a name and a colon")
        yield number, [name.strip(), *listed_names(source, rest[0].strip(), by_blanks=by_blanks)]


def _has_names_with_spaces(lines: list[str]) -> bool:
    """Between tabs, a text with a space is both a vertex and a successor."""
    rows = [line.split("\t") for line in lines]
    return any(" " in name for name in {row[0] for row in rows}.intersection(name for row in rows for name in row[1:]))


def read(source: Source) -> InputGraph:
    sample = TextTable(source, " ").sample
    edge_list.refuse_undirected(source)
    text = "\n".join(source.sample.split("\n")[number - 1].strip() for number, _ in sample[:20])
    if sample and (sample[0][1][0].endswith(":") or all(re.search(r":(\s|$)", line) for line in text.split("\n"))):
        rows = list(_colon_rows(source))
    elif "\t" in text and '"' not in text and _has_names_with_spaces(text.split("\n")):
        rows = TextTable(source, "\t").rows()
    elif delimiter := next(
        (d for d in ",;|" if d in text and all(d in line or " " not in line for line in text.split("\n"))), ""
    ):
        rows = TextTable(source, delimiter).rows()
    else:
        with placing_errors(source):
            (scanner := Scanner(source.data)).scan_successors()
        graph = source.graph(*scanner.result())
        note_odd_names(source, graph)
        note_names_like_comments(source, graph)
        return graph
    builder = Builder(source)
    for number, (tail, *heads) in rows:
        if not tail:
            raise source.error(number, "the first name is empty")
        builder.vertex(tail)
        for head in filter(None, heads):
            builder.arc(tail, head)
    return noting_odd_signs(source, builder.graph())
