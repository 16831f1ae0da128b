"""Anytime local search: ever longer runs of simulated annealing, each recombined with the best solution.

It guarantees nothing and gives no bound. A sweep of the annealing takes near-linear time. A longer run is a little
better everywhere, and any two runs win in different places. Recombination solves exactly for the vertices on which they
differ, and so keeps the better of each place.
"""

import itertools
import math
import random

from portfolio.solvers import dp
from portfolio.solvers.task import RaceTask
from portfolio.tables.kernel import Kernel, recombine

_MOVES_BETWEEN_LOOKS = 100_000
_TEMPERATURE_STEPS = 100  # at least, in a run
_FEWEST_SWEEPS = 4


def anneal(task: RaceTask, sweeps: int, first_temperature: float, seed: int, spare_seconds: float = 0) -> bytes:
    """Anneal from the best solution, and return the outcome. It cools faster if needed to leave `spare_seconds`."""
    annealer = task.formulations.annealer(task.solution, seed)
    last_temperature = task.settings.anneal_last
    batch = 1 + min(sweeps // _TEMPERATURE_STEPS, _MOVES_BETWEEN_LOOKS // max(1, annealer.offers_per_sweep))
    started, seconds = task.clock(), max(1e-9, task.seconds_left() - spare_seconds)
    for done in range(0, sweeps, batch):
        progress = max(done / sweeps, (task.clock() - started) / seconds)
        if progress >= 1 or task.should_stop():
            break
        annealer.sweep(1 / ((1 - progress) / first_temperature + progress / last_temperature), batch)
    annealer.sweep(last_temperature / 2, 2)
    return annealer.solution()


def polish(task: RaceTask) -> None:
    """Report the solution of one short annealing run, unless the graph is too large for that."""
    settings = task.settings
    sweeps = min(settings.anneal_quick_sweeps, settings.anneal_quick_moves // max(1, task.dag.arc_count))
    if sweeps >= _FEWEST_SWEEPS and task.seconds_left():
        task.report_solution(anneal(task, sweeps, settings.anneal_first, task.seed % 2**63))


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


def solve(task: RaceTask) -> None:
    seeds, settings, recombiner = random.Random(task.seed), task.settings, None
    sweeps = max(10, min(100, settings.anneal_first_moves // (1 + task.dag.vertex_count)))
    for rounds in itertools.count(1):
        first_temperature = settings.anneal_first if rounds % 3 else settings.anneal_hot
        spare_seconds = min(settings.race_stop_early * task.seconds_left(), settings.race_stop_early_at_most)
        solution = anneal(task, sweeps, first_temperature, seeds.getrandbits(63), spare_seconds)
        best = task.solution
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
