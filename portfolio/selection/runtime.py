"""Predicts one solver's running time: its logarithm is taken to be linear in some terms, with normal errors.

A run that was stopped says only that its time is above the limit. So the fit alternates between a ridge regression and
replacing each such time by what the regression expects of it. That is the method of Schmee and Hahn, as SATzilla uses
it. It guarantees nothing, but says how far to trust each prediction. For n runs and k terms, a round takes O(n k) time.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from statistics import NormalDist
from typing import Any, NamedTuple

import numpy
from numpy.typing import NDArray

Vector = Sequence[float]
Array = NDArray[numpy.floating[Any]]

_RIDGE = 1.0
_ROUNDS = 20
_PRIOR_VARIANCE = 1.0  # counts as one more run, so that a few runs on a line do not look certain
_SURPRISE = 0.02  # the share of runs that fail whatever was predicted: search times have heavier tails than normal
_FARTHEST = 6  # standard deviations, beyond which the normal tail is lost in rounding
_SHORTEST_SECONDS = 1e-4
_NORMAL = NormalDist()


class Regression:
    """Ridge regression for given input points and any targets. Solvers share one, as they ran on the same graphs."""

    def __init__(self, points: Sequence[Vector]) -> None:
        self._center = numpy.mean(points, axis=0)
        self.rows = numpy.array(list(map(self.row, points)))
        ridge = numpy.diag([0.0] + [_RIDGE] * len(self._center))  # the intercept is not shrunk
        self._inverse = numpy.linalg.inv(self.rows.T @ self.rows + ridge)

    def row(self, point: Vector) -> Array:
        return numpy.concatenate([[1.0], point - self._center])

    def coefficients(self, targets: Vector) -> Array:
        return numpy.asarray(self._inverse @ (self.rows.T @ numpy.array(targets)))

    def leverage(self, row: Array) -> float:
        """The variance of the prediction at `row`, divided by that of one run. It is large far from the data."""
        return float(row @ self._inverse @ row)


class Forecast(NamedTuple):
    """A prediction of the logarithm of a running time, as a normal distribution."""

    mean: float  # infinite for a solver that never finished
    spread: float  # the standard deviation of a run around the mean
    error: float  # the standard error of the mean itself

    def shifted(self, errors: float) -> Forecast:
        return self._replace(mean=self.mean + errors * self.error)

    def chance(self, time_limit: float) -> float:
        """The probability that a run ends within the time limit."""
        return (1 - _SURPRISE) * _NORMAL.cdf((_logarithm(time_limit) - self.mean) / self.spread)

    def seconds(self, time_limit: float) -> float:
        """The median time, or the limit if that is less."""
        return math.exp(min(self.mean, _logarithm(time_limit)))


def _logarithm(seconds: float) -> float:
    return math.log(max(seconds, _SHORTEST_SECONDS))


def _beyond(limit: float, mean: float, spread: float) -> tuple[float, float]:
    """The mean and the variance of a normal variable, given that it exceeds the limit.

    `mean` and `spread` are its mean and standard deviation without that condition.
    """
    cut = min(_FARTHEST, (limit - mean) / spread)
    hazard = _NORMAL.pdf(cut) / _NORMAL.cdf(-cut)
    return max(limit, mean + spread * hazard), spread**2 * (1 + cut * hazard - hazard**2)


class RuntimeModel:
    def __init__(self, regression: Regression, seconds: Sequence[float | None], time_limit: float) -> None:
        """Fit one solver's model. `seconds` has a time for each of the regression's points, or None if unfinished."""
        self._regression, limit = regression, _logarithm(time_limit)
        targets = [limit if time is None else _logarithm(time) for time in seconds]
        stopped = [i for i, time in enumerate(seconds) if time is None]
        self._has_finished = len(stopped) < len(seconds)
        variances = [0.0] * len(targets)
        for _ in range(_ROUNDS if stopped else 1):
            self._coefficients = regression.coefficients(targets)
            means = (regression.rows @ self._coefficients).tolist()
            squares = math.dist(targets, means) ** 2 + sum(variances)
            self._spread = math.sqrt((squares + _PRIOR_VARIANCE) / (len(targets) + 1))
            for i in stopped:
                targets[i], variances[i] = _beyond(limit, means[i], self._spread)

    def effects(self, point: Vector) -> Vector:
        """For each input, how much it raises the predicted log time at `point` above that of the average graph."""
        return list(map(float, self._regression.row(point) * self._coefficients))[1:]

    def forecast(self, point: Vector) -> Forecast:
        row = self._regression.row(point)
        error = self._spread * math.sqrt(max(0, self._regression.leverage(row)))
        return Forecast(float(row @ self._coefficients) if self._has_finished else math.inf, self._spread, error)
