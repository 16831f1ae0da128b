"""Numbers the vertices of a text while it is split, which spares copying its columns."""

from __future__ import annotations

from array import array

import cython
from cython.cimports.libcpp.vector import vector
from cython.cimports.portfolio.native import advise_huge, byte_array, i32, i64, int_array, octets, span, u8

from portfolio.graph.named import PackedNames
from portfolio.inputs.scanning.cells import NEWLINE, RETURN, SPACE, TAB, Cells, ScanError
from portfolio.inputs.scanning.name_table import ZERO, NameTable

PLUS = cython.declare(u8, 43)  # from here to the digits are the other marks of a number


@cython.final
@cython.cclass
class Scanner:
    cells: Cells
    names: NameTable
    tails: vector[i32]
    heads: vector[i32]
    weight_cells: vector[u8]  # packed
    weight_lines: vector[i32]
    gap_lines: vector[i32]  # of the rows that lack an end
    ends: vector[i64]  # in a plain line: the tail, the head, and where each further number ends

    def __init__(self, cells: Cells) -> None:
        self.cells, self.names = cells, NameTable(4 * len(cells.data) + 1024)
        rows: i64 = len(cells.data) // 8  # a guess; room that stays untouched costs nothing
        self.tails.reserve(rows)
        self.heads.reserve(rows)
        advise_huge(self.tails.data(), 4 * rows)
        advise_huge(self.heads.data(), 4 * rows)

    @cython.cfunc
    def vertex(self, i: i64) -> i32:
        if not self.cells.has_escape:
            return self.names.code(self.cells.text + self.cells.starts[i], self.cells.length(i))
        name: bytes = self.cells.cell(i)
        return self.names.code(octets(name), len(name))

    @cython.cfunc
    @cython.exceptval(check=False)
    def end_of_number(self, at: i64) -> i64:
        text = self.cells.text
        while (PLUS <= text[at] <= ZERO + 9 and text[at] != self.cells.delimiter) or text[at] == ord("e"):
            at += 1
        return at

    @cython.cfunc
    def scan_plain_lines(self, width: i64, weight: i64, takes_words: cython.bint) -> cython.bint:
        """Quickly add an arc for each line, and stop before the first line that is not plain. The result means nothing.

        A plain line has `width` cells: two small whole numbers, and then numbers, or with `takes_words` also words.
        `weight` is the column of the weights, or -1.
        """
        cells, text, limit = self.cells, self.cells.text, self.names.value_limit
        self.ends.resize(width)
        other_delimiter: u8 = TAB if cells.delimiter == SPACE else cells.delimiter
        while True:
            at: i64 = cells.at
            weight_start: i64 = 0
            for column in range(width):
                first: i64 = at
                value: i64 = 0
                while column < 2 and ZERO <= text[at] <= ZERO + 9 and value < limit:
                    value, at = 10 * value + text[at] - ZERO, at + 1
                if column >= 2 and PLUS <= text[at] <= ZERO + 9:
                    at = self.end_of_number(at)
                elif column >= 2 and takes_words and ord("A") <= text[at] <= ord("z"):
                    while text[at] > SPACE and text[at] != cells.delimiter:
                        at += 1
                if at == first or (column < 2 and (value >= limit or (text[first] == ZERO and at > first + 1))):
                    return True
                self.ends[column] = value if column < 2 else at
                weight_start = first if column == weight else weight_start
                at += column == width - 1 and text[at] == RETURN
                if text[at] != NEWLINE if column == width - 1 else text[at] not in (cells.delimiter, other_delimiter):
                    return True
                at += 1
            self.tails.push_back(self.names.mark(self.ends[0]))
            self.heads.push_back(self.names.mark(self.ends[1]))
            if weight >= 0:
                self.weight_cells.insert(self.weight_cells.end(), text + weight_start, text + self.ends[weight])
                self.weight_cells.push_back(0)
                self.weight_lines.push_back(cells.next_line)
            cells.at, cells.next_line = at, cells.next_line + 1

    def scan_arcs(self, ends: tuple[int, int], weight: i64, numeric: array[int], width: i64) -> bool:
        """Add an arc for each row, from the two columns `ends`. `weight` is the column of the weights, or -1.

        Returns False, and stops, at a row that does not have `width` cells, has no number in a `numeric` column, or has
        an empty end while blanks are the delimiter. Returns True once all rows are read.
        """
        cells, others = self.cells, span(numeric)
        tail: i64 = ends[0]
        head: i64 = ends[1]
        while cells.advance():
            if cells.starts.size() != width:
                return False
            for i in others:
                if cells.text[cells.starts[i]] > ZERO + 9 or self.end_of_number(cells.starts[i]) < cells.ends[i]:
                    return False
            if cells.length(tail) and cells.length(head):
                self.tails.push_back(self.vertex(tail))
                self.heads.push_back(self.vertex(head))
                if weight >= 0:
                    cells.copy_cell(weight, cython.address(self.weight_cells))
                    self.weight_lines.push_back(cells.line)
            elif cells.delimiter == SPACE:
                return False
            else:
                self.gap_lines.push_back(cells.line)
                if cells.length(tail) or cells.length(head):
                    self.vertex(tail if cells.length(tail) else head)
            if tail == 0 and head == 1 and ZERO < cells.text[cells.at] <= ZERO + 9 and weight < width:
                self.scan_plain_lines(width, weight, others.size() == 0)
        return True

    def scan_successors(self) -> None:
        """Read all rows, and add an arc from each row's first name to each of its other names."""
        while self.cells.advance():
            if not self.cells.length(0):
                raise ScanError(self.cells.line, "the first name is empty")
            tail = self.vertex(0)
            for i in range(1, self.cells.starts.size()):
                if self.cells.length(i):
                    self.tails.push_back(tail)
                    self.heads.push_back(self.vertex(i))

    def rows(self) -> tuple[bytes, array[int], array[int]]:
        """The scanned weight cells, packed; their line numbers; and the line numbers of rows without a tail or head."""
        return bytes(byte_array(self.weight_cells)), int_array(self.weight_lines), int_array(self.gap_lines)

    def result(self) -> tuple[PackedNames, array[int], array[int]]:
        """The vertices' names, and the arcs' tails and heads as indices into them. Call this once, after scanning."""
        tails = int_array(self.tails)
        vector[i32]().swap(self.tails)
        heads = int_array(self.heads)
        vector[i32]().swap(self.heads)
        return self.names.renumber([tails, heads]), tails, heads
