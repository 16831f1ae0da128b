"""Splits text into rows and cells. The `csv` module takes five times as long, most of it on making strings.

Between delimiters, a cell may be in double quotes, in which two quotes stand for one. Blanks around a cell do not
count, unless `trims` is off. `#tag,other` is a row, but `# a remark, perhaps with commas` is a comment.

The delimiter " " stands for the grammar of edge lists. Any blanks separate, and quotes take backslash escapes too. A
line that starts with # or % is a comment. A lone # ends a row.

With `takes_dictionaries`, the dictionary that NetworkX appends to an arc ends the row too.
"""

from __future__ import annotations

import re
from array import array

import cython
from cython.cimports.libcpp.vector import vector
from cython.cimports.portfolio.native import byte_array, i32, i64, int_array, octets, span, u8, u8_ptr

TAB = cython.declare(u8, 9)
NEWLINE = cython.declare(u8, 10)
RETURN = cython.declare(u8, 13)
SPACE = cython.declare(u8, 32)
QUOTE = cython.declare(u8, 34)
HASH = cython.declare(u8, 35)
PERCENT = cython.declare(u8, 37)
COLON = cython.declare(u8, 58)
BACKSLASH = cython.declare(u8, 92)
OPENING_BRACE = cython.declare(u8, 123)
CLOSING_BRACE = cython.declare(u8, 125)
ESCAPES = {b"\\n": b"\n", b"\\r": b"\r", b"\\t": b"\t", b'\\"': b'"', b'""': b'"', b"\\\\": b"\\"}


class ScanError(Exception):
    """A text cannot be split into cells. The arguments are the line number and the cause."""


def unescape(found: re.Match[bytes]) -> bytes:
    return bytes([int(found[1], 16)]) if found[1] else ESCAPES.get(found[0], found[0])


@cython.final
@cython.cclass
class Cells:
    """Splits delimited text into cells, one row at a time. The text must contain no NUL, which marks its end."""

    data: bytes
    text: u8_ptr
    at: i64
    delimiter: u8
    trims: cython.bint
    next_line: i64
    starts: vector[i64]  # of the current row's cells
    ends: vector[i64]
    is_quoted: vector[u8]
    dictionary: i64  # where the current row's dictionary starts, or else the same as `line_end`
    line_end: i64
    has_escape: cython.bint
    is_lenient = cython.declare(cython.bint, visibility="public")  # so that any text splits at blanks
    takes_dictionaries = cython.declare(cython.bint, visibility="public")
    has_dictionaries = cython.declare(cython.bint, visibility="readonly")
    line = cython.declare(i64, visibility="readonly")  # on which the current row starts

    def __init__(self, data: bytes, delimiter: str, trims: cython.bint = True) -> None:
        self.data, self.text, self.delimiter, self.trims, self.next_line = data, octets(data), ord(delimiter), trims, 1

    def skip_to(self, line: i64) -> None:
        """Skip the rows that start above `line`. If blanks are the delimiter, whole lines are skipped unparsed."""
        while self.next_line < line and self.text[self.at]:
            if self.delimiter != SPACE:
                self.split_at_delimiters()
            self.skip_line()

    @cython.cfunc
    @cython.exceptval(check=False)
    def is_line_end(self, at: i64) -> cython.bint:
        return self.text[at] == NEWLINE or self.text[at] == RETURN or not self.text[at]

    @cython.cfunc
    @cython.exceptval(check=False)
    def skip_line(self) -> cython.void:
        while not self.is_line_end(self.at):
            self.at += 1
        self.line_end = self.at
        if self.text[self.at]:
            self.at += 1 + (self.text[self.at] == RETURN and self.text[self.at + 1] == NEWLINE)
            self.next_line += 1

    @cython.cfunc
    @cython.exceptval(check=False)
    def is_comment(self) -> cython.bint:
        end: i64 = self.at
        has_delimiter: cython.bint = False
        while not self.is_line_end(end):
            has_delimiter |= self.text[end] == self.delimiter
            end += 1
        return not has_delimiter or self.text[self.at + 1] in (SPACE, HASH, PERCENT)

    @cython.cfunc
    @cython.exceptval(check=False)
    def skip_blanks(self) -> cython.void:
        while self.text[self.at] == SPACE or (self.text[self.at] == TAB and self.delimiter != TAB):
            self.at += 1

    @cython.cfunc
    @cython.exceptval(check=False)
    def is_cell_end(self, at: i64) -> cython.bint:
        return self.text[at] == self.delimiter or (self.text[at] <= RETURN and self.is_line_end(at))

    @cython.cfunc
    @cython.exceptval(check=False)
    def blank_size(self, at: i64) -> i32:
        """The size in bytes of the space, tab, no-break space or byte-order mark at `at`. 0 if there is none."""
        text = self.text
        if text[at] < 0xC2:
            return text[at] == SPACE or text[at] == TAB
        if text[at] == 0xC2 and text[at + 1] == 0xA0:
            return 2
        return 3 if text[at] == 0xEF and text[at + 1] == 0xBB and text[at + 2] == 0xBF else 0

    @cython.cfunc
    def read_quoted(self) -> i64:
        """Pass over a quoted cell, and return the position of its closing quote."""
        self.at += 1
        while self.text[self.at] != QUOTE or self.text[self.at + 1] == QUOTE:
            if not self.text[self.at]:
                raise ScanError(self.line, "a quote is not closed")
            if self.is_line_end(self.at):
                self.skip_line()
            else:
                self.has_escape |= self.text[self.at] == QUOTE
                self.at += 1 + (self.text[self.at] == QUOTE)
        end: i64 = self.at
        self.at += 1
        self.skip_blanks()
        if not self.is_cell_end(self.at):
            raise ScanError(self.line, "a quote is not closed, or is out of place")
        return end

    @cython.cfunc
    def read_cell(self) -> cython.bint:
        """Add the next cell to the current row, and return whether it is filled."""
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
    def split_at_delimiters(self) -> cython.bint:
        """Split the next row at the delimiter, and return whether any cell is filled."""
        if self.text[self.at] in (HASH, PERCENT) and self.is_comment():
            return False
        is_filled: cython.bint = self.read_cell()
        while not self.is_line_end(self.at):
            self.at += 1
            if self.text[self.at] == OPENING_BRACE and self.take_dictionary():
                break
            is_filled |= self.read_cell()
        return is_filled

    @cython.cfunc
    @cython.inline
    def read_word(self) -> cython.bint:
        text, at = self.text, self.at
        is_quoted: cython.bint = text[at] == QUOTE
        self.starts.push_back(at + is_quoted)
        self.is_quoted.push_back(is_quoted)
        at += 1
        if is_quoted:
            while (text[at] >= SPACE or text[at] == TAB) and (text[at] != QUOTE or text[at + 1] == QUOTE):
                is_escape: cython.bint = text[at] == QUOTE or (text[at] == BACKSLASH and text[at + 1] >= SPACE)
                self.has_escape |= is_escape
                at += 1 + is_escape
            if (text[at] != QUOTE or text[at + 1] > SPACE) and not self.is_lenient:
                raise ScanError(self.line, "a quoted name is not closed, or text follows a closing quote")
        else:
            if text[self.at] < SPACE and not self.is_lenient:
                raise ScanError(self.line, f"unexpected control character {chr(text[self.at])!r}")
            while text[at] > SPACE:
                at += 1
        self.ends.push_back(at)
        self.at = at + (is_quoted and text[at] == QUOTE)
        return True

    @cython.cfunc
    @cython.exceptval(check=False)
    def take_dictionary(self) -> cython.bint:
        """Whether the `{` at the cursor opens a NetworkX attribute dict, as in `a b {'w': 2}`. Records its offset."""
        end: i64 = self.at + 1
        while not self.is_line_end(end) and self.text[end] not in (COLON, OPENING_BRACE, CLOSING_BRACE):
            end += 1
        is_dictionary: cython.bint = self.text[end] == COLON or self.text[self.at + 1] == CLOSING_BRACE
        if is_dictionary and self.takes_dictionaries and self.starts.size() > 1:
            self.dictionary, self.has_dictionaries = self.at, True
        return self.dictionary != 0

    @cython.cfunc
    @cython.inline
    def split_at_blanks(self) -> cython.bint:
        """Split the next line at blanks, and return whether it has a cell."""
        self.skip_blanks()
        if self.text[self.at] in (HASH, PERCENT):
            return False
        while not self.is_line_end(self.at) and (self.text[self.at] != HASH or self.text[self.at + 1] > SPACE):
            if self.text[self.at] == OPENING_BRACE and self.take_dictionary():
                break
            self.read_word()
            self.skip_blanks()
        return not self.starts.empty()

    @cython.cfunc
    def advance(self) -> cython.bint:
        """Move to the next row that has a filled cell. Returns False at the end of the text."""
        is_filled: cython.bint = False
        while not is_filled and self.text[self.at]:
            self.line, self.has_escape, self.dictionary = self.next_line, False, 0
            self.starts.clear()
            self.ends.clear()
            self.is_quoted.clear()
            is_filled = self.split_at_blanks() if self.delimiter == SPACE else self.split_at_delimiters()
            self.skip_line()
            self.dictionary = self.dictionary or self.line_end
        return is_filled

    @cython.cfunc
    def cell(self, i: i64) -> bytes:
        text: bytes = self.data[self.starts[i] : self.ends[i]]
        if not (self.has_escape and self.is_quoted[i]):
            return text
        if self.delimiter != SPACE:
            return text.replace(b'""', b'"')
        return re.sub(rb'\\x(0[1-9a-f]|1[0-9a-f])|\\.|""', unescape, text)

    @cython.cfunc
    @cython.exceptval(check=False)
    def length(self, i: i64) -> i64:
        return self.ends[i] - self.starts[i]

    def next_row(self) -> list[str] | None:
        return [self.cell(i).decode() for i in range(self.starts.size())] if self.advance() else None

    def dictionary_text(self) -> list[str]:
        """A list with the text of the NetworkX attributes that end the current row. Empty if it has none."""
        text: str = self.data[self.dictionary : self.line_end].decode().strip()
        return [text] if text else []

    @cython.cfunc
    def copy_cell(self, i: i64, packed: cython.pointer[vector[u8]]) -> cython.bint:
        """Append the current row's cell i and a NUL to `packed`. Always returns True.

        If the row lacks that cell, the attribute dict that ends the row, such as `{'w': 2}`, is appended, if any.
        """
        if i < self.starts.size() and self.has_escape:
            text: bytes = self.cell(i)
            packed.insert(packed.end(), octets(text), octets(text) + len(text))
        elif i < self.starts.size():
            packed.insert(packed.end(), self.text + self.starts[i], self.text + self.ends[i])
        else:
            packed.insert(packed.end(), self.text + self.dictionary, self.text + self.line_end)
        packed.push_back(0)
        return True

    def columns(self, wanted: array[int], width: i64) -> tuple[list[bytes], array[int], dict[int, int]]:
        """Read all rows. Returns the `wanted` columns, packed; each row's line number; and the odd widths.

        The last is a dict from each number of cells other than `width` to the first line that has that many.
        """
        indices, lines = span(wanted), vector[i32]()
        odd_widths: dict[int, int] = {}
        copies = vector[vector[u8]](indices.size())
        for column in range(indices.size()):  # room that stays untouched costs nothing
            copies[column].reserve(2 * len(self.data) // indices.size())
        lines.reserve(len(self.data) // 8)
        while self.advance():
            lines.push_back(self.line)
            for column in range(indices.size()):
                self.copy_cell(indices[column], cython.address(copies[column]))
            count: i64 = self.starts.size()
            while count > width and not self.length(count - 1):  # empty cells beyond the width do not count
                count -= 1
            if count != width:
                odd_widths.setdefault(count, self.line)
        return [bytes(byte_array(copies[column])) for column in range(indices.size())], int_array(lines), odd_widths
