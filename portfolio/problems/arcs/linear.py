"""Deleting arcs as a 0/1 program with a tight relaxation."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from itertools import pairwise

from portfolio.graph.compiled import Branching
from portfolio.graph.dag import FORK, FREE, MERGE, Dag
from portfolio.problems.arcs.roots import rank_bits
from portfolio.problems.formulations import Subtour
from portfolio.problems.linear import LinearModel, Terms


class ArcModel(LinearModel):
    """The integer program for deleting arcs: minimize all weight less the kept weight. x_v = 1 makes v a Fork.

        Fork u keeps its arc to Merge v   y_uv <= x_u,      y_uv <= 1 - x_v
        Fork v keeps an arc from a Fork   p_v  <= x_v,      p_v  <= sum over predecessors u of (x_u - y_uv)
        Merge u keeps an arc to a Merge   q_u  <= 1 - x_u,  q_u  <= sum over successors v of (1 - x_v - y_uv)

    With weights there is one p_v per distinct weight, for "a parent at least this heavy", and each is worth that weight
    less the next lighter one. Big-M rows in their place are weak on dense graphs.

    An arc on a cycle has a variable of its own for each label: f_uv says that the Fork v keeps it, and

        parent    f_uv + f_vu + y_uv <= x_u,   where f_vu is 0 unless the arc is two-way
        child     p_v + sum over u of f_uv <= x_v
        subtour   sum of f_uv inside <= sum of x_v over the members but the anchor

    The Merges are the mirror image. The last is the generalized subtour elimination constraint.
    """

    meaning = "a Fork"

    def __init__(self, dag: Dag, fixed: bytes, subtours: Iterable[Subtour] = ()) -> None:
        super().__init__(dag, fixed)
        self.offset = dag.total_weight
        self.variable = {v: self._new() for v, label in enumerate(fixed) if label == FREE}
        self._crossing: dict[tuple[int, int], int] = {}
        self._keeps: dict[tuple[int, int, int], int] = {}  # on cycles: by child, label and parent
        for arc, (u, v) in enumerate(dag.arcs()):
            self._add_crossing(u, v, dag.weight(arc))
        for v, fixed_label in enumerate(fixed):
            for label in (FORK, MERGE) if fixed_label == FREE else (fixed_label,):
                self._add_parents(v, label)
        for (v, label, u), kept in self._keeps.items():
            either_way = [kept, *filter(None, [self._keeps.get((u, label, v))])]
            self._require([*either_way, self._crossing_to(v, label, u)], [u], label)
        for label, members, anchor in subtours:
            inside = [(v, label, u) for v in members for u, _ in dag.parents(v, label) if u in members]
            self._require([self._keeps[arc] for arc in inside if arc in self._keeps], members - {anchor}, label)

    def _reward(self, v: int, label: int, weight: int) -> None:
        """Lower the objective by `weight` where v has this label."""
        if self.fixed[v] != FREE or label == MERGE:
            self.offset -= weight
        if weight and self.fixed[v] == FREE:
            is_fork = self.variable[v]
            self.objective[is_fork] = self.objective.get(is_fork, 0) + (weight if label == MERGE else -weight)

    def _require(self, kept: list[int], vertices: Collection[int], label: int, more: Terms | None = None) -> None:
        """Add the row sum(`kept`) + `more` <= how many `vertices` have `label`. `more` maps variables to factors."""
        labeled = {self.variable[v]: 1 if label == MERGE else -1 for v in vertices}
        self.rows.append((dict.fromkeys(kept, 1) | labeled | (more or {}), len(vertices) if label == MERGE else 0))

    def _add_crossing(self, u: int, v: int, weight: int) -> None:
        if self.fixed[u] == MERGE or self.fixed[v] == FORK:
            return
        if self.fixed[u] == FORK:
            self._reward(v, MERGE, weight)
        elif self.fixed[v] == MERGE:
            self._reward(u, FORK, weight)
        else:
            kept = self._crossing[u, v] = self._new(weight)
            self._require([kept], [u], FORK)
            self._require([kept], [v], MERGE)

    def _crossing_to(self, child: int, label: int, parent: int) -> int:
        return self._crossing[(parent, child) if label == FORK else (child, parent)]

    def _add_parents(self, v: int, label: int) -> None:
        """Add the variables and rows that reward v's heaviest arc to a parent, if both vertices have this label."""
        parents, is_free = self.dag.parents(v, label), self.fixed[v] == FREE
        floor = max((weight for u, weight in parents if self.fixed[u] == label), default=0)
        self._reward(v, label, floor)
        on_cycles, by_weight = [], dict[int, list[int]]()
        for u, weight in parents:
            if self.fixed[u] != FREE or weight <= floor:
                continue
            if is_free and self.dag.share_cycle(u, v):
                on_cycles.append(self._keeps.setdefault((v, label, u), self._new(weight - floor)))
            else:
                by_weight.setdefault(weight, []).append(u)
        heavier: Terms = {}
        for weight, lighter in pairwise([*by_weight, floor]):
            kept, group = self._new(weight - lighter), by_weight[weight]
            if is_free:
                self._require([kept, *on_cycles], [v], label)
            crossings = [self._crossing_to(v, label, u) for u in group] if is_free else []
            self._require([kept, *crossings], group, label, heavier)
            heavier = {kept: -1}
        if on_cycles and not by_weight:
            self._require(on_cycles, [v], label)

    def assignment(self, solution: bytes) -> list[int]:
        values = [solution[v] for v in self.variable] + [1] * (self.variable_count - len(self.variable))
        if self._keeps:
            parent = Branching(self.dag, solution).parents()
            for (v, label, u), kept in self._keeps.items():
                values[kept] = int(solution[v] == label and parent[v] == u)
        for terms, limit in self.rows:  # each other row caps its first variable by earlier ones
            if sum(values[i] * weight for i, weight in terms.items()) > limit:
                values[next(iter(terms))] = 0
        return values

    def forbid_all_cycles(self) -> None:
        """Forbid cycles by ranks: each vertex on a cycle gets one in binary, and a child's is above its parent's."""
        ranks = {v: [self._new() for _ in range(bits)] for v, bits in rank_bits(self.dag).items()}
        for (v, _, u), kept in self._keeps.items():
            above_all = 2 ** len(ranks[v])
            terms = {bit: 2**i for i, bit in enumerate(ranks[u])} | {bit: -(2**i) for i, bit in enumerate(ranks[v])}
            self.rows.append((terms | {kept: above_all}, above_all - 1))
