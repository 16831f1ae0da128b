"""The dominance rule: fix a label that is no worse than the other one, whatever the free vertices become.

Some optimal labeling has all labels that it fixes. It generalizes the Set Label rule of Millani, Molter, Niedermeier
and Sorge; docs/algorithms.md states it, and docs/certificates.md proves it. For Fork, "parents" are predecessors and
"children" successors, and for Merge it is the reverse.

A test takes time linear in the vertex's degree. Low degrees go first, so a hub is tested again only after another hub
was fixed. That is near-linear in practice, and O(m^1.5) at worst.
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
    Span,
    byte_array,
    i32,
    i64,
    int_array,
    ints,
    octets,
    span,
    u8,
    view,
)
from cython.cimports.portfolio.reduction.compiled import Tally

from portfolio.graph.dag import Dag

RANKS = cython.declare(i32, 32)


@cython.final
@cython.cclass
class Dominance:
    graph: Graph
    label: vector[u8]
    tally: vector[Tally]  # at 2 * vertex + label
    fixed: vector[i32]
    pending: vector[vector[i32]]  # by the logarithm of the degree
    lowest: i32  # the lists in `pending` before this one are empty
    queued: vector[u8]
    whole_arcs: cython.bint  # an arc counts as gained or covered in full, or not at all

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def rival(self, child: i32, label: i32, v: i32) -> i64:
        """The weight of the heaviest arc that `child` could keep to a parent other than v, under this label."""
        tally = cython.address(self.tally[2 * child + label])
        is_first: cython.bint = self.graph.parents(child, label)[tally.first] == v
        return self.graph.weight(child, label, tally.second if is_first else tally.first)

    @cython.cfunc
    @cython.exceptval(check=False)
    def dominates(self, v: i32, label: i32) -> cython.bint:
        parents, children = self.graph.parents(v, label), self.graph.children(v, label)
        loss: i64 = 0
        spared: i64 = self.tally[2 * v + label].supply
        for place in range(parents.size()):
            u, weight = parents[place], self.graph.weight(v, label, place)
            covered: i64 = 0 if self.label[u] == label else min(weight, self.tally[2 * u + 1 - label].supply)
            if self.whole_arcs and covered and self.rival(u, 1 - label, v) > self.tally[2 * u + 1 - label].supply:
                covered = 0
            if self.whole_arcs and covered < weight:
                covered = 0
            if self.label[u] != FREE:
                loss += weight - covered
            elif self.graph.share_cycle(u, v) and weight > self.tally[2 * v + label].supply:
                return False
            else:
                loss += weight
                spared = max(spared, covered)
        gain: i64 = 0
        largest: i64 = 0
        for place in range(children.size()):
            x, weight = children[place], self.graph.weight(v, 1 - label, place)
            if self.label[x] != 1 - label:
                rival: i64 = self.rival(x, label, v)
                weight = 0 if rival and self.whole_arcs else max(0, weight - rival)
            gain += weight
            if self.label[x] != label:
                largest = max(largest, weight)
        return gain - largest >= loss - spared

    @cython.cfunc
    def revisit(self, v: i32) -> cython.bint:
        if self.label[v] == FREE and not self.queued[v]:
            self.queued[v] = True
            degree: i32 = self.graph.successors(v).size() + self.graph.predecessors(v).size()
            rank: i32 = 0
            while degree >> rank > 7:
                rank += 1
            self.pending[rank].push_back(v)
            self.lowest = min(self.lowest, rank)
        return True

    @cython.cfunc
    @cython.exceptval(check=False)
    def skip_lost_parents(self, v: i32, label: i32) -> cython.bint:
        """Update the record of v's two heaviest arcs to parents that can still have the label.

        Returns whether that record changed, while some such parent is left.
        """
        tally, parents = cython.address(self.tally[2 * v + label]), self.graph.parents(v, label)
        before: i32 = tally.second
        while tally.first < parents.size() and self.label[parents[tally.first]] == 1 - label:
            tally.first, tally.second = tally.second, tally.second + 1
        while tally.second < parents.size() and self.label[parents[tally.second]] == 1 - label:
            tally.second += 1
        was_lost: cython.bint = tally.second > before and tally.first < parents.size()
        return was_lost

    @cython.cfunc
    def fix(self, v: i32, label: i32) -> cython.bint:
        self.label[v] = label
        self.fixed.push_back(v)
        children = self.graph.children(v, label)
        for place in range(children.size()):
            child, weight = children[place], self.graph.weight(v, 1 - label, place)
            self.revisit(child)
            if self.label[child] != 1 - label and weight > self.tally[2 * child + label].supply:
                self.tally[2 * child + label].supply = weight
                for other in self.graph.parents(child, label):
                    self.revisit(other)
        for child in self.graph.children(v, 1 - label):
            self.revisit(child)
            if self.label[child] != label and self.skip_lost_parents(child, 1 - label):
                self.revisit(self.graph.parents(child, 1 - label)[self.tally[2 * child + 1 - label].first])
        return True

    @cython.cfunc
    @cython.exceptval(check=False)
    def sweep(self, vertices: Span, label: i32) -> cython.void:
        """Give this label to those `vertices` for which it is clearly optimal, as when their only parent has it.

        This is one quick pass, parents first. It keeps no record per vertex, which would not fit the cache.
        """
        step: i32 = 1 if label == FORK else -1
        known = self.label.data()
        for i in range(vertices.size()):
            place: i32 = i if label == FORK else vertices.size() - 1 - i
            self.graph.look_ahead(vertices, place, step, FORK)
            self.graph.look_ahead(vertices, place, step, MERGE)
            v: i32 = vertices[place]
            if known[v] != FREE:
                continue
            parents, children = self.graph.parents(v, label), self.graph.children(v, label)
            if parents.size() > max(1, children.size()):
                continue
            supply: i64 = 0
            loss: i64 = 0
            is_on_cycle: cython.bint = False
            for at in range(parents.size()):
                weight: i64 = self.graph.weight(v, label, at)
                loss += weight
                supply = max(supply, weight if known[parents[at]] == label else 0)
                is_on_cycle |= self.graph.share_cycle(v, parents[at]) and known[parents[at]] == FREE
            loss -= supply
            is_largest: cython.bint = True
            for at in range(children.size()):
                if loss <= 0:
                    break
                if known[children[at]] == 1 - label:
                    loss -= 0 if is_largest else self.graph.weight(v, 1 - label, at)
                    is_largest = False
            if loss <= 0 and not is_on_cycle:
                known[v] = label
                self.fixed.push_back(v)  # within the reserved room

    @cython.cfunc
    @cython.exceptval(check=False)
    def start_tally(self, v: i32, label: i32) -> cython.void:
        tally = cython.address(self.tally[2 * v + label])
        if not tally.second:
            tally.supply, tally.second = self.graph.supply(v, label, self.label.data()), 1
            self.skip_lost_parents(v, label)

    @cython.cfunc
    def finish(self, free: Span) -> cython.void:
        """Fix each `free` vertex to a label that is never worse than the other, until no more can be fixed that way."""
        self.tally.resize(2 * self.label.size())
        self.queued.assign(self.label.size(), False)
        self.pending.resize(RANKS)
        label: i32
        for place in range(free.size() - 1, -1, -1):
            v: i32 = free[place]
            self.revisit(v)
            for label in range(2):
                self.start_tally(v, label)
                for child in self.graph.children(v, label):
                    if self.label[child] == label:
                        self.start_tally(child, label)
        while self.lowest < RANKS:
            if self.pending[self.lowest].empty():
                self.lowest += 1
                continue
            v = self.pending[self.lowest].back()
            self.pending[self.lowest].pop_back()
            self.queued[v] = False
            if self.dominates(v, FORK):
                self.fix(v, FORK)
            elif self.dominates(v, MERGE):
                self.fix(v, MERGE)


def fix_dominated(dag: Dag, sweeps: int = 0, whole_arcs: bool = False) -> tuple[bytes, array[int]]:
    """A partial labeling that some optimal labeling extends, and the order in which its vertices were fixed.

    A label is fixed if switching to it surely gains at least what it loses. `sweeps` quick passes for simple cases come
    first. `whole_arcs` weakens the rule: it counts each arc's weight in full or not at all, never a difference of two.
    """
    rule = Dominance()
    rule.graph, rule.whole_arcs = view(dag), whole_arcs
    rule.label.assign(rule.graph.vertex_count, FREE)
    rule.fixed.reserve(rule.graph.vertex_count)
    vertices = dag.order
    for _ in range(sweeps):
        rule.sweep(span(vertices), FORK)
        rule.sweep(span(vertices), MERGE)
        free = vector[i32]()
        for v in span(vertices):
            if rule.label[v] == FREE:
                free.push_back(v)
        vertices = int_array(free)
    if vertices:
        rule.finish(span(vertices))
    return bytes(byte_array(rule.label)), int_array(rule.fixed)


def numbered_fixes(fixed: bytes, order: array[int], numbers: array[int]) -> array[int]:
    label, number = octets(fixed), ints(numbers)
    fixes = vector[i32]()
    fixes.reserve(len(order))
    for v in span(order):
        if number[v] >= 0:
            fixes.push_back(2 * number[v] + label[v])
    return int_array(fixes)
