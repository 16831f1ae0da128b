"""Finds an optimal solution that depends only on the graph, the options and the seed.

The race gives the optimum of each part. Then the search starts afresh, without the race's solution and with its clock
counting work. It has no bound to prove, and ends at the first solution of that cost.
"""

import math

from portfolio.race.board import Board
from portfolio.race.limits import Limits
from portfolio.race.local import run_quick_functions
from portfolio.race.steady import close_steadily
from portfolio.run.shares import usual_share
from portfolio.solvers.registry import registered_solvers
from portfolio.solvers.task import DEFAULT_MEMORY


def reproducible_solution(fresh: Board, optimal: bytes, limits: Limits) -> bytes | None:
    """A solution as cheap as `optimal` that does not depend on timing, or None if time runs out.

    The search changes `fresh`, which must be a board on which no solver has worked.
    """
    memory = limits.memory_limit or 2 * DEFAULT_MEMORY  # and not what happens to be free
    steady = Limits(math.inf, seed=limits.seed, memory_limit=memory, options=limits.options)
    fresh.is_enough = lambda: limits.seconds_left() <= 0
    run_quick_functions(fresh, registered_solvers(), steady)
    if fresh.parts and fresh.is_enough():  # some may have been skipped
        return None
    entrants = [(solver, usual_share(solver, limits.settings) or 1) for solver in registered_solvers() if solver.scales]
    for part, optimum in zip(fresh.parts, fresh.costs_by_part(optimal), strict=True):
        fresh.offer_bound(part, "race", optimum)
        if part.gap(certify=False):
            close_steadily(fresh, part, entrants, steady, limits.deadline)
    return None if fresh.open_parts(certify=False) else fresh.solution()
