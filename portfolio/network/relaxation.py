"""One run of the dual bound on one network: cool, tighten, and read off bounds, solutions and a branching variable."""

import math
from array import array
from collections.abc import Callable

from portfolio.network import rounding
from portfolio.network.cycles import cover_cycles
from portfolio.network.dual import Dual
from portfolio.network.separators import separators
from portfolio.network.tables import Network

Move = tuple[list[int], list[int], list[list[int]]]

_FIRST_TEMPERATURE = 0.12
_LAST_TEMPERATURE = 1e-6
_CYCLES_ABOVE = 0.01  # colder than this, new clusters take too long to settle
_FINEST_SCALE = 10**9


class Relaxation:
    def __init__(self, network: Network, cooling: float, sweeps: int) -> None:
        self._dual = Dual(network)
        for variables, clusters in separators(self._dual.clusters.scopes()):
            self._dual.tie(variables, clusters)
        self._dual.refresh(_FIRST_TEMPERATURE)
        self._cooling, self._sweeps = cooling, sweeps
        self._bounds: list[float] = []
        self._doubts: list[float] = []

    @property
    def estimate(self) -> float:
        """The current bound, in floating point."""
        return self._dual.bound

    @property
    def levels(self) -> int:
        return len(self._bounds)

    def cool(self, should_stop: Callable[[], bool]) -> None:
        """Balance at the current temperature, then lower it."""
        dual = self._dual
        for _ in range(self._sweeps):
            dual.sweep()
            if should_stop():
                break
        if dual.temperature > _CYCLES_ABOVE:
            self._doubts = rounding.doubts(dual) if dual.temperature * self._cooling < 3 * _CYCLES_ABOVE else []
            cover_cycles(dual, should_stop)
        dual.refresh(dual.temperature * self._cooling)
        self._bounds.append(dual.bound)

    def headroom(self) -> float:
        """A generous guess at what further cooling can add: the loss to smoothing falls with the temperature."""
        if self._dual.temperature < _LAST_TEMPERATURE:
            return 0
        if len(self._bounds) < 4:
            return math.inf
        shrink = self._cooling**3
        return 1.5 * max(0.0, self._bounds[-1] - self._bounds[-4]) * shrink / (1 - shrink)

    def exact_bound(self) -> int:
        return self._dual.exact_bound(self._dual.rounded_messages(_FINEST_SCALE), _FINEST_SCALE)

    def multipliers(self, bound: int) -> tuple[int, list[list[int]], list[Move]]:
        """The scale, clusters and moves that prove `bound`, with the fewest digits that suffice."""
        scale = 1
        messages = array("q")
        while scale < _FINEST_SCALE:
            scale *= 10
            messages = self._dual.rounded_messages(scale)
            if self._dual.exact_bound(messages, scale) >= bound:
                break
        return scale, self._dual.clusters.scopes(), self._dual.moves(messages)

    def assignment(self, seed: int) -> bytearray:
        return rounding.round_assignment(self._dual, seed)

    def branching_variable(self) -> int:
        """An undecided variable with many undecided neighbors."""
        doubts = self._doubts or rounding.doubts(self._dual)
        pull = [1e-9] * len(doubts)
        for scope in self._dual.clusters.scopes():
            total = sum(doubts[v] for v in scope)
            for v in scope:
                pull[v] += total - doubts[v]
        return max(range(len(doubts)), key=lambda v: pull[v] * (doubts[v] + 1e-9))
