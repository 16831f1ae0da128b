"""A column of exact whole numbers, in machine words wherever those can hold them. `arithmetic` computes on it."""

from __future__ import annotations

from array import array
from collections.abc import Iterator, Sequence
from typing import Any

INFINITE, LARGE = -1, -2  # marks in place of digits
MOST_DIGITS = (1 << 63) - 1


class Amounts(Sequence[int | None]):
    """A compact list of exact integers from 0 up, of any size, with None for infinity.

    Number i is `digits[i] * 10 ** shifts[i]`, unless `digits[i]` is INFINITE, or LARGE for one in the dict `large`.
    That dict is slow. The shifts keep floats of any magnitude out of it, and are 0 for ordinary weights.
    """

    def __init__(self, digits: array[int], shifts: bytearray | None = None) -> None:
        self.digits, self.shifts = digits, shifts or bytearray(len(digits))
        self.large: dict[int, int] = {}

    @classmethod
    def filled(cls, count: int, value: int) -> Amounts:
        return cls(array("q", [value]) * count)

    @classmethod
    def of(cls, values: Sequence[Any]) -> Amounts:
        if isinstance(values, Amounts):
            return values
        try:
            return cls(array("q", values))
        except (TypeError, OverflowError):
            amounts = cls.filled(len(values), 0)
            for place, value in enumerate(values):
                amounts[place] = value
            return amounts

    def __len__(self) -> int:
        return len(self.digits)

    def __getitem__(self, place: Any) -> Any:
        if (digits := self.digits[place]) >= 0:
            return digits * 10 ** self.shifts[place]
        return None if digits == INFINITE else self.large[place]

    def __setitem__(self, place: int, value: int | None) -> None:
        self.shifts[place] = 0
        if value is not None and value > MOST_DIGITS:
            self.digits[place], self.large[place] = LARGE, value
        else:
            self.digits[place] = INFINITE if value is None else value

    def __iter__(self) -> Iterator[int | None]:
        return map(self.__getitem__, range(len(self)))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sequence) and list(self) == list(other)
