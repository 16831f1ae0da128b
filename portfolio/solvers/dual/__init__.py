"""The exact solver that scales: a Lagrangian bound, tightened in rounds, and closed by search where it falls short.

For deleting vertices, a linear relaxation comes first (`cutting_planes`).

A round eliminates the variables with few neighbors, and relaxes the tables that are left (`rounds`). Later rounds start
from the first one's tables, and have wider clusters: one eliminates more, and the others add ever larger covers. After
those, and between them if the gap is small, `regions` searches the places in which the bound and the best solution
disagree, by branch and bound (`tree`).

Every bound is valid and can be proved. A round takes time near-linear in the arcs and exponential in its width. The
search is exponential at worst, and ends with the optimum unless time or memory runs out.
"""

import math

from portfolio.problems.formulations import Guide
from portfolio.solvers.dual import cutting_planes
from portfolio.solvers.dual.rounds import Rounds
from portfolio.solvers.task import RaceTask, adding_subtours
from portfolio.tables.relaxation import Cooling


def _widen_once(rounds: Rounds) -> None:
    settings = rounds.task.settings
    is_worth_it = len(rounds.nodes) == 1 and rounds.nodes[0].tables.variable_count > settings.dual_wide_variables
    if settings.dual_wide and is_worth_it and not rounds.is_exhausted and not rounds.task.should_stop():
        cooling = Cooling.from_cold_start(settings)._replace(
            first=settings.cooling_wide_first,
            sweeps=settings.cooling_wide_sweeps,
            reach=settings.cooling_wide_reach,
            overshoot=settings.cooling_wide_overshoot,
        )
        rounds.widen(settings.dual_wide_width, cooling)


def _search_as_long_again(rounds: Rounds) -> None:
    settings = rounds.task.settings
    share = settings.subtours_search_share if rounds.task.subtours else settings.dual_search_share
    rounds.search(share * rounds.round_seconds)


def _tighten_and_search(rounds: Rounds) -> None:
    """Raise the bound by relaxing with ever larger covers while memory and time allow, then by branch and bound.

    The smaller the gap, the more branch and bound there is between the relaxations too.
    """
    task, settings = rounds.task, rounds.task.settings
    cooling = Cooling.from_cold_start(settings)._replace(
        first=settings.cooling_wide_first, reach=settings.covers_reach, overshoot=settings.cooling_wide_overshoot
    )
    for size in range(settings.covers_first_size, settings.covers_last_size + 1):
        if rounds.has_small_gap:
            _widen_once(rounds)
        entries = 0 if task.should_stop() else rounds.covers.choose(size, max(1, size // 2 - 3))
        if rounds.has_small_gap:
            rounds.search(settings.covers_search * entries / max(1, rounds.gap))
        if task.should_stop() or rounds.is_exhausted or not rounds.can_relax(entries):
            break
        if entries and (covered := rounds.covered(cooling)).gap < settings.covers_search_gap:
            _search_as_long_again(covered)
    _widen_once(rounds)
    rounds.search(math.inf)


@adding_subtours
def solve(task: RaceTask) -> None:
    settings = task.settings
    task.report_count("nodes", task.counters.get("nodes", 0))
    cutting_planes.raise_bound(task)
    # Wide clauses are costly and mostly hold anyway, so the first encoding has only those that the best solution needs.
    # The second lacks at most the pairs at vertices with many parents. Those matter only for the last few deletions.
    guide: Guide | None = Guide(task.labels, settings.dual_drop_clauses)
    while not task.should_stop():
        rounds = Rounds(task, task.encode(settings.dual_widest_clause, settings.dual_link_size, guide))
        rounds.start(settings.dual_width, Cooling.from_cold_start(settings))
        if rounds.has_small_gap:
            _search_as_long_again(rounds)
        if not rounds.encoding.lacks_clauses:
            _tighten_and_search(rounds)
        if task.underpriced < task.upper:
            rounds.sample_subtours()
        if rounds.encoding.is_exact:
            return
        guide = Guide(task.labels, drops_clauses=False) if rounds.encoding.lacks_clauses else None
