"""Who races on a part, and with what share of the time."""

from portfolio.race.board import Part
from portfolio.race.settings import Settings
from portfolio.solvers.registry import Solver, all_solvers


class Lineup:
    def __init__(self, settings: Settings) -> None:
        self.solvers = [solver for solver in all_solvers() if solver.share]

    def __call__(self, part: Part) -> list[tuple[Solver, float]]:
        return [(solver, solver.share) for solver in self.solvers]
