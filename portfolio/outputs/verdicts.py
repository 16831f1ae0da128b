"""The input's own rows and columns, with a further column that says what became of each row."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Hashable, Iterator, Mapping
from typing import Any, NamedTuple

from portfolio.errors import InputError
from portfolio.files import plain_suffix
from portfolio.graph.named import RawGraph
from portfolio.graph.weights import spell
from portfolio.inputs.marks import VERDICT_TITLE
from portfolio.inputs.objects.links import attributes_of
from portfolio.inputs.report import InputGraph
from portfolio.inputs.table.arcs import ArcReader
from portfolio.inputs.table.columns import as_text, cells_of, is_missing, is_number
from portfolio.inputs.table.table import ColumnTable, TextTable
from portfolio.run.conclusion import Outcome

_PLAIN_NUMBER = r"-?(0|[1-9]\d{0,14})(\.\d+)?"  # unlike 007 or a long id, it loses nothing as a number


class Rows(NamedTuple):
    titles: list[Hashable]
    cells: list[list[Any]]  # row by row
    arcs: list[list[int]]  # for each row, the positions of its arcs in the input
    text_columns: tuple[int, ...] = ()  # columns that may hold numbers, though a file gave them as text


def _rows_of_table(reader: ArcReader) -> Rows:
    table, layout = reader.table, reader.layout
    arcs_in_row = defaultdict(list)
    for position, number in enumerate(reader.row_of_each_arc()):
        arcs_in_row[number].append(position)
    if isinstance(table, ColumnTable):
        cells = list(map(list, zip(*map(cells_of, table.columns), strict=True)))
        return Rows(list(table.titles), cells, [arcs_in_row[row] for row in range(table.height)])
    assert isinstance(table, TextTable)
    numbered = [(line, cells) for line, cells in table.rows() if line > reader.header_number]
    width = max([reader.needed, len(layout.titles), *(len(cells) for _, cells in numbered)])
    usual = {layout.weight: "weight", layout.tail: "source", layout.head: "target"}
    titles: list[Hashable] = [
        layout.titles[i] if i < len(layout.titles) else usual.get(i, f"column {i + 1}") for i in range(width)
    ]
    padded = [own + [""] * (width - len(own)) for _, own in numbered]
    others = tuple(i for i in range(width) if i not in (layout.tail, layout.head))
    return Rows(titles, padded, [arcs_in_row[line] for line, _ in numbered], others)


def _rows_of_arcs(raw: RawGraph) -> Rows:
    """The rows for an input that is no table: one per arc, with a column for each attribute that was kept."""
    arcs, text_columns = raw.named_arcs(), tuple[int, ...]()
    attributes: list[Mapping[str, Any]] = [{}] * len(arcs)
    if isinstance(raw, InputGraph) and (data := list(raw.arc_data())):
        attributes = list(map(attributes_of, data))
    elif (weights := raw.weights) is not None and not weights.are_counts:
        attributes = [{"weight": spell(value, weights.decimals)} for value in weights.values]
        text_columns = (2,)
    keys = list(dict.fromkeys(key for own in attributes for key in own))
    cells = [[*arc, *map(own.get, keys)] for arc, own in zip(arcs, attributes, strict=True)]
    return Rows(["source", "target", *keys], cells, [[position] for position in range(len(arcs))], text_columns)


def rows_and_verdicts(raw: RawGraph, outcome: Outcome) -> tuple[Rows, list[str]]:
    """The rows of `raw`, the input as given, and what became of each. The outcome's graph may have another order."""
    rows = _rows_of_arcs(raw) if raw.table_reader is None else _rows_of_table(raw.table_reader)
    graph, named_arcs = outcome.graph, raw.named_arcs()
    number, lost = graph.vertex_numbers(), set(outcome.deletion.lost_arcs)

    def verdict(positions: list[int]) -> str:
        names = map(named_arcs.__getitem__, positions)
        arcs = {(number[tail], number[head]): f"{tail} -> {head}" for tail, head in names}
        deleted = [text for arc, text in arcs.items() if arc in lost]
        if not arcs:
            return ""
        if deleted:
            return "deleted" if len(deleted) == len(arcs) else f"partly deleted: {', '.join(deleted)}"
        return "contracted" if all(u == v for u, v in arcs) else "kept"

    return rows, list(map(verdict, rows.arcs))


def _columns_to_show(rows: Rows) -> list[int]:
    """The positions of all columns except one with the verdicts of an earlier run."""
    return [i for i, title in enumerate(rows.titles) if title != VERDICT_TITLE]


def as_frame(raw: RawGraph, outcome: Outcome) -> Any:
    try:
        import pandas
    except ImportError:
        raise InputError("to_pandas needs pandas; run `pip install pandas`") from None

    rows, verdicts = rows_and_verdicts(raw, outcome)
    given = getattr(raw.table_reader and raw.table_reader.table, "frame", None)
    if given is not None:
        return given.assign(**{VERDICT_TITLE: verdicts})
    frame = pandas.DataFrame(rows.cells, columns=range(len(rows.titles)))
    for i in rows.text_columns:
        texts = [cells[i] for cells in rows.cells if cells[i]]
        if texts and all(re.fullmatch(_PLAIN_NUMBER, text) or text == "inf" for text in texts):
            frame[i] = pandas.to_numeric(frame[i])
    shown = _columns_to_show(rows)
    return frame[shown].set_axis([rows.titles[i] for i in shown], axis=1).assign(**{VERDICT_TITLE: verdicts})


def delimiter_for(path: str) -> str:
    """The delimiter for a .csv or .tsv path, or a comma for `-`. Raises InputError for any other path."""
    if (suffix := ".csv" if path == "-" else plain_suffix(path)) not in (".csv", ".tsv"):
        raise InputError(f"cannot write a table to {path}; end the name in .csv or .tsv")
    return "," if suffix == ".csv" else "\t"


def _cell(value: object, delimiter: str) -> str:
    """A value as a CSV cell. A text that a spreadsheet would run as a formula gets a leading apostrophe."""
    text = "" if is_missing(value) else as_text(value) if isinstance(value, bytes) else str(value)
    if text[:1] in ("-", "=", "+", "@", "\t", "\r") and not is_number(text):
        text = f"'{text}"
    needs_quotes = re.search(rf'[{delimiter};"\t\r\n]|^[#%\s]|\s$', text)
    return '"' + text.replace('"', '""') + '"' if needs_quotes else text


def as_table(raw: RawGraph, outcome: Outcome, delimiter: str) -> Iterator[str]:
    """The input's rows and verdicts as lines. A CSV file keeps its semicolons, as it may have decimal commas."""
    rows, verdicts = rows_and_verdicts(raw, outcome)
    if delimiter == "," and raw.table_reader and raw.table_reader.report.reading.delimiter == ";":
        delimiter = ";"
    shown = _columns_to_show(rows)
    for cells, verdict in zip([rows.titles, *rows.cells], [VERDICT_TITLE, *verdicts], strict=True):
        yield delimiter.join(_cell(value, delimiter) for value in [*map(cells.__getitem__, shown), verdict]) + "\n"
