"""The problem of deleting arcs: how its solutions are priced and verified."""

from __future__ import annotations

from array import array

from portfolio.errors import CycleError
from portfolio.graph.compiled import (
    cost,
    deletion_set,
    funnel_labeling,
    other_arcs,
    overlay,
    taken,
    terminal_labels,
)
from portfolio.graph.dag import Dag
from portfolio.problems.arcs.reduction import ArcReduction
from portfolio.problems.base import Deletion, Problem
from portfolio.reduction.parts import Reduction
from portfolio.settings import DEFAULTS, Settings


def deletion_of(dag: Dag, numbers: array[int], tails: array[int], labels: bytes) -> Deletion:
    """The `Deletion` of the arcs with the indices `numbers`, given their `tails` and the remaining funnel's labels."""
    weight = len(numbers) if dag.weights is None else sum(map(dag.weights.__getitem__, numbers))
    return Deletion(list(zip(tails, taken(dag.heads, numbers), strict=True)), None, labels, weight)


class ArcDeletion(Problem):
    name = "arcs"
    takes_weights = breaks_cycles = True

    def traits(self, dag: Dag) -> frozenset[str]:
        return frozenset(
            trait for trait, data in [("weights", dag.weights), ("cycles", dag.components)] if data is not None
        )

    def obvious(self, dag: Dag) -> bytes:
        return terminal_labels(dag)

    def conform(self, dag: Dag, solution: bytes, fixed: bytes) -> bytes:
        return overlay(solution, fixed)

    def cost(self, dag: Dag, solution: bytes) -> int:
        return cost(dag, solution)

    def verify(self, dag: Dag, solution: bytes) -> Deletion | None:
        numbers, tails = deletion_set(dag, solution)
        if self.solution_without(dag, numbers) is None:
            return None
        deletion = deletion_of(dag, numbers, tails, solution)
        if numbers and not deletion.cost and dag.components is None and (labels := funnel_labeling(dag)) is not None:
            return Deletion([], None, labels, 0)  # a funnel loses not even arcs that weigh nothing
        return deletion

    def solution_without(self, dag: Dag, numbers: array[int]) -> bytes | None:
        if dag.components is None:
            return funnel_labeling(dag, numbers)
        try:
            return funnel_labeling(Dag(dag.vertex_count, *other_arcs(dag, numbers)[:2]))
        except CycleError:
            return None

    def reduce(self, dag: Dag, settings: Settings = DEFAULTS) -> Reduction:
        return ArcReduction(dag, settings)

    def approximate(self, dag: Dag) -> bytes:
        from portfolio.problems.arcs.compiled import approximate

        return approximate(dag)


PROBLEM = ArcDeletion()
