"""Whether a table's first row is a header, a line of counts or an arc. The sample proposes, the graph confirms."""

import re
from collections.abc import Callable, Sequence

from portfolio.graph.named import RawGraph
from portfolio.inputs.checks import FIRST_FEW
from portfolio.inputs.compiled import tally
from portfolio.inputs.headers import COLUMN_WORDS, END_HEADERS, key, known_columns, list_columns
from portfolio.inputs.marks import VERDICT_TITLE
from portfolio.inputs.names import is_among
from portfolio.inputs.reading import Layout, Row, column_of
from portfolio.inputs.report import REMOVE_IT, InputGraph, Report
from portfolio.inputs.table.columns import counts_rows, is_number
from portfolio.inputs.table.table import RULER, ColumnTable, Table, TextTable

LAST_HEADER_ROW = 12
_HEADER_OR_NOT = "pass --header to skip it, or --no-header if it is an arc"


def _recurs(rows: Sequence[Row], cells: list[str], columns: Sequence[int]) -> bool:
    """Whether a name that the row `cells` has in one of `columns` occurs in any of `columns` of a different row."""
    names, others = {cells[i] for i in columns if i < len(cells)} - {""}, [row for row in rows if row[1] != cells]
    return any(not names.isdisjoint(column_of(others, i)) for i in columns)


def _is_familiar(report: Report, rows: list[Row], index: int) -> bool:
    cells, is_stated = rows[index][1], bool(report.columns.header)
    if not (pairs := known_columns(cells)):
        has_list_title = len(cells) > 1 and (list_columns(cells) or VERDICT_TITLE in cells)
        return bool(has_list_title) and (is_stated or not _recurs(rows, cells, range(len(cells))))
    if not is_stated and (index or key(cells[pairs[0][0]]) == "node1") and _recurs(rows, cells, pairs[0]):
        return False  # a flow network may have a vertex "source", and "Node 1" is a likelier name than title
    for line, above in () if is_stated else rows[:index]:
        if len(above) > max(pairs[0]) and all(above[i] for i in pairs[0]) and _recurs(rows, above, pairs[0]):
            cause = f"this looks like a header, but line {line} like an arc"
            raise report.error(rows[index][0], cause, "remove one of them, or pass --no-header if both are arcs")
    return True


def _differs_from_arcs(cells: list[str], body: list[Row]) -> bool:
    """Whether `cells` look like a header for `body`: words above numbers, usual titles, or an empty first cell."""
    if len(cells) > 2 and not cells[0] and all(cells[1:]) and any(column_of(body, 0)):
        return len(cells) == 3 or counts_rows(column_of(body, 0)) or all(map(is_number, column_of(body, 1)))
    filled = [i for i, cell in enumerate(cells) if cell]
    if len(body) < 2 or any(map(is_number, cells)) or _recurs(body, cells, filled[:2]):
        return False
    is_above_numbers = any(all(len(row) > i and is_number(row[i]) for _, row in body) for i in filled)
    return is_above_numbers or COLUMN_WORDS.issuperset(key(cells[i]) for i in filled[:2])


def find_header(report: Report, table: Table) -> Row | None:
    """Return the table's header as (row number, cells), or None if it has none.

    If a row is taken for the header only because it is underlined or unlike the rows below it, a notice says so. Raises
    InputError if a row with titles such as "from" and "to" comes after a row that looks like an arc, unless the user
    stated whether there is a header.
    """
    rows = table.sample
    if table.has_titles or report.columns.header is False:
        return rows[0] if table.has_titles else None
    top = range(min(LAST_HEADER_ROW, len(rows)))
    if familiar := next((rows[i] for i in top if _is_familiar(report, rows, i)), None):
        return familiar
    first = next((i for i in top if sum(map(bool, rows[i][1])) > 1), 0)
    (line, cells), below = rows[first], table.line(rows[first][0] + 1)
    is_underlined = not below[:1].isalnum() and re.fullmatch(RULER, below) and not any(map(is_number, cells))
    if report.columns.header is None and (is_underlined or _differs_from_arcs(cells, rows[first + 1 :])):
        report.notice(f"line {line} was read as a header")
        return rows[first]
    return rows[first] if report.columns.header else None


def is_lone(graph: RawGraph, tail: int, head: int) -> bool:
    """Whether the arc from `tail` to `head` exists and is isolated, in a graph that has other arcs too.

    Isolated means that no arc touches either vertex, except for duplicates of this arc.
    """
    out_degree, in_degree = (tally(ends, len(graph.names)) for ends in (graph.tails, graph.heads))
    if in_degree[tail] or out_degree[head] or not 0 < out_degree[tail] == in_degree[head] < len(graph.tails):
        return False
    if out_degree[tail] == 1:
        return graph.heads[graph.tails.index(tail)] == head
    return all((u == tail) == (v == head) for u, v in zip(graph.tails, graph.heads, strict=True))


def is_like_the_others(graph: RawGraph, arc: int) -> bool:
    """Whether this arc's two names look like other vertices': n1 like n27, a like b, or codes of the usual length."""

    def pattern(name: str) -> str:
        return "a" if len(name) == 1 and name not in "xyij" else re.sub(r"\d+", "0", name)

    ends = {graph.tails[arc], graph.heads[arc]}
    pair = [str(graph.names[column[arc]]) for column in (graph.tails, graph.heads)]
    others = [str(graph.names[v]) for v in {*graph.tails[:FIRST_FEW], *graph.heads[:FIRST_FEW]} - ends]
    same_length = [name for name in others if len(name) == len(pair[0]) == len(pair[1])]
    are_codes = len(same_length) > max(20, 0.9 * len(others)) and set("".join(pair)) <= set("".join(others))
    return are_codes or set(map(pattern, pair)) <= set(map(pattern, others))


def confirm_first_row(report: Report, table: Table, layout: Layout, graph: RawGraph) -> None:
    """Raise a doubt if the row read as a header names vertices, or the row read as the first arc may be a header."""
    if isinstance(table, ColumnTable) and layout.is_by_position and not table.as_texts:
        stated = [table.titles[i] for i in layout[:2]]  # pandas' own titles are no texts
        are_unusual = all(isinstance(title, str) and key(title) not in COLUMN_WORDS for title in stated)
        if are_unusual and _recurs(table.sample, table.sample[0][1], layout[:2]):
            cause = f"the titles {stated[0]!r} and {stated[1]!r} name a vertex, as if an arc was taken for a header"
            report.doubt(None, cause, "load the table without a header, or pass --as-written if they are titles")
    if table.has_titles or report.columns.header is not None or not graph.tails:
        return
    if layout.header:
        titles = [layout.title(i) for i in layout[:2]]
        is_usual = tuple(map(key, titles)) in END_HEADERS[:2] and not table.by_blanks
        is_stated = report.columns.tail is not None and not report.columns.tail.isdecimal()
        if not is_stated and (all if is_usual else any)(is_among(title, graph.names) for title in titles):
            report.doubt(layout.header[0], "this could be a header, but it names a vertex", _HEADER_OR_NOT)
        return
    line, cells = table.sample[0]
    is_pandas_header = not table.by_blanks and cells in (["0", "1"], ["0", "1", "2"])
    if (any(map(is_number, cells)) and not is_pandas_header) or _recurs(table.sample, cells, layout[:2]):
        return
    stands_out = is_pandas_header or not is_like_the_others(graph, 0)
    if stands_out and is_lone(graph, graph.tails[0], graph.heads[0]) and report.vertices is None:
        report.doubt(line, f"this could be a header or an arc: {', '.join(cells[:12])[:80]}", _HEADER_OR_NOT)


def doubt_header_among_arcs(report: Report, graph: RawGraph) -> None:
    """Doubt an arc such as 'source' -> 'target' that touches no other arc, since it may be a misplaced header row."""
    for titles in END_HEADERS[:3] if report.columns.header is not False else ():
        if all(is_among(title, graph.names, any_case=True) for title in titles):
            number = {str(name).lower(): v for v, name in enumerate(graph.names)}
            tail, head = map(number.__getitem__, titles)
            if is_lone(graph, tail, head) or is_lone(graph, head, tail):
                cause = f"the arc between {graph.names[tail]!r} and {graph.names[head]!r} looks like a header"
                report.doubt(report.place_of(graph.names[tail]), cause, REMOVE_IT)


def _are_counts(numbers: list[int], graph: RawGraph) -> bool:
    """Whether the numbers could be the graph's count of arcs, of vertices, or both. Some vertices may have no arc."""
    others = list(numbers)
    if len(graph.tails) in others:
        others.remove(len(graph.tails))
    elif len(others) > 1:
        return False
    decimals = (int(name) for name in map(str, graph.names) if name.isdecimal() and len(name) < 19)
    return not others or max(len(graph.names), *decimals, 0) <= others[0] <= 2 * len(graph.names)


def read_below_counts(table: TextTable, read: Callable[[TextTable], InputGraph]) -> InputGraph:
    """Return `read(table)`, but skip the first line if it gives the numbers of vertices and arcs, such as `5 7`.

    If the numbers do not fit the graph below them, the line is read as an arc. If it is also unlike the arcs below,
    InputError is raised. If they do fit, but could as well be an arc between two of its vertices, a doubt is raised.
    """
    source, rest = table.source, table.sample[1:]
    line, first = table.sample[0] if len(rest) > 1 and source.columns.header is None else (0, [""])
    if len(first) > 3 or not all(cell.isdecimal() and len(cell) < 19 for cell in first):
        return read(table)
    numbers = list(map(int, first))
    is_no_arc = all(len(cells) != len(first) or not any(map(is_number, cells[:2])) for _, cells in rest)
    with_it = None if is_no_arc else read(table)
    is_weighted_arc = len(numbers) == 3 and numbers[2] and numbers[0] != numbers[1]
    if with_it is not None and (is_weighted_arc or len(with_it.tails) - 1 not in numbers):
        return with_it
    without = read(table.below(line))
    if not _are_counts(numbers, without):
        if with_it is not None:
            return with_it
        sizes = f"{len(without.names):,} vertices and {len(without.tails):,} arcs"
        raise source.error(line, f"this looks like counts, but {sizes} follow", _HEADER_OR_NOT)
    if with_it is not None and len(with_it.names) == len(without.names):
        source.doubt(line, "this could be an arc, or the numbers of vertices and arcs", _HEADER_OR_NOT)
        return with_it
    source.skip(f"line {line} has the numbers of vertices and arcs, and was skipped")
    return without
