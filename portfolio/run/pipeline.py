"""Takes a request from its graph to its result. `solving` has the stages of each search on the way."""

from portfolio.errors import NotAFunnelError
from portfolio.problems.instance import Instance
from portfolio.result import infeasible_headline
from portfolio.run.conclusion import Outcome, conclude_infeasible, with_changes
from portfolio.run.request import Request
from portfolio.run.solving import solve_from
from portfolio.run.start import find_start
from portfolio.run.state import Progress
from portfolio.text import Obstacle, in_one_line


def solve_instance(graph: Instance, request: Request, on_progress: Progress | None = None) -> Outcome:
    """Solve the graph as requested. If what must stay rules out every funnel, the result's status is "infeasible"."""
    request.require_fit(graph)
    names = None if request.start is None else graph.items.listed_names(request.start)
    limits = request.limits_for(graph)
    if request.reproducible:
        graph = graph.in_canonical_order()
    if isinstance(start := find_start(graph, names), dict):
        return conclude_infeasible(graph, request, start)
    outcome = solve_from(graph, request, limits, start, on_progress)
    if request.closest or request.essential:
        from portfolio.run.questions import answer_questions

        outcome = answer_questions(outcome, request, limits, start)
    return outcome if names is None else with_changes(outcome, start.listed)


def solve_or_refuse(graph: Instance, request: Request, on_progress: Progress | None = None) -> Outcome:
    """Like `solve_instance`, but raises NotAFunnelError if the items that must stay rule out every funnel."""
    outcome = solve_instance(graph, request, on_progress)
    if obstacle := outcome.result.forbidden_subgraph:
        raise no_funnel_error(graph, obstacle)
    return outcome


def no_funnel_error(graph: Instance, obstacle: Obstacle) -> NotAFunnelError:
    return NotAFunnelError(f"{infeasible_headline(graph.problem.name)} ({in_one_line(obstacle)})")
