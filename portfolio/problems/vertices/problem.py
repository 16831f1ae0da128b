"""The problem of deleting vertices: how its solutions are priced and verified."""

from __future__ import annotations

from array import array
from itertools import compress

from portfolio.graph.dag import FREE, Dag
from portfolio.problems.base import Deletion, Problem
from portfolio.problems.vertices.compiled import (
    funnel_labels,
    keep_greedily,
    spare_terminals,
)
from portfolio.problems.vertices.reduction import VertexReduction
from portfolio.reduction.parts import Reduction
from portfolio.settings import DEFAULTS, Settings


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

    def verify(self, dag: Dag, solution: bytes) -> Deletion | None:
        if (labels := funnel_labels(dag, solution)) is None:
            return None
        vertices = list(compress(range(dag.vertex_count), solution))
        weight = len(vertices) if dag.vertex_weights is None else sum(map(dag.vertex_weights.__getitem__, vertices))
        return Deletion([], vertices, labels, weight)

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


PROBLEM = VertexDeletion()
