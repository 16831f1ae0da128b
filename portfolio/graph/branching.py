"""Chooses the heaviest arcs to parents that close no cycle, for a labeling of a graph with cycles.

Each vertex takes its heaviest parent. Where those choices close a cycle, it is contracted, and takes the entering arc
that loses least against the one that it replaces. This is Edmonds' algorithm for a heaviest branching, as Tarjan
arranged it. It is exact, and takes O(m log^2 m) time. Without weights, a contracted set that does lose something is a
strong component of the Forks or of the Merges that has no parent outside.
"""

from __future__ import annotations

from array import array

import cython
from cython.cimports.libcpp.queue import priority_queue
from cython.cimports.libcpp.utility import pair
from cython.cimports.libcpp.vector import vector
from cython.cimports.portfolio.native import Graph, i32, i64, int_array, octets, u8, u8_ptr, view

from portfolio.graph.arrays import DagArrays


@cython.final
@cython.cclass
class Branching:
    """Chooses at most one arc to a parent of its label for each vertex, with the most weight in all and no cycle.

    This is Edmonds' algorithm. Its *nodes* are the vertices, followed by the sets that it contracts cycles into.
    """

    dag: DagArrays
    labels: bytes
    graph: Graph
    label: u8_ptr
    child: vector[i32]  # by candidate arc; the first are each vertex's heaviest
    parent: vector[i32]  # by candidate arc; -1 stands for keeping no arc
    candidates: vector[priority_queue[pair[i64, i32]]]  # by set: each entering arc, by its value less `lift`
    lift: vector[i64]  # by set: what to add to the values in `candidates`
    chosen: vector[i32]  # by node
    value: vector[i64]  # of the chosen arc: a weight for a vertex, and minus the loss for a set
    above: vector[i32]  # the set that a node went into, or -1
    leader: vector[i32]  # like `above` with path compression; an outermost node leads itself
    walk: vector[i32]  # the origin of the walk that met the node, or -1
    path: vector[i32]
    loss = cython.declare(i64, visibility="readonly")  # the weight that avoiding cycles costs

    def __init__(self, dag: DagArrays, labels: bytes) -> None:
        self.dag, self.labels = dag, labels
        self.graph, self.label = view(dag), octets(labels)
        for v in range(self.graph.vertex_count):
            place = self.graph.supporter(v, self.label[v], self.label, 0)
            self.add_node(self.add_arc(v, place), self.graph.weight(v, self.label[v], place))
        for v in range(self.graph.vertex_count):
            self.walk_from(v)

    @cython.cfunc
    def add_node(self, chosen: i32, value: i64) -> i32:
        node: i32 = self.leader.size()
        self.chosen.push_back(chosen)
        self.value.push_back(value)
        self.above.push_back(-1)
        self.leader.push_back(node)
        self.walk.push_back(-1)
        return node

    @cython.cfunc
    def add_arc(self, v: i32, place: i32) -> i32:
        row = self.graph.parents(v, self.label[v])
        parent: i32 = row[place] if place < row.size() else -1
        self.child.push_back(v)
        self.parent.push_back(parent)
        return self.child.size() - 1

    @cython.cfunc
    @cython.exceptval(check=False)
    def top(self, node: i32) -> i32:
        while node >= 0 and self.leader[node] != node:
            self.leader[node] = self.leader[self.leader[node]]
            node = self.leader[node]
        return node

    @cython.cfunc
    def absorb_vertex(self, into: i32, v: i32) -> cython.void:
        """Offer v's arcs to parents, except the heaviest, as ways to break the contracted cycle `into`, which holds v.

        They go heaviest first, up to the first parent that is on no cycle with v, since no lighter arc is needed.
        """
        label: i32 = self.label[v]
        place: i32 = self.graph.supporter(v, label, self.label, 0)
        while True:
            place = self.graph.supporter(v, label, self.label, place + 1)
            arc = self.add_arc(v, place)
            value: i64 = self.graph.weight(v, label, place) - self.value[v] - self.lift[into]
            self.candidates[into].push(pair[i64, i32](value, arc))
            if self.parent[arc] < 0 or not self.graph.share_cycle(v, self.parent[arc]):
                return

    @cython.cfunc
    def absorb_set(self, into: i32, other: i32) -> cython.void:
        if self.candidates[other].size() > self.candidates[into].size():
            self.candidates[other].swap(self.candidates[into])
            self.lift[other], self.lift[into] = self.lift[into], self.lift[other]
        while not self.candidates[other].empty():
            entry: pair[i64, i32] = self.candidates[other].top()
            self.candidates[other].pop()
            entry.first += self.lift[other] - self.lift[into]
            self.candidates[into].push(entry)

    @cython.cfunc
    def contract(self, last: i32) -> i32:
        """Return a new node for the cycle in `path` from node `last` on, with its best outside parent chosen."""
        whole = self.add_node(-1, 0)
        new_set: i32 = self.lift.size()
        self.lift.push_back(0)
        self.candidates.resize(new_set + 1)
        while self.above[last] < 0:
            node: i32 = self.path.back()
            self.path.pop_back()
            self.above[node] = self.leader[node] = whole
            if node < self.graph.vertex_count:
                self.absorb_vertex(new_set, node)
            else:
                self.absorb_set(new_set, node - self.graph.vertex_count)
        while self.chosen[whole] < 0 or self.top(self.parent[self.chosen[whole]]) == whole:
            self.value[whole] = self.candidates[new_set].top().first + self.lift[new_set]
            self.chosen[whole] = self.candidates[new_set].top().second
            self.candidates[new_set].pop()
        self.lift[new_set] -= self.value[whole]
        self.loss -= self.value[whole]
        return whole

    @cython.cfunc
    def walk_from(self, origin: i32) -> cython.void:
        self.path.clear()
        node: i32 = origin
        while node >= 0 and self.walk[node] < 0:
            self.walk[node] = origin
            self.path.push_back(node)
            node = self.top(self.parent[self.chosen[node]])
            if node >= 0 and self.walk[node] == origin:
                node = self.contract(node)

    def parents(self) -> array[int]:
        """For each vertex, the parent to which it keeps its arc, or -1."""
        result = vector[i32](self.graph.vertex_count, -1)
        replaced = vector[u8](self.above.size(), False)
        for node in range(cython.cast(i32, self.above.size()) - 1, -1, -1):
            if not replaced[node]:
                inner: i32 = self.child[self.chosen[node]]
                result[inner] = self.parent[self.chosen[node]]
                while inner != node:
                    replaced[inner] = True
                    inner = self.above[inner]
        return int_array(result)

    def nesting(self) -> tuple[array[int], array[int]]:
        """Two arrays on how Edmonds' algorithm contracted cycles into sets, which are numbered after the vertices.

        The first has, for each vertex or set, the set that directly contains it, or -1. The second lists the sets whose
        cycle costs weight to break, inner sets first.
        """
        losing = vector[i32]()
        for node in range(self.graph.vertex_count, self.above.size()):
            if self.value[node]:
                losing.push_back(node)
        return int_array(self.above), int_array(losing)
