"""The problems as clauses. Variables count from 1, and a negative literal is a negated variable, as in DIMACS."""

from collections.abc import Iterable, Iterator
from itertools import combinations, groupby, pairwise

from portfolio.graph.compiled import Knot, roles
from portfolio.graph.dag import FORK, FREE, MERGE, Dag

_LARGEST_PAIRWISE = 4


class ClauseModel:
    """The distance is `offset` plus the least weight of false variables among `kept`."""

    def __init__(self, fixed: bytes) -> None:
        self.fixed = fixed
        self.variable = {v: i for i, v in enumerate((v for v, label in enumerate(fixed) if label == FREE), 1)}
        self.variable_count = len(self.variable)
        self.offset = 0
        self.kept: dict[int, int] = {}
        self.clauses: list[list[int]] = []
        # Pairs of (escape, group): unless the escape literal, if any, holds, at most one of the group is true.
        self.at_most_one: list[tuple[list[int], list[int]]] = []

    def _new(self, weight: int = 0) -> int:
        self.variable_count += 1
        if weight:
            self.kept[self.variable_count] = weight
        return self.variable_count

    def _spell_out(self, escape: list[int], group: list[int]) -> Iterator[list[int]]:
        if len(group) <= _LARGEST_PAIRWISE:
            yield from ([*escape, -a, -b] for a, b in combinations(group, 2))
            return
        earlier = group[0]
        for kept in group[1:-1]:
            so_far = self._new()
            yield from ([*escape, -earlier, -kept], [-earlier, so_far], [-kept, so_far])
            earlier = so_far
        yield [*escape, -earlier, -group[-1]]

    def plain_clauses(self) -> list[list[int]]:
        """All constraints as clauses. Large groups use a sequential counter, which adds to `variable_count`."""
        return self.clauses + [clause for constraint in self.at_most_one for clause in self._spell_out(*constraint)]

    def labels(self, true_variables: Iterable[int]) -> bytes:
        true = set(true_variables)
        return bytes(self.variable[v] in true if label == FREE else label for v, label in enumerate(self.fixed))


class ArcClauses(ClauseModel):
    """A vertex's variable says Fork. No Merge-to-Fork arc is kept, at most one into a Fork, and one out of a Merge."""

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


class VertexClauses(ClauseModel):
    """A vertex's variable says that it stays. A suspect that stays is a Merge or a Fork, with at most one parent."""

    def __init__(self, dag: Dag) -> None:
        super().__init__(bytes([FREE]) * dag.vertex_count)
        self.kept = dict.fromkeys(self.variable.values(), 1)
        suspects = [v for v, role in enumerate(roles(dag, bytes(dag.vertex_count))) if role == FREE]
        labeled = {v: (self._new(), self._new()) for v in suspects}
        for v, own in labeled.items():
            self.clauses.append([-self.variable[v], *own])
            self.clauses += ([-labeled[u][MERGE], -own[FORK]] for u in dag.predecessors(v) if u in labeled)
            for label in (MERGE, FORK):
                if len(parents := dag.parents(v, label)) > 1:
                    self.at_most_one.append(([-own[label]], [self.variable[u] for u, _ in parents]))

    def labels(self, true_variables: Iterable[int]) -> bytes:
        return bytes(1 - stays for stays in super().labels(true_variables))
