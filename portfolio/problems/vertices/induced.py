"""The subgraph that is left of a DAG without some vertices. `gone` has 1 for each of those, and 0 for the others."""

from __future__ import annotations

from array import array

from cython.cimports.libcpp.vector import vector
from cython.cimports.portfolio.native import FORK, FREE, MERGE, i32, int_array, octets, span, u8, view

from portfolio.graph.compiled import PerVertex, funnel_labeling, require_labeling
from portfolio.graph.dag import Dag


def funnel_labels(dag: Dag, gone: bytes) -> bytes | None:
    """A funnel labeling of what is left, or None if that is no funnel."""
    return funnel_labeling(dag, lost_arcs(dag, gone))


def lost_arcs(dag: Dag, gone: bytes) -> array[int]:
    """The numbers of the arcs at the vertices that are gone."""
    require_labeling(dag, gone)
    graph, is_gone = view(dag), octets(gone)
    lost = vector[i32]()
    arc: i32 = 0
    for u in range(graph.vertex_count):
        for v in graph.successors(u):
            if is_gone[u] or is_gone[v]:
                lost.push_back(arc)
            arc += 1
    return int_array(lost)


def degrees(dag: Dag, gone: PerVertex) -> array[int]:
    """How many parents each vertex has left under each label, at index 2 * vertex + label."""
    graph, is_gone = view(dag), octets(gone)
    counts = vector[i32](2 * graph.vertex_count, 0)
    for u in range(graph.vertex_count):
        for v in graph.successors(u):
            if not is_gone[u] and not is_gone[v]:
                counts[2 * u + MERGE] += 1
                counts[2 * v + FORK] += 1
    return int_array(counts)


def roles(dag: Dag, gone: PerVertex) -> bytes:
    """The label that each vertex can take whatever else is deleted, or FREE for a *conflicted* one.

    A conflicted vertex is on the path of a forbidden subgraph: at or behind two arcs in, and at or before two arcs out.
    """
    graph, is_gone, order, counts = view(dag), octets(gone), dag.order, degrees(dag, gone)
    vertices, degree = span(order), span(counts)
    is_hindered = vector[u8](2 * graph.vertex_count, False)  # from taking a label without a deletion
    label: i32
    for label in range(2):
        for i in range(vertices.size()):
            v: i32 = vertices[i if label == FORK else vertices.size() - 1 - i]
            if not is_gone[v]:
                is_hindered[2 * v + label] = degree[2 * v + label] > 1
                for parent in graph.parents(v, label):
                    is_hindered[2 * v + label] |= is_hindered[2 * parent + label]
    result = bytearray(graph.vertex_count)
    role = octets(result)
    for v in range(graph.vertex_count):
        role[v] = FORK if not is_hindered[2 * v + FORK] else FREE if is_hindered[2 * v + MERGE] else MERGE
    return bytes(result)
