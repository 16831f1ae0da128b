"""Reads a whole column of decimal numbers, exactly."""

from __future__ import annotations

import cython
from cython.cimports.libcpp.vector import vector
from cython.cimports.portfolio.native import i32, i64, longs, octets, u8

from portfolio.graph.amounts import INFINITE, Amounts

DIGIT_ZERO = cython.declare(u8, 48)
MOST_SIGNIFICAND = cython.declare(i64, 10**17)  # one more digit still fits
MOST_PLACES = cython.declare(i32, 200)


def scan_decimals(cells: bytes) -> tuple[Amounts, int] | None:
    """Parse NUL-terminated numbers into amounts in units of their last decimal place, and how many places that is.

    None unless all are like 12, 0.5, 1.5e-07 or inf, with up to 18 digits.
    """
    text = octets(cells)
    count: i32 = 0
    for i in range(len(cells)):
        count += text[i] == 0
    amounts = Amounts.filled(count, 0)
    significand, shift = longs(amounts.digits), octets(amounts.shifts)
    places = vector[cython.short](len(amounts), 0)
    most: i32 = 0
    at: i64 = 0
    for i in range(places.size()):
        if text[at] == ord("i") and text[at + 1] == ord("n") and text[at + 2] == ord("f") and not text[at + 3]:
            significand[i], at = INFINITE, at + 4
            continue
        digits: i64 = 0
        decimals: i32 = 0
        has_point: cython.bint = False
        if not DIGIT_ZERO <= text[at] <= DIGIT_ZERO + 9:
            return None
        while DIGIT_ZERO <= text[at] <= DIGIT_ZERO + 9 or (text[at] == ord(".") and not has_point):
            if text[at] == ord("."):
                has_point = True
            elif digits >= MOST_SIGNIFICAND or decimals >= MOST_PLACES:
                return None
            else:
                digits, decimals = 10 * digits + text[at] - DIGIT_ZERO, decimals + has_point
            at += 1
        if text[at] in b"eE" and text[at + 1] in b"+-" and DIGIT_ZERO <= text[at + 2] <= DIGIT_ZERO + 9:
            sign: i32 = 1 if text[at + 1] == ord("-") else -1
            exponent: i32 = 0
            at += 2
            while DIGIT_ZERO <= text[at] <= DIGIT_ZERO + 9 and exponent < 10:
                exponent = 10 * exponent + text[at] - DIGIT_ZERO
                at += 1
            decimals += sign * exponent
        if text[at]:
            return None
        while decimals > 0 and digits % 10 == 0:
            digits, decimals = digits // 10, decimals - 1
        significand[i], places[i] = digits, decimals
        most, at = max(most, decimals), at + 1
    for i in range(places.size()):
        missing: i32 = most - places[i] if significand[i] > 0 else 0
        while missing and significand[i] < 9 * MOST_SIGNIFICAND:
            significand[i], missing = 10 * significand[i], missing - 1
        if missing > 255:
            return None
        shift[i] = missing
    return (amounts, most) if at == len(cells) else None
