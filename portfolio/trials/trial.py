"""One entrant's run on one graph. Whoever it is, its solution is verified and a late answer is a time-out.

The clock runs from when the entrant's input is ready until its answer. So nobody is charged for the start of the
harness or for reading the graph's file, and no solver or plug-in for loading its code.
"""

from __future__ import annotations

import contextlib
import dataclasses
import re
import signal
import time
from collections.abc import Sequence
from typing import NamedTuple

from portfolio.errors import ContradictionError, SolverError
from portfolio.graph.weights import Exact, as_bounds, as_number
from portfolio.problems.base import Item
from portfolio.problems.instance import Instance
from portfolio.race.limits import OUT_OF_MEMORY
from portfolio.race.process import WorkerPool
from portfolio.result import Result
from portfolio.run.crosschecking import Entry, Status
from portfolio.run.pipeline import solve_instance
from portfolio.run.request import Request
from portfolio.settings import SETTINGS
from portfolio.solvers.registry import registered_solvers
from portfolio.trials import supervisor
from portfolio.trials.dialects import BY_PLACEHOLDER, Claim, WrongAnswerError, verified_cost
from portfolio.trials.entrants import WITHOUT_PLUG_INS, Entrant
from portfolio.trials.kernel import Kernel
from portfolio.trials.loading import load_here, load_in_workers
from portfolio.trials.programs import Program, run_program
from portfolio.trials.supervisor import Ending

_FAILED_ALLOCATION = re.compile(r"MemoryError|bad_alloc|out of memory|memory allocation .*failed", re.IGNORECASE)
_LARGEST_FLOAT = 10**308
_MOST_LINES = 30  # of a program's standard error

Moment = tuple[float, float, float]  # seconds on the clock, the lower bound, and the upper bound


class Trial(NamedTuple):
    entry: Entry
    deleted: list[Item] | None = None  # the solution, by the graph's own names
    claims_bound: bool = False
    ending: Ending | None = None  # of a program
    timeline: Sequence[Moment] = ()  # of a solver


def run_trial(graph: Instance, entrant: Entrant) -> Trial:
    if (required := graph.must_stay()) and isinstance(graph.examine(required), dict):
        return Trial(Entry(entrant.name, "infeasible", None, None, 0.0, "the arcs that must stay are no funnel"))
    started = time.monotonic()
    try:
        load_here(graph)
        if entrant.program is None:
            trial = _try_solver(graph, entrant)
        else:
            trial = _try_program(graph, entrant, entrant.program)
    except ContradictionError as error:
        return Trial(Entry(entrant.name, "wrong", None, None, time.monotonic() - started, str(error)))
    except KeyboardInterrupt:
        return Trial(Entry(entrant.name, "interrupted", None, None, time.monotonic() - started))
    return trial._replace(entry=on_time(trial.entry, entrant.request.time_limit))


def on_time(entry: Entry, time_limit: float | None) -> Entry:
    is_late = entry.status == "optimal" and time_limit is not None and entry.seconds > time_limit
    return dataclasses.replace(entry, status="timeout") if is_late else entry


def _timed(graph: Instance, request: Request) -> tuple[Result, list[Moment]]:
    timeline: list[Moment] = []
    started = time.monotonic()

    def record(lower: float, upper: float) -> None:
        if not timeline or timeline[-1][1:] != (lower, upper):
            timeline.append((time.monotonic() - started, lower, upper))

    try:
        return solve_instance(graph, request, record).result, timeline
    except SolverError as error:
        return error.result, timeline


def _solved(graph: Instance, request: Request) -> tuple[Result, list[Moment]]:
    if request.is_race:
        request = dataclasses.replace(request, options=WITHOUT_PLUG_INS | dict(request.options))
        # Loading all back ends takes seconds, so first see whether the race needs a worker at all.
        shares = (f"share.{solver.name}" for solver in registered_solvers())
        idle = dict.fromkeys(SETTINGS.keys() & shares, "0") | WITHOUT_PLUG_INS
        result, timeline = _timed(graph, dataclasses.replace(request, options={**request.options, **idle}))
        if result.stopped_by or (result.certified if request.certify else result.status == "optimal"):
            return result, timeline
    with contextlib.nullcontext(request.pool) if request.pool else WorkerPool() as pool:
        load_in_workers(graph, request, pool)
        return _timed(graph, dataclasses.replace(request, pool=pool))


def _try_solver(graph: Instance, entrant: Entrant) -> Trial:
    request = entrant.request
    result, timeline = _solved(graph, request)
    entry = Entry(
        entrant.name,
        _status_of(result, request.is_race),
        result.lower_bound,
        result.distance,
        result.seconds,
        "; ".join(f"solver {failure['solver']!r} {failure['reason']}" for failure in result.failures),
        result.certified,
        traceback="".join(failure["traceback"] for failure in result.failures),
    )
    deleted = result.deleted_vertices or result.deleted_arcs
    return Trial(entry, deleted, request.solver in result.bound_by, timeline=timeline)


def _status_of(result: Result, is_race: bool) -> Status:
    if result.stopped_by == "interrupt":
        return "interrupted"
    if any(failure["kind"] == "wrong" for failure in result.failures):
        return "wrong"
    if result.stopped_by == "time-limit":
        return "timeout"
    if result.status == "optimal" and (is_race or not result.failures):  # the race goes on without one worker
        return "optimal"
    if any(failure["reason"].startswith(OUT_OF_MEMORY) for failure in result.failures):
        return "memout"
    return "failed" if result.failures else "incomplete"


def _try_program(graph: Instance, entrant: Entrant, program: Program) -> Trial:
    request, kernel = entrant.request, Kernel(graph) if entrant.request.reduces else None
    posed, spent = (graph, 0.0) if kernel is None else (kernel.graph, kernel.seconds)
    if posed is None:  # as with our own solvers, nothing is left to run
        ending, ended_well = Ending("", 0, 0, 0, 0, ""), True
    else:
        dialect = BY_PLACEHOLDER[program.placeholder](posed)
        seconds_left = None if request.time_limit is None else max(0, request.time_limit - spent)
        ending, lines = run_program(program, dialect, dataclasses.replace(request, time_limit=seconds_left))
        ended_well = dialect.ended_well(lines, ending.exit_code)
    was_stopped, seconds = ending.stopped_by == supervisor.TIME_LIMIT, spent + ending.seconds

    def without_solution(status: Status, reason: str, lower: float | None = None) -> Trial:
        complaint = "\n".join(ending.complaint.splitlines()[-_MOST_LINES:]) if status == "failed" else ""
        detail = reason and f"solver {entrant.name!r} {reason}"
        entry = Entry(entrant.name, status, lower, None, seconds, detail, traceback=complaint)
        return Trial(dataclasses.replace(entry, unverified=program.is_peer), ending=ending)

    if breakdown := _breakdown(ending, ended_well):
        return without_solution(*breakdown)
    try:
        claim = Claim([], True) if posed is None else dialect.read(lines, None if was_stopped else ending.exit_code)
        claim = claim if kernel is None else kernel.lifted(claim)
        distance = claim.bare_optimum if claim.deleted is None else verified_cost(graph, claim.deleted)
    except WrongAnswerError as error:
        if was_stopped and not ended_well:
            return without_solution("timeout", "was cut off before it had printed a whole solution")
        return without_solution("wrong", f"{error}{'' if kernel is None else ', on the reduced graph'}")
    if claim.denies_solutions:
        return without_solution("wrong", "claims that there is no solution")
    if distance is None:
        bound = None if claim.lower_bound is None else _as_number(graph, claim.lower_bound)
        if was_stopped or not claim.lacks:
            return without_solution("timeout" if was_stopped else "incomplete", "", bound)
        return without_solution("failed", f"exited with status {ending.exit_code} and printed no {claim.lacks}", bound)
    lower, upper = _claimed_bounds(graph, claim, distance)
    status: Status = "timeout" if was_stopped else "optimal" if lower >= upper else "incomplete"
    entry = Entry(entrant.name, status, lower, upper, seconds, unverified=program.is_peer)
    return Trial(entry, None if claim.deleted is None else _by_name(graph, claim.deleted), ending=ending)


def _breakdown(ending: Ending, ended_well: bool) -> tuple[Status, str] | None:
    """The status and the reason, if the program ended in a way that voids what it printed."""
    has_crashed = not ending.stopped_by and not ended_well
    if ending.stopped_by == supervisor.NO_START:
        return "failed", f"could not be run: {ending.complaint}"
    if ending.stopped_by == supervisor.MEMORY_LIMIT or (has_crashed and _FAILED_ALLOCATION.search(ending.complaint)):
        return "memout", OUT_OF_MEMORY
    if ending.stopped_by == supervisor.OUTPUT_LIMIT:
        return "failed", "printed far more than any answer needs"
    if not has_crashed:
        return None
    if (code := ending.exit_code) < 0:
        return "failed", f"was killed by signal {-code} ({signal.strsignal(-code)})"
    last_words = "".join(f": {line[:200]}" for line in ending.complaint.strip().splitlines()[-1:])
    return "failed", f"exited with status {code}{last_words}"


def _claimed_bounds(graph: Instance, claim: Claim, distance: Exact) -> tuple[float, float]:
    if claim.deleted is None:
        return _as_number(graph, distance), _as_number(graph, distance)
    lower: Exact = claim.lower_bound or 0
    if distance < lower:
        return _as_number(graph, lower), _as_number(graph, distance)
    return as_bounds(distance if claim.is_optimal else lower, distance, graph.raw.weights)


def _as_number(graph: Instance, value: Exact) -> float:
    """Convert a claimed cost for a report. Unlike a true one, it may be huge, or have decimals where no weight has."""
    if value > _LARGEST_FLOAT or value < -_LARGEST_FLOAT:
        return float(_LARGEST_FLOAT if value > 0 else -_LARGEST_FLOAT)
    return as_number(value, graph.raw.weights) if value == int(value) else float(value)


def _by_name(graph: Instance, deleted: list[Item]) -> list[Item]:
    return list(map(graph.name, deleted)) if graph.problem.name == "vertices" else graph.name_arcs(deleted)
