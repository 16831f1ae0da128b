"""Simulated annealing that sees cycles. It holds the kept arcs themselves: a forest of Forks and one of Merges.

A move flips a vertex and mends the forests around it, or gives a vertex another parent. A tree can be hung up by any
vertex whose way to the root is two-way, by turning that way round. Walks towards a root stop after `depth` steps, so a
move takes O(degree * depth) time, and a longer cycle goes unseen until the solution is priced.
"""

from __future__ import annotations

from array import array

import cython
from cython.cimports.libc.math import log
from cython.cimports.libcpp.vector import vector
from cython.cimports.portfolio.native import Graph, Random, byte_array, f64, i32, i64, octets, span, u8, u64, view
from cython.cimports.portfolio.problems.arcs.compiled import Change, ParentArc

from portfolio.graph.compiled import Branching, free_vertices
from portfolio.graph.dag import Dag
from portfolio.problems.arcs.annealing import deleted_weights, heat

ONE_WAY = cython.declare(i64, -1)


@cython.final
@cython.cclass
class ForestAnnealer:
    dag: Dag
    graph: Graph
    free: array[int]
    weights: list[int]
    depth: i32
    label: vector[u8]
    kept: vector[ParentArc]
    reverse: vector[vector[i64]]  # by label, beside the graph's parents: the opposite arc's weight, or ONE_WAY
    visited: vector[i64]  # by vertex: the last walk that came by
    walk: i64
    cut: i32  # where the best way that `price` found ends
    changes: vector[Change]  # of the move at hand, to undo it
    random: Random
    offers_per_sweep = cython.declare(i64, visibility="readonly")

    def __init__(self, dag: Dag, fixed: bytes, labels: bytes, seed: u64, depth: i32) -> None:
        self.dag, self.graph, self.free, self.depth = dag, view(dag), free_vertices(dag, fixed), depth
        self.weights = deleted_weights(dag, labels)
        self.offers_per_sweep = len(self.free) * depth
        self.random.state = seed
        self.label.assign(octets(labels), octets(labels) + self.graph.vertex_count)
        self.visited.assign(self.graph.vertex_count, 0)
        self.find_reverse_arcs()
        parents = Branching(dag, labels).parents()
        parent = span(parents)
        self.kept.assign(self.graph.vertex_count, ParentArc(-1, 0, ONE_WAY))
        for v in range(self.graph.vertex_count):
            row = self.graph.parents(v, self.label[v])
            for place in range(row.size()):
                if row[place] == parent[v]:
                    self.kept[v] = self.arc_to_parent(v, place)

    @cython.cfunc
    def find_reverse_arcs(self) -> cython.void:
        weight_to = vector[i64](self.graph.vertex_count, ONE_WAY)
        self.reverse.resize(2)
        label: i32
        for label in range(2):
            for v in range(self.graph.vertex_count):
                children = self.graph.children(v, label)
                for place in range(children.size()):
                    weight_to[children[place]] = self.graph.weight(v, 1 - label, place)
                for u in self.graph.parents(v, label):
                    self.reverse[label].push_back(weight_to[u])
                for child in children:
                    weight_to[child] = ONE_WAY

    @cython.cfunc
    @cython.exceptval(check=False)
    def arc_to_parent(self, v: i32, place: i32) -> ParentArc:
        label: i32 = self.label[v]
        at: i32 = self.graph.start[label][v] + place
        return ParentArc(self.graph.neighbor[label][at], self.graph.weight(v, label, place), self.reverse[label][at])

    @cython.cfunc
    @cython.exceptval(check=False)
    def price(self, v: i32, arc: ParentArc) -> i64:
        """The most kept weight that can be gained by making `arc` the arc that v keeps to a parent. No arc is changed.

        Where the opposite arc exists, v's old parent may then become its child, and so on up the tree. Sets `cut` to
        the last vertex that gets a new parent in the best such change, or to -1 if `arc` would close a cycle.
        """
        self.walk += 1
        above: i32 = arc.parent
        for _ in range(self.depth):
            if above < 0:
                break
            self.visited[above] = self.walk
            above = self.kept[above].parent
        self.cut = -1  # it stays so if the arc would close a cycle
        best: i64 = 0
        gain: i64 = arc.weight
        for _ in range(self.depth):
            if self.visited[v] == self.walk:
                break
            self.visited[v] = self.walk
            gain -= self.kept[v].weight
            if self.cut < 0 or gain > best:
                self.cut, best = v, gain
            if self.kept[v].reverse == ONE_WAY:
                break
            gain += self.kept[v].reverse
            v = self.kept[v].parent
        return best

    @cython.cfunc
    def set_parent(self, v: i32, arc: ParentArc) -> i64:
        """Make this the arc that v keeps, and record the change for undoing. Returns the gain in kept weight."""
        self.changes.push_back(Change(v, self.kept[v]))
        gain: i64 = arc.weight - self.kept[v].weight
        self.kept[v] = arc
        return gain

    @cython.cfunc
    def hang(self, v: i32, arc: ParentArc, least_gain: i64) -> i64:
        """Make `arc` the arc that v keeps to a parent, if `price` is at least `least_gain`. Returns the gain, or 0."""
        gain: i64 = self.price(v, arc)
        if self.cut < 0 or gain < least_gain:
            return 0
        while True:
            old = self.kept[v]
            self.set_parent(v, arc)
            if v == self.cut:
                return gain
            arc = ParentArc(v, old.reverse, old.weight)
            v = old.parent

    @cython.cfunc
    def find_parent(self, v: i32) -> i64:
        """Let v, which keeps no arc to a parent, keep the heaviest one that gains weight and closes no cycle.

        Returns the gain in kept weight, or 0 if there is no such arc.
        """
        row = self.graph.parents(v, self.label[v])
        gain: i64 = 0
        for place in range(row.size()):
            if self.label[row[place]] == self.label[v] and self.kept[row[place]].parent != v:
                gain = self.hang(v, self.arc_to_parent(v, place), 1)
                if gain:
                    break
        return gain

    @cython.cfunc
    def offer_flip(self, v: i32, least_gain: i64) -> cython.void:
        old: i32 = self.label[v]
        new: i32 = 1 - old
        parents, children = self.graph.parents(v, new), self.graph.children(v, new)
        gain: i64 = 0
        for place in range(children.size()):  # these arcs become Fork-to-Merge,
            gain += self.graph.weight(v, old, place) if self.label[children[place]] == old else 0
        for place in range(parents.size()):  # and these no longer are
            gain -= self.graph.weight(v, new, place) if self.label[parents[place]] == new else 0
        hope: i64 = self.graph.supply(v, new, self.label.data())
        for place in range(children.size()):
            hope += self.graph.weight(v, old, place) if self.label[children[place]] == new else 0
        if gain + hope - self.kept[v].weight < least_gain:
            return

        self.changes.clear()
        self.label[v] = new
        gain += self.set_parent(v, ParentArc(-1, 0, ONE_WAY))
        for orphan in parents:
            if self.kept[orphan].parent == v:
                gain += self.set_parent(orphan, ParentArc(-1, 0, ONE_WAY))
                gain += self.find_parent(orphan)
        gain += self.find_parent(v)
        for place in range(children.size()):
            if self.label[children[place]] == new and self.kept[v].parent != children[place]:
                back: i64 = self.reverse[old][self.graph.start[old][v] + place]
                gain += self.hang(children[place], ParentArc(v, self.graph.weight(v, old, place), back), 1)
        if gain < least_gain:
            self.label[v] = old
            while not self.changes.empty():
                self.kept[self.changes.back().vertex] = self.changes.back().before
                self.changes.pop_back()

    @cython.cfunc
    def offer_parent(self, v: i32) -> cython.void:
        row = self.graph.parents(v, self.label[v])
        place: i32 = self.random.below(row.size())
        if row.size() and self.label[row[place]] == self.label[v] and row[place] != self.kept[v].parent:
            self.changes.clear()
            self.hang(v, self.arc_to_parent(v, place), 0)

    def sweep(self, temperature: f64, count: i64) -> None:
        """Anneal for `count` passes. In each, every free vertex tries a random parent, and usually the other label."""
        scale: f64 = heat(temperature, self.weights)
        for _ in range(count):
            for v in span(self.free):
                self.offer_parent(v)
                if self.random.below(5):  # always taking a free flip would make neighbors swing in step
                    self.offer_flip(v, cython.cast(i64, scale * log(1 - self.random.unit())))

    def solution(self) -> bytes:
        return bytes(byte_array(self.label))
