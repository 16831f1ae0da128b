"""Finds the places where a solution costs more than the bound, as separate small problems.

After message passing every table has minimum 0, and a solution exceeds the bound by what it pays in them. It pays in
few places. The tables around each place form a *region*, and the regions' own minima add to the bound, since no table
is in two of them and the others are never negative (CombiLP: Savchynskyy, Kappes, Swoboda and Schnörr, 2013).
"""

from __future__ import annotations

from array import array

import cython
from cython.cimports.libcpp.algorithm import sort
from cython.cimports.libcpp.queue import priority_queue
from cython.cimports.libcpp.vector import vector
from cython.cimports.portfolio.native import f64, i32, i64, int_array, octets, span, u8
from cython.cimports.portfolio.tables.compiled import Lists

from portfolio.tables.costs import CostTables
from portfolio.tables.rounding import margins

STEP = cython.declare(i64, 100)  # the length of a step through a variable that the bound leaves open


@cython.final
@cython.cclass
class Regions:
    """A growing subset of some cost tables. Those of them that are connected by shared variables form a region."""

    tables: CostTables
    holders: Lists
    length: vector[i32]  # of the step through each variable: the surer its value, the less lies behind it
    inside: vector[u8]

    def __init__(self, tables: CostTables, unit: i64, settled_length: f64) -> None:
        """Start with no table in any region. `unit` is what a typical deletion costs in the tables.

        `grow` measures its radius along shared variables. Each has the length 1, plus up to `settled_length` in
        proportion to the cost difference between its two values. A difference of `unit` gives the full length.
        """
        self.tables = tables
        self.holders = tables.data.scopes.holders(tables.data.variable_count)
        for margin in margins(tables):
            self.length.push_back(STEP + int(settled_length * STEP * min(1.0, float(margin) / unit)))
        self.clear()

    def clear(self) -> None:
        self.inside.assign(self.tables.table_count(), False)

    def take_all(self) -> None:
        self.inside.assign(self.tables.table_count(), True)

    def grow(self, values: bytearray, least: i64, radius: f64) -> int:
        """Extend the regions by each outside table that costs over `least` under `values`. Returns how many those are.

        Tables around them are added too, by steps through shared variables, until the steps' lengths add up to `radius`
        or more. A step has length 1, or more if its variable clearly prefers one value. The first step is always taken.
        """
        tables, value = self.tables, octets(values)
        queue = priority_queue[i64]()
        reached = vector[u8](self.length.size(), False)
        paying: i32 = 0
        for table in range(tables.table_count()):
            if not self.inside[table] and tables.entries(table)[tables.index(table, value)] > least:
                paying += 1
                for v in tables.scope(table):
                    queue.push(-v)
        while not queue.empty():
            entry: i64 = -queue.top()
            queue.pop()
            v = entry & 0x7FFFFFFF
            if reached[v]:
                continue
            reached[v] = True
            distance: i64 = (entry >> 32) + self.length[v]
            for table in self.holders[v]:
                self.inside[table] = True
                if distance < STEP * radius:
                    for w in tables.scope(table):
                        if not reached[w]:
                            queue.push(-(distance << 32 | w))
        return paying

    def groups(self) -> list[array[int]]:
        """For each region, the numbers of its tables in rising order. No two regions share a variable."""
        waiting: vector[u8] = self.inside
        seen = vector[u8](self.length.size(), False)
        members = vector[i32]()
        found = []
        for origin in range(self.tables.table_count()):
            if not waiting[origin]:
                continue
            waiting[origin] = False
            members.assign(1, origin)
            done: cython.size_t = 0
            while done < members.size():
                for v in self.tables.scope(members[done]):
                    if not seen[v]:
                        seen[v] = True
                        for table in self.holders[v]:
                            if waiting[table]:
                                waiting[table] = False
                                members.push_back(table)
                done += 1
            sort(members.begin(), members.end())
            found.append(int_array(members))
        return found


def extract(tables: CostTables, members: array[int]) -> tuple[CostTables, array[int]]:
    """The tables numbered in `members`, with their variables numbered anew, and each variable's old number."""
    variables = vector[i32]()
    number = vector[i32](tables.data.variable_count, -1)
    for table in span(members):
        for v in tables.scope(table):
            if number[v] < 0:
                number[v] = 0
                variables.push_back(v)
    sort(variables.begin(), variables.end())
    for i in range(variables.size()):
        number[variables[i]] = i
    region: CostTables = CostTables(variables.size())
    scope = vector[i32]()
    for table in span(members):
        scope.clear()
        for v in tables.scope(table):
            scope.push_back(number[v])
        copy, entries = region.add_table(scope.data(), scope.size()), tables.entries(table)
        for i in range(1 << scope.size()):
            copy[i] = entries[i]
    return region, int_array(variables)
