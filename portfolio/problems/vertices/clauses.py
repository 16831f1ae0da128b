"""Deleting vertices as clauses."""

from __future__ import annotations

from collections.abc import Iterable

from portfolio.graph.dag import FORK, FREE, MERGE, Dag
from portfolio.problems.clauses import ClauseModel
from portfolio.problems.vertices.compiled import conflicted_vertices


class VertexClauses(ClauseModel):
    """The MaxSAT clauses for deleting vertices. A vertex's variable is true if it stays.

    If a vertex on the path of a forbidden subgraph stays, it needs a label under which at most one parent stays.
    """

    meanings = ("a deleted vertex", "a vertex that stays")

    def __init__(self, dag: Dag) -> None:
        super().__init__(bytes([FREE]) * dag.vertex_count)
        self.stays = list(self.variable.values())
        self.kept = {stays: dag.vertex_weight(v) for v, stays in self.variable.items()}
        labeled = {v: (self._new(), self._new()) for v in conflicted_vertices(dag)}
        for v, has_label in labeled.items():
            self.clauses.append([-self.variable[v], *has_label])
            self.clauses += ([-labeled[u][MERGE], -has_label[FORK]] for u in dag.predecessors(v) if u in labeled)
            for label in (MERGE, FORK):
                if len(parents := dag.parents(v, label)) > 1:
                    self.at_most_one.append(([-has_label[label]], [self.variable[u] for u, _ in parents]))

    def solution(self, true_variables: Iterable[int]) -> bytes:
        return bytes(1 - stays for stays in super().solution(true_variables))
