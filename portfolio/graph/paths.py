"""Source-sink paths: listing those of a funnel, and how many of them share an arc in any DAG."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from cython.cimports.libcpp.vector import vector
from cython.cimports.portfolio.native import FORK, MERGE, i32, span, u64, view

from portfolio.graph.dag import Dag

LARGEST_NUMBER = (1 << 63) - 1


def funnel_paths(arcs: Iterable[tuple[int, int]], labels: bytes) -> Iterator[tuple[list[int], tuple[int, int]]]:
    """Each path with a private arc, in time linear in the output. Sources must be Forks.

    A Fork has one way back and a Merge one way on. So a path is known by its arc from a Fork to a Merge or a sink.
    """
    arcs = list(arcs)
    before = {v: u for u, v in arcs if labels[v] == FORK}
    after = dict(arcs)
    for u, v in arcs:
        if labels[u] == FORK and (labels[v] == MERGE or v not in after):
            path = [v, u]
            while path[len(path) - 1] in before:
                path.append(before[path[len(path) - 1]])
            path.reverse()
            while path[len(path) - 1] in after:
                path.append(after[path[len(path) - 1]])
            yield path, (u, v)


def funnel_number(dag: Dag) -> int:
    """The least k from 1 such that every source-sink path has an arc on at most k such paths, up to LARGEST_NUMBER.

    Linear time: a widest path, where an arc's width is the number of paths through it. From Cáceres, Parameterized
    Algorithms for String Matching to DAGs: Funnels and Beyond.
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
