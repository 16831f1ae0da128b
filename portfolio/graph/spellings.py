"""Finds, sorts and picks packed names without making a string of each."""

from __future__ import annotations

from array import array
from collections.abc import Hashable

import cython
from cython.cimports.libc.string import memcmp
from cython.cimports.libcpp.algorithm import sort
from cython.cimports.libcpp.utility import pair
from cython.cimports.libcpp.vector import vector
from cython.cimports.portfolio.native import (
    byte_array,
    i32,
    i64,
    int_array,
    ints,
    long_array,
    longs,
    octets,
    span,
    u8,
    u8_ptr,
    u64,
)


@cython.final
@cython.cclass
class Spellings:
    """Finds and sorts distinct vertex names without making strings of them. Build it from `PackedNames.arrays()`."""

    text: vector[u8]
    start: vector[i64]
    slots: vector[i32]  # a hash table of the names' numbers, made on the first look-up

    def __init__(self, decimals: array[int], text: bytes | bytearray, start: array[int]) -> None:
        self.start.reserve(len(decimals) + len(start))
        for decimal in span(decimals):
            self.start.push_back(self.text.size())
            self.text.push_back(0)
            rest: i32 = decimal // 10
            while rest:
                self.text.push_back(0)
                rest //= 10
            rest = decimal
            for at in range(self.text.size() - 1, self.start.back() - 1, -1):
                self.text[at], rest = ord("0") + rest % 10, rest // 10
        first, offset = octets(text), longs(start)
        for i in range(len(start)):
            self.start.push_back(self.text.size() + offset[i])
        self.text.insert(self.text.end(), first, first + len(text))

    @cython.cfunc
    @cython.exceptval(check=False)
    def length(self, v: i32) -> i64:
        return self.start[v + 1] - self.start[v]

    @cython.cfunc
    @cython.exceptval(check=False)
    def slot_of(self, name: u8_ptr, length: i64) -> u64:
        """The index in the hash table `slots` that holds this name, or else the empty one in which it belongs."""
        slot: u64 = 0
        for i in range(length):
            slot = (slot + name[i] + 1) * cython.cast(u64, 0x9E3779B97F4A7C15)
            slot ^= slot >> 32
        while True:
            slot &= self.slots.size() - 1
            v: i32 = self.slots[slot]
            if v < 0 or (self.length(v) == length and not memcmp(self.text.data() + self.start[v], name, length)):
                return slot
            slot += 1

    def find(self, name: Hashable) -> int:
        """The name's number, or -1."""
        if not isinstance(name, str):
            return -1
        if self.slots.empty():
            self.slots.assign(2 << int(self.start.size()).bit_length(), -1)
            for v in range(self.start.size() - 1):
                self.slots[self.slot_of(self.text.data() + self.start[v], self.length(v))] = v
        encoded = name.encode("utf-8", "surrogatepass")
        return self.slots[self.slot_of(octets(encoded), len(encoded))]

    def order(self) -> array[int]:
        """The vertex numbers sorted by name: shorter names first, and those of equal length by their bytes."""
        keyed = vector[pair[u64, i32]]()
        for v in range(self.start.size() - 1):
            keyed.push_back(pair[u64, i32](self.length(v), v))
        ties = vector[i64]()  # the ranges that are left to sort: first, end, and how many bytes their keys have seen
        ties.push_back(0)
        ties.push_back(keyed.size())
        ties.push_back(0)
        while not ties.empty():
            first, end, depth = ties[ties.size() - 3], ties[ties.size() - 2], ties.back()
            ties.resize(ties.size() - 3)
            sort(keyed.begin() + first, keyed.begin() + end)
            while first < end:
                last: i64 = first + 1
                while last < end and keyed[last].first == keyed[first].first:
                    last += 1
                if last > first + 1 and depth < self.length(keyed[first].second):
                    for i in range(first, last):
                        keyed[i].first = self.word(keyed[i].second, depth)
                    ties.push_back(first)
                    ties.push_back(last)
                    ties.push_back(depth + 8)
                first = last
        numbers = vector[i32]()
        for entry in keyed:
            numbers.push_back(entry.second)
        return int_array(numbers)

    @cython.cfunc
    @cython.exceptval(check=False)
    def word(self, v: i32, depth: i64) -> u64:
        """Up to eight bytes of name number v, from the offset `depth` on, as one integer to sort by."""
        word: u64 = 0
        for at in range(self.start[v] + depth, min(self.start[v] + depth + 8, self.start[v + 1])):
            word = word << 8 | self.text[at]
        return word

    def packed(self, order: array[int]) -> tuple[bytearray, array[int]]:
        """The names with the numbers in `order`, joined into one UTF-8 text, and the offset at which each starts."""
        text, start = vector[u8](), vector[i64](1, 0)
        for v in span(order):
            text.insert(text.end(), self.text.begin() + self.start[v], self.text.begin() + self.start[v + 1])
            start.push_back(text.size())
        return byte_array(text), long_array(start)


def names_at(decimals: array[int], text: bytes | bytearray, start: array[int], vertices: array[int]) -> list[Hashable]:
    """Return the names of `vertices` as strings.

    A vertex v below `len(decimals)` is named `str(decimals[v])`. The names of the later vertices follow each other in
    `text`, in UTF-8, and the i-th of them is `text[start[i]:start[i + 1]]`.
    """
    decimal, offset, decimal_count = ints(decimals), longs(start), len(decimals)
    names: list[Hashable] = []
    for v in span(vertices):
        if v < decimal_count:
            names.append(str(decimal[v]))
        else:
            names.append(
                text[offset[v - decimal_count] : offset[v - decimal_count + 1]].decode("utf-8", "surrogatepass")
            )
    return names
