"""Hunts for a small graph on which an entrant is wrong, crashes or hangs."""

from __future__ import annotations

import dataclasses
import itertools
import math
import time
from collections.abc import Callable, Sequence
from random import Random
from typing import Any, NamedTuple

from portfolio.errors import CycleError, InputError
from portfolio.generators.small import small_graph, small_weights
from portfolio.graph.named import RawGraph
from portfolio.graph.weights import Weights
from portfolio.problems.instance import Instance
from portfolio.race.process import WorkerPool
from portfolio.run.request import Request
from portfolio.trials.entrants import Entrant
from portfolio.trials.judging import Known, judge, run_reference
from portfolio.trials.measurement import Measurement
from portfolio.trials.shrinking import Graph, renumbered, shrink
from portfolio.trials.supervisor import find_executable
from portfolio.trials.trial import run_trial

DEFAULT_VERTICES = 12
HANG_SECONDS = 5.0
_HEURISTIC_SECONDS = 0.1  # short, since a heuristic may use all the time that it gets
_LEAST_PATIENCE, _PATIENCE_FACTOR = 0.5, 10  # limit to shrink a hang: least seconds, factor on the slowest good run
_FIRST_VERTICES, _GRAPHS_PER_SIZE = 6, 10  # graphs grow, so that a slow solver fails on a small one


class Failure(NamedTuple):
    kind: str  # "wrong", "crash" or "hang"
    graph: Graph
    run: Measurement
    known: Known


class Findings(NamedTuple):
    graphs: int
    unproved: int  # answers that claimed no optimum
    failure: Failure | None
    was_interrupted: bool

    def to_dict(self, is_weighted: bool) -> dict[str, Any]:
        """What `funnel fuzz --json` prints."""
        facts = {"format_version": 1, "graphs": self.graphs, "unproved": self.unproved, "failure": None}
        if self.failure is None:
            return facts
        kind, graph, run, known = self.failure
        failure = {
            "kind": kind,
            "arcs": list(map(list, graph)),
            "weights": list(graph.values()) if is_weighted else None,
        }
        answers = {"answer": dataclasses.asdict(run.published()) | {"deleted": run.deleted}, "optimum": known.distance}
        return facts | {"failure": failure | answers | {"optimal_deleted": known.deleted}}


class _Hunt:
    def __init__(self, entrant: Entrant, is_weighted: bool, question: dict[str, Any]) -> None:
        if entrant.program is not None and find_executable(command := entrant.program.words[0]) is None:
            raise InputError(f"solver {entrant.name!r} could not be run: there is no executable {command}")
        solver = entrant.request.given
        self._is_exact = solver is None or solver.exact
        self._must_close = solver is not None and solver.exact and solver.is_plug_in  # `dp` may decline halfway
        self._entrant, self._is_weighted, self._question = entrant, is_weighted, question
        self._slowest = 0.0
        self.unproved = 0

    def _instance(self, graph: Graph) -> Instance:
        raw = RawGraph.from_pairs(graph, range(1 + max(map(max, graph))))
        raw.weights = Weights(list(graph.values())) if self._is_weighted else None
        return Instance(raw, **self._question)

    def failure_on(self, graph: Graph, seconds: float = HANG_SECONDS) -> Failure | None:
        try:
            instance = self._instance(graph)
        except CycleError:  # from contracting an arc
            return None
        run = run_trial(instance, self._entrant.under(time_limit=seconds if self._is_exact else _HEURISTIC_SECONDS))
        known, outcome = run_reference(instance, Request())
        if run.status == "interrupted" or outcome.result.stopped_by == "interrupt":
            raise KeyboardInterrupt
        (judged,) = judge([run._replace(deleted=None)], known._replace(deleted=None))  # solutions are shown apart
        if kind := self._fault(judged, known):
            return Failure(kind, graph, judged._replace(deleted=run.deleted), known)
        self._slowest = max(self._slowest, run.seconds)
        self.unproved += judged.status != "optimal"
        return None

    def _fault(self, run: Measurement, known: Known) -> str:
        # An exact solver starts with a good solution, so an answer that is too low shows only as a gap.
        is_too_low = run.status == "incomplete" and run.claims_bound and (run.lower_bound or 0) < known.lower_bound
        if run.status == "wrong" or (is_too_low and self._must_close):
            return "wrong"
        if run.status in ("failed", "memout"):
            return "crash"
        answered_sigterm = self._entrant.program is not None and run.distance is not None
        return "hang" if run.status == "timeout" and self._is_exact and not answered_sigterm else ""

    def shrunk(self, failure: Failure) -> Failure:
        patience = min(HANG_SECONDS, max(_LEAST_PATIENCE, _PATIENCE_FACTOR * self._slowest))
        seconds, steps = patience if failure.kind == "hang" else HANG_SECONDS, [failure]

        def fails(graph: Graph) -> bool:
            found = self.failure_on(graph, seconds)
            steps.extend(filter(None, [found]))
            return found is not None

        shrink(failure.graph, fails)
        if seconds == HANG_SECONDS or len(steps) == 1:
            return steps[-1]
        return self.failure_on(steps[-1].graph) or failure  # it may only have been slow


def _draw(rng: Random, count: int, most_vertices: int, is_weighted: bool, has_cycles: bool) -> Graph:
    arcs = small_graph(rng, min(most_vertices, _FIRST_VERTICES + count // _GRAPHS_PER_SIZE), has_cycles)
    return renumbered(
        dict(zip(arcs, small_weights(rng, len(arcs)) if is_weighted else itertools.repeat(1), strict=False))
    )


def hunt(
    entrants: Sequence[Entrant],
    is_weighted: bool,
    question: dict[str, Any],
    most_vertices: int,
    on_progress: Callable[[str], None] = lambda _: None,
) -> Findings:
    """Run the entrants on small random graphs until one fails, and shrink that graph.

    `question` has the keywords for `Instance`. The first entrant's request gives the search's time limit and seed.
    """
    if most_vertices < 2:
        raise InputError(f"a graph needs at least 2 vertices, not {most_vertices}")
    request = entrants[0].request
    rng, count, failure, was_interrupted = Random(request.seed), 0, None, False
    deadline = time.monotonic() + (math.inf if request.time_limit is None else request.time_limit)
    with WorkerPool() as pool:
        hunts = [_Hunt(entrant.under(pool=pool), is_weighted, question) for entrant in entrants]
        try:
            while failure is None and (not count or time.monotonic() < deadline):
                on_progress(f"{count:,} graphs without a failure")
                graph = _draw(rng, count, most_vertices, is_weighted, question["break_cycles"])
                count += 1
                for each in hunts:
                    if failure := each.failure_on(graph):
                        on_progress("shrinking a failure")
                        failure = each.shrunk(failure)
                        break
        except KeyboardInterrupt:
            was_interrupted = True
    return Findings(count, sum(each.unproved for each in hunts), failure, was_interrupted)
