"""Makes a graph of a table. Each row gives arcs or a vertex, or else a notice or a refusal that names it."""

import re
from array import array
from collections.abc import Hashable, Iterator
from typing import Any

from portfolio.inputs.headers import WEIGHT_HEADERS, key
from portfolio.inputs.names import is_among
from portfolio.inputs.reading import SEPARATORS
from portfolio.inputs.report import AS_ADJACENCY, ColumnChoice, InputGraph, Report, spell_place, with_columns
from portfolio.inputs.table import columns
from portfolio.inputs.table.columns import Arcs, as_text, cells_of, is_number, rows_with, texts_of, why_no_names
from portfolio.inputs.table.layout import find_layout
from portfolio.inputs.table.lists import spread_lists
from portfolio.inputs.table.matrix import is_matrix, read_matrix
from portfolio.inputs.table.sample import MOST_RIVALS, column_of
from portfolio.inputs.table.table import SAMPLE_ROWS, Body, ColumnTable, Table
from portfolio.inputs.weighing import Weighing, attributes, note_ignored_weights, parse_weights, scan_weights
from portfolio.text import counted

# By header: the cells by which a row says that it is an undirected edge.
_UNDIRECTED = {
    "type": ["undirected"],
    "edgetype": ["undirected"],
    "directed": ["undirected", "false", "no", "0"],
    "undirected": ["true", "yes", "1"],
}


def read_table(report: Report, table: Table, *, is_own: bool = False) -> InputGraph:
    """Read a table as a matrix or as rows of arcs. If this package wrote it (`is_own`), lone vertices are expected."""
    if isinstance(table, ColumnTable) and not table.columns:
        return report.graph([], array("i"), array("i"), parse_weights(report, [], int))
    if isinstance(table, ColumnTable) and report.columns == ColumnChoice() and is_matrix(table):
        return read_matrix(report, table)
    return ArcReader(report, table, is_own).read()


class ArcReader:
    def __init__(self, report: Report, table: Table, is_own: bool) -> None:
        self.report, self.table, self.is_own = report, table, is_own
        self.layout = layout = find_layout(report, table)
        self.header_number, titles = layout.header or (0, [])
        self.rows = [row for row in table.sample if row[0] > self.header_number]
        self.needed, widths = 1 + max(layout.tail, layout.head), [len(cells) for _, cells in self.rows] or [0]
        self.width = max(self.needed, max(widths) if table.by_blanks else len(titles) or widths[0])
        if report.columns.tail is not None and titles and widths[-1] == self.width + 1:
            self.width += 1  # each row starts with a name that has no header
        self.directions = {i: words for i, title in enumerate(titles) if (words := _UNDIRECTED.get(key(title)))}
        self.others = [i for i in range(self.width) if i not in (layout.tail, layout.head, layout.weight)]
        first = min(layout[:2]) if titles else 0  # an untitled column before the ends is a data frame's index
        self.untitled = [i for i in self.others if i >= first and not layout.title(i)][:MOST_RIVALS]

    def read(self) -> InputGraph:
        report, layout = self.report, self.layout
        is_simple = not (layout.lists or self.directions) and all(any(column_of(self.rows, i)) for i in self.untitled)
        plain = self.table.plain_body(layout, self.untitled, self.width) if is_simple else None
        if plain and not self._may_repeat_header(plain[1]):
            body, arcs = plain
            self._note_other_columns(body)
        else:
            body, arcs = self._read_body()
        is_header_detected = layout.header and report.columns.header is None and not self.table.has_titles
        if is_header_detected and any(is_among(layout.title(i), arcs.names) for i in layout[:2]):
            way = "if wrong, pass --no-header"
            report.guess(f"line {self.header_number} was read as a header, though it names a vertex; {way}")
        return self._graph(body, arcs)

    def _read_body(self) -> tuple[Body, Arcs]:
        """Read and check all rows. Returns a body with a row per arc or incomplete row, and the numbered arcs."""
        report, layout = self.report, self.layout
        wanted = {layout.tail, layout.head, layout.weight, *self.directions, *self.untitled} - {-1}
        body = self.table.body(self.header_number, sorted(wanted), self.width)
        for i in layout[:2]:
            if cause := why_no_names(body.columns[i]):
                raise report.error(None, f"the column {layout.title(i)!r} {cause}; store the names as text or integers")
        for found, line in body.odd_widths.items():
            self._check_width(found, line)
        self._refuse_undirected(body)
        self._note_other_columns(body)
        spread = spread_lists(report, self.table, layout, body)
        arcs = self._number(spread or body)
        if repeats := self._header_repeats(body, arcs):
            body = body.select([row for row in range(len(body.numbers)) if row not in repeats])
            spread = spread and spread_lists(report, self.table, layout, body)
            arcs = self._number(spread or body)
        if arcs.gaps and self.table.by_blanks and not spread:  # an empty name was quoted, so it is a vertex
            arcs = columns.number_values(*(cells_of(body.columns[i]) for i in layout[:2]))
        if arcs.gaps and not (self.is_own or spread):
            rows, place = counted(len(arcs.gaps), "row"), spell_place(self.table.place(body.numbers[arcs.gaps[0]]))
            report.guess(f"{rows} with an empty source or target gave no arc, first at {place}")
        return spread or body, arcs

    def _check_width(self, found: int, line: int) -> None:
        report, between = self.report, SEPARATORS[self.report.reading.delimiter]
        if found < self.needed:
            is_pair = self.table.by_blanks and self.needed == 2
            counts = "two names, found one" if is_pair else f"{self.needed} columns between {between}, found {found}"
            raise report.misfit(line, f"expected {counts}", AS_ADJACENCY)
        if self.table.by_blanks:
            if (found > self.width or self._extras_may_be_names()) and not self.table.line(1).startswith("% asym"):
                line = next((number for number, cells in self.rows if len(cells) != len(self.rows[0][1])), line)
                cause = "the number of columns changes; quote any names with spaces"
                if report.columns.tail is None:
                    report.suspect(line, cause, AS_ADJACENCY)
                else:
                    report.notice(f"line {line}: {cause}")
        elif found > self.width:
            cause = f"expected {self.width} columns, found {found}, as if a name lacked its quotes"
            raise report.misfit(line, cause, AS_ADJACENCY)
        elif not self.layout.header and report.columns.tail is None:
            way = with_columns(*self.layout[:2], "to ignore the others")
            raise report.misfit(line, f"expected {self.width} columns, found {found}", AS_ADJACENCY, way)

    def _extras_may_be_names(self) -> bool:
        names = {cell for i in self.layout[:2] for cell in column_of(self.rows, i)}
        extras = {cell for _, cells in self.rows for i, cell in enumerate(cells) if i not in self.layout[:2]}
        are_like_ids = all(map(str.isdecimal, extras)) or (bool(names & extras) and not all(map(is_number, names)))
        return not all(map(is_number, extras)) or (are_like_ids and any(map(str.isdecimal, names)))

    def _refuse_undirected(self, body: Body) -> None:
        for i, words in self.directions.items():
            if i not in self.layout[:2] and (rows := rows_with(body.columns[i], words)):
                evidence = f"column {self.layout.title(i)!r} says {cells_of(body.columns[i], rows[0] + 1)[-1]!r}"
                raise self.report.undirected(self.table.place(body.numbers[rows[0]]), evidence)

    def _note_other_columns(self, body: Body) -> None:
        report = self.report
        for i in (i for i in self.others if key(self.layout.title(i)) in WEIGHT_HEADERS):
            if len(self.rows) >= SAMPLE_ROWS - 20 or any(column_of(self.rows, i)):
                note_ignored_weights(report)
        for column in (body.columns[i] for i in self.untitled if not self.table.has_titles):
            cells = cells_of(column) if column.translate(None, b"0123456789+-.,\0") else ()
            if (row := next((row for row, cell in enumerate(cells) if cell and not is_number(cell)), None)) is not None:
                # Without a header, nothing says that a further column is a mere attribute, unless the user does.
                tell = report.notice if report.format_was_named or report.columns.tail else report.guess
                tell(f"further columns are ignored, first on line {body.numbers[row]}")
            elif column.strip(b"\0") and not self.table.by_blanks and (self.layout.header or report.weight):
                report.notice("further columns are ignored")
            elif column.strip(b"\0"):
                note_ignored_weights(report)

    def _number(self, body: Body) -> Arcs:
        ends = [body.columns[i] for i in self.layout[:2]]
        try:
            return columns.number_ends(ends[0], ends[1], len(body.numbers), as_texts=self.table.as_texts)
        except (TypeError, ValueError):
            for number, *cells in zip(body.numbers, *map(cells_of, ends), strict=True):
                for cell in filter(self._is_no_name, cells):
                    cause = f"{cell!r:.80} cannot name a vertex" + "; those bytes are no text" * (type(cell) is bytes)
                    raise self.report.error(self.table.place(number), cause) from None
            raise

    def _is_no_name(self, cell: object) -> bool:
        try:
            hash(cell)
        except TypeError:
            return True
        return self.table.as_texts and (isinstance(cell, bool) or bool(re.search("[\0\ud800-\udfff]", as_text(cell))))

    def _may_repeat_header(self, arcs: Arcs) -> bool:
        has_header = self.layout.header and not (self.is_own or self.table.has_titles)
        return bool(has_header) and is_among(self.layout.title(self.layout.tail), arcs.names, any_case=True)

    def _header_repeats(self, body: Body, arcs: Arcs) -> set[int]:
        """The rows that repeat the header, as in files that were joined end to end. They get a notice."""
        if not self._may_repeat_header(arcs):
            return set()
        titles = {i: self.layout.title(i).lower() for i in self.layout[:2]}
        tail_rows, head_rows = (set(rows_with(body.columns[i], [title])) for i, title in titles.items())
        if repeats := tail_rows & head_rows:
            self.report.notice(f"rows that repeat the header were skipped, first line {body.numbers[min(repeats)]}")
        return repeats

    def row_of_each_arc(self) -> list[int]:
        body, arcs = self._read_body()
        return arcs.without_gaps(body.numbers)

    def _graph(self, body: Body, arcs: Arcs) -> InputGraph:
        def place_of(arc: int) -> int | str | None:
            return self.table.place(arcs.without_gaps(body.numbers)[arc])

        column = body.columns[self.layout.weight] if self.layout.weight >= 0 else []
        is_packed = isinstance(column, bytes)
        is_free_text = (is_packed or str in set(map(type, cells_of(column)))) and not self.table.has_dictionaries
        if self.is_own:
            self.report.decimal = "."
        weights = scan_weights(self.report, column, is_free_text=is_free_text) if is_packed and not arcs.gaps else None
        if weights is None:
            texts, weighing = arcs.without_gaps(texts_of(column)), Weighing(self.report, place_of)
            if self.table.has_dictionaries:
                texts = [weighing.text_of(i, attributes(own)) if own[:1] == "{" else own for i, own in enumerate(texts)]
            weights = parse_weights(self.report, list(map(str.strip, texts)), place_of, is_free_text=is_free_text)
        graph = self.report.graph(*arcs[:3], weights)
        graph.lists_vertices, graph.table_reader = self.is_own, self
        if not self.report.name:
            graph.arc_data = lambda: self._attributes(arcs.without_gaps(body.numbers))
        return graph

    def _attributes(self, rows: list[int]) -> Iterator[dict[Hashable, Any]]:
        """For each of these rows, its cells beside the ends, by title. The natural weight gets the title `weight`."""
        table, layout = self.table, self.layout
        assert isinstance(table, ColumnTable)
        renamed = {layout.weight: "weight"} if self.report.weight is True else {}
        others = (i for i in range(table.index_width, len(table.columns)) if i not in layout[:2])
        cells_by_title = {renamed.get(i, table.titles[i]): cells_of(table.columns[i]) for i in others}
        return ({title: cells[row] for title, cells in cells_by_title.items()} for row in rows)
