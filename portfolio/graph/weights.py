"""Weights as they were given, exactly, and as the whole numbers that solvers work with.

Solvers get each weight in units of a power of ten, capped just above what a known solution costs. Usually that loses
nothing. If the sum would not fit, the unit is coarser and weights are rounded down, so every bound stays true.

Rounding leaves a sliver between bound and solution. It closes on a second run in which the solution's own arcs are
rounded up: what is optimal even so is optimal for the true weights.
"""

from __future__ import annotations

import math
import operator
import re
from array import array
from collections.abc import Collection, Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

from portfolio.graph.compiled import scan_decimals

if TYPE_CHECKING:
    from fractions import Fraction

Exact: TypeAlias = "Fraction | int"
Arc = tuple[int, int]

_LARGEST_EXACT_SUM = 1 << 58
_LARGEST_ROUNDED_SUM = 1 << 52  # once something is lost anyway, bounds get room to work in
_LARGEST_EXPONENT = 400
_NUMBER = r"([+-]?)(?=\.?[0-9])([0-9]{0,999})(?:\.([0-9]{0,999}))?(?:[eE]([+-]?[0-9]{1,9}))?"


class WeightError(ValueError):
    """A weight that cannot be read. The arguments are its position and the cause."""


def is_infinite(text: str) -> bool:
    return text.lower().removeprefix("+") in ("inf", "infinity", "∞")


def _parse(text: str) -> tuple[int | None, int]:
    """A weight's digits as an integer, or None if it is infinite, and how many of them are decimals."""
    if not text:
        raise ValueError("the weight is missing")
    if is_infinite(text):
        return None, 0
    if not (found := re.fullmatch(_NUMBER, text.replace("\N{MINUS SIGN}", "-"))):
        raise ValueError(f"the weight {text[:40]!r} is {'negative' if text.lower() == '-inf' else 'not a number'}")
    sign, whole, fraction, exponent = found.groups("")
    fraction = fraction.rstrip("0")
    digits, decimals = int(whole + fraction or 0), len(fraction) - int(exponent or 0)
    if digits and sign == "-":
        raise ValueError(f"the weight {text[:40]} is negative")
    if digits and (decimals > _LARGEST_EXPONENT or len(str(digits)) - decimals > 300):
        raise ValueError(f"the weight {text[:40]} is out of range: 1e-400 to under 1e300, or inf if the arc must stay")
    while decimals > 0 and digits and digits % 10 == 0:
        digits, decimals = digits // 10, decimals - 1
    return digits, decimals if digits else 0


class _Scanned(Sequence[int]):
    """Scanned weights as integers in a common unit. They can pass 64 bits, so each is computed only on access."""

    def __init__(self, digits: array[int], places: array[int], decimals: int) -> None:
        self.digits, self.places, self.decimals = digits, places, decimals

    def __len__(self) -> int:
        return len(self.digits)

    def __getitem__(self, arc: Any) -> Any:
        return self.digits[arc] * 10 ** (self.decimals - self.places[arc])

    def __iter__(self) -> Iterator[int]:
        factors = {own: 10 ** (self.decimals - own) for own in set(self.places)}
        return map(operator.mul, self.digits, map(factors.__getitem__, self.places))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sequence) and list(self) == list(other)


class Weights(NamedTuple):
    """The weight of each arc of the input, in units of 10 ** -decimals. None marks an arc that must stay."""

    values: Sequence[int | None]
    decimals: int = 0
    are_counts: bool = False  # the input has none; these count each arc once, and mark those that must stay

    @classmethod
    def scan(cls, cells: bytes) -> Weights | None:
        """Read weights quickly from texts that each end in a NUL. None if some text needs `parse`."""
        found = scan_decimals(cells)
        return found and cls(_Scanned(*found), found[2])

    @classmethod
    def parse(cls, texts: Sequence[str]) -> Weights:
        """Read one weight from each text, exactly. Raises WeightError for a text that is no valid weight."""
        parsed = {}
        for text in dict.fromkeys(texts):
            try:
                parsed[text] = (int(text), 0) if len(text) < 19 and text.isascii() and text.isdigit() else _parse(text)
            except ValueError as error:
                raise WeightError(texts.index(text), str(error)) from None
        decimals = max([0, *(own for _, own in parsed.values())])
        values = {text: digits and digits * 10 ** (decimals - own) for text, (digits, own) in parsed.items()}
        return cls(list(map(values.__getitem__, texts)), decimals)

    def fractions(self) -> list[Exact | None]:
        return [None if value is None else _exact(value, self.decimals) for value in self.values]


def _exact(value: int, decimals: int) -> Exact:
    if not decimals:
        return value
    from fractions import Fraction

    return Fraction(value, 10**decimals)


def spell(value: int | None, decimals: int) -> str:
    """`value` * 10 ** -decimals as exact decimal text, or "inf" for None."""
    if value is None:
        return "inf"
    whole, fraction = divmod(abs(value), 10**decimals)
    return f"{'-' * (value < 0)}{whole}.{fraction:0{decimals}}".rstrip("0").removesuffix(".")


def as_number(value: Exact, weights: Weights | None) -> float:
    """The value for a result: rounded up to an int where the weights are whole numbers, and else the nearest float."""
    return float(value) if weights and weights.decimals else math.ceil(value)


def as_bounds(lower: Exact, upper: Exact, weights: Weights | None) -> tuple[float, float]:
    """Both bounds as numbers that are equal only if the bounds are. The lower one does not print as more than it is."""
    low, high = as_number(lower, weights), as_number(upper, weights)
    if lower < upper and isinstance(low, float):
        from fractions import Fraction

        if low == high or Fraction(repr(low)) > lower:
            low = math.nextafter(low, 0)
    return low, high


class Scale(NamedTuple):
    """Whole weights in units of 10 ** exponent."""

    exponent: int
    cap: int
    raised: list[Arc]  # rounded up; the others are rounded down
    is_exact: bool  # but for the cap
    weights: array[int]


class ArcWeights:
    """The weights of a graph's distinct arcs: duplicates have added theirs."""

    def __init__(self, arcs: list[Arc], given: Weights) -> None:
        self.decimals = given.decimals
        self.of = dict(zip(arcs, given.values, strict=True))
        if len(self.of) < len(arcs):
            self.of = dict.fromkeys(self.of, 0)
            for arc, weight in zip(arcs, given.values, strict=True):
                before = self.of[arc]
                self.of[arc] = None if before is None or weight is None else before + weight
        self.arcs = [arc for arc in self.of if arc[0] != arc[1]]
        self.values = list(self.of.values() if len(self.arcs) == len(self.of) else map(self.of.__getitem__, self.arcs))

    def total(self, arcs: Iterable[Arc]) -> Exact:
        """The true total weight of these arcs. An arc that must stay counts as 0."""
        return _exact(self._sum(arcs), self.decimals)

    def _sum(self, arcs: Iterable[Arc]) -> int:
        return sum(filter(None, map(self.of.__getitem__, arcs)))

    def scale(self, solution: Collection[Arc] | None = None) -> Scale:
        """The whole weights that the solvers get.

        With a known `solution`, the cap is lower and so the unit perhaps finer, and that solution's arcs are rounded
        up.
        """
        ceiling = 1 + (sum(filter(None, self.values)) if solution is None else self._sum(solution))
        values = [ceiling if value is None or value > ceiling else value for value in self.values]
        if (total := sum(values)) < _LARGEST_EXACT_SUM:
            return Scale(-self.decimals, ceiling, [], True, array("q", values))
        shift = len(str(total // _LARGEST_ROUNDED_SUM))
        unit, raised = 10**shift, set(solution or ())
        cap = ceiling // unit + len(raised) + 1
        exact = [(self.of[arc], arc in raised) for arc in self.arcs]
        whole = [
            cap if value is None else min(cap, (value + is_raised * (unit - 1)) // unit) for value, is_raised in exact
        ]
        is_exact = not any(value % unit for value, _ in exact if value)
        return Scale(shift - self.decimals, cap, sorted(raised), is_exact, array("q", whole))

    def true_bound(self, whole: int, scale: Scale) -> Exact:
        """Convert a lower bound under the weights of `scale` into one under the true weights."""
        unit = 10 ** (scale.exponent + self.decimals)
        excess = sum(-(self.of[arc] or 0) % unit for arc in scale.raised)
        return _exact(max(0, whole * unit - excess), self.decimals)
