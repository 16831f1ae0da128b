"""Greedy orders for `elimination`, found on the graph in which variables that share a table are neighbors.

Eliminating a variable joins its neighbors to each other. Each step takes the variable with the fewest neighbors, or
with the fewest missing edges among them (the min-degree and min-fill heuristics for treewidth). Any order is correct;
a poor one only makes wider tables.
"""

from __future__ import annotations

from array import array
from collections.abc import Callable
from typing import NamedTuple

import cython
from cython.cimports.libcpp.queue import priority_queue
from cython.cimports.libcpp.vector import vector
from cython.cimports.portfolio.native import Random, f64, i32, i64, int_array, octets, u8, u64
from cython.cimports.portfolio.tables.compiled import PairMap

from portfolio.settings import Settings
from portfolio.tables.costs import CostTables


class Plan(NamedTuple):
    order: array[int]
    width: int  # the most neighbors that a variable has when its turn comes
    work: float  # the table entries that elimination writes
    left: int  # the variables that the order leaves out


@cython.final
@cython.cclass
class Planner:
    neighbors: vector[vector[i32]]  # may still list removed variables
    degree: vector[i32]
    removed: vector[u8]
    edges: PairMap
    queue: priority_queue[i64]
    priority: vector[i64]  # of each variable's one live queue entry
    random: Random
    shuffled: cython.bint
    by_fill: cython.bint
    widest: i32
    order: vector[i32]
    width: i32
    work: f64

    def __init__(self, tables: CostTables, widest: i32, held: bytes | bytearray | None = None) -> None:
        count = tables.data.variable_count
        self.widest = widest
        self.neighbors.resize(count)
        self.degree.assign(count, 0)
        self.priority.assign(count, 1)
        if held is None:
            self.removed.assign(count, False)
        else:
            self.removed.assign(octets(held), octets(held) + count)
        self.edges.reserve(2 * (count if held is None else held.count(0)))
        for table in range(tables.table_count()):
            scope = tables.scope(table)
            for i in range(1, scope.size()):
                if not self.removed[scope[i]]:
                    for j in range(i):
                        if not self.removed[scope[j]]:
                            self.connect(scope[i], scope[j])

    @cython.cfunc
    @cython.inline
    def connect(self, a: i32, b: i32) -> cython.bint:
        if self.edges.put(a, b, 0) == 0:
            return False
        self.neighbors[a].push_back(b)
        self.neighbors[b].push_back(a)
        self.degree[a] += 1
        self.degree[b] += 1
        return True

    @cython.cfunc
    @cython.exceptval(check=False)
    def tidy(self, v: i32) -> cython.void:
        kept: i32 = 0
        for i in range(self.neighbors[v].size()):
            if not self.removed[self.neighbors[v][i]]:
                self.neighbors[v][kept] = self.neighbors[v][i]
                kept += 1
        self.neighbors[v].resize(kept)

    @cython.cfunc
    @cython.exceptval(check=False)
    def fill(self, v: i32) -> i32:
        self.tidy(v)
        missing: i32 = 0
        for i in range(self.degree[v]):
            for j in range(i):
                missing += self.edges.get(self.neighbors[v][i], self.neighbors[v][j]) < 0
        return missing

    @cython.cfunc
    def enqueue(self, v: i32) -> cython.bint:
        score: i64 = min(self.degree[v], 1 << 20)
        if score > self.widest:
            if not self.shuffled:
                self.priority[v] = 1
                return False
        elif self.by_fill:
            score += 8 * self.fill(v)
        score = score << 8 | (self.random.below(256) if self.shuffled else 0)
        if self.priority[v] != -(score << 32 | v):
            self.priority[v] = -(score << 32 | v)
            self.queue.push(self.priority[v])
        return True

    @cython.cfunc
    def remove(self, v: i32) -> cython.bint:
        self.tidy(v)
        self.removed[v] = True
        for w in self.neighbors[v]:
            self.degree[w] -= 1
        for w in self.neighbors[v]:
            self.enqueue(w)
        return True

    @cython.cfunc
    def eliminate(self, v: i32) -> cython.bint:
        self.tidy(v)
        for i in range(self.degree[v]):
            for j in range(i):
                self.connect(self.neighbors[v][i], self.neighbors[v][j])
        self.order.push_back(v)
        self.width = max(self.width, self.degree[v])
        self.work += cython.cast(i64, 1) << self.degree[v]
        return self.remove(v)

    @cython.cfunc
    @cython.exceptval(check=False)
    def busy_neighbor(self, v: i32) -> i32:
        self.tidy(v)
        best: i32 = v
        best_score: f64 = 0
        for w in self.neighbors[v]:
            score: f64 = self.degree[w] * (0.3 + self.random.unit())
            if score > best_score:
                best, best_score = w, score
        return best

    @cython.cfunc
    def run(self, most_work: f64, should_stop: Callable[[], bool] | None) -> Plan:
        for v in range(self.degree.size()):
            if not self.removed[v]:
                self.enqueue(v)
        while not self.queue.empty() and self.work <= most_work:
            entry: i64 = self.queue.top()
            self.queue.pop()
            best: i32 = -entry & 0x7FFFFFFF
            if self.removed[best] or self.priority[best] != entry:
                continue
            self.priority[best] = 1
            if self.order.size() % 4096 == 4095 and should_stop is not None and should_stop():
                break
            if self.degree[best] <= self.widest:
                self.eliminate(best)
            else:
                self.remove(self.busy_neighbor(best))
        return Plan(int_array(self.order), self.width, self.work, self.degree.size() - self.order.size())


def plan_elimination(
    tables: CostTables,
    widest: int,
    *,
    by_fill: bool = False,
    most_work: float = 1e18,
    should_stop: Callable[[], bool] | None = None,
) -> Plan:
    """Take the variable of least degree (or fill-in) for as long as one has at most `widest` neighbors."""
    planner = Planner(tables, widest)
    planner.by_fill = by_fill
    return planner.run(most_work, should_stop)


def plan_kernel(tables: CostTables, widest: int, finish_within: float, settings: Settings) -> Plan:
    """By fill-in up to `widest`. It goes on to the end if that takes at most `finish_within` table entries."""
    planner = Planner(tables, widest)
    planner.by_fill = True
    plan = planner.run(1e18, None)
    if not plan.left or plan.left * 2.0**widest > finish_within:
        return plan
    planner.widest = min(settings.tables_finish_width, int(finish_within).bit_length() - 3)
    planner.by_fill = plan.left < settings.tables_finish_by_fill
    complete = planner.run(finish_within, None)
    return plan if complete.left else complete


def plan_region(tables: CostTables, widest: int, seed: u64, held: bytes | bytearray | None = None) -> Plan:
    """A random order of low width. It avoids the variables marked in `held`, and holds others where it must."""
    planner = Planner(tables, widest, held)
    planner.shuffled = True
    planner.random.state = seed
    return planner.run(1e18, None)
