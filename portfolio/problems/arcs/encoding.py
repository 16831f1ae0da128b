"""Writes the distance as cost tables, in time linear in their size.

    distance = (weight of the arcs that are not Fork-to-Merge) - (each vertex's heaviest arc to a parent of its label)

Each vertex is credited with the heaviest parent arc that it could have, and a *clause* per label charges what it falls
short of that. Without weights, a clause costs 1 unless some parent has the label.

Where there are cycles, *gates* can close an arc to a parent. A two-way pair has a variable that opens one of its arcs
and closes the other. A subtour has a variable per member that closes its arcs inside the subtour, and a clause that
asks for one such root.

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
    int_array,
    octets,
    span,
    u8,
    u8_ptr,
    view,
)
from cython.cimports.portfolio.problems.arcs.compiled import Relief
from cython.cimports.portfolio.tables.compiled import CostTables, PairMap

from portfolio.graph.compiled import Branching, free_vertices
from portfolio.graph.dag import Dag
from portfolio.problems.arcs.roots import RootedSubtour, RootVariable, choose_roots
from portfolio.problems.arcs.twins import twin_classes
from portfolio.problems.formulations import Guide, Subtour
from portfolio.proof import steps
from portfolio.settings import DEFAULTS, Settings


@cython.final
@cython.cclass
class Encoding:
    """The cost tables for deleting arcs, with the maps between their assignments and labelings.

    The variables are the free vertices in topological order, 1 for Fork; then those of *pairs* (which of two opposite
    arcs may stay), roots and chains. A *literal* is 2 * variable + value. A clause has the number 2 * vertex + label;
    the subtours' clauses follow. An *escape* is a parent, or a subtour's member, that can lower a clause's cost.
    """

    tables = cython.declare(CostTables, visibility="readonly")
    dag: Dag
    fixed: bytes
    graph: Graph
    label: u8_ptr
    vertex: vector[i32]
    variable: vector[i32]
    twins = cython.declare(list, visibility="readonly")  # classes of variables; the second stands for the later ones
    pair_ends: vector[i32]  # two variables per pair; its own is 1 if only the arc from the first can be kept
    pair_variable: PairMap
    has_pair: vector[u8]  # by vertex
    spare_parents: i32  # a vertex with this many parents of its label in the guide needs no pairs
    lacks_pairs: cython.bint
    first_root: i32
    roots: list[RootVariable]
    subtours: list[RootedSubtour]
    gates: vector[vector[i32]]  # lists of root variables,
    gates_of: PairMap  # by a clause, and a parent's variable counted on from the last clause
    link_size: i32
    aligns_chains: cython.bint  # parents go by their variables, and not heaviest first
    chained: vector[i32]  # the clauses that became chains
    left_out: vector[i32]  # and those that are in no table
    # The clause at hand. Unless its guard holds, it costs `top` less the best relief, which is at least `floor`.
    guard: i32  # a literal, or -1
    top: i64
    floor: i64
    escapes: vector[i32]  # the variables of the vertices that can give more
    amount: vector[i64]  # by variable: its relief
    top_from: vector[i64]  # by escape: the largest relief from there on
    literals: vector[i32]  # for each escape in turn, those that must all hold
    literals_start: vector[i32]
    link_start: vector[i32]  # among the escapes
    # The link at hand.
    scope: vector[i32]
    reliefs: vector[Relief]

    def __init__(
        self,
        dag: Dag,
        fixed: bytes,
        widest: i32,
        link_size: i32,
        guide: Guide | None = None,
        subtours: Iterable[Subtour] = (),
        settings: Settings = DEFAULTS,
    ) -> None:
        """Build cost tables for the vertices that the partial labeling `fixed` leaves free.

        A clause over more than `widest` variables is split into links of `link_size`. Without weights, such clauses and
        those against 2-cycles may be left out where a vertex has several parents of its label in `guide.solution`.
        """
        self.dag, self.fixed, self.link_size = dag, fixed, link_size
        self.graph, self.label = view(dag), octets(fixed)
        self.aligns_chains = dag.weights is None or settings.tables_aligned_chains
        self.variable.assign(self.graph.vertex_count, -1)
        free, order = free_vertices(dag, fixed), dag.order
        for v in span(free):
            self.variable[v] = self.vertex.size()
            self.vertex.push_back(v)
        self.twins, self.roots, self.subtours = [], [], []
        if dag.is_plain and settings.tables_twins:
            self.twins = twin_classes(dag, fixed, free, settings.tables_twin_degree)
        for members in self.twins:
            for later in members[2:]:
                self.variable[free[later]] = members[1]
        self.tables = CostTables(self.vertex.size())
        self.has_pair.assign(self.graph.vertex_count, False)
        self.amount.resize(self.vertex.size())
        self.spare_parents, self.lacks_pairs = settings.tables_spare_parents, False
        solution = guide.solution if guide is not None and dag.weights is None else None
        if dag.components is not None:
            self.add_pairs(solution)
            self.add_roots(subtours)
        if guide is None or not guide.drops_clauses:
            solution = None
        if solution and self.spare_literals(widest, solution) < settings.tables_drop_at_least * self.vertex.size():
            solution = None  # it would save too little to be worth a second encoding
        for v in span(order):
            self.add_arcs_from(v)
            self.add_clauses_of(v, widest, solution)
        for clause in range(2 * dag.vertex_count, 2 * dag.vertex_count + len(self.subtours)):
            self.collect(clause)
            self.add_chain(clause)

    @property
    def lacks_clauses(self) -> bool:
        return not self.left_out.empty()

    @property
    def is_exact(self) -> bool:
        """Whether the tables include every clause, and forbid every cycle of two arcs.

        If so, they state the problem exactly, except that they may allow longer cycles, which only subtours rule out.
        """
        return self.left_out.empty() and not self.lacks_pairs

    @cython.cfunc
    def add_pairs(self, guide: bytes | None) -> cython.void:
        can_spare = vector[u8](self.graph.vertex_count, False)
        if guide is not None:
            for u in self.vertex:
                can_spare[u] = self.count_parents(u, octets(guide)) >= self.spare_parents
        successor = vector[i32](self.graph.vertex_count, -1)  # the last vertex that each one was seen to precede
        for u in self.vertex:
            for v in self.graph.predecessors(u):
                successor[v] = u
            for v in self.graph.successors(u):
                if successor[v] != u or self.variable[v] < self.variable[u]:
                    continue
                if can_spare[u] or can_spare[v]:
                    self.lacks_pairs = True
                    continue
                self.has_pair[u] = self.has_pair[v] = True
                self.pair_variable.put(self.variable[u], self.variable[v], self.tables.data.variable_count)
                self.pair_ends.push_back(self.variable[u])
                self.pair_ends.push_back(self.variable[v])
                self.tables.data.variable_count += 1

    @cython.cfunc
    def add_roots(self, subtours: Iterable[Subtour]) -> cython.void:
        self.roots, self.subtours = choose_roots(self.dag, subtours)
        self.first_root = self.tables.data.variable_count
        for root in self.roots:
            clause: i32 = 2 * root.vertex + root.label
            for parent in root.parents:
                key: i32 = 2 * self.graph.vertex_count + self.variable[parent]
                if self.gates_of.put(clause, key, self.gates.size()) < 0:
                    self.gates.resize(self.gates.size() + 1)
                self.gates[self.gates_of.get(clause, key)].push_back(self.tables.data.variable_count)
            self.tables.data.variable_count += 1

    @cython.cfunc
    @cython.exceptval(check=False)
    def count_parents(self, v: i32, guide: u8_ptr) -> i32:
        count: i32 = 0
        for parent in self.graph.parents(v, guide[v]):
            count += guide[parent] == guide[v]
        return count

    @cython.cfunc
    @cython.exceptval(check=False)
    def pair_of(self, first: i32, second: i32) -> i32:
        found: i32 = -1
        if not self.pair_ends.empty() and first >= 0 and second >= 0:
            found = self.pair_variable.get(first, second)
        return found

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
    def has_spare_parents(self, v: i32, guide: u8_ptr) -> cython.bint:
        return self.count_parents(v, guide) > (3 if self.has_pair[v] else 1)

    @cython.cfunc
    def spare_literals(self, widest: i32, guide: bytes) -> i64:
        """The total number of literals in the clauses that have over `widest` of them and may be left out.

        A clause may be left out if in the labeling `guide`, its vertex has several parents of the vertex's own label.
        """
        total: i64 = 0
        for v in range(self.graph.vertex_count):
            for label in range(2):
                is_wide: cython.bint = self.graph.parents(v, label).size() > (
                    widest // 2 if self.has_pair[v] else widest
                )
                if is_wide and self.label[v] != 1 - label and self.has_spare_parents(v, octets(guide)):
                    self.collect(2 * v + label)
                    if cython.cast(i32, self.literals.size()) > widest:
                        total += self.literals.size()
        return total

    @cython.cfunc
    def add_clauses_of(self, v: i32, widest: i32, guide: bytes | None) -> cython.void:
        lead: i64 = 0  # of the credit as a Fork over that as a Merge
        credit: i64 = 0
        for clause in range(2 * v, 2 * v + 2):
            if self.label[v] == 1 - clause % 2:
                continue
            self.collect(clause)
            lead, credit = self.top - lead, max(credit, self.top)
            if self.escapes.empty():
                continue
            if cython.cast(i32, self.literals.size()) <= widest:
                self.add_link(0, self.escapes.size())
            elif guide is not None and self.has_spare_parents(v, octets(guide)):
                self.left_out.push_back(clause)
            else:
                self.add_chain(clause)
        self.tables.data.constant -= credit
        if lead and self.label[v] == FREE:
            self.tables.add_table(self.variable.data() + v, 1)[MERGE if lead > 0 else FORK] = abs(lead)

    @cython.cfunc
    def collect(self, clause: i32) -> cython.void:
        """Make clause number `clause` the current one, by storing its guard, its cost and its reliefs on `self`."""
        self.escapes.clear()
        self.literals.clear()
        self.literals_start.assign(1, 0)
        if clause < 2 * self.graph.vertex_count:
            self.collect_parents(clause // 2, clause % 2)
        else:
            self.collect_roots(self.subtours[clause - 2 * self.graph.vertex_count])
        self.top_from.assign(self.escapes.size() + 1, 0)
        for escape in range(cython.cast(i32, self.escapes.size()) - 1, -1, -1):
            self.top_from[escape] = max(self.top_from[escape + 1], self.amount[self.escapes[escape]])

    @cython.cfunc
    def collect_parents(self, v: i32, label: i32) -> cython.void:
        self.guard = 2 * self.variable[v] + 1 - label if self.label[v] == FREE else -1
        self.top = self.floor = self.graph.supply(v, label, self.label)
        parents = self.graph.parents(v, label)
        for place in range(parents.size()):
            weight = self.graph.weight(v, label, place)
            if weight <= self.floor:
                break
            if self.label[parents[place]] == FREE:
                self.escapes.push_back(self.variable[parents[place]])
                self.amount[self.escapes.back()] = weight
                self.top = max(self.top, weight)
        if self.aligns_chains:  # so that chains over the same parents run side by side
            sort(self.escapes.begin(), self.escapes.end())
            self.escapes.erase(unique(self.escapes.begin(), self.escapes.end()), self.escapes.end())
        for parent in self.escapes:
            self.literals.push_back(2 * parent + label)
            pair = self.pair_of(self.variable[v], parent)
            if pair >= 0:
                tail_is_first: i32 = (parent < self.variable[v]) == (label == FORK)
                self.literals.push_back(2 * pair + tail_is_first)
            gates: i32 = (
                -1 if self.gates.empty() else self.gates_of.get(2 * v + label, 2 * self.graph.vertex_count + parent)
            )
            if gates >= 0:
                for root in self.gates[gates]:
                    self.literals.push_back(2 * root)
            self.literals_start.push_back(self.literals.size())

    @cython.cfunc
    def collect_roots(self, subtour: RootedSubtour) -> cython.void:
        label: i32 = subtour.label
        self.guard = 2 * self.variable[subtour.members[0]] + 1 - label
        self.top, self.floor = subtour.penalty, 0
        for member, root in zip(subtour.members, subtour.roots):  # noqa: B905
            self.escapes.push_back(self.variable[member])
            self.amount[self.escapes.back()] = self.top
            self.literals.push_back(2 * self.escapes.back() + label)
            self.literals.push_back(2 * (self.first_root + root) + 1)
            self.literals_start.push_back(self.literals.size())

    @cython.cfunc
    def split(self) -> i32:
        """Cut the current clause's list of parents into links, with their offsets in `link_start`. Returns how many."""
        self.link_start.assign(1, 0)
        for end in range(2, self.escapes.size() + 1):
            if self.literals_start[end] - self.literals_start[self.link_start.back()] > self.link_size:
                self.link_start.push_back(end - 1)
        self.link_start.push_back(self.escapes.size())
        return self.link_start.size() - 1

    @cython.cfunc
    def add_chain(self, clause: i32) -> cython.void:
        self.chained.push_back(clause)
        for link in range(self.split()):
            self.add_link(self.link_start[link], self.link_start[link + 1])

    @cython.cfunc
    def add_link(self, first: i32, end: i32) -> cython.void:
        """Add one narrow table of the wide clause being split: the table for its parents `first` to `end` - 1."""
        goes_on: cython.bint = end < cython.cast(i32, self.escapes.size())
        promise: i32 = self.tables.data.variable_count  # the one after this link; the one before it is one less
        self.scope.clear()
        for i in range(self.literals_start[first], self.literals_start[end]):
            self.scope.push_back(self.literals[i] // 2)
        if self.guard >= 0:
            self.scope.push_back(self.guard // 2)
        sort(self.scope.begin(), self.scope.end())
        self.scope.erase(unique(self.scope.begin(), self.scope.end()), self.scope.end())
        for promise_variable in range(promise - (first > 0), promise + goes_on):
            self.scope.push_back(promise_variable)
        self.tables.data.variable_count += goes_on

        top: i64 = self.top_from[first]
        self.reliefs.clear()
        if self.guard >= 0:
            self.add_relief(top, self.guard)
        if first:
            self.add_relief(top, 2 * (promise - 1))
        for i in range(first, end):
            self.add_relief(self.amount[self.escapes[i]], self.literals[self.literals_start[i]])
            for gate in range(self.literals_start[i] + 1, self.literals_start[i + 1]):
                self.add_condition(self.literals[gate])
        if goes_on:
            self.add_relief(self.top_from[end], 2 * promise + 1)

        entries = self.tables.add_table(self.scope.data(), self.scope.size())
        size: i32 = 1 << self.scope.size()
        for index in range(size):
            entries[index] = top - self.floor
        for relief in self.reliefs:
            for index in range(size):
                if index & relief.mask == relief.bits:
                    entries[index] = min(entries[index], top - relief.amount)

    @cython.cfunc
    def add_relief(self, amount: i64, literal: i32) -> cython.void:
        self.reliefs.push_back(Relief(amount, 0, 0))
        self.add_condition(literal)

    @cython.cfunc
    @cython.exceptval(check=False)
    def add_condition(self, literal: i32) -> cython.void:
        """Make the newest relief count only if a variable has a given value. `literal` is 2 * variable + value."""
        relief = cython.address(self.reliefs[self.reliefs.size() - 1])
        for bit in range(self.scope.size()):
            if self.scope[bit] == literal // 2:
                relief.mask |= 1 << bit
                relief.bits |= literal % 2 << bit

    @cython.cfunc
    def links(self, clause: i32) -> list[list[int]]:
        self.collect(clause)
        escapes = int_array(self.escapes).tolist()
        return [escapes[self.link_start[link] : self.link_start[link + 1]] for link in range(self.split())]

    def opening_step(self, numbers: array[int]) -> bytes:
        """Return the certificate's line from which a checker builds the same tables. Vertex v is `numbers[v]` there.

        The line lists the links of each wide clause that was split. Splitting adds variables, so the clauses are listed
        in the order in which they were split, with those of subtours last. A clause that was left out has no links.
        """
        chains, subtours = [], []
        for clause in self.chained:
            if clause < 2 * self.graph.vertex_count:
                chains.append((numbers[clause // 2], clause % 2, self.links(clause)))
            else:
                subtours.append((self.subtours[clause - 2 * self.graph.vertex_count].label, self.links(clause)))
        for clause in self.left_out:
            chains.append((numbers[clause // 2], clause % 2, []))
        vertices = [numbers[v] for v in self.vertex]
        if self.dag.components is None:
            return steps.line("part", vertices, chains, self.twins)
        return steps.line("cyclic-part", vertices, chains, int_array(self.pair_ends).tolist(), subtours)

    def solution(self, values: bytes | bytearray) -> bytes:
        """The labeling that an assignment of the tables' variables stands for.

        It costs at most what the assignment does, if the tables omit no clause and have that labeling's subtours.
        """
        result = bytearray(self.fixed)
        label, value = octets(result), octets(values)
        for i in range(self.vertex.size()):
            label[self.vertex[i]] = value[self.variable[self.vertex[i]]]
        return bytes(result)

    def values(self, solution: bytes) -> bytearray:
        """An assignment of the tables' variables for this labeling, at no higher cost. Twins may change labels."""
        result = bytearray(self.tables.data.variable_count)
        value, label = octets(result), octets(solution)
        for i in range(self.vertex.size()):
            value[i] = label[self.vertex[i]]
        for members in self.twins:
            forks = sum([result[i] for i in members])
            result[members[1]] = 2 * forks > len(members)
            result[members[0]] = result[members[1]] ^ (0 < forks < len(members))
        if self.dag.components is not None:
            self.open_gates(value, label, Branching(self.dag, solution).parents())
        promise: i32 = self.vertex.size() + self.pair_ends.size() // 2 + len(self.roots)
        for clause in self.chained:
            self.collect(clause)
            best = self.best_escape(value)
            for link in range(1, self.split()):
                value[promise] = best >= self.link_start[link]
                promise += 1
        return result

    @cython.cfunc
    def open_gates(self, value: u8_ptr, label: u8_ptr, parents: array[int]) -> cython.void:
        """Set the gate and root variables in `value` so that each v, labeled `label[v]`, can keep `parents[v]`."""
        parent = span(parents)
        for pair in range(self.pair_ends.size() // 2):
            u, v = self.vertex[self.pair_ends[2 * pair]], self.vertex[self.pair_ends[2 * pair + 1]]
            value[self.vertex.size() + pair] = parent[v] == u if label[v] == FORK else parent[u] == v
        for place, root in enumerate(self.roots):
            value[self.first_root + place] = parents[root.vertex] not in root.parents

    @cython.cfunc
    @cython.exceptval(check=False)
    def best_escape(self, value: u8_ptr) -> i32:
        """The index in `escapes` of the variable that takes most off the current clause's cost under the 0/1 `value`s.

        `escapes` lists the variables that can lower that cost. Returns its length if none of them does.
        """
        best: i32 = self.escapes.size()
        largest: i64 = -1
        for escape in range(cython.cast(i32, self.escapes.size())):
            if self.amount[self.escapes[escape]] > largest and self.applies(escape, value):
                best, largest = escape, self.amount[self.escapes[escape]]
        return best

    @cython.cfunc
    @cython.exceptval(check=False)
    def applies(self, escape: i32, value: u8_ptr) -> cython.bint:
        for i in range(self.literals_start[escape], self.literals_start[escape + 1]):
            if value[self.literals[i] // 2] != self.literals[i] % 2:
                return False
        return True
