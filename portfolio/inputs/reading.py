"""How a file was read."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

Row = tuple[int, list[str]]  # its number, which in a text is its line, and its cells
SEPARATORS = {",": "commas", ";": "semicolons", "\t": "tabs", "|": "bars", " ": "spaces"}


def column_of(rows: Sequence[Row], i: int) -> list[str]:
    return [cells[i] for _, cells in rows if i < len(cells)]


def rows_below(header: Row | None, rows: Sequence[Row]) -> list[Row]:
    return [row for row in rows if not header or row[0] > header[0]]


class Layout(NamedTuple):
    """A table's header, and which columns, counted from 0, hold the tail, head, weight (or -1) and lists of names."""

    tail: int = 0
    head: int = 1
    header: Row | None = None
    lists: tuple[int, ...] = ()  # the columns in which a cell may hold several names
    comment_titles: tuple[str, ...] = ()  # in place of a header
    weight: int = -1  # if one is wanted
    is_by_position: bool = False  # neither a title nor the user says that these are the ends
    rivals: tuple[int, ...] = ()  # then: the other columns with a title that could be an end's

    @property
    def titles(self) -> Sequence[str]:
        return self.header[1] if self.header else self.comment_titles

    def title(self, column: int) -> str:
        return self.titles[column] if column < len(self.titles) else ""


@dataclass
class Reading:
    compression: str = ""
    container: Literal["", "parquet", "spreadsheet"] = ""
    encoding: str = ""
    has_bom: bool = False  # or it is a workbook: Excel needs that mark to open UTF-8
    format: str = ""
    delimiter: str = ""
    layout: Layout | None = None
    stated_encoding: str | None = None
    as_written: bool = False
    is_reversed: bool = False
