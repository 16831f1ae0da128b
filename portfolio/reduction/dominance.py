"""The dominance rule: fix a label that is no worse than the other one, whatever the free vertices become.

docs/algorithms.md states the rule and its proof. For Fork, "parents" are predecessors and "children" successors;
for Merge it is the reverse. Counters keep the whole run linear in the size of the graph.
"""

from __future__ import annotations

from array import array

import cython
from cython.cimports.libcpp.vector import vector
from cython.cimports.portfolio.native import FREE, Graph, byte_array, i32, int_array, span, u8, view
from cython.cimports.portfolio.records import Tally

from portfolio.graph.dag import Dag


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
        spared = own.fixed_parents > 0 or own.optional_parents > 0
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
            if self.dominates(v, 1):
                self.fix(v, 1)
            elif self.dominates(v, 0):
                self.fix(v, 0)


def fix_dominated(dag: Dag) -> tuple[bytes, array[int]]:
    """A partial labeling that some optimal labeling extends, and the order in which its vertices were fixed."""
    rule = Dominance()
    rule.graph = view(dag)
    count = rule.graph.vertex_count
    rule.label.assign(count, FREE)
    rule.tally.resize(2 * count)
    rule.queued.assign(count, True)
    rule.fixed.reserve(count)
    rule.pending.reserve(count)
    label: i32
    for v in range(count):
        for label in range(2):
            parents = rule.graph.parents(v, label)
            rule.tally[2 * v + label].possible_parents = parents.size()
            if parents.size() == 1:
                rule.tally[2 * parents[0] + label].only_children += 1
    order = dag.order
    for v in span(order):
        rule.queued[v] = False
        rule.try_to_fix(v)
    while not rule.pending.empty():
        v = rule.pending.back()
        rule.pending.pop_back()
        rule.queued[v] = False
        rule.try_to_fix(v)
    return bytes(byte_array(rule.label)), int_array(rule.fixed)
