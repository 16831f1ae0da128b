"""Says whether all, some or no optimal sets delete one arc or vertex, and what keeping it would change.

The graph is solved first. If that optimum deletes the item, the graph is solved again with the item kept, and if that
costs more, every optimal set deletes it. Otherwise it is solved with all weights doubled, and the item one unit
cheaper. That answer is optimal for the true weights too, and deletes the item if any optimal set does.
"""

from __future__ import annotations

import dataclasses
import math
import time
from typing import Any, Literal

from portfolio.graph.weights import as_number
from portfolio.problems.base import Item
from portfolio.problems.instance import Instance
from portfolio.race.limits import Limits
from portfolio.result import StoppedBy
from portfolio.run.closest import closest_set
from portfolio.run.conclusion import Outcome
from portfolio.run.pipeline import no_funnel_error
from portfolio.run.request import Request
from portfolio.run.rounding import basis_for_questions
from portfolio.run.solving import is_proved, reason_to_stop, solve_from
from portfolio.run.start import Start, feasible_solution, find_start, start_from_list
from portfolio.text import Obstacle, obstacle_for_json

FORMAT_VERSION = 1


@dataclasses.dataclass(frozen=True, kw_only=True)
class Explanation:
    """What `portfolio.explain` found out about one arc or vertex. What the time limit left open is None.

    Attributes:
        item: The arc as a pair of names, or the vertex.
        deleted_in: Whether "all", "some" or "none" of the optimal sets delete it.
        distance: The distance of the graph.
        distance_if_kept: The distance if the item must stay. It is infinite if no funnel can have the item.
        forbidden_subgraph: What the item would complete, if it were put back after an optimal set S deleted it.
        added: What is deleted in its place: the items outside S of the best set that keeps it and is closest to S.
        restored: The other items of S that this set keeps.
        rounded: Whether the optimal sets are those for rounded weights. A notice then says how they were rounded.
        stopped_by: "time-limit", "interrupt" or None.
    """

    item: Any
    deleted_in: Literal["all", "some", "none"] | None = None
    distance: float | None = None
    distance_if_kept: float | None = None
    forbidden_subgraph: Obstacle | None = None
    added: list[Any] = dataclasses.field(default_factory=list)
    restored: list[Any] = dataclasses.field(default_factory=list)
    deletes: str = "arcs"
    rounded: bool = False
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
            "forbidden_subgraph": obstacle and obstacle_for_json(obstacle),
            "added": list(map(as_text, self.added)),
            "restored": list(map(as_text, self.restored)),
        }


def explain(graph: Instance, item: Item, request: Request) -> Explanation:
    """Find out whether all, some or no optimal sets delete the item, and what keeping it would change.

    Changes are relative to the request's start if that is optimal and deletes the item, and else to some optimal set.
    Raises NotAFunnelError if the graph has no solution.
    """
    names = None if request.start is None else graph.items.listed_names(request.start)
    request = dataclasses.replace(request, certify=True, start=None)
    limits = request.limits_for(graph)
    if isinstance(start := find_start(graph, names), dict):
        raise no_funnel_error(graph, start)
    inquiry = _Inquiry(graph, item, request, limits)
    inquiry.note(notices=[*graph.notices, *start.notices])
    inquiry.run(start)
    return inquiry.found


class _Inquiry:
    """Runs the searches for one explanation. `found` is the explanation so far, and is updated after each search."""

    def __init__(self, graph: Instance, item: Item, request: Request, limits: Limits) -> None:
        self._graph, self._item, self._request, self._limits = graph, item, request, limits
        self._is_replaced = False  # by a graph with room
        self.found = Explanation(item=graph.items.names([item])[0], deletes=graph.problem.name)

    def note(self, **fields: Any) -> None:
        self.found = dataclasses.replace(self.found, **fields)

    def run(self, start: Start) -> None:
        item, first = self._item, self._solve(self._graph, start)
        best = self._with_room(first)
        asked = best.graph
        self.note(distance=self._distance(first) if is_proved(first, self._request) else self._distance(best))
        kept = None
        if item not in best.deletion.chosen() and not asked.items.weightless({item}):
            if self._must_stop(best):
                return
            kept, best = best, self._solve(asked.items.reweighted(2, {item}, -1), Start(best.solution))
            if self.found.distance is None:
                self.note(distance=self._distance(best))
            if item not in best.deletion.chosen():
                if is_proved(best, self._request):
                    self.note(deleted_in="none", distance_if_kept=self.found.distance)
                return
            if asked.price(kept.deletion) != asked.price(best.deletion):  # one of the searches was cut short
                kept = None
        self._find_cost_of_keeping(asked, best, kept)

    def _find_cost_of_keeping(self, asked: Instance, best: Outcome, kept: Outcome | None) -> None:
        """Record in `self.found` the distance if the explained item must stay, and which other deletions then change.

        `best` is a result for the graph `asked` that deletes the item. `kept` is as cheap and keeps it, or is None.
        """
        graph, item, request = self._graph, self._item, self._request
        others, keeping = set(best.deletion.chosen()) - {item}, graph.items.keeping({item})
        if isinstance(feasible := feasible_solution(keeping), dict):
            self.note(deleted_in="all", distance_if_kept=math.inf, forbidden_subgraph=feasible)
            return
        if isinstance(obstacle := graph.items.examine_without(others), dict):
            self.note(forbidden_subgraph=obstacle)
        posed = asked.items.keeping({item}) if self._is_replaced else keeping
        if kept is None:
            if self._must_stop(best):
                return
            kept = self._solve(posed, start_from_list(posed, list(others), feasible))
        extra_cost = asked.price(kept.deletion) - asked.price(best.deletion)
        if extra_cost == 0 and self.found.distance is not None:
            self.note(deleted_in="some", distance_if_kept=self.found.distance)
        elif extra_cost > 0 and is_proved(kept, request):
            self.note(deleted_in="all")
            if self._is_replaced:  # the weights' cap may have hidden what keeping it costs
                if self._must_stop(kept):
                    return
                kept = self._with_room(self._solve(keeping, Start(kept.solution)))
                posed = kept.graph
            self.note(distance_if_kept=self._distance(kept))
        closest = closest_set(posed, kept, others, None, request, self._limits)
        self.note(
            added=graph.items.names(sorted(closest.deleted - others)),
            restored=graph.items.names(sorted(others - closest.deleted)),
            stopped_by=closest.stopped_by or self.found.stopped_by,
        )

    def _solve(self, graph: Instance, start: Start) -> Outcome:
        """Solve the graph within half of the remaining time, so that later searches get time too."""
        return self._heard(solve_from(graph, self._request, self._half_of_time(), start))

    def _half_of_time(self) -> Limits:
        return dataclasses.replace(self._limits, deadline=time.monotonic() + max(0, self._limits.seconds_left()) / 2)

    def _with_room(self, outcome: Outcome) -> Outcome:
        basis, notices = basis_for_questions(outcome, self._request, self._half_of_time())
        self._is_replaced |= basis is not outcome
        if notices:
            self.note(rounded=True, notices=list(dict.fromkeys([*self.found.notices, *notices])))
        return self._heard(basis)

    def _heard(self, outcome: Outcome) -> Outcome:
        self.note(stopped_by=outcome.result.stopped_by or self.found.stopped_by)
        return outcome

    def _must_stop(self, last: Outcome) -> bool:
        reason = reason_to_stop(last, self._limits)
        self.note(stopped_by=reason or self.found.stopped_by)
        return reason is not None

    def _distance(self, outcome: Outcome) -> float | None:
        """The cost of the outcome's deletions in the true weights, or None if it is not proved optimal."""
        if not is_proved(outcome, self._request):
            return None
        return as_number(self._graph.price(outcome.deletion), self._graph.raw.weights)
