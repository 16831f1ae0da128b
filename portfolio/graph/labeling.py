"""From a Fork/Merge labeling to the fewest deletions that make it a funnel labeling.

A Fork keeps one arc from a Fork, a Merge one arc to a Merge, and every Fork-to-Merge arc stays.
"""

from __future__ import annotations

from array import array

import cython
from cython.cimports.libcpp.vector import vector
from cython.cimports.portfolio.native import FORK, FREE, MERGE, i32, int_array, octets, span, u8, view

from portfolio.graph.dag import Dag

Labels = bytes | bytearray


def require_labeling(dag: Dag, labels: Labels) -> None:
    """Raise ValueError unless there is exactly one label, Fork or Merge, per vertex."""
    if len(labels) != dag.vertex_count:
        raise ValueError(f"{len(labels)} labels for {dag.vertex_count} vertices")
    if labels.count(MERGE) + labels.count(FORK) != len(labels):
        raise ValueError("a label is neither Fork (1) nor Merge (0)")


def cost(dag: Dag, labels: Labels) -> int:
    """The number of arcs that the labeling deletes."""
    require_labeling(dag, labels)
    graph, label = view(dag), octets(labels)
    kept: cython.int = 0
    for v in range(graph.vertex_count):
        forks: i32 = 0
        for u in graph.predecessors(v):
            forks += label[u]
        if label[v] == FORK:
            kept += forks > 0
            continue
        kept += forks
        for w in graph.successors(v):
            if label[w] == MERGE:
                kept += 1
                break
    return graph.arc_count - kept


def deletion_set(dag: Dag, labels: Labels) -> tuple[array[int], array[int]]:
    """The arcs that the labeling deletes, in the DAG's order: their numbers and their tails."""
    require_labeling(dag, labels)
    graph, label = view(dag), octets(labels)
    has_parent = vector[u8](graph.vertex_count, 0)
    deleted = vector[i32]()
    tails = vector[i32]()
    arc: i32 = 0
    for u in range(graph.vertex_count):
        for v in graph.successors(u):
            if label[u] <= label[v]:
                child: i32 = v if label[u] == FORK else u
                if label[u] != label[v] or has_parent[child]:
                    deleted.push_back(arc)
                    tails.push_back(u)
                else:
                    has_parent[child] = True
            arc += 1
    return int_array(deleted), int_array(tails)


def overlay(labels: Labels, fixed: bytes) -> bytes:
    """The partial labeling `fixed`, completed from `labels`."""
    if len(labels) != len(fixed):
        raise ValueError(f"{len(labels)} labels for {len(fixed)} vertices")
    result = bytearray(fixed)
    label, given = octets(result), octets(labels)
    for v in range(len(fixed)):
        if label[v] == FREE:
            label[v] = given[v]
    return bytes(result)


def free_vertices(dag: Dag, fixed: bytes) -> array[int]:
    """The vertices that a partial labeling leaves out, in topological order."""
    label = octets(fixed)
    free = vector[i32]()
    order = dag.order
    for v in span(order):
        if label[v] == FREE:
            free.push_back(v)
    return int_array(free)


def terminal_labels(dag: Dag) -> bytes:
    """Sources as Forks, sinks as Merges, the rest free. Some optimal labeling extends this one."""
    graph = view(dag)
    result = bytearray(graph.vertex_count)
    label = octets(result)
    for v in range(graph.vertex_count):
        if graph.predecessors(v).size() == 0:
            label[v] = FORK
        elif graph.successors(v).size() > 0:
            label[v] = FREE
    return bytes(result)
