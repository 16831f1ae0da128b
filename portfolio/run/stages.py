"""The stages of a run, in the order in which `solving` calls them.

Solvers are picked by what their registry lines say that they can do, and never by name.
"""

from __future__ import annotations

import dataclasses
import time
from collections.abc import Callable
from typing import TYPE_CHECKING

from portfolio.errors import CertificateError, CheckRefusedError, ContradictionError
from portfolio.graph.dag import Dag
from portfolio.problems.arcs.problem import PROBLEM as ARCS
from portfolio.problems.base import Deletion, Problem
from portfolio.race.board import REDUCTION, Board, Failure, Part
from portfolio.race.limits import Limits
from portfolio.race.local import run_quick_functions
from portfolio.run.start import NO_START, Start
from portfolio.run.state import Run
from portfolio.settings import DEFAULTS, Settings
from portfolio.solvers.registry import Solver, registered_solvers

if TYPE_CHECKING:
    from portfolio.proof.certifier import Confirmed


def start(run: Run) -> None:
    """Set `run.board` to one with a first solution, and with the graph reduced to independent parts if wanted."""
    graph = run.graph
    run.board = first_board(graph.dag, graph.problem, run.start, run.limits.settings, reduce=run.request.reduces)


def first_board(
    dag: Dag,
    problem: Problem = ARCS,
    start: Start = NO_START,
    settings: Settings = DEFAULTS,
    *,
    reduce: bool = True,
) -> Board:
    """Return a new board with a first solution. With `reduce`, the reduction rules are applied beforehand.

    If they fix every vertex, that is the solution. Otherwise it is the cheaper of an approximate solution and the one
    in `start`, which wins a tie.
    """
    reduction = problem.reduce(dag, settings) if reduce else None
    if reduction is not None and not reduction.free_count:
        return Board(dag, reduction.fixed, REDUCTION, reduction, problem)
    approximation = problem.approximate(dag) if reduction is None else problem.complete(dag, reduction)
    if start.solution is not None and problem.cost(dag, start.solution) <= problem.cost(dag, approximation):
        return Board(dag, start.solution, start.found_by, reduction, problem)
    return Board(dag, approximation, "approx", reduction, problem)


def search(run: Run) -> None:
    """Race the solvers, or run the one that the request names.

    If a proof is wanted, a race with reduction writes it while it searches. Any other search writes none, and reserves
    a share of the remaining time for `prove`.
    """
    request, limits = run.request, run.limits
    if run.certifier is not None and request.is_race and request.reduces:
        run.board.certify_by(run.certifier)
    elif run.certifier is not None:
        deadline = time.monotonic() + (1 - limits.settings.proof_reserve) * limits.seconds_left()
        limits = dataclasses.replace(limits, deadline=deadline, certify=False)
    if request.is_race:
        _race(run, limits)
    else:
        runs_to_end = request.on_trial and not request.reduces
        _run_alone(run.board, request.named_solver(), dataclasses.replace(limits, runs_to_end=runs_to_end))
        run.was_cut_off = runs_to_end and run.board.ran_out_of_time


def _race(run: Run, limits: Limits) -> None:
    if limits.settings.race_quick_solvers:
        run_quick_functions(run.board, registered_solvers(), limits)
    if run.board.open_parts(limits.certify) and limits.seconds_left() > 0:
        from portfolio.run.shares import Shares

        _schedule(run.board, Shares(run.selector, limits.settings), dataclasses.replace(limits, racing=True))


def _run_alone(board: Board, solver: Solver, limits: Limits) -> None:
    if solver.quick == solver.function:
        run_quick_functions(board, [solver], limits)
        return
    if not solver.takes_batches:
        for part in board.parts:
            board.unbatch(part)
    _schedule(board, lambda _: [(solver, 1.0)], limits)


def _schedule(board: Board, entrants: Callable[[Part], list[tuple[Solver, float]]], limits: Limits) -> None:
    if board.open_parts(limits.certify) or limits.runs_to_end:
        from portfolio.race.schedule import Schedule

        Schedule(board, entrants, limits).run()


def prove(run: Run) -> None:
    """If a proof is wanted and the search wrote none, let the solvers that write proofs work on the reduced graph."""
    if _start_late_proof(run):
        run_quick_functions(run.board, registered_solvers(), run.limits)
        provers = [(solver, 1.0) for solver in registered_solvers() if solver.proves and solver.scales]
        _schedule(run.board, lambda _: provers, dataclasses.replace(run.limits, racing=True))


def _start_late_proof(run: Run) -> bool:
    if run.certifier is None or run.board.certifier is not None:
        return False
    run.board = run.board.reduced(run.limits.settings)
    run.board.certify_by(run.certifier)
    return True


def audit(run: Run) -> None:
    """Test a claimed optimum by running the solvers' `quick` functions. Raises ContradictionError if one refutes it.

    Nothing is done unless the bounds have met above 0. The test is also skipped in each of three cases: the run is a
    trial, a checker verifies the run, or it was a race with reduction, which has run those functions already.
    """
    request, board = run.request, run.board
    was_raced = request.is_race and request.reduces  # then they have had their turn
    if not (request.on_trial or was_raced) and run.certifier is None and board.lower == board.upper > 0:
        second_opinion, settings = board.reduced(), run.limits.settings
        run_quick_functions(second_opinion, registered_solvers(), Limits(time.monotonic() + settings.race_audit))
        second_opinion.require_consistency()


def reproduce(run: Run) -> None:
    """On request, set `run.solution` to an optimum that does not depend on timing, if the gap is 0 and time allows."""
    if not run.request.reproducible or run.board.gap():
        return
    if run.board.reduction is not None and not run.board.reduction.free_count and run.request.reduces:
        run.is_reproducible = True
    elif run.limits.seconds_left() > 0:
        from portfolio.run.reproduction import reproducible_solution

        fresh = first_board(run.graph.dag, run.graph.problem, run.start, run.limits.settings)
        if (solution := reproducible_solution(fresh, run.board.solution(), run.limits)) is not None:
            run.solution, run.is_reproducible = solution, True


def verify(run: Run) -> Deletion:
    """Check the best solution on the unreduced graph, and return its deletions, or the start's if they are as cheap.

    Raises ContradictionError if the check fails. After Ctrl-C, it first does any skipped setup that the check needs.
    """
    if not run.has_board:
        start(run)
    run.board.require_consistency()
    _start_late_proof(run)
    if run.certifier is not None:
        run.certifier.expect_no_more()  # so that it works beside this check
    run.solution = run.solution or run.board.solution()
    found = verified_deletion(run.board, run.solution)
    given = None if run.start.deleted is None else run.graph.items.as_deletion(run.start.deleted)
    run.returns_start = given is not None and run.graph.price(given) <= run.graph.price(found)
    return given if given is not None and run.returns_start else found


def verified_deletion(board: Board, solution: bytes = b"") -> Deletion:
    """The verified deletions of `solution`, by default the board's.

    Raises ContradictionError unless they leave a funnel and cost exactly the board's upper bound.
    """
    deletion = board.problem.verify(board.dag, solution or board.solution())
    if deletion is None or not board.lower <= deletion.cost == board.upper:
        raise ContradictionError(
            f"the final check failed, with bounds {board.lower} and {board.upper}. "
            "This is a bug in funnel-portfolio; please report it with the graph.",
            "+".join(board.solution_by()),
        )
    return deletion


def certify(run: Run, deletion: Deletion) -> Confirmed | None:
    """The bounds that the checker confirms. None if there is no checker, or if it fails or is interrupted.

    Each proof that was not accepted is recorded as a failure. A solver whose proof is wrong loses its bounds.
    """
    if run.certifier is None:
        return None
    confirmed, rejections = None, []
    try:
        confirmed = run.certifier.finish(deletion.items(), _deadline_for_checker(run))
    except CertificateError as error:
        rejections.append(("checker", error))
    except KeyboardInterrupt:
        run.was_interrupted = True
    for solver, reason in (*run.certifier.rejections, *rejections):
        kind = "crashed" if isinstance(reason, CheckRefusedError) else "wrong"
        run.board.failures.append(Failure(solver, kind, f"has a proof that was not accepted, at {reason}"))
        if kind == "wrong":
            run.board.disqualify(solver)
    run.certifier.rejections.clear()
    return confirmed


def _deadline_for_checker(run: Run) -> float:
    """When to stop waiting for the checker: just after the time limit, or soon if that is past or after Ctrl-C."""
    settings, now = run.limits.settings, time.monotonic()
    if run.was_interrupted:
        return now + settings.proof_grace_on_interrupt
    return max(run.limits.deadline + settings.proof_grace, now + settings.proof_least_grace)
