"""A request from its graph to its result."""

import contextlib
import dataclasses

from portfolio.errors import NotAFunnelError
from portfolio.problems.instance import Instance
from portfolio.race.limits import Limits
from portfolio.result import headline
from portfolio.run import stages
from portfolio.run.conclusion import Outcome, conclude, conclude_infeasible
from portfolio.run.request import Request
from portfolio.run.start import Beginning, beginning, feasible_solution
from portfolio.run.state import Progress, Run
from portfolio.text import in_one_line

_MOST_ROUNDINGS = 50  # each rerun resolves about 15 more decimal digits, and weights span at most 700


def solve_instance(graph: Instance, request: Request, on_progress: Progress | None = None) -> Outcome:
    request.require_fit(graph)
    if request.reproducible:
        graph = graph.in_canonical_order()
    if isinstance(keeping := feasible_solution(graph), dict):
        return conclude_infeasible(graph, request, keeping)
    start = beginning(graph, request, keeping)
    limits = request.limits_for(graph)
    outcome = _solve(graph, request, limits, start, on_progress)
    if request.essential:
        from portfolio.run.essential import with_essentials

        return with_essentials(graph, request, limits, outcome, _solve)
    return outcome


def _solve(
    graph: Instance, request: Request, limits: Limits, start: Beginning, on_progress: Progress | None = None
) -> Outcome:
    outcome = _pass_through_stages(Run(graph, request, limits, start, on_progress))
    usual = dataclasses.replace(limits, options=request.options) if request.for_veripb else limits
    closed = _close_rounding_gap(graph, request, usual, start, outcome)
    return closed._replace(first_pass=outcome) if request.for_veripb else closed


def _pass_through_stages(run: Run) -> Outcome:
    with contextlib.closing(run):
        try:
            stages.start(run)
            stages.search(run)
            stages.prove(run)
            stages.audit(run)
            stages.reproduce(run)
        except KeyboardInterrupt:  # it ends the search, and the best so far is still checked
            run.was_interrupted = True
        deletion = stages.verify(run)
        proof = stages.certify(run, deletion)
        if run.log is not None:
            run.log.summarize(run.board, None if run.certifier is None else run.certifier.seconds)
        return conclude(run, deletion, proof)


def _close_rounding_gap(
    graph: Instance, request: Request, limits: Limits, start: Beginning, outcome: Outcome
) -> Outcome:
    """Rounded weights leave a sliver of a gap. Solve again with the solution's arcs rounded up, while that gains."""
    for _ in range(_MOST_ROUNDINGS):
        if not outcome.is_rounded or outcome.result.stopped_by:
            break
        rescaled = graph.rescaled([(u, v) for u, v in outcome.deletion.arcs if u != v])
        start = start._replace(solution=outcome.deletion.labels, credit="+".join(outcome.result.solution_by))
        again = _pass_through_stages(Run(rescaled, request, limits, start, None))
        before, after = outcome.result, again.result
        if after.distance >= before.distance and after.gap >= before.gap:
            return outcome._replace(
                result=dataclasses.replace(before, seconds=after.seconds, stopped_by=after.stopped_by)
            )
        outcome = again
    return outcome


def solve_or_refuse(graph: Instance, request: Request, on_progress: Progress | None = None) -> Outcome:
    """For callers that need a funnel. Raises NotAFunnelError if there is none."""
    outcome = solve_instance(graph, request, on_progress)
    if obstacle := outcome.result.forbidden_subgraph:
        raise NotAFunnelError(f"{headline(outcome.result)} ({in_one_line(obstacle)})")
    return outcome
