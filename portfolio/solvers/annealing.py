"""How annealing is run: the cooling of one run, and what a population adds to it.

A population's run starts from random labels. Then follow *generations*: all lanes
start at one solution, are warmed to different temperatures and cooled again, and give it what they have gained.
"""

import functools
import math
from collections.abc import Iterator

from portfolio.problems.formulations import Annealer, Population
from portfolio.solvers.task import RaceTask

_MOVES_BETWEEN_LOOKS = 100_000
_TEMPERATURE_STEPS = 50  # at least, in a run
_MELTING = 1000  # a temperature at which all labels are random


def _steps(task: RaceTask, annealer: Annealer, sweeps: int) -> Iterator[tuple[float, int]]:
    """Yield (progress from 0 to 1, sweeps to take) for each step of a run of `sweeps`, or fewer if time is short."""
    settings = task.settings
    batch = 1 + min(sweeps // _TEMPERATURE_STEPS, _MOVES_BETWEEN_LOOKS // max(1, annealer.offers_per_sweep))
    spare_seconds = min(settings.race_stop_early * task.seconds_left(), settings.race_stop_early_at_most)
    started, seconds = task.clock(), max(1e-9, task.seconds_left() - spare_seconds)
    for done in range(0, sweeps, batch):
        progress = max(done / sweeps, (task.clock() - started) / seconds)
        if progress >= 1 or task.should_stop():
            return
        yield progress, batch


def _between(first: float, last: float, progress: float) -> float:
    """The temperature at `progress`, from 0 to 1, between `first` and `last`. Its inverse is interpolated linearly."""
    return 1 / ((1 - progress) / first + progress / last)


def anneal(task: RaceTask, annealer: Annealer, sweeps: int, first_temperature: float) -> bytes:
    """Run simulated annealing for `sweeps` passes from the annealer's present solution, and return the final one."""
    last_temperature = task.settings.anneal_last
    for progress, count in _steps(task, annealer, sweeps):
        annealer.sweep(_between(first_temperature, last_temperature, progress), count)
    annealer.sweep(last_temperature / 2, 2)
    return annealer.solution()


class Evolution:
    def __init__(self, task: RaceTask, population: Population) -> None:
        self.task, self.population, self.settings = task, population, task.settings
        self.cost = functools.partial(task.problem.cost, task.dag)
        # Labels freeze at a higher temperature where a vertex has more arcs.
        density = max(1, task.dag.arc_count / max(1, 2 * population.offers_per_sweep))
        heat = min(self.settings.lanes_most_heat, math.pow(density, self.settings.lanes_density_power))
        self.first, self.last = self.settings.lanes_first * heat, self.settings.lanes_last * math.sqrt(heat)

    def run_afresh(self, sweeps: int) -> bytes:
        """Anneal all lanes from random labels. Returns the best labeling, improved with labels from other lanes."""
        population, settings = self.population, self.settings
        population.sweep(_MELTING, 3)
        for progress, count in _steps(self.task, population, sweeps):
            population.sweep(_between(self.first, self.last, progress), count)
        population.sweep(settings.lanes_last / 2, 2)
        return population.crossed_with(min(population.solutions(), key=self.cost), settings.lanes_pull)

    def _generation(self, solution: bytes, sweeps: int) -> bytes:
        population, settings = self.population, self.settings
        population.start_from(solution)
        for progress, count in _steps(self.task, population, sweeps):
            coldest = _between(settings.lanes_warm, settings.lanes_last, progress)
            population.sweep(coldest, count, _between(settings.lanes_warmest * self.first, self.last, progress))
        return population.crossed_with(solution, settings.lanes_pull)

    def improve(self, solution: bytes, patience: float) -> bytes:
        """Improve and report `solution` in ever longer generations, until `patience` sweeps in a row gain nothing."""
        cost, sweeps, vain_sweeps = self.cost(solution), float(self.settings.lanes_generation), 0.0
        self.task.report_solution(solution)
        while vain_sweeps < patience and not self.task.should_stop():
            solution, before = self._generation(solution, int(sweeps)), cost
            self.task.report_solution(solution)
            cost = self.cost(solution)
            vain_sweeps = 0 if cost < before else vain_sweeps + sweeps
            sweeps *= self.settings.lanes_growth
        return solution
