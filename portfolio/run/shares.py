"""Who races on a part, and with what share of the time: by their registry lines, or by a selector's ranking."""

from __future__ import annotations

from typing import TYPE_CHECKING

from portfolio.race.board import Part
from portfolio.solvers.registry import Solver, all_solvers

if TYPE_CHECKING:
    from portfolio.selection.selector import Selector

_SHARE_BY_RANK = (12, 1, 0.5, 0.25)
_LARGEST_OPEN_TO_ALL = 20_000  # arcs; beyond this only a solver that scales has a chance, and features cost real time
_OUTSIDER_SHARE = 0.4


class Lineup:
    def __init__(self, selector: Selector | None) -> None:
        self.solvers = [solver for solver in all_solvers() if solver.share]
        self.selector = selector

    def __call__(self, part: Part) -> list[tuple[Solver, float]]:
        shares = {solver.name: solver.share for solver in self.solvers}
        if part.dag.arc_count > _LARGEST_OPEN_TO_ALL:
            shares = dict.fromkeys(shares, _OUTSIDER_SHARE)
        elif self.selector is not None:
            from portfolio.selection.features import part_features

            ranking = self.selector.rank(part_features(part.dag, part.fixed, part.solution.labels, part.problem))
            for rank, advice in enumerate(advice for advice in ranking if advice.solver in shares):
                shares[advice.solver] = _SHARE_BY_RANK[min(rank, len(_SHARE_BY_RANK) - 1)]
        # Whoever may finish first, the solvers that scale supply the bound and the solution if nobody does.
        return [(solver, max(shares[solver.name], solver.scales * solver.share)) for solver in self.solvers]
