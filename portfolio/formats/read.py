"""Reads a graph file of any supported format."""

from __future__ import annotations

import os

from portfolio.errors import InputError
from portfolio.formats.catalog import FORMATS
from portfolio.formats.detect import detect_format
from portfolio.formats.shared.source import ColumnChoice, Source, load
from portfolio.graph.named import RawGraph


def read_source(source: Source, format: str | None = None, choice: ColumnChoice | None = None) -> RawGraph:
    source.columns, source.format_was_named = choice or ColumnChoice(), format is not None
    found = source.reading["format"] = format or detect_format(source)
    if source.columns != ColumnChoice() and not FORMATS[found].has_columns:
        raise source.error(None, f"column and header options apply to tables and edge lists, and this is {found}")
    graph: RawGraph = FORMATS[found].load().read(source)
    return graph


def read_graph(
    path: str | os.PathLike[str],
    *,
    format: str | None = None,
    encoding: str | None = None,
    source_column: str | int | None = None,
    target_column: str | int | None = None,
    header: bool | None = None,
) -> RawGraph:
    """Read a file with options. Pass the result on to `solve` and the other functions; its attributes are private.

    Args:
        path: The file, plain or compressed; "-" is standard input.
        format: One of edgelist, adjacency, csv, tsv, dot, graphml, gml, gexf, pajek, mtx, dimacs and json.
            By default it is detected.
        encoding: By default it is detected.
        source_column: In a table, the header or the number (from 1) of the column with each arc's tail.
        target_column: Likewise for the head.
        header: Whether a table has a header row. By default it is detected.
    """
    if format is not None and format not in FORMATS:
        raise InputError(f"there is no format named {format!r}; choose from {', '.join(FORMATS)}")
    tail, head = (None if column is None else str(column) for column in (source_column, target_column))
    return read_source(load(os.fspath(path), encoding), format, ColumnChoice(tail, head, header))
