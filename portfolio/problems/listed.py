"""Finds the arcs or vertices that a user has listed by name in a graph."""

import os
from collections.abc import Hashable, Iterable
from typing import Any

from portfolio.errors import InputError
from portfolio.graph.named import Arc, NamedDag, PackedNames
from portfolio.inputs.lists import listed_names, listed_pairs

Listed = str | os.PathLike[str] | Iterable[Any]  # a file, or the names themselves


def vertex_numbers(graph: NamedDag) -> dict[Hashable, int]:
    """By name, and by its spelling in a file. Any vertex of a contracted cycle stands for it."""
    names, numbers = graph.raw.names, graph.groups or range(graph.dag.vertex_count)
    if isinstance(names, PackedNames):  # these are their own spelling
        return dict(zip(names, numbers, strict=True))
    return dict(zip([*map(str, names), *names], [*numbers, *numbers], strict=True))


def _listed_arcs(path: str, graph: NamedDag, number: dict[Hashable, int], encoding: str | None) -> list[Arc]:
    def is_arc(cells: list[str]) -> bool:
        u, v = (number.get(cell, -1) for cell in [*cells, "", ""][:2])
        return u >= 0 and (v in graph.dag.successors(u) or (u, v) in graph.loops)

    return listed_pairs(path, encoding, is_arc).named_arcs()


def read_vertex_list(path: str, graph: NamedDag, encoding: str | None = None) -> set[int]:
    number = vertex_numbers(graph)
    names = listed_names(path, number, encoding)
    for name in names:
        if name not in number:
            raise InputError(f"{path}: {str(name)[:80]} is no vertex of the graph")
    return {number[name] for name in names}


def read_arc_list(path: str, graph: NamedDag, encoding: str | None = None) -> set[tuple[int, int]]:
    """The listed arcs as arcs of the DAG."""
    number = vertex_numbers(graph)
    arcs = _listed_arcs(path, graph, number, encoding)
    listed = {(number.get(str(tail), -1), number.get(str(head), -1)): (tail, head) for tail, head in arcs}
    for arc in listed.keys() - graph.dag.arcs() - set(graph.loops):
        tail, head = listed[arc]
        why = "lies inside a contracted cycle" if graph.groups and arc[0] == arc[1] >= 0 else "is no arc of the graph"
        raise InputError(f"{path}: {tail} -> {head} {why}")
    return set(listed)


def numbered_vertices(listed: Listed, graph: NamedDag, encoding: str | None) -> list[int]:
    """With -1 for each name that the graph lacks."""
    number = vertex_numbers(graph)
    names = listed_names(os.fspath(listed), number, encoding) if isinstance(listed, str | os.PathLike) else listed
    try:
        return [number.get(name, -1) for name in names]
    except TypeError as error:
        raise InputError(f"expected a list of vertices: {error}") from None


def numbered_pairs(listed: Listed, graph: NamedDag, encoding: str | None) -> list[tuple[int, int]]:
    """With -1 for each name that the graph lacks."""
    number = vertex_numbers(graph)
    pairs: Any = listed
    if isinstance(listed, str | os.PathLike):
        pairs = _listed_arcs(os.fspath(listed), graph, number, encoding)
    try:
        return [(number.get(tail, -1), number.get(head, -1)) for tail, head in pairs]
    except (TypeError, ValueError) as error:
        raise InputError(f"expected a list of arcs, each a pair of vertices: {error}") from None
