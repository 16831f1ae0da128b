"""Reduction for deleting vertices: `rules` exclude states, and the undecided vertices fall into components."""

from __future__ import annotations

from array import array

from portfolio.graph.dag import Dag
from portfolio.problems.vertices.compiled import States
from portfolio.reduction.parts import Reduction
from portfolio.settings import Settings


class VertexReduction(Reduction):
    def __init__(self, dag: Dag, settings: Settings) -> None:
        self._states = States(dag, settings.reduce_vertex_rounds)
        super().__init__(self._states.partial_solution(), settings)

    def conform(self, solution: bytes) -> bytes:
        return self._states.conform(solution)

    def proof(self, numbers: array[int]) -> array[int]:
        return self._states.proof(numbers)

    def find_components(self) -> list[array[int]]:
        return self._states.components()

    def extract(self, members: array[int]) -> tuple[Dag, bytes]:
        return self._states.extract(members)
