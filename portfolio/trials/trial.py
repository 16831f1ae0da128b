"""One entrant's run on one graph. Whoever it is, its solution is verified and a late answer is a time-out.

The clock runs from when the entrant's input is ready until its answer. So nobody is charged for the start of the
harness or for reading the graph's file, and no solver or plug-in for loading its code.
"""

from __future__ import annotations

import contextlib
import dataclasses
import functools
import json
import time

from portfolio.errors import ContradictionError, SolverError
from portfolio.problems.instance import Instance
from portfolio.race.process import WorkerPool
from portfolio.result import Result
from portfolio.run.crosschecking import Status
from portfolio.run.pipeline import solve_instance
from portfolio.run.request import Request
from portfolio.settings import SETTINGS
from portfolio.solvers.registry import registered_solvers
from portfolio.trials.entrants import WITHOUT_PLUG_INS, Entrant
from portfolio.trials.kernel import kernel_of
from portfolio.trials.loading import load_here, load_in_workers
from portfolio.trials.measurement import Measurement
from portfolio.trials.program_trial import try_program
from portfolio.trials.programs import Program, supervise_apart

_MOST_MOMENTS = 400

Moment = tuple[float, float, float]  # seconds on the clock, the lower bound, and the upper bound


def run_trial(graph: Instance, entrant: Entrant) -> Measurement:
    if (required := graph.must_stay()) and isinstance(graph.examine(required), dict):
        return Measurement(
            "infeasible", solve_seconds=0, detail="the arcs that must stay are no funnel", entrant=entrant.name
        )
    started, timeline = time.monotonic(), list[Moment]()
    try:
        load_here(graph)
        if entrant.program is None:
            result, timeline = _solved(graph, entrant.request)
            run = _of_result(result, entrant.request)
        else:
            run = _of_program(graph, entrant, entrant.program)
    except ContradictionError as error:
        run = Measurement("wrong", solve_seconds=time.monotonic() - started, detail=str(error))
    except KeyboardInterrupt:
        run = Measurement("interrupted", solve_seconds=time.monotonic() - started)
    timeline = timeline[:: 1 + len(timeline) // _MOST_MOMENTS]
    if run.lower_bound is not None and run.distance is not None:
        timeline.append((run.seconds, run.lower_bound, run.distance))
    moments = json.dumps([(round(seconds, 6), *bounds) for seconds, *bounds in timeline])
    run = run._replace(entrant=entrant.name, solve_seconds=round(run.seconds, 6), timeline=moments)
    return run.held_to(entrant.request.time_limit)


def _pool_for(request: Request) -> contextlib.AbstractContextManager[WorkerPool]:
    return WorkerPool() if request.pool is None else contextlib.nullcontext(request.pool)


def _of_program(graph: Instance, entrant: Entrant, program: Program) -> Measurement:
    kernel = kernel_of(graph) if entrant.request.reduces else None
    if entrant.request.reduces and kernel is None:  # nothing is left to run, so its time is that of any of our solvers
        return _of_result(_timed(graph, entrant.request)[0], entrant.request)
    with _pool_for(entrant.request) as pool:
        supervise = functools.partial(supervise_apart, pool)
        run = try_program(graph, program, entrant.under(pool=pool).request, supervise, kernel)
    return run._replace(detail=run.detail and f"solver {entrant.name!r} {run.detail}")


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
    with _pool_for(request) as pool:
        load_in_workers(graph, request, pool)
        return _timed(graph, dataclasses.replace(request, pool=pool))


def _of_result(result: Result, request: Request) -> Measurement:
    return Measurement(
        _status_of(result, request.is_race),
        result.lower_bound,
        result.distance,
        solve_seconds=result.seconds,
        detail="; ".join(f"solver {failure['solver']!r} {failure['reason']}" for failure in result.failures),
        traceback="".join(failure["traceback"] for failure in result.failures),
        certified=result.certified,
        claims_bound=request.solver in result.bound_by,
        deleted=result.deleted_vertices or result.deleted_arcs,
    )


def _status_of(result: Result, is_race: bool) -> Status:
    if result.stopped_by == "interrupt":
        return "interrupted"
    if any(failure["kind"] == "wrong" for failure in result.failures):
        return "wrong"
    if result.stopped_by == "time-limit":
        return "timeout"
    if result.status == "optimal" and (is_race or not result.failures):  # the race goes on without one worker
        return "optimal"
    if any(failure["out_of_memory"] for failure in result.failures):
        return "memout"
    return "failed" if result.failures else "incomplete"
