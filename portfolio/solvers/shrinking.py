"""A DAG whose arcs can be deleted and restored, with the lower bound from arc-disjoint forbidden subgraphs.

Side 0 of a vertex holds its outgoing arcs and side 1 its incoming ones; `end[side][arc]` is the far end.
"""

from __future__ import annotations

from array import array
from typing import TYPE_CHECKING

import cython
from cython.cimports.libcpp.string import string, to_string
from cython.cimports.libcpp.vector import vector
from cython.cimports.portfolio.native import Span, i32, i32_ptr, i64, ints, span, u8, view

from portfolio.graph.dag import Dag

END = cython.declare(i32, -1)


@cython.final
@cython.cclass
class ShrinkingGraph:
    if TYPE_CHECKING:  # declared in the .pxd
        end: list[vector[int]]
        arcs: list[vector[int]]
        degree: list[vector[int]]
        gone: vector[int]
        deleted: vector[int]
        suspects: vector[int]
        is_suspect: vector[int]
        spare: list[vector[int]]  # the degrees less the arcs that the packing has taken
        taken: vector[int]  # by arc: the packing that took it last
        dead_end: vector[int]  # by vertex: the packing that had no more use for it
        ends: vector[int]  # two tails and two heads
        packing: int  # counts packings, so that no mark needs clearing
        log: vector[int]  # if it has room: per subgraph, its tails, its path and its heads, each followed by END

    def __init__(self, dag: Dag) -> None:
        self.dag = dag
        self.graph = view(dag)
        vertex_count, arc_count = self.graph.vertex_count, self.graph.arc_count
        for side in range(2):
            self.end[side].resize(arc_count)
            self.arcs[side].resize(arc_count)
            self.degree[side].assign(vertex_count, 0)
            self.spare[side].assign(vertex_count, 0)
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
        self.taken.assign(arc_count, 0)
        self.dead_end.assign(vertex_count, 0)
        self.ends.resize(4)
        self.deleted.reserve(arc_count)

    @cython.cfunc
    @cython.exceptval(check=False)
    def arcs_at(self, v: i32, side: i32) -> Span:
        """The arcs on one side of v, deleted ones too."""
        first = self.arcs[side].data()
        return Span(first + self.graph.start[side][v], first + self.graph.start[side][v + 1])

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
    def find_suspects(self) -> cython.void:
        """List, in topological order, the vertices on the path of a forbidden subgraph. Deletions add none.

        Where the graph has cycles, all are listed.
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
        self.suspects.clear()
        self.is_suspect.assign(vertices.size(), False)
        for v in vertices:
            if reached[2 * v] and reached[2 * v + 1]:
                self.suspects.push_back(v)
                self.is_suspect[v] = True

    @cython.cfunc
    @cython.exceptval(check=False)
    def note(self, item: i32) -> cython.void:
        if self.log.capacity():
            self.log.push_back(item)  # within the reserved room

    @cython.cfunc
    @cython.exceptval(check=False)
    def take(self, v: i32, side: i32, count: i32) -> i64:
        """Use up arcs at v, first those that no forbidden subgraph at their far end could use.

        Returns the least that it costs to leave only one of them. Of one alone, that is its weight.
        """
        self.spare[side][v] -= count
        total: i64 = 0
        heaviest: i64 = 0
        may_stay: cython.bint = count > 1
        for contested in range(2):
            for arc in self.arcs_at(v, side):
                if count == 0:
                    break
                if self.gone[arc] or self.taken[arc] == self.packing:
                    continue
                w: i32 = self.end[side][arc]
                if contested or not self.is_suspect[w] or self.spare[side][w] < min(2, self.spare[1 - side][w]):
                    self.taken[arc] = self.packing
                    self.spare[1 - side][w] -= 1
                    self.note(w)
                    count -= 1
                    total += self.graph.arc_weight(arc)
                    heaviest = max(heaviest, self.graph.arc_weight(arc))
        return total - may_stay * heaviest

    @cython.cfunc
    @cython.exceptval(check=False)
    def spare_successor(self, v: i32) -> i32:
        for arc in self.arcs_at(v, 0):
            if not self.gone[arc] and self.taken[arc] != self.packing:
                return self.end[0][arc]
        return -1

    @cython.cfunc
    @cython.exceptval(check=False)
    def pack_path(self, first: i32) -> i64:
        """Follow single spare arcs from a vertex with two arcs in, and pack them if they reach two arcs out."""
        last: i32 = first
        while self.is_suspect[last] and self.spare[0][last] == 1 and self.dead_end[last] != self.packing:
            self.dead_end[last] = self.packing
            last = self.spare_successor(last)
        if not self.is_suspect[last] or self.spare[0][last] < 2:
            return 0
        needed = self.take(first, 1, 2)
        self.note(END)
        self.note(first)
        while first != last:
            following = self.spare_successor(first)
            needed = min(needed, self.take(first, 0, 1))
            first = following
        self.note(END)
        needed = min(needed, self.take(last, 0, 2))
        self.note(END)
        return needed

    @cython.cfunc
    @cython.exceptval(check=False)
    def packing_bound(self) -> i64:
        """The deletions still needed by a maximal set of arc-disjoint stars and forbidden paths. Linear time."""
        self.packing += 1
        for v in self.suspects:
            self.spare[0][v], self.spare[1][v] = self.degree[0][v], self.degree[1][v]
        bound: i64 = 0
        for v in self.suspects:
            rays: i32 = min(self.spare[0][v], self.spare[1][v])
            if rays > 1:
                as_fork = self.take(v, 1, rays)
                self.note(END)
                self.note(v)
                self.note(END)
                bound += min(as_fork, self.take(v, 0, rays))
                self.note(END)
        for v in self.suspects:
            if self.spare[1][v] > 1 and not self.graph.share_cycle(v, v):  # with cycles, a path's two ends may overlap
                bound += self.pack_path(v)
        return bound

    @cython.cfunc
    @cython.exceptval(check=False)
    def spare_neighbors(self, v: i32, side: i32, found: i32_ptr) -> i32:
        """Up to two neighbors that the packing has not taken, of the lowest degrees. Returns how many."""
        count: i32 = 0
        lowest: i32 = 0
        second: i32 = 0
        for arc in self.arcs_at(v, side):
            w: i32 = self.end[side][arc]
            if self.gone[arc] or self.dead_end[w] == self.packing:
                continue
            degree: i32 = self.degree[0][w] + self.degree[1][w]
            if count == 0 or degree < lowest:
                found[0], found[1], lowest, second = w, found[0], degree, lowest
            elif count == 1 or degree < second:
                found[1], second = w, degree
            count = min(2, count + 1)
        return count

    @cython.cfunc
    @cython.exceptval(check=False)
    def vertex_packing_bound(self) -> i64:
        """The size of a set of vertex-disjoint forbidden subgraphs. Linear time."""
        self.packing += 1
        bound: i64 = 0
        tails, heads = self.ends.data(), self.ends.data() + 2
        for first in self.suspects:
            if self.dead_end[first] == self.packing or self.spare_neighbors(first, 1, tails) < 2:
                continue
            last: i32 = first
            exits: i32 = self.spare_neighbors(last, 0, heads)
            while exits == 1 and self.is_suspect[heads[0]]:
                self.dead_end[last], last = self.packing, heads[0]
                exits = self.spare_neighbors(last, 0, heads)
            if exits == 2:
                bound += 1
                self.dead_end[last] = self.packing
                for v in self.ends:
                    self.dead_end[v] = self.packing
        return bound


def forbidden_subgraph_bound(dag: Dag, of_vertices: bool = False) -> int:
    """A lower bound on the distance from disjoint forbidden subgraphs. Linear time."""
    graph: ShrinkingGraph = ShrinkingGraph(dag)
    graph.find_suspects()
    return graph.vertex_packing_bound() if of_vertices else graph.packing_bound()


def spelled_packing(dag: Dag, numbers: array[int]) -> tuple[int, bytes]:
    """The same bound, and its subgraphs as a certificate's `pack` step lists them."""
    graph: ShrinkingGraph = ShrinkingGraph(dag)
    graph.find_suspects()
    graph.log.reserve(2 * dag.arc_count + 1)  # a subgraph has at least four arcs, and as many other items
    bound = graph.packing_bound()
    number = ints(numbers)
    text = string()
    lists: i32 = 0
    is_first: cython.bint = True
    for item in graph.log:
        if is_first:
            text.append(b",[" if lists % 3 else b",[[" if lists else b"[[")
        if item == END:
            lists += 1
            text.append(b"]" if lists % 3 else b"]]")
        else:
            text.append(b"" if is_first else b",")
            text.append(to_string(number[item]))
        is_first = item == END
    return bound, text
