"""What every input with rows and columns becomes: delimited text, or columns under titles."""

from __future__ import annotations

import contextlib
import itertools
import re
from abc import ABC, abstractmethod
from array import array
from collections.abc import Hashable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

from portfolio.inputs.compiled import Cells, ScanError
from portfolio.inputs.reading import Row
from portfolio.inputs.report import Place, Way
from portfolio.inputs.table.columns import Column, as_text, cells_of
from portfolio.inputs.text.source import Source

Titled = tuple[Hashable, Column]
SAMPLE_ROWS = 500
_SAMPLE_CELLS = 50_000


class Body(NamedTuple):
    """The rows below the header."""

    columns: Mapping[int, Column]  # those that were asked for, by position
    numbers: Sequence[int]  # of the rows
    odd_widths: Mapping[int, int] = {}  # for each unexpected number of cells, the first row that has it

    def select(self, rows: Sequence[int]) -> Body:
        columns = {i: list(map(cells_of(column).__getitem__, rows)) for i, column in self.columns.items()}
        return Body(columns, list(map(self.numbers.__getitem__, rows)))


class Table(ABC):
    has_titles = False  # whether the first row of the sample is known to be a header
    as_texts = True  # whether a cell counts as its text, and not as the Python value that it is
    is_ordered = True  # whether people put the ends first, as in a file or a tuple, unlike in a frame or a dict
    by_blanks = False  # whether only blanks separate the columns
    index_width = 0  # how many of the first columns are a data frame's index

    @property
    @abstractmethod
    def sample(self) -> list[Row]:
        """The first rows as text. They decide what the columns mean, and all rows are then held to that."""

    @abstractmethod
    def body(self, header_number: int, wanted: Sequence[int], width: int) -> Body: ...

    def place(self, number: int) -> Place:
        return number

    def line(self, number: int) -> str:
        """The text of a line among or above the sample's rows, if the table is a text."""
        return ""


@contextlib.contextmanager
def placing_errors(source: Source, *ways: Way) -> Iterator[None]:
    try:
        yield
    except ScanError as error:
        line, cause = error.args
        raise source.misfit(line, cause, *ways) from None


class TextTable(Table):
    def __init__(self, source: Source, delimiter: str, *, trims: bool = True) -> None:
        self.source, self.delimiter, self.trims, self.by_blanks = source, delimiter, trims, delimiter == " "

    def _cells(self, data: bytes, *, is_lenient: bool = False) -> Cells:
        if self.delimiter == "|" and re.search(rb"--|\| ?:?-", data):  # the rule under a Markdown header
            data = re.sub(rb"(?m)^[|:+ \t]*-[-|:+ \t]*(?=\r?$)", b"", data)
        return Cells(data, self.delimiter, self.trims, is_lenient)

    def rows(self) -> list[Row]:
        with placing_errors(self.source):
            cells = self._cells(self.source.data)
            return [(cells.line, row) for row in iter(cells.next_row, None)]

    @cached_property
    def sample(self) -> list[Row]:
        cells, rows = self._cells(self.source.sample.encode(), is_lenient=True), []
        with contextlib.suppress(ScanError):  # the sample may end within quotes; a real fault shows in the body
            for row in itertools.islice(iter(cells.next_row, None), SAMPLE_ROWS):
                rows.append((cells.line, row))
        return rows

    def body(self, header_number: int, wanted: Sequence[int], width: int) -> Body:
        for (line, column), cause in self.source.unknown_cells.items():
            if line >= header_number and column in wanted:
                raise self.source.error(line, cause)
        cells = self._cells(self.source.data)
        with placing_errors(self.source):
            columns, lines, odd_widths = cells.columns(header_number, array("i", wanted), width)
        if cells.skipped_line:
            self.source.note_comment(cells.skipped_line)
        return Body(dict(zip(wanted, columns, strict=True)), lines, odd_widths)

    def line(self, number: int) -> str:
        return self.source.sample.split("\n")[number - 1] if number > 0 else ""


class ColumnTable(Table):
    """Columns of equal length under titles. Rows count from 0, and the titles are row -1."""

    has_titles = True

    def __init__(
        self,
        columns: Sequence[Titled],
        index: Sequence[Titled] = (),
        *,
        as_texts: bool = False,
        is_ordered: bool = False,
    ) -> None:
        """The levels of a data frame's index become the first columns, unless they only count the rows."""
        titles = [title for title, _ in columns]
        index = [(title, labels) for title, labels in index if title == "" or title not in titles]
        if len(index) == 1 and index[0][0] == "" and _only_counts_rows(index[0][1], titles):
            index = []
        self.titles = [title for title, _ in index] + titles
        self.columns = [column for _, column in (*index, *columns)]
        self.height = len(self.columns[0]) if self.columns else 0
        self.index_width, self.as_texts, self.is_ordered = len(index), as_texts, is_ordered

    @cached_property
    def sample(self) -> list[Row]:
        count = max(5, min(SAMPLE_ROWS, _SAMPLE_CELLS // max(1, len(self.columns))))
        rows = zip(*(map(as_text, cells_of(column, count)) for column in self.columns), strict=True)
        return list(enumerate(map(list, (map(str, self.titles), *rows)), -1)) if self.columns else []

    def body(self, header_number: int, wanted: Sequence[int], width: int) -> Body:
        return Body({i: self.columns[i] for i in wanted}, range(self.height))

    def place(self, number: int) -> Place:
        return f"row {number}" if number >= 0 else None


def _only_counts_rows(labels: Column, titles: Sequence[Hashable]) -> bool:
    """The rows of a matrix keep their numbers if its columns have the same numbers in another order."""
    if len(labels) != len(titles):
        return isinstance(labels, range)
    side, top = list(map(str, cells_of(labels))), list(map(str, titles))
    return side == list(map(str, range(len(side)))) and (side == top or set(side) != set(top))
