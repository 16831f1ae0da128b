"""Runs the engine on a named graph and puts its findings in the caller's terms."""

from __future__ import annotations

import math
import os
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from portfolio.engine import Engine, verified_deletions
from portfolio.errors import CertificateError, CheckRefusedError
from portfolio.graph.named import NamedDag
from portfolio.race.settings import DEFAULT_TIME_LIMIT, Settings, available_cores, check_limits
from portfolio.result import Result
from portfolio.solvers.registry import RACE, find_solver

_FINISHING_SECONDS_PER_ARC = 3e-7  # to verify a large deletion set and name its arcs


@dataclass(frozen=True, kw_only=True)
class Request:
    """The arguments of `portfolio.solve`, which documents them."""

    solver: str = RACE
    reduce: bool | None = None
    time_limit: float | None = DEFAULT_TIME_LIMIT
    jobs: int | None = None
    seed: int = 0
    memory_limit: int | None = None
    options: Mapping[str, str] = field(default_factory=dict)
    selector: str | os.PathLike[str] | None = None
    certify: bool = False
    audit: bool = True

    def __post_init__(self) -> None:
        check_limits(self.time_limit, self.jobs, self.memory_limit)
        if self.solver != RACE:
            find_solver(self.solver)


class Outcome(NamedTuple):
    result: Result
    labels: bytes
    deleted: list[tuple[int, int]]
    certificate: bytes | None


def _settings(graph: NamedDag, request: Request) -> Settings:
    seconds = math.inf if request.time_limit is None else request.time_limit
    seconds -= min(seconds / 2, graph.dag.arc_count * _FINISHING_SECONDS_PER_ARC)
    if request.certify:
        from portfolio.proof.certificate import seconds_to_check, text_names

        text_names(graph)  # refuse clashing names before the search, not after
        seconds -= min(seconds / 4, seconds_to_check(graph.dag.arc_count))
    return Settings(
        deadline=time.monotonic() + seconds,
        jobs=request.jobs or available_cores(),
        seed=request.seed,
        memory_limit=request.memory_limit,
        options=request.options,
        certify=request.certify,
    )


def solve_named(graph: NamedDag, request: Request, on_progress: Callable[[int, int], None] | None = None) -> Outcome:
    started = time.monotonic()
    solver = None if request.solver == RACE else find_solver(request.solver)
    selector = None
    if request.selector is not None:
        from portfolio.selection.selector import Selector

        selector = Selector.load(request.selector)
    engine = Engine(graph.dag, _settings(graph, request), selector, on_progress)
    seconds_given = engine.settings.seconds_left()
    board = engine.run(solver, reduce=solver is None if request.reduce is None else request.reduce, audit=request.audit)
    out_of_time = engine.settings.seconds_left() <= min(1.1, 0.03 * seconds_given)
    labels, deleted = verified_deletions(board)
    failures = [failure._asdict() for failure in board.failures]

    certificate = proved = None
    if request.certify:
        from portfolio.proof.certificate import write_certificate

        try:
            assert board.reduction is not None
            certificate, (proved, _) = write_certificate(graph, board.reduction, board.proofs(), deleted)
        except CertificateError as error:
            kind = "crashed" if isinstance(error, CheckRefusedError) else "wrong"
            failures.append({"solver": "checker", "kind": kind, "reason": f"did not accept the certificate: {error}"})
        except KeyboardInterrupt:
            engine.interrupted = True

    lower = max(board.lower, proved or 0)
    stopped_by: Literal["time-limit", "interrupt"] | None = None
    if engine.interrupted:
        stopped_by = "interrupt"
    elif out_of_time and (lower if proved is None else proved) < len(deleted):
        stopped_by = "time-limit"
    condensed = graph.groups is not None
    result = Result(
        status="optimal" if lower == len(deleted) else "feasible",
        distance=len(deleted),
        lower_bound=lower,
        certified=proved == len(deleted),
        certified_lower_bound=proved,
        vertices=graph.dag.vertex_count,
        arcs=graph.dag.arc_count,
        solver=request.solver,
        solution_by=board.solution_by(),
        bound_by=board.bound_by(),
        stopped_by=stopped_by,
        failures=failures,
        notices=list(graph.notices),
        statistics=board.counters,
        deleted_arcs=[(graph.name(u), graph.name(v)) for u, v in deleted],
        original_arcs=graph.original_arcs(deleted) if condensed else None,
        contracted=graph.contracted() if condensed else None,
        seconds=round(time.monotonic() - started, 6),
    )
    return Outcome(result, labels, deleted, certificate)
