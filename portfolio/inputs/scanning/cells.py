"""Splits delimited text into rows and cells. The `csv` module takes five times as long, most of it on making strings.

A cell may be in double quotes, in which two quotes stand for one. Blanks around a cell do not count, unless `trims` is
off. `#tag,other` is a row, but `# a remark, perhaps with commas` is a comment.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable

import cython
from cython.cimports.libcpp.vector import vector
from cython.cimports.portfolio.native import byte_array, i32, i64, octets, u8, u8_ptr

from portfolio.inputs.scanning.scanner import HASH, NEWLINE, PERCENT, QUOTE, RETURN, SPACE, TAB, ScanError

APOSTROPHE = cython.declare(u8, 39)


@cython.final
@cython.cclass
class Cells:
    """Relies on the NUL that ends every bytes object, and on there being no other."""

    data: bytes
    text: u8_ptr
    at: i64
    delimiter: u8
    trims: cython.bint
    next_line: i64
    starts: vector[i64]  # of the current row's cells
    ends: vector[i64]
    is_quoted: vector[u8]
    has_escape: cython.bint
    has_begun: cython.bint
    names: vector[u8]
    line = cython.declare(i64, visibility="readonly")  # on which the current row starts
    skipped_a_row = cython.declare(cython.bint, visibility="readonly")  # as a comment, though it has a delimiter

    def __init__(self, data: bytes, delimiter: str, trims: cython.bint = True) -> None:
        self.data, self.text, self.delimiter, self.trims, self.next_line = data, octets(data), ord(delimiter), trims, 1

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def is_line_end(self, at: i64) -> cython.bint:
        return self.text[at] == NEWLINE or self.text[at] == RETURN or not self.text[at]

    @cython.cfunc
    @cython.exceptval(check=False)
    def pass_line_end(self) -> cython.void:
        if self.text[self.at]:
            self.at += 1 + (self.text[self.at] == RETURN and self.text[self.at + 1] == NEWLINE)
            self.next_line += 1

    @cython.cfunc
    @cython.exceptval(check=False)
    def skip_comment(self) -> cython.bint:
        end: i64 = self.at
        has_delimiter: cython.bint = False
        while not self.is_line_end(end):
            has_delimiter |= self.text[end] == self.delimiter and self.delimiter != SPACE
            end += 1
        if has_delimiter and self.text[self.at + 1] not in (SPACE, HASH, PERCENT):
            return False
        self.skipped_a_row |= has_delimiter and self.has_begun
        self.at = end
        self.pass_line_end()
        return True

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def skip_blanks(self) -> cython.void:
        while self.text[self.at] == SPACE or (self.text[self.at] == TAB and self.delimiter != TAB):
            self.at += 1

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def is_cell_end(self, at: i64) -> cython.bint:
        byte = self.text[at]
        return byte == self.delimiter or (
            byte <= RETURN and (self.is_line_end(at) or (byte == TAB and self.delimiter == SPACE))
        )

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def blank_size(self, at: i64) -> i32:
        """In bytes, of a space, tab, no-break space or byte-order mark that starts here."""
        text = self.text
        if text[at] < 0xC2:
            return text[at] == SPACE or text[at] == TAB
        if text[at] == 0xC2 and text[at + 1] == 0xA0:
            return 2
        return 3 * (text[at] == 0xEF and text[at + 1] == 0xBB and text[at + 2] == 0xBF)

    @cython.cfunc
    def read_quoted(self) -> i64:
        """Returns where the closing quote is."""
        self.at += 1
        while self.text[self.at] != QUOTE or self.text[self.at + 1] == QUOTE:
            if not self.text[self.at]:
                raise ScanError(self.line, "a quote is not closed")
            if self.is_line_end(self.at):
                self.pass_line_end()
            else:
                self.has_escape |= self.text[self.at] == QUOTE
                self.at += 1 + (self.text[self.at] == QUOTE)
        end: i64 = self.at
        self.at += 1
        if self.delimiter != SPACE:
            self.skip_blanks()
        if not self.is_cell_end(self.at):
            raise ScanError(self.line, "a quote is not closed, or is out of place")
        return end

    @cython.cfunc
    def read_cell(self) -> cython.bint:
        """Returns whether it is filled."""
        if self.trims:
            self.skip_blanks()
        self.is_quoted.push_back(self.text[self.at] == QUOTE)
        first: i64 = self.at + self.is_quoted.back()
        end: i64 = first
        if self.is_quoted.back():
            end = self.read_quoted()
        else:
            while not self.is_cell_end(end):
                end += 1
            self.at = end
        while self.trims and first < end and self.blank_size(first):
            first += self.blank_size(first)
        while self.trims and first < end:
            last: i64 = end - 1
            while self.text[last] & 0xC0 == 0x80:
                last -= 1
            if not self.blank_size(last):
                break
            end = last
        self.starts.push_back(first)
        self.ends.push_back(end)
        return first < end

    @cython.cfunc
    def advance(self) -> cython.bint:
        """To the next row that has a filled cell. False at the end."""
        is_filled: cython.bint = False
        while not is_filled and self.text[self.at]:
            if self.text[self.at] in (HASH, PERCENT) and self.skip_comment():
                continue
            self.line, self.has_escape, self.has_begun = self.next_line, False, True
            self.starts.clear()
            self.ends.clear()
            self.is_quoted.clear()
            while True:
                is_filled |= self.read_cell()
                if self.delimiter == SPACE:
                    self.skip_blanks()
                if self.is_line_end(self.at):
                    break
                self.at += self.delimiter != SPACE
            self.pass_line_end()
        return is_filled

    @cython.cfunc
    def cell(self, i: i64) -> str:
        text = self.data[self.starts[i] : self.ends[i]].decode()
        return text.replace('""', '"') if self.has_escape and self.is_quoted[i] else text

    def next_row(self) -> list[str] | None:
        return [self.cell(i) for i in range(self.starts.size())] if self.advance() else None

    @cython.cfunc
    @cython.exceptval(check=False)
    def spells(self, i: i64, word: u8_ptr, length: i64) -> cython.bint:
        if self.ends[i] - self.starts[i] != length:
            return False
        place: i64 = 0
        while place < length and self.text[self.starts[i] + place] | 32 == word[place] | 32:
            place += 1
        return place == length

    @cython.cfunc
    def add_name(self, first: u8_ptr, length: i64) -> cython.bint:
        self.names.insert(self.names.end(), first, first + length)
        self.names.push_back(0)
        return True

    def arcs(
        self,
        after_line: i64,
        width: i64,
        ends: tuple[int, int],
        watched: list[tuple[int, bytes]],
        on_odd_row: Callable[[int, list[str]], Iterable[str]],
        weights: tuple[int, list[str], list[int]],
    ) -> bytes:
        """Tails and heads in turn, each ended by a NUL.

        A row is odd unless it has `width` cells, two plain ends, and none of the `watched` words in its column.
        `on_odd_row` gives its tails and heads. For the others, a column's texts and lines go to `weights`; -1 for none.
        """
        tail: i64 = ends[0]
        head: i64 = ends[1]
        weight: i64 = weights[0]
        columns, words, lengths = vector[i64](), vector[u8_ptr](), vector[i64]()
        for column, word in watched:
            if column < width:
                columns.push_back(column)
                words.push_back(octets(word))
                lengths.push_back(len(word))
        has_columns: cython.bint = max(tail, head, weight) < width
        while self.advance():
            if self.line <= after_line:
                continue
            is_plain: cython.bint = (
                has_columns and cython.cast(i64, self.starts.size()) == width and not self.has_escape
            )
            for side in range(2):
                own: i64 = head if side else tail
                is_plain = is_plain and self.starts[own] < self.ends[own] and self.text[self.starts[own]] != APOSTROPHE
            for i in range(columns.size()):
                is_plain = is_plain and not self.spells(columns[i], words[i], lengths[i])
            if not is_plain:
                for name in on_odd_row(self.line, [self.cell(i) for i in range(self.starts.size())]):
                    encoded = name.encode()
                    self.add_name(octets(encoded), len(encoded))
                continue
            self.add_name(self.text + self.starts[tail], self.ends[tail] - self.starts[tail])
            self.add_name(self.text + self.starts[head], self.ends[head] - self.starts[head])
            if weight >= 0:
                weights[1].append(self.cell(weight))
                weights[2].append(self.line)
        return bytes(byte_array(self.names))
