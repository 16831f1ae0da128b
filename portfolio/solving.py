"""Runs the engine on a named graph and puts its findings in the caller's terms."""

from __future__ import annotations

import math
import os
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Literal, NamedTuple

from portfolio.engine import Engine, verified_deletions
from portfolio.errors import CertificateError, CheckRefusedError
from portfolio.graph.named import NamedDag
from portfolio.race.board import Board, Failure
from portfolio.race.settings import DEFAULT_TIME_LIMIT, Settings, available_cores, check_limits
from portfolio.result import Result
from portfolio.solvers.registry import RACE, find_solver

if TYPE_CHECKING:
    from portfolio.proof.certifier import Certifier

_FINISHING_SECONDS_PER_ARC = 3e-7  # to verify a large deletion set and name its arcs
_GRACE_SECONDS = 0.6  # for a proof that arrived in the last moment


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
    certify: bool | None = False  # None: in the race, and without insisting
    keep_certificate: bool = False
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
    return Settings(
        deadline=time.monotonic() + seconds,
        jobs=request.jobs or available_cores(),
        seed=request.seed,
        memory_limit=request.memory_limit,
        options=request.options,
        certify=request.solver == RACE if request.certify is None else request.certify,
        insist=bool(request.certify),
    )


def _confirm(
    certifier: Certifier, engine: Engine, board: Board, deleted: list[tuple[int, int]]
) -> tuple[int | None, bytes | None]:
    """The bound that the checker confirms, and the certificate. A solver whose proof is wrong loses its bounds."""
    # Ctrl-C wants an answer at once, and a limit that has passed still leaves a moment.
    deadline = (
        time.monotonic() + _GRACE_SECONDS / 2 if engine.interrupted else engine.settings.deadline + _GRACE_SECONDS
    )
    deadline = max(deadline, time.monotonic() + _GRACE_SECONDS / 6)
    confirmed: tuple[int | None, bytes | None] = (None, None)
    rejections = []
    try:
        confirmed = certifier.finish(deleted, deadline)
    except CertificateError as error:
        rejections.append(("checker", error))
    except KeyboardInterrupt:
        engine.interrupted = True
    for solver, reason in (*certifier.rejections, *rejections):
        kind = "crashed" if isinstance(reason, CheckRefusedError) else "wrong"
        board.failures.append(Failure(solver, kind, f"has a proof that was not accepted, at {reason}"))
        if kind == "wrong":
            board.disqualify(solver)
    return confirmed


def solve_named(graph: NamedDag, request: Request, on_progress: Callable[[int, int], None] | None = None) -> Outcome:
    settings = _settings(graph, request)
    selector = certifier = None
    if request.selector is not None:
        from portfolio.selection.selector import Selector

        selector = Selector.load(request.selector)
    if settings.certify:
        from portfolio.proof.certifier import Certifier

        certifier = Certifier(graph, request.keep_certificate)
    try:
        return _run(graph, request, Engine(graph.dag, settings, selector, certifier, on_progress))
    finally:
        if certifier is not None:
            certifier.close()


def _run(graph: NamedDag, request: Request, engine: Engine) -> Outcome:
    solver = None if request.solver == RACE else find_solver(request.solver)
    board = engine.run(solver, reduce=solver is None if request.reduce is None else request.reduce, audit=request.audit)
    settings = engine.settings
    out_of_time = board.ran_out_of_time or settings.seconds_left() <= min(
        1.1, 0.03 * (settings.deadline - settings.started)
    )
    if engine.certifier is not None:
        engine.certifier.expect_no_more()  # so that it works beside what follows
    labels, deleted = verified_deletions(board)
    named_arcs = [(graph.name(u), graph.name(v)) for u, v in deleted]
    proved, certificate = _confirm(engine.certifier, engine, board, deleted) if engine.certifier else (None, None)

    lower = max(board.lower, proved or 0)
    stopped_by: Literal["time-limit", "interrupt"] | None = None
    if engine.interrupted:
        stopped_by = "interrupt"
    elif out_of_time and (proved if engine.settings.insist and proved is not None else lower) < len(deleted):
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
        failures=[failure._asdict() for failure in board.failures],
        notices=list(graph.notices),
        statistics=board.counters,
        deleted_arcs=named_arcs,
        original_arcs=graph.original_arcs(deleted) if condensed else None,
        contracted=graph.contracted() if condensed else None,
        seconds=round(time.monotonic() - engine.settings.started, 6),
    )
    return Outcome(result, labels, deleted, certificate)
