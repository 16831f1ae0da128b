"""How many source-sink paths of a DAG must share an arc."""

from __future__ import annotations

from cython.cimports.libcpp.vector import vector
from cython.cimports.portfolio.native import FORK, MERGE, i32, span, u64, view

from portfolio.graph.arrays import DagArrays

LARGEST_NUMBER = (1 << 63) - 1


def funnel_number(dag: DagArrays) -> int:
    """The least k >= 1 such that every source-sink path has an arc on at most k such paths. It is 1 for a funnel.

    The result is capped at LARGEST_NUMBER. Linear time: a widest path, where an arc's width is the number of paths
    through it. From Cáceres, Parameterized Algorithms for String Matching to DAGs: Funnels and Beyond.
    """
    graph, order = view(dag), dag.order
    vertices = span(order)
    most: u64 = LARGEST_NUMBER
    counts = vector[u64](2 * vertices.size(), 0)  # at 2 * vertex + side: the paths to the sinks, and from the sources
    side: i32
    for side in range(2):
        for i in range(vertices.size()):
            v: i32 = vertices[i if side == FORK else vertices.size() - 1 - i]
            total: u64 = graph.parents(v, side).size() == 0
            for w in graph.parents(v, side):
                total = min(most, total + counts[2 * w + side])
            counts[2 * v + side] = total
    widest = vector[u64](vertices.size(), most)
    number: u64 = 1
    for v in vertices:
        onward: u64 = counts[2 * v + MERGE]
        room: u64 = most // onward
        best: u64 = 0
        for u in graph.predecessors(v):
            best = max(best, min(widest[u], most if counts[2 * u + FORK] > room else counts[2 * u + FORK] * onward))
        widest[v] = best or most
        if graph.successors(v).size() == 0:
            number = max(number, best)
    return number
