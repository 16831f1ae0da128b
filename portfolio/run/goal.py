"""When the caller has enough, short of the optimum: a small gap, or the answer to "at most K?"."""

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
    """A float stands for its shortest decimal, as a weight does."""
    from fractions import Fraction

    return number if number == math.inf else Fraction(str(number))


def is_at_most(request: Request, lower: Exact, upper: Exact) -> bool | None:
    """None if that was not asked, or if these bounds on the distance leave it open."""
    if request.at_most is None:
        return None
    limit = _as_written(request.at_most)
    return True if upper <= limit else False if lower > limit else None


def reached_goal(graph: Instance, request: Request, board: Board) -> Literal["at-most", "gap"] | None:
    """Where proofs are being written, only the bounds that have one count."""
    if request.at_most is None and request.gap is None and request.is_close_enough is None:
        return None
    lower = graph.true_bound(board.lower if board.certifier is None else board.proved_lower)
    upper = graph.true_ceiling(board.upper)
    if is_at_most(request, lower, upper) is not None:
        return "at-most"
    if request.gap is not None and 100 * (upper - lower) <= _as_written(min(100, request.gap)) * upper:
        return "gap"
    return "gap" if request.is_close_enough is not None and request.is_close_enough(lower, upper) else None
