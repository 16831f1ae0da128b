"""A graph whose arcs can be deleted and restored, for the search trees.

Each problem has a subclass that says what an *item* is, the thing that it deletes, and bounds how many must still go.
Side 0 of a vertex holds its outgoing arcs and side 1 its incoming ones; `end[side][arc]` is the far end.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

import cython
from cython.cimports.libcpp.vector import vector
from cython.cimports.portfolio.native import Span, i32, i64, span, u8, view

from portfolio.graph.arrays import DagArrays


@cython.cclass
class ResidualGraph:
    if TYPE_CHECKING:  # declared in the .pxd
        end: list[vector[int]]
        arcs: list[vector[int]]
        degree: list[vector[int]]
        gone: vector[int]
        deleted: vector[int]
        conflicted: vector[int]
        is_conflicted: vector[int]
        arcs_at: Callable[[int, int], Span]

    def __init__(self, dag: DagArrays) -> None:
        self.dag = dag
        self.graph = view(dag)
        vertex_count, arc_count = self.graph.vertex_count, self.graph.arc_count
        for side in range(2):
            self.end[side].resize(arc_count)
            self.arcs[side].resize(arc_count)
            self.degree[side].assign(vertex_count, 0)
        arc: i32 = 0
        for u in range(vertex_count):
            for v in self.graph.successors(u):
                self.end[0][arc], self.end[1][arc] = v, u
                self.arcs[0][arc] = arc
                self.arcs[1][self.graph.start[1][v] + self.degree[1][v]] = arc
                self.degree[0][u] += 1
                self.degree[1][v] += 1
                arc += 1
        self.gone.assign(arc_count, False)
        self.deleted.reserve(arc_count)
        self.find_conflicts()

    @cython.cfunc
    @cython.exceptval(check=False)
    def delete(self, arc: i32) -> cython.void:
        self.gone[arc] = True
        self.deleted.push_back(arc)  # within the reserved room
        for side in range(2):
            self.degree[side][self.end[1 - side][arc]] -= 1

    @cython.cfunc
    @cython.exceptval(check=False)
    def restore(self, count: cython.size_t) -> cython.void:
        """Undo all deletions but the first `count`."""
        while self.deleted.size() > count:
            arc: i32 = self.deleted.back()
            self.deleted.pop_back()
            self.gone[arc] = False
            for side in range(2):
                self.degree[side][self.end[1 - side][arc]] += 1

    @cython.cfunc
    def find_conflicts(self) -> cython.void:
        """Fill `conflicted` with the vertices on the path of any forbidden subgraph, in topological order.

        Later deletions cannot add such a vertex, so the list misses none. In a graph with cycles, it has all vertices.
        """
        order = self.dag.order
        vertices = span(order)
        reached = vector[u8](2 * vertices.size(), self.dag.components is not None)
        side: i32
        for side in range(2):
            for i in range(vertices.size()):
                v: i32 = vertices[i if side else vertices.size() - 1 - i]
                reached[2 * v + side] |= self.degree[side][v] > 1
                for arc in self.arcs_at(v, side):
                    reached[2 * v + side] |= not self.gone[arc] and reached[2 * self.end[side][arc] + side]
        self.conflicted.clear()
        self.is_conflicted.assign(vertices.size(), False)
        for v in vertices:
            if reached[2 * v] and reached[2 * v + 1]:
                self.conflicted.push_back(v)
                self.is_conflicted[v] = True

    # What follows is each problem's own.

    @cython.ccall
    @cython.exceptval(check=False)
    def packing_bound(self) -> i64:
        """A lower bound on the cost of the deletions that are still needed, from disjoint forbidden subgraphs."""
        return 0

    @cython.cfunc
    @cython.exceptval(check=False)
    def outer_item(self, arc: i32, side: i32) -> i32:
        """The item to delete in order to remove `arc`, one of a forbidden subgraph's two arcs out (`side` 0) or in (1).

        Where arcs are deleted, it is the arc. Where vertices are, it is the arc's head (`side` 0) or its tail (1).
        """
        return -1

    @cython.cfunc
    @cython.exceptval(check=False)
    def path_item(self, end: i32, lightest_arc: i32) -> i32:
        """Return `end` if the problem deletes vertices, and `lightest_arc` if it deletes arcs.

        They are an end and the lightest arc of a forbidden subgraph's path. The arc is -1 if the path has no arc.
        """
        return -1

    @cython.cfunc
    @cython.exceptval(check=False)
    def delete_item(self, item: i32) -> i64:
        """Delete the item, and return its cost."""
        return 0

    def solution(self, deleted_items: list[int]) -> bytearray:
        """Turn deletions that leave no forbidden subgraph into a solution: a label or "deleted" flag per vertex."""
        raise NotImplementedError
