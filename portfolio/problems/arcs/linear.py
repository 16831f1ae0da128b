"""Deleting arcs as a 0/1 program with a tight relaxation."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import groupby, pairwise

from portfolio.graph.compiled import Knot
from portfolio.graph.dag import FORK, FREE, MERGE, Dag
from portfolio.problems.linear import LinearModel, Terms


class ArcModel(LinearModel):
    """The arcs, less those that the labeling keeps. With x_v = 1 for a Fork, a kept arc is one of

        crossing  y_uv <= x_u,      y_uv <= 1 - x_v
        into v    p_v  <= x_v,      p_v  <= sum over predecessors u of (x_u - y_uv)
        out of u  q_u  <= 1 - x_u,  q_u  <= sum over successors v of (1 - x_v - y_uv)

    With weights there is one p_v per distinct weight, for "a parent at least this heavy", and each earns the step to
    the next. Big-M rows in their place are weak on dense graphs. Only x needs to be integral.
    """

    meaning = "a Fork"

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
