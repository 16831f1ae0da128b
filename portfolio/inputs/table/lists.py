"""Cells that list several names, as text or as Python lists."""

from __future__ import annotations

import itertools
import re
from collections.abc import Callable, Hashable, Iterable, Mapping
from operator import length_hint
from typing import Any

from portfolio.inputs.headers import list_columns
from portfolio.inputs.names import WORDS_FOR_NOTHING
from portfolio.inputs.reading import Layout
from portfolio.inputs.report import Place, Report
from portfolio.inputs.table.columns import (
    Column,
    cells_of,
    is_arrow,
    is_instance,
    is_missing,
    split_list,
    texts_of,
)
from portfolio.inputs.table.table import Body, Table

NESTED_TREE = (
    "this nests further lists or objects, as a tree of packages or tasks does, and such a tree is not read; "
    "give each vertex one plain list of its successors' names"
)


def listed_names(cell: str, *, by_blanks: bool) -> list[str]:
    """The names in a cell such as "a, b", or with `by_blanks` also "a b". A cell such as "-" or "none" has none."""
    return [] if cell in WORDS_FOR_NOTHING else split_list(cell, by_blanks=by_blanks)


def vertex_name(report: Report, place: Place, value: Any) -> Hashable:
    """The vertex name for a value: a list becomes a tuple, and a dict gives its id, name or key, or is refused."""
    if isinstance(value, Mapping):
        name = next((value[title] for title in ("id", "name", "key") if title in value), None)
        fields = list(value.values())
        is_tree = any(isinstance(fields[i], list | Mapping) and fields[i] for i in list_columns(list(value)))
        if name is None or is_tree:
            raise report.error(place, NESTED_TREE if is_tree else f"{value!r:.80} has no id that could name a vertex")
        value = name
    if isinstance(value, Hashable):
        return value
    if isinstance(value, Mapping) or not isinstance(value, Iterable):
        raise report.error(place, f"{value!r:.80} cannot name a vertex")
    parts = cells_of(value if hasattr(value, "tolist") else list(value))
    return tuple(vertex_name(report, place, part) for part in parts)


def _kinds(column: Column) -> set[type]:
    """The unhashable types, such as list, among the column's cells. Such a cell cannot be a vertex name."""
    if isinstance(column, bytes) or (is_instance(column, "numpy", "ndarray") and column.dtype != object):
        return set()
    if is_arrow(column) and not column.type.num_fields:
        return set()
    return {kind for kind in set(map(type, cells_of(column))) if not issubclass(kind, Hashable)}


def spread_lists(report: Report, table: Table, layout: Layout, body: Body) -> Body | None:
    """Expand rows whose tail or head is a list into a row per arc: (a, [b, c]) gives (a, b) and (a, c).

    A dict becomes its id, name or key. Returns None if `body` has neither lists nor dicts there. May raise doubts.
    """
    kinds = {i: _kinds(body.columns[i]) for i in layout[:2]}
    if not (any(kinds.values()) or layout.lists):
        return None
    cells = {i: cells_of(body.columns[i]) for i in layout[:2]}
    lists = {i for i in kinds if i in layout.lists or any(not issubclass(kind, Mapping) for kind in kinds[i])}
    if not layout.lists and (len(lists) == 2 or report.columns.lists is False):
        if report.columns.lists is None and any(len(set(map(length_hint, cells[i]))) > 1 for i in lists):
            report.doubt(None, "both ends hold lists", "pass --lists if each lists names, or --no-lists if it is one")
        lists = set()
    split, places = _text_splitter(cells, layout.lists), list(map(table.place, body.numbers))

    def names_in(column: int, cell: Any, place: Place) -> list[Hashable]:
        if isinstance(cell, str) and cell:
            return split(cell) if column in layout.lists else [cell]
        if column in lists and isinstance(cell, Mapping) and cell:
            raise report.error(place, NESTED_TREE)
        is_list = column in lists and isinstance(cell, Iterable) and not isinstance(cell, bytes)
        items = (cell.tolist() if hasattr(cell, "tolist") else cell) if is_list else [cell]
        return [vertex_name(report, place, item) for item in items if not is_missing(item)]

    names = {i: list(map(names_in, itertools.repeat(i), cells[i], places)) for i in cells}
    if len(lists) == 1 and report.vertices is None:
        _doubt_unknown_ids(report, layout, places, names, *lists)
    owner, listing = sorted(names, key=lambda i: (i in lists, i))
    for place, ids, listed in zip(places[1:], names[owner][1:], names[listing][1:], strict=True):
        if lists and listed and not ids:
            way = "fill it in, or pass --as-written if it is no arc"
            report.doubt(place, "this row's id is empty, which may stand for the cell above", way)
    rows, tails, heads = [], [], []
    for row, (row_tails, row_heads) in enumerate(zip(*names.values(), strict=True)):
        for tail, head in itertools.product(row_tails or [""], row_heads or [""]):
            rows.append(row)
            tails.append(tail)
            heads.append(head)
    others = Body({i: column for i, column in body.columns.items() if i == layout.weight}, body.numbers).select(rows)
    return Body({**others.columns, layout.tail: tails, layout.head: heads}, others.numbers)


def _text_splitter(cells: dict[int, list[Any]], lists: tuple[int, ...]) -> Callable[[str], list[Hashable]]:
    """A function that splits the text of a cell into the names that it lists.

    `cells` has each column's cells by column number, and `lists` has the numbers of the columns that hold lists.
    """
    singles = [cell for i in cells if i not in lists for cell in cells[i] if isinstance(cell, Hashable)]
    by_text = dict(zip(texts_of(singles), singles, strict=True))  # so that "3, 4" can refer to the numbers 3 and 4
    listing = "".join(cell for i in lists for cell in cells[i] if isinstance(cell, str))
    # Blanks separate a list's names, unless ids have some, ids repeat as in a row per arc, or other marks do that work.
    by_blanks = " " not in "".join(by_text) and len(by_text) == len(singles) and not re.search("[,;|]", listing)

    def split(cell: str) -> list[Hashable]:
        texts = [cell] if cell in by_text else listed_names(cell, by_blanks=by_blanks)
        return list(map(by_text.get, texts, texts))

    return split


def _doubt_unknown_ids(
    report: Report, layout: Layout, places: list[Place], names: dict[int, list[list[Hashable]]], column: int
) -> None:
    """If each row is a vertex, doubt names in `column` that are no row's id. `names[column][row]` is a cell's list."""
    (owner,), title, lists = names.keys() - {column}, layout.title(column), names[column]
    ids, listed = (texts_of(list(itertools.chain.from_iterable(names[i]))) for i in (owner, column))
    if not (unknown := set(listed).difference(ids)):
        return
    rows = zip(names[owner], map(texts_of, lists), strict=True)
    roots = [name for owners, row in rows if row in ([], ["0"], ["-1"]) for name in owners]
    has_row_per_arc = max(map(len, lists)) < 2 and (not roots or len(set(ids)) < len(ids))
    if not set(texts_of(roots)).isdisjoint(listed) or ((roots or list_columns([title])) and not has_row_per_arc):
        for place, row in zip(places, lists, strict=True):
            for name in filter(unknown.__contains__, texts_of(row)):
                cause = f"{name!r:.60} is under {title or 'a list'}, but no row has that {layout.title(owner) or 'id'}"
                report.doubt(place, cause, "mend the cell, or pass --as-written if it is a vertex")
