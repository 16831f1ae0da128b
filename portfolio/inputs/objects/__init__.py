"""Takes graphs as Python programs hold them. A library's objects are known by their methods, so none is imported."""

from __future__ import annotations

import os
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from numbers import Number
from typing import Any

from portfolio.errors import InputError
from portfolio.graph.named import RawGraph
from portfolio.inputs.objects.frames import from_array, from_frame, from_matrix
from portfolio.inputs.objects.links import Link, Weight, as_links, from_links, weighed
from portfolio.inputs.table.headers import known_columns
from portfolio.inputs.weighing import check_weight

_KINDS = (
    "pairs or triples, a dict of successors, a path, a data frame, a matrix, or a NetworkX, igraph or rustworkx graph"
)


_UNDIRECTED = "the graph is undirected; funnels are directed, so pass a directed one, such as a DiGraph"


_UNDIRECTED_VIEWS = ("EdgeView", "EdgeDataView", "MultiEdgeView", "MultiEdgeDataView")


def _successors(graph: Mapping[Any, Any]) -> Iterator[Link]:
    for tail, heads in graph.items():
        if isinstance(heads, str | bytes) or not isinstance(heads, Iterable | None):
            raise InputError(f"the value for {tail!r} is not a list, set or dict of successors: {heads!r:.80}")
        for head in () if heads is None else heads:
            if not isinstance(head, Hashable):
                raise InputError(f"a successor of {tail!r} is not hashable: {head!r:.80}")
            if isinstance(heads, Mapping):
                if isinstance(heads[head], list | set):
                    raise InputError(f"the value for {tail!r} nests further lists; give it one list of successors")
                yield tail, head, heads[head]
            elif type(head) is tuple and len(head) == 2 and type(tail) is not tuple and head not in graph:
                if not isinstance(head[1], Number):
                    raise InputError(f"cannot tell if {head!r:.80} is a vertex; if so, give it a key of its own")
                yield tail, *head
            else:
                yield tail, head, None


def _is_by_arc(graph: Mapping[Any, Any]) -> bool:
    """Its keys are pairs, and its values are weights or attributes, not successors."""
    if not graph or not all(type(key) is tuple and len(key) == 2 for key in graph):
        return False
    return all(
        all(isinstance(name, str) for name in own) if isinstance(own, Mapping) else isinstance(own, Number | None)
        for own in graph.values()
    )


def _is_by_column(graph: Mapping[Any, Any]) -> bool:
    """As a data frame's `to_dict` gives: familiar headers that are no successors, above columns of one length."""
    if not 1 < len(graph) < 100 or not all(
        isinstance(key, str) and isinstance(own, list | dict) for key, own in graph.items()
    ):
        return False
    is_even = len(set(map(len, graph.values()))) == 1 and len(known_columns(list(graph))) == 1
    return is_even and not any(isinstance(item, str) and item in graph for own in graph.values() for item in own)


def _ends_by_title(titles: list[str], rows: Iterable[Sequence[Any]]) -> Iterator[Link]:
    ((tail, head),) = known_columns(titles)
    others = [i for i in range(len(titles)) if i not in (tail, head)]
    return as_links((row[tail], row[head], {titles[i]: row[i] for i in others}) for row in rows)


def _from_library(graph: Any, weight: Weight) -> RawGraph:
    if not (graph.is_directed() if hasattr(graph, "is_directed") else hasattr(graph, "in_degree")):
        raise InputError(_UNDIRECTED)
    if hasattr(graph, "weighted_edge_list"):  # rustworkx
        vertices = list(graph.node_indices())
        payloads = [own if isinstance(own, Mapping) else {"data": own} for own in graph.nodes()]
        return from_links(graph.weighted_edge_list(), weight, vertices, lambda: payloads)
    if hasattr(graph, "get_edgelist"):  # igraph
        names = graph.vs["name"] if "name" in graph.vertex_attributes() else ()
        names = names if len(set(names)) == graph.vcount() else range(graph.vcount())
        links = ((names[edge.source], names[edge.target], edge.attributes()) for edge in graph.es)
        return from_links(links, weight, names, lambda: (vertex.attributes() for vertex in graph.vs))
    raw = RawGraph.from_pairs(graph.edges(), graph.nodes)
    raw.details = graph.copy
    return weighed(raw, weight, (data for _, _, data in graph.edges(data=True))) if weight else raw


def raw_graph(graph: Any, weight: Weight = None) -> RawGraph:
    check_weight(weight)
    if isinstance(graph, RawGraph):
        if not weight or graph.weights is not None:
            return graph
        if graph.reread is None:
            raise InputError("this graph was read without weights; pass `weight` to read_graph")
        return graph.reread(weight)
    if isinstance(graph, str | os.PathLike):
        from portfolio.inputs.read import read_graph

        return read_graph(graph, weight=weight)
    if hasattr(graph, "weighted_edge_list") or hasattr(graph, "is_directed"):
        return _from_library(graph, weight)
    if hasattr(graph, "tocoo"):
        return from_matrix(graph, weight)
    if hasattr(graph, "columns") and hasattr(graph, "to_numpy"):
        return from_frame(graph, weight)
    if getattr(graph, "ndim", None) == 2 and hasattr(graph, "dtype"):
        return from_array(graph.__array__(), weight)
    if type(graph).__name__ in _UNDIRECTED_VIEWS and type(graph).__module__.startswith("networkx"):
        raise InputError(_UNDIRECTED)
    if isinstance(graph, Mapping):
        if callable(graph):  # NetworkX's G.edges
            return from_links(as_links(graph(data=True)), weight)
        if _is_by_column(graph):
            rows = zip(*(own.values() if isinstance(own, Mapping) else own for own in graph.values()), strict=True)
            return from_links(_ends_by_title(list(graph), rows), weight)
        if _is_by_arc(graph):
            return from_links(((*arc, own) for arc, own in graph.items()), weight)
        return from_links(_successors(graph), weight, graph)
    if not isinstance(graph, Iterable):
        raise InputError(f"expected {_KINDS}, not a {type(graph).__name__}")
    return from_links(as_links(graph), weight)
