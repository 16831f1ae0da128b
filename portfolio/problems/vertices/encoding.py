"""Writes the fewest vertices to delete as cost tables.

A vertex has a variable that says it stays. If it could take either label, it has one more for each. No arc may run from
a Merge to a Fork, and under either label at most one parent may stay. A broken rule costs more than the deletion that
would mend it. A rule over many parents is a chain, in which each new variable says that an earlier parent stays.

A vertex that only matters as a neighbor of one conflicted vertex always stays, since that one can go in its place. One
such parent leaves room for no other, and two rule the label out.
"""

from __future__ import annotations

from array import array

import cython
from cython.cimports.libcpp.algorithm import sort
from cython.cimports.libcpp.vector import vector
from cython.cimports.portfolio.native import FORK, FREE, MERGE, Graph, count_bits, i32, octets, span, u8_ptr, view
from cython.cimports.portfolio.tables.compiled import CostTables

from portfolio.graph.dag import Dag
from portfolio.problems.vertices.induced import degrees, funnel_labels, roles, uses

BROKEN = cython.declare(i32, 2)
ALWAYS = cython.declare(i32, -1)
NEVER = cython.declare(i32, -2)


@cython.final
@cython.cclass
class VertexEncoding:
    tables = cython.declare(CostTables, visibility="readonly")
    dag: Dag
    roles: bytes
    graph: Graph
    role: u8_ptr
    stays: vector[i32]  # by vertex: a variable, ALWAYS or NEVER
    labeled: vector[i32]  # at 2 * vertex + label: the same, for staying with that label
    sure_parents: vector[i32]  # there too: those that always stay
    chain_start: vector[i32]  # there too: the first new variable of the rule, or 0
    link_size: i32
    parents: vector[i32]
    scope: vector[i32]

    def __init__(self, dag: Dag, widest: i32, link_size: i32) -> None:
        nobody = bytes(dag.vertex_count)
        self.dag, self.roles, self.link_size = dag, roles(dag, nobody), link_size
        self.graph, self.role = view(dag), octets(self.roles)
        self.stays.assign(self.graph.vertex_count, NEVER)
        self.labeled.assign(2 * self.graph.vertex_count, NEVER)
        self.sure_parents.assign(2 * self.graph.vertex_count, 0)
        self.chain_start.assign(2 * self.graph.vertex_count, 0)
        order, usage = dag.order, uses(dag, self.roles, degrees(dag, nobody))
        used = span(usage)
        label: i32
        for v in range(self.graph.vertex_count):
            if self.role[v] != FREE and used[v] < 2:
                self.stays[v] = self.labeled[2 * v + self.role[v]] = ALWAYS
                for child in self.graph.children(v, self.role[v]):
                    self.sure_parents[2 * child + self.role[v]] += 1
        self.tables = CostTables(0)
        for v in span(order):
            if self.stays[v] != ALWAYS:
                self.add_vertex(v)
        for v in span(order):
            for label in range(2):
                if self.role[v] == FREE and self.labeled[2 * v + label] >= 0:
                    self.add_rules(v, label, widest)

    @property
    def is_exact(self) -> bool:
        return True

    @cython.cfunc
    def new_variable(self) -> i32:
        self.scope.push_back(self.tables.data.variable_count)
        self.tables.data.variable_count += 1
        return self.scope.back()

    @cython.cfunc
    def add_vertex(self, v: i32) -> cython.void:
        labels = [
            own
            for own in (MERGE, FORK)
            if self.role[v] == own or (self.role[v] == FREE and self.sure_parents[2 * v + own] < 2)
        ]
        self.scope.clear()
        if not labels:
            self.tables.data.constant += 1
            return
        self.stays[v] = self.new_variable()
        for label in labels:
            self.labeled[2 * v + label] = self.stays[v]
            if len(labels) == 2:
                self.labeled[2 * v + label] = self.new_variable()
        entries = self.tables.add_table(self.scope.data(), self.scope.size())
        for index in range(1 << self.scope.size()):
            entries[index] = 1 if index == 0 else 0 if len(labels) == 1 or index in (0b011, 0b101) else BROKEN

    @cython.cfunc
    def forbid(self, first: i32, second: i32) -> cython.void:
        self.scope.assign(1, min(first, second))
        self.scope.push_back(max(first, second))
        self.tables.add_table(self.scope.data(), 2)[3] = BROKEN

    @cython.cfunc
    def collect_parents(self, v: i32, label: i32) -> i32:
        """The variables of those that could be v's one parent."""
        self.parents.clear()
        for parent in self.graph.parents(v, label):
            if self.labeled[2 * parent + label] >= 0:
                self.parents.push_back(self.stays[parent])
        sort(self.parents.begin(), self.parents.end())
        return self.parents.size()

    @cython.cfunc
    def add_rules(self, v: i32, label: i32, widest: i32) -> cython.void:
        own: i32 = self.labeled[2 * v + label]
        for parent in self.graph.parents(v, label):
            if self.sure_parents[2 * v + label] and self.stays[parent] >= 0:
                self.forbid(own, self.stays[parent])
            elif label == FORK and self.labeled[2 * parent + MERGE] >= 0:
                self.forbid(own, self.labeled[2 * parent + MERGE])
        count = 0 if self.sure_parents[2 * v + label] else self.collect_parents(v, label)
        if count > widest:
            self.chain_start[2 * v + label] = self.tables.data.variable_count
        link_size: i32 = self.link_size if count > widest else widest
        first: i32 = 0
        while first < count and count > 1:
            self.scope.assign(self.parents.data() + first, self.parents.data() + min(count, first + link_size))
            own_bit: i32 = 1 << self.scope.size() if label == FORK else 1
            self.scope.insert(self.scope.end() if label == FORK else self.scope.begin(), own)
            if first:
                self.scope.push_back(self.tables.data.variable_count - 1)
            first += link_size
            onward: i32 = (first < count) << self.scope.size()
            if onward:
                self.new_variable()
            entries = self.tables.add_table(self.scope.data(), self.scope.size())
            for index in range(1 << self.scope.size()):
                if index & own_bit and count_bits(index & ~own_bit & ~onward) > (index & onward == onward):
                    entries[index] = BROKEN

    def opening_step(self, numbers: array[int]) -> bytes:
        raise NotImplementedError("deleting vertices has no certificates")

    def labels(self, values: bytes | bytearray) -> bytes:
        """The solution in an assignment, with every broken rule mended. It costs at most what the assignment does."""
        result = bytearray(self.graph.vertex_count)
        gone, value = octets(result), octets(values)
        label = vector[i32](self.graph.vertex_count, 0)
        for v in range(self.graph.vertex_count):
            count: i32 = 0
            for side in range(2):
                variable: i32 = self.labeled[2 * v + side]
                if variable == ALWAYS or (variable >= 0 and value[variable] and value[self.stays[v]]):
                    label[v], count = side, count + 1
            gone[v] = count != 1
        for v in range(self.graph.vertex_count):
            burden: i32 = 0
            for parent in self.graph.parents(v, label[v]):
                burden += 0 if gone[parent] else 1 + (label[parent] != label[v])
            gone[v] |= burden > 1
        return bytes(result)

    def values(self, solution: bytes) -> bytearray:
        """An assignment that costs at most what the solution does."""
        shifted = bytearray(solution)
        gone = octets(shifted)
        for v in range(self.graph.vertex_count):
            if gone[v] and self.stays[v] == ALWAYS:
                gone[v] = False
                for child in self.graph.children(v, self.role[v]):
                    gone[child] |= self.role[child] == FREE
        result, labels = bytearray(self.tables.data.variable_count), funnel_labels(self.dag, bytes(shifted))
        assert labels is not None
        value, label = octets(result), octets(labels)
        for v in range(self.graph.vertex_count):
            if gone[v] or self.stays[v] < 0:
                continue
            own: i32 = label[v] if self.role[v] == FREE else self.role[v]
            value[self.stays[v]] = value[self.labeled[2 * v + own]] = 1
        for own in range(2 * self.graph.vertex_count):
            found: i32 = 0
            for i in range(self.collect_parents(own // 2, own % 2) if self.chain_start[own] else 0):
                if i and i % self.link_size == 0:
                    value[self.chain_start[own] + i // self.link_size - 1] = found
                found |= value[self.parents[i]]
        return result
