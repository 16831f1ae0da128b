"""The forms in which solvers take the problem of deleting arcs."""

from __future__ import annotations

from array import array
from collections.abc import Iterable

from portfolio.graph.compiled import Branching, cost, deletion_set, free_vertices
from portfolio.problems.arcs import compiled
from portfolio.problems.arcs.clauses import ArcClauses
from portfolio.problems.arcs.linear import ArcModel
from portfolio.problems.formulations import Annealer, Encoded, Formulations, Guide, Subtour
from portfolio.proof import steps


class ArcFormulations(Formulations):
    def typical_weight(self, solution: bytes) -> int:
        if self.dag.weights is None:
            return 1
        return max(1, cost(self.dag, solution) // max(1, len(deletion_set(self.dag, solution)[0])))

    def packing(self, numbers: array[int] | None = None) -> tuple[int, bytes | None]:
        if numbers is None:
            return self.residual_graph().packing_bound(), None
        bound, subgraphs = compiled.spelled_packing(self.dag, numbers)
        return bound, steps.pack(free_vertices(self.dag, self.fixed), subgraphs, numbers)

    def annealer(self, solution: bytes, seed: int) -> Annealer:
        dag, settings = self.dag, self.settings
        due_to_cycles = 0 if dag.components is None else Branching(dag, solution).loss
        if due_to_cycles and due_to_cycles > settings.anneal_cycle_share * cost(dag, solution):
            return compiled.ForestAnnealer(dag, self.fixed, solution, seed, settings.anneal_cycle_depth)
        return compiled.ArcAnnealer(dag, self.fixed, solution, seed)

    def tables(self, widest: int, link_size: int, guide: Guide | None, subtours: Iterable[Subtour]) -> Encoded:
        return compiled.Encoding(self.dag, self.fixed, widest, link_size, guide, subtours, self.settings)

    def linear_model(self, subtours: Iterable[Subtour] = ()) -> ArcModel:
        return ArcModel(self.dag, self.fixed, subtours)

    def clauses(self, subtours: Iterable[Subtour] = ()) -> ArcClauses:
        return ArcClauses(self.dag, self.fixed, subtours)

    def residual_graph(self) -> compiled.ArcPacking:
        return compiled.ArcPacking(self.dag)

    def subtours(self, solution: bytes) -> list[Subtour]:
        return [] if self.dag.components is None else compiled.find_subtours(self.dag, solution)


FORMULATIONS = ArcFormulations
