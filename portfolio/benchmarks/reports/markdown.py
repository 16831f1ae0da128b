"""The tables of a benchmark in Markdown, as GitHub reads it."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator

from portfolio.benchmarks.comparison import Comparison
from portfolio.benchmarks.reports import tables
from portfolio.benchmarks.reports.tables import ReportTable
from portfolio.text import printable


def _text(text: str) -> str:
    escaped = re.sub(r"[\\`*_|~$#]|(?<=\])\(", r"\\\g<0>", printable(text))
    return escaped.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")


def _row(cells: Iterable[str]) -> str:
    return f"| {' | '.join(cells)} |\n"


def _table(table: ReportTable) -> Iterator[str]:
    yield f"\n### {table.title}\n\n{_text(table.explanation)}\n\n"
    yield _row(map(_text, table.header))
    yield _row("---" if column < table.name_columns else "---:" for column in range(len(table.header)))
    for row in table.rows:
        yield _row(f"**{cell.text}**" if cell.style == "best" else _text(cell.text) for cell in row)


def markdown_report(comparison: Comparison) -> Iterator[str]:
    yield "# Funnel benchmark\n"
    yield from (f"\n{_text(line)}\n" for line in [*tables.machines(comparison), tables.TIMING])
    yield from (f"\n**Contradiction** on {_text(text)}\n" for text in comparison.contradictions)
    yield from (f"\nNote: {_text(text)}.\n" for text in comparison.notes)
    for contest in comparison.contests:
        yield f"\n## {_text(tables.heading(contest))}\n"
        if contest.graphs:
            sentences = [*tables.single_best(contest), tables.means(contest), *tables.commands(contest)]
            yield f"\n{_text(' '.join(sentences))}\n"
            for table in [*tables.summary_tables(contest), tables.graphs_table(contest)]:
                yield from _table(table)
