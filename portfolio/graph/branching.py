"""The best parents under a labeling where the graph has cycles, which the kept arcs must avoid.

Each vertex takes its heaviest parent. Where those choices close a cycle, it is contracted, and takes the entering arc
that loses least against the one that it replaces. This is Edmonds' algorithm for a heaviest branching, as Tarjan
arranged it, in O(m log^2 m) time. A contracted set that does lose something is a *knot*. Without weights, a knot is a
strong component of the Forks or of the Merges that has no parent outside, and loses one arc.
"""

from __future__ import annotations

from array import array
from typing import TYPE_CHECKING, NamedTuple

import cython
from cython.cimports.libcpp.queue import priority_queue
from cython.cimports.libcpp.utility import pair
from cython.cimports.libcpp.vector import vector
from cython.cimports.portfolio.native import Graph, i32, i64, int_array, octets, u8, u8_ptr, view

if TYPE_CHECKING:
    from portfolio.graph.dag import Dag


class Knot(NamedTuple):
    """A term of the objective: if all members have the label, `cost` less the best relief of a parent that has it."""

    label: int
    members: tuple[int, ...]
    cost: int
    reliefs: tuple[tuple[int, int], ...]  # parents outside, each with its relief; the largest first

    def escapes(self, fixed: bytes) -> tuple[int, list[tuple[int, int, int]]]:
        """The relief that fixed labels give, and each better one as a free vertex, its label and the relief."""
        floor = max([relief for v, relief in self.reliefs if fixed[v] == self.label], default=0)
        ways = [(v, 1 - self.label, self.cost) for v in self.members]
        ways += [(v, self.label, relief) for v, relief in self.reliefs if fixed[v] > 1]
        return floor, [way for way in ways if way[2] > floor]


@cython.final
@cython.cclass
class Branching:
    """Nodes are the vertices, followed by the contracted sets."""

    dag: Dag
    labels: bytes
    graph: Graph
    label: u8_ptr
    child: vector[i32]  # by candidate arc
    parent: vector[i32]  # -1 for doing without
    candidates: vector[priority_queue[pair[i64, i32]]]  # by node: the value of each arc that enters it,
    lift: vector[i64]  # less this
    chosen: vector[i32]
    value: vector[i64]  # of the chosen arc: a weight for a vertex, and a loss for a set
    above: vector[i32]  # the set that a node went into, or -1
    leader: vector[i32]  # the same with shortcuts, and itself at the top
    walk: vector[i32]  # the origin of the walk that met the node, or -1
    loss = cython.declare(i64, visibility="readonly")  # of all knots

    def __init__(self, dag: Dag, labels: bytes) -> None:
        self.dag, self.labels = dag, labels
        self.graph, self.label = view(dag), octets(labels)
        self.candidates.reserve(2 * self.graph.vertex_count)
        for v in range(self.graph.vertex_count):
            self.add_node()
            self.add_candidates(v)
        for v in range(self.graph.vertex_count):
            self.walk_from(v)

    @cython.cfunc
    def add_node(self) -> i32:
        node: i32 = self.leader.size()
        self.candidates.resize(node + 1)
        self.lift.push_back(0)
        self.chosen.push_back(-1)
        self.value.push_back(0)
        self.above.push_back(-1)
        self.leader.push_back(node)
        self.walk.push_back(-1)
        return node

    @cython.cfunc
    def add_candidates(self, v: i32) -> cython.void:
        """Up to the first parent that is on no cycle with v: no lighter one is ever needed."""
        label: i32 = self.label[v]
        row = self.graph.parents(v, label)
        place: i32 = -1
        while True:
            place = self.graph.supporter(v, label, self.label, place + 1)
            self.candidates[v].push(pair[i64, i32](self.graph.weight(v, label, place), self.child.size()))
            self.child.push_back(v)
            parent: i32 = row[place] if place < row.size() else -1
            self.parent.push_back(parent)
            if parent < 0 or not self.graph.share_cycle(v, parent):
                return

    @cython.cfunc
    @cython.exceptval(check=False)
    def top(self, node: i32) -> i32:
        while node >= 0 and self.leader[node] != node:
            self.leader[node] = self.leader[self.leader[node]]
            node = self.leader[node]
        return node

    @cython.cfunc
    def absorb(self, whole: i32, node: i32) -> cython.void:
        self.above[node] = self.leader[node] = whole
        if self.candidates[node].size() > self.candidates[whole].size():
            self.candidates[node].swap(self.candidates[whole])
            self.lift[node], self.lift[whole] = self.lift[whole], self.lift[node]
        while not self.candidates[node].empty():
            entry: pair[i64, i32] = self.candidates[node].top()
            self.candidates[node].pop()
            entry.first += self.lift[node] - self.lift[whole]
            self.candidates[whole].push(entry)

    @cython.cfunc
    def walk_from(self, origin: i32) -> cython.void:
        path = vector[i32]()
        node: i32 = origin
        while node >= 0 and self.walk[node] < 0:
            self.walk[node] = origin
            path.push_back(node)
            following: i32 = node
            while following == node:
                self.value[node] = self.candidates[node].top().first + self.lift[node]
                self.chosen[node] = self.candidates[node].top().second
                self.candidates[node].pop()
                following = self.top(self.parent[self.chosen[node]])
            self.lift[node] -= self.value[node]
            if node >= self.graph.vertex_count:
                self.loss -= self.value[node]
            node = following
            if following >= 0 and self.walk[following] == origin:
                node = self.add_node()
                while self.above[following] < 0:
                    self.absorb(node, path.back())
                    path.pop_back()

    def parents(self) -> array[int]:
        """Each vertex's parent, or -1."""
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

    def knots(self) -> list[tuple[Knot, int]]:
        """Each with what it loses under these labels."""
        inside: dict[int, dict[int, int]] = {}  # by set: for each member, the weight at which an arc loses nothing
        found = []
        for node in range(self.above.size()):
            if node < self.graph.vertex_count and self.above[node] < 0:
                continue
            levels = inside.pop(node, None) or {node: 0}
            if self.value[node]:
                if node >= self.graph.vertex_count:
                    found.append((self.knot(levels), -self.value[node]))
                levels = {v: level + self.value[node] for v, level in levels.items()}
            smaller, larger = sorted((levels, inside.get(self.above[node], {})), key=len)
            larger.update(smaller)
            inside[self.above[node]] = larger
        return found

    def knot(self, levels: dict[int, int]) -> Knot:
        label, cost = self.labels[min(levels)], min(levels.values())
        reliefs: dict[int, int] = {}
        for v, level in levels.items():
            for u, weight in self.dag.parents(v, label):
                if u not in levels and (relief := cost - max(0, level - weight)) > reliefs.get(u, 0):
                    reliefs[u] = relief
        ranked = sorted([(-relief, u) for u, relief in reliefs.items()])
        return Knot(label, tuple(sorted(levels)), cost, tuple([(u, -relief) for relief, u in ranked]))
