"""CSV, TSV and other delimited tables with one arc per row."""

import functools
import itertools
import re
from collections.abc import Iterator

from portfolio.graph.named import PackedNames, RawGraph
from portfolio.inputs.builder import raw_graph
from portfolio.inputs.compiled import Cells, ScanError, Scanner
from portfolio.inputs.formats.dictionaries import as_third_column, delimiter_before_dictionaries
from portfolio.inputs.marks import OWN_HEADER
from portfolio.inputs.table.headers import WEIGHT_HEADERS, key, known_columns, names_lists
from portfolio.inputs.table.layout import (
    Layout,
    Row,
    describe,
    find_layout,
    is_number,
    overlap,
    weight_column,
)
from portfolio.inputs.table.misreadings import listed_names, read_with_doubt
from portfolio.inputs.text.source import ColumnChoice, Source
from portfolio.text import counted

DELIMITERS = {",": "commas", ";": "semicolons", "\t": "tabs", "|": "bars", " ": "spaces"}
# Our writer's header. Under it, a leading apostrophe is an escape and blanks around a name are part of it.
SAMPLE_ROWS = 500

_IF_ADJACENCY = "If each row lists a vertex and its successors, pass --format adjacency"
_UNDIRECTED = {"type": ["undirected"], "edgetype": ["undirected"], "directed": ["undirected", "false", "no", "0"]}


def declared_delimiter(source: Source) -> str | None:
    """From the first line that Excel reads and writes, such as `sep=;`."""
    found = re.match(r'"?sep=([,;\t|])"?[,;\t]*$', source.sample.partition("\n")[0], re.IGNORECASE)
    return found[1] if found else None


def all_rows(source: Source, delimiter: str, data: bytes | None = None) -> Iterator[Row]:
    """Without Excel's first line, and without the rule under a Markdown header."""
    cells, skipped_line = Cells(source.data if data is None else data, delimiter), bool(declared_delimiter(source))
    try:
        while (row := cells.next_row()) is not None:
            if cells.line > skipped_line and not (delimiter == "|" and _is_rule(row)):
                yield cells.line, row
    except ScanError as error:
        if data is None:
            raise source.error(*error.args) from None


def without_margin(rows: list[Row]) -> list[Row]:
    """Spreadsheets can end every row with a separator."""
    width = max((i + 1 for _, cells in rows for i, cell in enumerate(cells) if cell), default=0)
    return [(line, cells[:width]) for line, cells in rows]


def _is_rule(cells: list[str]) -> bool:
    return "---" in "".join(cells) and not "".join(cells).strip("-:+")


def sample_rows(source: Source, delimiter: str) -> list[Row]:
    return list(itertools.islice(all_rows(source, delimiter, source.sample.encode()), SAMPLE_ROWS))


def table_fit(rows: list[Row]) -> tuple[bool, bool, bool, int]:
    """How well one way of splitting lines gives a table of arcs; more is better."""
    full = [cells for _, cells in rows if len(cells) > 1]
    has_header = any(known_columns(cells) or names_lists(cells) for cells in full[:12])
    numeric = bool(full) and all(cells[0].isdecimal() and cells[1].isdecimal() for cells in full[len(full) > 1 :])
    splits = 2 * len(full) > len(rows)
    return has_header and splits, numeric and splits, splits, overlap(rows)


def choose_delimiter(source: Source, candidates: str) -> tuple[str, tuple[bool, bool, bool, int]]:
    if (
        declared := ","
        if "file" in source.reading
        else declared_delimiter(source) or delimiter_before_dictionaries(source)
    ):
        return declared, (True, True, True, 0)
    present = [delimiter for delimiter in candidates if delimiter in source.sample] or [candidates[0]]
    return max(((d, table_fit(sample_rows(source, d))) for d in present), key=lambda candidate: candidate[1])


def _note_other_columns(source: Source, layout: Layout, sample: list[Row], weight: int) -> None:
    used = (layout.tail, layout.head, weight)
    if layout.header is not None:
        others = [cell for i, cell in enumerate(layout.header[1]) if cell and i not in used]
        if others:
            source.reading["ignored columns"] = ", ".join(others)
        if WEIGHT_HEADERS.intersection(map(key, others)):
            source.weighing.ignore()
    elif others := [cell for _, cells in sample for i, cell in enumerate(cells) if cell and i not in used]:
        if all(map(is_number, others)) and not source.weight:
            source.weighing.ignore()
        else:
            source.notice("further columns are ignored")


class _Table:
    """Plain rows are read by `Cells` alone. This takes the others."""

    def __init__(self, source: Source, delimiter: str, choice: ColumnChoice) -> None:
        self.source, self.delimiter, self.choice = source, delimiter, choice
        sample = sample_rows(source, delimiter)
        self.is_own = bool(sample) and sample[0][1][:4] == OWN_HEADER and choice.header is not False
        self.layout = layout = find_layout(
            source, sample, choice._replace(header=True) if self.is_own else choice, delimited=True
        )
        self.weight = weight_column(source, layout, sample)
        source.reading["separator"] = DELIMITERS[delimiter]
        describe(source, layout, sample)
        _note_other_columns(source, layout, sample, self.weight)
        self.header_line, self.header = layout.header or (int(bool(declared_delimiter(source))), [])
        self.needed = 1 + max(layout.tail, layout.head)
        self.width = max(self.needed, len(self.header or sample[0][1])) if sample else self.needed
        has_row_names = choice.tail is not None and bool(self.header) and len(sample[-1][1]) == len(self.header) + 1
        self.width += has_row_names
        self.alarms = [(i, word) for i, cell in enumerate(self.header) for word in _UNDIRECTED.get(key(cell), ())]
        self.lone_lines: list[int] = []
        self.lone_names: list[str] = []

    def _check(self, line: int, cells: list[str]) -> None:
        source, found = self.source, len(cells)
        if found < self.needed:
            raise source.error(
                line, f"expected {self.needed} columns between {DELIMITERS[self.delimiter]}, found {found}"
            )
        if any(cells[self.width :]) or (found < self.width and not self.header and self.choice.tail is None):
            way = "is a name missing its quotes?" if found > self.width else "pass the columns' numbers."
            raise source.error(line, f"expected {self.width} columns, found {found}; {way} {_IF_ADJACENCY}")
        for i, word in self.alarms:
            if i < found and cells[i].casefold() == word:
                raise source.undirected(line, f"column {self.header[i]!r} says {cells[i]!r}")

    def _names(self, cell: str, column: int) -> list[str]:
        if column in self.layout.lists:
            return listed_names(self.source, cell, by_blanks=self.blanks_split)
        return [cell.removeprefix("'" * self.is_own)] * bool(cell)

    def odd_row(self, line: int, cells: list[str]) -> list[str]:
        if self.delimiter == "|" and _is_rule(cells):
            return []
        self._check(line, cells)
        if self.header and not self.is_own and list(map(key, cells)) == list(map(key, self.header)):
            self.source.notice("rows that repeat the header were skipped")
            return []
        tails, heads = (self._names(cells[column], column) for column in self.layout[:2])
        if not tails or not heads:
            self.lone_lines.append(line)
            self.lone_names += tails + heads
        for _ in range(len(tails) * len(heads) * (self.weight >= 0)):
            self.source.weighing.add(line, "".join(cells[self.weight : self.weight + 1]))
        return [name for tail in tails for head in heads for name in (tail, head)]

    @functools.cached_property
    def blanks_split(self) -> bool:
        """Blanks separate the names of a list unless a column of single names has some, or commas do that work."""
        body = [cells for line, cells in sample_rows(self.source, self.delimiter) if line > self.header_line]
        ends = [(i in self.layout.lists, cells[i]) for cells in body for i in self.layout[:2] if i < len(cells)]
        return not any(re.search("[,;|]" if is_list else " ", cell) for is_list, cell in ends)

    def read(self) -> RawGraph:
        source, layout = self.source, self.layout
        watched = [*self.alarms, *((i, cell) for i, cell in enumerate(self.header) if i == layout.tail)]
        cells = Cells(source.data, self.delimiter, not self.is_own)
        weights = (self.weight, source.weighing.texts, source.weighing.places)
        width = 0 if layout.lists or (self.delimiter == "|" and "---" in source.sample) else self.width
        try:
            names = cells.arcs(
                self.header_line, width, layout[:2], [(i, word.encode()) for i, word in watched], self.odd_row, weights
            )
        except ScanError as error:
            raise source.error(*error.args) from None
        if cells.skipped_a_row:
            source.notice("rows that start with '# ' or '% ' were skipped as comments; quote such names")
        if self.lone_lines and not self.is_own and not layout.lists:
            rows = counted(len(self.lone_lines), "row")
            source.notice(f"{rows} with an empty source or target gave no arc, first on line {self.lone_lines[0]}")
        scanner = Scanner(names, bytes)
        scanner.scan_pairs()
        for name in self.lone_names:
            scanner.add_vertex(name.encode())
        tails, heads, decimals, text, start = scanner.result()
        return raw_graph(source, PackedNames(decimals, text, start), tails, heads)


def read_table(source: Source, delimiter: str, choice: ColumnChoice) -> RawGraph:
    return _Table(source, delimiter, choice).read()


def read(source: Source, delimiter: str) -> RawGraph:
    if (
        delimiter == delimiter_before_dictionaries(source)
        and source.columns == ColumnChoice()
        and not known_columns(sample_rows(source, delimiter)[0][1])
    ):
        as_third_column(source, delimiter)
    rows = sample_rows(source, delimiter)
    if rows and rows[0][1][:4] == OWN_HEADER:
        return read_table(source, delimiter, source.columns)
    return read_with_doubt(source, rows, lambda own: read_table(own, delimiter, own.columns))
