"""The paper's lower bound: a maximal set of forbidden subgraphs that share no arc, found greedily in linear time.

Each needs a deletion of its own. A vertex with k arcs in and k arcs out counts as one subgraph, which needs k - 1. A
two-way pair is a cycle, which is forbidden too. Pairs go first, as they need one deletion for only two arcs, and
longer cycles last.
"""

from __future__ import annotations

from array import array

import cython
from cython.cimports.libcpp.string import string, to_string
from cython.cimports.libcpp.vector import vector
from cython.cimports.portfolio.graph.compiled import ResidualGraph
from cython.cimports.portfolio.native import FORK, MERGE, byte_array, i32, i64, ints, u8

from portfolio.graph.dag import Dag

END = cython.declare(i32, -1)


@cython.final
@cython.cclass
class ArcPacking(ResidualGraph):  # type: ignore[misc]
    spare: vector[vector[i32]]  # by side: the degrees less the arcs that the packing has taken
    taken: vector[i64]  # by arc: the packing that took it last
    dead_end: vector[i64]  # by vertex: the packing that had no more use for it
    packing: i64  # counts packings, so that no mark needs clearing
    pairs: vector[i32]  # the two arcs of each, in turn
    next_arc: vector[i32]  # with cycles, by vertex: the first arc out of it that the walk has not tried
    walk: vector[i32]  # its arcs
    log: vector[i32]  # if it has room: per subgraph, its tails, its path and its heads, each followed by END

    def __init__(self, dag: Dag) -> None:
        super().__init__(dag)
        self.spare.assign(2, vector[i32](self.graph.vertex_count, 0))
        self.taken.assign(self.graph.arc_count, 0)
        self.dead_end.assign(self.graph.vertex_count, 0)
        if dag.components is not None:
            self.find_pairs()
            self.next_arc.resize(self.graph.vertex_count)
            self.walk.reserve(self.graph.vertex_count)

    @cython.cfunc
    def find_pairs(self) -> cython.void:
        arc_from = vector[i32](self.graph.vertex_count, -1)  # the last arc that was seen to leave each vertex
        for v in range(self.graph.vertex_count):
            for arc in self.arcs_at(v, 1):
                arc_from[self.end[1][arc]] = arc
            for arc in self.arcs_at(v, 0):
                back: i32 = arc_from[self.end[0][arc]]
                if arc < back and self.end[0][back] == v:
                    self.pairs.push_back(arc)
                    self.pairs.push_back(back)

    @cython.cfunc
    @cython.exceptval(check=False)
    def pack_pair(self, arc: i32, back: i32) -> i64:
        if self.gone[arc] or self.gone[back]:
            return 0
        self.taken[arc] = self.taken[back] = self.packing
        self.note(END)
        for end in range(3):
            self.note(self.end[end % 2][arc])
        self.note(END)
        self.note(END)
        for side in range(2):
            self.spare[side][self.end[0][arc]] -= 1
            self.spare[side][self.end[1][arc]] -= 1
        lighter: i64 = min(self.graph.arc_weight(arc), self.graph.arc_weight(back))
        return lighter

    @cython.cfunc
    @cython.exceptval(check=False)
    def note(self, item: i32) -> cython.void:
        if self.log.capacity():
            self.log.push_back(item)  # within the reserved room

    @cython.cfunc
    @cython.exceptval(check=False)
    def take(self, v: i32, side: i32, count: i32) -> i64:
        """Add `count` unused arcs out of v (`side` 0) or into v (1) to the packing.

        It prefers arcs that other forbidden subgraphs are unlikely to need. Returns the total weight of the arcs
        without the heaviest, or for a single arc its weight.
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
                if contested or not self.is_conflicted[w] or self.spare[side][w] < min(2, self.spare[1 - side][w]):
                    self.taken[arc] = self.packing
                    self.spare[1 - side][w] -= 1
                    self.note(w)
                    count -= 1
                    total += self.graph.arc_weight(arc)
                    heaviest = max(heaviest, self.graph.arc_weight(arc))
        return total - heaviest if may_stay else total

    @cython.cfunc
    @cython.exceptval(check=False)
    def spare_successor(self, v: i32) -> i32:
        for arc in self.arcs_at(v, 0):
            if not self.gone[arc] and self.taken[arc] != self.packing:
                successor: i32 = self.end[0][arc]
                return successor
        return -1

    @cython.cfunc
    @cython.exceptval(check=False)
    def pack_path(self, first: i32) -> i64:
        """Pack a forbidden subgraph whose path starts at `first`. Returns what it adds to the bound; 0 if none fits."""
        last: i32 = first
        while self.is_conflicted[last] and self.spare[0][last] == 1 and self.dead_end[last] != self.packing:
            self.dead_end[last] = self.packing
            last = self.spare_successor(last)
        if not self.is_conflicted[last] or self.spare[0][last] < 2:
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
    def pack_cycles(self) -> i64:
        """Pack disjoint cycles of the arcs that are still unused. Returns the sum of each one's lightest weight."""
        bound: i64 = 0
        for v in range(self.graph.vertex_count):
            self.next_arc[v], self.spare[0][v] = self.graph.start[0][v], False
        for origin in range(self.graph.vertex_count):
            at: i32 = origin
            while self.next_arc[at] < self.graph.start[0][at + 1] or not self.walk.empty():
                arc: i32 = self.next_arc[at]
                if arc == self.graph.start[0][at + 1]:
                    at = self.step_back()
                    continue
                self.next_arc[at] += 1
                if not self.gone[arc] and self.taken[arc] != self.packing:
                    self.walk.push_back(arc)  # within the reserved room
                    self.spare[0][at], at = True, self.end[0][arc]
                    if self.spare[0][at]:
                        bound += self.pack_cycle_at(at)
        return bound

    @cython.cfunc
    @cython.exceptval(check=False)
    def step_back(self) -> i32:
        """Remove the last arc from `walk`, the path of the search for cycles, and return that arc's tail."""
        tail: i32 = self.end[1][self.walk.back()]
        self.walk.pop_back()
        self.spare[0][tail] = False
        return tail

    @cython.cfunc
    @cython.exceptval(check=False)
    def pack_cycle_at(self, v: i32) -> i64:
        """Pack the cycle that the search path has just closed at v, and back up to v. Returns its least arc weight."""
        first: i32 = self.walk.size() - 1
        while self.end[1][self.walk[first]] != v:
            first -= 1
        lightest: i64 = self.graph.arc_weight(self.walk[first])
        self.note(END)
        self.note(v)
        for i in range(first, self.walk.size()):
            self.note(self.end[0][self.walk[i]])
            lightest = min(lightest, self.graph.arc_weight(self.walk[i]))
        self.note(END)
        self.note(END)
        while self.step_back() != v:
            pass
        return lightest

    @cython.ccall
    @cython.exceptval(check=False)
    def packing_bound(self) -> i64:
        """A lower bound on the cost of further deletions, from a greedy set of arc-disjoint obstacles. Linear time."""
        self.packing += 1
        for v in self.conflicted:
            self.spare[0][v], self.spare[1][v] = self.degree[0][v], self.degree[1][v]
        bound: i64 = 0
        for pair in range(self.pairs.size() // 2):
            bound += self.pack_pair(self.pairs[2 * pair], self.pairs[2 * pair + 1])
        for v in self.conflicted:
            rays: i32 = min(self.spare[0][v], self.spare[1][v])
            if rays > 1:
                as_fork = self.take(v, 1, rays)
                self.note(END)
                self.note(v)
                self.note(END)
                bound += min(as_fork, self.take(v, 0, rays))
                self.note(END)
        for v in self.conflicted:
            if self.spare[1][v] > 1 and not self.graph.share_cycle(v, v):  # with cycles, a path's two ends may overlap
                bound += self.pack_path(v)
        return bound + self.pack_cycles() if self.next_arc.size() else bound

    @cython.cfunc
    @cython.exceptval(check=False)
    def outer_item(self, arc: i32, side: i32) -> i32:
        return arc

    @cython.cfunc
    @cython.exceptval(check=False)
    def path_item(self, end: i32, lightest_arc: i32) -> i32:
        return lightest_arc

    @cython.cfunc
    @cython.exceptval(check=False)
    def delete_item(self, item: i32) -> i64:
        self.delete(item)
        weight: i64 = self.graph.arc_weight(item)
        return weight

    def solution(self, deleted_items: list[int]) -> bytearray:
        """A labeling of the graph after the deletions so far: Merge for vertices with two arcs in and all they reach.

        `deleted_items` is not used. Any cycles that are left are disjoint, and count in the cost of the labeling.
        """
        labels = vector[u8](self.graph.vertex_count, FORK)
        for origin in range(self.graph.vertex_count):
            v: i32 = origin if self.degree[1][origin] > 1 else -1
            while v >= 0 and labels[v] == FORK:
                labels[v] = MERGE
                v = self.remaining_successor(v)
        return byte_array(labels)

    @cython.cfunc
    @cython.exceptval(check=False)
    def remaining_successor(self, v: i32) -> i32:
        successor: i32 = -1
        for arc in self.arcs_at(v, 0):
            if not self.gone[arc]:
                successor = self.end[0][arc]
        return successor


def spelled_packing(dag: Dag, numbers: array[int]) -> tuple[int, bytes]:
    """A lower bound from arc-disjoint obstacles, and those as text for a proof, with the vertices' `numbers`."""
    graph: ArcPacking = ArcPacking(dag)
    graph.log.reserve(3 * dag.arc_count + 1)  # a pair takes the most items per arc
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
