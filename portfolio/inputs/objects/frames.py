"""Turns data frames, arrays and named rows into a `ColumnTable`, and reads sparse matrices."""

import itertools
import re
from collections.abc import Sequence
from typing import Any

from portfolio.errors import InputError
from portfolio.inputs.headers import known_columns
from portfolio.inputs.report import InputGraph, Report
from portfolio.inputs.table.columns import Arcs, Column, cells_of, int_array, is_instance, why_no_names
from portfolio.inputs.table.containers import from_rows, index_levels
from portfolio.inputs.table.layout import NOT_SQUARE
from portfolio.inputs.table.matrix import doubt_stored_zero, is_matrix, matrix_graph
from portfolio.inputs.table.table import ColumnTable, Titled


def as_column(values: Any) -> Column:
    """Convert a pandas or Polars column to a NumPy or Arrow array, a list or a range. Anything else stays as it is."""
    if is_instance(values, "pandas", "RangeIndex"):
        return range(values.start, values.stop, values.step)
    if is_instance(values, "pandas", "Series", "Index"):
        if is_instance(values.dtype, "numpy", "dtype") and values.dtype.kind in "biufO":
            return values.to_numpy()
        if values.dtype.kind not in "mM" and hasattr(values.array, "__arrow_array__"):
            arrow = values.array.__arrow_array__()
            return values.tolist() if arrow.type.num_fields or "pandas" in str(arrow.type) else arrow
        return values.tolist()
    if is_instance(values, "polars", "Series"):
        return values.to_list() if str(values.dtype) == "Object" else _from_arrow(values.to_frame()).columns[0]
    return values


def _from_arrow(frame: Any) -> ColumnTable:
    """Convert a frame that offers Arrow's C stream interface, as those of Polars, DuckDB and pyarrow do."""
    import pyarrow

    from portfolio.inputs.table.arrow import split_index

    try:
        table = pyarrow.RecordBatchReader.from_stream(frame).read_all()
    except pyarrow.ArrowException as error:
        raise InputError(f"this {type(frame).__name__} is no table of arcs: {error}") from None
    index, columns = split_index(table)
    return ColumnTable(columns, index)


def _from_pandas(frame: Any) -> ColumnTable:
    """Convert a pandas frame or series by its own columns. Arrow would lose titles and vertices that are not text."""
    levels = (frame.index.get_level_values(i) for i in range(frame.index.nlevels))
    index = [("" if level.name is None else level.name, as_column(level)) for level in levels]
    if frame.ndim == 1:
        title = "weight" if frame.name is None and index[1:] else frame.name or "target"
        return ColumnTable([(title, as_column(frame))], index)
    table = ColumnTable([(title, as_column(column)) for title, column in frame.items()], index)
    table.frame = frame.copy(deep=False)
    is_pivoted = frame.columns.name is not None and frame.index.name is not None
    if is_pivoted and not known_columns(frame.columns) and not is_matrix(table):
        raise InputError(NOT_SQUARE)
    return table


def _from_array(table: Any) -> ColumnTable:
    if table.dtype.names:
        return _with_index_fields([(name, table[name].reshape(-1)) for name in table.dtype.names])
    height, width = table.shape
    if height == width > 2 and is_matrix(square := ColumnTable(list(enumerate(table.T)))):
        return square
    columns = list(table if height == 2 and width > 3 else table.T)
    if len(columns) not in (2, 3):
        raise InputError(f"an array of shape {table.shape} is neither a list of arcs nor an adjacency matrix")
    if table.dtype.kind == "f" and all(not why_no_names(ends) and (ends == ends.round()).all() for ends in columns[:2]):
        columns[:2] = (ends.astype("int64") for ends in columns[:2])  # they were floats for the weights' sake
    return ColumnTable(list(zip(("source", "target", "weight"), columns, strict=False)))


def _with_index_fields(fields: list[Titled]) -> ColumnTable:
    """A table of these (title, column) pairs. Leading ones that pandas calls `Index` or `level_0` become its index."""
    index = list(itertools.takewhile(lambda field: re.fullmatch(r"[Ii]ndex|level_\d", str(field[0])), fields))
    columns = fields[len(index) :]
    levels = [level for _, column in index for level in index_levels(cells_of(column))]
    lost = [i for i, (title, _) in enumerate(columns) if re.fullmatch(r"_\d+", str(title))]
    if len(lost) == 1 and "to" in (title for title, _ in columns):  # "from" is a keyword, so no field can have it
        columns[lost[0]] = ("from", columns[lost[0]][1])
    return ColumnTable(columns, levels)


def field_names(row: Any) -> Sequence[str]:
    """The names of a named tuple's or a database row's fields. Any other row has none."""
    if is_instance(row, "sqlite3", "Row") or is_instance(row, "pandas", "Series"):
        return list(row.keys())
    return getattr(row, "_fields", None) or getattr(getattr(row, "dtype", None), "names", None) or ()


def from_named_rows(report: Report, rows: list[Any]) -> ColumnTable:
    titles = field_names(rows[0])
    for kind in set(map(type, rows)) - {type(rows[0])}:
        row = list(map(type, rows)).index(kind)
        if not isinstance(rows[row], tuple) or list(field_names(rows[row])) not in ([], list(titles)):
            raise report.error(f"row {row}", f"expected the fields {', '.join(titles)}, found {rows[row]!r:.80}")
    return _with_index_fields(from_rows(report, titles, list(map(tuple, rows))))


def as_table(graph: Any) -> ColumnTable | None:
    """A data frame, an indexed series, or a 2-D or record array as a table; else None. Refuses an unfit shape."""
    if is_instance(graph, "pandas", "DataFrame"):
        return _from_pandas(graph)
    if is_instance(graph, "pandas", "Series", "Index") or is_instance(graph, "polars", "Series"):
        is_labeled = hasattr(graph, "index") and not is_instance(graph.index, "pandas", "RangeIndex")
        return _from_pandas(graph) if is_labeled and not isinstance(next(iter(graph), ()), tuple) else None
    if is_instance(graph, "polars", "DataFrame"):
        return ColumnTable([(column.name, as_column(column)) for column in graph])
    if hasattr(graph, "__arrow_c_stream__"):
        return _from_arrow(graph)
    if hasattr(graph, "dtype") and hasattr(graph, "__array__"):
        table = graph if is_instance(graph, "numpy.ma", "MaskedArray") else graph.__array__()
        if table.ndim == 2 or table.dtype.names:
            return _from_array(table.A if is_instance(table, "numpy", "matrix") else table)
    return None


def from_sparse(report: Report, matrix: Any) -> InputGraph:
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise InputError(f"a matrix of shape {matrix.shape} is not square, so it is no adjacency matrix")
    entries = matrix.tocoo()
    is_arc = entries.data == entries.data  # NaN is no arc
    if getattr(matrix, "format", "") in ("bsr", "dia"):  # these pad their blocks and diagonals with zeros
        is_arc &= entries.data != 0
    tails, heads, values = entries.row[is_arc], entries.col[is_arc], entries.data[is_arc] * 1
    if not values.all():
        first = (values == 0).argmax()
        doubt_stored_zero(report, f"entry ({tails[first]}, {heads[first]})")
    arcs = Arcs(range(matrix.shape[0]), int_array(tails), int_array(heads))
    return matrix_graph(report, arcs, values.tolist(), lambda arc: f"entry ({tails[arc]}, {heads[arc]})")
