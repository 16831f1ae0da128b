"""Takes graphs as Python programs hold them. No library is imported to tell what an object is."""

import os
from collections.abc import Iterable, Mapping
from numbers import Number
from typing import Any

from portfolio.errors import InputError
from portfolio.graph.named import RawGraph
from portfolio.inputs.checks import IF_A_VERTEX, doubt_rounded
from portfolio.inputs.headers import known_columns
from portfolio.inputs.objects import frames
from portfolio.inputs.objects.libraries import UNDIRECTED, from_library
from portfolio.inputs.objects.links import Weight, as_links, as_networkx, from_links
from portfolio.inputs.report import REMOVE_IT, InputGraph, Report, refuse_skips
from portfolio.inputs.successors import links_of
from portfolio.inputs.table import containers
from portfolio.inputs.table.arcs import read_table
from portfolio.inputs.table.columns import counts_rows
from portfolio.inputs.table.matrix import is_matrix
from portfolio.inputs.table.table import ColumnTable

_KINDS = "pairs or triples, a dict of successors, a path, a data frame, a matrix, or a graph library's directed graph"
_UNDIRECTED_VIEWS = ("EdgeView", "EdgeDataView", "MultiEdgeView", "MultiEdgeDataView")


def raw_graph(graph: Any, weight: Weight = None, strict: bool = False, **options: Any) -> RawGraph:
    """Read a path or a Python object as a graph, with the keywords of `read_graph`; or raise InputError.

    A `RawGraph` is returned as it is, or read again if it lacks wanted weights. Other options are refused for it.
    """
    options = {name: value for name, value in options.items() if value is not None}
    if isinstance(graph, str | os.PathLike):
        from portfolio.inputs.read import read_graph

        graph = read_graph(graph, weight=weight, **options)
    elif not isinstance(graph, RawGraph):
        graph = _read_object(graph, weight=weight, **options)
    elif any(options.values()):
        raise InputError(f"this graph has been read already; pass {', '.join(options)} to read_graph")
    elif weight and graph.weights is None:
        assert graph.reread is not None
        graph = graph.reread(weight)
    assert isinstance(graph, RawGraph)
    if strict:
        refuse_skips(graph)
    return graph


def _read_object(given: Any, **options: Any) -> InputGraph:
    if "format" in options or "encoding" in options:
        raise InputError("format and encoding apply to files, and this graph is a Python object")
    report = Report()
    report.configure(**options)
    graph = report.finish(from_object(report, given))
    graph.details = graph.details or (lambda: as_networkx(graph, graph.arc_data(), graph.vertex_data()))
    return graph


def from_object(report: Report, graph: Any) -> InputGraph:
    if (table := frames.as_table(graph)) is not None:
        return _from_table(report, table)
    if hasattr(graph, "weighted_edge_list") or hasattr(graph, "is_directed"):
        return from_library(report, graph)
    if hasattr(graph, "tocoo"):
        return frames.from_sparse(report, graph)
    if type(graph).__name__ in _UNDIRECTED_VIEWS and type(graph).__module__.startswith("networkx"):
        raise InputError(UNDIRECTED)
    if isinstance(graph, Mapping):
        return _from_mapping(report, graph)
    if not isinstance(graph, Iterable):
        raise InputError(f"expected {_KINDS}, not a {type(graph).__name__}")
    return _from_items(report, list(graph))


def _from_table(report: Report, table: ColumnTable) -> InputGraph:
    table.columns = list(map(frames.as_column, table.columns))
    return read_table(report, table)


def _is_by_arc(graph: Mapping[Any, Any]) -> bool:
    """Whether the dict's keys are pairs, and its values are weights or attributes rather than successors."""
    if not graph or not all(type(key) is tuple and len(key) == 2 for key in graph):
        return False
    return all(
        all(isinstance(name, str) for name in data) if isinstance(data, Mapping) else isinstance(data, Number | None)
        for data in graph.values()
    )


def _from_mapping(report: Report, graph: Mapping[Any, Any]) -> InputGraph:
    if callable(graph):  # NetworkX's G.edges
        return from_links(report, as_links(graph(data=True)))
    if _is_by_arc(graph):
        return from_links(report, ((*arc, data) for arc, data in graph.items()))
    for name in ("edges", "links", "arcs"):
        if isinstance(items := graph.get(name), list) and items and isinstance(items[0], tuple | list | Mapping):
            raise InputError(f"this dict seems to have the arcs under the key {name!r}; pass that list")
    if (table := containers.from_mapping(report, graph)) is not None:
        return _from_table(report, table)
    return from_links(report, links_of(report, graph), graph)


def _from_items(report: Report, items: list[Any]) -> InputGraph:
    first = items[0] if items else ()
    if isinstance(first, Mapping):
        return _from_table(report, containers.from_records(report, items))
    if (titles := frames.field_names(first)) and (known_columns(titles) or not isinstance(list(first)[-1], Mapping)):
        if report.weight == "weight" and "weight" not in titles:
            report.weight = True  # as for a plain triple
        return _from_table(report, frames.from_named_rows(report, items))
    is_square = len(items) > 3 and all(isinstance(row, list | tuple) and len(row) == len(items) for row in items)
    if is_square and is_matrix(table := ColumnTable(containers.from_rows(report, range(len(items)), items))):
        return _from_table(report, table)
    graph = from_links(report, as_links(items))
    if report.vertices is None:
        _doubt_rows_of_a_table(report, items, graph)
    return graph


def _doubt_rows_of_a_table(report: Report, items: list[Any], graph: RawGraph) -> None:
    """Doubt tuples that seem to be a table's raw rows: with a header, missing values, rounded ids or an index."""
    for name in graph.names if set(map(type, graph.names)) & {float, type(None)} else ():
        if name is None or name != name:
            report.doubt(None, f"{name!r} looks like a missing value", f"drop those arcs, {IF_A_VERTEX}")
        if isinstance(name, float) and abs(name) >= 2**53:
            doubt_rounded(report, name)
    ends = [graph.names[v] for v in (*graph.tails[:1], *graph.heads[:1])]
    if len(items) > 1 and known_columns(ends) and min(*graph.tails[1:], *graph.heads[1:]) > 1:
        report.doubt("item 0", "this looks like a header", REMOVE_IT)
    if ends and isinstance(ends[1], tuple | frozenset) and not isinstance(ends[0], tuple | frozenset):
        tails, heads = ({graph.names[v] for v in column} for column in (graph.tails, graph.heads))
        groups = [head for head in heads if isinstance(head, tuple | frozenset)]
        if len(groups) == len(heads) and not all(map(tails.isdisjoint, groups)):
            report.doubt(None, "each head looks like a list of successors", f"pass a dict of them, {IF_A_VERTEX}")
    if all(isinstance(item, tuple | list) and len(item) == 3 for item in items) and len(items) > 1:
        firsts, seconds, thirds = zip(*items, strict=True)
        is_indexed = counts_rows(firsts) and len(set(seconds)) < len(seconds)
        names = {third for third in thirds if type(third) is type(seconds[0])}.intersection(firsts + seconds)
        if names and (is_indexed or isinstance(seconds[0], str)):
            way = "give pairs, or pass --as-written if each is a tail, a head and a weight"
            report.doubt(None, "the third item of some triples names a vertex", way)
