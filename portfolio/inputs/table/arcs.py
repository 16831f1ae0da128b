"""Makes a graph of a table. Each row gives arcs or a vertex, or else a notice or a refusal that names it."""

from __future__ import annotations

import itertools
import re
from array import array
from collections.abc import Hashable, Iterator, Sequence
from typing import Any

from portfolio.inputs.headers import WEIGHT_HEADERS, key
from portfolio.inputs.names import is_among
from portfolio.inputs.reading import SEPARATORS, Layout
from portfolio.inputs.report import AS_ADJACENCY, ColumnChoice, InputGraph, Report, spell_place, with_columns
from portfolio.inputs.table.columns import (
    Arcs,
    as_text,
    cells_of,
    is_number,
    number_ends,
    rows_with,
    texts_of,
    why_no_names,
)
from portfolio.inputs.table.layout import find_layout
from portfolio.inputs.table.lists import spread_lists
from portfolio.inputs.table.matrix import is_matrix, read_matrix
from portfolio.inputs.table.table import SAMPLE_ROWS, Body, ColumnTable, Table
from portfolio.inputs.weighing import note_ignored_weights, parse_weights
from portfolio.text import counted

# By header: the cells by which a row says that it is an undirected edge.
_UNDIRECTED = {
    "type": ["undirected"],
    "edgetype": ["undirected"],
    "directed": ["undirected", "false", "no", "0"],
    "undirected": ["true", "yes", "1"],
}


def read_table(report: Report, table: Table, *, is_own: bool = False) -> InputGraph:
    """`is_own` says that this package wrote the table, so that nothing in it is a slip."""
    if isinstance(table, ColumnTable) and not table.columns:
        return report.graph([], array("i"), array("i"), parse_weights(report, [], int))
    if isinstance(table, ColumnTable) and report.columns == ColumnChoice() and is_matrix(table):
        return read_matrix(report, table)
    return _ArcReader(report, table, is_own).read()


def direction_columns(titles: Sequence[str]) -> dict[int, list[str]]:
    return {i: words for i, title in enumerate(titles) if (words := _UNDIRECTED.get(key(title)))}


def note_header_among_names(report: Report, layout: Layout, names: Sequence[Hashable]) -> None:
    if layout.header and report.columns.header is None:
        line, titles = layout.header
        if any(is_among(title, names) for i, title in enumerate(titles) if i in layout[:2]):
            report.guess(f"line {line} was read as a header, though it names a vertex; if wrong, pass --no-header")


def note_further_words(report: Report, line: int) -> None:
    """Without a header, nothing says that a further column is a mere attribute, unless the user does."""
    tell = report.notice if report.format_was_named or report.columns.tail else report.guess
    tell(f"further columns are ignored, first on line {line}")


class _ArcReader:
    def __init__(self, report: Report, table: Table, is_own: bool) -> None:
        self.report, self.table, self.is_own = report, table, is_own
        self.layout = layout = find_layout(report, table)
        self.header_number, self.titles = layout.header or (0, [])
        self.needed = 1 + max(layout.tail, layout.head)
        self.width = max(self.needed, len(self.titles or table.sample[0][1]) if table.sample else 0)
        if report.columns.tail is not None and self.titles and len(table.sample[-1][1]) == len(self.titles) + 1:
            self.width += 1  # each row starts with a name that has no header
        self.directions = direction_columns(self.titles)
        self.others = [i for i in range(self.width) if i not in (layout.tail, layout.head, layout.weight)]
        # An untitled column before the ends is a data frame's index.
        self.untitled = [i for i in self.others if not self.titles or (i > min(layout[:2]) and self.title(i) == "")]

    def title(self, i: int) -> str | None:
        return self.titles[i] if i < len(self.titles) else None

    def read(self) -> InputGraph:
        report, layout = self.report, self.layout
        wanted = {layout.tail, layout.head, layout.weight, *self.directions, *self.untitled} - {-1}
        body = self.table.body(self.header_number, sorted(wanted), self.width)
        for i in layout[:2]:
            if cause := why_no_names(body.columns[i]):
                raise report.error(None, f"the column {layout.title(i)!r} {cause}; store the names as text or integers")
        self._check_widths(body)
        self._refuse_undirected(body)
        self._note_other_columns(body)
        spread = spread_lists(report, self.table, layout, body)
        arcs = self._number(spread or body)
        if repeats := self._header_repeats(body, arcs):
            body = body.select([row for row in range(len(body.numbers)) if row not in repeats])
            spread = spread and spread_lists(report, self.table, layout, body)
            arcs = self._number(spread or body)
        if not (self.is_own or self.table.has_titles):
            note_header_among_names(report, layout, arcs.names)
        if arcs.gaps and not (self.is_own or spread):
            place = spell_place(self.table.place(body.numbers[arcs.gaps[0]]))
            report.guess(
                f"{counted(len(arcs.gaps), 'row')} with an empty source or target gave no arc, first at {place}"
            )
        return self._graph(spread or body, arcs)

    def _check_widths(self, body: Body) -> None:
        for found, line in body.odd_widths.items():
            if found < self.needed:
                cause = (
                    f"expected {self.needed} columns between {SEPARATORS[self.report.reading.delimiter]}, found {found}"
                )
                raise self.report.misfit(line, cause, AS_ADJACENCY)
            if found > self.width:
                cause = f"expected {self.width} columns, found {found}, as if a name lacked its quotes"
                raise self.report.misfit(line, cause, AS_ADJACENCY)
            if not self.titles and self.report.columns.tail is None:
                way = with_columns(*self.layout[:2], "to ignore the others")
                raise self.report.misfit(line, f"expected {self.width} columns, found {found}", AS_ADJACENCY, way)

    def _refuse_undirected(self, body: Body) -> None:
        for i, words in self.directions.items():
            if i not in self.layout[:2] and (rows := rows_with(body.columns[i], words)):
                evidence = f"column {self.titles[i]!r} says {cells_of(body.columns[i], rows[0] + 1)[-1]!r}"
                raise self.report.undirected(self.table.place(body.numbers[rows[0]]), evidence)

    def _note_other_columns(self, body: Body) -> None:
        sample = [cells for number, cells in self.table.sample if number > self.header_number]
        for i in filter(self.title, self.others):
            may_be_filled = len(sample) >= SAMPLE_ROWS - 20 or any("".join(cells[i : i + 1]) for cells in sample)
            if key(self.titles[i]) in WEIGHT_HEADERS and may_be_filled:
                note_ignored_weights(self.report)
        for column in (body.columns[i] for i in self.untitled if not self.table.has_titles):
            has_letters = bool(column.translate(None, b"0123456789+-.,\0"))
            words = (
                row for row, cell in enumerate(cells_of(column) if has_letters else ()) if cell and not is_number(cell)
            )
            if (row := next(words, None)) is not None:
                note_further_words(self.report, body.numbers[row])
            elif column.strip(b"\0") and (self.titles or self.report.weight):
                self.report.notice("further columns are ignored")
            elif column.strip(b"\0"):
                note_ignored_weights(self.report)

    def _number(self, body: Body) -> Arcs:
        ends = [body.columns[i] for i in self.layout[:2]]
        try:
            return number_ends(ends[0], ends[1], len(body.numbers), as_texts=self.table.as_texts)
        except (TypeError, ValueError):
            for number, *cells in zip(body.numbers, *map(cells_of, ends), strict=True):
                for cell in filter(self._is_no_name, cells):
                    cause = (
                        f"{cell!r:.80} cannot name a vertex{', as these bytes are no text' * isinstance(cell, bytes)}"
                    )
                    raise self.report.error(self.table.place(number), cause) from None
            raise

    def _is_no_name(self, cell: object) -> bool:
        try:
            hash(cell)
        except TypeError:
            return True
        return self.table.as_texts and (isinstance(cell, bool) or bool(re.search("[\0\ud800-\udfff]", as_text(cell))))

    def _header_repeats(self, body: Body, arcs: Arcs) -> set[int]:
        """Files that were joined end to end repeat their header."""
        titles = {i: self.title(i) or "" for i in self.layout[:2]}
        if self.is_own or self.table.has_titles or not is_among(titles[self.layout.tail], arcs.names, any_case=True):
            return set()
        tail_rows, head_rows = (set(rows_with(body.columns[i], [title.lower()])) for i, title in titles.items())
        if repeats := tail_rows & head_rows:
            self.report.notice(f"rows that repeat the header were skipped, first line {body.numbers[min(repeats)]}")
        return repeats

    def _graph(self, body: Body, arcs: Arcs) -> InputGraph:
        def of_arcs(by_row: Sequence[Any]) -> list[Any]:
            has_arc = bytearray(b"\1") * len(by_row)
            for row in arcs.gaps:
                has_arc[row] = False
            return list(itertools.compress(by_row, has_arc))

        def place_of(arc: int) -> int | str | None:
            return self.table.place(of_arcs(body.numbers)[arc])

        texts = of_arcs(texts_of(body.columns[self.layout.weight])) if self.layout.weight >= 0 else []
        graph = self.report.graph(*arcs[:3], parse_weights(self.report, list(map(str.strip, texts)), place_of))
        if not self.report.name:
            graph.arc_data = lambda: self._attributes(of_arcs(body.numbers))
        return graph

    def _attributes(self, rows: list[int]) -> Iterator[dict[Hashable, Any]]:
        """The other cells of these rows, by title. The natural weight goes by the name `weight`."""
        table, layout = self.table, self.layout
        assert isinstance(table, ColumnTable)
        columns = {
            "weight" if i == layout.weight and self.report.weight is True else table.titles[i]: cells_of(
                table.columns[i]
            )
            for i in range(table.index_width, len(table.columns))
            if i not in layout[:2]
        }
        return ({title: cells[row] for title, cells in columns.items()} for row in rows)
