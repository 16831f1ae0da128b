"""The input's own rows and columns, with what became of each row: as a verdict, or as the rows that stay."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Hashable, Iterator, Mapping
from typing import Any, NamedTuple

from portfolio.errors import InputError
from portfolio.files import plain_suffix
from portfolio.graph.named import RawGraph
from portfolio.inputs.marks import OWN_HEADER, VERDICT_TITLE
from portfolio.inputs.objects.links import attributes_of
from portfolio.inputs.report import InputGraph
from portfolio.inputs.table.arcs import ArcReader
from portfolio.inputs.table.columns import as_text, cells_of, is_number
from portfolio.inputs.table.table import ColumnTable, TextTable
from portfolio.outputs.document import Columns, Document, Row, numbered_arcs, reading_of, spell_all
from portfolio.outputs.writers import table_style, user_cell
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
    if table.has_dictionaries:
        usual[width - 1] = "attributes"
    titles: list[Hashable] = [
        layout.titles[i] if i < len(layout.titles) else usual.get(i, f"column {i + 1}") for i in range(width)
    ]
    padded = [cells + [""] * (width - len(cells)) for _, cells in numbered]
    others = tuple(i for i in range(width) if i not in (layout.tail, layout.head))
    return Rows(titles, padded, [arcs_in_row[line] for line, _ in numbered], others)


def _rows_of_arcs(raw: RawGraph) -> Rows:
    """The rows for an input that is no table: one per arc, with a column for each attribute that was kept."""
    arcs, text_columns = raw.named_arcs(), tuple[int, ...]()
    attributes: list[Mapping[str, Any]] = [{}] * len(arcs)
    if isinstance(raw, InputGraph) and (data := list(raw.arc_data())):
        attributes = list(map(attributes_of, data))
    elif (weights := raw.weights) is not None and not weights.are_counts:
        attributes = [{"weight": text} for text in spell_all(weights.values, weights.decimals)]
        text_columns = (2,)
    if any(caption != raw.names[v] for v, caption in raw.captions.items()):
        captions = ((raw.captions.get(u), raw.captions.get(v)) for u, v in zip(raw.tails, raw.heads, strict=True))
        attributes = [
            {**of_arc, "source_label": tail, "target_label": head}
            for of_arc, (tail, head) in zip(attributes, captions, strict=True)
        ]
    keys = list(dict.fromkeys(key for of_arc in attributes for key in of_arc))
    cells = [[*arc, *map(of_arc.get, keys)] for arc, of_arc in zip(arcs, attributes, strict=True)]
    return Rows(["source", "target", *keys], cells, [[position] for position in range(len(arcs))], text_columns)


def rows_and_verdicts(raw: RawGraph, outcome: Outcome) -> tuple[Rows, list[str]]:
    """The rows of the input `raw`, and a verdict for each, such as "kept" or "deleted"; "" for a row without arcs."""
    rows = _rows_of_arcs(raw) if raw.table_reader is None else _rows_of_table(raw.table_reader)
    numbered, named = numbered_arcs(raw, outcome.graph), raw.named_arcs()
    lost = {*outcome.lost_arcs(), *((v, v) for v in outcome.deletion.vertices or ())}

    def verdict(positions: list[int]) -> str:
        arcs = {named[i]: numbered[i] for i in positions}
        deleted = [f"{tail} -> {head}" for (tail, head), arc in arcs.items() if arc in lost]
        if not arcs:
            return ""
        if deleted:
            return "deleted" if len(deleted) == len(arcs) else f"partly deleted: {', '.join(deleted)}"
        return "contracted" if all(u == v for u, v in arcs.values()) else "kept"

    return rows, list(map(verdict, rows.arcs))


def _columns_to_show(rows: Rows) -> list[int]:
    """The positions of all columns except any "funnel_verdict" column, which an earlier run's `--table` added."""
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


def as_table(raw: RawGraph, outcome: Outcome, delimiter: str) -> Iterator[str]:
    """The lines of a CSV or TSV file with the input's rows, and a last column that says if each was kept or deleted."""
    rows, verdicts = rows_and_verdicts(raw, outcome)
    mark, delimiter = table_style(reading_of(raw), delimiter)
    yield mark
    shown = _columns_to_show(rows)
    for cells, verdict in zip([rows.titles, *rows.cells], [VERDICT_TITLE, *verdicts], strict=True):
        yield delimiter.join(user_cell(value, delimiter) for value in [*map(cells.__getitem__, shown), verdict]) + "\n"


def with_input_columns(document: Document, raw: RawGraph, outcome: Outcome) -> Document:
    """The output document plus the input table's columns other than tail and head. Unchanged if `raw` is no table."""
    reader: ArcReader | None = raw.table_reader
    if reader is None:
        return document
    layout, table = reader.layout, reader.table
    # Unused weights under a title stay as they were written.
    weights = raw.weights if outcome.graph.is_weighted or not layout.titles else None
    width = 2 if weights is None or layout.titles else 3
    if not table.has_dictionaries and all(len(cells) <= width for _, cells in table.sample):
        return document  # without splitting a large edge list into rows
    rows = _rows_of_table(reader)
    titles = list(map(str, rows.titles))
    others = [i for i in _columns_to_show(rows) if i not in layout[:2] and titles[i] not in OWN_HEADER[2:]]
    if weights is not None and (namesakes := [i for i in others if titles[i].casefold() == "weight"]):
        if namesakes == [layout.weight]:
            others.remove(layout.weight)
        else:  # the title is taken, so the weights in use go only by their own
            weights = None
    if not others:
        return document
    spelled = [""] * len(raw.tails) if weights is None else spell_all(weights.values, weights.decimals)
    kept = list(_kept_rows(raw, outcome, rows, others, spelled))
    is_bare = not layout.titles and layout[:2] == (0, 1)
    suits = is_bare and (table.has_dictionaries or all(is_number(str(cell)) for row in kept for cell in row.cells))
    shown = [f"{titles[i]} (input)" if titles[i].casefold() in OWN_HEADER else titles[i] for i in others]
    return document._replace(columns=Columns(shown, kept, weights is not None, suits))


def _kept_rows(raw: RawGraph, outcome: Outcome, rows: Rows, others: list[int], weights: list[str]) -> Iterator[Row]:
    """Yield a row per kept arc or kept lone vertex of the input table, with its input cells in the columns `others`."""
    graph, layout = outcome.graph, raw.table_reader.layout
    staying = sorted(set(range(graph.dag.vertex_count)).difference(outcome.deletion.vertices or ()))
    place = {v: position for position, v in enumerate(staying)}
    arcs, lost, number = numbered_arcs(raw, graph), set(outcome.lost_arcs()), graph.vertex_numbers
    for cells, positions in zip(rows.cells, rows.arcs, strict=True):
        further = [cells[i] for i in others]
        kept = [(*arcs[i], weights[i]) for i in positions if arcs[i] not in lost and arcs[i][0] != arcs[i][1]]
        yield from (Row(place[u], place[v], weight, further) for u, v, weight in kept)
        if not kept and (layout.lists or not positions):
            ends = (number.get(as_text(cells[i]), -1) for i in layout[:2] if i not in layout.lists)
            yield from (Row(place[v], None, "", further) for v in ends if v in place)
