"""Takes graphs as Python programs hold them. A library's objects are known by their methods, so none is imported."""

from __future__ import annotations

import os
from array import array
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from numbers import Number
from typing import Any

from portfolio.errors import InputError
from portfolio.formats.shared.headers import known_columns, names_lists
from portfolio.formats.shared.weighing import IGNORED, Weighing, check_weight
from portfolio.graph.named import RawGraph

Weight = str | bool | None
Link = tuple[Hashable, Hashable, Any]  # the last is a weight, a mapping of attributes, or None
_KINDS = (
    "pairs or triples, a dict of successors, a path, a data frame, a matrix, or a NetworkX, igraph or rustworkx graph"
)
_UNDIRECTED = "the graph is undirected; funnels are directed, so pass a directed one, such as a DiGraph"
_UNDIRECTED_VIEWS = ("EdgeView", "EdgeDataView", "MultiEdgeView", "MultiEdgeDataView")


def _attributes(data: Any) -> Mapping[str, Any]:
    return data if isinstance(data, Mapping) else {} if data is None else {"weight": data}


def _weigh(graph: RawGraph, weight: Weight, data: Iterable[Any]) -> RawGraph:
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


def _note_odd_names(graph: RawGraph) -> None:
    kinds = set(map(type, graph.names))
    if kinds <= {int} or kinds <= {str}:
        return
    if gaps := [name for name in graph.names if name is None or (isinstance(name, float) and name != name)]:
        graph.notices.append(f"{gaps[0]!r} was taken as a vertex; if it means a missing value, drop those arcs")
    texts = {name for name in graph.names if isinstance(name, str)}
    if twins := [name for name in graph.names if isinstance(name, Number) and str(name) in texts]:
        graph.notices.append(f"{twins[0]!r} and {str(twins[0])!r} are two vertices")


def _from_links(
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
    return _weigh(graph, weight, data if weight else (own for own in data if own is not None))


def _without_index(item: Any) -> Any:
    """A data frame's `itertuples` and `to_records` start each row with its index."""
    fields: Sequence[str] = getattr(item, "_fields", None) or getattr(getattr(item, "dtype", None), "names", None) or []
    return tuple(item)[1:] if len(fields) > 2 and fields[0] in ("Index", "index") else item


def _items(items: Iterable[Any]) -> Iterator[Link]:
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
    return _items((row[tail], row[head], {titles[i]: row[i] for i in others}) for row in rows)


def _from_columns(
    tails: Any, heads: Any, weight: Weight, data: Callable[[], Iterable[Any]], names: Sequence[Hashable] | None = None
) -> RawGraph:
    """Two NumPy arrays. Whole numbers are taken without a Python loop. With `names`, they are positions."""
    import numpy as np

    if names is None and {tails.dtype.kind, heads.dtype.kind} in ({"i"}, {"u"}):
        ends = np.concatenate((tails, heads))
        if len(ends) and ends.min() >= 0 and ends.max() < 4 * len(ends):
            is_used = np.zeros(int(ends.max()) + 1, bool)
            is_used[ends] = True
            distinct, ends = np.flatnonzero(is_used), (np.cumsum(is_used, dtype=np.int32) - 1)[ends]
        else:
            distinct, ends = np.unique(ends, return_inverse=True)
        names, tails, heads = distinct.tolist(), ends[: len(tails)], ends[len(tails) :]
    if names is None:
        rows = list(zip(tails.tolist(), heads.tolist(), strict=True))
        if gaps := [i for i, row in enumerate(rows) if any(map(_is_missing, row))]:
            raise InputError(f"row {gaps[0]} lacks a tail or a head; drop such rows, as with dropna()")
        graph = _from_links(_items(rows), None)
    else:
        graph = RawGraph(
            names, array("i", tails.astype(np.int32).tobytes()), array("i", heads.astype(np.int32).tobytes())
        )
    graph.details = lambda: as_networkx(graph, data())
    return _weigh(graph, weight, data()) if weight else graph


def _is_missing(value: object) -> bool:
    return value is None or (value != value) is not False  # NaN and pandas' NA


def _from_matrix(matrix: Any, weight: Weight, names: Sequence[Hashable] | None = None) -> RawGraph:
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise InputError(f"a matrix of shape {matrix.shape} is not square, so it is no adjacency matrix")
    if hasattr(matrix, "tocoo"):
        entries = matrix.tocoo()
        tails, heads, values = entries.row, entries.col, entries.data
    else:
        tails, heads = matrix.nonzero()
        values = matrix[tails, heads]
    values = values.astype(int) if values.dtype.kind == "b" else values
    return _from_columns(tails, heads, weight, values.tolist, range(matrix.shape[0]) if names is None else names)


def _from_array(table: Any, weight: Weight) -> RawGraph:
    rows, width = table.shape
    if rows == width > 2 and table.dtype.kind in "biuf" and (width > 3 or not table.diagonal().any()):
        return _from_matrix(table, weight)
    if rows == 2 and width > 3:
        table, width = table.T, 2
    if width not in (2, 3):
        raise InputError(f"an array of shape {table.shape} is neither a list of arcs nor an adjacency matrix")
    ends = table[:, :2]
    if ends.dtype.kind == "f" and (abs(ends) < 2**53).all() and not (ends % 1).any():  # floats for the weights' sake
        ends = ends.astype("int64")
    return _from_columns(
        ends[:, 0], ends[:, 1], weight, lambda: table[:, 2].tolist() if width == 3 else [None] * len(table)
    )


def _from_lists(owners: list[Any], cells: list[Any], weight: Weight, owner_is_tail: bool) -> RawGraph:
    """Each cell lists neighbors of its row's owner, as a list or in one text."""
    from portfolio.formats.shared.columns import split_list

    by_text = {str(owner): owner for owner in owners}
    texts = [cell for cell in cells if isinstance(cell, str)]
    by_blanks = not any(" " in name for name in by_text) and not any(mark in text for text in texts for mark in ",;|")

    def names(cell: Any) -> list[Any]:
        if isinstance(cell, str):
            return [by_text.get(name, name) for name in split_list(cell, by_blanks=by_blanks)]
        return list(cell) if isinstance(cell, Iterable) else [] if _is_missing(cell) else [cell]

    arcs = ((owner, name) for owner, cell in zip(owners, cells, strict=True) for name in names(cell))
    return _from_links(_items(arc if owner_is_tail else arc[::-1] for arc in arcs), weight, owners)


def _ends_in_index(frame: Any) -> Any:
    """The frame with its index as columns, if that holds an end of the arcs."""
    levels = list(getattr(getattr(frame, "index", None), "names", ()))
    titles = list(map(str, frame.columns))
    if not known_columns(titles) and known_columns([*map(str, levels), *titles]):
        return frame.reset_index()
    if not known_columns(titles) and len(levels) == 2:
        return frame.rename_axis(["source", "target"]).reset_index()
    return frame


def _from_frame(frame: Any, weight: Weight) -> RawGraph:
    frame = _ends_in_index(frame)
    titles = list(frame.columns)
    pairs = known_columns(list(map(str, titles)))
    if len(titles) == 2 and not pairs and len(lists := names_lists(list(map(str, titles)))) == 1:
        owners, cells = (frame[titles[i]].to_numpy().tolist() for i in (1 - lists[0], lists[0]))
        return _from_lists(owners, cells, weight, lists[0] == 1)
    is_square = not pairs and titles == list(getattr(frame, "index", ())) and frame.to_numpy().dtype.kind in "biuf"
    has_names = titles != list(range(len(titles)))
    if is_square and (has_names or len(titles) > 3 or (len(titles) == 3 and not frame.to_numpy().diagonal().any())):
        return _from_matrix(frame.fillna(0).to_numpy(), weight, titles)
    others = [title for i, title in enumerate(titles) if i not in (pairs[0] if pairs else (0, 1))]
    is_plain = (len(titles) == 2 and "weight" not in titles) or (
        len(titles) == 3 and (others == [weight] or str(others[0]).lower() in ("2", "weight"))
    )
    if len(set(titles)) < len(titles) or (len(pairs) != 1 and not is_plain):
        raise InputError(
            f"cannot tell which of the columns {titles!r:.200} hold the arcs; rename them source and target"
        )

    def data() -> Iterable[Any]:
        keys = ["weight"] if weight is True and len(others) == 1 else others
        columns = [frame[title].to_numpy().tolist() for title in others]
        return (
            (dict(zip(keys, row, strict=True)) for row in zip(*columns, strict=True)) if others else [None] * len(frame)
        )

    tails, heads = (frame[titles[i]].to_numpy() for i in (pairs[0] if pairs else (0, 1)))
    return _from_columns(tails, heads, weight, data)


def _from_library(graph: Any, weight: Weight) -> RawGraph:
    if not (graph.is_directed() if hasattr(graph, "is_directed") else hasattr(graph, "in_degree")):
        raise InputError(_UNDIRECTED)
    if hasattr(graph, "weighted_edge_list"):  # rustworkx
        vertices = list(graph.node_indices())
        payloads = [own if isinstance(own, Mapping) else {"data": own} for own in graph.nodes()]
        return _from_links(graph.weighted_edge_list(), weight, vertices, lambda: payloads)
    if hasattr(graph, "get_edgelist"):  # igraph
        names = graph.vs["name"] if "name" in graph.vertex_attributes() else ()
        names = names if len(set(names)) == graph.vcount() else range(graph.vcount())
        links = ((names[edge.source], names[edge.target], edge.attributes()) for edge in graph.es)
        return _from_links(links, weight, names, lambda: (vertex.attributes() for vertex in graph.vs))
    raw = RawGraph.from_pairs(graph.edges(), graph.nodes)
    raw.details = graph.copy
    return _weigh(raw, weight, (data for _, _, data in graph.edges(data=True))) if weight else raw


def raw_graph(graph: Any, weight: Weight = None) -> RawGraph:
    check_weight(weight)
    if isinstance(graph, RawGraph):
        if not weight or graph.weights is not None:
            return graph
        if graph.reread is None:
            raise InputError("this graph was read without weights; pass `weight` to read_graph")
        return graph.reread(weight)
    if isinstance(graph, str | os.PathLike):
        from portfolio.formats.read import read_graph

        return read_graph(graph, weight=weight)
    if hasattr(graph, "weighted_edge_list") or hasattr(graph, "is_directed"):
        return _from_library(graph, weight)
    if hasattr(graph, "tocoo"):
        return _from_matrix(graph, weight)
    if hasattr(graph, "columns") and hasattr(graph, "to_numpy"):
        return _from_frame(graph, weight)
    if getattr(graph, "ndim", None) == 2 and hasattr(graph, "dtype"):
        return _from_array(graph.__array__(), weight)
    if type(graph).__name__ in _UNDIRECTED_VIEWS and type(graph).__module__.startswith("networkx"):
        raise InputError(_UNDIRECTED)
    if isinstance(graph, Mapping):
        if callable(graph):  # NetworkX's G.edges
            return _from_links(_items(graph(data=True)), weight)
        if _is_by_column(graph):
            rows = zip(*(own.values() if isinstance(own, Mapping) else own for own in graph.values()), strict=True)
            return _from_links(_ends_by_title(list(graph), rows), weight)
        if _is_by_arc(graph):
            return _from_links(((*arc, own) for arc, own in graph.items()), weight)
        return _from_links(_successors(graph), weight, graph)
    if not isinstance(graph, Iterable):
        raise InputError(f"expected {_KINDS}, not a {type(graph).__name__}")
    return _from_links(_items(graph), weight)
