"""Fits the solvers' running times to the graphs' features.

A run that was stopped says only that its time is above the limit. So the fit alternates between a ridge regression and
replacing each such time by what the regression expects of it. That is the method of Schmee and Hahn, as SATzilla uses
it. It guarantees nothing, but says how far to trust each prediction. For n runs and k terms, a round takes O(n k) time.
"""

import math
from collections.abc import Sequence

import numpy

from portfolio.selection.runtime import NORMAL, RuntimeModel, Vector, log_time

_RIDGE = 1.0
_ROUNDS = 20
_PRIOR_VARIANCE = 1.0  # counts as one more run, so that a few runs on a line do not look certain
_FARTHEST = 6  # standard deviations, beyond which the normal tail is lost in rounding


def _beyond(limit: float, mean: float, spread: float) -> tuple[float, float]:
    """The mean and the variance of a normal variable, given that it exceeds the limit.

    `mean` and `spread` are its mean and standard deviation without that condition.
    """
    cut = min(_FARTHEST, (limit - mean) / spread)
    hazard = NORMAL.pdf(cut) / NORMAL.cdf(-cut)
    return max(limit, mean + spread * hazard), spread**2 * (1 + cut * hazard - hazard**2)


def fit(points: Sequence[Vector], runs: Sequence[Sequence[float | None]], time_limit: float) -> RuntimeModel:
    """Fit a model to training graphs. For each, `points` has its inputs, and `runs` each solver's time or None."""
    center, limit = numpy.mean(points, axis=0), log_time(time_limit)
    rows = numpy.array([[1.0, *(point - center)] for point in points])
    ridge = numpy.diag([0.0] + [_RIDGE] * len(center))  # the intercept is not shrunk
    inverse = numpy.linalg.inv(rows.T @ rows + ridge)
    model = RuntimeModel(center.tolist(), inverse.tolist(), [])
    for seconds in zip(*runs, strict=True):
        targets = [limit if time is None else log_time(time) for time in seconds]
        stopped, variances = [i for i, time in enumerate(seconds) if time is None], [0.0] * len(targets)
        for _ in range(_ROUNDS if stopped else 1):
            coefficients = inverse @ (rows.T @ numpy.array(targets))
            means = (rows @ coefficients).tolist()
            squares = math.dist(targets, means) ** 2 + sum(variances)
            spread = math.sqrt((squares + _PRIOR_VARIANCE) / (len(targets) + 1))
            for i in stopped:
                targets[i], variances[i] = _beyond(limit, means[i], spread)
        model.by_solver.append((coefficients.tolist(), spread, len(stopped) < len(seconds)))
    return model
