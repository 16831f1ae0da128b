"""A graph's vertices, as items that a user can list."""

from __future__ import annotations

import dataclasses
from collections.abc import Hashable, Mapping, Set

from portfolio.graph.dag import Dag
from portfolio.graph.named import RawGraph
from portfolio.problems.base import Deletion
from portfolio.problems.items import Items, Listed
from portfolio.problems.vertices.compiled import keep_greedily
from portfolio.problems.vertices.problem import PROBLEM


class VertexItems(Items):
    def listed_names(self, listed: Listed) -> list[Hashable]:
        from portfolio.inputs.lists import listed_vertices

        return listed_vertices(listed, self.graph, self.vertex_number)

    def find(self, name: Hashable) -> int | None:
        return self.vertex_number.get(name)

    def why_missing(self, name: Hashable) -> str:
        return self.why_no_vertex(name)

    def name(self, item: int) -> Hashable:
        return self.graph.name(item)

    def must_stay(self) -> set[int]:
        return self.graph.vertices_that_must_stay()

    def keeping(self, kept: Set[int]) -> RawGraph:
        graph, staying = self.graph, self.must_stay().union(kept)
        weights = [None if v in staying else 1 for v in graph.groups or graph.firsts]
        return dataclasses.replace(graph.raw, vertex_weights=weights)

    def solution_keeping(self, labels: bytes) -> bytes:
        return self._greedy_solution(self.graph.dag)

    def _greedy_solution(self, dag: Dag) -> bytes:
        """A solution for the graph or a subgraph that keeps what must stay, and as many more vertices as it can."""
        return keep_greedily(dag, self._as_solution(set(range(dag.vertex_count)) - self.must_stay()))

    def reweighted(self, factor: int, surcharges: Mapping[int, int], otherwise: int = 0) -> RawGraph:
        vertices, staying = range(self.graph.dag.vertex_count), self.must_stay()
        weights = [None if v in staying else factor + surcharges.get(v, otherwise) for v in vertices]
        return RawGraph(vertices, *self.graph.dag.columns(), vertex_weights=weights)

    def remaining_arcs(self, deleted: Set[int]) -> list[tuple[int, int]]:
        return list(filter(deleted.isdisjoint, self.graph.dag.arcs()))

    def _as_solution(self, deleted: Set[int]) -> bytes:
        return bytes(map(deleted.__contains__, range(self.graph.dag.vertex_count)))

    def as_deletion(self, deleted: Set[int]) -> Deletion | None:
        return PROBLEM.verify(self.graph.dag, self._as_solution(deleted))

    def solution_near(self, deleted: Set[int]) -> bytes:
        dag, solution = self.graph.dag, self._as_solution(deleted)
        if PROBLEM.verify(dag, solution) is not None:
            return solution
        rest = dag.without(number for number, arc in enumerate(dag.arcs()) if not deleted.isdisjoint(arc))
        return bytes(map(max, solution, self._greedy_solution(rest)))

    def keepable(self, solution: bytes, items: Set[int]) -> set[int]:
        return {v for v in items if not solution[v]}


ITEMS = VertexItems
