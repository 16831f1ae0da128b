"""Deleting arcs as clauses."""

from __future__ import annotations

from collections.abc import Iterable

from portfolio.graph.dag import FORK, MERGE, Dag
from portfolio.problems.arcs.roots import rank_bits
from portfolio.problems.clauses import ClauseModel
from portfolio.problems.formulations import Subtour


class ArcClauses(ClauseModel):
    """The clauses for deleting arcs. A vertex's variable is true for a Fork.

    No Merge-to-Fork arc is kept, at most one arc into a Fork, and at most one out of a Merge.
    """

    meanings = ("a Merge", "a Fork")

    def __init__(self, dag: Dag, fixed: bytes, subtours: Iterable[Subtour] = ()) -> None:
        super().__init__(fixed)
        self._dag = dag
        self._arc: dict[tuple[int, int], int] = {}  # on cycles: the variable that says it is kept
        groups: dict[tuple[int, int], list[int]] = {}
        for arc, (u, v) in enumerate(dag.arcs()):
            if fixed[u] == MERGE and fixed[v] == FORK:
                self.offset += dag.weight(arc)
            elif fixed[u] != FORK or fixed[v] != MERGE:
                kept = self._new(dag.weight(arc))
                self.stays.append(kept)
                if dag.share_cycle(u, v):
                    self._arc[u, v] = kept
                if fixed[u] != FORK and fixed[v] != MERGE:
                    self.clauses.append([*self._unless(u, MERGE), *self._unless(v, FORK), -kept])
                if fixed[u] != FORK:
                    groups.setdefault((u, MERGE), []).append(kept)
                if fixed[v] != MERGE:
                    groups.setdefault((v, FORK), []).append(kept)
        self.at_most_one = [(self._unless(*owner), group) for owner, group in groups.items() if len(group) > 1]
        self.clauses += (
            [-kept, -self._arc[v, u]] for (u, v), kept in self._arc.items() if u < v and (v, u) in self._arc
        )
        for subtour in subtours:
            self._add_subtour(subtour)

    def _add_subtour(self, subtour: Subtour) -> None:
        """Add clauses that require a root in the subtour if its anchor vertex has the subtour's label.

        Each member gets a new variable, which says that it is a root.
        """
        roots = {v: self._new() for v in sorted(subtour.members)}
        self.clauses.append([*self._unless(subtour.anchor, subtour.label), *roots.values()])
        for v, is_root in roots.items():
            self.clauses.append([-is_root, *self._unless(v, 1 - subtour.label)])
            for u, _ in self._dag.parents(v, subtour.label):
                if u in roots:
                    self.clauses.append([-is_root, -self._arc[(u, v) if subtour.label == FORK else (v, u)]])

    def forbid_all_cycles(self) -> None:
        """Add clauses that forbid cycles: each vertex on one gets a binary rank, which must rise along kept arcs."""
        ranks = {v: [self._new() for _ in range(bits)] for v, bits in rank_bits(self._dag).items()}
        for (u, v), kept in self._arc.items():
            must_rise = kept  # in the digits from here on
            for low, high in zip(ranks[u], ranks[v], strict=True):
                later = self._new()
                self.clauses += [[-must_rise, -low, high], [-must_rise, -low, later], [-must_rise, high, later]]
                must_rise = later
            self.clauses.append([-must_rise])

    def _unless(self, v: int, label: int) -> list[int]:
        """A list with the literal "v does not have this label", or an empty list if v is fixed to the label."""
        return [] if self.fixed[v] == label else [-self.variable[v] if label == FORK else self.variable[v]]
