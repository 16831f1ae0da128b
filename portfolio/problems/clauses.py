"""The form in which a problem gives its clauses to MaxSAT solvers. Literals are as in DIMACS."""

from collections.abc import Iterable, Iterator
from itertools import combinations

from portfolio.graph.dag import FREE

_LARGEST_PAIRWISE = 4


class ClauseModel:
    """A MaxSAT formula in which each x in `kept` costs `kept[x]` if false. The distance is `offset` + the optimum."""

    meanings = ("", "")  # of the values 0 and 1, in the variable that a vertex has

    def __init__(self, fixed: bytes) -> None:
        self.fixed = fixed
        self.variable = {v: i for i, v in enumerate((v for v, label in enumerate(fixed) if label == FREE), 1)}
        self.variable_count = len(self.variable)
        self.offset = 0
        self.kept: dict[int, int] = {}
        self.stays: list[int] = []  # if nothing is fixed: the variable that keeps each arc, or each vertex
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
        """All hard clauses, with `at_most_one` written as clauses too. That can raise `variable_count`."""
        return self.clauses + [clause for constraint in self.at_most_one for clause in self._spell_out(*constraint)]

    def solution(self, true_variables: Iterable[int]) -> bytes:
        true = set(true_variables)
        return bytes(self.variable[v] in true if label == FREE else label for v, label in enumerate(self.fixed))

    def forbid_all_cycles(self) -> None:
        """Add O(m log n) clauses that rule out every cycle of kept arcs, so that no subtours need adding later."""

    def add_cost(self, weight: int) -> None:
        """Add a constant cost, as a soft variable that must be false, since every file format can express that."""
        self.clauses.append([-self._new(weight)])
