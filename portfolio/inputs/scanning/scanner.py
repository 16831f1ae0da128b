"""Numbers the vertices of an edge list or adjacency list while it is split, which spares copying its columns."""

from __future__ import annotations

from array import array

import cython
from cython.cimports.libc.string import memcmp
from cython.cimports.libcpp.vector import vector
from cython.cimports.portfolio.native import advise_huge, byte_array, i32, i64, int_array, octets, u8

from portfolio.graph.named import PackedNames
from portfolio.inputs.scanning.cells import NEWLINE, RETURN, SPACE, TAB, Cells, ScanError
from portfolio.inputs.scanning.name_table import ZERO, NameTable

PLUS = cython.declare(u8, 43)


@cython.final
@cython.cclass
class Scanner:
    cells: Cells
    names: NameTable
    tails: vector[i32]
    heads: vector[i32]
    weight_cells: vector[u8]  # packed; a line's dictionary stands in for a cell that it lacks
    weight_lines: vector[i32]
    width = cython.declare(i64, visibility="readonly")  # of the first line
    odd_line = cython.declare(i64, visibility="readonly")  # the first of another width
    word_line = cython.declare(i64, visibility="readonly")  # the first with a further cell that is no number
    odd_word_line = cython.declare(i64, visibility="readonly")  # the first that is both

    def __init__(self, data: bytes) -> None:
        self.cells, self.names = Cells(data, " "), NameTable(4 * len(data) + 1024)
        lines: i64 = len(data) // 8  # a guess; room that stays untouched costs nothing
        self.tails.reserve(lines)
        self.heads.reserve(lines)
        advise_huge(self.tails.data(), 4 * lines)
        advise_huge(self.heads.data(), 4 * lines)

    @cython.cfunc
    @cython.inline
    def vertex(self, i: i64) -> i32:
        if not self.cells.has_escape:
            return self.names.code(self.cells.text + self.cells.starts[i], self.cells.ends[i] - self.cells.starts[i])
        name: bytes = self.cells.cell(i)
        return self.names.code(octets(name), len(name))

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def is_word(self, i: i64) -> cython.bint:
        cell, length = self.cells.text + self.cells.starts[i], self.cells.ends[i] - self.cells.starts[i]
        return not PLUS <= cell[0] <= ZERO + 9 and (length != 3 or memcmp(cell, octets(b"inf"), 3) != 0)

    @cython.cfunc
    def take_weight(self, column: i64) -> cython.bint:
        cells = self.cells
        if column >= cells.starts.size():
            self.weight_cells.insert(
                self.weight_cells.end(), cells.text + cells.dictionary, cells.text + cells.line_end
            )
        cells.copy_cell(column, cython.address(self.weight_cells))
        self.weight_lines.push_back(cells.line)
        return True

    @cython.cfunc
    def scan_plain_lines(self) -> cython.bint:
        """The common case at full speed: lines of exactly two plain decimals."""
        cells, text, names = self.cells, self.cells.text, self.names
        while True:
            first: i64 = cells.at
            at: i64 = first
            tail: i64 = 0
            head: i64 = 0
            while ZERO <= text[at] <= ZERO + 9 and tail < names.value_limit:
                tail = 10 * tail + text[at] - ZERO
                at += 1
            if at == first or (text[at] != SPACE and text[at] != TAB) or (text[first] == ZERO and at > first + 1):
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
            cells.at = at + 1
            cells.next_line += 1

    def scan_arcs(self, after_line: i64 = 0, tail: i64 = 0, head: i64 = 1, weight: i64 = -1) -> None:
        """Read one arc per line, from these columns. A `weight` of -1 is none."""
        cells, needed = self.cells, 1 + max(tail, head)
        while cells.next_line <= after_line and cells.text[cells.at]:
            cells.skip_line()
        while cells.advance():
            width: i64 = cells.starts.size()
            if width < needed:
                counts = "two names, found one" if needed == 2 else f"{needed} columns, found {width}"
                raise ScanError(cells.line, f"expected {counts}")
            self.tails.push_back(self.vertex(tail))
            self.heads.push_back(self.vertex(head))
            has_word: cython.bint = False
            for i in range(width):
                has_word |= i != tail and i != head and i != weight and self.is_word(i)
            self.width = self.width or width
            self.word_line = self.word_line or cells.line * has_word
            if width != self.width:
                self.odd_line = self.odd_line or cells.line
                self.odd_word_line = self.odd_word_line or cells.line * has_word
            if weight >= 0:
                self.take_weight(weight)
            elif self.width == 2 and tail == 0:
                self.scan_plain_lines()

    def scan_successors(self) -> None:
        """Read every name after a line's first as a head."""
        self.cells.has_dictionaries = False
        while self.cells.advance():
            tail = self.vertex(0)
            for i in range(1, self.cells.starts.size()):
                self.tails.push_back(tail)
                self.heads.push_back(self.vertex(i))

    def weights(self) -> tuple[bytes, array[int]]:
        """Each arc's weight, packed, and its line."""
        return bytes(byte_array(self.weight_cells)), int_array(self.weight_lines)

    def result(self, lone_vertices: bytes = b"") -> tuple[PackedNames, array[int], array[int]]:
        """The names, the tails and the heads. `lone_vertices` has further names, one per line."""
        self.cells = Cells(lone_vertices, " ")
        self.scan_successors()
        tails = int_array(self.tails)
        vector[i32]().swap(self.tails)
        heads = int_array(self.heads)
        vector[i32]().swap(self.heads)
        return self.names.renumber([tails, heads]), tails, heads
