"""Finds the optimal deletion set that differs from the user's start in the fewest items.

All weights are multiplied by a factor. Then each item of the start becomes one unit cheaper, and every other item one
unit dearer, so a set pays one unit for each difference. If the best set under these weights is optimal for the true
ones too, it is the closest optimal set. Otherwise the factor was too small, and is doubled.
"""

import dataclasses
import time
from collections.abc import Set

from portfolio.problems.base import Item
from portfolio.problems.instance import Instance
from portfolio.race.limits import Limits
from portfolio.run.conclusion import Outcome
from portfolio.run.request import Request
from portfolio.run.solving import is_proved, solve_from
from portfolio.run.start import Start
from portfolio.run.state import Progress


def solve_closest(
    graph: Instance, request: Request, limits: Limits, start: Start, listed: Set[Item], on_progress: Progress | None
) -> Outcome:
    """Find the optimal deletion set that differs least from `listed`, the items of the user's start.

    The result's `closest` is False if the run ended before it could show that no optimal set is closer.
    """
    best = None
    if start.deleted == listed:  # then it may be optimal as it is
        best = solve_from(graph, request, first_half(limits), start, on_progress)
        if best.result.status == "optimal" and {*listed, *graph.loops} == set(best.deletion.chosen()):
            return _marked(best, is_closest=True)
    factor = limits.settings.closest_first_factor
    while best is None or best.result.stopped_by != "interrupt":
        nearest = _solve_for_differences(graph, request, first_half(limits), start, listed, factor)
        deleted = set(nearest.deletion.chosen()) | graph.items.weightless(listed)
        price, is_sure = graph.price(nearest.deletion), is_proved(nearest, request)
        if nearest.result.stopped_by == "interrupt":
            limits, is_sure = dataclasses.replace(limits, deadline=time.monotonic()), False
        if best is None or price <= graph.price(best.deletion):
            start_there = Start(nearest.solution, "+".join(nearest.result.solution_by), start.notices, deleted)
            best = solve_from(graph, request, limits, start_there, on_progress)
        if not is_sure:
            stopped_by = nearest.result.stopped_by or best.result.stopped_by
            best = best._replace(result=dataclasses.replace(best.result, stopped_by=stopped_by))
        if not is_sure or price == graph.price(best.deletion):
            return _marked(best, is_closest=is_sure and best.result.status == "optimal")
        factor *= 2
    return _marked(best, is_closest=False)


def first_half(limits: Limits) -> Limits:
    """These limits with half of the time that is left, so that an open gap leaves time for the next search."""
    return dataclasses.replace(limits, deadline=time.monotonic() + max(0, limits.seconds_left()) / 2)


def _solve_for_differences(
    graph: Instance, request: Request, limits: Limits, start: Start, listed: Set[Item], factor: int
) -> Outcome:
    reweighted = graph.reweighted(factor, dict.fromkeys(listed, -1), otherwise=1)
    proves = request.certify is not False
    own_request = Request(certify=proves, reproducible=request.reproducible, gap=request.gap)
    own_limits = dataclasses.replace(limits, certify=proves, insist=proves)
    return solve_from(reweighted, own_request, own_limits, Start(start.solution))


def _marked(outcome: Outcome, is_closest: bool) -> Outcome:
    doubt = () if is_closest else ("the run ended before it could show that no optimal set is closer to the start",)
    result = dataclasses.replace(outcome.result, closest=is_closest, notices=[*outcome.result.notices, *doubt])
    return outcome._replace(result=result)
