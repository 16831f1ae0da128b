"""A square table of numbers in a text, perhaps with names along its top and side."""

from array import array

from portfolio.inputs.formats.delimited import choose_delimiter
from portfolio.inputs.reading import Row
from portfolio.inputs.report import InputGraph
from portfolio.inputs.table.matrix import is_square, read_matrix
from portfolio.inputs.table.table import ColumnTable, TextTable
from portfolio.inputs.text.source import Source


def without_margin(rows: list[Row]) -> list[Row]:
    """The rows without empty ones, and without the empty columns that spreadsheets and Markdown put around a table."""
    right = max((next((i + 1 for i in reversed(range(len(cells))) if cells[i]), 0) for _, cells in rows), default=0)
    left = min((next((i for i, cell in enumerate(cells) if cell), 0) for _, cells in rows), default=0)
    return [(line, cells[left:right]) for line, cells in rows if any(cells)]


def is_square_text(table: TextTable) -> bool:
    sample = without_margin(table.sample[:3])
    if len(sample) < 2 or len(table.sample) > len(sample[1][1]) + 1:
        return False
    rows = without_margin(table.rows())
    return is_square([cells for _, cells in rows], len(rows))


def read(source: Source) -> InputGraph:
    rows = without_margin(TextTable(source, choose_delimiter(source)).rows())
    if not rows:
        return source.graph([], array("i"), array("i"))
    top, firsts = rows[0][1], [cells[0] for _, cells in rows[1:]]
    has_room_for_side = len(rows[-1][1]) == len(rows) >= len(top)
    has_side = bool(firsts) and has_room_for_side and sorted(top[-len(firsts) :]) == sorted(firsts)
    has_top = has_side or len(rows) == len(top) + 1
    body = rows[1:] if has_top else rows
    names = top[-len(body) :] if has_top else list(map(str, range(len(body))))
    for line, cells in body:
        if (found := len(cells[1:] if has_side else cells)) != len(body):
            raise source.error(line, f"expected {len(body)} entries for a square matrix, found {found}")
    if len(rows) == len(top) == 3 and not (has_top or source.format_was_named or any(a == b for _, (a, b, _) in rows)):
        raise source.error(rows[0][0], "this could be a matrix or three weighted arcs", "say which with --format")
    if not has_top:
        source.notice("this was read as a matrix without names, so its vertices count from 0")
    columns = zip(*(cells for _, cells in body), strict=True)
    table = ColumnTable(list(zip(["", *names] if has_side else names, columns, strict=True)), as_texts=True)
    return read_matrix(source, table, lambda row: body[row][0])
