"""Writes the distance as cost tables.

    distance = (weight of the arcs that are not Fork-to-Merge) - (each vertex's heaviest arc to a parent of its label)

Each vertex is credited with the heaviest parent arc that it could have, and a *clause* per label charges what it falls
short of that. Without weights, a clause costs 1 unless some parent has the label. A knot is one more clause.

A wide clause becomes a chain of narrow links. A new variable between two promises that a later link holds the parent,
and that link pays if the promise is broken. Leaving a clause out can only lower the minimum, and in a dense graph most
wide clauses hold anyway. Twins share a variable.
"""

from __future__ import annotations

from array import array
from collections.abc import Iterable

import cython
from cython.cimports.libcpp.algorithm import sort, unique
from cython.cimports.libcpp.vector import vector
from cython.cimports.portfolio.native import (
    FORK,
    FREE,
    MERGE,
    Graph,
    i32,
    i64,
    octets,
    span,
    u8,
    u8_ptr,
    view,
)
from cython.cimports.portfolio.tables.compiled import CostTables

from portfolio.graph.compiled import Knot, free_vertices
from portfolio.graph.dag import Dag
from portfolio.problems.arcs.twins import twin_classes
from portfolio.proof import steps
from portfolio.settings import DEFAULTS, Settings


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
    scope: vector[i32]
    link_size: i32
    knots: list[Knot]
    chained: vector[i32]  # the clauses that became chains: 2 * vertex + label, and after all those the knots
    left_out: vector[i32]  # and those that are in no table
    twins = cython.declare(list, visibility="readonly")  # classes of variables; the second stands for the later ones
    # The clause at hand. If the owner has its label, it costs `top` less the best relief, which is at least `floor`.
    owner: i32
    owner_label: i32
    top: i64
    floor: i64
    escapes: vector[i32]  # the variables that can give more, the best first
    wanted: vector[u8]  # by variable: the value that gives its relief
    relief: vector[i64]
    link_reliefs: vector[i64]  # the same by bit of the link being written

    def __init__(
        self,
        dag: Dag,
        fixed: bytes,
        widest: i32,
        link_size: i32,
        guide: bytes | None = None,
        knots: Iterable[Knot] = (),
        settings: Settings = DEFAULTS,
    ) -> None:
        """Clauses over more than `widest` free parents are split into links of `link_size` parents.

        With a labeling as `guide`, they are left out at each vertex that has parents to spare under it.
        """
        self.dag, self.fixed, self.link_size, self.knots = dag, fixed, link_size, list(knots)
        self.graph, self.label = view(dag), octets(fixed)
        self.variable.assign(self.graph.vertex_count, -1)
        free, order = free_vertices(dag, fixed), dag.order
        for v in span(free):
            self.variable[v] = self.vertex.size()
            self.vertex.push_back(v)
        self.twins = []
        if dag.is_plain and settings.tables_twins:
            self.twins = twin_classes(dag, fixed, free, settings.tables_twin_degree)
        for members in self.twins:
            for later in members[2:]:
                self.variable[free[later]] = members[1]
        self.tables = CostTables(self.vertex.size())
        self.wanted.resize(self.vertex.size())
        self.relief.resize(self.vertex.size())
        self.link_reliefs.resize(32)
        for v in span(order):
            self.add_arcs_from(v)
            self.add_clauses_of(v, widest, guide if dag.weights is None else None)
        for clause in range(2 * dag.vertex_count, 2 * dag.vertex_count + len(self.knots)):
            if self.collect(clause):
                self.chained.push_back(clause)
                self.add_clause(link_size)

    @property
    def is_exact(self) -> bool:
        """Whether the tables' minimum is the distance, but for knots that they were not given."""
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
        to_merges: i64 = 0
        heads = self.graph.successors(u)
        for place in range(heads.size()):
            v, weight = heads[place], self.graph.weight(u, MERGE, place)
            if self.label[u] == MERGE or self.label[v] == FORK:
                self.tables.data.constant += weight
            elif self.label[v] == MERGE:
                to_merges += weight
            elif self.label[u] == FORK:
                self.tables.add_table(self.variable.data() + v, 1)[FORK] = weight
            else:
                self.scope.assign(1, min(self.variable[u], self.variable[v]))
                self.scope.push_back(max(self.variable[u], self.variable[v]))
                entries = self.tables.add_table(self.scope.data(), 2)
                entries[0] = entries[3] = entries[1 + (self.variable[u] < self.variable[v])] = weight
        if to_merges and self.label[u] == FREE:
            self.tables.add_table(self.variable.data() + u, 1)[MERGE] = to_merges

    @cython.cfunc
    def add_clauses_of(self, v: i32, widest: i32, guide: bytes | None) -> cython.void:
        lead: i64 = 0  # of the credit as a Fork over that as a Merge
        credit: i64 = 0
        for clause in range(2 * v, 2 * v + 2):
            if self.label[v] == 1 - clause % 2:
                continue
            is_open = self.collect(clause)
            lead, credit = self.top - lead, max(credit, self.top)
            if not is_open:
                continue
            if cython.cast(i32, self.escapes.size()) <= widest:
                self.add_clause(widest)
            elif guide is not None and self.has_spare_parents(v, octets(guide)):
                self.left_out.push_back(clause)
            else:
                self.chained.push_back(clause)
                self.add_clause(self.link_size)
        self.tables.data.constant -= credit
        if lead and self.label[v] == FREE:
            self.tables.add_table(self.variable.data() + v, 1)[MERGE if lead > 0 else FORK] = abs(lead)

    @cython.cfunc
    @cython.inline
    def add_escape(self, v: i32, value: i32, relief: i64) -> cython.bint:
        self.escapes.push_back(self.variable[v])
        self.wanted[self.variable[v]], self.relief[self.variable[v]] = value, relief
        return True

    @cython.cfunc
    def collect(self, clause: i32) -> cython.bint:
        """Make this the clause at hand. False if the fixed labels decide it."""
        self.escapes.clear()
        if clause >= 2 * self.graph.vertex_count:
            knot = self.knots[clause - 2 * self.graph.vertex_count]
            self.floor, ways = knot.escapes(self.fixed)
            self.owner, self.owner_label, self.top = knot.members[0], knot.label, knot.cost
            for way in ways[1:]:
                self.add_escape(way[0], way[1], way[2])
            return not self.escapes.empty()
        self.owner, self.owner_label = clause // 2, clause % 2
        self.top = self.floor = self.graph.supply(self.owner, self.owner_label, self.label)
        parents = self.graph.parents(self.owner, self.owner_label)
        for place in range(parents.size()):
            weight = self.graph.weight(self.owner, self.owner_label, place)
            if weight <= self.floor:
                break
            if self.label[parents[place]] == FREE:
                self.add_escape(parents[place], self.owner_label, weight)
                self.top = max(self.top, weight)
        if self.dag.weights is None:
            sort(self.escapes.begin(), self.escapes.end())
            self.escapes.erase(unique(self.escapes.begin(), self.escapes.end()), self.escapes.end())
        return not self.escapes.empty()

    @cython.cfunc
    def add_clause(self, link_size: i32) -> cython.void:
        first: i32 = 0
        count: i32 = self.escapes.size()
        while first < count:
            self.add_link(first, min(count, first + link_size))
            first += link_size

    @cython.cfunc
    def add_link(self, first: i32, end: i32) -> cython.bint:
        own: i32 = self.variable[self.owner]
        self.scope.assign(self.escapes.data() + first, self.escapes.data() + end)
        if own >= 0:
            self.scope.push_back(own)
        sort(self.scope.begin(), self.scope.end())
        worst: i32 = 0  # the entry in which the clause applies and nothing relieves it
        for bit in range(self.scope.size()):
            worst |= (self.owner_label if self.scope[bit] == own else 1 - self.wanted[self.scope[bit]]) << bit
        top: i64 = self.relief[self.escapes[first]]
        reliefs = self.link_reliefs.data()
        for bit in range(self.scope.size()):
            reliefs[bit] = top if self.scope[bit] == own else self.relief[self.scope[bit]]
        if first:
            worst |= 1 << self.scope.size()
            reliefs[self.scope.size()] = top
            self.scope.push_back(self.tables.data.variable_count - 1)
        if end < cython.cast(i32, self.escapes.size()):
            reliefs[self.scope.size()] = self.relief[self.escapes[end]]
            self.scope.push_back(self.tables.data.variable_count)
            self.tables.data.variable_count += 1
        entries = self.tables.add_table(self.scope.data(), self.scope.size())
        entries[worst] = top - self.floor
        for bit in range(self.scope.size()):
            for others in range((1 << bit) * (reliefs[bit] < top)):
                entries[worst ^ others ^ (1 << bit)] = min(entries[worst ^ others], top - reliefs[bit])
        return True

    @cython.cfunc
    def links(self, clause: i32) -> list[list[int]]:
        self.collect(clause)
        escapes = [self.escapes[i] for i in range(self.escapes.size())]
        return [escapes[i : i + self.link_size] for i in range(0, len(escapes), self.link_size)]

    def opening_step(self, numbers: array[int]) -> bytes:
        """The chains are listed in the order of their new variables, those of the knots last."""
        chains, knots = [], []
        for clause in self.chained:
            if clause < 2 * self.graph.vertex_count:
                chains.append((numbers[clause // 2], clause % 2, self.links(clause)))
            else:
                knot = self.knots[clause - 2 * self.graph.vertex_count]
                knots.append(([numbers[v] for v in knot.members], knot.label, self.links(clause)))
        for clause in self.left_out:
            chains.append((numbers[clause // 2], clause % 2, []))
        return steps.line("part", [numbers[v] for v in self.vertex], chains, self.twins, knots)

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
            self.collect(clause)
            found: cython.bint = False
            for i in range(self.escapes.size()):
                if i and i % self.link_size == 0:
                    value[promise] = not found
                    promise += 1
                found |= value[self.escapes[i]] == self.wanted[self.escapes[i]]
        return result
