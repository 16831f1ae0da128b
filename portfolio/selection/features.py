"""Cheap measurements of a graph or of what reduction leaves, from which a solver's running time can be guessed."""

from __future__ import annotations

import math
import statistics
from typing import NamedTuple

from portfolio.graph.compiled import free_vertices
from portfolio.graph.dag import FREE, Dag
from portfolio.problems.arcs.problem import PROBLEM as ARCS
from portfolio.problems.base import Problem
from portfolio.reduction.compiled import restrict
from portfolio.settings import DEFAULTS
from portfolio.solvers import dp, local_search
from portfolio.solvers.task import RaceTask
from portfolio.tables.compiled import plan_elimination

WIDEST = 32  # a width above this is reported as one more
_CAREFUL_WIDTH = 16  # above this, a second plan may be much better
_FLAGS = {"weights": "weighted", "cycles": "cyclic", "vertices": "deletes_vertices"}  # the field for each trait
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
    bound_gap: int  # between a short local search and a packing, in units of the mean arc weight
    relative_gap: float
    # Selectors of format 1 and 2, and stores of that time, lack the rest.
    weighted: int = 0  # 1 for yes, like the next two
    cyclic: int = 0
    deletes_vertices: int = 0
    components: int = 1  # how many reduction leaves in the whole graph
    free_elsewhere: int = 0  # the free vertices outside the largest part

    @property
    def traits(self) -> frozenset[str]:
        """The instance's traits, by the names that the solvers' registry uses."""
        return frozenset(trait for trait, flag in _FLAGS.items() if getattr(self, flag))

    @property
    def suits_dp(self) -> bool:
        """Whether `dp` is sure to be quick. Its work is known in advance, so this needs no training."""
        is_all_known = not self.free_elsewhere and not self.cyclic  # subtours would add to the work
        return is_all_known and self.work <= math.log2(dp.quick_work(self.free_vertices, DEFAULTS))

    def exceeds_dp(self, time_limit: float) -> bool:
        return self.width > WIDEST or self.work > math.log2(1 + time_limit * DEFAULTS.dp_entries_per_second)


def _trait_flags(dag: Dag, problem: Problem) -> dict[str, int]:
    return {flag: int(trait in problem.traits(dag)) for trait, flag in _FLAGS.items()}


def part_features(dag: Dag, fixed: bytes, solution: bytes, problem: Problem) -> Features:
    free = free_vertices(dag, fixed)
    sampled = [dag.predecessors(v) + dag.successors(v) for v in free[:: 1 + len(free) // _MOST_SAMPLED]]
    degrees = list(map(len, sampled)) or [1]
    task = RaceTask(dag, solution, fixed=fixed, problem=problem)
    tables = dp.encode(task).tables
    plan = plan_elimination(tables, WIDEST)
    if plan.left < task.settings.dp_careful_below and plan.width > _CAREFUL_WIDTH:
        plan = dp.better_plan(plan, plan_elimination(tables, WIDEST, by_fill=True))
    local_search.polish(task)
    gap = task.upper - task.formulations.packing()[0]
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
        **_trait_flags(dag, problem),
    )


def graph_features(dag: Dag, problem: Problem = ARCS) -> Features | None:
    """The features of the reduced graph, mainly of its largest part. None if reduction alone solves the graph."""
    reduction = problem.reduce(dag)
    piece = max(reduction.pieces(), key=lambda piece: piece.fixed.count(FREE), default=None)
    if piece is None:
        return None
    solution = restrict(reduction.conform(problem.approximate(dag)), piece.members, piece.fixed)
    features = part_features(piece.dag, piece.fixed, solution, problem)
    elsewhere = reduction.free_count - features.free_vertices
    return features._replace(
        components=len(reduction.components), free_elsewhere=elsewhere, **_trait_flags(dag, problem)
    )


def whole_features(dag: Dag, problem: Problem = ARCS) -> Features:
    """The features of the whole graph, without reduction."""
    fixed = problem.obvious(dag)
    return part_features(dag, fixed, problem.conform(dag, problem.approximate(dag), fixed), problem)


def terms(features: Features) -> dict[str, float]:
    """The inputs of the regression that predicts running times, by name: the features, on comparable scales."""
    return {  # selectors store a coefficient for each, so a change here needs a new format
        "number of vertices": math.log1p(features.free_vertices),
        "share of other parts": math.log1p(features.free_elsewhere / max(1, features.free_vertices)),
        "number of components": math.log1p(features.components),
        "gap between quick bounds": math.log1p(features.bound_gap),
        "mean degree": 2 * math.log1p(features.mean_degree),
        "share of arcs at fixed vertices": 3 * features.anchored,
        "elimination work": features.work / 10,
    }
