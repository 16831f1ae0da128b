"""Cost tables as clauses, for SAT solvers: "this table costs at most so much, unless it is excused".

Variable v of the tables is the SAT variable v + 1, and the excuses follow. Each dear entry is grown into a largest
subcube of dear entries, which one short clause forbids.
"""

from __future__ import annotations

import cython
from cython.cimports.libcpp.vector import vector
from cython.cimports.portfolio.native import i32, i64, i64_ptr, octets, u8

from portfolio.tables.costs import CostTables


@cython.cfunc
@cython.exceptval(check=False)
def all_above(entries: i64_ptr, corner: i32, free: i32, limit: i64) -> cython.bint:
    rest: i32 = free
    while rest and entries[corner | rest] > limit:
        rest = (rest - 1) & free
    return not rest and entries[corner] > limit


@cython.cfunc
def forbid_above(tables: CostTables, table: i32, limit: i64, excuse: i32, clauses: list[list[int]]) -> cython.void:
    scope, entries = tables.scope(table), tables.entries(table)
    covered = vector[u8](1 << scope.size(), False)
    for index in range(1 << scope.size()):
        if covered[index] or entries[index] <= limit:
            continue
        free: i32 = 0
        clause = [excuse]
        for bit in range(scope.size()):
            if all_above(entries, (index ^ 1 << bit) & ~free, free, limit):
                free |= 1 << bit
            else:
                clause.append(-scope[bit] - 1 if index >> bit & 1 else scope[bit] + 1)
        clauses.append(clause)
        rest: i32 = free
        while rest:
            covered[index & ~free | rest] = True
            rest = (rest - 1) & free
        covered[index & ~free] = True


def cheap_entry_clauses(tables: CostTables, limit: i64, values: bytearray) -> tuple[list[list[int]], dict[int, int]]:
    """SAT clauses that forbid each entry above `limit`, and a dict from each excuse to its table's cost at `values`.

    A table's *excuse* is a new variable that satisfies all of that table's clauses when it is true.
    """
    clauses: list[list[int]] = []
    payments = {}
    for table in range(tables.table_count()):
        excuse: i32 = tables.data.variable_count + 1 + table
        forbid_above(tables, table, limit, excuse, clauses)
        payments[excuse] = tables.entries(table)[tables.index(table, octets(values))]
    return clauses, payments
