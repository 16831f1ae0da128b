"""Weights as they were given, exactly, and as the whole numbers that solvers work with.

Solvers get each weight in units of a power of ten, capped just above what a known solution costs. Usually that loses
nothing. If the sum would not fit, the unit is coarser and weights are rounded down, so every bound stays true.

Rounding leaves a sliver between bound and solution. It closes on a second run in which the solution's own arcs are
rounded up: what is optimal even so is optimal for the true weights.
"""

from __future__ import annotations

import math
import re
from array import array
from collections.abc import Collection, Sequence
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

from portfolio.graph.amounts import Amounts
from portfolio.graph.compiled import (
    add_up,
    arc_numbers,
    as_columns,
    counting,
    finite_total,
    group_by,
    in_units,
    infinite_at,
    infinite_places,
    scan_decimals,
    taken,
)
from portfolio.graph.dag import Dag

if TYPE_CHECKING:
    from fractions import Fraction

Exact: TypeAlias = "Fraction | int"
Arc = tuple[int, int]

LARGEST_EXACT_SUM = 1 << 58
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


class Weights(NamedTuple):
    """The weight of each arc of the input, in units of 10 ** -decimals. None marks an arc that must stay."""

    values: Sequence[int | None]
    decimals: int = 0
    are_counts: bool = False  # the input has none; these count each arc once, and mark those that must stay

    @classmethod
    def scan(cls, cells: bytes) -> Weights | None:
        """Parse NUL-terminated weights quickly. Returns None if one is in a form that only `parse` can read."""
        found = scan_decimals(cells)
        return found and cls(*found)

    @classmethod
    def parse(cls, texts: Sequence[str]) -> Weights:
        """Read one weight from each text, exactly. Raises WeightError for a text that is no valid weight."""
        parsed = {}
        for text in dict.fromkeys(texts):
            try:
                parsed[text] = (int(text), 0) if len(text) < 19 and text.isascii() and text.isdigit() else _parse(text)
            except ValueError as error:
                raise WeightError(texts.index(text), str(error)) from None
        decimals = max([0, *(places for _, places in parsed.values())])
        values = {text: digits and digits * 10 ** (decimals - places) for text, (digits, places) in parsed.items()}
        return cls(Amounts.of(list(map(values.__getitem__, texts))), decimals)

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
    return f"{'-' if value < 0 else ''}{whole}.{fraction:0{decimals}}".rstrip("0").removesuffix(".")


def as_number(value: Exact, weights: Weights | None) -> float:
    """Convert an exact cost for output: round up to an int if all weights are integers, else to the nearest float."""
    return float(value) if weights and weights.decimals else math.ceil(value)


def as_bounds(lower: Exact, upper: Exact, weights: Weights | None) -> tuple[float, float]:
    """Return (lower, upper) for output: as floats if `weights` has decimals, and otherwise rounded up to ints.

    If `lower` < `upper`, their floats might still be equal, or the lower one might print as more than `lower`. In both
    cases the next smaller float is returned for `lower`, so that the gap stays visible and the bound stays true.
    """
    low, high = as_number(lower, weights), as_number(upper, weights)
    if lower < upper and isinstance(low, float):
        from fractions import Fraction

        if low == high or Fraction(repr(low)) > lower:
            low = math.nextafter(low, 0)
    return low, high


class Scale(NamedTuple):
    """How true weights became integers: divided by 10 ** exponent, rounded down (up for the `raised` arcs), capped."""

    exponent: int
    cap: int
    raised: list[Arc]  # rounded up; the others are rounded down
    is_exact: bool  # but for the cap
    excess: int  # what rounding up has added, in units of the weights' last decimal


class ArcWeights:
    """Looks up the input's exact weights for arcs of the graph that gets solved. Merged arcs add their weights.

    No copy is kept, so each look-up passes over the whole input. Ask for all arcs at once.
    """

    def __init__(self, vertex_count: int, tails: array[int], heads: array[int], given: Weights) -> None:
        self._vertex_count, self._ends = vertex_count, (tails, heads)
        self._given, self.decimals = Amounts.of(given.values), given.decimals

    def in_order_of(self, dag: Dag) -> Amounts:
        return add_up(self._given, dag.numbers(*self._ends), dag.arc_count)

    def of(self, arcs: Collection[Arc]) -> Amounts:
        """The weights of these distinct arcs or loops, as integers: 1.25 is 125 if `self.decimals` is 2."""
        if not arcs:
            return Amounts.filled(0, 0)
        return add_up(self._given, self._places_among(arcs), len(arcs))

    def _places_among(self, arcs: Collection[Arc]) -> array[int]:
        """For each arc of the input, its place among these distinct arcs, or -1."""
        tails, heads = as_columns(arcs)
        start, places = group_by(max(self._vertex_count, len(arcs)), tails, counting(len(arcs)))
        numbers = arc_numbers(start, taken(heads, places), *self._ends)
        return taken(places, numbers)

    def total(self, arcs: Collection[Arc]) -> Exact:
        """The true total weight of these arcs. An arc that must stay counts as 0."""
        return _exact(finite_total(self.of(arcs)), self.decimals)

    def spelled(self, arcs: Collection[Arc]) -> list[str]:
        return [spell(value, self.decimals) for value in self.of(arcs)]

    def numbers(self, arcs: Collection[Arc]) -> list[float]:
        """The weights of these arcs as Python numbers: ints if all weights are integers, and else floats."""
        unit = 10**self.decimals
        return [math.inf if value is None else value / unit if self.decimals else value for value in self.of(arcs)]

    def infinite_arcs(self) -> list[Arc]:
        places = infinite_places(self._given)
        return list(dict.fromkeys(zip(*(taken(ends, places) for ends in self._ends), strict=True)))

    def keeping(self, arcs: Collection[Arc]) -> Amounts:
        """The weights of all arcs of the input, with those of `arcs` made infinite so that they must stay."""
        return infinite_at(self._given, self._places_among(arcs))

    def scale(
        self, dag: Dag, solution: Collection[Arc] | None = None, *, raises: bool = False, room: int = 1
    ) -> tuple[Scale, array[int]]:
        """Convert the weights of the DAG's arcs to the solvers' integers. Returns the `Scale` used, and the integers.

        They can be multiplied by `room` without overflow, and are rounded down if need be; with `raises`, those of the
        deletion set `solution` are rounded up. Weights above that set's cost are capped, which can allow a finer unit.
        """
        exact = self.in_order_of(dag)
        known = [(u, v) for u, v in solution or () if u != v]
        numbers = dag.numbers(*as_columns(known))
        ceiling = 1 + (finite_total(exact) if solution is None else sum(filter(None, map(exact.__getitem__, numbers))))
        if (total := room * finite_total(exact, ceiling)) < LARGEST_EXACT_SUM:
            return Scale(-self.decimals, ceiling, [], True, 0), in_units(exact, 0, ceiling)[0]
        shift, raised = len(str(total // _LARGEST_ROUNDED_SUM)), known if raises else []
        unit, excess = 10**shift, 0
        cap = ceiling // unit + len(raised) + 1
        whole, is_exact = in_units(exact, shift, cap)
        for number in numbers if raises else ():
            if missing := -(exact[number] or 0) % unit:
                whole[number] += 1
                excess += missing
        return Scale(shift - self.decimals, cap, raised, is_exact, excess), whole

    def true_bound(self, whole: int, scale: Scale) -> Exact:
        """Convert a lower bound under the weights of `scale` into one under the true weights."""
        return _exact(max(0, whole * 10 ** (scale.exponent + self.decimals) - scale.excess), self.decimals)
