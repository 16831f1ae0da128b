"""Decides when a run may stop short of the optimum: at a small gap, or with the answer to "at most K?"."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Literal

from portfolio.graph.weights import Exact
from portfolio.problems.instance import Instance
from portfolio.race.board import Board
from portfolio.run.request import Request

if TYPE_CHECKING:
    from fractions import Fraction


def _as_written(number: float) -> Fraction | float:
    """The float as the exact fraction that its decimal text means, so 0.1 is 1/10. Infinity stays as it is."""
    from fractions import Fraction

    return number if number == math.inf else Fraction(str(number))


def is_at_most(request: Request, lower: Exact, upper: Exact) -> bool | None:
    """Whether the distance is at most `request.at_most`. None if that was not asked, or these bounds leave it open."""
    if request.at_most is None:
        return None
    limit = _as_written(request.at_most)
    return True if upper <= limit else False if lower > limit else None


def reached_goal(graph: Instance, request: Request, board: Board) -> Literal["at-most", "gap"] | None:
    """The request's reason to stop early that the bounds now meet, or None. If certifying, only proved bounds count."""
    if request.at_most is None and request.gap is None and request.is_close_enough is None:
        return None
    lower = graph.true_bound(board.lower if board.certifier is None else board.proved_lower)
    upper = graph.true_ceiling(board.upper)
    if is_at_most(request, lower, upper) is not None:
        return "at-most"
    if request.gap is not None and 100 * (upper - lower) <= _as_written(min(100, request.gap)) * upper:
        return "gap"
    return "gap" if request.is_close_enough is not None and request.is_close_enough(lower, upper) else None
