"""Arcs with their attributes, one by one: what every kind of object comes down to, and the way back to NetworkX."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from numbers import Number
from typing import Any

from portfolio.errors import InputError
from portfolio.graph.named import RawGraph
from portfolio.inputs.weighing import IGNORED, Weighing

Weight = str | bool | None


Link = tuple[Hashable, Hashable, Any]  # the last is a weight, a mapping of attributes, or None


def _attributes(data: Any) -> Mapping[str, Any]:
    return data if isinstance(data, Mapping) else {} if data is None else {"weight": data}


def weighed(graph: RawGraph, weight: Weight, data: Iterable[Any]) -> RawGraph:
    def error(i: int, cause: str) -> InputError:
        return InputError(f"arc {i}, {graph.names[graph.tails[i]]!r} -> {graph.names[graph.heads[i]]!r}: {cause}")

    weighing = Weighing(weight or False, error, graph.notices.append)
    for position, own in enumerate(data):
        weighing.take(position, {str(name): value for name, value in _attributes(own).items()})
        if IGNORED in graph.notices:
            graph.notices[-1] = IGNORED.replace("--weighted", "weight=True")
            break
    graph.weights = weighing.weights()
    return graph


def as_networkx(graph: RawGraph, arc_data: Iterable[Any] = (), vertex_data: Iterable[Any] = ()) -> Any:
    import networkx

    if any(name is None for name in graph.names):
        raise InputError("NetworkX does not take None as a vertex")
    result = networkx.DiGraph()
    result.add_nodes_from(graph.names)
    result.add_nodes_from(zip(graph.names, vertex_data, strict=False))
    result.add_nodes_from((graph.names[v], {"label": caption}) for v, caption in graph.captions.items())
    arcs = [(graph.names[u], graph.names[v]) for u, v in zip(graph.tails, graph.heads, strict=True)]
    result.add_edges_from(arcs)
    result.add_edges_from((*arc, _attributes(data)) for arc, data in zip(arcs, arc_data, strict=False))
    return result


def _looks_missing(name: object) -> bool:
    return name is None or (isinstance(name, float | str) and (name == "" or name != name))


def _note_odd_names(graph: RawGraph) -> None:
    kinds = set(map(type, graph.names))
    if kinds <= {int} or (kinds <= {str} and "" not in graph.names):
        return
    if gaps := list(filter(_looks_missing, graph.names)):
        graph.notices.append(f"{gaps[0]!r} was taken as a vertex; if it means a missing value, drop those arcs")
    texts = {name for name in graph.names if isinstance(name, str)}
    if twins := [name for name in graph.names if isinstance(name, Number) and str(name) in texts]:
        graph.notices.append(f"{twins[0]!r} and {str(twins[0])!r} are two vertices")


def from_links(
    links: Iterable[Link],
    weight: Weight,
    vertices: Iterable[Hashable] = (),
    vertex_data: Callable[[], Iterable[Any]] = tuple,
) -> RawGraph:
    data: list[Any] = []

    def pairs() -> Iterator[tuple[Hashable, Hashable]]:
        for tail, head, own in links:
            data.append(own)
            yield tail, head

    graph = RawGraph.from_pairs(pairs(), vertices)
    graph.details = lambda: as_networkx(graph, data, vertex_data())
    _note_odd_names(graph)
    return weighed(graph, weight, data if weight else (own for own in data if own is not None))


def _without_index(item: Any) -> Any:
    """A data frame's `itertuples` and `to_records` start each row with its index."""
    fields: Sequence[str] = getattr(item, "_fields", None) or getattr(getattr(item, "dtype", None), "names", None) or []
    return tuple(item)[1:] if len(fields) > 2 and fields[0] in ("Index", "index") else item


def as_links(items: Iterable[Any]) -> Iterator[Link]:
    for position, item in enumerate(items):
        try:
            if isinstance(item, str | bytes | set | frozenset | dict):  # these would unpack, but not into an arc
                raise TypeError
            tail, head, *rest = item if type(item) is tuple else _without_index(item)
            hash((tail, head))
            if rest and len(rest) > (2 if isinstance(rest[-1], Mapping) else isinstance(rest[-1], Number | str | None)):
                raise TypeError
        except (TypeError, ValueError):
            cause = "is not a pair of hashable vertices, with perhaps a weight or attributes"
            raise InputError(f"item {position} {cause}: {item!r:.80}") from None
        yield tail, head, rest[-1] if rest else None
