"""What every input with rows and columns becomes: delimited text, or columns under titles."""

from __future__ import annotations

import contextlib
import itertools
import re
from abc import ABC, abstractmethod
from array import array
from collections.abc import Hashable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any, NamedTuple

from portfolio.inputs.compiled import Cells, ScanError, Scanner
from portfolio.inputs.reading import Layout, Row
from portfolio.inputs.report import Place
from portfolio.inputs.table.columns import Arcs, Column, as_text, cells_of, pack
from portfolio.inputs.text.source import Source
from portfolio.inputs.weighing import note_ignored_weights

Titled = tuple[Hashable, Column]
SAMPLE_ROWS = 500
_SAMPLE_CELLS = 50_000
RULER = r"(?m)^[|:+,; \t]*(--|==|__|~~|──|(?<=[|:])-|(?<=\| )-)[-=_~─|:+,; \t]*(?=\r?$)"
_ROW_COUNT = r"^\(\d+ rows?( affected)?\)|^\d+ rows? (in set.*|selected\.)|^Completion time: \d{4}-.*"  # of SQL clients


class Body(NamedTuple):
    """Some columns of a table below its header, each row's number, and the first row of each unexpected length."""

    columns: Mapping[int, Column]  # those that were asked for, by position
    numbers: Sequence[int]  # of the rows
    odd_widths: Mapping[int, int] = {}  # for each unexpected number of cells, the first row that has it

    def select(self, rows: Sequence[int]) -> Body:
        columns = {i: list(map(cells_of(column).__getitem__, rows)) for i, column in self.columns.items()}
        packed = {i: pack(cells) for i, cells in columns.items() if isinstance(self.columns[i], bytes)}
        return Body(columns | packed, list(map(self.numbers.__getitem__, rows)))


class Table(ABC):
    has_titles = False  # whether the first row of the sample is known to be a header
    as_texts = True  # whether a cell counts as its text, and not as the Python value that it is
    is_ours = False  # whether this package wrote it, so that it means what it says
    by_blanks = False  # whether only blanks separate the columns
    has_dictionaries = False  # whether rows of the sample end in NetworkX's attributes
    index_width = 0  # how many of the first columns are a data frame's index

    @property
    @abstractmethod
    def sample(self) -> list[Row]:
        """The first rows, with their cells as text. The header and the columns' meanings are found from these alone."""

    @abstractmethod
    def body(self, header_number: int, wanted: Sequence[int], width: int) -> Body: ...

    @abstractmethod
    def rows_at(self, numbers: Sequence[int]) -> Iterator[list[str]]:
        """Yield the cells, as text, of the rows with these rising numbers, which in a text are line numbers."""

    def plain_body(self, layout: Layout, numeric: Sequence[int], width: int) -> tuple[Body, Arcs, Sequence[int]] | None:
        """Quickly read the rows below the header, or return None if they must be read the slow way, with `body`.

        Returns a `Body` with the weight column, the arcs, and the numbers of the lines that lack a tail or head. The
        cells of the columns `numeric` are not kept: in the `Body`, each of these columns has only one cell, "0".

        Only `TextTable` can read this way, and only if each row has `width` cells, with numbers in the columns
        `numeric`, and no cell is a spreadsheet's error or unsaved formula.
        """
        return None

    def place(self, number: int) -> Place:
        return number

    def line(self, number: int) -> str:
        """The text of this line, counted from 1. It is "" past about the first 64 KiB, or if the table is no text."""
        return ""


class TextTable(Table):
    def __init__(self, source: Source, delimiter: str, *, dictionaries: bool = False, is_ours: bool = False) -> None:
        """Make a table of `source`, split at `delimiter`. `is_ours` says that this package wrote the file.

        With `dictionaries`, or if blanks are the delimiter, a row may end in NetworkX's attributes, such as `{'w': 2}`.
        """
        self.source, self.delimiter, self.is_ours, self.by_blanks = source, delimiter, is_ours, delimiter == " "
        self.takes_dictionaries, self.top = dictionaries or self.by_blanks, 0
        start = source.sample[:2000]
        self.is_ruled = not is_ours and any(mark in start for mark in ("--", "==", "__", "~~", *"─|"))
        self.is_ruled = self.is_ruled and re.search(RULER, start) is not None
        if not is_ours and b" row" in (end := source.data[-200:]):
            self.is_ruled |= re.search(f"(?m){_ROW_COUNT}".encode(), end) is not None

    def below(self, line: int) -> TextTable:
        table = TextTable(self.source, self.delimiter, dictionaries=self.takes_dictionaries)
        table.top = line
        return table

    @contextlib.contextmanager
    def cells(self, data: bytes, after_line: int = 0) -> Iterator[Cells]:
        if self.is_ruled:  # as Markdown and database clients draw a table
            data = re.sub(f"{RULER}|{_ROW_COUNT}".encode(), b"", data)
        cells = Cells(data, self.delimiter, not self.is_ours)
        cells.takes_dictionaries = self.takes_dictionaries
        try:
            cells.skip_to(max(self.top, after_line) + 1)
            yield cells
        except ScanError as error:
            raise self.source.misspelled(*error.args) from None

    def rows(self) -> list[Row]:
        """All rows as (line number, cells). Attributes that NetworkX appended, such as `{'w': 2}`, are a last cell."""
        with self.cells(self.source.data) as cells:
            return [(cells.line, row + cells.dictionary_text()) for row in iter(cells.next_row, None)]

    def rows_at(self, numbers: Sequence[int]) -> Iterator[list[str]]:
        with self.cells(self.source.data) as cells:
            for line in numbers:
                cells.skip_to(line)
                yield cells.next_row() or []

    @cached_property
    def sample(self) -> list[Row]:
        rows = []
        # The sample may end within quotes. A real fault shows in the body.
        with self.cells(self.source.sample.encode()) as cells, contextlib.suppress(ScanError):
            cells.is_lenient = True
            for row in itertools.islice(iter(cells.next_row, None), SAMPLE_ROWS):
                rows.append((cells.line, row))
        self.has_dictionaries = bool(cells.has_dictionaries)
        return rows

    def plain_body(self, layout: Layout, numeric: Sequence[int], width: int) -> tuple[Body, Arcs, Sequence[int]] | None:
        with self.cells(self.source.data, layout.header[0] if layout.header else 0) as cells:
            scanner = Scanner(cells)
            is_whole = scanner.scan_arcs(layout[:2], layout.weight, array("i", numeric), width)
            if not is_whole or self.source.unknown_cells:
                return None
        self._note_dictionaries(cells)
        weights, lines, gaps = scanner.rows()
        return Body(dict.fromkeys(numeric, b"0\0") | {layout.weight: weights}, lines), Arcs(*scanner.result()), gaps

    def body(self, header_number: int, wanted: Sequence[int], width: int) -> Body:
        for (line, column), cause in self.source.unknown_cells.items():
            if line >= header_number and column in wanted:
                raise self.source.error(line, cause)
        with self.cells(self.source.data, header_number) as cells:
            columns, lines, odd_widths = cells.columns(array("i", wanted), width)
        self._note_dictionaries(cells)
        return Body(dict(zip(wanted, columns, strict=True)), lines, odd_widths)

    def _note_dictionaries(self, cells: Cells) -> None:
        if cells.has_dictionaries and b"'weight'" in self.source.data:
            note_ignored_weights(self.source)

    def line(self, number: int) -> str:
        return "".join(self.source.sample.split("\n")[number - 1 : number]) if number > 0 else ""


class ColumnTable(Table):
    """A table held as titled columns of equal length, as in a data frame. Rows count from 0; the titles are row -1."""

    has_titles = True
    frame: Any = None  # the pandas frame behind it, if there is one

    def __init__(self, columns: Sequence[Titled], index: Sequence[Titled] = (), as_texts: bool = False) -> None:
        """Make a table of (title, column) pairs. A frame's `index` comes first, unless it only counts the rows.

        With `as_texts`, the vertices are named by the cells' texts, and else by their values.
        """
        titles = [title for title, _ in columns]
        index = [(title, level) for title, level in index if title == "" or title not in titles]
        if len(index) == 1 and index[0][0] == "" and _only_counts_rows(index[0][1], titles):
            index = []
        self.titles = [title for title, _ in index] + titles
        self.columns = [column for _, column in (*index, *columns)]
        self.height = len(self.columns[0]) if self.columns else 0
        self.index_width, self.as_texts = len(index), as_texts

    @cached_property
    def sample(self) -> list[Row]:
        count = max(5, min(SAMPLE_ROWS, _SAMPLE_CELLS // max(1, len(self.columns))))
        rows = zip(*(map(as_text, cells_of(column, count)) for column in self.columns), strict=True)
        return list(enumerate(map(list, (map(str, self.titles), *rows)), -1)) if self.columns else []

    def body(self, header_number: int, wanted: Sequence[int], width: int) -> Body:
        return Body({i: self.columns[i] for i in wanted}, range(self.height))

    def rows_at(self, numbers: Sequence[int]) -> Iterator[list[str]]:
        columns = [cells_of(column, numbers[-1] + 1) for column in self.columns]
        return ([as_text(column[row]) for column in columns] for row in numbers)

    def place(self, number: int) -> Place:
        return f"row {number}" if number >= 0 else None


def _only_counts_rows(index: Column, titles: Sequence[Hashable]) -> bool:
    """Whether a data frame's index merely numbers the rows, and so holds no vertex names.

    That is a `range`, or in a square frame 0, 1, 2..., unless the column `titles` are those numbers in another order.
    """
    if len(index) != len(titles):
        return isinstance(index, range)
    side, top = list(map(str, cells_of(index))), list(map(str, titles))
    return side == list(map(str, range(len(side)))) and (side == top or set(side) != set(top))
