"""The compiled edge-list scanner: UTF-8 bytes in, numbered arcs and a table of names out."""

from __future__ import annotations

from array import array
from collections.abc import Callable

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
    octets,
    span,
    u8,
    u8_ptr,
    u64,
)

TAB = cython.declare(u8, 9)
NEWLINE = cython.declare(u8, 10)
RETURN = cython.declare(u8, 13)
SPACE = cython.declare(u8, 32)
QUOTE = cython.declare(u8, 34)
HASH = cython.declare(u8, 35)
PERCENT = cython.declare(u8, 37)
PLUS = cython.declare(u8, 43)
ZERO = cython.declare(u8, 48)
BACKSLASH = cython.declare(u8, 92)
BRACE = cython.declare(u8, 123)


class ScanError(Exception):
    """The arguments are the line number and the cause."""


@cython.final
@cython.cclass
class NameTable:
    """Gives each name a code: a plain decimal its value, any other ~(its place in a hash table's order).

    Decimals need no look-up while scanning. They become the first vertices, in the order of their values.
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
    def renumber(self, columns: list[array[int]]) -> array[int]:
        """Turn codes into vertex numbers, in place. Returns the decimals."""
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
        return int_array(values)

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


@cython.final
@cython.cclass
class Scanner:
    """Relies on the NUL that ends every bytes object: each loop stops at a byte below SPACE."""

    data: bytes
    text: u8_ptr
    size: i64
    at: i64
    line: i64
    unquote: Callable[[bytes], bytes]
    names: NameTable
    tails: vector[i32]
    heads: vector[i32]
    weight_column: i64  # from 0; below 2 if weights are not wanted
    weights: list[str]  # the text in that column, or else the line's dictionary
    weight_lines: list[int]
    extra_columns = cython.declare(i64, visibility="readonly")  # on the first line
    odd_line = cython.declare(i64, visibility="readonly")  # the first with other extra columns, which may be names
    wordy_line = cython.declare(i64, visibility="readonly")  # the first such line where one is no number

    def __init__(self, data: bytes, unquote: Callable[[bytes], bytes]) -> None:
        """`unquote` turns a quoted name, quotes included, into the name."""
        self.data, self.text, self.size, self.unquote = data, octets(data), len(data), unquote
        self.names = NameTable(4 * self.size + 1024)
        self.line = 1
        lines: i64 = self.size // 8  # a guess; room that stays untouched costs nothing
        self.tails.reserve(lines)
        self.heads.reserve(lines)
        advise_huge(self.tails.data(), 4 * lines)
        advise_huge(self.heads.data(), 4 * lines)

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def at_field(self) -> cython.bint:
        """Skip blanks. False at the end of the line, or at a # that stands alone and so starts a comment."""
        while self.text[self.at] == SPACE or self.text[self.at] == TAB:
            self.at += 1
        byte = self.text[self.at]
        if byte == HASH:
            return self.text[self.at + 1] > SPACE
        return byte != NEWLINE and byte != RETURN and self.at < self.size

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def next_line(self) -> cython.void:
        while self.at < self.size and self.text[self.at] != NEWLINE and self.text[self.at] != RETURN:
            self.at += 1
        if self.at < self.size:
            self.at += 1 + (self.text[self.at] == RETURN and self.text[self.at + 1] == NEWLINE)
        self.line += 1

    @cython.cfunc
    @cython.inline
    def skip_field(self) -> cython.bint:
        text, at = self.text, self.at
        if text[at] == QUOTE:
            at += 1
            while text[at] != QUOTE or text[at + 1] == QUOTE:
                if text[at] < SPACE and text[at] != TAB:
                    raise ScanError(self.line, "a quoted name is not closed")
                at += 2 if text[at] == QUOTE or (text[at] == BACKSLASH and text[at + 1] >= SPACE) else 1
            at += 1
            if text[at] > SPACE:
                raise ScanError(self.line, "text follows a closing quote")
        while text[at] > SPACE:
            at += 1
        if at == self.at:
            raise ScanError(self.line, f"unexpected control character {chr(text[at])!r}")
        self.at = at
        return True

    @cython.cfunc
    @cython.inline
    def vertex(self) -> i32:
        first = self.at
        self.skip_field()
        if self.text[first] != QUOTE:
            return self.names.code(self.text + first, self.at - first)
        name: bytes = self.unquote(self.data[first : self.at])
        return self.names.code(octets(name), len(name))

    @cython.cfunc
    def skip_extra_columns(self) -> cython.bint:
        count: i64 = 0
        first: i64 = 0
        end: i64 = 0
        has_word: cython.bint = False
        while self.at_field() and self.text[self.at] != BRACE:  # NetworkX appends a dictionary
            has_word |= not PLUS <= self.text[self.at] <= ZERO + 9
            count += 1
            if count + 1 == self.weight_column:
                first = self.at
                self.skip_field()
                end = self.at
            else:
                self.skip_field()
        if self.weight_column > 1:
            if not end and self.text[self.at] == BRACE:
                first = end = self.at
                while self.text[end] >= SPACE:
                    end += 1
            self.weights.append(self.data[first:end].decode())
            self.weight_lines.append(self.line)
        if self.tails.size() == 1:
            self.extra_columns = count
        elif count != self.extra_columns:
            self.odd_line = self.odd_line or self.line
            self.wordy_line = self.wordy_line or self.line * has_word
        return True

    @cython.cfunc
    def scan_plain_lines(self) -> cython.bint:
        """The common case at full speed: lines of exactly two plain decimals."""
        text, names = self.text, self.names
        while True:
            at: i64 = self.at
            tail: i64 = 0
            head: i64 = 0
            while ZERO <= text[at] <= ZERO + 9 and tail < names.value_limit:
                tail = 10 * tail + text[at] - ZERO
                at += 1
            if at == self.at or (text[at] != SPACE and text[at] != TAB) or (text[self.at] == ZERO and at > self.at + 1):
                return True
            at += 1
            second: i64 = at
            while ZERO <= text[at] <= ZERO + 9 and head < names.value_limit:
                head = 10 * head + text[at] - ZERO
                at += 1
            if at == second or (text[second] == ZERO and at > second + 1) or max(tail, head) >= names.value_limit:
                return True
            at += text[at] == RETURN
            if text[at] != NEWLINE:
                return True
            self.tails.push_back(names.mark(tail))
            self.heads.push_back(names.mark(head))
            self.at = at + 1
            self.line += 1

    def collect_weights(self, column: i64, texts: list[str], lines: list[int]) -> None:
        self.weight_column, self.weights, self.weight_lines = column, texts, lines

    def scan(self, skipped_lines: i64, adjacency: cython.bint) -> None:
        """In an adjacency list every name after the first is a head; in an edge list only the second is."""
        for _ in range(skipped_lines):
            self.next_line()
        while self.at < self.size:
            if not self.extra_columns and not self.tails.empty() and not self.weight_column:
                self.scan_plain_lines()
            if self.at_field() and self.text[self.at] != HASH and self.text[self.at] != PERCENT:
                tail = self.vertex()
                if not adjacency and not self.at_field():
                    raise ScanError(
                        self.line, "expected two names, found one; if lone vertices are meant, pass --format adjacency"
                    )
                while self.at_field():
                    self.tails.push_back(tail)
                    self.heads.push_back(self.vertex())
                    if not adjacency:
                        self.skip_extra_columns()
                        break
            self.next_line()

    def scan_pairs(self) -> None:
        """The data is tails and heads in turn, each ended by a NUL."""
        while self.at < self.size:
            first: i64 = self.at
            while self.text[self.at]:
                self.at += 1
            code = self.names.code(self.text + first, self.at - first)
            self.at += 1
            if self.tails.size() == self.heads.size():
                self.tails.push_back(code)
            else:
                self.heads.push_back(code)

    def add_vertex(self, name: bytes) -> None:
        self.names.code(octets(name), len(name))

    def result(self) -> tuple[array[int], array[int], array[int], bytearray, array[int]]:
        """Tails, heads, the decimal names, the other names' bytes end to end, and where each of those starts."""
        tails = int_array(self.tails)
        vector[i32]().swap(self.tails)
        heads = int_array(self.heads)
        vector[i32]().swap(self.heads)
        decimals = self.names.renumber([tails, heads])
        return tails, heads, decimals, byte_array(self.names.text), long_array(self.names.start)
