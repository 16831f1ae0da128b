"""A lower bound for deleting vertices: a linear relaxation with clique inequalities, which are added as needed.

A vertex has one variable per label, and stays as far as they add up. An arc has one per label too, which says that it
leads to the parent of the end that has this label. The rows are:

- A vertex has at most one parent under its label.
- No arc runs from a Merge to a Fork.
- Take a *pivot*, and some of its neighbors that are adjacent to each other. At most one of these holds: the pivot
  stays; one of its successors is a Fork, or one of its predecessors a Merge, and has no parent in the clique.

The multipliers of the last two kinds prove the bound; docs/certificates.md has the argument. An iteration takes time
linear in the rows, and so does a proof.
"""

from __future__ import annotations

from array import array

import cython
from cython.cimports.libcpp.string import string, to_string
from cython.cimports.libcpp.vector import vector
from cython.cimports.portfolio.graph.compiled import ResidualGraph
from cython.cimports.portfolio.native import FORK, FREE, MERGE, Span, f32, i32, i64, ints, octets, span, u8

from portfolio.graph.compiled import free_vertices
from portfolio.graph.dag import Dag
from portfolio.problems.vertices.primal_dual import PrimalDual
from portfolio.proof import steps
from portfolio.settings import Settings

FINENESS = cython.declare(i64, 1 << 14)  # a proof counts in such parts of the lightest vertex
NEVER = cython.declare(f32, -1e9)  # the gain of a label that a vertex cannot take
NO_ARC = cython.declare(i32, -1)
# The kinds of row. A pair row is a clique row with just one neighbor of the pivot.
PARENT_ROW = cython.declare(u8, 0)
ARC_ROW = cython.declare(u8, 1)
PAIR_ROW = cython.declare(u8, 2)
CLIQUE_ROW = cython.declare(u8, 3)


@cython.final
@cython.cclass
class CliqueRelaxation:
    arcs: ResidualGraph  # for its numbering: under a label, the arcs on that side of a vertex lead to its parents
    program: PrimalDual
    free: array[int]
    is_free: vector[u8]
    settled: vector[i32]  # at 2 * vertex + label: its fixed parents
    parent_rows: i32  # the first rows, which allow one parent
    lightest: i64
    scale = cython.declare(i64, visibility="readonly")
    least_violation: f32
    largest_clique: i32
    effort: i64
    # While the cliques at one pivot are sought:
    neighbors: vector[i32]  # those that could be in a clique, each as 2 * vertex + label
    arc_from_pivot: vector[i32]  # by neighbor
    effort_left: i64  # so that a vertex of high degree is not scanned once for each of its neighbors
    worth: vector[f32]  # by neighbor: how far it has its label without the pivot as its parent
    added_worth: vector[f32]  # by neighbor: what it would add to the growing clique
    joinable: vector[i32]  # the neighbors that are adjacent to all of that clique
    members: vector[i32]
    is_used: vector[u8]
    place: vector[i32]  # by vertex: its position in `neighbors`, or -1
    arc_to: vector[i32]  # by vertex: its arc to the clique's newest member, or NO_ARC
    plus: vector[i32]
    minus: vector[i32]

    def __init__(self, dag: Dag, fixed: bytes, settings: Settings) -> None:
        count: i32 = dag.vertex_count
        self.arcs, self.free = ResidualGraph(dag), free_vertices(dag, fixed)
        self.program = PrimalDual(2 * count, 2 * count + 2 * dag.arc_count, settings.cliques_balance)
        self.lightest = min(dag.vertex_weights or [1])
        self.scale = max(1, FINENESS // self.lightest)
        self.least_violation, self.largest_clique = settings.cliques_least_violation, settings.cliques_largest
        self.effort = settings.cliques_effort
        self.place.assign(count, -1)
        self.arc_to.assign(count, NO_ARC)
        self.settled.assign(2 * count, 0)
        self.program.gain.assign(2 * count, NEVER)
        known = octets(fixed)
        for v in range(count):
            self.is_free.push_back(known[v] == FREE)
        for v in span(self.free):
            self.add_label(v, MERGE)
            self.add_label(v, FORK)
        self.parent_rows = self.program.limit.size()

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def parent_variable(self, arc: i32, label: i32) -> i32:
        variable: i32 = 2 * (self.arcs.graph.vertex_count + arc) + label
        return variable

    @cython.cfunc
    def add_row(self, limit: f32, kind: u8) -> cython.void:
        plus, minus = self.plus.data(), self.minus.data()
        self.program.add_row(Span(plus, plus + self.plus.size()), Span(minus, minus + self.minus.size()), limit, kind)

    @cython.cfunc
    def add_label(self, v: i32, label: i32) -> cython.void:
        """Set up the LP variable "v has this label", and the constraint that v then keeps at most one parent.

        If one parent cannot be deleted, v can keep no other. If two cannot, v cannot take the label.
        """
        has_label: i32 = 2 * v + label
        self.plus.clear()
        for arc in self.arcs.arcs_at(v, label):
            if self.is_free[self.arcs.end[label][arc]]:
                self.plus.push_back(self.parent_variable(arc, label))
            else:
                self.settled[has_label] += 1
        if self.settled[has_label] < 2:
            self.program.gain[has_label] = cython.cast(f32, self.arcs.graph.vertex_weight(v)) / self.lightest
            self.program.value[has_label] = self.program.ahead[has_label] = 0.5
        if not self.settled[has_label] and self.plus.size() > 1:
            self.minus.assign(1, has_label)
            self.add_row(0, PARENT_ROW)

    def improve(self, iterations: i32) -> None:
        """Drop added LP rows whose dual value is 0, add violated ones, and run `iterations` steps of the LP solver."""
        self.program.drop_idle_rows(self.parent_rows)
        for tail in span(self.free):
            self.add_violated_arcs(tail)
        for pivot in span(self.free):  # apart, since rows of one shape in a run are quicker to read
            self.add_violated_cliques(pivot)
        self.program.iterate(iterations)

    @cython.cfunc
    def add_violated_arcs(self, tail: i32) -> cython.void:
        value = self.program.value.data()
        self.minus.clear()
        for head in self.arcs.graph.successors(tail):
            if value[2 * tail + MERGE] + value[2 * head + FORK] > 1 + self.least_violation:
                self.plus.assign(1, 2 * tail + MERGE)
                self.plus.push_back(2 * head + FORK)
                self.add_row(1, ARC_ROW)

    @cython.cfunc
    def find_neighbors(self, pivot: i32) -> cython.void:
        value = self.program.value.data()
        self.neighbors.clear()
        self.arc_from_pivot.clear()
        self.worth.clear()
        label: i32
        for label in range(2):
            for arc in self.arcs.arcs_at(pivot, 1 - label):
                has_label: i32 = 2 * self.arcs.end[1 - label][arc] + label
                worth: f32 = value[has_label] - value[self.parent_variable(arc, label)]
                if worth > self.least_violation and self.arcs.degree[label][has_label // 2] > 1:
                    self.place[has_label // 2] = self.neighbors.size()
                    self.neighbors.push_back(has_label)
                    self.arc_from_pivot.push_back(arc)
                    self.worth.push_back(worth)
        self.added_worth.resize(self.neighbors.size())
        self.is_used.assign(self.neighbors.size(), False)

    @cython.cfunc
    def add_violated_cliques(self, pivot: i32) -> cython.void:
        """Add clique rows around `pivot` that the fractional solution violates, grown greedily from its neighbors."""
        self.find_neighbors(pivot)
        self.effort_left = self.effort * self.neighbors.size()
        stays: f32 = self.program.value[2 * pivot] + self.program.value[2 * pivot + 1]
        for seed in range(cython.cast(i32, self.neighbors.size())):
            if not self.is_used[seed] and stays + self.grow_clique(seed) > 1 + self.least_violation:
                self.add_clique(pivot)
        for has_label in self.neighbors:
            self.place[has_label // 2] = -1

    @cython.cfunc
    def grow_clique(self, seed: i32) -> f32:
        """Fill `members` with mutually adjacent neighbors of the pivot, chosen greedily from `neighbors[seed]` on.

        Returns the sum of their terms in the clique inequality (terms <= 1), at the LP's present values.
        """
        total: f32 = self.worth[seed]
        self.members.assign(1, seed)
        if not self.can_scan(seed):
            return total
        self.joinable.clear()
        for side in range(2):
            for v in self.arcs.graph.parents(self.neighbors[seed] // 2, side):
                if self.place[v] >= 0:
                    self.joinable.push_back(self.place[v])
                    self.added_worth[self.place[v]] = self.worth[self.place[v]]
        while not self.joinable.empty() and cython.cast(i32, self.members.size()) < self.largest_clique:
            best: i32 = self.narrow_joinable(self.neighbors[self.members.back()])
            if best < 0 or not self.can_scan(best):
                break
            self.members.push_back(best)
            total += self.added_worth[best]
        return total

    @cython.cfunc
    @cython.exceptval(check=False)
    def can_scan(self, neighbor: i32) -> cython.bint:
        """Take the degree of the vertex at `neighbors[neighbor]` from the budget `effort_left`; False if too large."""
        v: i32 = self.neighbors[neighbor] // 2
        degree: i32 = self.arcs.degree[0][v] + self.arcs.degree[1][v]
        if degree > self.effort_left:
            return False
        self.effort_left -= degree
        return True

    @cython.cfunc
    def narrow_joinable(self, newest: i32) -> i32:
        """Update `joinable`, the candidates for the growing clique, after the member `newest` has joined it.

        `newest` is 2 * vertex + label. A candidate stays if it is adjacent to that vertex, and would still add more
        than `least_violation` to the left side of the clique inequality. Returns the candidate that would add most, as
        an index into `neighbors`, or -1 if none stays.
        """
        label: i32 = newest % 2
        for other in self.joinable:
            self.arc_to[self.neighbors[other] // 2] = NO_ARC
        for side in range(2):
            for arc in self.arcs.arcs_at(newest // 2, side):
                self.arc_to[self.arcs.end[side][arc]] = arc
        best: i32 = -1
        count: i32 = 0
        for other in self.joinable:
            arc = self.arc_to[self.neighbors[other] // 2]
            if arc != NO_ARC and self.neighbors[other] % 2 == label:  # then one could be the other's parent
                self.added_worth[other] -= self.program.value[self.parent_variable(arc, label)]
            if arc != NO_ARC and self.added_worth[other] > self.least_violation:
                self.joinable[count], count = other, count + 1
                best = other if best < 0 or self.added_worth[other] > self.added_worth[best] else best
        self.joinable.resize(count)
        return best

    @cython.cfunc
    def add_clique(self, pivot: i32) -> cython.void:
        self.plus.assign(1, 2 * pivot)
        self.plus.push_back(2 * pivot + 1)
        self.minus.clear()
        for member in self.members:
            self.is_used[member] = True
            self.plus.push_back(self.neighbors[member])
        for member in self.members:
            has_label: i32 = self.neighbors[member]
            if self.settled[has_label]:
                continue
            self.minus.push_back(self.parent_variable(self.arc_from_pivot[member], has_label % 2))
            if self.members.size() > 1:
                for arc in self.arcs.arcs_at(has_label // 2, has_label % 2):
                    if self.is_member(self.arcs.end[has_label % 2][arc], has_label % 2):
                        self.minus.push_back(self.parent_variable(arc, has_label % 2))
        self.add_row(1, CLIQUE_ROW if self.members.size() > 1 else PAIR_ROW)

    @cython.cfunc
    @cython.exceptval(check=False)
    def is_member(self, v: i32, label: i32) -> cython.bint:
        if self.place[v] >= 0 and self.neighbors[self.place[v]] % 2 == label:
            for member in self.members:
                if member == self.place[v]:
                    return True
        return False

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def amount(self, row: i32) -> i64:
        """The row's multiplier, scaled and rounded to the integer that the proof uses."""
        return cython.cast(i64, min(1e12, 0.5 + self.program.multiplier[row] * self.lightest * self.scale))

    def bound(self) -> int:
        """The lower bound from the current dual solution, times `self.scale`, computed exactly in integers."""
        charge = vector[i64](self.program.value.size(), 0)
        total: i64 = 0
        for row in range(self.parent_rows, cython.cast(i32, self.program.limit.size())):
            amount: i64 = self.amount(row)
            total -= amount
            for variable in self.program.plus(row):
                charge[variable] += amount
            for variable in self.program.minus(row):
                charge[variable] -= amount
        label: i32
        for v in span(self.free):
            cheapest: i64 = self.scale * self.arcs.graph.vertex_weight(v)
            for label in range(2):
                refund: i64 = 0
                for arc in self.arcs.arcs_at(v, label):
                    refund = max(refund, -charge[self.parent_variable(arc, label)])
                if self.settled[2 * v + label] < 2:
                    cheapest = min(cheapest, charge[2 * v + label] - refund)
            total += cheapest
        return total

    def clique_share(self) -> float:
        """The fraction of the dual values of the LP's added rows that is on cliques of three or more vertices."""
        total: f32 = 1e-9
        on_cliques: f32 = 0
        for row in range(self.parent_rows, cython.cast(i32, self.program.limit.size())):
            total += self.program.multiplier[row]
            if self.program.kind[row] == CLIQUE_ROW:
                on_cliques += self.program.multiplier[row]
        return on_cliques / total

    def proof(self, numbers: array[int]) -> bytes:
        """The step that proves `bound`. `numbers` has the proof's number for each vertex."""
        rows = self.spell_rows(numbers, True), self.spell_rows(numbers, False)
        return steps.vertex_cliques(map(numbers.__getitem__, self.free), self.scale, *rows)

    @cython.cfunc
    def spell_rows(self, numbers: array[int], of_arcs: cython.bint) -> bytes:
        number, text = ints(numbers), string()
        for row in range(self.parent_rows, cython.cast(i32, self.program.limit.size())):
            plus = self.program.plus(row)
            if (self.program.kind[row] == ARC_ROW) == of_arcs and self.amount(row):
                text.append(b"[" if text.empty() else b",[")
                text.append(to_string(self.amount(row)))
                for i in range(0 if of_arcs else 1, plus.size()):  # a pivot has two variables
                    text.append(b",")
                    text.append(to_string(number[plus[i] // 2]))
                text.append(b"]")
        return text
