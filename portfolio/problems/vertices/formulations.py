"""The forms in which solvers take the problem of deleting vertices."""

from __future__ import annotations

from array import array
from collections.abc import Iterable

from portfolio.graph.compiled import free_vertices
from portfolio.problems.formulations import Annealer, CuttingPlanes, Encoded, Formulations, Guide, Subtour
from portfolio.problems.vertices import compiled
from portfolio.problems.vertices.clauses import VertexClauses
from portfolio.problems.vertices.linear import VertexModel
from portfolio.proof import steps


class VertexFormulations(Formulations):
    def typical_weight(self, solution: bytes) -> int:
        return min(self.dag.vertex_weights or [1])

    def packing(self, numbers: array[int] | None = None) -> tuple[int, bytes | None]:
        if numbers is None:
            return self.residual_graph().packing_bound(), None
        subgraphs, free = compiled.packed_subgraphs(self.dag, numbers), free_vertices(self.dag, self.fixed)
        return len(subgraphs), steps.line("vertex-pack", [numbers[v] for v in free], subgraphs)

    def annealer(self, solution: bytes, seed: int) -> Annealer:
        return compiled.VertexAnnealer(self.dag, self.fixed, solution, seed, self.settings.anneal_hottest_vertices)

    def tables(self, widest: int, link_size: int, guide: Guide | None, subtours: Iterable[Subtour]) -> Encoded:
        return compiled.VertexEncoding(self.dag, self.fixed, widest, link_size, self.settings.tables_vertex_penalty)

    def linear_model(self, subtours: Iterable[Subtour] = ()) -> VertexModel:
        return VertexModel(self.dag)

    def clauses(self, subtours: Iterable[Subtour] = ()) -> VertexClauses:
        return VertexClauses(self.dag)

    def residual_graph(self) -> compiled.VertexPacking:
        return compiled.VertexPacking(self.dag)

    def cutting_planes(self) -> CuttingPlanes:
        return compiled.CliqueRelaxation(self.dag, self.fixed, self.settings)


FORMULATIONS = VertexFormulations
