"""Deleting arcs as clauses."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import groupby, pairwise

from portfolio.graph.compiled import Knot
from portfolio.graph.dag import FORK, MERGE, Dag
from portfolio.problems.clauses import ClauseModel


class ArcClauses(ClauseModel):
    """A vertex's variable says Fork. No Merge-to-Fork arc is kept, at most one into a Fork, and one out of a Merge."""

    meanings = ("a Merge", "a Fork")

    def __init__(self, dag: Dag, fixed: bytes, knots: Iterable[Knot] = ()) -> None:
        super().__init__(fixed)
        groups: dict[tuple[int, int], list[int]] = {}
        for arc, (u, v) in enumerate(dag.arcs()):
            if fixed[u] == MERGE and fixed[v] == FORK:
                self.offset += dag.weight(arc)
            elif dag.weight(arc) and (fixed[u] != FORK or fixed[v] != MERGE):
                kept = self._new(dag.weight(arc))
                if fixed[u] != FORK and fixed[v] != MERGE:
                    self.clauses.append([*self._unless(u, MERGE), *self._unless(v, FORK), -kept])
                if fixed[u] != FORK:
                    groups.setdefault((u, MERGE), []).append(kept)
                if fixed[v] != MERGE:
                    groups.setdefault((v, FORK), []).append(kept)
        self.at_most_one = [(self._unless(*owner), group) for owner, group in groups.items() if len(group) > 1]
        for knot in knots:
            floor, ways = knot.escapes(fixed)
            levels = [(relief, list(group)) for relief, group in groupby(ways, lambda way: way[2])]
            earlier: list[int] = []
            for (relief, group), (less, _) in pairwise([*levels, (floor, [])]):
                kept = self._new(relief - less)
                self.clauses.append([*earlier, *(self._unless(v, 1 - label)[0] for v, label, _ in group), -kept])
                earlier = [kept]

    def _unless(self, v: int, label: int) -> list[int]:
        """The literal that v lacks the label; none if v is fixed to it."""
        return [] if self.fixed[v] == label else [-self.variable[v] if label == FORK else self.variable[v]]
