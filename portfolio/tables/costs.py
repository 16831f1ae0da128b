"""A function of Boolean variables, as a constant plus one entry from each of many small tables.

A table lists a cost for every assignment of its *scope*, a few variables in rising order. Bit i of an entry's index is
the value of the scope's variable i. The form is known as a weighted constraint problem, or a Markov random field.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

import cython
from cython.cimports.libcpp.vector import vector
from cython.cimports.portfolio.native import Span, i32, i32_ptr, i64, octets, u8_ptr, u64


class CostTables:
    """Scopes are sorted by variable number."""

    if TYPE_CHECKING:  # declared in the .pxd
        scope_start: vector[int]
        variables: vector[int]
        table_start: vector[int]
        costs: vector[int]

    def __init__(self, variable_count: i32, constant: i64 = 0) -> None:
        self.variable_count = variable_count
        self.constant = constant
        self.scope_start.push_back(0)
        self.table_start.push_back(0)

    def table_count(self) -> i32:
        return self.scope_start.size() - 1

    def scope(self, table: i32) -> Span:
        first = self.variables.data()
        return Span(first + self.scope_start[table], first + self.scope_start[table + 1])

    def entries(self, table: i32) -> i32_ptr:
        return self.costs.data() + self.table_start[table]

    def add_table(self, scope: i32_ptr, arity: i32) -> i32_ptr:
        """Append a table of zeros and return its entries, which stay valid until the next append."""
        self.variables.insert(self.variables.end(), scope, scope + arity)
        self.scope_start.push_back(self.variables.size())
        self.costs.resize(self.costs.size() + (1 << arity), 0)
        self.table_start.push_back(self.costs.size())
        return self.entries(self.table_count() - 1)

    def index(self, table: i32, values: u8_ptr) -> i32:
        scope = self.scope(table)
        index: i32 = 0
        for bit in range(scope.size()):
            index |= values[scope[bit]] << bit
        return index

    def size(self) -> int:
        """The number of entries in all tables."""
        return self.costs.size()

    def scopes(self) -> list[list[int]]:
        return [[self.scope(table)[i] for i in range(self.scope(table).size())] for table in range(self.table_count())]

    def given(self, variable: i32, value: i32) -> CostTables:
        """The tables with one variable set. It keeps its number but is in no table any more."""
        rest: CostTables = CostTables(self.variable_count, self.constant)
        others = vector[i32]()
        for table in range(self.table_count()):
            scope, entries = self.scope(table), self.entries(table)
            own: i32 = 0
            others.clear()
            for bit in range(scope.size()):
                if scope[bit] == variable:
                    own = 1 << bit
                else:
                    others.push_back(scope[bit])
            if others.empty():
                rest.constant += entries[value]
                continue
            copy = rest.add_table(others.data(), others.size())
            for i in range(1 << scope.size()):
                if i & own == value * own:
                    copy[0] = entries[i]
                    copy += 1
        return rest

    def evaluate(self, values: bytes | bytearray) -> int:
        value = octets(values)
        total: i64 = self.constant
        for table in range(self.table_count()):
            total += self.entries(table)[self.index(table, value)]
        return total


class PairMap:
    """Unordered pairs of variables to numbers. Open addressing: `std::unordered_map` allocates per entry."""

    if TYPE_CHECKING:  # declared in the .pxd
        keys: vector[int]
        values: vector[int]
        count: int

    def __init__(self, expected: i64 = 0) -> None:
        room: i64 = 64
        while room < 2 * expected:
            room *= 2
        self.keys.assign(room, -1)
        self.values.assign(room, -1)

    def slot(self, key: i64) -> i64:
        mask: i64 = self.keys.size() - 1
        multiplier: u64 = 0x2545F4914F6CDD1D
        slot: i64 = (key * multiplier >> 32) & mask
        while self.keys[slot] >= 0 and self.keys[slot] != key:
            slot = (slot + 1) & mask
        return slot

    def get(self, a: i32, b: i32) -> i32:
        """The pair's number, or -1."""
        return self.values[self.slot(cython.cast(i64, min(a, b)) << 32 | max(a, b))]

    def put(self, a: i32, b: i32, value: i32) -> i32:
        """Store the number unless the pair has one. Returns what `get` would have."""
        key: i64 = cython.cast(i64, min(a, b)) << 32 | max(a, b)
        slot = self.slot(key)
        if self.keys[slot] >= 0:
            return self.values[slot]
        self.keys[slot], self.values[slot] = key, value
        self.count += 1
        if 2 * self.count > cython.cast(i64, self.keys.size()):
            keys = vector[i64](2 * self.keys.size(), -1)
            values = vector[i32](keys.size(), -1)
            keys.swap(self.keys)
            values.swap(self.values)
            for i in range(keys.size()):
                if keys[i] >= 0:
                    slot = self.slot(keys[i])
                    self.keys[slot], self.values[slot] = keys[i], values[i]
        return -1
