"""Cheap measurements of what reduction leaves, from which a solver's running time can be guessed."""

from __future__ import annotations

import math
import statistics
from typing import NamedTuple

from portfolio.graph.compiled import free_vertices
from portfolio.graph.dag import FREE, Dag
from portfolio.problems.arcs.problem import PROBLEM as ARCS
from portfolio.problems.base import Problem
from portfolio.reduction.compiled import restrict
from portfolio.solvers import dp, local_search
from portfolio.solvers.task import RaceTask
from portfolio.tables.compiled import plan_elimination

WIDEST = 32  # a width above this is reported as one more
SURE_WIDTH = 16  # up to here dp takes time linear in the size
_SURE_WORK = 27  # and up to here under a second
_THIN = 4
_MOST_SAMPLED = 2000


class Features(NamedTuple):
    free_vertices: int
    mean_degree: float  # arcs at a free vertex
    degree_spread: float  # their standard deviation over their mean
    anchored: float  # the share of those arcs that lead to a fixed vertex
    width: int  # of a greedy elimination order
    work: float  # the binary logarithm of the table entries that this order fills
    core: float  # the share of variables left when only those with few neighbors are eliminated
    bound_gap: int  # between a short local search and disjoint forbidden subgraphs, in mean arcs
    relative_gap: float

    @property
    def suits_dp(self) -> bool:
        """The time that `dp` takes is known in advance, so this needs no training."""
        return self.width <= SURE_WIDTH or self.work <= _SURE_WORK


def part_features(dag: Dag, fixed: bytes, labels: bytes, problem: Problem) -> Features:
    free = free_vertices(dag, fixed)
    sampled = [dag.predecessors(v) + dag.successors(v) for v in free[:: 1 + len(free) // _MOST_SAMPLED]]
    degrees = list(map(len, sampled)) or [1]
    task = RaceTask(dag, labels, fixed=fixed, problem=problem)
    tables = dp.encode(task).tables
    plan = plan_elimination(tables, WIDEST)
    if plan.left < task.settings.dp_careful_below and plan.width > SURE_WIDTH:
        plan = dp.better_plan(plan, plan_elimination(tables, WIDEST, by_fill=True))
    local_search.polish(task)
    gap = task.upper - problem.packing(dag, fixed)[0]
    return Features(
        free_vertices=len(free),
        mean_degree=round(statistics.fmean(degrees), 3),
        degree_spread=round(statistics.pstdev(degrees) / statistics.fmean(degrees), 3),
        anchored=round(sum(fixed[w] != FREE for around in sampled for w in around) / sum(degrees), 3),
        width=WIDEST + 1 if plan.left else plan.width,
        work=round(math.log2(1 + plan.work + plan.left * 2**WIDEST), 2),
        core=round(plan_elimination(tables, _THIN).left / max(1, tables.variable_count), 3),
        bound_gap=gap * dag.arc_count // max(1, dag.total_weight),
        relative_gap=round(gap / max(1, task.upper), 3),
    )


def graph_features(dag: Dag, problem: Problem = ARCS) -> Features | None:
    """Of the largest part, which decides the running time. None if reduction settles the graph."""
    reduction = problem.reduce(dag)
    piece = max(reduction.pieces(), key=lambda piece: piece.fixed.count(FREE), default=None)
    if piece is None:
        return None
    solution = restrict(reduction.conform(problem.approximate(dag)), piece.members, piece.fixed)
    return part_features(piece.dag, piece.fixed, solution, problem)


def coordinates(features: Features) -> list[float]:
    """Counts matter by their order of magnitude."""
    counts = ("free_vertices", "mean_degree", "bound_gap")
    return [math.log1p(value) if name in counts else float(value) for name, value in features._asdict().items()]
