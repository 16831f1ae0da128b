"""Fits a selector to a benchmark, and scores it against the single best and the virtual best solver."""

from __future__ import annotations

import json
import random
import statistics
from collections.abc import Sequence
from typing import NamedTuple

from portfolio.benchmarks.comparison import Comparison
from portfolio.benchmarks.store import Measurement
from portfolio.errors import InputError
from portfolio.selection.features import Features
from portfolio.selection.selector import Example, Selector
from portfolio.solvers.registry import all_solvers

_FOLDS = 5
_REFUSAL = Measurement("failed")  # stands for the run of a solver that does not take the problem


class Score(NamedTuple):
    """The mean `Example.loss` of three ways to choose a solver. The selector's includes computing the features."""

    single_best: str
    single_best_seconds: float
    selector_seconds: float
    virtual_best_seconds: float

    @property
    def closed(self) -> float | None:
        """The share of the gap from single best to virtual best that the selector closes; None without a gap."""
        gap = self.single_best_seconds - self.virtual_best_seconds
        return (self.single_best_seconds - self.selector_seconds) / gap if gap > 0 else None


def _example(family: str, features: Features, runs: list[Measurement]) -> Example:
    seconds = [round(run.wall_seconds, 3) if run.status == "optimal" else None for run in runs]
    gaps = [1 if not run.distance else round(1 - (run.lower_bound or 0) / run.distance, 6) for run in runs]
    return Example(family, features, seconds, gaps)


class TrainingSet:
    """A selector's examples: the runs of exact solvers on the instances that reduction does not settle.

    Where a solver ran both with and without reduction, the runs with it are used, since the race reduces too.
    """

    def __init__(self, comparison: Comparison) -> None:
        if comparison.contradictions:
            raise InputError(f"the store holds a contradiction: {comparison.contradictions[0]}")
        known = all_solvers()
        heuristics = {solver.name for solver in known if not solver.exact}
        chosen: dict[str, str] = {}
        for label, setup in sorted(comparison.setups.items(), key=lambda item: not item[1].reduced):
            if setup.is_single and not setup.is_program and setup.solver not in heuristics:
                chosen.setdefault(setup.solver, label)
        self.solvers, self.time_limit = sorted(chosen), comparison.time_limit
        self.examples: list[Example] = []
        self.feature_seconds: list[float] = []
        self.graphs: list[str] = []  # the graph of each example; a graph has one example per seed
        for graph, _, runs in comparison.repetitions:
            if not (stored := json.loads(graph.features or "null")):
                continue
            features = Features(**stored)
            unfit = {chosen[s.name]: _REFUSAL for s in known if s.name in chosen and not s.can_take(features.traits)}
            if (runs := unfit | runs).keys() >= set(chosen.values()):
                self.examples.append(_example(graph.family, features, [runs[chosen[name]] for name in self.solvers]))
                self.graphs.append(graph.digest or graph.name)
                self.feature_seconds.append(graph.feature_seconds or 0)
        if len(self.solvers) < 2 or not self.examples:
            raise InputError("this needs runs of two or more exact solvers on a graph that reduction does not settle")
        self.families = sorted({example.family for example in self.examples})

    def fit(self, positions: Sequence[int] | None = None) -> Selector:
        examples = self.examples if positions is None else [self.examples[i] for i in positions]
        return Selector(self.solvers, self.time_limit, examples)

    def _seconds(self, position: int, solver: str) -> float:
        return self.examples[position].loss(self.solvers.index(solver), self.time_limit)

    def _selected_seconds(self, position: int, selector: Selector) -> float:
        ranked = [advice.solver for advice in selector.rank(self.examples[position].features)]
        choice = next((solver for solver in ranked if solver in self.solvers), self.solvers[0])
        return self._seconds(position, choice) + self.feature_seconds[position]

    def _score(self, selected: list[float]) -> Score:
        positions = range(len(self.examples))
        seconds, best = min((statistics.fmean(self._seconds(i, s) for i in positions), s) for s in self.solvers)
        perfect = statistics.fmean(min(self._seconds(i, s) for s in self.solvers) for i in positions)
        return Score(best, seconds, statistics.fmean(selected), perfect)

    def evaluate(self, selector: Selector) -> Score:
        return self._score([self._selected_seconds(i, selector) for i in range(len(self.examples))])

    def cross_validate(self, seed: int) -> Score:
        """Score selectors on examples that they were not fitted to, in up to five folds. Needs two graphs or more."""
        folds = assign_folds([example.family for example in self.examples], self.graphs, _FOLDS, seed)
        selected = []
        for fold in set(folds):
            selector = self.fit([i for i, own in enumerate(folds) if own != fold])
            selected += [self._selected_seconds(i, selector) for i, own in enumerate(folds) if own == fold]
        return self._score(selected)


def assign_folds(families: Sequence[str], graphs: Sequence[str], count: int, seed: int) -> list[int]:
    """Assign each of `graphs` to one of `count` folds for cross-validation.

    Copies of one graph always share a fold. So does a whole family, unless there is only one.
    """
    home = dict(zip(graphs, families, strict=True))
    groups = [home[graph] for graph in graphs] if len(set(home.values())) > 1 else list(graphs)
    order = sorted(set(groups))
    random.Random(seed).shuffle(order)
    fold = {group: position % count for position, group in enumerate(order)}
    return [fold[group] for group in groups]
