"""The form in which a problem gives its 0/1 program to ILP and CP-SAT solvers."""

from __future__ import annotations

from collections.abc import Sequence

from portfolio.graph.dag import FREE, Dag

Terms = dict[int, int]  # coefficient by variable


class LinearModel:
    """Minimize `offset + objective` subject to `terms <= limit` for each row, with all variables between 0 and 1."""

    meaning = ""  # of the value 1, in the variable that a vertex has

    def __init__(self, dag: Dag, fixed: bytes) -> None:
        self.dag, self.fixed = dag, fixed
        self.variable: dict[int, int] = {}  # by vertex: the variable that holds its bit of a solution
        self.variable_count = self.offset = 0
        self.objective: Terms = {}
        self.rows: list[tuple[Terms, int]] = []

    def _new(self, reward: int = 0) -> int:
        if reward:
            self.objective[self.variable_count] = -reward
        self.variable_count += 1
        return self.variable_count - 1

    def solution(self, values: Sequence[float]) -> bytes:
        return bytes(values[self.variable[v]] > 0.5 if label == FREE else label for v, label in enumerate(self.fixed))

    def assignment(self, solution: bytes) -> list[int]:
        """The cheapest values of all variables that stand for this solution."""
        raise NotImplementedError

    def forbid_all_cycles(self) -> None:
        """Add O(m log n) terms that rule out every cycle of kept arcs, so that no subtours need adding later."""
