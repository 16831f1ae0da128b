"""A lower bound from forbidden subgraphs that share no vertex, found greedily in linear time."""

from __future__ import annotations

from array import array

import cython
from cython.cimports.libcpp.vector import vector
from cython.cimports.portfolio.graph.compiled import ResidualGraph
from cython.cimports.portfolio.native import i32, i32_ptr, i64

from portfolio.graph.dag import Dag


@cython.final
@cython.cclass
class VertexPacking(ResidualGraph):  # type: ignore[misc]
    dead_end: vector[i64]  # by vertex: the packing that had no more use for it
    ends: vector[i32]  # two tails and two heads
    path: vector[i32]
    log: vector[i32]  # if it has room: per subgraph its tails and heads, the length of its path, and the path
    packing: i64  # counts packings, so that no mark needs clearing

    def __init__(self, dag: Dag) -> None:
        super().__init__(dag)
        self.dead_end.assign(self.graph.vertex_count, 0)
        self.ends.resize(4)
        self.path.reserve(self.graph.vertex_count)

    @cython.cfunc
    @cython.exceptval(check=False)
    def note_subgraph(self) -> cython.void:
        if self.log.capacity():  # it all fits the reserved room
            self.log.insert(self.log.end(), self.ends.begin(), self.ends.end())
            self.log.push_back(self.path.size())
            self.log.insert(self.log.end(), self.path.begin(), self.path.end())

    @cython.cfunc
    @cython.exceptval(check=False)
    def spare_neighbors(self, v: i32, side: i32, found: i32_ptr) -> i32:
        """Write to `found` up to two unpacked successors (`side` 0) or predecessors (1) of v. Returns how many."""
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

    @cython.ccall
    @cython.exceptval(check=False)
    def packing_bound(self) -> i64:
        """The size of a set of vertex-disjoint forbidden subgraphs. Linear time."""
        self.packing += 1
        bound: i64 = 0
        tails, heads = self.ends.data(), self.ends.data() + 2
        for first in self.conflicted:
            if self.dead_end[first] == self.packing or self.spare_neighbors(first, 1, tails) < 2:
                continue
            last: i32 = first
            self.path.assign(1, first)
            exits: i32 = self.spare_neighbors(last, 0, heads)
            while exits == 1 and self.is_conflicted[heads[0]]:
                self.dead_end[last], last = self.packing, heads[0]
                self.path.push_back(last)
                exits = self.spare_neighbors(last, 0, heads)
            if exits == 2:
                bound += 1
                self.note_subgraph()
                self.dead_end[last] = self.packing
                for v in self.ends:
                    self.dead_end[v] = self.packing
        return bound

    @cython.cfunc
    @cython.exceptval(check=False)
    def outer_item(self, arc: i32, side: i32) -> i32:
        far_end: i32 = self.end[side][arc]
        return far_end

    @cython.cfunc
    @cython.exceptval(check=False)
    def path_item(self, end: i32, lightest_arc: i32) -> i32:
        return end

    @cython.cfunc
    @cython.exceptval(check=False)
    def delete_item(self, item: i32) -> i64:
        for side in range(2):
            for arc in self.arcs_at(item, side):
                if not self.gone[arc]:
                    self.delete(arc)
        weight: i64 = self.graph.vertex_weight(item)
        return weight

    def solution(self, deleted_items: list[int]) -> bytearray:
        gone = bytearray(self.graph.vertex_count)
        for v in deleted_items:
            gone[v] = 1
        return gone


def packed_subgraphs(dag: Dag, numbers: array[int]) -> list[list[list[int]]]:
    """Vertex-disjoint forbidden subgraphs as [tails, path, heads]. v is written as `numbers[v]`, or left out if -1."""
    graph: VertexPacking = VertexPacking(dag)
    graph.log.reserve(2 * dag.vertex_count + 1)
    graph.packing_bound()
    subgraphs = []
    at: cython.size_t = 0
    while at < graph.log.size():
        end = at + 5 + graph.log[at + 4]
        pieces = [range(at, at + 2), range(at + 5, end), range(at + 2, at + 4)]
        subgraphs.append([[numbers[graph.log[i]] for i in piece if numbers[graph.log[i]] >= 0] for piece in pieces])
        at = end
    return subgraphs
