"""Makes a graph of a table. Each row gives arcs or a vertex, or else a refusal that names it."""

import re
from array import array
from collections.abc import Hashable, Iterator
from typing import Any
from unicodedata import is_normalized, normalize

from portfolio.graph.named import PackedNames, RawGraph
from portfolio.inputs.checks import doubt_names
from portfolio.inputs.headers import WEIGHT_HEADERS, key
from portfolio.inputs.marks import VERDICT_TITLE
from portfolio.inputs.names import WORDS_FOR_NOTHING, is_among, mentions, rename, spelled
from portfolio.inputs.reading import SEPARATORS, column_of
from portfolio.inputs.report import ColumnChoice, InputGraph, Report
from portfolio.inputs.table import columns, header
from portfolio.inputs.table.columns import Arcs, as_text, cells_of, is_number, rows_with, texts_of, why_no_names
from portfolio.inputs.table.doubts import OTHER_FORMAT, check_lone_ends, doubt_lists_as_names, doubt_positions
from portfolio.inputs.table.extra_rows import doubt_extra_rows
from portfolio.inputs.table.layout import columns_of_list, doubt_rest_of_list, find_layout
from portfolio.inputs.table.lists import spread_lists
from portfolio.inputs.table.matrix import is_matrix, read_matrix
from portfolio.inputs.table.table import SAMPLE_ROWS, Body, ColumnTable, Table, TextTable
from portfolio.inputs.weighing import Weighing, attributes, note_ignored_weights, parse_weights, scan_weights

_WHOLE_FLOAT = r"-?\d{1,15}[.,]0+|\d(\.\d{1,18})?e\+(0\d|1[0-4])"
_MOST_UNTITLED = 20  # further columns that are looked at
_BACKWARD = ["reverse", "reversed", "back", "backward", "backwards"]
# By header: the cells by which a row says that it is an undirected edge.
_UNDIRECTED = {
    "type": ["undirected"],
    "edgetype": ["undirected"],
    "direction": ["undirected", "both", "bidirectional"],
    "directed": ["undirected", "false", "no", "0"],
    "undirected": ["true", "yes", "1"],
}


def read_table(report: Report, table: Table) -> InputGraph:
    """Read a table as a matrix or as rows of arcs, and refuse it if it may mean something else."""
    if report.vertices is not None and table.sample:
        report.columns = columns_of_list(report, table)
    if isinstance(table, ColumnTable) and not table.columns:
        return report.graph([], array("i"), array("i"), parse_weights(report, [], int))
    if isinstance(table, ColumnTable) and report.columns == ColumnChoice() and is_matrix(table):
        return read_matrix(report, table)
    if isinstance(table, TextTable):
        graph = header.read_below_counts(table, lambda rows: ArcReader(report, rows).read())
    else:
        graph = ArcReader(report, table).read()
    table, layout = graph.table_reader.table, graph.table_reader.layout
    if table.is_ours:
        return graph
    _join_spellings(report, graph)
    if VERDICT_TITLE not in layout.titles:  # or else these names have passed before
        doubt_names(report, graph)
        if report.columns.lists is None and report.vertices is None:
            doubt_lists_as_names(report, graph)
        header.confirm_first_row(report, table, layout, graph)
        header.doubt_header_among_arcs(report, graph)
        if layout.is_by_position:
            doubt_positions(report, table, layout, graph)
        if report.vertices is None:
            doubt_extra_rows(report, table, layout, graph)
        else:
            doubt_rest_of_list(report, table, layout)
    return graph


def _join_spellings(report: Report, graph: RawGraph) -> None:
    """Merge in place the vertices 7 and "7", two Unicode forms of a name, and 7 and 7.0 if all names are integers.

    Two columns may differ in type, a data frame writes floats in a column with a gap, and R writes 1e+05.
    """
    is_mixed = not isinstance(graph.names, PackedNames) and len(set(map(type, graph.names))) > 1
    if is_mixed or not is_normalized("NFC", spelled(graph.names)):
        first: dict[str, Hashable] = {}
        rename(graph, [first.setdefault(normalize("NFC", as_text(name)), name) for name in graph.names])
    names = list(map(str, graph.names)) if mentions(graph.names, ".0", ",0", "e+") else []
    floats = {name: float(name.replace(",", ".")) for name in names if re.fullmatch(_WHOLE_FLOAT, name)}
    whole = {name: str(int(value)) for name, value in floats.items() if value.is_integer()}
    are_all_whole = all(name in whole or name.removeprefix("-").isdecimal() for name in names)
    spellings = ({names[v] in whole for v in set(ends) if "e" not in names[v]} for ends in (graph.tails, graph.heads))
    if are_all_whole and not set(names).isdisjoint(whole.values()) and max(map(len, spellings)) < 2:
        report.notice(f"whole numbers that are written as floats, such as {min(whole)!r}, were read as whole numbers")
        rename(graph, map(whole.get, names, names))


class ArcReader:
    def __init__(self, report: Report, table: Table) -> None:
        self.report, self.table = report, table
        self.layout = layout = find_layout(report, table)
        self.header_number, titles = layout.header or (0, [])
        self.rows = [row for row in table.sample if row[0] > self.header_number]
        self.needed, widths = 1 + max(layout.tail, layout.head), [len(cells) for _, cells in self.rows] or [0]
        self.width = max(self.needed, max(widths) if table.by_blanks else len(titles) or widths[0])
        if report.columns.tail is not None and titles and widths[-1] == self.width + 1:
            self.width += 1  # each row starts with a name that has no header
        self.others = [i for i in range(self.width) if i not in (layout.tail, layout.head, layout.weight)]
        self.directions = [i for i, title in enumerate(titles) if key(title) in _UNDIRECTED and i not in layout[:2]]
        first = min(layout[:2]) if titles else 0  # an untitled column before the ends is a data frame's index
        self.untitled = [i for i in self.others if i >= first and not layout.title(i)][:_MOST_UNTITLED]

    def read(self) -> InputGraph:
        layout = self.layout
        is_simple = not (layout.lists or self.directions) and all(any(column_of(self.rows, i)) for i in self.untitled)
        plain = self.table.plain_body(layout, self.untitled, self.width) if is_simple else None
        if plain and not is_among(layout.title(layout.tail), plain[1].names, any_case=True):  # no header is repeated
            body, arcs, gaps = plain
            self._check_other_columns(body, arcs)
            check_lone_ends(self.report, self.table, layout, arcs, gaps)
            return self._graph(body, arcs)
        return self._graph(*self._read_body())

    def _read_body(self) -> tuple[Body, Arcs]:
        """Read and check the rows below the header, and return (rows, arcs).

        A row whose tail or head is a list is returned as several rows, one for each of its arcs.
        """
        report, layout = self.report, self.layout
        wanted = {layout.tail, layout.head, layout.weight, *self.directions, *self.untitled} - {-1}
        body = self.table.body(self.header_number, sorted(wanted), self.width)
        for i in layout[:2]:
            if cause := why_no_names(body.columns[i]):
                raise report.error(None, f"the column {layout.title(i)!r} {cause}; store the names as text or integers")
        for found, line in body.odd_widths.items():
            self._check_width(found, line)
        self._check_directions(body)
        body = self._without_repeated_headers(body)
        spread = spread_lists(report, self.table, layout, body)
        arcs = self._number(spread or body)
        if arcs.gaps and self.table.by_blanks and not spread:  # an empty name was quoted, so it is a vertex
            arcs = columns.number_values(*(cells_of(body.columns[i]) for i in layout[:2]))
        self._check_other_columns(body, arcs)
        if not spread:
            check_lone_ends(report, self.table, layout, arcs, [body.numbers[row] for row in arcs.gaps])
        return spread or body, arcs

    def _check_width(self, found: int, line: int) -> None:
        report, table = self.report, self.table
        assert isinstance(table, TextTable)
        if found < self.needed:
            is_pair, between = table.by_blanks and self.needed == 2, SEPARATORS[table.delimiter]
            counts = "two names, found one" if is_pair else f"{self.needed} columns between {between}, found {found}"
            raise table.source.misspelled(line, f"expected {counts}", "mend it, or name the format with --format")
        if table.by_blanks:
            if (found > self.width or self._extras_may_be_names()) and not table.line(1).startswith("% asym"):
                line = next((number for number, cells in self.rows if len(cells) != len(self.rows[0][1])), line)
                way = "quote names with spaces, name the format with --format, or pass --as-written"
                report.doubt(line, f"the number of columns changes: {table.source.shown_line(line)}", way)
        elif found > self.width or (not self.layout.header and report.columns.tail is None):
            way = "quote names that hold the separator, or name the format with --format"
            raise table.source.misspelled(line, f"expected {self.width} columns, found {found}", way)

    def _extras_may_be_names(self) -> bool:
        names = {cell for i in self.layout[:2] for cell in column_of(self.rows, i)}
        extras = {cell for _, cells in self.rows for i, cell in enumerate(cells) if i not in self.layout[:2]}
        are_like_ids = all(map(str.isdecimal, extras)) or (bool(names & extras) and not all(map(is_number, names)))
        return not all(map(is_number, extras)) or (are_like_ids and any(map(str.isdecimal, names)))

    def _check_directions(self, body: Body) -> None:
        for i in self.directions:
            if rows := rows_with(body.columns[i], _UNDIRECTED[key(self.layout.title(i))]):
                evidence = f"column {self.layout.title(i)!r} says {cells_of(body.columns[i], rows[0] + 1)[-1]!r}"
                raise self.report.undirected(self.table.place(body.numbers[rows[0]]), evidence)
            if rows := rows_with(body.columns[i], _BACKWARD):
                cause = f"column {self.layout.title(i)!r} says that this row runs backward"
                self.report.doubt(self.table.place(body.numbers[rows[0]]), cause, "swap its ends, or pass --as-written")

    def _check_other_columns(self, body: Body, arcs: Arcs) -> None:
        """Check the columns other than tail and head, and give notice if they seem to hold weights that are ignored.

        Doubts a column without a title if it has a word that may be a vertex, as when a name with a space was
        split in two, or if it seems to hold the rest of a weight that was split at the separator, as 1,200 is in CSV.
        """
        report, layout = self.report, self.layout
        for i in (i for i in self.others if key(layout.title(i)) in WEIGHT_HEADERS):
            if len(self.rows) >= SAMPLE_ROWS - 20 or any(column_of(self.rows, i)):
                note_ignored_weights(report)
        is_plain_text = not (self.table.has_dictionaries or self.table.has_titles)
        if report.weight and is_plain_text and layout.weight + 1 in self.untitled:
            after = body.columns[layout.weight + 1]
            if re.search(rb"(?<![^\0])\d+\0", after) and (layout.header or b"\0\0" in b"\0" + after):
                way = "quote weights that hold the separator, or pass --as-written"
                report.doubt(None, "some weights seem to go on in a column without a header", way)
        for column in (body.columns[i] for i in self.untitled if not self.table.has_titles):
            cells = cells_of(column) if column.translate(None, b"0123456789+-.,\0") else []
            words = {cell for cell in set(cells) if cell and not is_number(cell) and cell not in WORDS_FOR_NOTHING}
            if words and report.columns.tail is None and report.vertices is None:
                odd = words if any(map(is_number, set(cells))) else words.intersection(arcs.names)
                for row in (row for row, cell in enumerate(cells) if cell in odd):
                    cause = f"a further column under no known header holds {cells[row][:60]!r}, which may be a vertex"
                    report.doubt(body.numbers[row], cause, f"quote names with spaces, or {OTHER_FORMAT}")
                report.skip("further columns are ignored")
            elif not words and any(column):
                note_ignored_weights(report)

    def _number(self, body: Body) -> Arcs:
        ends = [body.columns[i] for i in self.layout[:2]]
        try:
            return columns.number_ends(ends[0], ends[1], len(body.numbers), as_texts=self.table.as_texts)
        except (TypeError, ValueError):
            for number, *cells in zip(body.numbers, *map(cells_of, ends), strict=True):
                for cell in filter(self._is_no_name, cells):
                    cause = f"{cell!r:.80} {'is no text' if type(cell) is bytes else 'cannot name a vertex'}"
                    raise self.report.error(self.table.place(number), cause) from None
            raise

    def _is_no_name(self, cell: object) -> bool:
        try:
            hash(cell)
        except TypeError:
            return True
        return self.table.as_texts and (isinstance(cell, bool) or bool(re.search("[\0\ud800-\udfff]", as_text(cell))))

    def _without_repeated_headers(self, body: Body) -> Body:
        """The body without rows that repeat the header, as in concatenated files. Adds a skip if there are any."""
        if not self.layout.header or self.table.is_ours or self.table.has_titles:
            return body
        tail_rows, head_rows = (
            set(rows_with(body.columns[i], [self.layout.title(i).lower()])) for i in self.layout[:2]
        )
        if not (repeats := tail_rows & head_rows):
            return body
        self.report.skip(f"rows that repeat the header were skipped, first line {body.numbers[min(repeats)]}")
        return body.select([row for row in range(len(body.numbers)) if row not in repeats])

    def row_of_each_arc(self) -> list[int]:
        body, arcs = self._read_body()
        return arcs.without_gaps(body.numbers)

    def _graph(self, body: Body, arcs: Arcs) -> InputGraph:
        def place_of(arc: int) -> int | str | None:
            return self.table.place(arcs.without_gaps(body.numbers)[arc])

        column: Any = body.columns[self.layout.weight] if self.layout.weight >= 0 else []
        is_packed = isinstance(column, bytes)
        is_free_text = (is_packed or str in set(map(type, cells_of(column)))) and not self.table.has_dictionaries
        if self.table.is_ours and self.table.by_blanks:  # our CSV may have the user's own cells
            self.report.decimal = "."
        weights = scan_weights(self.report, column, is_free_text=is_free_text) if is_packed and not arcs.gaps else None
        if weights is None:
            texts, weighing = arcs.without_gaps(texts_of(column)), Weighing(self.report, place_of)
            if self.table.has_dictionaries:
                texts = [weighing.text_of(arc, attributes(t)) if t[:1] == "{" else t for arc, t in enumerate(texts)]
            weights = parse_weights(self.report, list(map(str.strip, texts)), place_of, is_free_text=is_free_text)
        graph = self.report.graph(*arcs[:3], weights)
        graph.table_reader = self
        if not self.report.name:
            graph.arc_data = lambda: self._attributes(arcs.without_gaps(body.numbers))
        return graph

    def _attributes(self, rows: list[int]) -> Iterator[dict[Hashable, Any]]:
        """Return an iterator with a dict {column title: cell} for each of these rows, as the attributes of its arc.

        The tail, head and index columns are left out. If the user asked for weights without naming their column, the
        weight column has the key "weight" instead of its title.
        """
        table, layout = self.table, self.layout
        assert isinstance(table, ColumnTable)
        renamed = {layout.weight: "weight"} if self.report.weight is True else {}
        others = (i for i in range(table.index_width, len(table.columns)) if i not in layout[:2])
        cells_by_title = {renamed.get(i, table.titles[i]): cells_of(table.columns[i]) for i in others}
        return ({title: cells[row] for title, cells in cells_by_title.items()} for row in rows)
