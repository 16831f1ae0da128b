"""Ranks solvers by the times that their training runs predict. A selector is those runs and their fit, as JSON."""

from __future__ import annotations

import json
import math
import os
from collections.abc import Collection, Sequence
from statistics import fmean
from typing import Any, NamedTuple

from portfolio.errors import InputError
from portfolio.graph.dag import Dag
from portfolio.problems.base import Problem
from portfolio.selection.features import Features, graph_features, terms, whole_features
from portfolio.selection.runtime import Forecast, RuntimeModel

FORMAT, FORMAT_VERSION = "funnel-selector", 4
DEFAULT_PATH = os.path.join(os.path.dirname(__file__), "default_selector.json")
PENALTY = 10  # times the limit, for an unsolved graph
_DOUBT = 3.0  # with n examples, a forecast may be off by _DOUBT / sqrt(n) standard errors


def solver_of(name: str) -> str:
    """The solver's name without its options: "dual" for "dual+reduce"."""
    return name.partition("+")[0]


class Example(NamedTuple):
    family: str
    features: Features
    seconds: list[float | None]  # by solver; None if it proved no optimum
    gaps: list[float]  # by solver: (upper - lower) / upper when it stopped

    def loss(self, solver: int, time_limit: float) -> float:
        """The solver's PAR-10 score on this example: its seconds, or ten times the limit if it did not finish.

        Where no solver closed the gap, the smallest gap counts as twice the limit, and wider ones as up to ten times.
        """
        if (seconds := self.seconds[solver]) is not None:
            return seconds
        return time_limit * (PENALTY - (PENALTY - 2) * min(self.gaps) / (self.gaps[solver] or 1))


class Advice(NamedTuple):
    solver: str
    forecast: Forecast
    penalty: float  # its mean loss on the training graphs that it did not solve
    is_by_work: bool = False  # it is `dp`, and its known work has placed it

    def loss(self, time_limit: float, errors: float) -> float:
        """Estimate the solver's mean running time in seconds, if a run past `time_limit` counts as `self.penalty`.

        The forecast is first made slower by `errors` standard errors. A run that ends in time counts as the forecast's
        median time, or as the limit if that is less.
        """
        forecast = self.forecast.shifted(errors)
        chance = forecast.chance(time_limit)
        return chance * forecast.seconds(time_limit) + (1 - chance) * self.penalty


class Selector:
    def __init__(
        self,
        solvers: Sequence[str],
        time_limit: float,
        examples: Sequence[Example],
        unreduced: Collection[str] = (),
        measures_whole: bool = False,
    ) -> None:
        """Make a selector from training examples, which have a time for each of `solvers`, run under `time_limit`.

        The `unreduced` solvers ran without reduction. With `measures_whole`, features are taken before reduction.
        """
        self.unreduced, self.measures_whole = sorted(unreduced), measures_whole
        self.solvers, self.time_limit, self.examples = list(solvers), time_limit, list(examples)
        self.kinds = {example.features.traits: example.features for example in examples}  # a graph of each problem
        self.models: dict[frozenset[str], RuntimeModel] = {}  # by traits

    def features_of(self, dag: Dag, problem: Problem) -> Features | None:
        """The graph's features, measured after reduction or on the whole graph, as they were in training.

        None if there is no solver to choose: reduction alone solves the graph, and every solver runs after it.
        """
        features = None if self.measures_whole else graph_features(dag, problem)
        return whole_features(dag, problem) if features is None and self.unreduced else features

    def examples_for(self, features: Features) -> list[Example]:
        """The training examples with the same traits as `features`, or else those that differ in the fewest."""
        distances = [len(example.features.traits ^ features.traits) for example in self.examples]
        least = min(distances)
        return [example for example, distance in zip(self.examples, distances, strict=True) if distance == least]

    def _model_for(self, features: Features) -> RuntimeModel:
        if features.traits not in self.models:
            from portfolio.selection.fitting import fit  # NumPy takes longer to load than most advice takes

            examples = self.examples_for(features)
            points = [list(terms(example.features).values()) for example in examples]
            self.models[features.traits] = fit(points, [example.seconds for example in examples], self.time_limit)
        return self.models[features.traits]

    def by_mean_loss(self, features: Features) -> list[str]:
        """The solvers, best first, by mean PAR-10 time on the training graphs whose traits best match `features`."""
        examples = self.examples_for(features)
        losses = (sum(example.loss(i, self.time_limit) for example in examples) for i in range(len(self.solvers)))
        return sorted(self.solvers, key=dict(zip(self.solvers, losses, strict=True)).__getitem__)

    def rank(self, features: Features) -> list[Advice]:
        """Rank the solvers for a graph with these features, the best first.

        The order is by mean PAR-10 time in training, except that a solver overtakes those that it is predicted to beat
        clearly on this graph. `dp` is first if it is sure to be quick, and last if its tables are too large.
        """
        examples, point, limit = self.examples_for(features), [*terms(features).values()], self.time_limit
        doubt = _DOUBT / math.sqrt(len(examples))
        first, ranking, last = list[Advice](), list[Advice](), list[Advice]()
        for solver in self.by_mean_loss(features):
            i = self.solvers.index(solver)
            penalties = [example.loss(i, limit) for example in examples if example.seconds[i] is None]
            advice = Advice(solver, self._model_for(features).forecast(i, point), fmean(penalties or [PENALTY * limit]))
            knows_work = solver == "dp" and (solver in self.unreduced) == self.measures_whole
            if knows_work and (features.suits_dp or features.exceeds_dp(limit)):
                (first if features.suits_dp else last).append(advice._replace(is_by_work=True))
                continue
            place = len(ranking)
            while place and advice.loss(limit, doubt) < ranking[place - 1].loss(limit, -doubt):
                place -= 1
            ranking.insert(place, advice)
        return first + ranking + last

    def to_json(self) -> str:
        head = {"format": FORMAT, "format_version": FORMAT_VERSION, "time_limit": self.time_limit}
        head |= {"solvers": self.solvers, "unreduced": self.unreduced, "measures_whole": self.measures_whole}
        head |= {"features": Features._fields, "models": list(map(self._model_for, self.kinds.values()))}
        rows = ",\n".join(json.dumps(example) for example in self.examples)
        return f'{json.dumps(head)[:-1]},\n"examples": [\n{rows}\n]}}\n'

    @classmethod
    def load(cls, path: str | os.PathLike[str] = DEFAULT_PATH) -> Selector:
        name = os.fspath(path)
        try:
            with open(path, "rb") as file:
                data = json.load(file)
            if data["format"] != FORMAT or data.get("examples") == []:
                raise ValueError
            version = data["format_version"]
            if version in range(1, FORMAT_VERSION + 1):
                solvers = list(map(str, data["solvers"]))
                examples = [_example(row, len(solvers)) for row in data["examples"]]
                unreduced, measures_whole = list(map(str, data.get("unreduced", ()))), bool(data.get("measures_whole"))
                selector = cls(solvers, _amount(data["time_limit"]), examples, unreduced, measures_whole)
                if "models" in data:  # since format 4
                    selector.models = dict(zip(selector.kinds, map(RuntimeModel._make, data["models"]), strict=True))
                for features in selector.kinds.values():  # a damaged file fails here
                    selector.rank(features)
                return selector
        except OSError as error:
            raise InputError(f"{name}: {error.strerror}") from None
        except (ValueError, TypeError, LookupError, ArithmeticError, RecursionError):
            raise InputError(f"{name}: this is not a selector from `funnel train`") from None
        raise InputError(f"{name}: this release reads selectors of format 1 to {FORMAT_VERSION}, not {version}")


def _amount(value: float) -> float:
    if not 0 <= value < 1e15:
        raise ValueError(value)
    return value


def _example(row: list[Any], solver_count: int) -> Example:
    family, features, seconds, gaps = row if len(row) > 3 else (*row, [0] * solver_count)  # format 1 has no gaps
    if not len(seconds) == len(gaps) == solver_count:
        raise ValueError(seconds)
    times = [None if time is None else _amount(time) for time in seconds]
    values: list[Any] = list(map(_amount, features))
    return Example(str(family), Features(*values), times, list(map(_amount, gaps)))
