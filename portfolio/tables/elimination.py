"""Variable elimination: replace the tables that mention a variable by the minimum of their sum over its two values.

The least total stays the same, and the recorded choices turn an assignment of the remaining variables into the best
one of all. A variable with w neighbors costs 2^w time, so the order matters; `ordering` finds one. This is Bertelè and
Brioschi's nonserial dynamic programming, arranged in Dechter's buckets.
"""

from __future__ import annotations

from array import array
from collections.abc import Callable

import cython
from cython.cimports.libcpp.algorithm import sort
from cython.cimports.libcpp.vector import vector
from cython.cimports.portfolio.native import Random, Span, i32, i64, i64_ptr, int_array, octets, span, u8, u64
from cython.cimports.portfolio.tables.compiled import Lists

from portfolio.tables.costs import CostTables

BLOCK_BITS = cython.declare(i32, 7)  # a block's index patterns and sums stay in the first-level cache


@cython.final
@cython.cclass
class Choices:
    """Each eliminated variable's better value under every assignment of its neighbors. One bit per table entry."""

    order: vector[i32]
    neighbors: Lists
    start: vector[i64]
    bits: vector[u64]

    def complete(self, values: bytearray) -> None:
        """Set the eliminated variables in `values` to their best values, given those of the others."""
        value = octets(values)
        for turn in range(cython.cast(i32, self.order.size()) - 1, -1, -1):
            index: i32 = 0
            scope = self.neighbors[turn]
            for bit in range(scope.size()):
                index |= value[scope[bit]] << bit
            value[self.order[turn]] = self.bits[self.start[turn] + (index >> 6)] >> (index & 63) & 1


@cython.final
@cython.cclass
class Elimination:
    """Bucket elimination of cost tables in a given order. Variables outside it stay, or are fixed to given values."""

    tables: CostTables
    turns: i32
    turn: vector[i32]  # a variable's place in the order; `turns` if it has none
    held: vector[u8]
    first_in_bucket: vector[i32]
    next_in_bucket: vector[i32]  # tables are numbered: the given ones first, then one result per turn
    results: vector[vector[i64]]
    gathered: vector[i32]  # the scope of the result being built
    place: vector[i32]  # a variable's bit in the result being built, else -1
    patterns: vector[i32]
    sources: vector[i64_ptr]
    eliminated_strides: vector[i32]
    strides: vector[i32]
    sums: vector[i64]
    random: Random
    constant = cython.declare(i64, visibility="readonly")
    choices = cython.declare(Choices, visibility="readonly")

    def __init__(
        self, tables: CostTables, order: array[int], values: bytes | bytearray | None = None, seed: u64 = 0
    ) -> None:
        self.tables = tables
        self.random.state = seed
        self.constant = tables.constant
        self.choices = Choices()
        self.turns = turns = len(order)
        self.turn.assign(tables.data.variable_count, turns)
        self.place.assign(tables.data.variable_count, -1)
        for v in span(order):
            self.turn[v] = self.choices.order.size()
            self.choices.order.push_back(v)
        if values is not None:
            self.held.assign(octets(values), octets(values) + tables.data.variable_count)
        self.first_in_bucket.assign(turns + 1, -1)
        self.next_in_bucket.resize(tables.table_count() + turns)
        self.results.resize(turns)
        self.strides.resize(32)
        self.sums.resize(2 << BLOCK_BITS)
        for table in range(tables.table_count()):
            self.file(table)

    @cython.cfunc
    @cython.exceptval(check=False)
    def scope(self, table: i32) -> Span:
        turn: i32 = table - self.tables.table_count()
        scope: Span = self.tables.scope(table) if turn < 0 else self.choices.neighbors[turn]
        return scope

    @cython.cfunc
    @cython.exceptval(check=False)
    def entries(self, table: i32) -> i64_ptr:
        turn: i32 = table - self.tables.table_count()
        return self.tables.entries(table) if turn < 0 else self.results[turn].data()

    @cython.cfunc
    @cython.exceptval(check=False)
    def file(self, table: i32) -> cython.void:
        """Queue the table under the first of its variables to be eliminated, or in a last bucket if all of them stay.

        A table with no variables, or only ones held at given values, is added to `constant` instead.
        """
        bucket: i32 = self.turns
        scope = self.scope(table)
        for v in scope:
            bucket = min(bucket, self.turn[v])
        if scope.size() == 0:
            self.constant += self.entries(table)[0]
        elif bucket == self.turns and not self.held.empty():
            self.constant += self.entries(table)[self.tables.index(table, self.held.data())]
        else:
            self.next_in_bucket[table] = self.first_in_bucket[bucket]
            self.first_in_bucket[bucket] = table

    @cython.cfunc
    def gather_scope(self, turn: i32) -> i32:
        self.gathered.clear()
        table: i32 = self.first_in_bucket[turn]
        while table >= 0:
            for i in range(self.scope(table).size()):
                v: i32 = self.scope(table)[i]
                is_held: cython.bint = not self.held.empty() and self.turn[v] == self.turns
                if self.turn[v] != turn and self.place[v] < 0 and not is_held:
                    self.place[v] = 0
                    self.gathered.push_back(v)
            table = self.next_in_bucket[table]
        sort(self.gathered.begin(), self.gathered.end())
        arity: i32 = self.gathered.size()
        self.choices.neighbors.add(Span(self.gathered.data(), self.gathered.data() + arity))
        if arity > 30:
            raise MemoryError("the elimination order is too wide")
        for bit in range(arity):
            self.place[self.gathered[bit]] = bit
        return arity

    @cython.cfunc
    def add_source(self, table: i32, turn: i32, low_bits: i32, high_bits: i32) -> cython.bint:
        """Add the table to those summed to eliminate the variable at position `turn` of the order. Always returns True.

        It also precomputes which of the table's entries each entry of the result needs. An index into the result is
        split into `low_bits` and `high_bits` bits for that, and each half gets its own list of offsets.
        """
        strides = self.strides.data()
        for bit in range(low_bits + high_bits):
            strides[bit] = 0
        entries = self.entries(table)
        scope = self.scope(table)
        for bit in range(scope.size()):
            if self.turn[scope[bit]] == turn:
                self.eliminated_strides.push_back(1 << bit)
            elif self.place[scope[bit]] >= 0:
                strides[self.place[scope[bit]]] = 1 << bit
            else:
                entries += self.held[scope[bit]] << bit
        self.sources.push_back(entries)
        for half in range(2):
            bits: i32 = high_bits if half else low_bits
            self.patterns.resize(self.patterns.size() + (1 << bits))
            pattern = self.patterns.data() + self.patterns.size() - (1 << bits)
            for bit in range(bits):
                stride: i32 = strides[bit + half * low_bits]
                for i in range(1 << bit):
                    pattern[(1 << bit) + i] = pattern[i] + stride
        return True

    @cython.cfunc
    @cython.exceptval(check=False)
    def minimize(self, turn: i32, block_size: i32, blocks: i32) -> cython.void:
        if_zero = self.sums.data()
        if_one = if_zero + block_size
        choice = self.choices.bits.data() + self.choices.start[turn]
        tie: i32 = self.random.below(2)
        for block in range(blocks):
            for i in range(2 * block_size):
                if_zero[i] = 0
            pattern = self.patterns.data()
            for source in range(self.sources.size()):
                zero = self.sources[source] + pattern[block_size + block]
                one = zero + self.eliminated_strides[source]
                for i in range(block_size):
                    at: i32 = pattern[i]
                    if_zero[i] += zero[at]
                    if_one[i] += one[at]
                pattern += block_size + blocks
            result = self.results[turn].data() + block * block_size
            for i in range(block_size):
                result[i] = min(if_zero[i], if_one[i])
            for word in range((block_size + 63) >> 6):
                bits: u64 = 0
                for i in range(min(block_size, 64)):
                    bits |= cython.cast(u64, if_one[64 * word + i] < if_zero[64 * word + i] + tie) << i
                choice[(block * block_size >> 6) + word] = bits

    @cython.cfunc
    def take_turn(self, turn: i32) -> i64:
        arity = self.gather_scope(turn)
        low_bits: i32 = min(arity, BLOCK_BITS)
        self.patterns.clear()
        self.sources.clear()
        self.eliminated_strides.clear()
        table: i32 = self.first_in_bucket[turn]
        while table >= 0:
            self.add_source(table, turn, low_bits, arity - low_bits)
            table = self.next_in_bucket[table]
        self.results[turn].resize(1 << arity)
        self.choices.start.push_back(self.choices.bits.size())
        self.choices.bits.resize(self.choices.bits.size() + ((1 << arity) + 63 >> 6))
        self.minimize(turn, 1 << low_bits, 1 << arity - low_bits)

        given = self.tables.table_count()
        table = self.first_in_bucket[turn]
        while table >= 0:
            if table >= given:
                vector[i64]().swap(self.results[table - given])
            table = self.next_in_bucket[table]
        for v in self.scope(given + turn):
            self.place[v] = -1
        self.file(given + turn)
        return 64 + (1 << arity)

    def run(self, should_stop: Callable[[], bool] | None = None) -> bool:
        """Eliminate the whole order. False if told to stop first. Raises MemoryError at a width above 30."""
        work: i64 = 0
        for turn in range(self.turns):
            work += self.take_turn(turn)
            if work > 1 << 20:
                work = 0
                if should_stop is not None and should_stop():
                    return False
        return True

    def kernel(self) -> tuple[CostTables, array[int]]:
        """After `run`: the tables over the variables that are left, numbered anew, and each variable's old number."""
        old_numbers = vector[i32]()
        number = vector[i32](self.turn.size(), -1)
        for v in range(self.turn.size()):
            if self.turn[v] == self.turns:
                number[v] = old_numbers.size()
                old_numbers.push_back(v)
        rest: CostTables = CostTables(old_numbers.size(), self.constant)
        scope = vector[i32]()
        table: i32 = self.first_in_bucket.back()
        while table >= 0:
            scope.clear()
            for w in self.scope(table):
                scope.push_back(number[w])
            copy, entries = rest.add_table(scope.data(), scope.size()), self.entries(table)
            for i in range(1 << scope.size()):
                copy[i] = entries[i]
            table = self.next_in_bucket[table]
        return rest, int_array(old_numbers)
