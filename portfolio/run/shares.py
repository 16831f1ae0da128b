"""Who races on a part, and with what share of the time: by the settings, or by a selector's ranking."""

from __future__ import annotations

from typing import TYPE_CHECKING

from portfolio.race.board import Part
from portfolio.settings import SETTINGS, Settings
from portfolio.solvers.registry import Solver, all_solvers

if TYPE_CHECKING:
    from portfolio.selection.selector import Selector


def usual_share(solver: Solver, settings: Settings) -> float:
    row = SETTINGS.get(f"share.{solver.name}", SETTINGS["share.other"])
    return float(getattr(settings, row.attribute)) if solver.races else 0


class Shares:
    def __init__(self, selector: Selector | None, settings: Settings) -> None:
        self._usual = {solver: share for solver in all_solvers() if (share := usual_share(solver, settings))}
        self._selector, self._settings = selector, settings

    def __call__(self, part: Part) -> list[tuple[Solver, float]]:
        shares = dict(self._usual)
        if part.dag.arc_count > self._settings.share_large_part:
            shares = dict.fromkeys(shares, self._settings.share_on_large_part)
        elif self._selector is not None:
            shares |= self._by_rank(part, self._selector)
        # Solvers that scale keep at least their usual share, since they narrow the gap even if nobody closes it.
        shares |= {solver: max(shares[solver], usual) for solver, usual in self._usual.items() if solver.scales}
        return [(solver, share) for solver, share in shares.items() if share]

    def _by_rank(self, part: Part, selector: Selector) -> dict[Solver, float]:
        from portfolio.selection.features import part_features
        from portfolio.selection.selector import solver_of

        racing = {solver.name: solver for solver in self._usual}
        ranking = selector.rank(part_features(part.dag, part.fixed, part.incumbent.solution, part.problem))
        ranked = [racing[name] for name in dict.fromkeys(solver_of(a.solver) for a in ranking) if name in racing]
        second = self._settings.share_runner_up
        shares = [self._settings.share_favorite, second, second / 2] + [second / 4] * len(ranked)
        return dict(zip(ranked, shares, strict=False))
