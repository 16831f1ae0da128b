"""The plots of a report, as axes and points."""

from __future__ import annotations

import bisect
import json
import math
from collections.abc import Callable, Iterable, Sequence
from itertools import accumulate
from statistics import fmean
from typing import NamedTuple

from portfolio.benchmarks import figures
from portfolio.benchmarks.comparison import Contest
from portfolio.benchmarks.reports.tables import ranked_solvers
from portfolio.trials.measurement import Measurement

COLORS = ("0072B2", "D55E00", "009E73", "CC79A7", "E69F00", "56B4E9", "7F3C8D", "8C6D31", "6B6B6B")
_GAP_SAMPLES = 120

Point = tuple[float, float]


class Axis(NamedTuple):
    title: str
    low: float
    high: float
    logarithmic: bool = False
    is_whole: bool = False  # ticks are whole numbers

    def clamped(self, value: float) -> float:
        return min(max(value, self.low), self.high)

    def ticks(self) -> list[float]:
        if self.logarithmic:
            factors = (1, 2, 5) if self.high < 200 * self.low else (1,)
            ticks = [factor * 10.0**power for power in range(-6, 8) for factor in factors]
        else:
            steps = (factor * 10.0**power for power in range(0 if self.is_whole else -4, 10) for factor in (1, 2, 5))
            step = next(step for step in steps if 7 * step >= self.high)
            ticks = [i * step for i in range(8)]
        return [tick for tick in ticks if self.low <= tick <= self.high]


class Line(NamedTuple):
    name: str
    style: int | None  # the solver's rank, which picks color and dashes, or None for a plain reference line
    points: Sequence[Point]
    has_steps: bool = True


class Plot(NamedTuple):
    title: str
    explanation: str
    x: Axis
    y: Axis
    lines: list[Line]
    dots: Sequence[tuple[Point, str]] = ()  # each with its name


def _time_axis(contest: Contest, title: str, high: float) -> Axis:
    repetitions = (repetition for graph in contest.graphs for repetition in graph.repetitions)
    quickest = min(figures.best_seconds(repetition, list(contest.setups)) for repetition in repetitions)
    return Axis(title, min(0.8 * quickest, high / 10), high, logarithmic=True)


def _staircase(x: Axis, steps: Iterable[Point]) -> list[Point]:
    """The points of a step curve across the axis, which starts at 0 and rises at each (place, rise) in `steps`."""
    steps = sorted(step for step in steps if step[0] < math.inf)
    heights = list(accumulate((rise for _, rise in steps), initial=0.0))
    places = [x.low, *(x.clamped(place) for place, _ in steps)]
    return list((dict(zip(places, heights, strict=True)) | {x.high: heights[-1]}).items())


def cactus_plot(contest: Contest) -> Plot:
    x = _time_axis(contest, "seconds", 1.1 * contest.time_limit)

    def line(name: str, style: int | None, solvers: list[str]) -> Line:
        steps = (
            (figures.best_seconds(repetition, solvers), 1 / len(graph.repetitions))
            for graph in contest.graphs
            for repetition in graph.repetitions
        )
        return Line(name, style, _staircase(x, steps))

    lines = [line(solver, style, [solver]) for style, solver in enumerate(ranked_solvers(contest))]
    if len(singles := figures.singles(contest)) > 1:
        lines.append(line(figures.VIRTUAL_BEST, None, singles))
    y = Axis("graphs solved", 0, 1.03 * len(contest.graphs), is_whole=True)
    return Plot("Cactus plot", "The graphs solved within each time, as the mean over any seeds.", x, y, lines)


def performance_profile(contest: Contest) -> Plot:
    ratios = {solver: figures.performance_ratios(contest, solver) for solver in ranked_solvers(contest)}
    widest = max((found[-1] for found in ratios.values() if found), default=1)
    x = Axis("time over the fastest solver's", 1, max(2, 1.2 * widest), logarithmic=True)
    lines = [
        Line(solver, style, _staircase(x, ((ratio, 100 / len(contest.graphs)) for ratio in found)))
        for style, (solver, found) in enumerate(ratios.items())
    ]
    explanation = (
        "The share of the graphs that each solver solves within a factor of the fastest (Dolan and Moré). "
        "It does not rank the second solver against the third."
    )
    return Plot("Performance profile", explanation, x, Axis("graphs, %", 0, 103), lines)


def scatter_plot(contest: Contest, first: str, second: str) -> Plot:
    x, y = (_time_axis(contest, f"{name}, seconds", 2.4 * contest.time_limit) for name in (first, second))
    dots = []
    for graph in contest.graphs:
        across, up = (x.clamped(figures.graph_par2(graph, [name], contest.time_limit)) for name in (first, second))
        dots.append(((across, up), graph.name))
    diagonal = Line("equal times", None, [(x.low, y.low), (x.high, y.high)], has_steps=False)
    explanation = f"One dot per graph, unsolved ones at twice the limit. Above the diagonal, {first} is faster."
    return Plot("Scatter plots", explanation, x, y, [diagonal], dots)


def scatter_plots(contest: Contest) -> list[Plot]:
    """A scatter plot of the best solver's times against those of each other solver."""
    best, *others = ranked_solvers(contest)
    return [scatter_plot(contest, best, other) for other in others]


# A percentage from the best known solution's cost, and a run's lower and upper bound. It is 100 before any bounds.
_Deficit = Callable[[float, float, float], float]


def _deficits(run: Measurement, best_known: float, deficit: _Deficit, times: list[float]) -> list[float]:
    """The run's curve for a plot: at each of `times`, the percentage `deficit(best_known, lower, upper)`.

    It uses the run's bounds at that time. It is 100 before the first ones, and throughout for a wrong or disputed run.
    """
    timeline = json.loads(run.timeline)
    if run.status in ("wrong", "disputed") or run.distance is None:
        timeline = []
    elif not timeline:
        timeline = [(run.seconds, run.lower_bound or 0, run.distance)]
    moments = [min(moment, times[-1]) for moment, _, _ in timeline]  # a program may answer as it is being stopped
    values = [100.0, *(deficit(best_known, lower, upper) for _, lower, upper in timeline)]
    return [values[bisect.bisect(moments, time)] for time in times]


def _mean_curve(curves: Iterable[list[float]]) -> list[float]:
    return list(map(fmean, zip(*curves, strict=True)))


def _over_time(contest: Contest, solvers: list[str], deficit: _Deficit) -> tuple[Axis, list[Line]]:
    x = Axis("seconds", min(1e-3, contest.time_limit / 10), 1.1 * contest.time_limit, logarithmic=True)
    times = [x.low * math.pow(contest.time_limit / x.low, i / _GAP_SAMPLES) for i in range(_GAP_SAMPLES + 1)]
    lines = []
    for style, solver in enumerate(ranked_solvers(contest)):
        if solver in solvers:
            means = _mean_curve(
                _mean_curve(_deficits(run, graph.known.distance, deficit, times) for run in graph.runs_of(solver))
                for graph in contest.graphs
            )
            lines.append(Line(solver, style, [*zip(times, means, strict=True), (x.high, means[-1])]))
    return x, lines


def gaps_over_time(contest: Contest) -> Plot:
    solvers = [solver for solver in contest.setups if not figures.gives_no_bounds(contest, solver)]
    x, lines = _over_time(contest, solvers, lambda _, lower, upper: 100 * (upper - lower) / (upper or 1))
    explanation = (
        "The gap is (upper - lower) / upper, by each solver's own bounds, so one with no bounds is left out. "
        "A program's bounds are known only when it ends."
    )
    return Plot("Gaps over time", explanation, x, Axis("mean gap, %", 0, 102), lines)


def solutions_over_time(contest: Contest) -> Plot:
    solvers = [label for label, setup in contest.setups.items() if not setup.is_peer]
    x, lines = _over_time(contest, solvers, lambda best, _, upper: 100 * (1 - figures.score(best, upper)))
    explanation = "How far the score of each solver's solutions is below 1. A program's are known only when it ends."
    return Plot("Solutions over time", explanation, x, Axis("1 - score, %", 0, 102), lines)


def line_plots(contest: Contest) -> list[Plot]:
    profile = [performance_profile(contest)] if len(contest.setups) > 1 else []
    plots = (cactus_plot(contest), *profile, gaps_over_time(contest), solutions_over_time(contest))
    return [plot for plot in plots if plot.lines]
