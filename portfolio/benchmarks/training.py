"""Fits a selector to a benchmark, and scores it against the single best and the virtual best solver."""

from __future__ import annotations

import json
import statistics
from collections.abc import Sequence
from typing import NamedTuple

from portfolio.benchmarks.comparison import Comparison
from portfolio.benchmarks.folds import assign_folds
from portfolio.errors import InputError
from portfolio.selection.features import Features
from portfolio.selection.selector import Example, Selector
from portfolio.solvers.registry import all_solvers
from portfolio.trials.measurement import Measurement

_FOLDS = 5
_REFUSAL = Measurement("failed")  # stands for the run of a solver that was not given the problem


class Score(NamedTuple):
    """The mean PAR-10 time (seconds, or up to ten times the limit if unsolved) of three ways to choose a solver.

    They are: always `single_best`, the best solver overall; the selector's choice; and the best solver for each graph.
    The selector's time includes computing the features.
    """

    single_best: str
    single_best_seconds: float
    selector_seconds: float
    virtual_best_seconds: float

    @property
    def closed(self) -> float | None:
        """The selector's gain over the single best solver, as a share of a perfect choice's gain; None if that is 0."""
        gap = self.single_best_seconds - self.virtual_best_seconds
        return (self.single_best_seconds - self.selector_seconds) / gap if gap > 0 else None


def _example(family: str, features: Features, runs: list[Measurement]) -> Example:
    seconds = [round(run.seconds, 6) if run.status == "optimal" else None for run in runs]
    gaps = [1 if not run.distance else round(1 - (run.lower_bound or 0) / run.distance, 6) for run in runs]
    return Example(family, features, seconds, gaps)


class TrainingSet:
    """The examples to train a selector on: each graph's features, and the times of all exact solvers and programs.

    The features are of the reduced graphs if all solvers ran with reduction, and else of the whole graphs.
    """

    def __init__(self, comparison: Comparison, measures_whole: bool | None = None) -> None:
        """Make a training example for each graph and seed that has stored features and a run of an exact solver.

        The features describe the graph before reduction if `measures_whole` is true, and after it if false. By default
        they describe it before reduction if some solver ran without reduction and the store has those features.
        """
        if comparison.contradictions:
            raise InputError(f"the store holds a contradiction: {comparison.contradictions[0]}")
        heuristics = {solver.name for solver in all_solvers() if not solver.exact}
        setups = {label: s for label, s in comparison.setups.items() if s.is_single and s.solver not in heuristics}
        self.left_out = [label for label in comparison.setups if label not in setups]
        all_reduce = all(setup.reduced for setup in setups.values())  # then the names need not say so
        labels = {label.replace("+reduce", "") if all_reduce else label: label for label in sorted(setups)}
        self.solvers, self.time_limit = list(labels), comparison.time_limit
        self.unreduced = [name for name, label in labels.items() if not setups[label].reduced]
        repetitions = [r for contest in comparison.contests for graph in contest.graphs for r in graph.repetitions]
        if measures_whole is None:  # before version 4, a store had only the features of reduced graphs
            described = [repetition.graph for repetition in repetitions if repetition.graph.features]
            measures_whole = bool(self.unreduced) and all(graph.whole_features for graph in described)
        self.measures_whole = measures_whole
        self.examples: list[Example] = []
        self.feature_seconds: list[float] = []
        self.graphs: list[str] = []  # the graph of each example; a graph has one example per seed
        for graph, _, runs in repetitions:
            stored = json.loads((graph.whole_features if measures_whole else graph.features) or "null")
            if stored and not runs.keys().isdisjoint(setups):
                chosen = [runs.get(label, _REFUSAL) for label in labels.values()]
                self.examples.append(_example(graph.family, Features(**stored), chosen))
                self.graphs.append(graph.digest or graph.name)
                seconds = graph.whole_feature_seconds if measures_whole else graph.feature_seconds
                self.feature_seconds.append(seconds or 0)
        if len(self.solvers) < 2 or not self.examples:
            graphs = "a graph" if measures_whole else "a graph that reduction does not settle"
            raise InputError(f"this needs runs of two or more exact solvers on {graphs}")
        self.families = sorted({example.family for example in self.examples})

    def fit(self, positions: Sequence[int] | None = None) -> Selector:
        examples = self.examples if positions is None else [self.examples[i] for i in positions]
        return Selector(self.solvers, self.time_limit, examples, self.unreduced, self.measures_whole)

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
            selector = self.fit([i for i, home in enumerate(folds) if home != fold])
            selected += [self._selected_seconds(i, selector) for i, home in enumerate(folds) if home == fold]
        return self._score(selected)
