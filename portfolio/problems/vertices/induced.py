"""The subgraph that is left of a DAG without some vertices. `gone` has 1 for each of those, and 0 for the others."""

from __future__ import annotations

from array import array

import cython
from cython.cimports.libcpp.vector import vector
from cython.cimports.portfolio.native import FORK, FREE, MERGE, i32, int_array, octets, span, u8, view

from portfolio.graph.compiled import PerVertex, funnel_labeling, require_labeling
from portfolio.graph.dag import Dag


def funnel_labels(dag: Dag, gone: bytes) -> bytes | None:
    """A funnel labeling of the DAG without the vertices marked 1 in `gone`, or None if that is no funnel."""
    return funnel_labeling(dag, lost_arcs(dag, gone))


def lost_arcs(dag: Dag, gone: bytes) -> array[int]:
    """The numbers of the arcs that have an end marked 1 in `gone`."""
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


@cython.cfunc
def hindered(dag: Dag, gone: PerVertex) -> vector[u8]:
    """At 2 * vertex + label, whether the vertex can take the label only if more than those in `gone` is deleted."""
    graph, is_gone, order, counts = view(dag), octets(gone), dag.order, degrees(dag, gone)
    vertices, degree = span(order), span(counts)
    is_hindered = vector[u8](2 * graph.vertex_count, False)
    label: i32
    for label in range(2):
        for i in range(vertices.size()):
            v: i32 = vertices[i if label == FORK else vertices.size() - 1 - i]
            if not is_gone[v]:
                is_hindered[2 * v + label] = degree[2 * v + label] > 1
                for parent in graph.parents(v, label):
                    is_hindered[2 * v + label] |= is_hindered[2 * parent + label]
    return is_hindered


def roles(dag: Dag, gone: PerVertex) -> bytes:
    """The label that each vertex can take whatever else is deleted, or FREE for a *conflicted* one.

    A conflicted vertex is on the path of a forbidden subgraph: at or behind two arcs in, and at or before two arcs out.
    """
    is_hindered, result = hindered(dag, gone), bytearray(dag.vertex_count)
    role = octets(result)
    for v in range(len(result)):
        role[v] = FORK if not is_hindered[2 * v + FORK] else FREE if is_hindered[2 * v + MERGE] else MERGE
    return bytes(result)


def keepable_vertices(dag: Dag, gone: bytes) -> bytes:
    """For each vertex, 1 if the solution `gone` keeps it, or could keep it by deleting at most one no heavier vertex.

    Only simple exchanges are found: under some label, the vertex has at most one remaining parent, which can take that
    label, and its children that need that label have at most one other parent among them, which it replaces.
    """
    graph, is_gone, is_hindered, result = view(dag), octets(gone), hindered(dag, gone), bytearray(len(gone))
    is_keepable, staying_parent = octets(result), vector[i32](graph.vertex_count)
    has_room = vector[u8](graph.vertex_count)
    label: i32
    for label in range(2):
        for v in range(graph.vertex_count):
            staying_parent[v] = -1
            obstacles: i32 = -1
            for parent in graph.parents(v, label):
                if not is_gone[parent]:
                    staying_parent[v] = parent
                    obstacles += 2 if is_hindered[2 * parent + label] else 1
            has_room[v] = obstacles <= 0
        for v in range(graph.vertex_count):
            rival: i32 = -1
            can_enter: cython.bint = is_gone[v] and has_room[v]
            for child in graph.children(v, label):
                if (
                    can_enter
                    and not is_gone[child]
                    and is_hindered[2 * child + 1 - label]
                    and staying_parent[child] >= 0
                ):
                    can_enter = rival < 0 or rival == staying_parent[child]
                    rival = staying_parent[child]
            can_enter &= rival < 0 or graph.vertex_weight(rival) <= graph.vertex_weight(v)
            is_keepable[v] |= can_enter or not is_gone[v]
    return bytes(result)
