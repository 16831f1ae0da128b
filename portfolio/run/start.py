"""The solution that a run must not fall behind, if there is one."""

from collections.abc import Hashable
from typing import NamedTuple

from portfolio.problems.instance import Instance
from portfolio.run.request import Request


class Beginning(NamedTuple):
    solution: bytes | None = None
    credit: str = "approx"  # who found it
    notices: tuple[str, ...] = ()


NO_START = Beginning()


def feasible_solution(graph: Instance) -> bytes | dict[str, list[Hashable]] | None:
    """A solution that deletes nothing that must stay, or else a forbidden subgraph or cycle that shows there is none.

    None if nothing must stay.
    """
    required = graph.must_stay()
    if not required and not graph.vertices_that_must_stay():
        return None
    found = graph.examine(required)
    return found if isinstance(found, dict) else graph.items.solution_keeping(found)


def beginning(graph: Instance, request: Request, keeping: bytes | None) -> Beginning:
    """`keeping` is a solution that keeps the arcs that must stay, if there are such arcs."""
    if request.start is None:
        return Beginning(keeping)
    problem, items = graph.problem, graph.items
    matches = items.matches(request.start, request.encoding)
    deleted = set(matches) - {None} - items.must_stay()
    repairs = []
    if ignored := sum(item not in deleted for item in matches):
        repairs.append(f"the graph has no deletable match for {ignored:,} of its {problem.name}")
    if items.as_deletion(deleted) is None or not deleted.issuperset(graph.loops):
        repairs.append("it did not leave a funnel")
    notices = (f"the start was repaired: {', and '.join(repairs)}",) if repairs else ()
    solution = items.solution_near(deleted)
    if keeping is not None and problem.cost(graph.dag, keeping) < problem.cost(graph.dag, solution):
        return Beginning(keeping, notices=notices)
    return Beginning(solution, "start", notices)
