"""Anytime local search: annealed flips, then large low-width regions solved exactly, then recombination."""

import random

from portfolio.graph.labeling import free_vertices
from portfolio.solvers import dp
from portfolio.solvers.annealing import anneal
from portfolio.solvers.task import Task
from portfolio.tables.remainder import Remainder, improve, recombine

_REMAINDER_WIDTH = 6
_REGION_WIDTH = 9
_LONGEST_ANNEALING = 30_000_000  # flip offers; more restarts to recombine beat longer runs


def polish(task: Task, offers: int = 400_000) -> None:
    """One short annealing run."""
    free = free_vertices(task.dag, task.fixed)
    if sweeps := min(300, offers // max(1, len(free))):
        task.report_solution(anneal(task.dag, task.labels, free, sweeps, task.seed % 2**63, task.should_stop))


def solve(task: Task) -> None:
    polish(task, 2_000_000)
    encoding = dp.encode(task)
    remainder = Remainder(encoding.tables, _REMAINDER_WIDTH)
    tables = remainder.tables
    if not tables.variable_count:
        task.report_solution(encoding.labels(remainder.lift(bytearray())))
        return
    free = free_vertices(task.dag, task.fixed)
    seeds = random.Random(task.seed)
    sweeps = 50
    rounds = 0
    while not task.should_stop():
        labels = anneal(task.dag, task.labels, free, sweeps, seeds.getrandbits(63), task.should_stop)
        values = remainder.project(encoding.values(labels))
        cost, before = tables.evaluate(values), None
        while cost != before and not task.should_stop():
            before, cost = cost, improve(tables, values, _REGION_WIDTH, seeds.getrandbits(63))
            if cost < task.upper:
                task.report_solution(encoding.labels(remainder.lift(values)))
        best = remainder.project(encoding.values(task.labels))
        if recombine(tables, best, values, seeds.getrandbits(63)) < task.upper:
            task.report_solution(encoding.labels(remainder.lift(best)))
        sweeps = min(2 * sweeps, max(50, _LONGEST_ANNEALING // len(free)), 20_000)
        rounds += 1
        task.report_count("rounds", rounds)
