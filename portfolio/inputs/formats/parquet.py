"""Parquet, which pyarrow turns into a table."""

import pyarrow
from pyarrow import parquet

from portfolio.inputs import limits
from portfolio.inputs.catalog import FORMATS
from portfolio.inputs.report import InputGraph
from portfolio.inputs.table.arcs import read_table
from portfolio.inputs.table.arrow import split_index
from portfolio.inputs.table.table import ColumnTable
from portfolio.inputs.text.source import Source


def read(source: Source) -> InputGraph:
    if not FORMATS[source.reading.format].has_columns and source.reading.format != "matrix":
        raise source.error(None, f"this is a Parquet file, which is read as a table and not as {source.reading.format}")
    try:
        file = parquet.ParquetFile(pyarrow.BufferReader(source.parquet))
        most = limits.UNLISTED_ALLOWANCE + limits.MOST_EXPANSION * len(source.parquet)
        arrow = file.read(use_threads=False) if file.metadata.num_rows * file.metadata.num_columns <= most else None
        if arrow is not None:
            arrow.validate(full=True)
            index, columns = split_index(arrow)
    except (pyarrow.ArrowException, OSError, ValueError, LookupError, TypeError) as error:
        raise source.error(None, f"cannot read this as a Parquet file ({error}); save it as CSV") from None
    if arrow is None:
        raise source.error(None, "it unpacks to over the limit; if it is a real graph, save it as CSV")
    return read_table(source, ColumnTable(columns, index, as_texts=True))
