"""Spreadsheets and Parquet files as CSV text, so that they are read like any table. A line is a row."""

import csv
import io
from collections.abc import Callable, Iterable
from typing import Any

from portfolio.errors import InputError
from portfolio.inputs import limits
from portfolio.inputs.table.headers import known_columns


def _text(cell: object) -> str:
    """Both store whole numbers as floats at times."""
    if isinstance(cell, float) and cell.is_integer() and abs(cell) < 1e16:
        return str(int(cell))
    return "" if cell is None or cell != cell else str(cell)


def _cells(sheet: Any) -> list[list[object]]:
    """A cell that is merged with those below it stands in each of their rows."""
    rows: list[list[object]] = sheet.to_python(skip_empty_area=False)
    for (top, column), (bottom, _) in sheet.merged_cell_ranges or ():
        for row in rows[top + 1 : bottom + 1]:
            row[column : column + 1] = rows[top][column : column + 1]
    return rows


def _spreadsheet_rows(name: str, data: bytes, notice: Callable[[str], None]) -> Iterable[Iterable[object]]:
    from python_calamine import CalamineWorkbook

    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    sheets = {title: _cells(book.get_sheet_by_name(title)) for title in book.sheet_names}
    filled = [title for title, rows in sheets.items() if rows]
    if len(filled) > 1:
        with_arcs = [t for t in filled if any(known_columns(list(map(_text, row))) for row in sheets[t][:12])]
        if len(with_arcs) != 1:
            raise InputError(f"{name}: the sheets {', '.join(map(repr, filled))} could hold the arcs; save one as CSV")
        notice(f"of {len(filled)} sheets, {with_arcs[0]!r} was read")
        filled = with_arcs
    return sheets[filled[0]] if filled else []


def _parquet_rows(name: str, data: bytes) -> Iterable[Iterable[object]]:
    from pyarrow import parquet

    file = parquet.ParquetFile(io.BytesIO(data))
    if file.metadata.num_rows * file.metadata.num_columns > limits.UNLISTED_ALLOWANCE + limits.MOST_EXPANSION * len(
        data
    ):
        raise InputError(f"{name}: it unpacks to over the limit; if it is a real graph, save it as CSV")
    titles = [title for title in file.schema_arrow.names if not title.startswith("__index_level_")]
    yield titles
    for batch in file.iter_batches(columns=titles, use_threads=False):
        yield from zip(*(column.to_pylist() for column in batch.columns), strict=True)


def as_csv(name: str, data: bytes, notice: Callable[[str], None]) -> bytes:
    is_parquet, text = data.startswith(b"PAR1"), io.StringIO()
    writer: Any = csv.writer(text, lineterminator="\n", quoting=csv.QUOTE_ALL)
    try:
        rows = _parquet_rows(name, data) if is_parquet else _spreadsheet_rows(name, data, notice)
        writer.writerows(map(_text, row) for row in rows)
    except (InputError, MemoryError):
        raise
    except Exception as error:  # each library has its own kinds
        kind = "Parquet file" if is_parquet else "spreadsheet"
        raise InputError(f"{name}: cannot read this as a {kind} ({error}); save it as CSV") from None
    return text.getvalue().encode(errors="replace")
