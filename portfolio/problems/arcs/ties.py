"""Choices between deletion sets of equal weight, for finding the arcs that all optimal ones have."""

from __future__ import annotations

from array import array

import cython
from cython.cimports.libcpp.vector import vector
from cython.cimports.portfolio.native import FORK, MERGE, i32, i64, ints, octets, view

from portfolio.graph.compiled import kept_parents
from portfolio.graph.dag import Dag

LONGEST_WALK = cython.declare(i32, 200)  # along kept parents; beyond it a later solve decides the arc


def leaning(dag: Dag, labels: bytes, wanted: i32) -> bytes:
    """A new labeling of the funnel that `labels` leave, in which as many vertices as possible have label `wanted`."""
    graph, result, parents = view(dag), bytearray(labels), kept_parents(dag, labels)
    label, parent = octets(result), ints(parents)
    other: i32 = 1 - wanted
    would_be_parents = vector[i32](graph.vertex_count, 0)  # a child of the other label counts twice: it is in the way
    for v in range(graph.vertex_count):
        if label[v] == other:
            for child in graph.children(v, other):
                would_be_parents[v] += 1 if label[child] == wanted else 2 if parent[child] == v else 0
    for origin in range(graph.vertex_count):
        v = origin
        while v >= 0 and label[v] == other and would_be_parents[v] <= 1:
            label[v], v = wanted, parent[v]
            if v >= 0:
                would_be_parents[v] -= 1
    return bytes(result)


def keepable_arcs(dag: Dag, labels: bytes, tails: array[int], heads: array[int]) -> bytes:
    """For each arc (tails[i], heads[i]), 1 if the optimal labeling `labels` keeps it, or could at the same cost.

    It runs from a Fork to a Merge, or joins equal labels and is as heavy as the child's kept arc and closes no cycle.
    """
    graph, parents, numbers, result = (
        view(dag),
        kept_parents(dag, labels),
        dag.numbers(tails, heads),
        bytearray(len(tails)),
    )
    label, parent, number, is_keepable = octets(labels), ints(parents), ints(numbers), octets(result)
    tail, head = ints(tails), ints(heads)
    kept_weight = vector[i64](graph.vertex_count, 0)
    for v in range(graph.vertex_count):
        row = graph.parents(v, label[v])
        for place in range(row.size() if parent[v] >= 0 else 0):
            if row[place] == parent[v]:
                kept_weight[v] = graph.weight(v, label[v], place)
                break
    for i in range(len(tails)):
        child: i32 = head[i] if label[tail[i]] == FORK else tail[i]
        rival: i32 = tail[i] if label[tail[i]] == FORK else head[i]
        if label[tail[i]] != label[head[i]]:
            is_keepable[i] = label[head[i]] == MERGE
        elif graph.arc_weight(number[i]) >= kept_weight[child]:
            for _ in range(LONGEST_WALK):
                if rival < 0 or rival == child or not graph.share_cycle(child, rival):
                    is_keepable[i] = rival != child  # else the arc would close a cycle
                    break
                rival = parent[rival]
    return bytes(result)
