"""Exact arithmetic on whole columns of amounts. Only an amount that overflows a word takes Python's integers."""

from __future__ import annotations

from array import array

import cython
from cython.cimports.libcpp.vector import vector
from cython.cimports.portfolio.native import i32, i64, int_array, ints, longs, octets, span, u8

from portfolio.graph.amounts import INFINITE, MOST_DIGITS, Amounts

NO_LIMIT = cython.declare(i64, INFINITE)
FULL_WORD = cython.declare(i64, MOST_DIGITS)
WORD_DIGITS = cython.declare(i32, 18)  # the highest power of ten in a word


def add_up(amounts: Amounts, targets: array[int], count: i32) -> Amounts:
    """`count` sums, where `amounts[i]` is added to sum number `targets[i]`, or to none if that is -1."""
    sums = Amounts.filled(count, 0)
    digits, shift, target = longs(amounts.digits), octets(amounts.shifts), ints(targets)
    sum_digits, sum_shift = longs(sums.digits), octets(sums.shifts)
    if len(targets) != len(amounts):
        raise ValueError("each arc must have one weight")
    for i in range(len(targets)):
        at: i32 = target[i]
        if at < 0:
            continue
        if sum_digits[at] == 0:
            sum_shift[at] = shift[i]
        if digits[i] == NO_LIMIT or sum_digits[at] == NO_LIMIT:
            sum_digits[at] = NO_LIMIT
        elif sum_shift[at] == shift[i] and sum_digits[at] >= 0 and 0 <= digits[i] <= FULL_WORD - sum_digits[at]:
            sum_digits[at] += digits[i]
        else:
            sums[at] += amounts[i]
    return sums


def finite_total(amounts: Amounts, ceiling: int | None = None) -> int:
    """The sum of the finite amounts. With a `ceiling`, the sum of all amounts, each capped at the ceiling."""
    digits, shift = longs(amounts.digits), octets(amounts.shifts)
    highest, partial = vector[i64](), vector[i64]()  # by shift: the digits that the ceiling allows, and a sum of digits
    total: int = 0
    above: i64 = 0
    for i in range(len(amounts)):
        while highest.size() <= shift[i]:
            highest.push_back(MOST_DIGITS if ceiling is None else min(MOST_DIGITS, ceiling // _ten_to(highest.size())))
            partial.push_back(0)
        if digits[i] == NO_LIMIT or digits[i] > highest[shift[i]]:
            above += 1
        elif digits[i] < 0:
            total += amounts[i] if ceiling is None else min(ceiling, amounts[i])
        elif digits[i] > FULL_WORD - partial[shift[i]]:
            total += partial[shift[i]] * _ten_to(shift[i])
            partial[shift[i]] = digits[i]
        else:
            partial[shift[i]] += digits[i]
    for i in range(partial.size()):
        total += partial[i] * _ten_to(i)
    return total + above * (ceiling or 0)


def _ten_to(exponent: object) -> int:
    power: int = 10**exponent  # type: ignore[operator]  # as an object, so that Cython takes Python's integers
    return power


def in_units(amounts: Amounts, exponent: i32, cap: i64) -> tuple[array[int], bool]:
    """Each amount divided by 10 ** exponent, rounded down and capped; and whether all below `cap` divided evenly."""
    result = array("q", [cap]) * len(amounts)
    digits, shift, whole = longs(amounts.digits), octets(amounts.shifts), longs(result)
    power = vector[i64](1, 1)
    while power.size() <= WORD_DIGITS:
        power.push_back(10 * power.back())
    lost: i64 = 0
    for i in range(len(amounts)):
        left: i32 = shift[i] - exponent
        if digits[i] >= 0 and left == 0:
            whole[i] = min(cap, digits[i])
        elif digits[i] == 0 or (digits[i] > 0 and left < -WORD_DIGITS):
            whole[i] = 0
            lost |= digits[i]
        elif digits[i] > 0 and left < 0:
            if digits[i] // power[-left] < cap:
                whole[i] = digits[i] // power[-left]
                lost |= digits[i] % power[-left]
        elif digits[i] > 0:
            if left <= WORD_DIGITS and digits[i] <= cap // power[left]:
                whole[i] = digits[i] * power[left]
        elif digits[i] != NO_LIMIT:
            units, rest = divmod(amounts[i], _ten_to(exponent))
            if units < cap:
                whole[i] = units
                lost |= rest > 0
    return result, lost == 0


def multiplied(amounts: Amounts, factor: i64, changed: array[int], surcharge: i64, otherwise: i64) -> Amounts:
    """Each amount times `factor`, plus `surcharge` at the indices in `changed` and `otherwise` elsewhere.

    No result is below 0. An index of -1 is ignored.
    """
    products = Amounts(amounts.digits[:])
    digits, shift, is_changed = longs(products.digits), octets(amounts.shifts), vector[u8](len(amounts), False)
    for place in span(changed):
        if place >= 0:
            is_changed[place] = True
    highest: i64 = (FULL_WORD - max(0, surcharge, otherwise)) // factor
    for i in range(len(amounts)):
        addend: i64 = surcharge if is_changed[i] else otherwise
        if 0 <= digits[i] <= highest and not shift[i]:
            digits[i] = max(0, digits[i] * factor + addend)
        elif digits[i] != NO_LIMIT:
            products[i] = max(0, amounts[i] * factor + addend)
    return products


def infinite_places(amounts: Amounts) -> array[int]:
    digits, places = longs(amounts.digits), vector[i32]()
    for i in range(len(amounts)):
        if digits[i] == NO_LIMIT:
            places.push_back(i)
    return int_array(places)


def infinite_at(amounts: Amounts, targets: array[int]) -> Amounts:
    """A copy of the list `amounts`, with entry i set to infinity wherever `targets[i]` is not negative."""
    changed = Amounts(amounts.digits[:], amounts.shifts[:])
    changed.large.update(amounts.large)
    digits, target = longs(changed.digits), ints(targets)
    for i in range(min(len(amounts), len(targets))):
        if target[i] >= 0:
            digits[i] = NO_LIMIT
    return changed


def once_each(targets: array[int], count: i32) -> Amounts:
    """For each entry of `targets`, 1 if it is the first with its value, and else 0. Values are in 0..count-1."""
    ones = Amounts.filled(len(targets), 0)
    digits, target, is_seen = longs(ones.digits), ints(targets), vector[cython.bint](count, False)
    for i in range(len(targets)):
        digits[i] = not is_seen[target[i]]
        is_seen[target[i]] = True
    return ones
