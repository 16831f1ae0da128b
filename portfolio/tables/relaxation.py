"""One run of the Lagrangian bound on some cost tables, from a high temperature to a low one.

Each level adds triangles along frustrated cycles, lowers the temperature, and passes messages. The bound is valid after
every level, and nears the optimum of the linear relaxation as the temperature falls. Floats only steer: what leaves
this module as `Moves` is in integers. The headers beside it do the work, on as many threads as they are given.
"""

from __future__ import annotations

from array import array
from collections.abc import Callable
from typing import NamedTuple

import cython
from cython.cimports.portfolio.native import f64, i32, i64, span
from cython.cimports.portfolio.tables.passing import ExactMessages, MessagePassing, cover_cycles

from portfolio.tables.costs import CostTables

# Temperatures are in arcs. Hotter than this, few cycles are violated; colder, new triangles would not settle.
_CYCLES_BELOW, _CYCLES_ABOVE = 0.07, 0.002
_LAST_TEMPERATURE = 1e-6
_HURRIED_COOLING = 0.45
_MOMENTUM = 0.9
_FRUITFUL = 0.002  # new triangles per cluster
_UNSETTLED = 0.1  # of the slack: a level that raises bound plus slack by more was far from balance
_LARGEST_SUM = 2.0**56  # after scaling; the moves need room too
_WORK_BETWEEN_LOOKS = 10_000_000


class Cooling(NamedTuple):
    first: float = 0.1  # temperature
    sweeps: int = 10  # per level; what is at rest hardly counts, so slow corners get many more
    slow: float = 0.78  # the factor between two temperatures while cycles turn up,
    fast: float = 0.6  # and otherwise
    reach: int = 300  # edges that the search for one cycle looks at
    overshoot: float = 0.8  # more helps where cost must travel far, given many sweeps


@cython.final
@cython.cclass
class Moves:
    """Exact moves of cost between clusters, under which every assignment costs `scale` times what it did."""

    exact: ExactMessages
    scale = cython.declare(i64, visibility="readonly")

    def bound(self) -> int:
        """In the unit of the tables that were relaxed."""
        total: int = self.exact.least_total()
        return -(-total // self.scale)

    def tables(self) -> CostTables:
        """One table per cluster. Each has minimum 0, so the constant is the bound."""
        tables: CostTables = CostTables(0)
        with cython.nogil:
            self.exact.write_tables(tables.data)
        return tables

    def spell(self, names: array[int]) -> bytes:
        """As the arguments of a proof's `bound` step. `names` has the proof's number for each variable."""
        return self.exact.spell(span(names))


@cython.final
@cython.cclass
class Relaxation:
    passing: MessagePassing
    cooling: Cooling
    unit: i64
    levels: i32
    next_search: f64  # for cycles: the temperature must be below this, so a vain search is not soon repeated
    rise: f64  # of bound plus slack in the last level; in balance, that sum only falls

    def __init__(self, tables: CostTables, cooling: Cooling, unit: i64 = 1) -> None:
        """`unit` is what one arc costs in the tables."""
        with cython.nogil:
            self.passing.start(tables.data, unit)
        self.passing.overshoot = cooling.overshoot
        self.cooling, self.unit, self.next_search = cooling, unit, float("inf")

    @property
    def estimate(self) -> float:
        """The bound in arcs, as of the last level."""
        return self.passing.bound

    @property
    def headroom(self) -> float:
        """A generous guess at what further levels can add to the estimate."""
        if self.passing.temperature > 5 * _CYCLES_ABOVE:
            return float("inf")
        return self.passing.slack + 2 * max(0.0, self.rise) if self.passing.temperature > _LAST_TEMPERATURE else 0

    @property
    def useful_threads(self) -> int:
        return self.passing.most_threads()

    def cool(self, threads: Callable[[], int], worthwhile: float, hurry: bool = False) -> None:
        """One level. It keeps the temperature if the last one gained over `worthwhile` and was far from balance.

        `threads` is asked every few milliseconds how many to use, and says 0 to stop.
        """
        before = self.passing.bound + self.passing.slack
        self.passing.threads = max(1, threads())
        if self.levels:
            self._lower_temperature(worthwhile, hurry)
        else:
            self._refresh(self.cooling.first * self._heat())
        self._balance(self.cooling.sweeps * (2 if not self.levels else 0.5 if hurry else 1), threads)
        self._refresh(self.passing.temperature)
        self.rise = self.passing.bound + self.passing.slack - before if self.levels else 0
        self.levels += 1

    @cython.cfunc
    def _heat(self) -> f64:
        """Tables in which a variable stands for many arcs freeze at a higher temperature."""
        return max(1.0, self.passing.steepness / 2)

    @cython.cfunc
    def _refresh(self, temperature: f64) -> cython.void:
        with cython.nogil:
            self.passing.refresh(temperature)

    @cython.cfunc
    def _lower_temperature(self, worthwhile: f64, hurry: cython.bint) -> cython.void:
        factor: f64 = _HURRIED_COOLING if hurry else self.cooling.fast
        reach: i32 = self.cooling.reach
        is_due = _CYCLES_ABOVE < self.passing.temperature < min(self.next_search, _CYCLES_BELOW * self._heat())
        if is_due and not hurry:
            with cython.nogil:
                added = cover_cycles(self.passing, reach)
            if added > _FRUITFUL * self.passing.cluster_count():
                factor = self.cooling.slow
            self.next_search = self.passing.temperature * (2 if factor == self.cooling.slow else 0.5)
        if not hurry and self.rise > max(worthwhile, _UNSETTLED * self.passing.slack):
            factor = 1
        self.passing.extrapolate(_MOMENTUM * factor if self.levels > 1 else 0)
        self._refresh(self.passing.temperature * factor)

    @cython.cfunc
    def _balance(self, sweeps: f64, threads: Callable[[], int]) -> cython.void:
        batch: i32 = min(5, 1 + _WORK_BETWEEN_LOOKS // (1 + self.passing.work()))
        active: f64 = 1
        while sweeps > 0 and active and (count := threads()):
            self.passing.threads = count
            with cython.nogil:
                active = self.passing.sweep(batch)
            sweeps -= batch * (0.1 + 0.9 * active)

    def moves(self) -> Moves:
        """Rounding to integers loses about a hundredth of an arc."""
        moves: Moves = Moves()
        finest = max(1 << 14, 64 * cython.cast(i64, self.passing.cluster_count())) // self.unit
        moves.scale = max(1, min(finest, int(_LARGEST_SUM / (1 + self.passing.magnitude))))
        moves.exact.round(self.passing, moves.scale)
        return moves
