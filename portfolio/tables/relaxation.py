"""One run of the Lagrangian bound on some cost tables, from a high temperature to a low one.

Each level adds triangles along frustrated cycles, lowers the temperature, and passes messages. The bound is valid after
every level, and nears the optimum of the linear relaxation as the temperature falls. Floats only steer: a bound that
leaves this module was recomputed in integers.
"""

import math
from array import array
from collections.abc import Callable

from portfolio.tables import rounding
from portfolio.tables.costs import CostTables
from portfolio.tables.cycles import cover_cycles
from portfolio.tables.messages import MessagePassing
from portfolio.tables.separators import separators

Move = tuple[list[int], list[int], list[list[int]]]

_FIRST_TEMPERATURE = 0.12
_LAST_TEMPERATURE = 1e-6
_COOLING = 0.65
_HOLD_BELOW = 0.04  # under this, cooling waits for as long as cycles keep turning up
_FRUITFUL = 0.01  # new clusters per cluster
_SPARE_ROUNDS = 20
_CYCLES_ABOVE = 0.01  # colder than this, new clusters take too long to settle
_FINEST_SCALE = 10**9


class Relaxation:
    def __init__(self, tables: CostTables, sweeps: int) -> None:
        self._passing = MessagePassing(tables)
        for variables, clusters in separators(self._passing.clusters.scopes()):
            self._passing.tie(variables, clusters)
        self._passing.refresh(_FIRST_TEMPERATURE)
        self._sweeps = sweeps
        self.levels = 0
        self._doubts: list[float] = []
        self._spare_rounds = _SPARE_ROUNDS

    @property
    def estimate(self) -> float:
        """The current bound, in floating point."""
        return self._passing.bound

    @property
    def headroom(self) -> float:
        """A generous guess at what further cooling can add to the bound."""
        if self._passing.temperature > _CYCLES_ABOVE:
            return math.inf
        return self._passing.slack if self._passing.temperature > _LAST_TEMPERATURE else 0

    def _tighten(self, should_stop: Callable[[], bool]) -> bool:
        """Add triangles. True if that was so fruitful that another round at this temperature is worth it."""
        passing = self._passing
        self._doubts = rounding.doubts(passing)  # any colder, and they mostly show noise
        added = cover_cycles(passing, should_stop)
        if (
            passing.temperature > _HOLD_BELOW
            or added < _FRUITFUL * passing.clusters.table_count()
            or not self._spare_rounds
        ):
            return False
        self._spare_rounds -= 1
        return True

    def cool(self, should_stop: Callable[[], bool]) -> None:
        """Tighten, lower the temperature, and balance."""
        passing = self._passing
        if self.levels:
            hold = passing.temperature > _CYCLES_ABOVE and self._tighten(should_stop)
            passing.refresh(passing.temperature * (1 if hold else _COOLING))
        for _ in range(self._sweeps):
            passing.sweep()
            if should_stop():
                break
        passing.refresh(passing.temperature)
        self.levels += 1

    def exact_bound(self) -> int:
        return self._passing.exact_bound(self._passing.rounded_messages(_FINEST_SCALE), _FINEST_SCALE)

    def multipliers(self, bound: int) -> tuple[int, list[list[int]], list[Move]]:
        """The scale, clusters and moves that prove `bound`, with the fewest digits that suffice."""
        scale = 1
        messages = array("q")
        while scale < _FINEST_SCALE:
            scale *= 10
            messages = self._passing.rounded_messages(scale)
            if self._passing.exact_bound(messages, scale) >= bound:
                break
        return scale, self._passing.clusters.scopes(), self._passing.moves(messages)

    def assignment(self, seed: int) -> bytearray:
        return rounding.round_assignment(self._passing, seed)

    def branching_variable(self) -> int:
        """An undecided variable with many undecided neighbors."""
        doubts = self._doubts or rounding.doubts(self._passing)
        pull = [1e-9] * len(doubts)
        for scope in self._passing.clusters.scopes():
            total = sum(doubts[v] for v in scope)
            for v in scope:
                pull[v] += total - doubts[v]
        return max(range(len(doubts)), key=lambda v: pull[v] * (doubts[v] + 1e-9))
