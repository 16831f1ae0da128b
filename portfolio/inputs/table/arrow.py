"""Arrow's tables, from Parquet and most frames. No Python value is converted to Arrow, as that would import pandas."""

import contextlib
import re
from array import array
from typing import Any

import numpy as np
import pyarrow as pa

from portfolio.inputs.compiled import packed

# Eight bytes are not safe, since Polars hands over a column of Python objects as their addresses.
_SAFE_TYPES = (
    r"(large_)?(string|binary)(_view)?|fixed_size_binary\[(?!8\])\d+\]|extension<arrow\.uuid>|null"
    r"|u?int\d+|halffloat|float|double|(decimal|date|time|duration|struct).*"
)


def _packed_strings(strings: Any) -> bytes | list[Any]:
    """An Arrow array's strings, each ended by a NUL, with missing ones empty. Gives a list if a cell has a NUL."""
    if not len(strings):
        return b""
    _, offsets, text = strings.buffers()
    start = np.frombuffer(offsets, np.int64, len(strings) + 1, 8 * strings.offset)
    data = b"" if text is None else text.to_pybytes()
    gaps_hold_text = strings.null_count and len(strings.drop_null().buffers()[2] or b"") != start[-1] - start[0]
    return list(strings.to_pylist()) if 0 in data or gaps_hold_text else packed(data, array("q", start.tobytes()))


def compact(column: Any, *, as_texts: bool) -> Any:
    """Convert an Arrow column: strings to packed bytes (a list if one has a NUL), integers to NumPy, others to a list.

    With `as_texts`, whole numbers are packed as text too. Without it, integers with a missing value give a list.
    """
    if pa.types.is_dictionary(column.type):
        kind = pa.large_string() if _is_text(column.type.value_type) else column.type.value_type
        column = pa.chunked_array([chunk.dictionary.cast(kind).take(chunk.indices) for chunk in _chunks(column)], kind)
    if as_texts and pa.types.is_floating(column.type):
        with contextlib.suppress(pa.ArrowException):  # unless all are whole
            column = column.cast(pa.int64())
    is_text, is_integer = _is_text(column.type), pa.types.is_integer(column.type)
    if is_text or (is_integer and as_texts):
        return _packed_strings(_joined(column.cast(pa.large_string())))
    if is_integer and len(column) and not column.null_count:
        column, kind = _joined(column), np.dtype(str(column.type))
        return np.frombuffer(column.buffers()[1], kind, len(column), kind.itemsize * column.offset)
    return column.to_pylist()


def can_name(kind: Any) -> bool:
    while hasattr(kind, "value_type"):  # of a list or a dictionary
        kind = kind.value_type
    return re.fullmatch(_SAFE_TYPES, str(kind), re.DOTALL) is not None


def floats_of(column: Any) -> Any:
    """A NumPy array of the column's values, without missing ones, if they are floats; and else None."""
    if not pa.types.is_floating(column.type):
        return None
    return np.concatenate([np.empty(0, np.float16), *(chunk.drop_null().to_numpy() for chunk in _chunks(column))])


def _is_text(kind: Any) -> bool:
    return str(kind) in ("string", "large_string", "string_view")


def _chunks(column: Any) -> list[Any]:
    return list(column.chunks) if isinstance(column, pa.ChunkedArray) else [column]


def _joined(column: Any) -> Any:
    chunks = _chunks(column)
    return chunks[0] if len(chunks) == 1 else pa.concat_arrays(chunks) if chunks else column


def split_index(table: Any) -> tuple[list[tuple[str, Any]], list[tuple[str, Any]]]:
    """Split an Arrow table into two lists of (title, column): the index that pandas stored in it, and the rest."""
    stored = (table.schema.pandas_metadata or {}).get("index_columns", [])
    index, columns = [], list(zip(table.column_names, table.columns, strict=True))
    for level in stored:
        if isinstance(level, dict):
            values = range(level["start"], level["stop"], level["step"])
            if len(values) == table.num_rows:
                index.append((level["name"] or "", values))
        elif level in table.column_names:
            index.append(("" if level.startswith("__index_level_") else level, table[level]))
    return index, [(title, column) for title, column in columns if title not in stored]
