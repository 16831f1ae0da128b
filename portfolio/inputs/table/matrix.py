"""Adjacency matrices: how to tell one from a list of arcs, and how to read it. Entry (i, j) is an arc from i to j."""

import itertools
import re
from array import array
from collections.abc import Callable
from typing import Any

from portfolio.graph.weights import is_infinite
from portfolio.inputs.compiled import tally
from portfolio.inputs.headers import known_columns
from portfolio.inputs.names import SHEET_ERRORS, WORDS_FOR_NOTHING
from portfolio.inputs.report import REMOVE_IT, InputGraph, Place, Report
from portfolio.inputs.table.columns import Arcs, Column, as_text, cells_of, is_instance, is_number, texts_of
from portfolio.inputs.table.table import ColumnTable
from portfolio.inputs.weighing import note_ignored_weights, parse_weights

_TRUTHS = {"True": "1", "TRUE": "1", "true": "1", "False": "0", "FALSE": "0", "false": "0"}
_EMPTY = {"", *WORDS_FOR_NOTHING}


def is_entry(text: str) -> bool:
    return text in _EMPTY or text in SHEET_ERRORS or text in _TRUTHS or is_number(text)


def number_in(text: str) -> float | None:
    """The number in a matrix cell, or None if it has none. A decimal comma is accepted, and a final % is dropped.

    "true" gives 1. "false", an empty cell, and a word for nothing such as NULL, NA or - give 0.
    """
    try:
        return 0 if text in _EMPTY else float(_TRUTHS.get(text, text).replace(",", ".").removesuffix("%"))
    except ValueError:
        return None


def _is_zero(text: str) -> bool:
    return number_in(text.lower().partition("e-")[0] if "e-" in text.lower() else text) == 0  # 1e-400 is no zero


def _has_side(rows: list[list[str]], height: int) -> bool:
    """Whether a table with `height` rows, starting with `rows`, is square with the same names on top and at left."""
    top, width, firsts = rows[0], len(rows[1]), [cells[0] for cells in rows[1:]]
    names = set(top[1 - width :])
    is_numbered_row = len(top) == width and is_number(top[0])
    is_listed_once = len(names) == width - 1 and names.issuperset(firsts) and len(set(firsts)) == len(firsts)
    return height == width and is_listed_once and not is_numbered_row


def is_square(rows: list[list[str]], height: int) -> bool:
    """Whether a table of `height` rows that starts with `rows` looks like an adjacency matrix, not a list of arcs."""
    top, width = rows[0], len(rows[1])
    if width < 3 or not all(len(cells) == width and all(map(is_entry, set(cells[1:]))) for cells in rows[1:]):
        return False
    if _has_side(rows, height):
        return True
    has_top = height == width + 1 and len(set(top)) == width
    entries = rows[1:] if has_top else rows
    if len(top) != width or not (has_top or height == width) or not all(is_entry(cells[0]) for cells in entries):
        return False
    if has_top and width == 3 and known_columns(top):
        return False
    cells = set(itertools.chain.from_iterable(entries))
    is_binary = set(map(number_in, cells)) <= {0, 1}
    has_no_loops = all(_is_zero(cells[i]) for i, cells in enumerate(entries))
    return is_binary or (has_no_loops and (width > 3 or not has_top))


def is_matrix(table: ColumnTable) -> bool:
    width = len(table.columns)
    if not table.height or width - table.height not in (0, 1):
        return False
    rows = [cells for _, cells in table.sample]
    if rows[0] != list(map(str, range(width))):
        return is_square(rows, table.height + 1)
    # Numbers as titles say nothing. More than three such columns can be no list of arcs.
    is_numeric = all(map(is_entry, set(itertools.chain.from_iterable(rows[1:]))))
    return width == table.height > 2 and is_numeric and (width > 3 or all(_is_zero(rows[1 + i][i]) for i in range(3)))


def _entries(column: Column) -> tuple[list[int], list[Any], list[int], list[int]]:
    """Return (rows with a nonzero entry, those entries, first two rows with a 0, first two empty rows) of a column."""
    if is_instance(column, "numpy", "ndarray") and column.dtype.kind in "biuf" and not hasattr(column, "mask"):
        is_zero, is_empty = column == 0, column != column
        (rows,) = (~(is_zero | is_empty)).nonzero()
        zero_rows, empty_rows = (mask.nonzero()[0][:2].tolist() for mask in (is_zero, is_empty))
        return rows.tolist(), (column[rows] * 1).tolist(), zero_rows, empty_rows
    cells, texts = cells_of(column), texts_of(column)
    zeros = set(filter(_is_zero, set(texts)))

    def rows_among(words: set[str], most: int | None = None) -> list[int]:
        return list(itertools.islice(itertools.compress(itertools.count(), map(words.__contains__, texts)), most))

    rows = rows_among(set(texts) - zeros)
    values = [1 if texts[row] in _TRUTHS else cells[row] for row in rows]
    return rows, values, rows_among(zeros - _EMPTY, 2), rows_among(zeros & _EMPTY, 2)


def read_matrix(report: Report, table: ColumnTable, place_of_row: Callable[[int], Place] | None = None) -> InputGraph:
    """Read a square table, row names aside, as an adjacency matrix. `place_of_row` locates a row for error messages."""
    place_of_row = place_of_row or table.place
    first = len(table.columns) - table.height
    names = [as_text(title) if table.as_texts else title for title in table.titles[first:]]
    if len(number := {as_text(name): v for v, name in enumerate(names)}) < len(names):
        raise report.error(None, "two columns of the matrix have the same name")
    vertex_of_row = list(range(table.height))
    if first:
        if sorted(side := texts_of(table.columns[0])) != sorted(number):
            raise report.error(None, "the rows and the columns of the matrix have different names")
        vertex_of_row = list(map(number.__getitem__, side))
    rows, heads, values = list[int](), list[int](), list[Any]()
    has_empty_cell = has_zero = False
    for v, column in enumerate(table.columns[first:]):
        filled_rows, entries, zero_rows, empty_rows = _entries(column)
        rows += filled_rows
        heads += [v] * len(filled_rows)
        values += entries
        has_zero |= any(vertex_of_row[row] != v for row in zero_rows)
        has_empty_cell |= any(vertex_of_row[row] != v for row in empty_rows)
    for word in (value for value in set(values) if isinstance(value, str) and not is_number(value)):
        raise report.error(place_of_row(rows[values.index(word)]), f"expected a number, found {word[:40]!r}")
    if has_zero and has_empty_cell:
        way = "pass --as-written if neither is an arc"
        report.doubt(None, "the matrix has both zeros and missing entries", way)
    order = sorted(range(len(rows)), key=rows.__getitem__)
    rows, heads, values = (list(map(by_arc.__getitem__, order)) for by_arc in (rows, heads, values))
    tails = array("i", map(vertex_of_row.__getitem__, rows))
    return matrix_graph(report, Arcs(names, tails, array("i", heads)), values, lambda arc: place_of_row(rows[arc]))


def matrix_graph(report: Report, arcs: Arcs, values: list[Any], place_of: Callable[[int], Place]) -> InputGraph:
    """Make the graph of an adjacency matrix from its `arcs` and their entries, `values`; arc i is at `place_of(i)`.

    Raises a doubt if the matrix is symmetric, ends in a row of totals, or may use infinity to mean "no arc".
    """
    names, tails, heads, _ = arcs
    if tails != heads and not report.format_was_named and tally(tails, len(names)) == tally(heads, len(names)):
        entries = dict(zip(zip(tails, heads, strict=True), values, strict=True))
        if entries == dict(zip(zip(heads, tails, strict=True), values, strict=True)):
            cause = "the matrix is symmetric, as that of an undirected graph is"
            report.doubt(place_of(0), cause, "pass --as-written if each edge is two arcs")
    if tails and tails[-1] == heads[-1] and re.fullmatch("(?i)all|(grand )?totals?|sum", str(names[tails[-1]])):
        way = "remove it and its column, or pass --as-written if it is a vertex"
        report.doubt(place_of(len(tails) - 1), "the last row looks like a total", way)
    distinct = set(map(str, set(values)))
    if len(tails) >= len(names) * (len(names) - 1) and any(map(is_infinite, distinct)):
        way = "make them zero if they mean no arc, or pass --as-written if they are arcs that must stay"
        report.doubt(None, "the matrix has infinite entries", way)
    if set(map(number_in, distinct)) - {1}:
        note_ignored_weights(report)
    texts = list(map(str, values if report.weight else ()))
    weights = parse_weights(report, texts, place_of, is_free_text=bool(texts) and str in set(map(type, values)))
    graph = report.graph(names, tails, heads, weights)
    graph.arc_data = values.copy
    return graph


def doubt_stored_zero(report: Report, place: Place) -> None:
    report.doubt(place, "the matrix stores a zero", REMOVE_IT)
