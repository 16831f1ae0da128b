"""The exact solver that scales: a Lagrangian bound, tightened in rounds, and closed by search where it falls short.

A round eliminates the variables with few neighbors, and relaxes the tables that are left (`root`). A second round
starts from the first one's tables and eliminates more, so its clusters are wider. After that, and between the rounds if
the gap is small, `regions` searches the places in which the bound and the best solution disagree, by branch and bound
(`tree`).

Every bound is valid and can be proved. A round takes time near-linear in the arcs and exponential in its width. The
search is exponential at worst, and ends with the optimum unless time or memory runs out.
"""

import math

from portfolio.problems.base import Guide
from portfolio.solvers.dual.root import Root
from portfolio.solvers.task import RaceTask, adding_knots
from portfolio.tables.relaxation import Cooling


def _take_round(root: Root, width: int, cooling: Cooling) -> bool:
    """Relax, and search for about as long if the gap is small. Returns whether there is a point in going on."""
    started, settings = root.task.clock(), root.task.settings
    if root.task.should_stop() or not root.relax(width, cooling):
        return False
    if root.has_small_gap:
        share = settings.knots_search_share if root.task.knots else settings.dual_search_share
        root.search(share * (root.task.clock() - started))
    return not root.task.should_stop()


def _widen_and_search(root: Root) -> None:
    settings = root.task.settings
    if settings.dual_wide and root.nodes[-1].tables.variable_count > settings.dual_wide_variables:
        cooling = Cooling.from_cold_start(settings)._replace(
            first=settings.cooling_wide_first,
            sweeps=settings.cooling_wide_sweeps,
            reach=settings.cooling_wide_reach,
            overshoot=settings.cooling_wide_overshoot,
        )
        _take_round(root, settings.dual_wide_width, cooling)
    root.search(math.inf)


@adding_knots
def solve(task: RaceTask) -> None:
    settings = task.settings
    task.report_count("nodes", task.counters.get("nodes", 0))
    # Wide clauses are costly and mostly hold anyway, so the first encoding has only those that the best solution needs.
    # The second lacks at most the pairs at vertices with many parents. Those matter only for the last few deletions.
    guides = [Guide(task.labels, drops_clauses=True), Guide(task.labels, drops_clauses=False), None]
    for guide in guides if settings.dual_drop_clauses else [None]:
        root = Root(task, task.encode(settings.dual_widest_clause, settings.dual_link_size, guide))
        has_all_clauses = root.encoding.is_exact or (guide is not None and not guide.drops_clauses)
        if _take_round(root, settings.dual_width, Cooling.from_cold_start(settings)) and has_all_clauses:
            _widen_and_search(root)
        if root.encoding.is_exact or task.should_stop():
            break
    if task.underpriced < task.upper:
        root.sample_knots()
