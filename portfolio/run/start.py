"""Where a run starts: from the user's list of deletions, or from a solution that keeps what must stay."""

from collections.abc import Set
from typing import Any, NamedTuple

from portfolio.problems.base import Item
from portfolio.problems.instance import Instance
from portfolio.text import Obstacle


class Start(NamedTuple):
    """The solution that a run begins from, if any. The run's result is never worse."""

    solution: bytes | None = None
    found_by: str = "approx"
    notices: tuple[str, ...] = ()
    deleted: Set[Item] | None = None  # a deletion set that the run returns as it is, unless it finds a better one
    listed: Set[Item] = frozenset()  # what the user's list names, before any repair


NO_START = Start()


def feasible_solution(graph: Instance) -> bytes | Obstacle | None:
    """A solution that deletes nothing that must stay, or else a forbidden subgraph or cycle that shows there is none.

    None if nothing must stay.
    """
    required = graph.must_stay()
    if not required and not graph.vertices_that_must_stay():
        return None
    found = graph.examine(required)
    return found if isinstance(found, dict) else graph.items.solution_keeping(found)


def find_start(graph: Instance, names: list[Any] | None) -> Start | Obstacle:
    """Return the `Start` for a run, or an obstacle that cannot be deleted if the instance has no solution at all.

    `names` lists the arcs or vertices that the user proposes to delete. If it is None, the start is some solution that
    keeps what must stay, or holds no solution if nothing must stay.
    """
    if isinstance(feasible := feasible_solution(graph), dict):
        return feasible
    return Start(feasible) if names is None else start_from_list(graph, graph.items.find_each(names), feasible)


def start_from_list(graph: Instance, matches: list[Item | None], feasible: bytes | None) -> Start:
    """A start from the user's listed deletions, repaired if need be, or from `feasible` if that is cheaper.

    `matches` has the item for each listed name, or None if unknown. `feasible` is a solution that keeps what must stay.
    """
    problem, items = graph.problem, graph.items
    listed = set(matches) - {None}
    deleted = listed - items.must_stay()
    is_enough = items.as_deletion(deleted) is not None
    repairs = []
    if None in matches:
        repairs.append(f"the graph has no deletable match for {matches.count(None):,} of its {problem.name}")
    if deleted != listed:
        repairs.append(f"{len(listed - deleted):,} of its {problem.name} must stay")
    elif not is_enough or not deleted.issuperset(graph.loops):
        repairs.append("it did not leave a funnel")
    notices = (f"the start was repaired: {', and '.join(repairs)}",) if repairs else ()
    solution = items.solution_near(deleted)
    if feasible is not None and problem.cost(graph.dag, feasible) < problem.cost(graph.dag, solution):
        return Start(feasible, notices=notices, listed=listed)
    return Start(solution, "start", notices, deleted if is_enough else None, listed)
