"""Reads a graph file of any supported format."""

from __future__ import annotations

import importlib
import os

from portfolio.errors import InputError
from portfolio.formats.detect import choose_delimiter, detect_format
from portfolio.formats.filetypes import edge_list
from portfolio.formats.shared.columns import ColumnChoice
from portfolio.formats.shared.source import Source, load
from portfolio.graph.named import RawGraph

_READERS = {
    "adjacency": "filetypes.edge_list.read_adjacency_list",
    "dot": "filetypes.dot.read_dot",
    "graphml": "shared.xml_graphs.read_graphml",
    "gml": "filetypes.gml.read_gml",
    "gexf": "shared.xml_graphs.read_gexf",
    "pajek": "shared.numbered.read_pajek",
    "mtx": "shared.numbered.read_matrix_market",
    "dimacs": "shared.numbered.read_dimacs",
    "json": "filetypes.node_link.read_node_link",
}
FORMATS = ("edgelist", "csv", "tsv", *_READERS)


def read_source(source: Source, format: str | None = None, choice: ColumnChoice | None = None) -> RawGraph:
    choice = choice or ColumnChoice()
    found = source.reading["format"] = format or detect_format(source)
    if found == "edgelist":
        return edge_list.read_edge_list(source, choice, on_request=format is not None)
    if found in ("csv", "tsv"):
        from portfolio.formats.shared.delimited import read_table

        edge_list.refuse_undirected(source, edge_list.sample_rows(source))
        return read_table(source, "\t" if found == "tsv" else choose_delimiter(source, ",;|\t")[0], choice)
    if choice != ColumnChoice():
        raise source.error(None, f"column and header options apply to tables and edge lists, and this is {found}")
    module, _, function = _READERS[found].rpartition(".")
    graph: RawGraph = getattr(importlib.import_module(f"portfolio.formats.{module}"), function)(source)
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
