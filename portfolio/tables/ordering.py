"""Greedy orders for `elimination`, found on the graph in which variables that share a table are neighbors.

Eliminating a variable joins its neighbors to each other. Each step takes the variable with the fewest neighbors, or
with the fewest missing edges among them (the min-degree and min-fill heuristics for treewidth). A sweep suits long,
thin graphs better. Any order is correct; a poor one only makes wider tables.
"""

from __future__ import annotations

from array import array
from collections.abc import Callable
from typing import NamedTuple

import cython
from cython.cimports.libcpp.queue import priority_queue
from cython.cimports.libcpp.vector import vector
from cython.cimports.portfolio.native import Random, f64, i32, i64, int_array, octets, u8, u8_ptr, u64
from cython.cimports.portfolio.tables.compiled import Lists, PairMap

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
    """A greedy elimination order: next is the variable with the fewest neighbors, or with `by_fill` the least fill-in.

    Variables that would have more than `widest` neighbors are left out. The order also ends once its work passes
    `most_work` table entries, or when `should_stop` says so.
    """
    planner = Planner(tables, widest)
    planner.by_fill = by_fill
    return planner.run(most_work, should_stop)


@cython.final
@cython.cclass
class Sweep:
    """Builds an elimination order (King's): next is the variable that brings the fewest new ones into the *front*.

    The front is the remaining neighbors of all eliminated variables, so its size bounds the width.
    """

    tables: CostTables
    holders: Lists
    front: vector[i32]
    has_entered: vector[u8]
    outside: vector[i32]  # by variable: how often its tables have a variable that has not entered

    def __init__(self, tables: CostTables) -> None:
        self.tables, self.holders = tables, tables.data.scopes.holders(tables.data.variable_count)
        self.has_entered.assign(tables.data.variable_count, False)
        self.outside.assign(tables.data.variable_count, 0)
        for table in range(tables.table_count()):
            for v in tables.scope(table):
                self.outside[v] += tables.scope(table).size()

    @cython.cfunc
    def far_end(self, origin: i32, is_reached: u8_ptr) -> i32:
        """The last variable that a breadth-first search from the origin reaches. Marks all in `is_reached`."""
        reached = vector[i32](1, origin)
        is_reached[origin] = True
        done: cython.size_t = 0
        while done < reached.size():
            for table in self.holders[reached[done]]:
                for v in self.tables.scope(table):
                    if not is_reached[v]:
                        is_reached[v] = True
                        reached.push_back(v)
            done += 1
        return reached.back()

    @cython.cfunc
    def enter(self, v: i32) -> cython.void:
        self.has_entered[v] = True
        self.front.push_back(v)
        for table in self.holders[v]:
            for w in self.tables.scope(table):
                self.outside[w] -= 1

    @cython.cfunc
    def take_next(self) -> i32:
        best: cython.size_t = 0
        for place in range(self.front.size()):
            if self.outside[self.front[place]] < self.outside[self.front[best]]:
                best = place
        v: i32 = self.front[best]
        self.front.erase(self.front.begin() + best)
        for table in self.holders[v]:
            for w in self.tables.scope(table):
                if not self.has_entered[w]:
                    self.enter(w)
        return v


def plan_sweep(tables: CostTables, widest: i32) -> Plan:
    """An elimination order from one end of the graph to the other, for long, thin ones; empty if over `widest` wide.

    It takes linear time. The plan's width and work are upper bounds.
    """
    sweep: Sweep = Sweep(tables)
    is_reached = vector[u8](tables.data.variable_count, False)
    order = vector[i32]()
    width: i32 = 0
    work: f64 = 0
    for origin in range(tables.data.variable_count):
        if not is_reached[origin]:
            sweep.enter(sweep.far_end(origin, is_reached.data()))
        while not sweep.front.empty() and width <= widest:
            order.push_back(sweep.take_next())
            width = max(width, cython.cast(i32, sweep.front.size()))
            work += cython.cast(i64, 1) << min(60, cython.cast(i32, sweep.front.size()))
        if width > widest:
            return Plan(int_array(vector[i32]()), 0, 0, tables.data.variable_count)
    return Plan(int_array(order), width, work, 0)


def is_cheap(plan: Plan, most_work: float, settings: Settings) -> bool:
    """Whether the plan eliminates all variables within `most_work` table entries, and with few entries per variable."""
    return not plan.left and plan.work <= min(most_work, settings.tables_sweep_work * len(plan.order))


def plan_kernel(tables: CostTables, widest: int, finish_within: float, settings: Settings) -> Plan:
    """An elimination order up to width `widest`, or of all variables if that fills at most `finish_within` entries."""
    if finish_within and is_cheap(sweep := plan_sweep(tables, settings.tables_finish_width), finish_within, settings):
        return sweep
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
    """Plan a random elimination order up to width `widest`. It omits variables that are `held` or too wide."""
    planner = Planner(tables, widest, held)
    planner.shuffled = True
    planner.random.state = seed
    return planner.run(1e18, None)
