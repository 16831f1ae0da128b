"""A program's run on one graph: what it is asked, and what its ending and its answer amount to."""

from __future__ import annotations

import re
import signal
from collections.abc import Callable

from portfolio.graph.weights import Exact, as_bounds, as_number
from portfolio.problems.instance import Instance
from portfolio.race.limits import OUT_OF_MEMORY
from portfolio.run.crosschecking import Status
from portfolio.run.request import Request
from portfolio.trials import supervisor
from portfolio.trials.dialects import BY_PLACEHOLDER, Claim, WrongAnswerError, verified_cost
from portfolio.trials.kernel import Kernel
from portfolio.trials.measurement import Measurement
from portfolio.trials.programs import Program
from portfolio.trials.supervisor import Ending, Launch

_FAILED_ALLOCATION = re.compile(r"MemoryError|bad_alloc|out of memory|memory allocation .*failed", re.IGNORECASE)
_LARGEST_FLOAT = 10**308
_MOST_LINES = 30  # of a program's standard error

Supervise = Callable[[Launch], tuple[Ending, bytes]]


def try_program(
    graph: Instance, program: Program, request: Request, supervise: Supervise, kernel: Kernel | None = None
) -> Measurement:
    """Have `supervise` run the program on the graph, or on its reduced form `kernel`. Returns the run, verified."""
    posed, spent = (graph, 0.0) if kernel is None else (kernel.graph, kernel.seconds)
    dialect = BY_PLACEHOLDER[program.placeholder](posed)
    with program.launch(dialect, request, spent) as launch:
        ending, output = supervise(launch)
    lines = [line for line in output.decode(errors="replace").split("\n") if line.split()]
    ended_well = dialect.ended_well(lines, ending.exit_code)
    was_stopped = ending.stopped_by == supervisor.TIME_LIMIT
    run = Measurement(
        "timeout" if was_stopped else "incomplete",
        solve_seconds=spent + ending.seconds,
        cpu_seconds=spent + ending.cpu_seconds,
        peak_memory=ending.peak_memory,
        unverified=program.is_peer,
    )

    def faulted(status: Status, reason: str) -> Measurement:
        complaint = "\n".join(ending.complaint.splitlines()[-_MOST_LINES:]) if status == "failed" else ""
        return run._replace(status=status, detail=reason, traceback=complaint)

    if breakdown := _breakdown(ending, ended_well):
        return faulted(*breakdown)
    try:
        claim = dialect.read(lines, None if was_stopped else ending.exit_code)
        claim = claim if kernel is None else kernel.lifted(claim)
        distance = claim.bare_optimum if claim.deleted is None else verified_cost(graph, claim.deleted)
    except WrongAnswerError as error:
        if was_stopped and not ended_well:
            return faulted("timeout", "was cut off before it had printed a whole solution")
        return faulted("wrong", f"{error}{'' if kernel is None else ', on the reduced graph'}")
    if claim.denies_solutions:
        return faulted("wrong", "claims that there is no solution")
    if distance is None:
        run = run._replace(lower_bound=None if claim.lower_bound is None else _as_number(graph, claim.lower_bound))
        if was_stopped or not claim.lacks:
            return run
        return faulted("failed", f"exited with status {ending.exit_code} and printed no {claim.lacks}")
    lower, upper = _claimed_bounds(graph, claim, distance)
    return run._replace(
        status="optimal" if lower >= upper and not was_stopped else run.status,
        lower_bound=lower,
        distance=upper,
        deleted=None if claim.deleted is None else graph.items.names(claim.deleted),
    )


def _breakdown(ending: Ending, ended_well: bool) -> tuple[Status, str] | None:
    """The run's status and a reason if the program crashed, did not start, or passed a memory or output limit.

    None otherwise. `ended_well` says whether its exit code is a normal one for its answer format.
    """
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
    """A cost that a program claimed, as an int or a float for reports. It is clamped to the range of floats."""
    if value > _LARGEST_FLOAT or value < -_LARGEST_FLOAT:
        return float(_LARGEST_FLOAT if value > 0 else -_LARGEST_FLOAT)
    return as_number(value, graph.raw.weights) if value == int(value) else float(value)
