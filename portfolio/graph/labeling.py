"""Finds and prices the fewest deletions that make a Fork/Merge labeling a funnel labeling.

A Fork keeps its heaviest arc from a Fork, a Merge its heaviest arc to a Merge, and every Fork-to-Merge arc stays.
Where those arcs would close cycles, `branching` chooses them.
"""

from __future__ import annotations

from array import array

from cython.cimports.libcpp.vector import vector
from cython.cimports.portfolio.native import FORK, FREE, MERGE, i32, i64, int_array, ints, octets, span, view, zeros

from portfolio.graph.arrays import DagArrays
from portfolio.graph.branching import Branching

PerVertex = bytes | bytearray


def require_labeling(dag: DagArrays, labels: PerVertex) -> None:
    """Raise ValueError unless there is exactly one label, Fork or Merge, per vertex."""
    if len(labels) != dag.vertex_count:
        raise ValueError(f"{len(labels)} labels for {dag.vertex_count} vertices")
    if labels.count(MERGE) + labels.count(FORK) != len(labels):
        raise ValueError("a label is neither 0 nor 1")


def cost(dag: DagArrays, labels: PerVertex) -> int:
    """The weight of the arcs that the labeling deletes; without weights, their number."""
    require_labeling(dag, labels)
    graph, label = view(dag), octets(labels)
    kept: i64 = 0
    for v in range(graph.vertex_count):
        kept += graph.supply(v, label[v], label)
        if label[v] == MERGE:
            tails = graph.predecessors(v)
            for place in range(tails.size()):
                kept += label[tails[place]] * graph.weight(v, FORK, place)
    return dag.total_weight - kept + (0 if dag.components is None else Branching(dag, bytes(labels)).loss)


def kept_parents(dag: DagArrays, labels: PerVertex) -> array[int]:
    """For each vertex the parent to which it keeps its arc, or -1."""
    if dag.components is not None:
        return Branching(dag, bytes(labels)).parents()
    graph, label, result = view(dag), octets(labels), zeros(dag.vertex_count)
    parent = ints(result)
    for v in range(graph.vertex_count):
        row, place = graph.parents(v, label[v]), graph.supporter(v, label[v], label, 0)
        parent[v] = row[place] if place < row.size() else -1
    return result


def deletion_set(dag: DagArrays, labels: PerVertex) -> tuple[array[int], array[int]]:
    """The arcs that the labeling deletes, in the DAG's order: their numbers and their tails."""
    require_labeling(dag, labels)
    graph, label, parents = view(dag), octets(labels), kept_parents(dag, labels)
    parent = ints(parents)
    deleted = vector[i32]()
    tails = vector[i32]()
    arc: i32 = 0
    for u in range(graph.vertex_count):
        for v in graph.successors(u):
            if label[u] < label[v] or (label[u] == label[v] and (parent[v] != u if label[u] else parent[u] != v)):
                deleted.push_back(arc)
                tails.push_back(u)
            arc += 1
    return int_array(deleted), int_array(tails)


def overlay(labels: PerVertex, fixed: bytes) -> bytes:
    """The partial labeling `fixed`, completed from `labels`."""
    if len(labels) != len(fixed):
        raise ValueError(f"{len(labels)} labels for {len(fixed)} vertices")
    result = bytearray(fixed)
    label, given = octets(result), octets(labels)
    for v in range(len(fixed)):
        if label[v] == FREE:
            label[v] = given[v]
    return bytes(result)


def free_vertices(dag: DagArrays, fixed: bytes) -> array[int]:
    """The vertices that a partial labeling leaves out, in topological order."""
    label = octets(fixed)
    free = vector[i32]()
    order = dag.order
    for v in span(order):
        if label[v] == FREE:
            free.push_back(v)
    return int_array(free)


def terminal_labels(dag: DagArrays) -> bytes:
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
