"""Finds the optimal deletion set that differs from the user's start in the fewest items.

All weights are multiplied by a factor. Then each item of the start becomes one unit cheaper, and every other item one
unit dearer, so a set pays one unit for each difference. If the best set under these weights is optimal for the true
ones too, it is the closest optimal set. Otherwise the factor was too small, and is doubled.
"""

import dataclasses
from collections.abc import Set
from functools import partial
from typing import NamedTuple

from portfolio.problems.base import Item
from portfolio.problems.instance import Instance
from portfolio.race.limits import Limits
from portfolio.result import StoppedBy
from portfolio.run.conclusion import Outcome
from portfolio.run.request import Request
from portfolio.run.solving import is_proved, reason_to_stop, solve_from
from portfolio.run.start import Start


class Closest(NamedTuple):
    deleted: Set[Item]
    source: Outcome  # the search that found it
    is_sure: bool  # that no set as cheap is closer
    stopped_by: StoppedBy | None


def closest_set(
    graph: Instance, best: Outcome, listed: Set[Item], near: bytes | None, request: Request, limits: Limits
) -> Closest:
    """Find the deletion set that differs in the fewest items from `listed`, among those that cost no more than `best`.

    `near` is a solution like `listed` to start from, or None. If the search ends early, the result is not `is_sure`.
    """
    known, last = set(best.deletion.chosen()), best
    forced = graph.items.must_stay().union(graph.loops)  # every set agrees on these
    if forced.issuperset(known ^ listed):
        return Closest(known, best, True, None)
    proves = request.certify is not False
    factor = limits.settings.closest_first_factor
    price = graph.price(best.deletion)
    asked = Request(certify=proves, reproducible=request.reproducible, gap=request.gap)
    limits = dataclasses.replace(limits, certify=proves, insist=proves)
    while not (reason := reason_to_stop(last, limits)):
        changed = graph.items.reweighted(factor, listed, -1, otherwise=1)
        start = min(near or best.solution, best.solution, key=partial(graph.problem.cost, changed.dag))
        last = solve_from(changed, asked, limits, Start(start, "+".join(best.result.solution_by)))
        if graph.price(last.deletion) <= price:
            deleted = graph.items.weightless(listed).union(last.deletion.chosen())
            return Closest(deleted, last, is_proved(last, request), last.result.stopped_by)
        if not is_proved(last, request):
            return Closest(known, best, False, last.result.stopped_by)
        factor *= 2
    return Closest(known, best, False, reason)
