"""The exact solver that scales: a Lagrangian bound, tightened in rounds, and closed by search where it falls short.

A round eliminates the variables with few neighbors, and relaxes the tables that are left (`root`). Each later round
starts from the last one's tables and eliminates more, so its clusters are wider. Between rounds, and once they stop
paying, `regions` searches the places in which the bound and the best solution disagree, by branch and bound (`tree`).

Every bound is valid and can be proved. A round takes time near-linear in the arcs and exponential in its width. The
search is exponential at worst, and ends with the optimum unless time or memory runs out.
"""

import math
import time

from portfolio.problems.base import Guide
from portfolio.solvers.dual.root import Root
from portfolio.solvers.task import RaceTask, adding_knots
from portfolio.tables.relaxation import Cooling


def _take_round(root: Root, width: int, cooling: Cooling) -> bool:
    """Relax, and search for about as long if that has a chance. Returns whether there is a point in going on."""
    started, settings = time.monotonic(), root.task.settings
    if root.task.should_stop() or not root.relax(width, cooling):
        return False
    share = settings.dual_search_small_gap if root.has_small_gap else settings.dual_search_large_gap
    root.search(share * (time.monotonic() - started))
    return not root.task.should_stop()


def _widen(root: Root, cooling: Cooling) -> None:
    """Take ever wider rounds, while each lifts the bound by enough."""
    settings = root.task.settings
    for width in range(settings.dual_widen_from, settings.dual_widen_to + 1, settings.dual_widen_by):
        bound, gap = root.bound, root.gap
        if not _take_round(root, width, cooling) or root.bound - bound < settings.dual_widen_gain * gap:
            return


def _tighten(root: Root, cooling: Cooling) -> None:
    """All that follows the first round on an encoding."""
    settings = root.task.settings
    if root.has_small_gap and settings.dual_thorough:
        _take_round(root, settings.dual_width, cooling._replace(sweeps=settings.cooling_thorough_sweeps))
    if root.nodes[-1].tables.variable_count > settings.dual_widen_variables:
        _widen(root, cooling)
    root.search(math.inf)


@adding_knots
def solve(task: RaceTask) -> None:
    settings = task.settings
    task.report_count("nodes", task.counters.get("nodes", 0))
    first = Cooling.from_cold_start(settings)
    later = first._replace(
        first=settings.cooling_later_first,
        sweeps=settings.cooling_later_sweeps,
        reach=settings.cooling_later_reach,
        overshoot=settings.cooling_later_overshoot,
    )
    # Wide clauses are costly and mostly hold anyway, so the first encoding has only those that the best solution needs.
    # The second lacks at most the pairs at vertices with many parents. Those matter only for the last few deletions.
    guides = [Guide(task.labels, drops_clauses=True), Guide(task.labels, drops_clauses=False), None]
    for guide in guides if settings.dual_drop_clauses else [None]:
        root = Root(task, task.encode(settings.dual_widest_clause, settings.dual_link_size, guide))
        if not _take_round(root, settings.dual_width, first):
            return
        if root.encoding.is_exact or (guide is not None and not guide.drops_clauses):
            _tighten(root, later)
        if root.encoding.is_exact or task.should_stop():
            return
