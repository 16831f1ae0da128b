"""The compiled checker's arithmetic on true weights, which need not fit a machine word."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from fractions import Fraction
from typing import Any

from portfolio.graph.named import RawGraph

_MAX_NUMBER = 1 << 62
Arc = tuple[int, int]


def _require_integers(items: Any, low: int, high: int) -> None:
    if type(items) is not list or not all(type(item) is int and low <= item < high for item in items):
        raise ValueError("the step is malformed")


def _arcs(ends: list[int]) -> Iterable[Arc]:
    return zip(ends[::2], ends[1::2], strict=True)


class Worth:
    """The true weights of a graph's arcs, and their rounding to the whole weights that the steps count in.

    A rejection is a ValueError and a refusal an OverflowError, as they are from C++.
    """

    def __init__(self, raw: RawGraph, number_of: Callable[[int], int], deletes_loops: bool) -> None:
        assert raw.weights is not None
        arcs = list(zip(map(number_of, raw.tails), map(number_of, raw.heads), strict=True))
        self._exact = dict(zip(arcs, raw.weights.values, strict=True))
        if len(self._exact) < len(arcs):  # duplicates add their weights
            self._exact = dict.fromkeys(arcs, 0)
            for arc, weight in zip(arcs, raw.weights.values, strict=True):
                before = self._exact[arc]
                self._exact[arc] = None if before is None or weight is None else before + weight
        self._decimals = raw.weights.decimals
        self._loops = [(u, v) for u, v in self._exact if u == v and deletes_loops]
        self._unit = self._fineness = 1  # in units of the weights' last decimal, a whole weight is unit / fineness
        self._excess = 0  # times fineness

    def round(self, exponent: Any, cap: Any, raised_ends: Any, size: int) -> dict[Arc, int]:
        """The whole weights that a `weights` step with these arguments calls for."""
        _require_integers([exponent], -999, 1000)
        _require_integers([cap], 0, _MAX_NUMBER)
        _require_integers(raised_ends, 0, size)
        raised, shift = set(_arcs(raised_ends)), exponent + self._decimals
        self._unit, self._fineness = unit, fineness = 10 ** max(0, shift), 10 ** max(0, -shift)
        whole = {
            arc: cap if weight is None or (own := weight * fineness // unit) > cap else own
            for arc, weight in self._exact.items()
            if arc[0] != arc[1]
        }
        for arc in raised.intersection(whole):
            if (weight := self._exact[arc]) is not None:
                whole[arc] = min(cap, (weight * fineness + unit - 1) // unit)
        exact = ((whole[arc], self._exact[arc]) for arc in raised.intersection(whole))
        self._excess = sum(max(0, own * unit - weight * fineness) for own, weight in exact if weight is not None)
        if 8 * sum(whole.values()) >= _MAX_NUMBER:
            raise OverflowError("refused: sums could exceed 62 bits")
        return whole

    def _total(self, arcs: Iterable[Arc]) -> Fraction:
        weights = [self._exact[arc] for arc in arcs]
        if None in weights:
            raise ValueError("an arc that must stay is deleted")
        return Fraction(sum(weight or 0 for weight in weights), 10**self._decimals)

    def distance(self, deleted_ends: list[int]) -> Fraction:
        return self._total([*_arcs(deleted_ends), *self._loops])

    def lower_bound(self, whole: int) -> Fraction:
        scaled = max(0, whole * self._unit - self._excess)
        return self._total(self._loops) + Fraction(scaled, self._fineness * 10**self._decimals)
