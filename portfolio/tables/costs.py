"""A function of Boolean variables, as a constant plus one entry from each of many small tables.

A table lists a cost for every assignment of its *scope*, a few variables in rising order. Bit i of an entry's index is
the value of the scope's variable i. The form is known as a weighted constraint problem, or a Markov random field.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

import cython
from cython.cimports.libcpp.vector import vector
from cython.cimports.portfolio.native import Span, i32, i32_ptr, i64, i64_ptr, octets, u8_ptr
from cython.cimports.portfolio.tables.compiled import Tables


@cython.final
@cython.cclass
class CostTables:
    if TYPE_CHECKING:  # declared in the .pxd
        data: Tables

    def __init__(self, variable_count: i32, constant: i64 = 0) -> None:
        self.data.variable_count, self.data.constant = variable_count, constant

    @property
    def variable_count(self) -> int:
        return self.data.variable_count

    @property
    def constant(self) -> int:
        return self.data.constant

    @cython.ccall
    @cython.exceptval(check=False)
    def table_count(self) -> i32:
        return self.data.size()

    @cython.cfunc
    @cython.exceptval(check=False)
    def scope(self, table: i32) -> Span:
        return self.data.scopes[table]

    @cython.cfunc
    @cython.exceptval(check=False)
    def entries(self, table: i32) -> i64_ptr:
        return self.data.entries(table)

    @cython.cfunc
    @cython.exceptval(check=True)
    def add_table(self, scope: i32_ptr, arity: i32) -> i64_ptr:
        """Append a table of zeros and return its entries, which stay valid until the next append."""
        return self.data.add(Span(scope, scope + arity))

    @cython.cfunc
    @cython.exceptval(check=False)
    def index(self, table: i32, values: u8_ptr) -> i32:
        scope = self.scope(table)
        index: i32 = 0
        for bit in range(scope.size()):
            index |= values[scope[bit]] << bit
        return index

    def size(self) -> int:
        """The number of entries in all tables."""
        return self.data.costs.size()

    def listing(self) -> list[tuple[list[int], list[int]]]:
        """Each table's scope and entries."""
        tables = []
        for table in range(self.table_count()):
            scope, entries = self.scope(table), self.entries(table)
            tables.append(([scope[bit] for bit in range(scope.size())], [entries[i] for i in range(1 << scope.size())]))
        return tables

    def given(self, variable: i32, value: i32) -> CostTables:
        """A copy of the tables with `variable` fixed to `value`. The variable keeps its number but is in no table."""
        rest: CostTables = CostTables(self.variable_count, self.constant)
        others = vector[i32]()
        for table in range(self.table_count()):
            scope, entries = self.scope(table), self.entries(table)
            variable_bit: i32 = 0
            others.clear()
            for bit in range(scope.size()):
                if scope[bit] == variable:
                    variable_bit = 1 << bit
                else:
                    others.push_back(scope[bit])
            if others.empty():
                rest.data.constant += entries[value]
                continue
            copy = rest.add_table(others.data(), others.size())
            for i in range(1 << scope.size()):
                if i & variable_bit == value * variable_bit:
                    copy[0] = entries[i]
                    copy += 1
        return rest

    def evaluate(self, values: bytes | bytearray) -> int:
        value = octets(values)
        total: i64 = self.constant
        for table in range(self.table_count()):
            total += self.entries(table)[self.index(table, value)]
        return total
