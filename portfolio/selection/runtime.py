"""Predicts a solver's running time: its logarithm is taken to be linear in some terms, with normal errors."""

from __future__ import annotations

import math
from collections.abc import Sequence
from statistics import NormalDist
from typing import NamedTuple

Vector = Sequence[float]

NORMAL = NormalDist()
_SURPRISE = 0.02  # the share of runs that fail whatever was predicted: search times have heavier tails than normal
_SHORTEST_SECONDS = 1e-4


def log_time(seconds: float) -> float:
    return math.log(max(seconds, _SHORTEST_SECONDS))


def _dot(first: Vector, second: Vector) -> float:
    return sum(a * b for a, b in zip(first, second, strict=True))


class Forecast(NamedTuple):
    """A prediction of the logarithm of a running time, as a normal distribution."""

    mean: float  # infinite for a solver that never finished
    spread: float  # the standard deviation of a run around the mean
    error: float  # the standard error of the mean itself
    effects: Vector  # how much each input raises the mean above that of the average graph

    def shifted(self, errors: float) -> Forecast:
        return self._replace(mean=self.mean + errors * self.error)

    def chance(self, time_limit: float) -> float:
        """The probability that a run ends within the time limit."""
        return (1 - _SURPRISE) * NORMAL.cdf((log_time(time_limit) - self.mean) / self.spread)

    def seconds(self, time_limit: float) -> float:
        """The median time, or the limit if that is less."""
        return math.exp(min(self.mean, log_time(time_limit)))


class RuntimeModel(NamedTuple):
    """A ridge regression of each solver's log time on the same inputs. It is plain data, which a selector stores."""

    center: Vector  # the inputs of the average training graph
    inverse: Sequence[Vector]  # of the regression's normal matrix
    by_solver: list[tuple[Vector, float, bool]]  # the intercept and the slopes, the spread, and if it ever finished

    def forecast(self, solver: int, point: Vector) -> Forecast:
        coefficients, spread, has_finished = self.by_solver[solver]
        row = [1.0, *(value - mean for value, mean in zip(point, self.center, strict=True))]
        intercept, *effects = (value * coefficient for value, coefficient in zip(row, coefficients, strict=True))
        leverage = _dot(row, [_dot(line, row) for line in self.inverse])  # large far from the training graphs
        mean = intercept + sum(effects) if has_finished else math.inf
        return Forecast(mean, spread, spread * math.sqrt(max(0, leverage)), effects)
