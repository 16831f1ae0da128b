"""The distance as clauses: keep as many arcs as possible.

No Merge-to-Fork arc is kept, a Fork keeps at most one arc in, and a Merge at most one arc out. Variables are
numbered from 1 and a negative literal is a negated variable, as in DIMACS.
"""

from collections.abc import Iterable, Iterator
from itertools import combinations

from portfolio.graph.dag import FORK, FREE, MERGE, Dag

_LARGEST_PAIRWISE = 4


class ClauseModel:
    """The distance is `offset` plus the fewest false variables among `kept`."""

    def __init__(self, dag: Dag, fixed: bytes) -> None:
        self.fixed = fixed
        self.fork = {v: i for i, v in enumerate((v for v, label in enumerate(fixed) if label == FREE), 1)}
        self.variable_count = len(self.fork)
        self.offset = 0
        self.kept: dict[int, int] = {}  # by arc number, where the fixed labels leave the arc's fate open
        self.clauses: list[list[int]] = []
        groups: dict[tuple[int, int], list[int]] = {}
        for arc, (u, v) in enumerate(dag.arcs()):
            if fixed[u] == MERGE and fixed[v] == FORK:
                self.offset += 1
            elif fixed[u] != FORK or fixed[v] != MERGE:
                kept = self.kept[arc] = self._new()
                if fixed[u] != FORK and fixed[v] != MERGE:
                    self.clauses.append([*self._unless(u, MERGE), *self._unless(v, FORK), -kept])
                if fixed[u] != FORK:
                    groups.setdefault((u, MERGE), []).append(kept)
                if fixed[v] != MERGE:
                    groups.setdefault((v, FORK), []).append(kept)
        # Pairs of (escape, group): unless the escape literal, if any, holds, at most one of the group is true.
        self.at_most_one = [(self._unless(*owner), group) for owner, group in groups.items() if len(group) > 1]

    def _new(self) -> int:
        self.variable_count += 1
        return self.variable_count

    def _unless(self, v: int, label: int) -> list[int]:
        """The literal that v lacks the label; none if v is fixed to it."""
        return [] if self.fixed[v] == label else [-self.fork[v] if label == FORK else self.fork[v]]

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
        return bytes(self.fork[v] in true if label == FREE else label for v, label in enumerate(self.fixed))
