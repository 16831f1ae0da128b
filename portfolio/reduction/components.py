"""Splits the free vertices of a partial labeling into independent components, and rebuilds each as a graph of its own.

The distance is a constant plus the distances of those graphs. It takes linear time.
"""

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
    i64,
    int_array,
    ints,
    long_array,
    octets,
    span,
    u8,
    u8_ptr,
    view,
)

from portfolio.graph.compiled import PerVertex
from portfolio.graph.dag import Dag


@cython.final
@cython.cclass
class Splitter:
    """Finds the components of a partial labeling's free vertices, and extracts them as graphs of their own.

    Two free vertices are connected if they are adjacent, or if a fixed vertex's cost depends on the labels of both.
    """

    dag: Dag
    labels: bytes
    graph: Graph
    label: u8_ptr
    supply: vector[i64]  # at a fixed vertex: the heaviest arc to a parent that is fixed to its label; -1 until needed
    local: vector[i32]  # each vertex's number in the part being built, else -1
    part_tails: vector[i32]
    part_heads: vector[i32]
    part_weights: vector[i64]
    part_fixed: vector[u8]

    def __init__(self, dag: Dag, labels: bytes) -> None:
        self.dag, self.labels = dag, labels
        self.graph, self.label = view(dag), octets(labels)
        self.supply.assign(self.graph.vertex_count, -1)
        self.local.assign(self.graph.vertex_count, -1)

    @cython.cfunc
    @cython.exceptval(check=False)
    def surplus(self, v: i32, weight: i64) -> i64:
        """By how much `weight` exceeds the supply of the fixed vertex v. The result may be negative."""
        if self.supply[v] < 0:
            self.supply[v] = self.graph.supply(v, self.label[v], self.label)
        return weight - self.supply[v]

    def components(self) -> list[array[int]]:
        """For each component, its free vertices and the fixed vertices whose cost depends on their labels."""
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
                    row = self.graph.parents(v, side)
                    for place in range(row.size()):
                        w, weight = row[place], self.graph.weight(v, side, place)
                        if self.label[w] == FREE:
                            tied: cython.bint = self.label[v] == FREE or self.surplus(v, weight) > 0
                        else:
                            tied = self.label[v] == FREE and self.label[w] != side and self.surplus(w, weight) > 0
                        if tied and not seen[w]:
                            seen[w] = True
                            members.push_back(w)
            found.append(int_array(members))
        return found

    @cython.cfunc
    def add_parent(self, v: i32, side: i32, parent: i32, weight: i64) -> cython.void:
        self.part_tails.push_back(parent if side == FORK else v)
        self.part_heads.push_back(v if side == FORK else parent)
        self.part_weights.push_back(weight)

    @cython.cfunc
    def add_terminal(self, v: i32, label: i32, weight: i64) -> cython.void:
        """Join the part's vertex v, by an arc of this weight, to a new parent that is fixed to `label`."""
        self.add_parent(v, label, self.part_fixed.size(), weight)
        self.part_fixed.push_back(label)

    @cython.cfunc
    def add_arcs_of_free(self, v: i32) -> cython.void:
        side: i32
        for side in range(2):
            row = self.graph.parents(v, side)
            for place in range(row.size()):
                w, weight = row[place], self.graph.weight(v, side, place)
                if self.label[w] == side:
                    self.add_terminal(self.local[v], side, weight)
                elif self.label[w] != FREE and self.surplus(w, weight) > 0:
                    self.add_parent(self.local[v], side, self.local[w], self.surplus(w, weight))
                elif self.label[w] == FREE and side == FORK:
                    self.add_parent(self.local[v], side, self.local[w], weight)

    @cython.cfunc
    def pin(self, v: i32) -> cython.void:
        """Attach new sources or sinks to the fixed vertex v, so that it gains nothing by changing its label.

        There is one for each arc to a free parent that outweighs v's supply, and its arc weighs the difference. The
        heaviest comes twice, to outweigh the arc that v could keep under the opposite label.
        """
        row, copies = self.graph.parents(v, self.label[v]), 2
        for place in range(row.size()):
            weight = self.surplus(v, self.graph.weight(v, self.label[v], place))
            if self.label[row[place]] == FREE and weight > 0:
                for _ in range(copies):
                    self.add_terminal(self.local[v], 1 - self.label[v], weight)
                copies = 1

    def extract(self, members: array[int]) -> tuple[Dag, bytes]:
        """Build one graph of the components whose vertices are `members`. Returns it and its partial labeling.

        Its first vertices are `members`, in their order. The new sources and sinks follow.
        """
        self.part_tails.clear()
        self.part_heads.clear()
        self.part_weights.clear()
        self.part_fixed.clear()
        for v in span(members):
            self.local[v] = self.part_fixed.size()
            self.part_fixed.push_back(self.label[v])
        for v in span(members):
            if self.label[v] == FREE:
                self.add_arcs_of_free(v)
            else:
                self.pin(v)
        weights = None if self.dag.weights is None else long_array(self.part_weights)
        dag = Dag(self.part_fixed.size(), int_array(self.part_tails), int_array(self.part_heads), weights, cyclic=True)
        return dag, bytes(byte_array(self.part_fixed))


def restrict(solution: PerVertex, members: array[int], fixed: bytes) -> bytes:
    """Return a solution for a part, taken from the whole graph's `solution`.

    The result is a copy of `fixed`, the part's own partial solution, in which each free vertex i gets the value
    `solution[members[i]]`.
    """
    result = bytearray(fixed)
    part, whole, member = octets(result), octets(solution), ints(members)
    for i in range(len(members)):
        if part[i] == FREE:
            part[i] = whole[member[i]]
    return bytes(result)


def lift(solution: bytearray, members: array[int], fixed: bytes, part_solution: PerVertex) -> None:
    """Copy a part's solution for its free vertices into a solution of the whole graph."""
    part, known, whole, member = octets(part_solution), octets(fixed), octets(solution), ints(members)
    for i in range(len(members)):
        if known[i] == FREE:
            whole[member[i]] = part[i]
