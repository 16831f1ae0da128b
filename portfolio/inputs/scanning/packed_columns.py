"""Loops over whole columns. A *packed* column is one bytes object with a NUL after each cell's UTF-8 text."""

from __future__ import annotations

from array import array

import cython
from cython.cimports.libcpp.vector import vector
from cython.cimports.portfolio.native import byte_array, i32, i64, int_array, ints, longs, octets, u8, u8_ptr, zeros

from portfolio.graph.named import PackedNames
from portfolio.inputs.scanning.name_table import NameTable


def packed(text: bytes | bytearray, start: array[int]) -> bytes:
    """The cells with a NUL after each. Cell i is `text[start[i] : start[i + 1]]`."""
    cells, first, offsets = vector[u8](), octets(text), longs(start)
    cells.reserve(len(text) + len(start))
    for i in range(len(start) - 1):
        cells.insert(cells.end(), first + offsets[i], first + offsets[i + 1])
        cells.push_back(0)
    return bytes(byte_array(cells))


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def cell_length(cell: u8_ptr) -> i64:
    length: i64 = 0
    while cell[length]:
        length += 1
    return length


def number_packed(
    tail_cells: bytes, head_cells: bytes, height: i64, decimals_first: cython.bint
) -> tuple[PackedNames, array[int], array[int], array[int]]:
    """Number the names in two packed columns of `height` cells. Returns the names, tails, heads and incomplete rows.

    An incomplete row lacks a tail or a head, and gives no arc. With `decimals_first`, names that are small whole
    numbers come first, by rising value.
    """
    names = NameTable(4 * (len(tail_cells) + len(head_cells)) + 1024 if decimals_first else 0)
    tail, head = octets(tail_cells), octets(head_cells)
    tails, heads = zeros(height), zeros(height)
    tail_codes, head_codes = ints(tails), ints(heads)
    gaps, lone = vector[i32](), vector[u8_ptr]()
    for row in range(height):
        tail_length, head_length = cell_length(tail), cell_length(head)
        if tail_length and head_length:
            tail_codes[row - gaps.size()] = names.code(tail, tail_length)
            head_codes[row - gaps.size()] = names.code(head, head_length)
        else:
            gaps.push_back(row)
            if tail_length or head_length:
                lone.push_back(tail if tail_length else head)
        tail, head = tail + (tail_length + 1), head + (head_length + 1)
    for name in lone:
        names.code(name, cell_length(name))
    del tails[height - gaps.size() :], heads[height - gaps.size() :]
    return names.renumber([tails, heads]), tails, heads, int_array(gaps)


def tally(ends: array[int], vertex_count: i32) -> array[int]:
    """For each vertex number, how often it occurs in `ends`."""
    result = zeros(vertex_count)
    count, end = ints(result), ints(ends)
    for i in range(len(ends)):
        count[end[i]] += 1
    return result
