"""One search for an optimum, from a start through every stage."""

import contextlib
import dataclasses

from portfolio.errors import SolverError
from portfolio.problems.instance import Instance
from portfolio.race.limits import Limits
from portfolio.run import stages
from portfolio.run.conclusion import Outcome, conclude
from portfolio.run.request import Request
from portfolio.run.start import Start
from portfolio.run.state import Progress, Run

_MOST_ROUNDINGS = 50  # each rerun resolves about 15 more decimal digits, and weights span at most 700


def solve_from(
    graph: Instance, request: Request, limits: Limits, start: Start, on_progress: Progress | None = None
) -> Outcome:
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
    """Rounded weights leave a sliver of a gap. Solve again with the solution's arcs rounded up, while that gains."""
    for _ in range(_MOST_ROUNDINGS):
        if not outcome.is_rounded or outcome.result.stopped_by:
            break
        rescaled = graph.rescaled([(u, v) for u, v in outcome.deletion.arcs if u != v])
        start = start._replace(solution=outcome.deletion.labels, found_by="+".join(outcome.result.solution_by))
        again = _pass_through_stages(Run(rescaled, request, limits, start, None))
        before, after = outcome.result, again.result
        if after.distance >= before.distance and after.gap >= before.gap:
            return outcome._replace(
                result=dataclasses.replace(before, seconds=after.seconds, stopped_by=after.stopped_by)
            )
        outcome = again
    return outcome


def is_proved(outcome: Outcome, request: Request) -> bool:
    """Whether further claims may rest on this optimum: it has a checked proof, or the user wants none."""
    return outcome.result.status == "optimal" and (outcome.result.certified or request.certify is False)
