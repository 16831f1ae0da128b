"""Who races on a part, and with what share of the time."""

from portfolio.race.board import Part
from portfolio.race.settings import Settings
from portfolio.selection.features import part_features
from portfolio.selection.selector import Selector
from portfolio.solvers.registry import Solver, all_solvers

_SHARE_BY_RANK = (12, 3, 1.5, 1, 0.5)
_LARGEST_MEASURED = 100_000  # arcs; beyond this features cost real time, and only `dual` scales


class Lineup:
    def __init__(self, settings: Settings) -> None:
        self.solvers = [solver for solver in all_solvers() if solver.share]
        self.selector = settings.selector or Selector.load()
        self.certify = settings.certify

    def __call__(self, part: Part) -> list[tuple[Solver, float]]:
        shares = {solver.name: solver.share for solver in self.solvers}
        if part.dag.arc_count <= _LARGEST_MEASURED:
            ranking = [advice for advice in self.selector.rank(part_features(part)) if advice.solver in shares]
            for rank, advice in enumerate(ranking):
                shares[advice.solver] = _SHARE_BY_RANK[min(rank, len(_SHARE_BY_RANK) - 1)]
        else:
            shares["dual"] = 3 * _SHARE_BY_RANK[0]
        # Whoever may finish first, `dual` supplies the bound if nobody does, and the proof.
        shares["dual"] = max(shares["dual"], _SHARE_BY_RANK[0 if self.certify else 1])
        return [(solver, shares[solver.name]) for solver in self.solvers]
