"""Cells that list several names, as text or as Python lists."""

from __future__ import annotations

import itertools
import re
from collections.abc import Hashable, Iterable, Mapping
from typing import Any

from portfolio.inputs.headers import list_columns
from portfolio.inputs.names import WORDS_FOR_NOTHING
from portfolio.inputs.reading import Layout
from portfolio.inputs.report import Place, Report
from portfolio.inputs.table.columns import Column, as_text, cells_of, is_arrow, is_instance, is_missing, split_list
from portfolio.inputs.table.table import Body, Table

NESTED_TREE = (
    "this nests further lists or objects, as a tree of packages or tasks does, and such a tree is not read; "
    "give each vertex one plain list of its successors' names"
)


def listed_names(cell: str, *, by_blanks: bool) -> list[str]:
    """The names in a cell that lists neighbors. A cell such as "-" or "none" lists none."""
    return [] if cell in WORDS_FOR_NOTHING else split_list(cell, by_blanks=by_blanks)


def vertex_name(report: Report, place: Place, value: Any) -> Hashable:
    """The vertex name that a value stands for. A list becomes a tuple, and a dict gives its id, name or key."""
    if isinstance(value, Mapping):
        name = next((value[title] for title in ("id", "name", "key") if title in value), None)
        is_tree = any(isinstance(own, list | Mapping) and own for _, own in _list_fields(value))
        if name is None or is_tree:
            raise report.error(place, NESTED_TREE if is_tree else f"{value!r:.80} has no id that could name a vertex")
        value = name
    if isinstance(value, Hashable):
        return value
    if isinstance(value, Mapping) or not isinstance(value, Iterable):
        raise report.error(place, f"{value!r:.80} cannot name a vertex")
    parts = cells_of(value if hasattr(value, "tolist") else list(value))
    return tuple(vertex_name(report, place, part) for part in parts)


def _list_fields(record: Mapping[Any, Any]) -> Iterable[tuple[Any, Any]]:
    items = list(record.items())
    return (items[i] for i in list_columns(list(record)))


def _kinds(column: Column) -> set[type]:
    """The types of the column's cells that cannot be names as they are."""
    if isinstance(column, bytes) or (is_instance(column, "numpy", "ndarray") and column.dtype != object):
        return set()
    if is_arrow(column) and not column.type.num_fields:
        return set()
    return {kind for kind in set(map(type, cells_of(column))) if not issubclass(kind, Hashable)}


def spread_lists(report: Report, table: Table, layout: Layout, body: Body) -> Body | None:
    """Expand cells that hold lists or records into one row per arc. Returns None if each cell is one name already."""
    kinds = {i: _kinds(body.columns[i]) for i in layout[:2]}
    if not (any(kinds.values()) or set(layout.lists) & kinds.keys()):
        return None
    lists = {i for i, own in kinds.items() if i in layout.lists or any(not issubclass(kind, Mapping) for kind in own)}
    if not layout.lists and (len(lists) == 2 or report.columns.lists is False):
        if report.columns.lists is None and not all(len(set(map(len, cells_of(body.columns[i])))) == 1 for i in lists):
            report.doubt(None, "both ends hold lists", "pass --lists if each lists names, or --no-lists if it is one")
        lists = set()
    cells = {i: cells_of(body.columns[i]) for i in layout[:2]}
    splitter = _Splitter(report, cells, set(layout.lists))
    if len(lists) == 1:
        _doubt_unknown_ids(table, layout, body, splitter, *lists)
    rows, tails, heads = [], [], []
    for row, number in enumerate(body.numbers):
        place = table.place(number)
        ends = (splitter.names(place, i, cells[i][row], is_list=i in lists) or [""] for i in layout[:2])
        for tail, head in itertools.product(*ends):
            rows.append(row)
            tails.append(tail)
            heads.append(head)
    others = Body({i: column for i, column in body.columns.items() if i == layout.weight}, body.numbers).select(rows)
    return Body({**others.columns, layout.tail: tails, layout.head: heads}, others.numbers)


def _doubt_unknown_ids(table: Table, layout: Layout, body: Body, splitter: _Splitter, column: int) -> None:
    """Where each row is about one vertex, all that the lists name must have a row."""
    (owner,), title = {layout.tail, layout.head} - {column}, layout.title(column)
    ids = [name for cell in cells_of(body.columns[owner]) for name in splitter.names(None, owner, cell, is_list=False)]
    rows = zip(map(table.place, body.numbers), cells_of(body.columns[column]), strict=True)
    listing = [(place, splitter.names(place, column, cell, is_list=True)) for place, cell in rows]
    has_roots = any(list(map(as_text, names)) in ([], ["0"]) for _, names in listing)
    has_row_per_arc = all(len(names) < 2 for _, names in listing) and (len(set(ids)) < len(ids) or not has_roots)
    lists_vertices = has_roots or list_columns([title])
    if lists_vertices and not has_row_per_arc and splitter.report.vertices is None:
        known = set(map(as_text, ids))
        for place, name in ((place, name) for place, names in listing for name in names if as_text(name) not in known):
            cause = f"{name!r:.60} is under {title or 'a list'}, but no row has that {layout.title(owner) or 'id'}"
            splitter.report.doubt(place, cause, "mend the cell, or pass --as-written if it is a vertex")


class _Splitter:
    def __init__(self, report: Report, cells: dict[int, list[Any]], text_lists: set[int]) -> None:
        """Prepare to split `cells`, given by column. In the columns `text_lists`, a text may list several names."""
        self.report, self.text_lists = report, text_lists
        singles = [own for i in cells.keys() - text_lists for own in cells[i] if isinstance(own, Hashable)]
        self.by_text = {as_text(name): name for name in singles}  # so that "3, 4" can refer to the numbers 3 and 4
        listing = (cell for i, own in cells.items() if i in text_lists for cell in own if isinstance(cell, str))
        # Blanks separate the names of a list unless single names have some, or other marks do that work.
        self.by_blanks = " " not in "".join(self.by_text) and not re.search("[,;|]", "".join(listing))

    def names(self, place: Place, column: int, cell: Any, *, is_list: bool) -> list[Hashable]:
        if is_missing(cell):
            return []
        if isinstance(cell, str) and column in self.text_lists:
            texts = [cell] if cell in self.by_text else listed_names(cell, by_blanks=self.by_blanks)
            return [self.by_text.get(text, text) for text in texts]
        if is_list and isinstance(cell, Mapping):
            if cell:
                raise self.report.error(place, NESTED_TREE)
            return []
        if is_list and isinstance(cell, Iterable) and not isinstance(cell, str | bytes):
            items = cell.tolist() if hasattr(cell, "tolist") else cell
            return [vertex_name(self.report, place, item) for item in items if not is_missing(item)]
        return [vertex_name(self.report, place, cell)]
