"""Builds a graph from arcs that come one by one with their attributes, and converts any graph to NetworkX."""

from collections.abc import Hashable, Iterable, Iterator, Mapping
from numbers import Number
from typing import Any

from portfolio.errors import InputError
from portfolio.graph.named import RawGraph
from portfolio.inputs.report import InputGraph, Report
from portfolio.inputs.successors import Link
from portfolio.inputs.weighing import Weighing

Weight = str | bool | None


def attributes_of(data: Any) -> Mapping[str, Any]:
    return data if isinstance(data, Mapping) else {} if data is None else {"weight": data}


def arc_place(graph: RawGraph, arc: int) -> str:
    return f"arc {arc}, {graph.names[graph.tails[arc]]!r} -> {graph.names[graph.heads[arc]]!r}"


def weighed(report: Report, graph: RawGraph, data: Iterable[Any]) -> InputGraph:
    """Make the input graph, with weights from `data` if they are wanted. `data` has each arc's attributes in turn."""
    weighing = Weighing(report, lambda arc: arc_place(graph, arc))
    for position, item in enumerate(data):
        weighing.take(position, attributes_of(item))
        if not weighing.is_listening:
            break
    return report.graph(graph.names, graph.tails, graph.heads, weighing.weights())


def from_links(report: Report, links: Iterable[Link], vertices: Iterable[Hashable] = ()) -> InputGraph:
    data: list[Any] = []

    def pairs() -> Iterator[tuple[Hashable, Hashable]]:
        for tail, head, attributes in links:
            data.append(attributes)
            yield tail, head

    plain = RawGraph.from_pairs(pairs(), vertices)
    graph = weighed(report, plain, data if report.weight else (item for item in data if item is not None))
    graph.arc_data = lambda: data
    return graph


def as_links(items: Iterable[Any]) -> Iterator[Link]:
    for position, item in enumerate(items):
        try:
            if isinstance(item, str | bytes | set | frozenset | dict):  # these would unpack, but not into an arc
                raise TypeError
            tail, head, *rest = item
            hash((tail, head))
            if rest and len(rest) > (2 if isinstance(rest[-1], Mapping) else isinstance(rest[-1], Number | str | None)):
                raise TypeError
        except (TypeError, ValueError):
            cause = "is not a pair of hashable vertices, with perhaps a weight or attributes"
            raise InputError(f"item {position} {cause}: {item!r:.80}") from None
        yield tail, head, rest[-1] if rest else None


def as_networkx(graph: RawGraph, arc_data: Iterable[Any] = (), vertex_data: Iterable[Any] = ()) -> Any:
    import networkx

    names = list(graph.names)
    if any(name is None for name in names):
        raise InputError("NetworkX does not take None as a vertex")
    result = networkx.DiGraph()
    result.add_nodes_from(names)
    result.add_nodes_from(zip(names, vertex_data, strict=False))
    result.add_nodes_from((names[v], {"label": caption}) for v, caption in graph.captions.items())
    arcs = [(names[u], names[v]) for u, v in zip(graph.tails, graph.heads, strict=True)]
    result.add_edges_from(arcs)
    result.add_edges_from((*arc, attributes_of(data)) for arc, data in zip(arcs, arc_data, strict=False))
    return result
