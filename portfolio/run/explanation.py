"""Says whether all, some or no optimal sets delete one arc or vertex, and what keeping it would change.

The graph is solved with all weights doubled, and the item one unit cheaper. The answer is optimal for the true weights,
and deletes the item if any optimal set does. In that case the graph is solved again with the item kept. If that costs
more, every optimal set deletes it.
"""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Hashable, Set
from typing import Any, Literal

from portfolio.graph.weights import as_number
from portfolio.problems.base import Item
from portfolio.problems.instance import Instance
from portfolio.result import StoppedBy
from portfolio.run.closest import first_half, solve_closest
from portfolio.run.conclusion import Outcome
from portfolio.run.pipeline import no_funnel_error
from portfolio.run.request import Request
from portfolio.run.solving import is_proved, solve_from
from portfolio.run.start import Start, feasible_solution, start_from_list

FORMAT_VERSION = 1


@dataclasses.dataclass(frozen=True, kw_only=True)
class Explanation:
    """What `portfolio.explain` found out about one arc or vertex. What the time limit left open is None.

    Attributes:
        item: The arc as a pair of names, or the vertex.
        deleted_in: Whether "all", "some" or "none" of the optimal sets delete it.
        distance: The distance of the graph.
        distance_if_kept: The distance if the item must stay. It is infinite if no funnel can have the item.
        forbidden_subgraph: What the item would complete, if it were put back after an optimal set was deleted.
        added: What would be deleted in its place, in the best set that keeps it and is closest to that one.
        restored: The other deletions that would then be undone.
        stopped_by: "time-limit", "interrupt" or None.
    """

    item: Any
    deleted_in: Literal["all", "some", "none"] | None = None
    distance: float | None = None
    distance_if_kept: float | None = None
    forbidden_subgraph: dict[str, list[Hashable]] | None = None
    added: list[Any] = dataclasses.field(default_factory=list)
    restored: list[Any] = dataclasses.field(default_factory=list)
    deletes: str = "arcs"
    stopped_by: StoppedBy | None = None
    notices: list[str] = dataclasses.field(default_factory=list)

    def to_dict(self) -> dict[str, Any]:
        """The JSON object that `funnel explain --json` prints. Vertices become strings."""

        def as_text(item: Any) -> str | list[str]:
            return list(map(str, item)) if self.deletes == "arcs" else str(item)

        obstacle, can_stay = self.forbidden_subgraph, self.distance_if_kept != math.inf
        return {"format_version": FORMAT_VERSION, **vars(self)} | {
            "item": as_text(self.item),
            "can_stay": can_stay,
            "distance_if_kept": self.distance_if_kept if can_stay else None,  # JSON has no infinity
            "forbidden_subgraph": obstacle and {piece: list(map(str, own)) for piece, own in obstacle.items()},
            "added": list(map(as_text, self.added)),
            "restored": list(map(as_text, self.restored)),
        }


def explain(graph: Instance, item: Item, request: Request) -> Explanation:
    """Explain the item against the request's start, if that is optimal and deletes it, and else against any optimum.

    Raises NotAFunnelError if the graph has no solution.
    """
    if isinstance(feasible := feasible_solution(graph), dict):
        raise no_funnel_error(graph, feasible)
    start = Start(feasible)
    if request.start is not None:
        start = start_from_list(graph, graph.items.matches(request.start), feasible)
    request = dataclasses.replace(request, certify=True, start=None)
    limits = request.limits_for(graph)
    discounted = graph.reweighted(2, {item: -1})
    best = solve_from(discounted, request, first_half(limits), start)
    deleted = set(best.deletion.chosen()) | graph.items.weightless({item})
    found = Explanation(
        item=graph.items.name(item),
        distance=_distance(graph, best, request),
        deletes=graph.problem.name,
        stopped_by=best.result.stopped_by,
        notices=[*graph.notices, *start.notices],
    )
    if item not in deleted:
        is_decided = found.distance is not None
        return dataclasses.replace(found, deleted_in="none" if is_decided else None, distance_if_kept=found.distance)

    keeping = graph.keeping({item})
    if isinstance(feasible := feasible_solution(keeping), dict):
        return dataclasses.replace(found, deleted_in="all", distance_if_kept=math.inf, forbidden_subgraph=feasible)
    others = deleted - {item}
    obstacle = graph.examine(graph.items.remaining_arcs(others))
    found = dataclasses.replace(found, forbidden_subgraph=obstacle if isinstance(obstacle, dict) else None)
    if found.stopped_by == "interrupt":
        return found
    kept = solve_closest(keeping, request, limits, start_from_list(keeping, list(others), feasible), others, None)
    return _with_cost_of_keeping(found, graph, best, kept, others, request)


def _distance(graph: Instance, outcome: Outcome, request: Request) -> float | None:
    """The cost of the outcome's deletions in the graph's own weights, or None if it is not proved optimal."""
    return as_number(graph.price(outcome.deletion), graph.raw.weights) if is_proved(outcome, request) else None


def _with_cost_of_keeping(
    found: Explanation, graph: Instance, best: Outcome, kept: Outcome, others: Set[Item], request: Request
) -> Explanation:
    """`found`, completed with what keeping the item costs and changes.

    `best` deletes the item and the `others`, and `kept` keeps the item.
    """
    extra_cost, instead = graph.price(kept.deletion) - graph.price(best.deletion), set(kept.deletion.chosen())
    found = dataclasses.replace(
        found,
        distance_if_kept=_distance(graph, kept, request),
        added=list(map(graph.items.name, sorted(instead - others))),
        restored=list(map(graph.items.name, sorted(others - instead))),
        stopped_by=kept.result.stopped_by or found.stopped_by,
    )
    if extra_cost > 0 and found.distance_if_kept is not None:
        return dataclasses.replace(found, deleted_in="all")
    if extra_cost == 0 and found.distance is not None:
        return dataclasses.replace(found, deleted_in="some", distance_if_kept=found.distance)
    return found
