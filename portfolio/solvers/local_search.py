"""Anytime local search: ever longer runs of simulated annealing, each recombined with the best solution.

A run that is twice as long is a little better everywhere, and any two runs win in different places. Recombination
solves exactly for the vertices on which they differ, and so keeps the better of each place. It gives no bound.
"""

import itertools
import random
import time

from portfolio.solvers import dp
from portfolio.solvers.compiled import Annealer, VertexAnnealer, WeightedAnnealer
from portfolio.solvers.task import RaceTask
from portfolio.tables.kernel import Kernel, improve, recombine

_FIRST_TEMPERATURES = (0.3, 0.8)  # sparse graphs are still fluid at the first, dense ones frozen already
_LAST_TEMPERATURE = 0.065
_OFFERS_BETWEEN_LOOKS = 100_000
_QUICK_OFFERS = 600_000
_FEWEST_SWEEPS = 4
_FIRST_OFFERS = 3_000_000
_LONGEST_RUN = 40_000  # sweeps; beyond this, more runs to recombine are worth more
_REMAINDER_WIDTH = 6
_REGION_WIDTH = 9


def _annealer(task: RaceTask, seed: int) -> Annealer | WeightedAnnealer | VertexAnnealer:
    if task.deletes_vertices:
        return VertexAnnealer(task.dag, task.labels, seed)
    return (Annealer if task.dag.weights is None else WeightedAnnealer)(task.dag, task.fixed, task.labels, seed)


def anneal(task: RaceTask, sweeps: int, first_temperature: float, seed: int, spare_seconds: float = 0) -> bytes:
    """One run from the best solution. It cools faster if it would not end `spare_seconds` before the deadline."""
    annealer = _annealer(task, seed)
    batch = 1 + min(sweeps // 100, _OFFERS_BETWEEN_LOOKS // max(1, annealer.offers_per_sweep))
    started, seconds = time.monotonic(), max(1e-9, task.seconds_left() - spare_seconds)
    for done in range(0, sweeps, batch):
        progress = max(done / sweeps, (time.monotonic() - started) / seconds)
        if progress >= 1 or task.should_stop():
            break
        annealer.sweep(1 / ((1 - progress) / first_temperature + progress / _LAST_TEMPERATURE), batch)
    annealer.sweep(_LAST_TEMPERATURE / 2, 2)
    return annealer.labels()


def polish(task: RaceTask) -> None:
    """One short run, unless the graph is too large for that."""
    sweeps = min(300, _QUICK_OFFERS // max(1, task.dag.arc_count))
    if sweeps >= _FEWEST_SWEEPS and task.seconds_left():
        task.report_solution(anneal(task, sweeps, _FIRST_TEMPERATURES[0], task.seed % 2**63))


class _Breeder:
    def __init__(self, task: RaceTask, seeds: random.Random) -> None:
        self.task, self.seeds = task, seeds
        self.knot_count = len(task.knots)
        self.encoding = dp.encode(task)
        self.kernel = Kernel(self.encoding.tables, _REMAINDER_WIDTH)

    def _values(self, labels: bytes) -> bytearray:
        return self.kernel.project(self.encoding.values(labels))

    def _report(self, values: bytearray) -> None:
        self.task.report_solution(self.encoding.labels(self.kernel.lift(values)))

    def breed(self, first: bytes, second: bytes) -> None:
        """Recombine, and then solve large regions of low width for as long as that gains."""
        tables, values = self.kernel.tables, self._values(first)
        before, cost = None, recombine(tables, values, self._values(second), self.seeds.getrandbits(63))
        self._report(values)
        while cost != before and not self.task.should_stop():
            before, cost = cost, improve(tables, values, _REGION_WIDTH, self.seeds.getrandbits(63))
            self._report(values)


def solve(task: RaceTask) -> None:
    seeds = random.Random(task.seed)
    sweeps, breeder = max(10, min(100, _FIRST_OFFERS // (1 + task.dag.vertex_count))), None
    for rounds in itertools.count(1):
        first_temperature = _FIRST_TEMPERATURES[rounds % 3 == 0]
        labels = anneal(task, sweeps, first_temperature, seeds.getrandbits(63), 0.02 * min(task.seconds_left(), 10))
        best = task.labels
        task.report_solution(labels)
        task.report_count("rounds", rounds)
        if task.should_stop():
            return
        if breeder is None or breeder.knot_count < len(task.knots):
            breeder = _Breeder(task, seeds)
        breeder.breed(best, labels)
        if task.should_stop() or (not breeder.kernel.variables and breeder.knot_count == len(task.knots)):
            return
        sweeps = min(3 * sweeps, _LONGEST_RUN)
