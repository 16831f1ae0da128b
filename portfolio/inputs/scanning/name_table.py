"""Numbers the names of a file without making a Python string of each."""

from __future__ import annotations

from array import array

import cython
from cython.cimports.libc.string import memcmp
from cython.cimports.libcpp.vector import vector
from cython.cimports.portfolio.inputs.compiled import Slot
from cython.cimports.portfolio.native import (
    advise_huge,
    byte_array,
    count_bits,
    i32,
    i64,
    int_array,
    long_array,
    span,
    u8,
    u8_ptr,
    u64,
)

from portfolio.graph.named import PackedNames

ZERO = cython.declare(u8, 48)


@cython.final
@cython.cclass
class NameTable:
    """A hash table that gives each name an integer code.

    A name that is a whole number below `value_limit` gets that number. The i-th of the other names gets ~i, or -1 - i.
    """

    text: vector[u8]
    start: vector[i64]
    has_value: vector[u64]  # one bit per value
    value_limit: i64
    slots: vector[Slot]

    def __init__(self, value_limit: i64) -> None:
        self.value_limit = min(value_limit, 10**9)
        self.has_value.assign(self.value_limit // 64 + 1, 0)
        self.start.push_back(0)
        self.slots.resize(1024)

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def mark(self, value: i64) -> i32:
        self.has_value[value >> 6] |= cython.cast(u64, 1) << (value & 63)
        return value

    @cython.cfunc
    @cython.inline
    def code(self, name: u8_ptr, length: i64) -> i32:
        if not 0 < length <= 9 or (length > 1 and name[0] == ZERO):
            return ~self.look_up(name, length)
        value: i64 = 0
        for i in range(length):
            if not ZERO <= name[i] <= ZERO + 9:
                return ~self.look_up(name, length)
            value = 10 * value + name[i] - ZERO
        return self.mark(value) if value < self.value_limit else ~self.look_up(name, length)

    @cython.cfunc
    def renumber(self, columns: list[array[int]]) -> PackedNames:
        """Turn the codes in `columns` into vertex numbers, and return the names. Numeric ones come first, ascending."""
        values = vector[i32]()
        before = vector[i32](self.has_value.size())
        for word in range(self.has_value.size()):
            before[word] = values.size()
            for bit in range(64 if self.has_value[word] else 0):
                if self.has_value[word] >> bit & 1:
                    values.push_back(64 * word + bit)
        one: u64 = 1
        for column in columns:
            codes = span(column)
            for i in range(codes.size()):
                code: i32 = codes[i]
                if code < 0:
                    codes[i] = values.size() + ~code
                else:
                    codes[i] = before[code >> 6] + count_bits(self.has_value[code >> 6] & ((one << (code & 63)) - 1))
        return PackedNames(int_array(values), byte_array(self.text), long_array(self.start))

    @cython.cfunc
    def look_up(self, name: u8_ptr, length: i64) -> i32:
        digest: u64 = length
        spelling: u64 = 0
        multiplier: u64 = 0x2545F4914F6CDD1D
        for i in range(length):
            digest = (digest ^ (digest >> 29) ^ name[i]) * multiplier
            spelling = spelling << 8 | name[i]
        is_short: cython.bint = length <= 8
        tag: i32 = (digest >> 34) << 1 | is_short
        mask: i64 = self.slots.size() - 1
        slot = cython.address(self.slots[tag >> 1 & mask])
        probes: i64 = 0
        while slot.taken_by:
            if slot.tag == tag and slot.spelling == spelling:
                known: i32 = slot.taken_by - 1
                if is_short:
                    return known
                first: i64 = self.start[known]
                if self.start[known + 1] - first == length and not memcmp(self.text.data() + first, name, length):
                    return known
            probes += 1
            slot = cython.address(self.slots[(tag >> 1) + probes & mask])
        count: i32 = self.start.size()
        self.text.insert(self.text.end(), name, name + length)
        self.start.push_back(self.text.size())
        slot.tag, slot.spelling, slot.taken_by = tag, spelling, count
        if 2 * cython.cast(i64, count) > mask:
            self.grow()
        return count - 1

    @cython.cfunc
    def grow(self) -> cython.void:
        old = vector[Slot]()
        old.swap(self.slots)
        self.slots.reserve(2 * old.size())
        advise_huge(self.slots.data(), 32 * old.size())
        self.slots.resize(2 * old.size())
        mask: i64 = self.slots.size() - 1
        for entry in old:
            if entry.taken_by:
                place: i64 = entry.tag >> 1 & mask
                while self.slots[place].taken_by:
                    place = (place + 1) & mask
                self.slots[place] = entry
