"""Disjoint paths in a funnel, in linear time for any number of pairs.

Two paths that meet at a Fork share their way back until one starts, and at a Merge their way on until one ends. So
paths that avoid the ends of all other pairs are disjoint by themselves.
"""

from __future__ import annotations

from collections.abc import Sequence

import cython
from cython.cimports.libcpp.vector import vector
from cython.cimports.portfolio.native import FORK, MERGE, Graph, i32, octets, span, u8, view

from portfolio.graph.arrays import DagArrays

NO_PAIR = cython.declare(i32, -1)


def paths_in_funnel(dag: DagArrays, labels: bytes, pairs: Sequence[tuple[int, int]]) -> list[list[int]] | None:
    """Vertex-disjoint paths, one for each (source, target) pair, or None if there are no such paths.

    `labels` is a funnel labeling of the DAG, and no vertex is in two pairs.
    """
    graph, label = view(dag), octets(labels)
    is_end = vector[u8](graph.vertex_count, False)
    source_above = vector[i32](graph.vertex_count, NO_PAIR)  # the pair whose source leads here, through no other end
    target_below = vector[i32](graph.vertex_count, NO_PAIR)
    for number, (source, target) in enumerate(pairs):
        is_end[source] = is_end[target] = True
        source_above[source] = target_below[target] = number

    order = dag.order
    vertices = span(order)
    for place in range(vertices.size()):
        v: i32 = vertices[place]
        if label[v] == FORK and not is_end[v] and graph.predecessors(v).size():
            source_above[v] = source_above[graph.predecessors(v)[0]]
    for place in range(vertices.size() - 1, -1, -1):
        v = vertices[place]
        if label[v] == MERGE and not is_end[v] and graph.successors(v).size():
            target_below[v] = target_below[graph.successors(v)[0]]

    paths = [[source] if source == target else [] for source, target in pairs]
    for u in range(graph.vertex_count):
        pair: i32 = source_above[u]
        for v in graph.successors(u):
            if pair != NO_PAIR and pair == target_below[v] and not paths[pair]:
                paths[pair] = _way_to(graph, u, pairs[pair][0], FORK)[::-1] + _way_to(graph, v, pairs[pair][1], MERGE)
    return paths if all(paths) else None


@cython.cfunc
def _way_to(graph: Graph, v: i32, end: i32, label: i32) -> list[int]:
    """The vertices from v to `end`, following each one's only arc in (`label` Fork) or only arc out (Merge)."""
    way = [v]
    while v != end:
        v = graph.parents(v, label)[0]
        way.append(v)
    return way
