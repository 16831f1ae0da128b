"""The problems as 0/1 programs with tight relaxations."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import groupby, pairwise

from portfolio.graph.compiled import Knot, funnel_labels, roles
from portfolio.graph.dag import FORK, FREE, MERGE, Dag
from portfolio.solvers.task import RaceTask

Terms = dict[int, int]  # coefficient by variable


class LinearModel:
    """Minimize `offset + objective` subject to `terms <= limit` for each row, with all variables between 0 and 1."""

    def __init__(self, dag: Dag) -> None:
        self.dag = dag
        self.variable: dict[int, int] = {}  # by vertex: the one that tells a solution
        self.variable_count = self.offset = 0
        self.objective: Terms = {}
        self.rows: list[tuple[Terms, int]] = []

    def _new(self, reward: int = 0) -> int:
        if reward:
            self.objective[self.variable_count] = -reward
        self.variable_count += 1
        return self.variable_count - 1

    def labels(self, values: Sequence[float]) -> bytes:
        raise NotImplementedError

    def assignment(self, labels: bytes) -> list[int]:
        """The best values that extend a solution."""
        raise NotImplementedError


class ArcModel(LinearModel):
    """The arcs, less those that the labeling keeps. With x_v = 1 for a Fork, a kept arc is one of

        crossing  y_uv <= x_u,      y_uv <= 1 - x_v
        into v    p_v  <= x_v,      p_v  <= sum over predecessors u of (x_u - y_uv)
        out of u  q_u  <= 1 - x_u,  q_u  <= sum over successors v of (1 - x_v - y_uv)

    With weights there is one p_v per distinct weight, for "a parent at least this heavy", and each earns the step to
    the next. Big-M rows in their place are weak on dense graphs. Only x needs to be integral.
    """

    def __init__(self, dag: Dag, fixed: bytes, knots: Iterable[Knot] = ()) -> None:
        super().__init__(dag)
        self.fixed, self.offset = fixed, dag.total_weight
        self.variable = {v: self._new() for v, label in enumerate(fixed) if label == FREE}
        self._crossing: dict[tuple[int, int], int] = {}
        for arc, (u, v) in enumerate(dag.arcs()):
            self._add_crossing(u, v, dag.weight(arc))
        for v, own in enumerate(fixed):
            for label in (FORK, MERGE) if own == FREE else (own,):
                parents = dag.parents(v, label)
                floor = max((weight for u, weight in parents if fixed[u] == label), default=0)
                self._reward(v, label, floor)
                self._add_choice([(u, label, w) for u, w in parents if fixed[u] == FREE and w > floor], floor, v)
        for knot in knots:
            floor, ways = knot.escapes(fixed)
            self.offset += knot.cost - floor
            self._add_choice(ways, floor)

    def _reward(self, v: int, label: int, weight: int) -> None:
        """This much more is kept if v has this label."""
        self.offset -= weight * (self.fixed[v] != FREE or label == MERGE)
        if weight and self.fixed[v] == FREE:
            own = self.variable[v]
            self.objective[own] = self.objective.get(own, 0) + (weight if label == MERGE else -weight)

    def _require(self, kept: int, v: int, label: int) -> None:
        self.rows.append(({kept: 1, self.variable[v]: 1 if label == MERGE else -1}, int(label == MERGE)))

    def _add_crossing(self, u: int, v: int, weight: int) -> None:
        if self.fixed[u] == MERGE or self.fixed[v] == FORK:
            return
        if self.fixed[u] == FORK:
            self._reward(v, MERGE, weight)
        elif self.fixed[v] == MERGE:
            self._reward(u, FORK, weight)
        else:
            kept = self._crossing[u, v] = self._new(weight)
            self._require(kept, u, FORK)
            self._require(kept, v, MERGE)

    def _add_choice(self, ways: list[tuple[int, int, int]], floor: int, child: int | None = None) -> None:
        """Earn the weight of the first vertex that has its label, above `floor`. A child must have that label too."""
        levels = [(weight, list(group)) for weight, group in groupby(ways, lambda way: way[2])]
        earlier: Terms = {}
        for (weight, group), (lighter, _) in pairwise([*levels, (floor, [])]):
            kept = self._new(weight - lighter)
            terms = {kept: 1} | earlier | {self.variable[u]: 1 if label == MERGE else -1 for u, label, _ in group}
            if child is not None and self.fixed[child] == FREE:
                self._require(kept, child, group[0][1])
                terms |= {self._crossing[(u, child) if label == FORK else (child, u)]: 1 for u, label, _ in group}
            self.rows.append((terms, sum(label == MERGE for _, label, _ in group)))
            earlier = {kept: -1}

    def labels(self, values: Sequence[float]) -> bytes:
        return bytes(values[self.variable[v]] > 0.5 if label == FREE else label for v, label in enumerate(self.fixed))

    def assignment(self, labels: bytes) -> list[int]:
        values = [labels[v] for v in self.variable] + [1] * (self.variable_count - len(self.variable))
        for terms, limit in self.rows:  # each caps its first variable by earlier ones
            if sum(values[i] * weight for i, weight in terms.items()) > limit:
                values[next(iter(terms))] = 0
        return values


class VertexModel(LinearModel):
    """With z_v = 1 for a deleted vertex, and for a suspect f_v + m_v + z_v = 1, a Fork v has at most one parent:

        f_v - z_u <= p_uv,  sum over predecessors u of p_uv <= f_v,  m_u + f_v <= 1

    A Merge is the mirror image. Other vertices have one label anyway.
    """

    def __init__(self, dag: Dag) -> None:
        super().__init__(dag)
        self.variable = {v: self._new(-1) for v in range(dag.vertex_count)}
        suspects = [v for v, role in enumerate(roles(dag, bytes(dag.vertex_count))) if role == FREE]
        self._labeled = {(v, label): self._new() for v in suspects for label in (MERGE, FORK)}
        self._parent_arcs: list[tuple[int, int, int]] = []
        for v in suspects:
            states = (v, self._labeled[v, MERGE], self._labeled[v, FORK])
            self.rows += [(dict.fromkeys(states, sign), sign) for sign in (1, -1)]
            self.rows += (
                ({self._labeled[u, MERGE]: 1, self._labeled[v, FORK]: 1}, 1)
                for u in dag.predecessors(v)
                if (u, MERGE) in self._labeled
            )
        for (v, label), own in self._labeled.items():
            if len(parents := dag.parents(v, label)) > 1:
                arcs = [(self._new(), own, u) for u, _ in parents]
                self.rows += (({own: 1, u: -1, kept: -1}, 0) for kept, _, u in arcs)
                self.rows.append(({kept: 1 for kept, _, _ in arcs} | {own: -1}, 0))
                self._parent_arcs += arcs

    def labels(self, values: Sequence[float]) -> bytes:
        return bytes(values[v] > 0.5 for v in self.variable)

    def assignment(self, labels: bytes) -> list[int]:
        own = funnel_labels(self.dag, labels) or b""
        values = [*labels, *(int(not labels[v] and own[v] == label) for v, label in self._labeled)]
        return values + [int(values[child] and not labels[u]) for _, child, u in self._parent_arcs]


def linear_model(task: RaceTask) -> LinearModel:
    return VertexModel(task.dag) if task.deletes_vertices else ArcModel(task.dag, task.fixed, task.knots)
