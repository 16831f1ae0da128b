"""Ranks solvers by how they did on the most similar training graphs. A selector is those graphs' records, as JSON."""

from __future__ import annotations

import json
import math
import os
import statistics
from collections.abc import Sequence
from typing import Any, NamedTuple

from portfolio.errors import InputError
from portfolio.selection.features import Features, coordinates

FORMAT, FORMAT_VERSION = "funnel-selector", 2
DEFAULT_PATH = os.path.join(os.path.dirname(__file__), "default_selector.json")
PENALTY = 10  # times the limit, for an unsolved graph
_NEIGHBORS = 5


class Example(NamedTuple):
    family: str
    features: Features
    seconds: list[float | None]  # by solver; None if it proved no optimum
    gaps: list[float]  # by solver: (upper - lower) / upper when it stopped

    def loss(self, solver: int, time_limit: float) -> float:
        """PAR-10 seconds. Where nobody finished, the smallest gap counts as twice the limit, and wider ones as more."""
        if (seconds := self.seconds[solver]) is not None:
            return seconds
        return time_limit * (PENALTY - (PENALTY - 2) * min(self.gaps) / (self.gaps[solver] or 1))


class Advice(NamedTuple):
    solver: str
    score: float  # the neighbors' penalized seconds, nearer ones counting more
    solved: int
    out_of: int
    typical_seconds: float | None
    typical_gap: float


class Selector:
    def __init__(self, solvers: Sequence[str], time_limit: float, examples: Sequence[Example]) -> None:
        self.solvers, self.time_limit, self.examples = list(solvers), time_limit, list(examples)
        points = [coordinates(example.features) for example in examples]
        self._scales = [statistics.pstdev(column) or 1.0 for column in zip(*points, strict=True)]
        self._points = list(map(self._scaled, points))

    def _scaled(self, point: list[float]) -> list[float]:
        return [value / scale for value, scale in zip(point, self._scales, strict=True)]

    def neighbors(self, features: Features) -> list[tuple[float, Example]]:
        """The most similar examples with their distances, nearest first. Those with no time and no gap tell nothing."""
        here = self._scaled(coordinates(features))
        distances = ((math.dist(here, point), i) for i, point in enumerate(self._points))
        nearest = [(distance, self.examples[i]) for distance, i in sorted(distances)]
        return ([pair for pair in nearest if any(pair[1].seconds + pair[1].gaps)] or nearest)[:_NEIGHBORS]

    def rank(self, features: Features) -> list[Advice]:
        neighbors = self.neighbors(features)
        weights = [1 / (0.3 + distance) for distance, _ in neighbors]
        ranking = []
        for i, solver in enumerate(self.solvers):
            times = [example.seconds[i] for _, example in neighbors]
            solved = [seconds for seconds in times if seconds is not None]
            score = statistics.fmean([example.loss(i, self.time_limit) for _, example in neighbors], weights)
            gap = statistics.median(example.gaps[i] for _, example in neighbors)
            ranking.append(
                Advice(solver, score, len(solved), len(times), statistics.median(solved) if solved else None, gap)
            )
        return sorted(ranking, key=lambda advice: (not (features.suits_dp and advice.solver == "dp"), advice.score))

    def to_json(self) -> str:
        head = {"format": FORMAT, "format_version": FORMAT_VERSION, "time_limit": self.time_limit}
        head |= {"solvers": self.solvers, "features": Features._fields}
        rows = ",\n".join(json.dumps(example) for example in self.examples)
        return f'{json.dumps(head)[:-1]},\n"examples": [\n{rows}\n]}}\n'

    @classmethod
    def load(cls, path: str | os.PathLike[str] = DEFAULT_PATH) -> Selector:
        name = os.fspath(path)
        try:
            with open(path, "rb") as file:
                data = json.load(file)
            if data["format"] != FORMAT:
                raise ValueError
            version = data["format_version"]
            if version in (1, FORMAT_VERSION):
                solvers = list(map(str, data["solvers"]))
                examples = [_example(row, len(solvers)) for row in data["examples"]]
                selector = cls(solvers, _amount(data["time_limit"]), examples)
                selector.rank(examples[0].features)
                return selector
        except OSError as error:
            raise InputError(f"{name}: {error.strerror}") from None
        except (ValueError, TypeError, LookupError, ArithmeticError, RecursionError):
            raise InputError(f"{name}: this is not a selector from `funnel train`") from None
        raise InputError(f"{name}: this release reads selectors of format 1 and {FORMAT_VERSION}, not {version}")


def _amount(value: float) -> float:
    if not 0 <= value < 1e15:
        raise ValueError(value)
    return value


def _example(row: list[Any], solver_count: int) -> Example:
    family, features, seconds, gaps = row if len(row) > 3 else (*row, [0] * solver_count)  # format 1 has no gaps
    if not len(seconds) == len(gaps) == solver_count:
        raise ValueError(seconds)
    times = [own if own is None else _amount(own) for own in seconds]
    return Example(str(family), Features._make(map(_amount, features)), times, list(map(_amount, gaps)))
