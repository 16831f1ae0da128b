"""One search for an optimum, from a start through every stage."""

import contextlib
import dataclasses
from collections.abc import Set

from portfolio.errors import ContradictionError, SolverError
from portfolio.problems.base import Item
from portfolio.problems.instance import Instance
from portfolio.race.limits import Limits
from portfolio.result import StoppedBy
from portfolio.run import stages
from portfolio.run.conclusion import Outcome, conclude
from portfolio.run.request import Request
from portfolio.run.start import Start
from portfolio.run.state import Progress, Run

_MOST_ROUNDINGS = 50  # each rerun resolves about 15 more decimal digits, and weights span at most 700


def solve_from(
    graph: Instance, request: Request, limits: Limits, start: Start, on_progress: Progress | None = None
) -> Outcome:
    """Search once for an optimum, from `start`. Raises SolverError if a solver that runs alone fails with a gap."""
    outcome = _pass_through_stages(Run(graph, request, limits, start, on_progress))
    usual = dataclasses.replace(limits, options=request.options) if request.for_veripb else limits
    closed = _close_rounding_gap(graph, request, usual, start, outcome)
    return closed._replace(first_pass=outcome) if request.for_veripb else closed


def _pass_through_stages(run: Run) -> Outcome:
    failure = None
    with contextlib.closing(run):
        try:
            stages.start(run)
            stages.search(run)
            if run.board.failures and run.board.gap() and not run.request.is_race:
                failure = run.board.failures[0]
            else:
                stages.prove(run)
                stages.audit(run)
                stages.reproduce(run)
        except KeyboardInterrupt:  # it ends the search, and the best so far is still checked
            run.was_interrupted = True
        deletion = stages.verify(run)
        proof = stages.certify(run, deletion)
        if run.log is not None:
            run.log.summarize(run.board, None if run.certifier is None else run.certifier.seconds)
        outcome = conclude(run, deletion, proof)
    if failure is not None:
        error = SolverError(f"solver {failure.solver!r} {failure.reason}")
        error.solver, error.result = failure.solver, outcome.result
        raise error
    return outcome


def _close_rounding_gap(graph: Instance, request: Request, limits: Limits, start: Start, outcome: Outcome) -> Outcome:
    """Try to narrow a gap that rounded weights left in `outcome` by solving again, and return the resulting outcome.

    Each new try rounds up the weights of the arcs that the latest solution deletes, and rounds all others down. The
    tries end when one improves neither the cost nor the gap, when no such gap is left, or at a limit.
    """
    for _ in range(_MOST_ROUNDINGS):
        if not outcome.is_rounded or outcome.result.stopped_by:
            break
        if limits.seconds_left() <= 0:
            return outcome.saying(stopped_by="time-limit")
        rescaled = graph.rescaled(outcome.deletion.arcs)
        start = start._replace(solution=outcome.deletion.labels, found_by="+".join(outcome.result.solution_by))
        again = _pass_through_stages(Run(rescaled, request, limits, start, None))
        before, after = outcome.result, again.result
        if after.distance >= before.distance and after.gap >= before.gap:
            return outcome.saying(seconds=after.seconds, stopped_by=after.stopped_by)
        outcome = again._replace(graph=graph)
    return outcome


def with_deletions(outcome: Outcome, deleted: Set[Item], source: Outcome) -> Outcome:
    """The outcome with its deletion set replaced by `deleted`, which `source` found. Changes `outcome.run` to match.

    Returns `outcome` itself if the set is the same. Raises ContradictionError if the new set fails its check.
    """
    assert outcome.run is not None
    run, graph, finders = outcome.run, outcome.run.graph, "+".join(source.result.solution_by)
    if source is outcome or deleted == set(outcome.deletion.chosen()):
        return outcome
    deletion = graph.items.as_deletion(deleted)
    if deletion is None or deletion.cost < run.board.lower or not graph.items.must_stay().isdisjoint(deleted):
        raise ContradictionError(
            "the final check failed. This is a bug in funnel-portfolio; please report it with the graph.", finders
        )
    run.start, run.returns_start, run.solution = run.start._replace(found_by=finders), True, source.solution
    run.is_reproducible &= not source.result.stopped_by
    return conclude(run, deletion, stages.certify(run, deletion))._replace(
        graph=outcome.graph, first_pass=outcome.first_pass
    )


def reason_to_stop(outcome: Outcome, limits: Limits) -> StoppedBy | None:
    """Why no further search may start after `outcome`: "interrupt" or "time-limit". None if one may."""
    if outcome.result.stopped_by == "interrupt":
        return "interrupt"
    return "time-limit" if limits.seconds_left() <= 0 else None


def is_proved(outcome: Outcome, request: Request) -> bool:
    """Whether the outcome is optimal, and either has a checked proof or the request turned proofs off."""
    return outcome.result.status == "optimal" and (outcome.result.certified or request.certify is False)
