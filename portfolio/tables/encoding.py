"""Writes the distance as cost tables.

    distance = (arcs that are not Fork-to-Merge) - (vertices) + (vertices with no parent of their own label)

The last sum has one clause per vertex and label. A wide clause becomes a chain of narrow ones: each new variable
says "a later link of the chain holds the parent", and a broken promise costs the same 1 as the clause. Leaving a
clause out can only lower the minimum, and in a dense graph most wide clauses hold anyway. Twins share a variable.
"""

from __future__ import annotations

from array import array

import cython
from cython.cimports.libcpp.algorithm import sort, unique
from cython.cimports.libcpp.vector import vector
from cython.cimports.portfolio.native import FORK, FREE, MERGE, Graph, i32, int_array, octets, span, u8_ptr, view
from cython.cimports.portfolio.tables.costs import CostTables

from portfolio.graph.dag import Dag
from portfolio.graph.labeling import free_vertices
from portfolio.tables.twins import twin_classes


@cython.final
@cython.cclass
class Encoding:
    """The first variables are the free vertices in topological order, 1 for Fork; the chains' variables follow."""

    tables = cython.declare(CostTables, visibility="readonly")
    dag: Dag
    fixed: bytes
    graph: Graph
    label: u8_ptr
    vertex: vector[i32]
    variable: vector[i32]
    parents: vector[i32]
    scope: vector[i32]
    link_size: i32
    chained: vector[i32]  # 2 * vertex + label of each clause that became a chain
    left_out: vector[i32]  # and of each that is in no table
    twins = cython.declare(list, visibility="readonly")  # classes of variables; the second stands for the later ones

    def __init__(self, dag: Dag, fixed: bytes, widest: i32, link_size: i32, guide: bytes | None = None) -> None:
        """Clauses over more than `widest` free parents are split into links of `link_size` parents.

        With a labeling as `guide`, they are left out at each vertex that has parents to spare under it.
        """
        self.dag, self.fixed, self.link_size = dag, fixed, link_size
        self.graph, self.label = view(dag), octets(fixed)
        self.variable.assign(self.graph.vertex_count, -1)
        free, order = free_vertices(dag, fixed), dag.order
        for v in span(free):
            self.variable[v] = self.vertex.size()
            self.vertex.push_back(v)
        self.twins = twin_classes(dag, fixed, free)
        for members in self.twins:
            for later in members[2:]:
                self.variable[free[later]] = members[1]
        self.tables = CostTables(self.vertex.size(), -self.graph.vertex_count)
        label: i32
        for v in span(order):
            self.add_arcs_from(v)
            for label in range(2):
                if not self.collect_parents(v, label):
                    continue
                if cython.cast(i32, self.parents.size()) <= widest:
                    self.add_clause(v, label, widest)
                elif guide is not None and self.has_spare_parents(v, octets(guide)):
                    self.left_out.push_back(2 * v + label)
                else:
                    self.chained.push_back(2 * v + label)
                    self.add_clause(v, label, link_size)

    @property
    def is_exact(self) -> bool:
        """Whether the tables' minimum is the distance, and not only a lower bound on it."""
        return self.left_out.empty()

    @cython.cfunc
    @cython.exceptval(check=False)
    def has_spare_parents(self, v: i32, guide: u8_ptr) -> cython.bint:
        count: i32 = 0
        for parent in self.graph.parents(v, guide[v]):
            count += guide[parent] == guide[v]
        return count > 1

    @cython.cfunc
    def add_arcs_from(self, u: i32) -> cython.void:
        to_merges: i32 = 0
        for v in self.graph.successors(u):
            if self.label[u] == MERGE or self.label[v] == FORK:
                self.tables.data.constant += 1
            elif self.label[v] == MERGE:
                to_merges += 1
            elif self.label[u] == FORK:
                self.tables.add_table(self.variable.data() + v, 1)[FORK] = 1
            else:
                self.scope.assign(1, self.variable[u])
                self.scope.push_back(self.variable[v])
                entries = self.tables.add_table(self.scope.data(), 2)
                entries[0] = entries[2] = entries[3] = 1
        if to_merges and self.label[u] == FREE:
            self.tables.add_table(self.variable.data() + u, 1)[MERGE] = to_merges

    @cython.cfunc
    def collect_parents(self, v: i32, label: i32) -> cython.bint:
        """List v's free parents under this label. False if the fixed labels satisfy the clause."""
        self.parents.clear()
        if self.label[v] == 1 - label:
            return False
        for parent in self.graph.parents(v, label):
            if self.label[parent] == label:
                return False
            if self.label[parent] == FREE:
                self.parents.push_back(self.variable[parent])
        sort(self.parents.begin(), self.parents.end())
        self.parents.erase(unique(self.parents.begin(), self.parents.end()), self.parents.end())
        return True

    @cython.cfunc
    def add_clause(self, v: i32, label: i32, link_size: i32) -> cython.void:
        count: i32 = self.parents.size()
        own: i32 = self.variable[v]
        if count == 0 and own < 0:
            self.tables.data.constant += 1
            return
        first: i32 = 0
        while first == 0 or first < count:
            self.scope.assign(self.parents.data() + first, self.parents.data() + min(count, first + link_size))
            if own >= 0:
                self.scope.insert(self.scope.end() if label == FORK else self.scope.begin(), own)
            violated: i32 = 0
            for bit in range(self.scope.size()):
                violated |= (label if self.scope[bit] == own else 1 - label) << bit
            if first > 0:
                violated |= 1 << self.scope.size()
                self.scope.push_back(self.tables.data.variable_count - 1)
            first += link_size
            if first < count:
                self.scope.push_back(self.tables.data.variable_count)
                self.tables.data.variable_count += 1
            self.tables.add_table(self.scope.data(), self.scope.size())[violated] = 1

    def vertices(self) -> array[int]:
        """The vertex behind each of the first variables."""
        return int_array(self.vertex)

    def chains(self) -> list[tuple[int, int, list[list[int]]]]:
        """Each wide clause, in the order of its new variables: vertex, label, and the links' variables, if any."""
        found = []
        for clause in self.chained:
            self.collect_parents(clause // 2, clause % 2)
            parents = [self.parents[i] for i in range(self.parents.size())]
            links = [parents[i : i + self.link_size] for i in range(0, len(parents), self.link_size)]
            found.append((clause // 2, clause % 2, links))
        for clause in self.left_out:
            found.append((clause // 2, clause % 2, []))
        return found

    def labels(self, values: bytes | bytearray) -> bytes:
        """The labeling in an assignment. With exact tables, it costs at most what the assignment does."""
        result = bytearray(self.fixed)
        label, value = octets(result), octets(values)
        for i in range(self.vertex.size()):
            label[self.vertex[i]] = value[self.variable[self.vertex[i]]]
        return bytes(result)

    def values(self, labels: bytes) -> bytearray:
        """The cheapest assignment that gives the free vertices these labels, but twins their majority's."""
        result = bytearray(self.tables.data.variable_count)
        value, label = octets(result), octets(labels)
        for i in range(self.vertex.size()):
            value[i] = label[self.vertex[i]]
        for members in self.twins:
            forks = sum([result[i] for i in members])
            result[members[1]] = 2 * forks > len(members)
            result[members[0]] = result[members[1]] ^ (0 < forks < len(members))
        promise: i32 = self.vertex.size()
        for clause in self.chained:
            self.collect_parents(clause // 2, clause % 2)
            found: cython.bint = False
            for i in range(self.parents.size()):
                if i and i % self.link_size == 0:
                    value[promise] = not found
                    promise += 1
                found |= value[self.parents[i]] == clause % 2
        return result
