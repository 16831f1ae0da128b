"""The compiled checker's arithmetic on true weights, which need not fit a machine word."""

from __future__ import annotations

from array import array
from typing import Any

import cython
from cython.cimports.libcpp.vector import vector
from cython.cimports.portfolio.native import i32, i64, i64_ptr, int_array, ints, longs, octets, u8_ptr
from cython.cimports.portfolio.proof.fast.declarations import Checker, Range

from portfolio.graph.amounts import INFINITE, Amounts
from portfolio.graph.named import RawGraph
from portfolio.graph.weights import Exact

_MAX_NUMBER = 1 << 62
MAX_TOTAL = cython.declare(i64, 1 << 59)  # so that eight times the sum of the integer weights is below _MAX_NUMBER
MAX_POWER = cython.declare(i32, 18)  # of ten, in a word
MUST_STAY = cython.declare(i64, INFINITE)


@cython.cfunc
def as_range(items: array[int]) -> Range:
    return Range(ints(items), ints(items) + len(items))


def _require_integers(items: Any, low: int, high: int) -> None:
    if type(items) is not list or not all(type(item) is int and low <= item < high for item in items):
        raise ValueError("the step is malformed")


@cython.final
@cython.cclass
class Worth:
    """The true weights of a graph's arcs, and their rounding to the integer weights that the steps count in.

    A rejection is a ValueError and a refusal an OverflowError, as they are from C++.
    """

    checker: cython.pointer[Checker]  # its owner owns this too
    raw: RawGraph
    given: Amounts  # by the input's arcs, in units of the last decimal
    digits: i64_ptr
    shifts: u8_ptr
    decimals: Any
    loops: vector[i32]  # the input's arcs that every solution deletes
    unit: Any  # in units of the last decimal, an integer weight of 1 is unit / fineness
    fineness: Any
    excess: Any  # times fineness

    @cython.cfunc
    def load(self, checker: cython.pointer[Checker], raw: RawGraph, deletes_loops: cython.bint) -> cython.bint:
        assert raw.weights is not None
        self.checker, self.raw, self.given = checker, raw, Amounts.of(raw.weights.values)
        if len(self.given) != len(raw.tails):
            raise ValueError("each arc must have one weight")
        self.digits, self.shifts = longs(self.given.digits), octets(self.given.shifts)
        self.decimals, self.unit, self.fineness, self.excess = raw.weights.decimals, 1, 1, 0
        tail, head = ints(raw.tails), ints(raw.heads)
        for i in range(len(raw.tails) if deletes_loops else 0):
            if tail[i] == head[i]:
                self.loops.push_back(i)
        return True

    @cython.cfunc
    def merge(self, digits: i64_ptr, shifts: u8_ptr) -> dict[int, int]:
        """Store the weight of the checker's arc i, summed over its copies in the input, as digits[i] * 10^shifts[i].

        Returns {i: sum} for sums that do not fit. Their digits[i] is MUST_STAY - 1; MUST_STAY marks an infinite weight.
        """
        places: vector[i32] = self.checker.places_of_inputs(as_range(self.raw.tails), as_range(self.raw.heads))
        large: dict[int, int] = {}
        for i in range(places.size()):
            at: i32 = places[i]
            if at < 0 or not self.digits[i] or digits[at] == MUST_STAY:
                continue
            if self.digits[i] == MUST_STAY or (not digits[at] and self.digits[i] > 0):
                digits[at], shifts[at] = self.digits[i], self.shifts[i]
            elif shifts[at] == self.shifts[i] and 0 < digits[at] < MAX_TOTAL and 0 < self.digits[i] < MAX_TOTAL:
                digits[at] += self.digits[i]
            else:
                large[at] = self.given[i] + (large[at] if digits[at] < 0 else _scaled(digits[at], shifts[at]))
                digits[at] = MUST_STAY - 1
        return large

    def weigh(self, exponent: Any, cap: Any, raised_ends: Any) -> None:
        """The step `weights`: give the checker the arcs' weights in whole units of 10^exponent, and at most `cap`.

        They are rounded down, or up for the arcs in `raised_ends`, a flat list of tails and heads in turn.
        """
        _require_integers([exponent], -999, 1000)
        _require_integers([cap], 0, _MAX_NUMBER)
        _require_integers(raised_ends, 0, self.checker.size())
        self.unit = _scaled(1, max(0, exponent + self.decimals))
        self.fineness = _scaled(1, max(0, -exponent - self.decimals))
        whole = vector[i64](self.checker.arc_count(), 0)
        shift_array = bytearray(whole.size())
        shifts = octets(shift_array)
        large = self.merge(whole.data(), shifts)

        rounded: dict[int, int] = {}  # the weights that Python's integers round
        for at, weight in large.items():
            if whole[at] != MUST_STAY:
                rounded[at] = min(cap, weight * self.fineness // self.unit)
        raised: vector[i32] = raised_ends
        if not raised.empty():
            raised = self.checker.places_of(raised)
        for at in set(int_array(raised)):
            if at >= 0 and whole[at] != MUST_STAY:
                weight = self.fineness * (large[at] if whole[at] < 0 else _scaled(whole[at], shifts[at]))
                rounded[at] = min(cap, -(-weight // self.unit))
                self.excess += max(0, rounded[at] * self.unit - weight)
        _round_down(whole.data(), shifts, whole.size(), exponent + self.decimals, cap)
        for at, weight in rounded.items():
            whole[at] = weight

        total: i64 = 0
        for i in range(whole.size()):
            total += whole[i]
            if total >= MAX_TOTAL:
                raise OverflowError("refused: sums could exceed 62 bits")
        self.checker.weigh(whole)

    @cython.cfunc
    def total(self, arcs: vector[i32]) -> Any:
        """The true weight of these input arcs times 10^decimals, an integer. Raises ValueError if one must stay."""
        total: Any = 0
        for i in arcs:
            if self.digits[i] == MUST_STAY:
                raise ValueError("an arc that must stay is deleted")
            if self.digits[i] < 0 or self.shifts[i]:
                total += self.given[i]
            else:
                total += self.digits[i]
        return total

    def distance(self) -> Exact:
        """The true weight of the deletion set that the checker has accepted, with the loops that must go."""
        places: vector[i32] = self.checker.find_deleted(as_range(self.raw.tails), as_range(self.raw.heads))
        deleted: vector[i32] = self.loops
        for i in range(places.size()):
            if places[i] >= 0:
                deleted.push_back(i)
        return _ratio(self.total(deleted), _scaled(1, self.decimals))

    def lower_bound(self, whole: int) -> Exact:
        scaled = max(0, whole * self.unit - self.excess) + self.fineness * self.total(self.loops)
        return _ratio(scaled, _scaled(self.fineness, self.decimals))


def _scaled(digits: Any, exponent: Any) -> Any:
    return digits * 10**exponent


def _ratio(numerator: int, denominator: int) -> Exact:
    if denominator == 1:
        return numerator
    from fractions import Fraction

    return Fraction(numerator, denominator)


@cython.cfunc
def _round_down(weights: i64_ptr, shifts: u8_ptr, count: i32, exponent: i64, cap: i64) -> cython.bint:
    """Round each weights[i] * 10^shifts[i] down to whole units of 10^exponent, in place. Always returns True.

    A result above `cap` becomes `cap`. So does a negative weight, which is a marker such as MUST_STAY.
    """
    powers = vector[i64](1, 1)
    for _ in range(MAX_POWER):
        powers.push_back(10 * powers.back())
    for i in range(count):
        places: i64 = shifts[i] - exponent
        if weights[i] < 0:
            weights[i] = cap
        elif places < 0:
            weights[i] = weights[i] // powers[-places] if places >= -MAX_POWER else 0
        elif places and weights[i]:
            weights[i] = (
                weights[i] * powers[places] if places <= MAX_POWER and weights[i] <= cap // powers[places] else cap
            )
        weights[i] = min(weights[i], cap)
    return True
