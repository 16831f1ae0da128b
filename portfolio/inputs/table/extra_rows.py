"""Doubts about rows that look like arcs, but that a spreadsheet or a pivot has added: footers, totals and zeros."""

import itertools
import math
import re

from portfolio.graph.named import RawGraph
from portfolio.inputs.compiled import tally
from portfolio.inputs.headers import key
from portfolio.inputs.reading import Layout, rows_below
from portfolio.inputs.report import REMOVE_IT, Place, Report
from portfolio.inputs.table.columns import is_number
from portfolio.inputs.table.header import is_like_the_others, is_lone
from portfolio.inputs.table.matrix import is_entry, number_in
from portfolio.inputs.table.table import Table, TextTable

_TOTAL = "(?i)(all|(sub|grand)?[ -]?totals?|sum):?"
_MAY_BE_ZERO = ("cost", "distance", "duration", "lag", "length", "time")  # on an arc, unlike a count
_EMPTY_ROWS = rb'\n(?:[",;|\t \r]*\n)+'
_MOST_BLOCKS = _MOST_COLUMNS = 20  # that are looked at; a block is a run of rows between empty ones
Amounts = dict[int, tuple[str, str, float]]  # by row: its tail, its head, and its number in one further column


def doubt_extra_rows(report: Report, table: Table, layout: Layout, graph: RawGraph) -> None:
    _doubt_footer(report, graph)
    if isinstance(table, TextTable) and layout.header:
        _doubt_second_table(table, layout, layout.header[0], graph)
    rows = rows_below(layout.header, table.sample)
    width = max((len(cells) for _, cells in rows), default=0)
    may_be_unpivoted = bool(layout.header)
    for i in (i for i in range(table.index_width, min(width, _MOST_COLUMNS)) if i not in layout[:2]):
        numbered = ((line, cells) for line, cells in rows if len(cells) > max(i, *layout[:2]) and is_entry(cells[i]))
        amounts = {line: (cells[layout.tail], cells[layout.head], number_in(cells[i]) or 0) for line, cells in numbered}
        _doubt_subtotals(report, table, amounts)
        if may_be_unpivoted and i > min(layout[:2]):  # before the ends are row numbers, which start at 0
            has_amount = is_number if key(layout.title(i)) in _MAY_BE_ZERO else number_in
            zeros = [line for line, cells in rows if line in amounts and not has_amount(cells[i])]
            if 0 < len(zeros) < len(amounts):
                _doubt_unpivoted(report, table.place(zeros[0]), graph)
                may_be_unpivoted = False  # that pass over all arcs would find the same for every column


def _doubt_footer(report: Report, graph: RawGraph) -> None:
    """Doubt a last row such as `Total 4`, or one that touches no other arc and looks like `Total,x` or `6 rows`."""
    if not graph.tails:
        return
    first, last = ([str(graph.names[ends[arc]]) for ends in (graph.tails, graph.heads)] for arc in (0, -1))
    numbers = list(map(is_number, last))
    stands_out = sum(numbers) == 1 and numbers != list(map(is_number, first)) and not is_like_the_others(graph, -1)
    says_total = re.fullmatch(_TOTAL, last[0])
    if (says_total and numbers[1]) or ((says_total or stands_out) and is_lone(graph, graph.tails[-1], graph.heads[-1])):
        cause = f"the last row, {last[0][:40]!r} and {last[1][:40]!r}, looks like a total"
        report.doubt(report.place_of(last[1] if numbers[0] else last[0]), cause, REMOVE_IT)


def _doubt_second_table(table: TextTable, layout: Layout, header_line: int, graph: RawGraph) -> None:
    """Doubt an arc below an empty row that touches no other arc, since it may be a footer or another table's header."""
    data = table.source.data
    if data.count(b"\n", 0, -1) < header_line + len(graph.tails) and not layout.lists:  # no row is empty
        return
    ends = [gap.end() for gap in itertools.islice(re.finditer(_EMPTY_ROWS, data), _MOST_BLOCKS)]
    lines = [line for line in (1 + data.count(b"\n", 0, end) for end in ends if end < len(data)) if line > header_line]
    if not lines or len(lines) >= len(graph.tails) - 1 > 1:  # double spacing sets no rows apart
        return
    number = {str(name): v for v, name in enumerate(graph.names)}
    for line in lines:
        below = ([*cells[layout.tail :][:1], *cells[layout.head :][:1]] for cells in table.rows_at([line, line + 1]))
        pair = next((names for names in below if len(names) == 2 and number.keys() >= set(names)), None)
        if pair and is_lone(graph, number[pair[0]], number[pair[1]]):
            cause = f"{pair[0][:40]!r} and {pair[1][:40]!r}, below an empty row, may be a footer or a second header"
            table.source.doubt(line, cause, "remove what is no arc, or else pass --as-written")


def _doubt_subtotals(report: Report, table: Table, amounts: Amounts) -> None:
    """Doubt a row such as `a,Total,4`, if its amount is the sum of those in several other rows of a."""
    for (number, row), side in itertools.product(amounts.items(), (0, 1)):
        if re.fullmatch(_TOTAL, str(row[side])):
            parts = [other[2] for other in amounts.values() if other[1 - side] == row[1 - side] and other is not row]
            if parts[1:] and row[2] and math.isclose(sum(parts), row[2], rel_tol=1e-3):
                report.doubt(table.place(number), f"this row with {row[side]!r} looks like a subtotal", REMOVE_IT)


def _doubt_unpivoted(report: Report, place: Place, graph: RawGraph) -> None:
    """Doubt the empty or zero amount at `place` if every tail has an arc to every head, as in an unpivoted matrix."""
    vertex_count = len(graph.names)
    tail_count, head_count = (vertex_count - tally(ends, vertex_count).count(0) for ends in (graph.tails, graph.heads))
    if min(tail_count, head_count) > 1 and tail_count * head_count == len(graph.tails):
        cause = "every tail is paired with every head, so this row's zero or empty cell may mean no arc"
        report.doubt(place, cause, "remove such rows, or pass --as-written if they are arcs")
