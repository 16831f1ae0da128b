"""Reads a whole column of decimal numbers, exactly."""

from __future__ import annotations

from array import array

import cython
from cython.cimports.libcpp.vector import vector
from cython.cimports.portfolio.native import i32, i64, int_array, long_array, octets, u8

DIGIT_ZERO = cython.declare(u8, 48)
MOST_SIGNIFICAND = cython.declare(i64, 10**17)  # one more digit still fits
MOST_PLACES = cython.declare(i32, 200)


def scan_decimals(cells: bytes) -> tuple[array[int], array[int], int] | None:
    """Parse NUL-terminated numbers into each one's digits, each one's decimal places, and the most places of any.

    None unless all are like 12, 0.5 or 1.5e-07, with up to 18 digits.
    """
    text, size = octets(cells), len(cells)
    significands, places = vector[i64](), vector[i32]()
    most: i32 = 0
    at: i64 = 0
    while at < size:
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
        significands.push_back(digits)
        places.push_back(decimals)
        most, at = max(most, decimals), at + 1
    return long_array(significands), int_array(places), most
