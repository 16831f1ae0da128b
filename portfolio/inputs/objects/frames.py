"""Data frames, arrays and matrices. Columns of whole numbers are taken without a Python loop."""

from __future__ import annotations

from array import array
from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import Any

from portfolio.errors import InputError
from portfolio.graph.named import RawGraph
from portfolio.inputs.objects.links import Weight, as_links, as_networkx, from_links, weighed
from portfolio.inputs.table.headers import known_columns, names_lists


def _from_columns(
    tails: Any, heads: Any, weight: Weight, data: Callable[[], Iterable[Any]], names: Sequence[Hashable] | None = None
) -> RawGraph:
    """Two NumPy arrays. Whole numbers are taken without a Python loop. With `names`, they are positions."""
    import numpy as np

    if names is None and {tails.dtype.kind, heads.dtype.kind} in ({"i"}, {"u"}):
        ends = np.concatenate((tails, heads))
        if len(ends) and ends.min() >= 0 and ends.max() < 4 * len(ends):
            is_used = np.zeros(int(ends.max()) + 1, bool)
            is_used[ends] = True
            distinct, ends = np.flatnonzero(is_used), (np.cumsum(is_used, dtype=np.int32) - 1)[ends]
        else:
            distinct, ends = np.unique(ends, return_inverse=True)
        names, tails, heads = distinct.tolist(), ends[: len(tails)], ends[len(tails) :]
    if names is None:
        rows = list(zip(tails.tolist(), heads.tolist(), strict=True))
        if gaps := [i for i, row in enumerate(rows) if any(map(_is_missing, row))]:
            raise InputError(f"row {gaps[0]} lacks a tail or a head; drop such rows, as with dropna()")
        graph = from_links(as_links(rows), None)
    else:
        graph = RawGraph(
            names, array("i", tails.astype(np.int32).tobytes()), array("i", heads.astype(np.int32).tobytes())
        )
    graph.details = lambda: as_networkx(graph, data())
    return weighed(graph, weight, data()) if weight else graph


def _is_missing(value: object) -> bool:
    return value is None or (value != value) is not False  # NaN and pandas' NA


def from_matrix(matrix: Any, weight: Weight, names: Sequence[Hashable] | None = None) -> RawGraph:
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise InputError(f"a matrix of shape {matrix.shape} is not square, so it is no adjacency matrix")
    if hasattr(matrix, "tocoo"):
        entries = matrix.tocoo()
        tails, heads, values = entries.row, entries.col, entries.data
    else:
        tails, heads = matrix.nonzero()
        values = matrix[tails, heads]
    values = values.astype(int) if values.dtype.kind == "b" else values
    return _from_columns(tails, heads, weight, values.tolist, range(matrix.shape[0]) if names is None else names)


def from_array(table: Any, weight: Weight) -> RawGraph:
    rows, width = table.shape
    if rows == width > 2 and table.dtype.kind in "biuf" and (width > 3 or not table.diagonal().any()):
        return from_matrix(table, weight)
    if rows == 2 and width > 3:
        table, width = table.T, 2
    if width not in (2, 3):
        raise InputError(f"an array of shape {table.shape} is neither a list of arcs nor an adjacency matrix")
    ends = table[:, :2]
    if ends.dtype.kind == "f" and (abs(ends) < 2**53).all() and not (ends % 1).any():  # floats for the weights' sake
        ends = ends.astype("int64")
    return _from_columns(
        ends[:, 0], ends[:, 1], weight, lambda: table[:, 2].tolist() if width == 3 else [None] * len(table)
    )


def _from_lists(owners: list[Any], cells: list[Any], weight: Weight, owner_is_tail: bool) -> RawGraph:
    """Each cell lists neighbors of its row's owner, as a list or in one text."""
    from portfolio.inputs.table.layout import split_list

    by_text = {str(owner): owner for owner in owners}
    texts = [cell for cell in cells if isinstance(cell, str)]
    by_blanks = not any(" " in name for name in by_text) and not any(mark in text for text in texts for mark in ",;|")

    def names(cell: Any) -> list[Any]:
        if isinstance(cell, str):
            return [by_text.get(name, name) for name in split_list(cell, by_blanks=by_blanks)]
        return list(cell) if isinstance(cell, Iterable) else [] if _is_missing(cell) else [cell]

    arcs = ((owner, name) for owner, cell in zip(owners, cells, strict=True) for name in names(cell))
    return from_links(as_links(arc if owner_is_tail else arc[::-1] for arc in arcs), weight, owners)


def _ends_in_index(frame: Any) -> Any:
    """The frame with its index as columns, if that holds an end of the arcs."""
    levels = list(getattr(getattr(frame, "index", None), "names", ()))
    titles = list(map(str, frame.columns))
    if not known_columns(titles) and known_columns([*map(str, levels), *titles]):
        return frame.reset_index()
    if not known_columns(titles) and len(levels) == 2:
        return frame.rename_axis(["source", "target"]).reset_index()
    return frame


def from_frame(frame: Any, weight: Weight) -> RawGraph:
    frame = _ends_in_index(frame)
    titles = list(frame.columns)
    pairs = known_columns(list(map(str, titles)))
    if len(titles) == 2 and not pairs and len(lists := names_lists(list(map(str, titles)))) == 1:
        owners, cells = (frame[titles[i]].to_numpy().tolist() for i in (1 - lists[0], lists[0]))
        return _from_lists(owners, cells, weight, lists[0] == 1)
    is_square = not pairs and titles == list(getattr(frame, "index", ())) and frame.to_numpy().dtype.kind in "biuf"
    has_names = titles != list(range(len(titles)))
    if is_square and (has_names or len(titles) > 3 or (len(titles) == 3 and not frame.to_numpy().diagonal().any())):
        return from_matrix(frame.fillna(0).to_numpy(), weight, titles)
    others = [title for i, title in enumerate(titles) if i not in (pairs[0] if pairs else (0, 1))]
    is_plain = (len(titles) == 2 and "weight" not in titles) or (
        len(titles) == 3 and (others == [weight] or str(others[0]).lower() in ("2", "weight"))
    )
    if len(set(titles)) < len(titles) or (len(pairs) != 1 and not is_plain):
        raise InputError(
            f"cannot tell which of the columns {titles!r:.200} hold the arcs; rename them source and target"
        )

    def data() -> Iterable[Any]:
        keys = ["weight"] if weight is True and len(others) == 1 else others
        columns = [frame[title].to_numpy().tolist() for title in others]
        return (
            (dict(zip(keys, row, strict=True)) for row in zip(*columns, strict=True)) if others else [None] * len(frame)
        )

    tails, heads = (frame[titles[i]].to_numpy() for i in (pairs[0] if pairs else (0, 1)))
    return _from_columns(tails, heads, weight, data)
