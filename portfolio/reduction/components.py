"""Splits the free vertices of a partial labeling into independent components, and rebuilds them as plain DAGs."""

from __future__ import annotations

from array import array

import cython
from cython.cimports.libcpp.vector import vector
from cython.cimports.portfolio.native import (
    FORK,
    FREE,
    Graph,
    byte_array,
    i32,
    int_array,
    ints,
    octets,
    span,
    u8,
    u8_ptr,
    view,
)

from portfolio.graph.dag import Dag
from portfolio.graph.labeling import Labels


@cython.final
@cython.cclass
class Splitter:
    """Free vertices are tied by an arc, and by an *open* vertex: a fixed one whose parent can only be a free one."""

    dag: Dag
    labels: bytes
    graph: Graph
    label: u8_ptr
    is_open: vector[u8]
    local: vector[i32]  # each vertex's number in the part being built, else -1
    part_tails: vector[i32]
    part_heads: vector[i32]
    part_fixed: vector[u8]

    def __init__(self, dag: Dag, labels: bytes) -> None:
        self.dag, self.labels = dag, labels
        self.graph, self.label = view(dag), octets(labels)
        self.is_open.assign(self.graph.vertex_count, False)
        self.local.assign(self.graph.vertex_count, -1)
        for v in range(self.graph.vertex_count):
            if self.label[v] != FREE:
                self.is_open[v] = self.needs_free_parent(v)

    @cython.cfunc
    @cython.exceptval(check=False)
    def needs_free_parent(self, v: i32) -> cython.bint:
        found: cython.bint = False
        for parent in self.graph.parents(v, self.label[v]):
            if self.label[parent] == self.label[v]:
                return False
            found |= self.label[parent] == FREE
        return found

    def components(self) -> list[array[int]]:
        """The free and open vertices of each component."""
        seen = vector[u8](self.graph.vertex_count, 0)
        members = vector[i32]()
        found = []
        side: i32
        for origin in range(self.graph.vertex_count):
            if seen[origin] or self.label[origin] != FREE:
                continue
            seen[origin] = True
            members.assign(1, origin)
            done: cython.size_t = 0
            while done < members.size():
                v: i32 = members[done]
                done += 1
                for side in range(2):
                    if self.label[v] == 1 - side:
                        continue
                    for w in self.graph.parents(v, side):
                        tied: cython.bint = self.label[w] == FREE or (
                            self.label[v] == FREE and self.is_open[w] and self.label[w] == 1 - side
                        )
                        if tied and not seen[w]:
                            seen[w] = True
                            members.push_back(w)
            found.append(int_array(members))
        return found

    @cython.cfunc
    def add_terminal(self, v: i32, label: i32) -> cython.void:
        """Give the part's vertex v a new source (Fork) or sink (Merge) as a neighbor."""
        terminal: i32 = self.part_fixed.size()
        self.part_fixed.push_back(label)
        self.part_tails.push_back(terminal if label == FORK else v)
        self.part_heads.push_back(v if label == FORK else terminal)

    @cython.cfunc
    def add_arcs_of_free(self, v: i32) -> cython.void:
        side: i32
        for side in range(2):
            for w in self.graph.parents(v, side):
                if self.label[w] == side:
                    self.add_terminal(self.local[v], side)
                elif self.is_open[w] or (self.label[w] == FREE and side == FORK):
                    self.part_tails.push_back(self.local[w if side == FORK else v])
                    self.part_heads.push_back(self.local[v if side == FORK else w])

    @cython.cfunc
    def pin(self, v: i32) -> cython.void:
        """One more terminal child than free parents makes the other label useless to an open vertex."""
        self.add_terminal(self.local[v], 1 - self.label[v])
        for parent in self.graph.parents(v, self.label[v]):
            if self.label[parent] == FREE:
                self.add_terminal(self.local[v], 1 - self.label[v])

    def extract(self, members: array[int]) -> tuple[Dag, bytes]:
        """Whole components as one DAG that starts with `members`, and the labels known in it."""
        self.part_tails.clear()
        self.part_heads.clear()
        self.part_fixed.clear()
        for v in span(members):
            self.local[v] = self.part_fixed.size()
            self.part_fixed.push_back(self.label[v])
        for v in span(members):
            if self.label[v] == FREE:
                self.add_arcs_of_free(v)
            else:
                self.pin(v)
        dag = Dag(self.part_fixed.size(), int_array(self.part_tails), int_array(self.part_heads))
        return dag, bytes(byte_array(self.part_fixed))


def restrict(labels: Labels, members: array[int], fixed: bytes) -> bytes:
    """A part's labeling that takes its free vertices from a labeling of the whole graph."""
    result = bytearray(fixed)
    part, whole, member = octets(result), octets(labels), ints(members)
    for i in range(len(members)):
        if part[i] == FREE:
            part[i] = whole[member[i]]
    return bytes(result)


def lift(labels: bytearray, members: array[int], fixed: bytes, part_labels: Labels) -> None:
    """Copy the labels of a part's free vertices into a labeling of the whole graph."""
    part, known, whole, member = octets(part_labels), octets(fixed), octets(labels), ints(members)
    for i in range(len(members)):
        if known[i] == FREE:
            whole[member[i]] = part[i]
