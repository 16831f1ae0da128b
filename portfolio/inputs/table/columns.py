"""The columns of a table, in the forms that they come in, and how two of them become numbered arcs.

A column is packed text (bytes with a NUL after each cell), a NumPy array, an Arrow array, or any other sequence of
Python values. It keeps its form until it is needed, so that large ones are never walked in Python.
"""

from __future__ import annotations

import itertools
import re
import sys
from array import array
from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from typing import Any, NamedTuple, TypeAlias

from portfolio.graph.weights import is_infinite
from portfolio.inputs.compiled import number_packed

Column: TypeAlias = Any


class Arcs(NamedTuple):
    names: Sequence[Hashable]
    tails: array[int]
    heads: array[int]
    gaps: Sequence[int] = ()  # the rows that gave no arc, since an end is missing

    def without_gaps(self, by_row: Sequence[Any]) -> list[Any]:
        gaps = set(self.gaps)
        return [value for row, value in enumerate(by_row) if row not in gaps] if gaps else list(by_row)


def is_instance(value: object, library: str, *classes: str) -> bool:
    """Whether the value is of one of a library's classes. The library is never imported for this."""
    module = sys.modules.get(library)
    return isinstance(value, tuple(getattr(module, name) for name in classes if hasattr(module, name)))


def is_arrow(column: Column) -> bool:
    return is_instance(column, "pyarrow", "Array", "ChunkedArray")


def is_missing(value: Any) -> bool:
    """Whether the value is None, an empty text, NaN, or one of pandas' marks for a missing value."""
    try:
        return value is None or (not value if isinstance(value, str) else bool(value != value))
    except TypeError:  # pandas' NA has no truth value
        return True
    except ValueError:  # nor has an array
        return False


def is_number(text: str) -> bool:
    return bool(re.fullmatch(r"[-+]?\.?\d[\d.,']*([eE][-+]?\d+)?%?", text)) or is_infinite(text)


def counts_rows(column: Sequence[object]) -> bool:
    """Whether the cells are 0, 1, 2 and so on, or 1, 2, 3, and there are at least three."""
    return len(column) > 2 and any(all(str(cell) == str(i) for i, cell in enumerate(column, first)) for first in (0, 1))


def as_text(value: object) -> str:
    """The cell as text: "" for a missing value, bytes decoded, and a whole float such as 7.0 as "7"."""
    if isinstance(value, str):
        return value
    if isinstance(value, bytes):  # some writers of Parquet do not say that a column is text
        return value.decode(errors="surrogateescape")
    text = "" if is_missing(value) else str(value)
    return text.rstrip("0").removesuffix(".") if "." in text and not text.partition(".")[2].strip("0") else text


def texts_of(column: Column) -> list[str]:
    cells = cells_of(column)
    kinds = set(map(type, cells))
    return cells if kinds <= {str} else list(map(str if kinds <= {str, int} else as_text, cells))


def split_list(cell: str, *, by_blanks: bool) -> list[str]:
    """The names in a cell such as `a, b`, `a;b`, `a|b` or `['a', 'b']`. Line ends split too, blanks if `by_blanks`."""
    if cell[:1] + cell[-1:] in ("[]", "()", "{}"):
        cell = cell[1:-1]
    pieces = (piece.strip() for piece in re.split(r"[,;|\s]" if by_blanks else r"[,;|\r\n]", cell))
    return [piece[1:-1] if piece[0] + piece[1:][-1:] in ("''", '""') else piece for piece in pieces if piece]


def cells_of(column: Column, count: int | None = None) -> list[Any]:
    """The column's values as a list, or only the first `count`. Do not change the list, as it may be shared."""
    if isinstance(column, bytes):
        return column.decode().split("\0", -1 if count is None else count)[:-1]
    part = column[:count]
    cells = part.to_pylist() if is_arrow(part) else part.tolist() if hasattr(part, "tolist") else part
    return cells if isinstance(cells, list) else list(cells)


def pack(texts: list[str]) -> bytes:
    """Join texts into UTF-8 bytes with a NUL after each. Raises ValueError for a NUL or a lone surrogate in one."""
    column = ("\0".join(texts) + "\0").encode() if texts else b""
    if column.count(0) != len(texts):
        raise ValueError("a text holds a NUL character")
    return column


def rows_with(column: Column, words: Iterable[str]) -> list[int]:
    """The indices of the cells that equal one of these lower-case words, in any letter case."""
    if is_arrow(column):
        from portfolio.inputs.table import arrow

        column = arrow.compact(column, as_texts=True)
    if isinstance(column, bytes):
        folded = b"\0" + (column.lower() if column.isascii() else column.decode().lower().encode())
        if not any(f"\0{word}\0".encode() in folded for word in words):
            return []
    texts = map(str.lower, map(str, cells_of(column)))
    return list(itertools.compress(itertools.count(), map(set(words).__contains__, texts)))


def number_values(tails: list[Any], heads: list[Any]) -> Arcs:
    """The arcs from `tails` to `heads`, with the vertices numbered in the order in which they first occur."""
    ends = tails + heads
    ends[::2], ends[1::2] = tails, heads
    numbers: dict[Hashable, int] = defaultdict(itertools.count().__next__)
    codes = array("i", map(numbers.__getitem__, ends))
    return Arcs(list(numbers), codes[::2], codes[1::2])


def number_texts(tails: list[str], heads: list[str]) -> Arcs:
    """The arcs between these names, numbered as they first occur. Raises ValueError for a NUL or a lone surrogate."""
    arcs = Arcs(*number_packed(pack(tails), pack(heads), len(tails), False))
    return number_values(tails, heads) if arcs.gaps else arcs


def _number_integers(tails: Any, heads: Any) -> Arcs:
    """The arcs between two NumPy arrays of integers, with the vertices numbered by rising value."""
    import numpy as np

    ends = np.concatenate((tails, heads))
    if len(ends) and ends.min() >= 0 and ends.max() < 4 * len(ends):
        is_used = np.zeros(int(ends.max()) + 1, bool)
        is_used[ends] = True
        names, ends = np.flatnonzero(is_used), (np.cumsum(is_used, dtype=np.int32) - 1)[ends]
    else:
        names, ends = np.unique(ends, return_inverse=True)
    return Arcs(names.tolist(), int_array(ends[: len(tails)]), int_array(ends[len(tails) :]))


def int_array(numbers: Any) -> array[int]:
    """Copy a NumPy array into an `array` of 32-bit integers."""
    return array("i", numbers.astype("int32").tobytes())


def _number_with_gaps(tails: list[Any], heads: list[Any]) -> Arcs:
    arcs = number_values(tails, heads)
    if set(map(type, arcs.names)) <= {int, str} and "" not in arcs.names:
        return arcs
    is_gone = list(map(is_missing, arcs.names))
    if not any(is_gone):
        return arcs
    is_gap = list(map(max, map(is_gone.__getitem__, arcs.tails), map(is_gone.__getitem__, arcs.heads)))
    gaps = list(itertools.compress(itertools.count(), is_gap))
    full = number_values(*(list(itertools.compress(ends, map(False.__eq__, is_gap))) for ends in (tails, heads)))
    names = dict.fromkeys([*full.names, *itertools.compress(arcs.names, map(False.__eq__, is_gone))])
    whole = [int(name) if type(name) is float and name.is_integer() and abs(name) < 2**53 else name for name in names]
    return Arcs(whole, full.tails, full.heads, gaps)  # a missing value had turned integers into floats


def _pack_cells(column: Column) -> bytes:
    try:
        return pack(cells_of(column))
    except TypeError:  # not all are strings
        if bool in set(map(type, cells_of(column))):
            raise
        return pack(texts_of(column))


def why_no_names(column: Column) -> str:
    """The reason why a column of this type cannot hold vertex names, such as rounded floats; or "" if it can."""
    if is_arrow(column):
        from portfolio.inputs.table import arrow

        if not arrow.can_name(column.type):
            return f"has the type {column.type}, which cannot name vertices"
        column = arrow.floats_of(column)
    if not is_instance(column, "numpy", "ndarray") or column.dtype.kind in "iuOUSTMm":
        return ""
    if column.dtype.kind != "f":
        return f"has the type {column.dtype}, which cannot name vertices"
    rounded = column[abs(column) >= 2.0 ** {2: 11, 4: 24}.get(column.itemsize, 53)]
    return f"has floats such as {rounded[0]}, whose last digits may have been rounded away" if len(rounded) else ""


def number_ends(tails: Column, heads: Column, height: int, *, as_texts: bool) -> Arcs:
    """Number the vertices in two columns of `height` cells. Returns their names, the arcs, and the rows lacking an end.

    With `as_texts`, a cell 7 gives the name "7". Raises TypeError or ValueError for a cell that cannot be a name.
    """
    if is_arrow(tails) or is_arrow(heads):
        from portfolio.inputs.table import arrow

        tails, heads = (arrow.compact(ends, as_texts=as_texts) if is_arrow(ends) else ends for ends in (tails, heads))
    if as_texts:
        tails, heads = (ends if isinstance(ends, bytes) else _pack_cells(ends) for ends in (tails, heads))
    if isinstance(tails, bytes) and isinstance(heads, bytes):
        return Arcs(*number_packed(tails, heads, height, as_texts))
    kinds = {ends.dtype.kind if is_instance(ends, "numpy", "ndarray") else "" for ends in (tails, heads)}
    if kinds in ({"i"}, {"u"}):
        return _number_integers(tails, heads)
    return _number_with_gaps(cells_of(tails), cells_of(heads))
