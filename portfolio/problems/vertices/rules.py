"""The reduction rules for deleting vertices. Each excludes one of a vertex's three states: Merge, Fork or deleted.

A parent is *live* unless it must be deleted, and *settled* if it must stay. A label is *safe* for a vertex that has at
most one live parent under it, if that parent cannot have the other label.

1. A vertex with two settled parents cannot take that label.
2. If one label is safe, the other is not needed.
3. If the only label is safe, and at most one child has a use for deleting the vertex, it stays. That child can go
   in its place, unless it weighs more.

Some optimal solution has none of the excluded states; docs/certificates.md has the proof. A round takes linear time.
"""

from __future__ import annotations

from array import array

import cython
from cython.cimports.libcpp.vector import vector
from cython.cimports.portfolio.native import (
    FORK,
    FREE,
    MERGE,
    Graph,
    byte_array,
    i32,
    int_array,
    ints,
    octets,
    span,
    u8,
    view,
)

from portfolio.graph.dag import Dag

DELETED = cython.declare(i32, 2)  # the third state, after the two labels


@cython.final
@cython.cclass
class States:
    """Runs the reduction rules for deleting vertices, and tracks the states that each vertex can still have.

    The states are Merge, Fork and deleted.
    """

    dag: Dag
    graph: Graph
    possible: vector[u8]  # at 3 * vertex + state
    live: vector[i32]
    settled: vector[i32]
    opposed: vector[i32]  # the parents that can have the other label
    excluded: vector[i32]  # places in `possible`, in order
    stand_in: vector[i32]  # by settled vertex: the child that is deleted in its place, or -1
    local: vector[i32]  # each vertex's number in the part being built

    def __init__(self, dag: Dag, rounds: i32) -> None:
        self.dag, self.graph = dag, view(dag)
        self.possible.assign(3 * self.graph.vertex_count, True)
        self.settled.assign(2 * self.graph.vertex_count, 0)
        self.stand_in.assign(self.graph.vertex_count, -1)
        self.local.assign(self.graph.vertex_count, -1)
        for place in range(2 * self.graph.vertex_count):
            self.live.push_back(self.graph.parents(place // 2, place % 2).size())
        self.opposed = self.live
        for _ in range(rounds):
            before = self.excluded.size()
            self.sweep(FORK)
            self.sweep(MERGE)
            if self.excluded.size() == before:
                break
        for v in range(self.graph.vertex_count):  # so that no part has a vertex with two settled parents
            self.exclude_blocked(v)

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def can(self, v: i32, state: i32) -> cython.bint:
        return self.possible[3 * v + state]

    @cython.cfunc
    @cython.exceptval(check=False)
    def is_undecided(self, v: i32) -> cython.bint:
        return self.can(v, DELETED) and (self.can(v, MERGE) or self.can(v, FORK))

    @cython.cfunc
    @cython.exceptval(check=False)
    def is_safe(self, v: i32, label: i32) -> cython.bint:
        return self.live[2 * v + label] <= 1 and not self.opposed[2 * v + label]

    @cython.cfunc
    def exclude(self, v: i32, state: i32) -> cython.void:
        self.possible[3 * v + state] = False
        self.excluded.push_back(3 * v + state)
        is_gone: i32 = not self.can(v, MERGE) and not self.can(v, FORK)
        label: i32
        for label in range(2):
            for child in self.graph.children(v, label):
                self.live[2 * child + label] -= is_gone
                self.settled[2 * child + label] += state == DELETED
                self.opposed[2 * child + label] -= state == 1 - label

    @cython.cfunc
    def exclude_blocked(self, v: i32) -> cython.void:
        label: i32
        for label in range(2):
            if self.can(v, label) and self.settled[2 * v + label] > 1:
                self.exclude(v, label)

    @cython.cfunc
    def settle_if_replaceable(self, v: i32, label: i32) -> cython.void:
        stand_in: i32 = -1
        for child in self.graph.children(v, label):
            if self.can(child, label) and self.live[2 * child + label] > 1:
                if stand_in >= 0:
                    return
                stand_in = child
        if stand_in >= 0 and self.graph.vertex_weight(stand_in) > self.graph.vertex_weight(v):
            return
        self.stand_in[v] = stand_in
        self.exclude(v, DELETED)

    @cython.cfunc
    def sweep(self, label: i32) -> cython.void:
        """Apply the rules for this label once to every vertex, parents before their children."""
        order = self.dag.order
        vertices = span(order)
        for i in range(vertices.size()):
            v: i32 = vertices[i if label == FORK else vertices.size() - 1 - i]
            self.exclude_blocked(v)
            if self.can(v, DELETED) and self.can(v, label) and self.is_safe(v, label):
                if self.can(v, 1 - label):
                    self.exclude(v, 1 - label)
                self.settle_if_replaceable(v, label)

    def partial_solution(self) -> bytes:
        fixed = vector[u8](self.graph.vertex_count)
        for v in range(self.graph.vertex_count):
            fixed[v] = FREE if self.is_undecided(v) else self.can(v, DELETED)
        return bytes(byte_array(fixed))

    def conform(self, solution: bytes) -> bytes:
        result = bytearray(solution)
        gone = octets(result)
        for place in self.excluded:
            v: i32 = place // 3
            if place % 3 == DELETED and gone[v]:
                gone[v] = False
                if self.stand_in[v] >= 0:
                    gone[self.stand_in[v]] = True
        return bytes(result)

    def proof(self, numbers: array[int]) -> array[int]:
        number = ints(numbers)
        listed = vector[i32]()
        for place in self.excluded:
            if number[place // 3] >= 0:
                listed.push_back(3 * number[place // 3] + place % 3)
        return int_array(listed)

    @cython.cfunc
    @cython.exceptval(check=False)
    def ties(self, v: i32, label: i32, parent: i32) -> cython.bint:
        """Return whether the arc between v and `parent`, its parent under `label`, puts both into the same part.

        It does if `parent` can still either stay or be deleted, and an end can take an unsafe label under which the
        other end is its parent. A label is unsafe if it gives the vertex several live parents, or a parent that can
        take the opposite label.
        """
        if not self.is_undecided(parent):
            return False
        if self.can(v, label) and not self.is_safe(v, label):
            return True
        return self.can(parent, 1 - label) and not self.is_safe(parent, 1 - label)

    def components(self) -> list[array[int]]:
        seen = vector[u8](self.graph.vertex_count, False)
        members = vector[i32]()
        found = []
        label: i32
        for origin in range(self.graph.vertex_count):
            if seen[origin] or not self.is_undecided(origin):
                continue
            seen[origin] = True
            members.assign(1, origin)
            done: cython.size_t = 0
            while done < members.size():
                v: i32 = members[done]
                done += 1
                for label in range(2):
                    for parent in self.graph.parents(v, label):
                        if not seen[parent] and self.ties(v, label, parent):
                            seen[parent] = True
                            members.push_back(parent)
            found.append(int_array(members))
        return found

    def extract(self, members: array[int]) -> tuple[Dag, bytes]:
        """Return the part with these vertices as a graph of its own, and a byte per vertex: FREE, or 0 if it must stay.

        New sources and sinks that must stay carry over what the rules found. A member gets one for each of its parents
        that must stay. If it cannot be a Fork it gets two sources, and if it cannot be a Merge, two sinks.
        """
        tails, heads, fixed = vector[i32](), vector[i32](), vector[u8]()
        label: i32
        for v in span(members):
            self.local[v] = fixed.size()
            fixed.push_back(FREE)
        for v in span(members):
            for u in self.graph.predecessors(v):
                if self.ties(v, FORK, u):
                    tails.push_back(self.local[u])
                    heads.push_back(self.local[v])
            for label in range(2):
                for _ in range(self.settled[2 * v + label] if self.can(v, label) else 2):
                    terminal: i32 = fixed.size()
                    tail: i32 = terminal if label == FORK else self.local[v]
                    head: i32 = self.local[v] if label == FORK else terminal
                    tails.push_back(tail)
                    heads.push_back(head)
                    fixed.push_back(0)
        part = Dag(fixed.size(), int_array(tails), int_array(heads))
        if self.dag.vertex_weights is not None:  # deleting a new vertex must not be cheaper than deleting its neighbor
            part.vertex_weights = array("q", map(self.dag.vertex_weight, members))
            part.vertex_weights += array("q", [max(part.vertex_weights)]) * (part.vertex_count - len(members))
        return part, bytes(byte_array(fixed))


def spare_terminals(dag: Dag, solution: bytes, fixed: bytes) -> bytes:
    """A copy of a part's solution that restores each deleted fixed source or sink, and deletes its neighbors."""
    result = bytearray(solution)
    graph, gone, known = view(dag), octets(result), octets(fixed)
    label: i32
    for v in range(graph.vertex_count):
        if gone[v] and known[v] != FREE:
            gone[v] = False
            for label in range(2):
                for neighbor in graph.parents(v, label):
                    gone[neighbor] = True
    return bytes(result)
