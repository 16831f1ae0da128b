"""The dominance rule: fix a label that is no worse than the other one, whatever the free vertices become.

docs/algorithms.md states the rule and its proof. For Fork, "parents" are predecessors and "children" successors;
for Merge it is the reverse. Counters keep the whole run linear in the size of the graph.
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
    int_array,
    ints,
    octets,
    span,
    u8,
    view,
)
from cython.cimports.portfolio.native.records import Tally

from portfolio.graph.dag import Dag

SWEEPS = 3


@cython.final
@cython.cclass
class Dominance:
    graph: Graph
    label: vector[u8]
    tally: vector[Tally]  # at 2 * vertex + label
    fixed: vector[i32]
    pending: vector[i32]
    queued: vector[u8]

    @cython.cfunc
    @cython.exceptval(check=False)
    def dominates(self, v: i32, label: i32) -> cython.bint:
        own = cython.address(self.tally[2 * v + label])
        opposite_children = self.tally[2 * v + 1 - label].fixed_parents
        gain = max(0, opposite_children + own.only_children - 1) + own.sure_children
        spared: cython.bint = own.fixed_parents > 0 or own.optional_parents > 0
        return gain >= self.graph.parents(v, label).size() - own.harmless_parents - spared

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def revisit(self, v: i32) -> cython.void:
        if not self.queued[v]:
            self.queued[v] = True
            self.pending.push_back(v)  # within the reserved room

    @cython.cfunc
    @cython.exceptval(check=False)
    def count_only_child(self, child: i32, label: i32, free: i32, sure: i32) -> cython.void:
        for parent in self.graph.parents(child, label):
            if self.label[parent] == FREE:
                self.tally[2 * parent + label].only_children += free
                self.tally[2 * parent + label].sure_children += sure
                self.revisit(parent)

    @cython.cfunc
    @cython.exceptval(check=False)
    def count_supplied(self, v: i32, label: i32, optional: i32, harmless: i32) -> cython.void:
        """Tell v's other candidate parents that v has one fixed `label` and so does not need them."""
        for other in self.graph.parents(v, label):
            if self.label[other] == FREE:
                self.tally[2 * other + 1 - label].optional_parents += optional
                self.tally[2 * other + 1 - label].harmless_parents += harmless
                self.revisit(other)

    @cython.cfunc
    @cython.exceptval(check=False)
    def fix(self, v: i32, label: i32) -> cython.void:
        self.label[v] = label
        self.fixed.push_back(v)  # within the reserved room
        side: i32
        for side in range(2):
            if self.tally[2 * v + side].fixed_parents:
                self.count_supplied(v, side, -1, side == label)
            elif self.tally[2 * v + side].possible_parents == 1:
                self.count_only_child(v, side, -1, side == label)
        for child in self.graph.children(v, label):
            if self.label[child] == 1 - label:
                continue
            self.tally[2 * child + label].fixed_parents += 1
            self.revisit(child)
            if self.tally[2 * child + label].fixed_parents == 1:
                self.count_supplied(child, label, self.label[child] == FREE, self.label[child] == label)
        for child in self.graph.children(v, 1 - label):
            if self.label[child] == label:
                continue
            tally = cython.address(self.tally[2 * child + 1 - label])
            tally.possible_parents -= 1
            if tally.possible_parents == 1 and not tally.fixed_parents:
                self.count_only_child(child, 1 - label, self.label[child] == FREE, self.label[child] != FREE)

    @cython.cfunc
    @cython.exceptval(check=False)
    def try_to_fix(self, v: i32) -> cython.void:
        if self.label[v] == FREE:
            if self.dominates(v, FORK):
                self.fix(v, FORK)
            elif self.dominates(v, MERGE):
                self.fix(v, MERGE)

    @cython.cfunc
    @cython.exceptval(check=False)
    def sweep(self, vertices: Span, label: i32) -> cython.void:
        """Apply the rule's plainest cases, parents first. That needs no counters, which would not fit the cache."""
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
            spared: i32 = 0
            for parent in parents:
                spared |= known[parent] == label
            opposite: i32 = 0
            if parents.size() > spared:
                for child in children:
                    opposite += known[child] == 1 - label
            if max(0, opposite - 1) >= parents.size() - spared:
                known[v] = label
                self.fixed.push_back(v)  # within the reserved room

    @cython.cfunc
    @cython.exceptval(check=False)
    def start_counting(self, v: i32, label: i32) -> cython.void:
        tally = cython.address(self.tally[2 * v + label])
        if self.label[v] == 1 - label or tally.possible_parents:
            return
        for parent in self.graph.parents(v, label):
            tally.fixed_parents += self.label[parent] == label
            tally.possible_parents += self.label[parent] != 1 - label
        is_free: i32 = self.label[v] == FREE
        if tally.fixed_parents:
            self.count_supplied(v, label, is_free, 1 - is_free)
        elif tally.possible_parents == 1:
            self.count_only_child(v, label, is_free, 1 - is_free)

    @cython.cfunc
    def finish(self, free: Span) -> cython.void:
        """Reach the fixed point, with counters at the free vertices and their neighbors."""
        self.tally.resize(2 * self.label.size())
        self.queued.assign(self.label.size(), True)
        self.pending.reserve(free.size())
        label: i32
        for v in free:
            for label in range(2):
                self.start_counting(v, label)
                for child in self.graph.children(v, label):
                    if self.label[child] == label:
                        self.start_counting(child, label)
        for v in free:
            self.queued[v] = False
            self.try_to_fix(v)
        while not self.pending.empty():
            v = self.pending.back()
            self.pending.pop_back()
            self.queued[v] = False
            self.try_to_fix(v)


def fix_dominated(dag: Dag) -> tuple[bytes, array[int]]:
    """A partial labeling that some optimal labeling extends, and the order in which its vertices were fixed."""
    rule = Dominance()
    rule.graph = view(dag)
    rule.label.assign(rule.graph.vertex_count, FREE)
    rule.fixed.reserve(rule.graph.vertex_count)
    vertices = dag.order
    for _ in range(SWEEPS):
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
