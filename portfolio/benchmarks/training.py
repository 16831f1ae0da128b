"""Fits a selector to a benchmark, and measures how much of the way to a perfect choice it gets."""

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
    """Means of `Example.loss`, in seconds. The selector's include the time to compute features."""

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
    """The instances that reduction does not settle. Runs with reduction are preferred: the race makes those."""

    def __init__(self, comparison: Comparison) -> None:
        if comparison.contradictions:
            raise InputError(f"the store holds a contradiction: {comparison.contradictions[0]}")
        known = all_solvers()
        heuristics = {solver.name for solver in known if not solver.exact}
        labels: dict[str, str] = {}
        for label, setup in sorted(comparison.setups.items(), key=lambda item: not item[1].reduced):
            if setup.is_single and not setup.is_program and setup.solver not in heuristics:
                labels.setdefault(setup.solver, label)
        self.solvers, self.time_limit = sorted(labels), comparison.time_limit
        self.examples: list[Example] = []
        self.feature_seconds: list[float] = []
        self.graphs: list[str] = []  # by example: one graph has one per seed
        for graph, _, runs in comparison.repetitions:
            if not (stored := json.loads(graph.features or "null")):
                continue
            features = Features(**stored)
            unfit = {labels[s.name]: _REFUSAL for s in known if s.name in labels and not s.can_take(features.traits)}
            if (runs := unfit | runs).keys() >= set(labels.values()):
                self.examples.append(_example(graph.family, features, [runs[labels[name]] for name in self.solvers]))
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
        """Needs two graphs or more."""
        folds = assign_folds([example.family for example in self.examples], self.graphs, _FOLDS, seed)
        selected = []
        for fold in set(folds):
            selector = self.fit([i for i, own in enumerate(folds) if own != fold])
            selected += [self._selected_seconds(i, selector) for i, own in enumerate(folds) if own == fold]
        return self._score(selected)


def assign_folds(families: Sequence[str], graphs: Sequence[str], count: int, seed: int) -> list[int]:
    """A fold for each item. Whole families go together, unless there is only one. Copies of one graph always do."""
    home = dict(zip(graphs, families, strict=True))
    groups = [home[graph] for graph in graphs] if len(set(home.values())) > 1 else list(graphs)
    order = sorted(set(groups))
    random.Random(seed).shuffle(order)
    fold = {group: position % count for position, group in enumerate(order)}
    return [fold[group] for group in groups]
