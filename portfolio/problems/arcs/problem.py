"""What deleting arcs means, and where each solver finds its form of it."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

from portfolio.errors import CycleError
from portfolio.graph.compiled import (
    Branching,
    cost,
    deletion_set,
    free_vertices,
    funnel_labeling,
    other_arcs,
    overlay,
    terminal_labels,
)
from portfolio.graph.dag import Dag
from portfolio.problems.arcs.reduction import ArcReduction
from portfolio.problems.base import Annealer, Deletion, Encoded, Guide, Problem, Subtour
from portfolio.reduction.parts import Reduction
from portfolio.settings import DEFAULTS, Settings

if TYPE_CHECKING:
    from array import array

    from portfolio.graph.compiled import ResidualGraph
    from portfolio.problems.clauses import ClauseModel
    from portfolio.problems.linear import LinearModel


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

    def mean_weight(self, dag: Dag, solution: bytes) -> int:
        if dag.weights is None:
            return 1
        return max(1, cost(dag, solution) // max(1, len(deletion_set(dag, solution)[0])))

    def verify(self, dag: Dag, solution: bytes) -> Deletion | None:
        costs_nothing = dag.weights is not None and dag.components is None and not self.cost(dag, solution)
        if costs_nothing and (own := funnel_labeling(dag)) is not None:
            return Deletion([], None, [], own, 0)  # not even arcs that weigh nothing
        numbers, tails = deletion_set(dag, solution)
        arcs = list(zip(tails, map(dag.heads.__getitem__, numbers), strict=True))
        if self.solution_without(dag, numbers) is None:
            return None
        return Deletion(arcs, None, arcs, solution, len(arcs) if dag.weights is None else sum(map(dag.weight, numbers)))

    def solution_without(self, dag: Dag, numbers: array[int]) -> bytes | None:
        if dag.components is None:
            return funnel_labeling(dag, numbers)
        try:
            return funnel_labeling(Dag(dag.vertex_count, *other_arcs(dag, numbers)))
        except CycleError:
            return None

    def reduce(self, dag: Dag, settings: Settings = DEFAULTS) -> Reduction:
        return ArcReduction(dag, settings)

    def approximate(self, dag: Dag) -> bytes:
        from portfolio.problems.arcs.compiled import approximate

        return approximate(dag)

    def packing(self, dag: Dag, fixed: bytes, numbers: array[int] | None = None) -> tuple[int, bytes | None]:
        from portfolio.problems.arcs.compiled import arc_packing_bound, spelled_packing
        from portfolio.proof import steps

        if numbers is None:
            return arc_packing_bound(dag), None
        bound, subgraphs = spelled_packing(dag, numbers)
        return bound, steps.pack(free_vertices(dag, fixed), subgraphs, numbers)

    def annealer(self, dag: Dag, fixed: bytes, solution: bytes, seed: int, settings: Settings) -> Annealer:
        from portfolio.problems.arcs.compiled import ArcAnnealer, ForestAnnealer, WeightedAnnealer

        if dag.components is not None and Branching(dag, solution).loss > settings.anneal_cycle_share * cost(
            dag, solution
        ):
            return ForestAnnealer(dag, fixed, solution, seed, settings.anneal_cycle_depth)
        return (ArcAnnealer if dag.weights is None else WeightedAnnealer)(dag, fixed, solution, seed)

    def subtours(self, dag: Dag, solution: bytes) -> list[Subtour]:
        if dag.components is None:
            return []
        from portfolio.problems.arcs.compiled import find_subtours

        return find_subtours(dag, solution)

    def encode(
        self,
        dag: Dag,
        fixed: bytes,
        widest: int,
        link_size: int,
        guide: Guide | None,
        subtours: Iterable[Subtour],
        settings: Settings,
    ) -> Encoded:
        from portfolio.problems.arcs.compiled import Encoding

        return Encoding(dag, fixed, widest, link_size, guide, subtours, settings)

    def linear_model(self, dag: Dag, fixed: bytes, subtours: Iterable[Subtour]) -> LinearModel:
        from portfolio.problems.arcs.linear import ArcModel

        return ArcModel(dag, fixed, subtours)

    def clauses(self, dag: Dag, fixed: bytes, subtours: Iterable[Subtour]) -> ClauseModel:
        from portfolio.problems.arcs.clauses import ArcClauses

        return ArcClauses(dag, fixed, subtours)

    def residual_graph(self, dag: Dag) -> ResidualGraph:
        from portfolio.problems.arcs.compiled import ArcPacking

        return ArcPacking(dag)


PROBLEM = ArcDeletion()
