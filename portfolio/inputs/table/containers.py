"""Finds the table in lists and dicts, whether they come from JSON or from a Python program."""

import itertools
import operator
from collections.abc import Hashable, Mapping, Sequence
from typing import Any

from portfolio.inputs.headers import AMOUNT_HEADERS, COLUMN_WORDS, key, known_columns, list_columns
from portfolio.inputs.report import Report
from portfolio.inputs.table.columns import as_text, cells_of, counts_rows, is_instance, is_missing
from portfolio.inputs.table.matrix import is_entry, number_in
from portfolio.inputs.table.table import ColumnTable, Titled

_FIELD_WORDS = COLUMN_WORDS | AMOUNT_HEADERS
_FIRST_KEYS = 100
_FIRST_CELLS = 1000
_NUMBERED_TITLES = (["0", "1"], ["0", "1", "2"])  # the default titles of a data frame


class _Field:
    """One key's values in a list of records. They are fetched only if the column is used."""

    def __init__(self, records: Sequence[Mapping[Any, Any]], title: Hashable) -> None:
        self.records, self.title = records, title
        self.cells: list[Any] = []

    def __len__(self) -> int:
        return len(self.records)

    def __getitem__(self, rows: slice) -> list[Any]:
        if rows.stop is not None:
            return [record.get(self.title) for record in self.records[rows]]
        self.cells = self.cells or [record.get(self.title) for record in self.records]
        return self.cells


def _table(report: Report, columns: Sequence[Titled], index: Sequence[Titled] = ()) -> ColumnTable:
    return ColumnTable(columns, index, as_texts=bool(report.name))


def from_records(report: Report, records: Sequence[Any], index: Sequence[Titled] = ()) -> ColumnTable:
    """A table with a column for each key of the records, with None where one lacks it. Refuses any that is no dict.

    `index` has the title and cells of each column that names the rows, as a data frame's index does.
    """
    if not all(issubclass(kind, Mapping) for kind in set(map(type, records))):
        row, odd = next((row, record) for row, record in enumerate(records) if not isinstance(record, Mapping))
        raise report.error(f"row {row}", f"expected a record with keys, as the first is, found {odd!r:.80}")
    titles = dict.fromkeys(itertools.chain.from_iterable(records))
    return _table(report, [(title, _Field(records, title)) for title in titles], index)


def from_rows(report: Report, titles: Sequence[Hashable], rows: Sequence[Sequence[Any]]) -> list[Titled]:
    if set(map(len, rows)) - {len(titles)}:
        row = next(row for row, cells in enumerate(rows) if len(cells) != len(titles))
        raise report.error(f"row {row}", f"expected {len(titles)} cells, found {len(rows[row])}")
    return [(title, list(map(operator.itemgetter(i), rows))) for i, title in enumerate(titles)]


def is_column(value: object) -> bool:
    """Whether the value is a pandas or Polars Series, or a pyarrow array."""
    libraries = (("pandas", "Series"), ("polars", "Series"), ("pyarrow", "Array", "ChunkedArray"))
    return any(is_instance(value, *classes) for classes in libraries)


def _is_sequence(value: object) -> bool:
    if isinstance(value, list | tuple | range):
        return True
    is_array = is_instance(value, "numpy", "ndarray") and getattr(value, "ndim", 0) == 1
    return is_array or is_instance(value, "pandas", "Index") or is_column(value)


def _texts(column: Any, count: int | None = _FIRST_CELLS) -> list[str]:
    return list(map(as_text, cells_of(column, count)))


def _from_split(report: Report, document: Mapping[Any, Any]) -> ColumnTable | None:
    """The table in pandas' form `split`, `tight` or `table`, which keep titles apart from rows. None for others."""
    rows, titles = document.get("data"), document.get("columns")
    if isinstance(rows, list) and isinstance(document.get("schema"), dict):
        return from_records(report, rows)
    if not (isinstance(rows, list) and isinstance(titles, list) and all(isinstance(row, list) for row in rows)):
        return None
    entries = document.get("index")
    index = index_levels(entries) if isinstance(entries, list) and len(entries) == len(rows) else []
    return _table(report, from_rows(report, titles, rows), index)


def index_levels(entries: list[Any]) -> list[Titled]:
    """Split a data frame's index into one untitled column per level. With several levels, its entries are tuples."""
    if entries and all(isinstance(entry, tuple | list) and len(entry) == len(entries[0]) for entry in entries):
        return [("", list(level)) for level in zip(*entries, strict=True)]
    return [("", entries)]


def _are_titles(report: Report, keys: Sequence[Any]) -> bool:
    """Whether the keys look like the titles of a table's columns.

    They do if they include a familiar pair such as "from" and "to", a title for lists of neighbors such as "needs", or
    the title that the user chose for the column of tails.
    """
    titles = list(map(as_text, keys))
    return bool(known_columns(titles) or list_columns(titles)) or report.columns.tail in titles


def _doubt_keys(report: Report, keys: Sequence[Any]) -> None:
    way = "name two with --source-column and --target-column, or pass --as-written if they are vertices"
    report.doubt(None, f"the keys {', '.join(map(repr, keys[:8]))} could be columns or vertices", way)


def _has_columns(report: Report, document: Mapping[Any, Any]) -> bool:
    """Whether a dict of lists is {title: column} rather than {vertex: successors}. Doubts an unclear one."""
    columns = list(document.values())
    heights, are_titles = set(map(len, columns)), _are_titles(report, list(document))
    if len(heights) > 1 and not are_titles:
        return False
    titles = list(map(as_text, document))
    if len(heights) == 1 and (report.columns.tail in titles or all(map(is_column, columns))):
        return True
    are_named = any(not set(titles).isdisjoint(_texts(column)) for column in columns)
    are_vertices = are_named and titles not in _NUMBERED_TITLES
    if len(heights) > 1:
        if not are_vertices:
            report.doubt(None, "the columns differ in length", "pass --as-written if their titles are vertices")
        return False
    has_repeats = any(len(set(_texts(column, None))) < len(column) for column in columns)  # unlike successors
    if not are_vertices and (are_titles or has_repeats):
        return True
    if min(heights) > 2 and len(titles) < 6 and (are_titles or not are_vertices):
        _doubt_keys(report, titles)
    return False


def _doubt_records(report: Report, document: Mapping[Any, Any], fields: list[Any]) -> None:
    """Doubt a dict of dicts like {"b": {"parent": "a"}}: with usual titles as `fields`, or outer keys as values."""
    values = [value for row in itertools.islice(document.values(), _FIRST_KEYS) for value in row.values()]
    if values and not any(isinstance(value, list | Mapping) for value in values):
        are_usual = all(len(word := key(str(name))) > 1 and word in _FIELD_WORDS for name in fields)
        if are_usual or any(isinstance(value, str) and value in document for value in values):
            cause = f"the inner keys, such as {fields[0]!r}, could be fields of records or successors"
            report.doubt(None, cause, "give each vertex a list of successors, or pass --as-written if they are such")


def _from_dicts(report: Report, document: Mapping[Any, Any]) -> ColumnTable | None:
    """Return a dict of dicts as a table if it has one of the following shapes, and otherwise None.

    The inner dicts may be rows, as in {"e1": {"from": "a", "to": "b"}} or {"a": {"needs": ["b"]}}. They may be columns,
    as in {"from": {0: "a"}, "to": {0: "b"}}. They may also form an adjacency matrix, which raises a doubt since its
    direction is unclear. A doubt is also raised for other dicts that look like a table with unfamiliar titles.
    """
    keys, rows = list(document), list(document.values())
    fields = list(dict.fromkeys(itertools.chain.from_iterable(rows)))
    are_apart = document.keys().isdisjoint(fields)
    if are_apart and len(lists := list_columns(fields)) == 1 and not known_columns(fields):
        return _table(report, [("id", keys), (fields[lists[0]], _Field(rows, fields[lists[0]]))])
    if are_apart and _are_titles(report, fields):
        return from_records(report, rows)
    if are_apart and len(rows) > 1:
        _doubt_records(report, document, fields)
    if len(rows) < 2 or not fields or set(map(len, rows)) != {len(fields)}:
        return None
    if are_apart and _are_titles(report, keys):
        return _table(report, [(title, list(map(row.__getitem__, fields))) for title, row in document.items()])
    # Every key has the same fields, as in a matrix, a frame, or a complete bipartite graph.
    cells = [cell for row in rows[:_FIRST_KEYS] for cell in itertools.islice(row.values(), _FIRST_CELLS)]
    if any(isinstance(cell, Mapping) for cell in cells) or all(map(is_missing, cells)):
        return None
    texts = list(map(as_text, cells))
    if set(fields) == document.keys() and all(map(is_entry, texts)):
        way = "pass --as-written if the outer keys are the tails; pandas writes the heads there by default"
        report.doubt(None, "this is an adjacency matrix, by rows or by columns", way)
        return _table(report, [(title, _Field(rows, title)) for title in keys], [("", keys)])
    is_one_side_numbered = as_text(keys[0]).isdecimal() != as_text(fields[0]).isdecimal() or counts_rows(fields)
    if len(fields) > 1 and (is_one_side_numbered or counts_rows(keys) or str in set(map(type, cells))):
        _doubt_keys(report, min(keys, fields, key=len))
    if len(fields) > 1 and all(map(is_entry, texts)) and len({bool(number_in(text)) for text in texts}) > 1:
        way = "remove those entries, or pass --as-written if they are arcs"
        report.doubt(None, "every key has the same inner keys, so a zero or missing value may mean no arc", way)
    return None


def from_mapping(report: Report, document: Mapping[Any, Any]) -> ColumnTable | None:
    """Read a dict such as `{"source": [...], "target": [...]}` as a table. None if its keys are vertices instead."""
    if not document:
        return None
    if (table := _from_split(report, document)) is not None:
        return table
    if all(isinstance(value, Mapping) for value in document.values()):
        return _from_dicts(report, document)
    if len(document) > 1 and all(map(_is_sequence, document.values())) and _has_columns(report, document):
        return _table(report, list(document.items()))
    return None
