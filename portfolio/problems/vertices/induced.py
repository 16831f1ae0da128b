"""The subgraph that is left of a DAG without some vertices. `gone` has 1 for each of those, and 0 for the others."""

from __future__ import annotations

from array import array

import cython
from cython.cimports.libcpp.vector import vector
from cython.cimports.portfolio.native import FORK, MERGE, i32, int_array, octets, span, u8, view

from portfolio.graph.compiled import funnel_labeling, require_labeling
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


@cython.cfunc
def hindered(dag: Dag, gone: bytes) -> vector[u8]:
    """Flags, at 2 * v + label, for the labels that v cannot take once the vertices marked in `gone` are deleted.

    That is so if v keeps two parents under that label, or one that is flagged for it. Deleted vertices get no flags.
    """
    graph, is_gone, order = view(dag), octets(gone), dag.order
    vertices = span(order)
    is_hindered = vector[u8](2 * graph.vertex_count, False)
    label: i32
    for label in range(2):
        for i in range(vertices.size()):
            v: i32 = vertices[i if label == FORK else vertices.size() - 1 - i]
            if not is_gone[v]:
                staying: i32 = 0
                for parent in graph.parents(v, label):
                    staying += not is_gone[parent]
                    is_hindered[2 * v + label] |= staying > 1 or is_hindered[2 * parent + label]
    return is_hindered


def conflicted_vertices(dag: Dag) -> list[int]:
    """The vertices that lie on the path of some forbidden subgraph, in rising order."""
    is_hindered = hindered(dag, bytes(dag.vertex_count))
    return [v for v in range(dag.vertex_count) if is_hindered[2 * v + FORK] and is_hindered[2 * v + MERGE]]


def keepable_vertices(dag: Dag, gone: bytes) -> bytes:
    """For each vertex, 1 if the solution `gone` (1 = deleted) keeps it, or could at no higher cost by a simple swap.

    A swap puts v back with some label, and deletes at most one other vertex, which is no heavier. v may have at most
    one undeleted parent, which must be able to take that label. Children of v that cannot take the other label would
    now have two parents. Their old parent is the one to delete, so it must be the same vertex for all of them.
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
