"""The figures by which solvers are compared. Each graph counts once, and its seeds are repetitions.

The single best, the virtual best and the contributions are over single solvers that were never wrong. The race is made
of such solvers, so counting it among them would void all three.
"""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Sequence
from statistics import fmean, median, stdev
from typing import NamedTuple

from portfolio.benchmarks.comparison import ComparedGraph, Contest, Repetition
from portfolio.trials.measurement import Measurement

VIRTUAL_BEST = "virtual best"
_CLOCK_TICK = 1e-9  # stands in for a time of 0, which has no ratio
# The 97.5% quantiles of Student's t, for 1 to 10 degrees of freedom.
_T_QUANTILES = (12.706, 4.303, 3.182, 2.776, 2.571, 2.447, 2.365, 2.306, 2.262, 2.228)


class Estimate(NamedTuple):
    value: float
    span: tuple[float, float] | None = None  # a range over seeds, or a confidence interval


class Standing(NamedTuple):
    solver: str
    solved: Estimate
    par2: Estimate
    median_seconds: float  # infinite unless more than half of the graphs are solved
    wrong: int = 0  # graphs with a refuted run
    unconfirmed: int = 0  # graphs with an optimum that no checked proof confirms
    fastest_on: int | None = None
    contribution: float | None = None  # how much worse the virtual best's PAR-2 would be without this one


class Quality(NamedTuple):
    solver: str
    score: Estimate  # the mean over the graphs
    best_on: Estimate  # graphs with a solution as good as any known
    none_on: Estimate


class Pair(NamedTuple):
    first: str
    second: str
    wins: int  # graphs on which the first has the lower PAR-2
    losses: int
    difference: Estimate  # of PAR-2: the first's less the second's
    both_solved: int
    ratio: Estimate | None  # the second's time over the first's on those graphs, as a geometric mean


def seconds_to_solve(run: Measurement) -> float:
    return (run.seconds or _CLOCK_TICK) if run.status == "optimal" else math.inf


def best_seconds(repetition: Repetition, solvers: Sequence[str]) -> float:
    return min((seconds_to_solve(repetition.runs[solver]) for solver in solvers), default=math.inf)


def typical_seconds(graph: ComparedGraph, solvers: Sequence[str]) -> float:
    """The time of the fastest of these solvers on the graph, as the median over the seeds. Unsolved is infinite."""
    return median(best_seconds(repetition, solvers) for repetition in graph.repetitions)


def _penalized(seconds: float, time_limit: float) -> float:
    return 2 * time_limit if seconds == math.inf else seconds


def graph_par2(graph: ComparedGraph, solvers: Sequence[str], time_limit: float) -> float:
    return fmean(_penalized(best_seconds(repetition, solvers), time_limit) for repetition in graph.repetitions)


def _sum_over_graphs(contest: Contest, measure: Callable[[Repetition], float]) -> Estimate:
    """The sum over the graphs of `measure`, which is averaged over each graph's seeds.

    The estimate's span is the least and the largest sum for a single seed, among the seeds that all graphs have.
    """
    scores = [{repetition.seed: measure(repetition) for repetition in graph.repetitions} for graph in contest.graphs]
    by_seed = [sum(of_graph[seed] for of_graph in scores) for seed in set(scores[0]).intersection(*scores)]
    total = sum(fmean(of_graph.values()) for of_graph in scores)
    return Estimate(total, (min(by_seed), max(by_seed)) if by_seed[1:] else None)


def standing_of(contest: Contest, name: str, solvers: Sequence[str]) -> Standing:
    limit, count = contest.time_limit, len(contest.graphs)
    return Standing(
        name,
        _sum_over_graphs(contest, lambda repetition: best_seconds(repetition, solvers) < math.inf),
        _sum_over_graphs(contest, lambda repetition: _penalized(best_seconds(repetition, solvers), limit) / count),
        median(typical_seconds(graph, solvers) for graph in contest.graphs),
    )


def _graphs_where(contest: Contest, solver: str, holds: Callable[[Measurement], bool]) -> int:
    return sum(any(map(holds, graph.runs_of(solver))) for graph in contest.graphs)


def wrong_on(contest: Contest, solver: str) -> int:
    return _graphs_where(contest, solver, lambda run: run.status == "wrong")


def singles(contest: Contest) -> list[str]:
    return [label for label in sound_solvers(contest) if contest.setups[label].is_single]


def virtual_best(contest: Contest) -> Standing:
    return standing_of(contest, VIRTUAL_BEST, singles(contest))


def standings(contest: Contest) -> list[Standing]:
    """Each solver's summary figures, the best first and any solver with a wrong answer last.

    The order is by PAR-2: the mean time, in which an unsolved graph counts as twice the time limit.
    """
    choices, best_possible, found = singles(contest), virtual_best(contest).par2.value, []
    for solver in contest.setups:
        standing = standing_of(contest, solver, [solver])._replace(
            wrong=wrong_on(contest, solver),
            unconfirmed=_graphs_where(contest, solver, lambda run: run.status == "optimal" and not run.confirmed),
        )
        if solver in choices and (others := [other for other in choices if other != solver]):
            standing = standing._replace(
                fastest_on=sum(_is_fastest(graph, solver, others) for graph in contest.graphs),
                contribution=standing_of(contest, "", others).par2.value - best_possible,
            )
        found.append(standing)
    return sorted(found, key=lambda standing: (standing.wrong > 0, standing.par2.value))


def _is_fastest(graph: ComparedGraph, solver: str, others: Sequence[str]) -> bool:
    return typical_seconds(graph, [solver]) < min(typical_seconds(graph, [other]) for other in others)


def sound_solvers(contest: Contest) -> list[str]:
    return [label for label in contest.setups if not wrong_on(contest, label)]


def gives_no_bounds(contest: Contest, solver: str) -> bool:
    """Whether the solver found solutions, but never a lower bound, as a heuristic does."""
    runs = [run for graph in contest.graphs for run in graph.runs_of(solver)]
    return any(run.distance for run in runs) and not any(run.lower_bound for run in runs)


def score(best_known: float, found: float | None) -> float:
    """The MaxSAT Evaluation's score for a solution of cost `found`: (best_known + 1) / (found + 1), or 0 for None."""
    return 0 if found is None else (best_known + 1) / (found + 1)


def _quality(contest: Contest, solver: str) -> Quality:
    best_known = {graph.record.id: graph.known.distance for graph in contest.graphs}

    def total(measure: Callable[[float, float | None], float]) -> Estimate:
        def of_run(repetition: Repetition) -> float:
            run = repetition.runs[solver]
            return measure(best_known[repetition.graph.id], None if run.status == "wrong" else run.distance)

        return _sum_over_graphs(contest, of_run)

    mean_score = total(lambda best, found: score(best, found) / len(contest.graphs))
    return Quality(solver, mean_score, total(operator.eq), total(lambda _, found: found is None))


def qualities(contest: Contest) -> list[Quality]:
    """How good each solver's solutions are, best first and wrong solvers last. Omits those that print only a number."""
    sound = sound_solvers(contest)
    found = (_quality(contest, label) for label, setup in contest.setups.items() if not setup.is_peer)
    return sorted(found, key=lambda quality: (quality.solver not in sound, -quality.score.value))


def mean_with_interval(values: Sequence[float]) -> Estimate:
    """The mean, with its 95% confidence interval by Student's t. A single value has no interval."""
    if (freedom := len(values) - 1) < 1:
        return Estimate(fmean(values))
    quantile = _T_QUANTILES[freedom - 1] if freedom <= len(_T_QUANTILES) else 1.96 + 2.38 / freedom + 3 / freedom**2
    mean, margin = fmean(values), quantile * stdev(values) / math.sqrt(len(values))
    return Estimate(mean, (mean - margin, mean + margin))


def compare_pair(contest: Contest, first: str, second: str) -> Pair:
    differences, logarithms = [], []
    for graph in contest.graphs:
        of_first, of_second = (graph_par2(graph, [name], contest.time_limit) for name in (first, second))
        differences.append(of_first - of_second)
        if all(run.status == "optimal" for name in (first, second) for run in graph.runs_of(name)):
            logarithms.append(math.log(of_second / of_first))
    ratio = None
    if logarithms:
        mean, span = mean_with_interval(logarithms)
        ratio = Estimate(math.exp(mean), span and (math.exp(span[0]), math.exp(span[1])))
    wins, losses = sum(difference < 0 for difference in differences), sum(difference > 0 for difference in differences)
    return Pair(first, second, wins, losses, mean_with_interval(differences), len(logarithms), ratio)


def performance_ratios(contest: Contest, solver: str) -> list[float]:
    """For each graph that the solver solves, its time divided by the fastest solver's, in ascending order."""
    sound = [solver, *sound_solvers(contest)]
    ratios = []
    for graph in contest.graphs:
        seconds = {label: typical_seconds(graph, [label]) for label in sound}
        if seconds[solver] < math.inf:
            ratios.append(seconds[solver] / min(seconds.values()))
    return sorted(ratios)
