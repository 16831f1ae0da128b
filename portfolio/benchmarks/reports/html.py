"""A benchmark as one HTML page that needs no network and no script."""

from __future__ import annotations

from collections.abc import Iterator
from importlib import resources

from portfolio.benchmarks.comparison import Comparison, Contest
from portfolio.benchmarks.reports import plots, tables
from portfolio.benchmarks.reports.svg import Chart, escaped, legend
from portfolio.benchmarks.reports.tables import Cell, ReportTable

_WIDE = (1000, 340)
_SQUARE = (330, 320)


def _section(title: str, explanation: str, content: str) -> str:
    return f'<h3>{escaped(title)}</h3>\n<p class="quiet">{escaped(explanation)}</p>\n{content}\n'


def _cell(cell: Cell, is_name: bool) -> str:
    style = "name" if is_name else cell.style
    attributes = (f' class="{style}"' if style else "") + (f' title="{escaped(cell.remark)}"' if cell.remark else "")
    return f"<td{attributes}>{escaped(cell.text)}</td>"


def _table(table: ReportTable) -> str:
    is_name = [column < table.name_columns for column in range(len(table.header))]
    openings = ['<th class="name">' if holds_names else "<th>" for holds_names in is_name]
    head = "".join(f"{opening}{escaped(title)}</th>" for opening, title in zip(openings, table.header, strict=True))
    body = "\n".join(f"<tr>{''.join(map(_cell, row, is_name))}</tr>" for row in table.rows)
    content = f'<div class="scroll"><table><thead><tr>{head}</tr></thead><tbody>\n{body}\n</tbody></table></div>'
    return _section(table.title, table.explanation, content)


def _contest(contest: Contest) -> Iterator[str]:
    yield f"<p>{escaped(' '.join([*tables.single_best(contest), tables.means(contest)]))}</p>\n"
    yield from (f'<p class="quiet">{escaped(line)}</p>\n' for line in tables.commands(contest))
    yield from map(_table, tables.summary_tables(contest))
    for plot in plots.line_plots(contest):
        yield _section(plot.title, plot.explanation, legend(plot) + Chart(plot, *_WIDE).svg())
    if scatters := plots.scatter_plots(contest):
        panels = "".join(Chart(plot, *_SQUARE).svg() for plot in scatters)
        yield _section(scatters[0].title, scatters[0].explanation, f'<div class="panels">{panels}</div>')
    by_graph = tables.graphs_table(contest)
    yield _table(by_graph._replace(explanation=f"{by_graph.explanation} Point at a run for its range or its bounds."))


def html_report(comparison: Comparison) -> Iterator[str]:
    style = resources.files("portfolio.benchmarks.reports").joinpath("report.css").read_text(encoding="utf-8")
    yield '<!doctype html>\n<html lang="en">\n<head>\n<meta charset="utf-8">\n<title>Funnel benchmark</title>\n'
    yield '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
    yield f"<style>\n{style}</style>\n</head>\n<body>\n<h1>Funnel benchmark</h1>\n"
    yield from (f'<p class="quiet">{escaped(line)}</p>\n' for line in [*tables.machines(comparison), tables.TIMING])
    yield from (f'<p class="alarm">Contradiction on {escaped(text)}</p>\n' for text in comparison.contradictions)
    yield from (f"<p>Note: {escaped(text)}.</p>\n" for text in comparison.notes)
    for contest in comparison.contests:
        yield f"<h2>{escaped(tables.heading(contest))}</h2>\n"
        if contest.graphs:
            yield from _contest(contest)
    yield "</body>\n</html>\n"
