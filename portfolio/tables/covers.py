"""Tightens the Lagrangian bound with *covers*: tables of zeros over closely tied sets of variables.

A cover changes no cost. But the relaxation then treats its variables as one cluster, and so heeds every cycle and every
overlap of tables inside it. Many covers that overlap gain more than a few large ones. They are the outer regions of
Yedidia, Freeman and Weiss, chosen greedily in time near-linear in the number of tables.
"""

from __future__ import annotations

import cython
from cython.cimports.libc.math import sqrt
from cython.cimports.libcpp.algorithm import sort
from cython.cimports.libcpp.vector import vector
from cython.cimports.portfolio.native import Span, f32, i32
from cython.cimports.portfolio.tables.compiled import Lists

from portfolio.tables.costs import CostTables

MOST_HOLDERS = cython.declare(i32, 60)  # the most tables of one variable that are looked at


@cython.final
@cython.cclass
class Covers:
    """Chooses covers, which are sets of variables that often share a table, and adds a table of zeros for each."""

    scopes: Lists
    holders: Lists  # by variable: its scopes
    chosen: Lists
    covered: vector[i32]  # by scope: the chosen covers that have all of it
    inside: vector[i32]  # by scope: its variables in the cover that is growing
    pull: vector[f32]  # by variable: how closely it is tied to that cover; negative for a member
    members: vector[i32]
    touched: vector[i32]  # the scopes with a variable inside
    candidates: vector[i32]  # the variables of those

    def __init__(self, tables: CostTables) -> None:
        self.scopes = tables.data.scopes
        self.holders = self.scopes.holders(tables.data.variable_count)
        self.inside.assign(self.scopes.size(), 0)
        self.pull.assign(tables.data.variable_count, 0)

    @cython.cfunc
    def admit(self, v: i32) -> cython.void:
        """Add variable v to the cover being built, and raise `pull`, the priority to join it, of v's table neighbors.

        Each table shared with v adds 1 / sqrt(1 + the number of covers that contain that table already).
        """
        self.members.push_back(v)
        self.pull[v] = -1
        holders = self.holders[v]
        for i in range(min(holders.size(), MOST_HOLDERS)):
            scope: i32 = holders[i]
            if not self.inside[scope]:
                self.touched.push_back(scope)
            self.inside[scope] += 1
            strength: f32 = 1 / sqrt(1 + self.covered[scope])
            for w in self.scopes[scope]:
                if self.pull[w] == 0:
                    self.candidates.push_back(w)
                if self.pull[w] >= 0:
                    self.pull[w] += strength

    @cython.cfunc
    def grow(self, seed: i32, size: i32) -> cython.void:
        for v in self.scopes[seed]:
            self.admit(v)
        while cython.cast(i32, self.members.size()) < size:
            best: i32 = self.members[0]
            for v in self.candidates:
                if self.pull[v] > self.pull[best]:
                    best = v
            if self.pull[best] < 0:
                break
            self.admit(best)
        sort(self.members.begin(), self.members.end())
        self.chosen.add(Span(self.members.data(), self.members.data() + self.members.size()))

    @cython.cfunc
    def record_and_clear(self) -> cython.void:
        for scope in self.touched:
            self.covered[scope] += self.inside[scope] == self.scopes[scope].size()
            self.inside[scope] = 0
        for v in self.candidates:
            self.pull[v] = 0
        for v in self.members:
            self.pull[v] = 0
        self.touched.clear()
        self.candidates.clear()
        self.members.clear()

    def choose(self, size: i32, times: i32) -> int:
        """Choose covers of up to `size` variables, and return an upper bound on their total number of entries.

        A cover is grown around each table of 3 to `size` - 1 variables, unless `times` covers contain it already.
        """
        self.chosen.start.resize(1)
        self.chosen.items.clear()
        self.covered.assign(self.scopes.size(), 0)
        for arity in range(size - 1, 2, -1):
            for seed in range(self.scopes.size()):
                if self.scopes[seed].size() == arity and self.covered[seed] < times:
                    self.grow(seed, size)
                    self.record_and_clear()
        return int(self.chosen.size()) << int(size)

    def added_to(self, tables: CostTables) -> CostTables:
        result: CostTables = CostTables(0)
        result.data = tables.data
        for cover in range(self.chosen.size()):
            result.data.add(self.chosen[cover])
        return result
