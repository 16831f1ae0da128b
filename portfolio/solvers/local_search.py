"""Anytime local search: ever longer runs of simulated annealing, each recombined with the best solution.

It guarantees nothing and gives no bound. A sweep of the annealing takes near-linear time. A longer run is a little
better everywhere, and any two runs win in different places. Recombination solves exactly for the vertices on which they
differ, and so keeps the better of each place.
"""

import itertools
import math
import random

from portfolio.problems.formulations import Population
from portfolio.solvers import dp
from portfolio.solvers.annealing import Evolution, anneal
from portfolio.solvers.task import RaceTask
from portfolio.tables.kernel import Kernel, recombine

_FEWEST_SWEEPS = 4


def polish(task: RaceTask) -> None:
    """Report the solution of one short annealing run, unless the graph is too large for that."""
    settings = task.settings
    sweeps = min(settings.anneal_quick_sweeps, settings.anneal_quick_moves // max(1, task.dag.arc_count))
    if sweeps >= _FEWEST_SWEEPS and task.seconds_left():
        annealer = task.formulations.annealer(task.labels, task.seed % 2**63)
        solution = anneal(task, annealer, sweeps, settings.anneal_first)
        if isinstance(annealer, Population) and sweeps >= settings.lanes_pull:
            solution = annealer.crossed_with(solution, settings.lanes_pull)
        task.report_solution(solution)


class _Recombiner:
    def __init__(self, task: RaceTask, seeds: random.Random) -> None:
        self.task, self.seeds = task, seeds
        self.subtour_count = len(task.subtours)
        self.encoding = dp.encode(task)
        self.kernel = Kernel(self.encoding.tables, task.settings.anneal_kernel_width)

    def _values(self, solution: bytes) -> bytearray:
        return self.kernel.project(self.encoding.values(solution))

    def combine(self, first: bytes, second: bytes) -> None:
        task, values, width = self.task, self._values(first), self.task.settings.tables_recombine_width
        cost = recombine(self.kernel.tables, values, self._values(second), width, self.seeds.getrandbits(63))
        task.report_model_solution(self.encoding.solution(self.kernel.lift(values)), cost)
        task.underpriced = math.inf  # it has no bound to give up on


def _run(task: RaceTask, rounds: int, sweeps: int, seed: int) -> bytes:
    """Anneal once, and return the solution, which may be worse than the best known. `rounds` counts the runs from 1.

    A single annealer makes `sweeps` passes over the vertices, and a population a multiple of that.
    """
    settings, annealer = task.settings, task.formulations.annealer(task.labels, seed)
    first_temperature = settings.anneal_first if rounds % 3 else settings.anneal_hot
    if not isinstance(annealer, Population):
        return anneal(task, annealer, sweeps, first_temperature)
    evolution, long_run = Evolution(task, annealer), settings.lanes_run_factor * sweeps
    if rounds == 1:  # other solvers need a fair solution soon
        task.report_solution(anneal(task, annealer, sweeps, first_temperature))
    else:  # the best solution may be dual's, with a long-range order that annealing would not find
        evolution.improve(task.labels, settings.lanes_patience * long_run / settings.anneal_growth)
    solution = evolution.run_afresh(long_run)
    task.report_count("rounds", rounds)
    is_far_behind = evolution.cost(solution) - task.upper > settings.lanes_far_behind * (task.upper - task.lower)
    return solution if is_far_behind else evolution.improve(solution, settings.lanes_patience * long_run)


def solve(task: RaceTask) -> None:
    seeds, settings, recombiner = random.Random(task.seed), task.settings, None
    sweeps = max(10, min(100, settings.anneal_first_moves // (1 + task.dag.arc_count)))
    for rounds in itertools.count(1):
        before = task.labels
        solution = _run(task, rounds, sweeps, seeds.getrandbits(63))
        best = before if task.labels == solution else task.labels  # a population reports as it goes
        task.report_solution(solution)
        task.report_count("rounds", rounds)
        if task.should_stop():
            return
        sweeps = min(settings.anneal_growth * sweeps, settings.anneal_longest)
        if not settings.anneal_recombine:
            continue
        if recombiner is None or recombiner.subtour_count < len(task.subtours):
            recombiner = _Recombiner(task, seeds)
        recombiner.combine(best, solution)
        if task.should_stop() or (not recombiner.kernel.variables and recombiner.subtour_count == len(task.subtours)):
            return
