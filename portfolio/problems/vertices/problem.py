"""What deleting vertices means, and where each solver finds its form of it."""

from __future__ import annotations

from array import array
from collections.abc import Iterable
from itertools import compress
from typing import TYPE_CHECKING

from portfolio.graph.compiled import free_vertices
from portfolio.graph.dag import FREE, Dag
from portfolio.problems.base import Annealer, CuttingPlanes, Deletion, Encoded, Guide, Problem, Subtour
from portfolio.problems.vertices.compiled import (
    CliqueRelaxation,
    VertexAnnealer,
    VertexEncoding,
    VertexPacking,
    funnel_labels,
    keep_greedily,
    packed_subgraphs,
    spare_terminals,
    vertex_packing_bound,
)
from portfolio.problems.vertices.reduction import VertexReduction
from portfolio.proof import steps
from portfolio.reduction.parts import Reduction
from portfolio.settings import DEFAULTS, Settings

if TYPE_CHECKING:
    from portfolio.graph.compiled import ResidualGraph
    from portfolio.problems.clauses import ClauseModel
    from portfolio.problems.linear import LinearModel


class VertexDeletion(Problem):
    name = "vertices"

    def traits(self, dag: Dag) -> frozenset[str]:
        return frozenset(["vertices"] if dag.vertex_weights is None else ["vertices", "weights"])

    def obvious(self, dag: Dag) -> bytes:
        return bytes([FREE]) * dag.vertex_count

    def conform(self, dag: Dag, solution: bytes, fixed: bytes) -> bytes:
        return spare_terminals(dag, solution, fixed)

    def cost(self, dag: Dag, solution: bytes) -> int:
        if funnel_labels(dag, solution) is None:
            raise ValueError("no funnel remains")
        return solution.count(1) if dag.vertex_weights is None else sum(compress(dag.vertex_weights, solution))

    def mean_weight(self, dag: Dag, solution: bytes) -> int:
        return 1 if dag.vertex_weights is None else min(dag.vertex_weights)

    def verify(self, dag: Dag, solution: bytes) -> Deletion | None:
        if (labels := funnel_labels(dag, solution)) is None:
            return None
        vertices = [v for v, is_deleted in enumerate(solution) if is_deleted]
        arcs = [(u, v) for u in vertices for v in dag.successors(u)]
        arcs += [(u, v) for v in vertices for u in dag.predecessors(v) if not solution[u]]
        return Deletion([], vertices, arcs, labels, sum(map(dag.vertex_weight, vertices)))

    def solution_without(self, dag: Dag, numbers: array[int]) -> bytes | None:
        solution = bytearray(dag.vertex_count)
        for v in numbers:
            if not 0 <= v < dag.vertex_count:
                raise ValueError(f"there is no vertex number {v}")
            solution[v] = 1
        return None if funnel_labels(dag, bytes(solution)) is None else bytes(solution)

    def reduce(self, dag: Dag, settings: Settings = DEFAULTS) -> Reduction:
        return VertexReduction(dag, settings)

    def approximate(self, dag: Dag) -> bytes:
        return keep_greedily(dag, b"\1" * dag.vertex_count)

    def packing(self, dag: Dag, fixed: bytes, numbers: array[int] | None = None) -> tuple[int, bytes | None]:
        if numbers is None:
            return vertex_packing_bound(dag), None
        subgraphs = packed_subgraphs(dag, numbers)
        return len(subgraphs), steps.line("vertex-pack", [numbers[v] for v in free_vertices(dag, fixed)], subgraphs)

    def annealer(self, dag: Dag, fixed: bytes, solution: bytes, seed: int, settings: Settings) -> Annealer:
        return VertexAnnealer(dag, fixed, solution, seed, settings.anneal_hottest_vertices)

    def cutting_planes(self, dag: Dag, fixed: bytes, settings: Settings) -> CuttingPlanes:
        return CliqueRelaxation(dag, fixed, settings)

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
        if dag.arc_count > settings.tables_narrow_from:
            widest, link_size = (
                min(widest, 1 + settings.tables_narrow_link),
                min(link_size, settings.tables_narrow_link),
            )
        return VertexEncoding(dag, fixed, widest, link_size, settings.tables_vertex_penalty)

    def linear_model(self, dag: Dag, fixed: bytes, subtours: Iterable[Subtour]) -> LinearModel:
        from portfolio.problems.vertices.linear import VertexModel

        return VertexModel(dag)

    def clauses(self, dag: Dag, fixed: bytes, subtours: Iterable[Subtour]) -> ClauseModel:
        from portfolio.problems.vertices.clauses import VertexClauses

        return VertexClauses(dag)

    def residual_graph(self, dag: Dag) -> ResidualGraph:
        return VertexPacking(dag)


PROBLEM = VertexDeletion()
