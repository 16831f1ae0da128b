"""Reads a graph file of any supported format."""

from __future__ import annotations

import dataclasses
import functools
import os
from collections.abc import Callable, Iterator
from typing import Any

from portfolio.errors import InputError
from portfolio.graph.named import RawGraph
from portfolio.inputs.detection.catalog import FORMATS
from portfolio.inputs.detection.signatures import detect_format
from portfolio.inputs.text.source import ColumnChoice, Source, load
from portfolio.inputs.weighing import check_weight


def _open(
    path: str | os.PathLike[str],
    format: str | None = None,
    encoding: str | None = None,
    source_column: str | int | None = None,
    target_column: str | int | None = None,
    header: bool | None = None,
    lists: bool | None = None,
    weight: str | int | bool | None = None,
) -> Source:
    if format is not None and format not in FORMATS:
        raise InputError(f"there is no format named {format!r}; choose from {', '.join(FORMATS)}")
    check_weight(weight)
    tail, head = (None if column is None else str(column) for column in (source_column, target_column))
    source = load(os.fspath(path), encoding)
    source.weight = bool(weight) if weight is None or isinstance(weight, bool) else str(weight)
    return choose_format(source, format, ColumnChoice(tail, head, header, lists))


def choose_format(source: Source, format: str | None = None, choice: ColumnChoice | None = None) -> Source:
    source.columns, source.format_was_named = choice or ColumnChoice(), format is not None
    found = source.reading["format"] = format or detect_format(source)
    if source.columns != ColumnChoice() and not FORMATS[found].has_columns:
        raise source.error(None, f"column and header options apply to tables and edge lists, and this is {found}")
    return source


def read_source(source: Source, reverse: bool = False, piece: tuple[int, list[str]] | None = None) -> RawGraph:
    """The source's format must have been chosen. `piece` is one graph of several."""
    reader = FORMATS[source.reading["format"]].load()
    graph: RawGraph = reader.read(source) if piece is None else reader.read_one(source, *piece)
    if not graph.tails:
        graph.notices.append(
            "the file is empty, so the graph has no arcs"
            if not (piece or source.data.strip())
            else "the graph has no arcs"
        )
    if reverse:
        graph.tails, graph.heads, graph.reading["direction"] = graph.heads, graph.tails, "reversed"
    return graph


def read_graph(
    path: str | os.PathLike[str],
    *,
    format: str | None = None,
    encoding: str | None = None,
    source_column: str | int | None = None,
    target_column: str | int | None = None,
    header: bool | None = None,
    lists: bool | None = None,
    weight: str | int | bool | None = None,
    reverse: bool = False,
) -> RawGraph:
    """Read a file with options. Pass the result on to `solve` and the other functions; its attributes are private.

    Args:
        path: The file, plain or compressed; "-" is standard input.
        format: A name from docs/formats.md, such as "csv". By default it is detected.
        encoding: By default it is detected.
        source_column: In a table, the header or the number (from 1) of the column with each arc's tail.
        target_column: Likewise for the head.
        header: Whether a table has a header row. By default it is detected.
        lists: Whether a table's cells list several names. By default it is detected.
        weight: True for the file's natural weight, or the name of a column or attribute.
        reverse: Turn every arc round.
    """
    columns = {"source_column": source_column, "target_column": target_column, "header": header, "lists": lists}
    read = functools.partial(_read, path, reverse, {"format": format, "encoding": encoding} | columns)
    graph = read(weight)
    graph.reread = read if os.path.isfile(path) else None
    return graph


def _read(path: str | os.PathLike[str], reverse: bool, options: dict[str, Any], weight: str | int | None) -> RawGraph:
    return read_source(_open(path, weight=weight, **options), reverse)


def split_file(
    path: str | os.PathLike[str], *, reverse: bool = False, **options: Any
) -> list[tuple[str, Callable[[], RawGraph]]]:
    """Each graph's name, and how to read it. So one bad graph does not keep the others from being read."""
    source = _open(path, **options)
    split = getattr(FORMATS[source.reading["format"]].load(), "split", None)
    pieces = list(split(source)) if split else []
    if len(pieces) < 2:
        return [(source.name, functools.partial(read_source, source, reverse))]
    bare = dataclasses.replace(source, data=b"")
    return [
        (name or f"{source.name}:{first}", functools.partial(read_source, bare.afresh(), reverse, (first, lines)))
        for name, first, lines in pieces
    ]


def read_graphs(path: str | os.PathLike[str], **options: Any) -> Iterator[tuple[str, RawGraph]]:
    """The name and the graph of each in a file that may hold many. The options are those of `read_graph`."""
    return ((name, read()) for name, read in split_file(path, **options))
