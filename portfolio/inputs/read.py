"""Reads a graph file: loads its text, finds its format, and calls that format's reader."""

import copy
import dataclasses
import functools
import os
from collections.abc import Callable, Iterator
from typing import Any

from portfolio.errors import InputError
from portfolio.garbage import without_garbage_collection
from portfolio.graph.named import RawGraph
from portfolio.inputs.catalog import FORMATS, load_reader
from portfolio.inputs.detection import detect_format
from portfolio.inputs.marks import OWN_HEADER, OWN_OPENING
from portfolio.inputs.report import ColumnChoice, InputGraph
from portfolio.inputs.text.source import Source, load
from portfolio.inputs.wrappers import take_code_block, take_delimiter_line

_Path = str | os.PathLike[str]
Section = tuple[int, list[str]]  # one graph of several: the number of its first line, and its lines


def _open(path: _Path, format: str | None = None, encoding: str | None = None, **options: Any) -> Source:
    if format is not None and format not in FORMATS:
        raise InputError(f"there is no format named {format!r}; choose from {', '.join(FORMATS)}")
    source = Source("<stdin>" if path == "-" else os.fspath(path))
    source.configure(**options)
    source.reading.stated_encoding = encoding
    load(source, os.fspath(path))
    return choose_format(source, format)


def choose_format(source: Source, format: str | None = None) -> Source:
    """Strip wrappers such as Markdown from `source`, record its format (detected unless named), and return it.

    Raises InputError if the format is unsupported. If the format has no columns, it also raises InputError if the user
    gave column options, or if the text came from a spreadsheet in which some cell's value is unknown.
    """
    if not source.reading.container:
        take_code_block(source)
        take_delimiter_line(source)
    source.format_was_named = format is not None
    found = source.reading.format = format or ("csv" if source.parquet else detect_format(source))
    if not FORMATS[found].has_columns:
        if source.columns != ColumnChoice():
            raise source.error(None, f"column and header options apply to tables and edge lists, and this is {found}")
        for (line, _), cause in source.unknown_cells.items():
            raise source.error(line, cause)
    return source


def _declares_a_graph(source: Source) -> bool:
    if source.reading.format == "json":
        return '"nodes"' in source.sample
    is_ours = OWN_OPENING in source.sample or OWN_HEADER[-1] in source.sample
    return is_ours or bool(FORMATS[source.reading.format].opening)


@without_garbage_collection()
def read_source(source: Source, section: Section | None = None) -> InputGraph:
    """Read the graph of a source whose format has been chosen, or raise InputError. `source` is not changed.

    For a file of several graphs, `section` gives the one to read as (the number of its first line, its lines).
    """
    reread = functools.partial(_reread, source, section)
    source = copy.copy(source)
    source.notices, source.skips, source.reading = list(source.notices), list(source.skips), copy.copy(source.reading)
    reader = load_reader("parquet" if source.parquet else FORMATS[source.reading.format].module)
    try:
        graph: InputGraph = reader.read(source) if section is None else reader.read_one(source, *section)
    except RecursionError:
        raise source.error(None, "it is nested over the limit of Python's recursion") from None
    graph.reread = reread
    graph.location = source.name if source.name == "<stdin>" else os.path.abspath(source.name)
    if not (graph.names or section or source.vertices is not None or _declares_a_graph(source)):
        cause = "there is no graph in it: no arc and no vertex" if source.data.strip() else "it is empty"
        source.doubt(None, cause, "pass --as-written if you mean the graph without vertices")
    if not graph.tails and source.vertices is None:
        graph.notices.append("the graph has no arcs")
    return source.finish(graph)


def _reread(source: Source, section: Section | None, weight: str | bool) -> InputGraph:
    return read_source(dataclasses.replace(source, weight=weight), section)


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
    decimal: str | None = None,
    reverse: bool = False,
    as_written: bool = False,
    strict: bool = False,
) -> RawGraph:
    """Read a graph file. Pass the result on to `solve` and the other functions; its attributes are private.

    Args:
        path: The file, plain or compressed; "-" is standard input.
        format: A name from docs/formats.md, such as "csv". By default it is detected.
        encoding: The text's encoding, unless it is UTF-8, marked UTF-16, or declared in XML or DOT.
        source_column: In a table, the header or the number (from 1) of the column with each arc's tail.
        target_column: The header or the number of the column with each arc's head.
        header: Whether a table has a header row. By default it is detected.
        lists: Whether a table's cells list several names. By default it is detected.
        weight: The name of a column or attribute, or True for the usual one of the format (see docs/formats.md).
        decimal: The weights' decimal mark, "." or ",". It is needed only where both fit.
        reverse: Turn every arc round.
        as_written: Take the file at its word, where it would be refused since it may mean something else.
        strict: Also refuse a file of which anything is passed over, such as a title above the header.

    >>> roads = portfolio.read_graph("instances/roads.csv", source_column="from", target_column="to")
    >>> portfolio.is_funnel(roads)
    False
    """
    columns = {"source_column": source_column, "target_column": target_column, "header": header, "lists": lists}
    flags = {"reverse": reverse, "as_written": as_written, "strict": strict}
    return read_source(_open(path, format, encoding, weight=weight, decimal=decimal, **columns, **flags))


def split_file(path: _Path, **options: Any) -> list[tuple[str, Callable[[], RawGraph]]]:
    """The name of each graph in a file, and a function that reads it, so that one bad graph does not stop the rest."""
    source = _open(path, **options)
    sections = list(load_reader("flow").split(source)) if source.reading.format == "flow" else []
    if len(sections) < 2:
        return [(source.name, functools.partial(read_source, source))]
    bare = dataclasses.replace(source, data=b"")
    read = functools.partial(read_source, bare)
    return [(name or f"{source.name}:{line}", functools.partial(read, (line, lines))) for name, line, lines in sections]


def read_graphs(path: str | os.PathLike[str], **options: Any) -> Iterator[tuple[str, RawGraph]]:
    """Yield each graph of a file that may hold many, as a pair (name, graph). The options are those of `read_graph`.

    >>> [name for name, graph in portfolio.read_graphs("instances/reads.graph")]
    ['two-isoforms', 'skipped-exon']
    """
    return ((name, read()) for name, read in split_file(path, **options))
