"""The Lagrangian bound on some cost tables, by message passing at a falling temperature.

The bound is valid after every level, and nears the optimum of the linear relaxation as the temperature falls. A level
adds triangles along frustrated cycles, lowers the temperature, and sweeps over the messages. A sweep takes time linear
in the number of table entries. The method is block-coordinate ascent on an entropy-smoothed dual; `messages.h` and
`cycles.h` have the details.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import NamedTuple

from portfolio.settings import DEFAULTS, Settings
from portfolio.tables.compiled import CostTables, Messages, Moves

_LARGEST_SUM = 2.0**56  # after scaling; the moves need room too
_NANOSECONDS_BETWEEN_LOOKS = 10_000_000
_SWEEPS_BETWEEN_LOOKS = 5


class Cooling(NamedTuple):
    """The parameters of message passing at a falling temperature. The settings `cooling.*` explain each field."""

    first: float
    sweeps: int
    slow: float
    fast: float
    reach: int
    overshoot: float

    @classmethod
    def from_cold_start(cls, settings: Settings) -> Cooling:
        return cls(
            settings.cooling_first,
            settings.cooling_sweeps,
            settings.cooling_slow,
            settings.cooling_fast,
            settings.cooling_reach,
            settings.cooling_overshoot,
        )


class Relaxation:
    def __init__(self, tables: CostTables, cooling: Cooling, unit: int = 1, settings: Settings = DEFAULTS) -> None:
        """Set up message passing on the tables. Temperatures and bounds count in `unit`, a typical deletion's cost."""
        self._messages = Messages(tables, unit, cooling.overshoot, cooling.reach, settings)
        self._cooling, self._unit, self._settings = cooling, unit, settings
        # Tables in which a variable stands for many arcs freeze at a higher temperature.
        self._heat = max(1.0, settings.cooling_heat * self._messages.steepness)
        self._temperature = cooling.first * self._heat
        self._levels = 0
        self._last_drop = 0.0  # of the temperature
        self._seek_cycles_below = math.inf  # so that a vain search is not soon repeated
        self._rise = 0.0  # of bound plus slack in the last level; in balance, that sum only falls
        self._prospect = -math.inf  # the estimate, extrapolated to the temperature zero
        self.progress = math.inf  # by how much the last level changed that prospect

    @property
    def estimate(self) -> float:
        """The lower bound after the last call of `cool`. It is in floating point, and so not exact."""
        return self._messages.bound

    @property
    def slack(self) -> float:
        """How much smoothing lowers the bound. It is in proportion to the temperature."""
        return self._messages.slack

    @property
    def headroom(self) -> float:
        """A generous guess at how much more cooling can raise the lower bound. Infinite while it is too hot to tell."""
        if not self._levels or self._temperature > self._settings.cooling_trust_below:
            return math.inf
        if self._temperature <= self._settings.cooling_last:
            return 0
        return self._messages.slack + 2 * max(0.0, self._rise)

    @property
    def sweep_seconds(self) -> float:
        """An estimate of the seconds that one thread takes to update all messages once."""
        return self._messages.work * 1e-9

    @property
    def useful_threads(self) -> int:
        return self._messages.most_threads

    def cool(self, threads: Callable[[], int], worthwhile: float, pace: float = 1) -> None:
        """Lower the temperature by one level, and pass messages at the new one.

        The temperature stays the same while the messages still gain more than `worthwhile`, unless time is short.
        `pace` is the factor by which the temperature must fall per level to finish in time. `threads` is called often,
        and returns how many threads to use, or 0 to stop.
        """
        messages = self._messages
        bound_before, before = messages.bound, messages.bound + messages.slack
        messages.use_threads(threads())
        sweeps: float = 2 * self._cooling.sweeps
        if self._levels:
            is_hurried = pace < self._settings.cooling_hurried  # then there is no time for triangles
            factor = pace if is_hurried else self._next_factor(worthwhile)
            factor = min(factor, pace) if pace < self._cooling.slow else factor
            drop = (1 - factor) * self._temperature
            reach = min(1, drop / self._last_drop) if drop and self._last_drop else factor
            messages.extrapolate(self._settings.cooling_momentum * reach if self._levels > 1 else 0)
            self._temperature, self._last_drop = self._temperature - drop, drop
            sweeps = self._cooling.sweeps / 2 if is_hurried else self._cooling.sweeps
        messages.refresh(self._temperature)
        self._balance(sweeps, threads)
        messages.refresh(self._temperature)
        self._rise = messages.bound + messages.slack - before if self._levels else 0
        if self._last_drop:
            prospect = messages.bound + (messages.bound - bound_before) * self._temperature / self._last_drop
            self._prospect, self.progress = prospect, abs(prospect - self._prospect)
        self._levels += 1

    def _next_factor(self, worthwhile: float) -> float:
        """Add triangle clusters if the temperature suits them, and return the factor by which to multiply it next.

        The factor is 1, which holds the temperature, only if the last level raised the bound plus its slack by more
        than `worthwhile`. Otherwise it is the factor for slow cooling if many triangles were added, or else for fast.
        """
        is_fruitful = self._add_triangles()
        if self._rise > max(worthwhile, self._settings.cooling_unsettled * self._messages.slack):
            return 1
        return self._cooling.slow if is_fruitful else self._cooling.fast

    def _add_triangles(self) -> bool:
        """Add triangle clusters, unless it is too hot or too cold. Returns whether the cluster count grew notably."""
        settings, temperature = self._settings, self._temperature
        hottest = min(self._seek_cycles_below, settings.triangles_below * self._heat)
        if not settings.triangles_above < temperature < hottest:
            return False
        is_fruitful = self._messages.add_triangles() > settings.triangles_fruitful * self._messages.cluster_count
        self._seek_cycles_below = math.inf if is_fruitful else temperature / 2
        return is_fruitful

    def _balance(self, sweeps: float, threads: Callable[[], int]) -> None:
        batch = min(_SWEEPS_BETWEEN_LOOKS, 1 + _NANOSECONDS_BETWEEN_LOOKS // (1 + self._messages.work))
        while sweeps > 0 and (count := threads()):
            self._messages.use_threads(count)
            self._messages.sweep(batch)
            sweeps -= batch

    def moves(self) -> Moves:
        """The cost moved between clusters so far, as integers in a unit so fine that rounding loses little."""
        finest = max(1 << 14, 64 * self._messages.cluster_count) // self._unit
        return self._messages.moves(max(1, min(finest, int(_LARGEST_SUM / (1 + self._messages.magnitude)))))
