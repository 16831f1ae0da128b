"""Runs the engine on a named graph and puts its findings in the caller's terms."""

from __future__ import annotations

import dataclasses
import functools
import math
import os
import time
from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from portfolio.errors import CertificateError, CheckRefusedError, InputError, NotAFunnelError
from portfolio.graph.weights import as_bounds, as_number
from portfolio.problems.base import Deletion
from portfolio.problems.instance import Instance, most_demanding
from portfolio.race.board import Board, Failure
from portfolio.race.limits import DEFAULT_TIME_LIMIT, Limits, check_limits
from portfolio.race.machine import available_cores
from portfolio.run.engine import Engine, first_board, verified_deletion
from portfolio.run.result import Result, headline
from portfolio.settings import Settings, spelling_notices
from portfolio.solvers.registry import RACE, find_solver, require_fit
from portfolio.text import in_one_line

if TYPE_CHECKING:
    from portfolio.proof.certifier import Certifier, Confirmed

_MOST_ROUNDINGS = 50  # each gains 15 digits

Progress = Callable[[float, float], None]


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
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
        Settings(self.options)
        if self.solver != RACE:
            find_solver(self.solver)


class Outcome(NamedTuple):
    result: Result
    deletion: Deletion  # with the loops
    certificate: bytes | None = None
    is_rounded: bool = False  # the bounds would have met, but for the rounding of weights


def traits_of_question(is_weighted: bool, question: Mapping[str, Any], request: Request) -> frozenset[str]:
    graph = most_demanding(is_weighted, question)
    _limits(graph, request)
    return graph.traits


def _limits(graph: Instance, request: Request) -> Limits:
    problem = graph.problem
    if request.solver != RACE:
        require_fit(find_solver(request.solver), problem.traits(graph.dag))
    if request.certify and not problem.has_proofs:
        raise InputError(f"there are no certificates for deleting {graph.problem.name}")
    seconds = math.inf if request.time_limit is None else request.time_limit
    seconds -= min(seconds / 2, graph.dag.arc_count * Settings(request.options).race_finish_per_arc)
    return Limits(
        deadline=time.monotonic() + seconds,
        jobs=request.jobs or available_cores(),
        seed=request.seed,
        memory_limit=request.memory_limit,
        options=request.options,
        certify=request.solver == RACE and problem.has_proofs if request.certify is None else request.certify,
        insist=bool(request.certify),
    )


def _confirm(certifier: Certifier, engine: Engine, board: Board, deleted: list[tuple[int, int]]) -> Confirmed | None:
    """What the checker confirms. A solver whose proof is wrong loses its bounds."""
    # Ctrl-C wants an answer at once, and a limit that has passed still leaves a moment.
    settings, now = engine.limits.settings, time.monotonic()
    deadline = engine.limits.deadline + settings.proof_grace
    if engine.interrupted:
        deadline = now + settings.proof_grace_on_interrupt
    deadline = max(deadline, now + settings.proof_least_grace)
    confirmed = None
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


def solve_named(graph: Instance, request: Request, on_progress: Progress | None = None) -> Outcome:
    limits = _limits(graph, request)
    start = graph.examine(required) if (required := graph.must_stay()) else None
    if isinstance(start, dict):
        return _infeasible(graph, request, start)
    outcome = _attempt(graph, request, limits, start, on_progress)
    for _ in range(1, _MOST_ROUNDINGS):
        if not outcome.is_rounded or outcome.result.stopped_by:
            break
        rescaled = graph.rescaled([(u, v) for u, v in outcome.deletion.arcs if u != v])
        again = _attempt(rescaled, request, limits, outcome.deletion.labels, None)
        if again.result.distance >= outcome.result.distance and again.result.gap >= outcome.result.gap:
            latest = {"seconds": again.result.seconds, "stopped_by": again.result.stopped_by}
            return outcome._replace(result=dataclasses.replace(outcome.result, **latest))  # type: ignore[arg-type]
        outcome = again
    return outcome


def solve_or_refuse(graph: Instance, request: Request, on_progress: Progress | None = None) -> Outcome:
    """For callers that need a funnel."""
    outcome = solve_named(graph, request, on_progress)
    if obstacle := outcome.result.forbidden_subgraph:
        raise NotAFunnelError(f"{headline(outcome.result)} ({in_one_line(obstacle)})")
    return outcome


def _describing(graph: Instance, request: Request) -> Callable[..., Result]:
    return functools.partial(
        Result,
        weighted=graph.weights is not None,
        break_cycles=graph.cycles == "break",
        vertices=graph.dag.vertex_count,
        arcs=graph.arc_count,
        solver=request.solver,
        notices=graph.notices + spelling_notices(request.options),
        contracted=None if graph.groups is None else graph.contracted(),
    )


def _infeasible(graph: Instance, request: Request, obstacle: dict[str, list[Hashable]]) -> Outcome:
    nothing = {"distance": math.inf, "lower_bound": math.inf, "deleted_arcs": [], "solution_by": [], "bound_by": []}
    result = _describing(graph, request)(status="infeasible", forbidden_subgraph=obstacle, seconds=0.0, **nothing)
    return Outcome(result, Deletion([], None, [], b"", 0))


def _attempt(
    graph: Instance, request: Request, limits: Limits, start: bytes | None, on_progress: Progress | None
) -> Outcome:
    def relay(lower: int, upper: int) -> None:
        if on_progress is not None:
            on_progress(*(as_number(graph.true_bound(bound), graph.raw.weights) for bound in (lower, upper)))

    selector = certifier = None
    if request.selector is not None:
        from portfolio.selection.selector import Selector

        selector = Selector.load(request.selector)
    if limits.certify:
        from portfolio.proof.certifier import Certifier

        certifier = Certifier(graph, request.keep_certificate, limits.settings)
    try:
        begin = functools.partial(first_board, graph.dag, graph.problem, start, limits.settings)
        return _run(graph, request, Engine(begin, limits, selector, certifier, relay if on_progress else None))
    finally:
        if certifier is not None:
            certifier.close()


def _run(graph: Instance, request: Request, engine: Engine) -> Outcome:
    solver = None if request.solver == RACE else find_solver(request.solver)
    board = engine.run(solver, reduce=solver is None if request.reduce is None else request.reduce, audit=request.audit)
    limits = engine.limits
    out_of_time = board.ran_out_of_time or limits.seconds_left() <= min(1.1, 0.03 * (limits.deadline - limits.started))
    if engine.certifier is not None:
        engine.certifier.expect_no_more()  # so that it works beside what follows
    deletion = verified_deletion(board)
    arcs = deletion.arcs + graph.loops
    named_arcs = [(graph.name(u), graph.name(v)) for u, v in arcs]
    proof = _confirm(engine.certifier, engine, board, deletion.arcs) if engine.certifier else None

    whole_bound = max(board.lower, proof.whole_bound if proof else 0)
    distance, lower = graph.worth(arcs) + len(deletion.vertices or ()), graph.true_bound(whole_bound)
    stopped_by: Literal["time-limit", "interrupt"] | None = None
    if engine.interrupted:
        stopped_by = "interrupt"
    elif out_of_time and (proof.whole_bound if limits.insist and proof else whole_bound) < deletion.cost:
        stopped_by = "time-limit"
    weights = graph.raw.weights
    result = _describing(graph, request)(
        status="optimal" if lower == distance else "feasible",
        distance=as_number(distance, weights),
        lower_bound=as_bounds(lower, distance, weights)[0],
        certified=proof is not None and proof.lower_bound == proof.distance == distance,
        certified_lower_bound=proof and as_bounds(proof.lower_bound, distance, weights)[0],
        solution_by=board.solution_by(),
        bound_by=board.bound_by(),
        stopped_by=stopped_by,
        failures=[failure._asdict() for failure in board.failures],
        statistics=board.counters,
        deleted_arcs=named_arcs,
        deleted_vertices=None if deletion.vertices is None else list(map(graph.name, deletion.vertices)),
        original_arcs=None if graph.groups is None else graph.original_arcs(arcs),
        seconds=round(time.monotonic() - limits.started, 6),
    )
    is_rounded = whole_bound == deletion.cost and lower < distance
    return Outcome(
        result,
        deletion._replace(arcs=arcs, lost_arcs=deletion.lost_arcs + graph.loops),
        proof.certificate if proof else None,
        is_rounded,
    )
