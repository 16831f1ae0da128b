"""Adjacency lists: a name, then its successors, as NetworkX, `git rev-list --parents` and Makefiles have them."""

import re
from collections.abc import Iterator

from portfolio.formats.filetypes import edge_list
from portfolio.formats.shared import delimited
from portfolio.formats.shared.builder import Builder
from portfolio.formats.shared.columns import Row, split_list
from portfolio.formats.shared.numbered import content_lines
from portfolio.formats.shared.source import Source
from portfolio.graph.named import RawGraph


def _colon_rows(source: Source) -> Iterator[Row]:
    lines = {number: re.split(r":(?:\s|$)", line.strip(), maxsplit=1) for number, line, _ in content_lines(source)}
    by_blanks = not any(" " in sides[0].strip() or "," in sides[-1] for sides in lines.values())
    for number, (name, *rest) in lines.items():
        if not rest:
            raise source.error(number, "expected a name and a colon")
        yield number, [name.strip(), *split_list(rest[0].strip(), by_blanks=by_blanks)]


def _has_names_with_spaces(lines: list[str]) -> bool:
    """Between tabs, a text with a space is both a vertex and a successor."""
    rows = [line.split("\t") for line in lines]
    return any(" " in name for name in {row[0] for row in rows}.intersection(name for row in rows for name in row[1:]))


def read(source: Source) -> RawGraph:
    sample = edge_list.sample_rows(source)
    edge_list.refuse_undirected(source, sample)
    text = "\n".join(source.sample.split("\n")[number - 1].strip() for number, _ in sample[:20])
    if sample and all(re.search(r":(\s|$)", line) for line in text.split("\n")):
        rows = _colon_rows(source)
    elif "\t" in text and '"' not in text and _has_names_with_spaces(text.split("\n")):
        rows = delimited.all_rows(source, "\t")
    elif delimiter := next(
        (d for d in ",;|" if d in text and all(d in line or " " not in line for line in text.split("\n"))), ""
    ):
        rows = delimited.all_rows(source, delimiter)
    else:
        return edge_list.scan(source, 0, adjacency=True)[1]
    builder = Builder(source)
    for number, (tail, *heads) in rows:
        if not tail:
            raise source.error(number, "the first name is empty")
        builder.vertex(tail)
        for head in filter(None, heads):
            builder.arc(tail, head)
    return builder.graph()
