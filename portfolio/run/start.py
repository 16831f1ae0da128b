"""The solution that a run must not fall behind, if there is one."""

from typing import NamedTuple

from portfolio.problems.instance import Instance
from portfolio.run.request import Request


class Beginning(NamedTuple):
    solution: bytes | None = None
    credit: str = "approx"  # who found it
    notices: tuple[str, ...] = ()


NO_START = Beginning()


def beginning(graph: Instance, request: Request, keeping: bytes | None) -> Beginning:
    """`keeping` is a solution that keeps the arcs that must stay, if there are such arcs."""
    if request.start is None:
        return Beginning(keeping)
    problem = graph.problem
    start = problem.start_from(graph, request.start, request.encoding)
    repairs = []
    if start.ignored:
        repairs.append(f"the graph has no deletable match for {start.ignored:,} of its {problem.name}")
    if not start.is_enough:
        repairs.append("it did not leave a funnel")
    notices = (f"the start was repaired: {', and '.join(repairs)}",) if repairs else ()
    if keeping is not None and problem.cost(graph.dag, keeping) < problem.cost(graph.dag, start.solution):
        return Beginning(keeping, notices=notices)
    return Beginning(start.solution, "start", notices)
