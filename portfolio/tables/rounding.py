"""Reads an assignment, and how sure each value is, off tables whose minimum is 0 after message passing.

There, each table's cheapest entries are those that good solutions use. Where the bound is tight they often fit together
as an optimal solution, but nothing is guaranteed. It reads each table once for each of its variables.
"""

from __future__ import annotations

from array import array

import cython
from cython.cimports.libc.math import exp
from cython.cimports.libcpp.vector import vector
from cython.cimports.portfolio.native import FREE, Random, byte_array, f64, i32, i64, long_array, u8, u8_ptr, u64

from portfolio.tables.costs import CostTables


@cython.cfunc
@cython.exceptval(check=False)
def preference(tables: CostTables, table: i32, v: i32, values: u8_ptr) -> i64:
    """How much cheaper the table can be with v = 1 than with v = 0, given the values chosen so far."""
    scope = tables.scope(table)
    chosen: i32 = 0
    undecided: i32 = 0
    bit_of_v: i32 = 0
    for bit in range(scope.size()):
        if scope[bit] == v:
            bit_of_v = 1 << bit
        elif values[scope[bit]] == FREE:
            undecided |= 1 << bit
        else:
            chosen |= values[scope[bit]] << bit
    cost = tables.entries(table) + chosen
    if_zero, if_one = cost[0], cost[bit_of_v]
    rest: i32 = undecided
    while rest:
        if_zero, if_one = min(if_zero, cost[rest]), min(if_one, cost[rest | bit_of_v])
        rest = (rest - 1) & undecided
    return if_zero - if_one


def margins(tables: CostTables) -> array[int]:
    """How clearly each variable prefers a value: |sum over its tables of (least cost if 0 - least cost if 1)|."""
    count = tables.data.variable_count
    unknown = vector[u8](count, FREE)
    result = vector[i64](count, 0)
    for table in range(tables.table_count()):
        for v in tables.scope(table):
            result[v] += preference(tables, table, v, unknown.data())
    for v in range(count):
        result[v] = abs(result[v])
    return long_array(result)


def branching_variable(tables: CostTables, unit: i64, sharpness: f64) -> int:
    """A variable to branch on: one whose two values cost about the same, and which has many such neighbors.

    "About the same" means a difference of less than roughly `unit / sharpness`.
    """
    doubt = vector[f64]()
    for margin in margins(tables):
        doubt.push_back(exp(-min(30.0, sharpness * cython.cast(f64, margin) / unit)))
    pull = vector[f64](doubt.size(), 0)
    for table in range(tables.table_count()):
        total: f64 = 1e-9
        for v in tables.scope(table):
            total += doubt[v]
        for v in tables.scope(table):
            pull[v] += doubt[v] * (total - doubt[v])
    best: i32 = 0
    for v in range(pull.size()):
        if pull[v] > pull[best]:
            best = v
    return best


def round_assignment(tables: CostTables, seed: u64) -> bytearray:
    """An assignment that is cheap in the tables, chosen greedily one variable at a time in breadth-first order."""
    count = tables.data.variable_count
    holders = tables.data.scopes.holders(count)
    values = vector[u8](count, FREE)
    queued = vector[u8](count, 0)
    queue = vector[i32]()
    random = Random()
    random.state = seed
    offset: i32 = random.below(count)
    done: cython.size_t = 0
    for i in range(count):
        origin: i32 = (offset + i) % count
        if not queued[origin]:
            queued[origin] = True
            queue.push_back(origin)
        while done < queue.size():
            v: i32 = queue[done]
            done += 1
            lean: i64 = 0
            for table in holders[v]:
                lean += preference(tables, table, v, values.data())
                for w in tables.scope(table):
                    if not queued[w]:
                        queued[w] = True
                        queue.push_back(w)
            values[v] = lean > 0
    return byte_array(values)
