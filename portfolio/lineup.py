"""Who races on a part, and with what share of the time. No share is set anywhere else."""

from portfolio.race.board import Part
from portfolio.selection.features import part_features
from portfolio.selection.selector import Selector
from portfolio.solvers.registry import Solver, all_solvers

_SHARE_BY_RANK = (12, 3, 1.5, 1, 0.5)
_UNRANKED_SHARE = 1.5
_LARGEST_MEASURED = 100_000  # arcs; beyond this features cost real time, and only a solver that scales has a chance


class Lineup:
    def __init__(self, selector: Selector | None, certify: bool) -> None:
        self.solvers = [solver for solver in all_solvers() if solver.races]
        self.selector = selector or Selector.load()
        self.certify = certify

    def __call__(self, part: Part) -> list[tuple[Solver, float]]:
        shares = {solver.name: _UNRANKED_SHARE for solver in self.solvers}
        # Whoever may finish first, a solver that scales supplies the bound if nobody does, and the proof.
        least: float = 3 * _SHARE_BY_RANK[0]
        if part.dag.arc_count <= _LARGEST_MEASURED:
            least = _SHARE_BY_RANK[0 if self.certify else 1]
            ranking = self.selector.rank(part_features(part.dag, part.fixed, part.solution.labels))
            for rank, advice in enumerate(advice for advice in ranking if advice.solver in shares):
                shares[advice.solver] = _SHARE_BY_RANK[min(rank, len(_SHARE_BY_RANK) - 1)]
        return [(solver, max(shares[solver.name], least * solver.scales)) for solver in self.solvers]
