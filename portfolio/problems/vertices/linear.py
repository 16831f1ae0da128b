"""Deleting vertices as a 0/1 program."""

from __future__ import annotations

from portfolio.graph.dag import FORK, FREE, MERGE, Dag
from portfolio.problems.linear import LinearModel
from portfolio.problems.vertices.compiled import conflicted_vertices, funnel_labels


class VertexModel(LinearModel):
    """The 0/1 program for deleting vertices. z_v, f_v and m_v say that v is deleted, a Fork or a Merge.

    A vertex on the path of a forbidden subgraph has f_v + m_v + z_v = 1. As a Fork it has no Merge before it, and at
    most one predecessor u that stays, which p_uv marks:

        f_v - z_u <= p_uv,  sum over predecessors u of p_uv <= f_v,  m_u + f_v <= 1

    A Merge is the mirror image. Other vertices can always take some label, and have only z_v.
    """

    meaning = "a deleted vertex"

    def __init__(self, dag: Dag) -> None:
        super().__init__(dag, bytes([FREE]) * dag.vertex_count)
        self.variable = {v: self._new(-dag.vertex_weight(v)) for v in range(dag.vertex_count)}
        conflicted = conflicted_vertices(dag)
        self._labeled = {(v, label): self._new() for v in conflicted for label in (MERGE, FORK)}
        self._parent_arcs: list[tuple[int, int, int]] = []
        for v in conflicted:
            states = (v, self._labeled[v, MERGE], self._labeled[v, FORK])
            self.rows += [(dict.fromkeys(states, sign), sign) for sign in (1, -1)]
            self.rows += (
                ({self._labeled[u, MERGE]: 1, self._labeled[v, FORK]: 1}, 1)
                for u in dag.predecessors(v)
                if (u, MERGE) in self._labeled
            )
        for (v, label), has_label in self._labeled.items():
            if len(parents := dag.parents(v, label)) > 1:
                arcs = [(self._new(), has_label, u) for u, _ in parents]
                self.rows += (({has_label: 1, u: -1, kept: -1}, 0) for kept, _, u in arcs)
                self.rows.append(({kept: 1 for kept, _, _ in arcs} | {has_label: -1}, 0))
                self._parent_arcs += arcs

    def assignment(self, solution: bytes) -> list[int]:
        labels = funnel_labels(self.dag, solution) or b""
        values = [*solution, *(int(not solution[v] and labels[v] == label) for v, label in self._labeled)]
        return values + [int(values[child] and not solution[u]) for _, child, u in self._parent_arcs]
