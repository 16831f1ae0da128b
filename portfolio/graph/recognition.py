"""Linear-time funnel recognition by the degree characterization.

A DAG is a funnel unless a vertex with two arcs in reaches a vertex with two arcs out. This module knows nothing of
how labelings are priced, so it is the check on every deletion set.
"""

from __future__ import annotations

from array import array

import cython
from cython.cimports.libcpp.vector import vector
from cython.cimports.portfolio.native import FORK, MERGE, i32, i64, int_array, long_array, octets, span, u8, view

from portfolio.graph.arrays import DagArrays


def funnel_labeling(dag: DagArrays, deleted: array[int] | None = None) -> bytes | None:
    """A funnel labeling of the DAG without the arcs numbered in `deleted`, or None if that is no funnel."""
    graph = view(dag)
    gone = vector[u8](graph.arc_count // 8 + 1, 0)
    if deleted is not None:
        for arc in span(deleted):
            if not 0 <= arc < graph.arc_count:
                raise ValueError(f"there is no arc number {arc}")
            gone[arc >> 3] |= 1 << (arc & 7)
    result = bytearray(graph.vertex_count)
    label = octets(result)
    tolerance = vector[u8](graph.vertex_count, 2)  # falls with each arc in; at 0 the vertex is a Merge
    order = dag.order
    vertices = span(order)
    for place in range(vertices.size()):
        graph.look_ahead(vertices, place, 1, MERGE)
        v: i32 = vertices[place]
        label[v] = FORK if tolerance[v] else MERGE
        arcs_out: i32 = 0
        for arc in range(graph.start[0][v], graph.start[0][v + 1]):
            if not (gone[arc >> 3] >> (arc & 7) & 1):
                w = graph.neighbor[0][arc]
                tolerance[w] = (tolerance[w] >> 1) * label[v]
                arcs_out += 1
        if label[v] == MERGE and arcs_out > 1:
            return None
    return bytes(result)


def forbidden_path(dag: DagArrays) -> list[int]:
    """A shortest path from a vertex with two arcs in to one with two arcs out; [] in a funnel."""
    graph = view(dag)
    length = vector[i32](graph.vertex_count, 0)  # the vertices on the way from two arcs in to here; 0 for no way
    last: i32 = -1
    order = dag.order
    for v in span(order):
        before = graph.predecessors(v)
        if before.size() > 1:
            length[v] = 1
        elif before.size() == 1 and length[before[0]]:
            length[v] = length[before[0]] + 1
        if length[v] and graph.successors(v).size() > 1 and (last < 0 or length[v] < length[last]):
            last = v
    path = [last] if last >= 0 else []
    while path and length[last] > 1:
        last = graph.predecessors(last)[0]
        path.append(last)
    return path[::-1]


def other_arcs(dag: DagArrays, deleted: array[int]) -> tuple[array[int], array[int], array[int]]:
    """The tails, the heads and any weights of the arcs that are not numbered in `deleted`."""
    graph = view(dag)
    is_gone = vector[u8](graph.arc_count, False)
    for arc in span(deleted):
        if not 0 <= arc < graph.arc_count:
            raise ValueError(f"there is no arc number {arc}")
        is_gone[arc] = True
    tails, heads, weights = vector[i32](), vector[i32](), vector[i64]()
    is_weighted: cython.bint = dag.weights is not None
    tails.reserve(graph.arc_count)
    heads.reserve(graph.arc_count)
    weights.reserve(graph.arc_count if is_weighted else 0)
    for u in range(graph.vertex_count):
        for arc in range(graph.start[0][u], graph.start[0][u + 1]):
            if not is_gone[arc]:
                tails.push_back(u)
                heads.push_back(graph.neighbor[0][arc])
                if is_weighted:
                    weights.push_back(graph.arc_weight(arc))
    return int_array(tails), int_array(heads), long_array(weights)
