"""Scans edge lists and adjacency lists: UTF-8 bytes in, numbered arcs and their names out."""

from __future__ import annotations

from array import array
from collections.abc import Callable

import cython
from cython.cimports.libc.string import memcmp
from cython.cimports.libcpp.vector import vector
from cython.cimports.portfolio.native import (
    advise_huge,
    i32,
    i64,
    int_array,
    octets,
    u8,
    u8_ptr,
)

from portfolio.graph.named import PackedNames
from portfolio.inputs.scanning.name_table import ZERO, NameTable

TAB = cython.declare(u8, 9)
NEWLINE = cython.declare(u8, 10)
RETURN = cython.declare(u8, 13)
SPACE = cython.declare(u8, 32)
QUOTE = cython.declare(u8, 34)
HASH = cython.declare(u8, 35)
PERCENT = cython.declare(u8, 37)
PLUS = cython.declare(u8, 43)
BACKSLASH = cython.declare(u8, 92)
BRACE = cython.declare(u8, 123)


class ScanError(Exception):
    """The arguments are the line number and the cause."""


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
    odd_word_line = cython.declare(i64, visibility="readonly")  # the first such line where one is no number
    word_line = cython.declare(i64, visibility="readonly")  # the first of all lines where one is no number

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
            count += 1
            start: i64 = self.at
            self.skip_field()
            if count + 1 == self.weight_column:
                first, end = start, self.at
            elif not PLUS <= self.text[start] <= ZERO + 9:
                has_word |= self.at != start + 3 or memcmp(self.text + start, octets(b"inf"), 3) != 0
        self.word_line = self.word_line or self.line * has_word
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
            self.odd_word_line = self.odd_word_line or self.line * has_word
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
        """Have `scan` append each arc's weight and line to these lists."""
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

    def add_vertex(self, name: bytes) -> None:
        self.names.code(octets(name), len(name))

    def result(self) -> tuple[PackedNames, array[int], array[int]]:
        """The names, the tails and the heads."""
        tails = int_array(self.tails)
        vector[i32]().swap(self.tails)
        heads = int_array(self.heads)
        vector[i32]().swap(self.heads)
        return self.names.renumber([tails, heads]), tails, heads
