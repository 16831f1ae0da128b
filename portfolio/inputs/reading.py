"""How a file was read."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

Row = tuple[int, list[str]]  # its number, which in a text is its line, and its cells
SEPARATORS = {",": "commas", ";": "semicolons", "\t": "tabs", "|": "bars", " ": "spaces"}


class Layout(NamedTuple):
    """What the columns of a table hold. They count from 0."""

    tail: int = 0
    head: int = 1
    header: Row | None = None
    lists: tuple[int, ...] = ()  # the columns in which a cell may hold several names
    comment_titles: tuple[str, ...] = ()  # in place of a header
    weight: int = -1  # if one is wanted

    @property
    def titles(self) -> Sequence[str]:
        return self.header[1] if self.header else self.comment_titles

    def title(self, column: int) -> str:
        return self.titles[column] if column < len(self.titles) else ""

    def ignored_titles(self) -> list[str]:
        return [title for i, title in enumerate(self.titles) if title and i not in (self.tail, self.head, self.weight)]

    def described(self) -> dict[str, str]:
        tail, head = (self.title(i) if self.header and self.title(i) else i + 1 for i in (self.tail, self.head))
        place = f" (header on line {self.header[0]})" if self.header and self.header[0] > 0 else ""
        return {
            "weights": "" if self.weight < 0 else self.title(self.weight) or f"column {self.weight + 1}",
            "columns": f"{tail} -> {head}{place}",
            "ignored columns": ", ".join(self.ignored_titles()),
        }


@dataclass
class Reading:
    compression: str = ""
    container: Literal["", "parquet", "spreadsheet"] = ""
    encoding: str = ""
    format: str = ""
    delimiter: str = ""
    layout: Layout | None = None
    is_reversed: bool = False
    misfits: tuple[str, ...] = ()  # signs that this reading is the wrong one

    def described(self) -> dict[str, str]:
        """For `funnel info`."""
        facts = {"compression": self.compression, "file": self.container, "encoding": self.encoding}
        facts |= {"format": self.format, "separator": SEPARATORS.get(self.delimiter, "")}
        facts |= self.layout.described() if self.layout else {}
        return {name: text for name, text in (facts | {"direction": "reversed" * self.is_reversed}).items() if text}
