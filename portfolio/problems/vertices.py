"""Deleting the fewest vertices of a DAG. A solution has 1 for a deleted vertex and 0 for one that stays."""

from __future__ import annotations

from collections.abc import Iterable

from portfolio.graph.compiled import Knot, funnel_labels
from portfolio.graph.dag import FREE, Dag
from portfolio.problems.base import VERTICES, Deletion, Encoded, Problem
from portfolio.reduction.compiled import force_deletions
from portfolio.reduction.parts import Reduction
from portfolio.settings import DEFAULTS, Settings


class VertexDeletion(Problem):
    def traits(self, dag: Dag) -> frozenset[str]:
        return frozenset([VERTICES])

    def obvious(self, dag: Dag) -> bytes:
        return bytes([FREE]) * dag.vertex_count

    def cost(self, dag: Dag, solution: bytes) -> int:
        if funnel_labels(dag, solution) is None:
            raise ValueError("no funnel remains")
        return solution.count(1)

    def verify(self, dag: Dag, solution: bytes) -> Deletion | None:
        if (labels := funnel_labels(dag, solution)) is None:
            return None
        vertices = [v for v, is_deleted in enumerate(solution) if is_deleted]
        arcs = [(u, v) for u in vertices for v in dag.successors(u)]
        arcs += [(u, v) for v in vertices for u in dag.predecessors(v) if not solution[u]]
        return Deletion(arcs, vertices, labels, len(vertices))

    def reduce(self, dag: Dag, settings: Settings = DEFAULTS) -> Reduction:
        return Reduction(*force_deletions(dag), settings=settings)

    def encode(
        self,
        dag: Dag,
        fixed: bytes,
        widest: int,
        link_size: int,
        guide: bytes | None,
        knots: Iterable[Knot],
        settings: Settings,
    ) -> Encoded:
        from portfolio.tables.compiled import VertexEncoding

        return VertexEncoding(dag, widest, link_size)
