"""Who races on a part, and with what share of the time. No share is set anywhere else."""

from portfolio.race.board import Part
from portfolio.selection.features import part_features
from portfolio.selection.selector import Selector
from portfolio.solvers.registry import Solver, all_solvers

_SHARE_BY_RANK = (12, 1, 0.5, 0.25)
_UNRANKED_SHARE = 0.4
_UNKNOWN_SHARE = 2  # for a solver that the selector has never seen, such as a plug-in
# Whoever may finish first, the solvers that scale supply the bound and the solution if nobody does.
_SCALING_EXACT_SHARE, _SCALING_HEURISTIC_SHARE = 10, 6
_LARGEST_MEASURED = 20_000  # arcs; beyond this features cost real time, and only a solver that scales has a chance


class Lineup:
    def __init__(self, selector: Selector | None) -> None:
        self.solvers = [solver for solver in all_solvers() if solver.races]
        self.selector = selector or Selector.load()

    def __call__(self, part: Part) -> list[tuple[Solver, float]]:
        shares = {s.name: _UNRANKED_SHARE if s.name in self.selector.solvers else _UNKNOWN_SHARE for s in self.solvers}
        if part.dag.arc_count <= _LARGEST_MEASURED:
            ranking = self.selector.rank(part_features(part.dag, part.fixed, part.solution.labels, part.problem))
            for rank, advice in enumerate(advice for advice in ranking if advice.solver in shares):
                shares[advice.solver] = _SHARE_BY_RANK[min(rank, len(_SHARE_BY_RANK) - 1)]
        return [(solver, max(shares[solver.name], _least_share(solver))) for solver in self.solvers]


def _least_share(solver: Solver) -> float:
    return solver.scales * (_SCALING_EXACT_SHARE if solver.exact else _SCALING_HEURISTIC_SHARE)
