"""Writes the fewest vertices to delete as cost tables, in time linear in their size.

A vertex has a variable that says it stays. If it could take either label, it has a second one for the label. No arc
may run from a Merge to a Fork, and under either label at most one parent may stay. A broken rule costs more than the
deletion that would mend it. A rule over many parents is a chain, in which each new variable says that an earlier parent
stays.

The vertices that a part has fixed are its new sources and sinks, which stay. One such parent leaves room for no other,
and two rule the label out.
"""

from __future__ import annotations

from array import array

import cython
from cython.cimports.libcpp.algorithm import sort
from cython.cimports.libcpp.vector import vector
from cython.cimports.portfolio.native import FORK, FREE, MERGE, Graph, count_bits, i32, i64, octets, span, u8, view
from cython.cimports.portfolio.tables.compiled import CostTables

from portfolio.graph.compiled import free_vertices
from portfolio.graph.dag import Dag
from portfolio.problems.vertices.induced import funnel_labels
from portfolio.problems.vertices.rules import DELETED
from portfolio.proof import steps


@cython.final
@cython.cclass
class VertexEncoding:
    tables = cython.declare(CostTables, visibility="readonly")
    dag: Dag
    graph: Graph
    free: array[int]
    penalty: i64  # a broken rule costs this times the weight of the vertex that would mend it
    link_size: i32
    stays: vector[i32]  # by vertex: its first variable, or -1 if it is fixed
    settled: vector[i32]  # at 2 * vertex + label: its fixed parents
    chained: vector[i32]  # the rules that became chains, each as 2 * vertex + label
    parents: vector[i32]
    scope: vector[i32]
    is_exact = True
    lacks_clauses = False

    def __init__(self, dag: Dag, fixed: bytes, widest: i32, link_size: i32, penalty: i64) -> None:
        self.dag, self.graph, self.free = dag, view(dag), free_vertices(dag, fixed)
        self.penalty, self.link_size, self.tables = penalty, link_size, CostTables(0)
        self.stays.assign(self.graph.vertex_count, -1)
        self.settled.assign(2 * self.graph.vertex_count, 0)
        known = octets(fixed)
        label: i32
        for v in span(self.free):
            for label in range(2):
                for parent in self.graph.parents(v, label):
                    self.settled[2 * v + label] += known[parent] != FREE
            self.add_vertex(v)
        for v in span(self.free):
            for u in self.graph.predecessors(v):
                if self.stays[u] >= 0:
                    self.add_arc(u, v)
            for label in range(2):
                self.add_one_parent_rule(v, label, widest)

    @cython.cfunc
    @cython.exceptval(check=False)
    def can(self, v: i32, label: i32) -> cython.bint:
        return self.stays[v] >= 0 and self.settled[2 * v + label] < 2

    @cython.cfunc
    @cython.exceptval(check=False)
    def width(self, v: i32) -> i32:
        """How many table variables v has: one for whether it stays, and a second if it can take either label."""
        return 2 if self.can(v, MERGE) and self.can(v, FORK) else 1

    @cython.cfunc
    @cython.exceptval(check=False)
    def state(self, v: i32, bits: i32) -> i32:
        """v's label, or DELETED. Bit 0 of `bits` says whether v stays, and bit 1 gives its label if it has a choice."""
        if not bits & 1:
            return DELETED
        return bits >> 1 & 1 if self.width(v) == 2 else self.can(v, FORK)

    @cython.cfunc
    def add_to_scope(self, v: i32) -> cython.void:
        for i in range(self.width(v)):
            self.scope.push_back(self.stays[v] + i)

    @cython.cfunc
    def add_vertex(self, v: i32) -> cython.void:
        self.stays[v] = self.tables.data.variable_count
        self.tables.data.variable_count += self.width(v)
        self.scope.clear()
        self.add_to_scope(v)
        entries = self.tables.add_table(self.scope.data(), self.scope.size())
        entries[0] = self.graph.vertex_weight(v)
        if self.width(v) == 2:
            entries[0b10] = entries[0] + self.penalty  # so that only one assignment stands for "deleted"

    @cython.cfunc
    @cython.exceptval(check=False)
    def clash(self, u: i32, tail_state: i32, v: i32, head_state: i32) -> cython.bint:
        if tail_state == DELETED or head_state == DELETED:
            return False
        if tail_state == MERGE and (head_state == FORK or self.settled[2 * u + MERGE]):
            return True
        return head_state == FORK and self.settled[2 * v + FORK] > 0

    @cython.cfunc
    def add_arc(self, u: i32, v: i32) -> cython.void:
        clashes: i32 = 0  # one bit per entry
        size: i32 = 1 << self.width(u) + self.width(v)
        for index in range(size):
            clashes |= self.clash(u, self.state(u, index), v, self.state(v, index >> self.width(u))) << index
        if clashes:
            heavier: i64 = max(self.graph.vertex_weight(u), self.graph.vertex_weight(v))
            self.scope.clear()
            self.add_to_scope(u)
            self.add_to_scope(v)
            entries = self.tables.add_table(self.scope.data(), self.scope.size())
            for index in range(size):
                entries[index] = self.penalty * heavier if clashes >> index & 1 else 0

    @cython.cfunc
    def collect_parents(self, v: i32, label: i32) -> i32:
        """Fill `parents` with the `stays` variables of v's possible parents under `label`, and return their number.

        It is 0 if v cannot have the label, or if such a parent must stay anyway.
        """
        self.parents.clear()
        if self.can(v, label) and not self.settled[2 * v + label]:
            for parent in self.graph.parents(v, label):
                if self.can(parent, label):
                    self.parents.push_back(self.stays[parent])
        sort(self.parents.begin(), self.parents.end())
        return self.parents.size()

    @cython.cfunc
    def add_one_parent_rule(self, v: i32, label: i32, widest: i32) -> cython.void:
        count = self.collect_parents(v, label)
        if count > widest:
            self.chained.push_back(2 * v + label)
            for link in range((count - 1) // self.link_size + 1):
                self.add_link(v, label, link * self.link_size, min(count, (link + 1) * self.link_size))
        elif count > 1:
            self.add_link(v, label, 0, count)

    @cython.cfunc
    def add_link(self, v: i32, label: i32, first: i32, end: i32) -> cython.void:
        self.scope.assign(self.parents.data() + first, self.parents.data() + end)
        self.add_to_scope(v)
        sort(self.scope.begin(), self.scope.end())
        vertex_bit: i32 = end - first if label == FORK else 0  # the variables are in topological order
        if first:
            self.scope.push_back(self.tables.data.variable_count - 1)
        counted: i32 = (1 << self.scope.size()) - 1 & ~((1 << self.width(v)) - 1 << vertex_bit)
        goes_on: cython.bint = end < cython.cast(i32, self.parents.size())
        if goes_on:
            self.scope.push_back(self.tables.data.variable_count)
            self.tables.data.variable_count += 1
        entries = self.tables.add_table(self.scope.data(), self.scope.size())
        for index in range(1 << self.scope.size()):
            allowed: i32 = index >> self.scope.size() - 1 if goes_on else 1
            if self.state(v, index >> vertex_bit) == label and count_bits(index & counted) > allowed:
                entries[index] = self.penalty * self.graph.vertex_weight(v)

    def opening_step(self, numbers: array[int]) -> bytes:
        chains = []
        for rule in self.chained:
            self.collect_parents(rule // 2, rule % 2)
            parents = [parent for parent in self.parents]  # noqa: C416
            links = [parents[i : i + self.link_size] for i in range(0, len(parents), self.link_size)]
            chains.append((numbers[rule // 2], rule % 2, links))
        return steps.line("vertex-part", [numbers[v] for v in self.free], chains, self.penalty)

    def solution(self, values: bytes | bytearray) -> bytes:
        """Decode `values` into a solution that costs no more than they do. Vertices that break a rule are deleted."""
        result = bytearray(self.graph.vertex_count)
        gone, value = octets(result), octets(values)
        label = vector[u8](self.graph.vertex_count, 0)
        for v in span(self.free):
            label[v] = self.state(v, value[self.stays[v]] + 2 * value[self.stays[v] + self.width(v) - 1])
            gone[v] = label[v] == DELETED
        for v in span(self.free):
            if gone[v]:
                continue
            staying: i32 = 0
            for parent in self.graph.parents(v, label[v]):
                staying += not gone[parent]
                gone[v] |= not gone[parent] and self.stays[parent] >= 0 and label[parent] != label[v]
            gone[v] |= staying > 1
        return bytes(result)

    def values(self, solution: bytes) -> bytearray:
        """An assignment of the tables' variables that stands for this solution, and has the same cost."""
        result, labels = bytearray(self.tables.data.variable_count), funnel_labels(self.dag, solution)
        assert labels is not None
        gone, value, label = octets(solution), octets(result), octets(labels)
        promise: i32 = 0
        for v in span(self.free):
            value[self.stays[v]] = not gone[v]
            if self.width(v) == 2:
                value[self.stays[v] + 1] = not gone[v] and label[v] == FORK
            promise += self.width(v)
        for rule in self.chained:
            found: i32 = 0
            for i in range(self.collect_parents(rule // 2, rule % 2)):
                if i and i % self.link_size == 0:
                    value[promise] = found
                    promise += 1
                found |= value[self.parents[i]]
        return result
