"""Splits delimited text into rows and cells. The `csv` module takes five times as long, most of it on making strings.

A cell may be in double quotes, in which two quotes stand for one. Blanks around a cell do not count, unless `trims` is
off. `#tag,other` is a row, but `# a remark, perhaps with commas` is a comment.
"""

from __future__ import annotations

from array import array

import cython
from cython.cimports.libcpp.vector import vector
from cython.cimports.portfolio.native import byte_array, i32, i64, int_array, octets, span, u8, u8_ptr

from portfolio.inputs.scanning.scanner import HASH, NEWLINE, PERCENT, QUOTE, RETURN, SPACE, TAB, ScanError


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
    copies: vector[vector[u8]]  # of the wanted columns
    line = cython.declare(i64, visibility="readonly")  # on which the current row starts
    skipped_line = cython.declare(i64, visibility="readonly")  # the first comment among the rows that could be one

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
        if has_delimiter and self.has_begun and not self.skipped_line:
            self.skipped_line = self.next_line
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
    def width_within(self, width: i64) -> i64:
        """The number of cells in the current row, without the empty ones that lie beyond `width`."""
        count: i64 = self.starts.size()
        while count > width and self.starts[count - 1] == self.ends[count - 1]:
            count -= 1
        return count

    @cython.cfunc
    def copy_cell(self, i: i64, column: i64) -> cython.bint:
        if i < self.starts.size():
            at: i64 = self.starts[i]
            while self.has_escape and self.is_quoted[i] and at < self.ends[i]:
                self.copies[column].push_back(self.text[at])
                at += 1 + (self.text[at] == QUOTE)
            self.copies[column].insert(self.copies[column].end(), self.text + at, self.text + self.ends[i])
        self.copies[column].push_back(0)
        return True

    def columns(
        self, after_line: i64, wanted: array[int], width: i64
    ) -> tuple[list[bytes], array[int], dict[int, int]]:
        """The wanted columns, packed; the line of each row; and for each width but `width`, the first line with it."""
        indices, lines = span(wanted), vector[i32]()
        odd_widths: dict[int, int] = {}
        last_width: i64 = width
        self.copies.resize(indices.size())
        for column in range(indices.size()):  # room that stays untouched costs nothing
            self.copies[column].reserve(2 * len(self.data) // indices.size())
        lines.reserve(len(self.data) // 8)
        while self.advance():
            if self.line > after_line:
                lines.push_back(self.line)
                for column in range(indices.size()):
                    self.copy_cell(indices[column], column)
                if self.width_within(width) not in (width, last_width):
                    last_width = self.width_within(width)
                    odd_widths.setdefault(last_width, self.line)
        return (
            [bytes(byte_array(self.copies[column])) for column in range(indices.size())],
            int_array(lines),
            odd_widths,
        )
