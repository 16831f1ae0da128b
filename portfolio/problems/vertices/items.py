"""A graph's vertices, as items that a user can list."""

from __future__ import annotations

from array import array
from collections.abc import Collection, Hashable, Set

from portfolio.graph.amounts import Amounts
from portfolio.graph.compiled import multiplied
from portfolio.graph.dag import Dag
from portfolio.problems.base import Deletion
from portfolio.problems.instance import Instance
from portfolio.problems.items import Items, Listed
from portfolio.problems.vertices.compiled import keep_greedily, keepable_vertices, lost_arcs
from portfolio.problems.vertices.problem import PROBLEM


class VertexItems(Items[Instance]):
    def listed_names(self, listed: Listed) -> list[Hashable]:
        from portfolio.inputs.lists import listed_vertices

        return listed_vertices(listed, self.graph, self.graph.vertex_numbers)

    def find_each(self, names: list[Hashable]) -> list[int | None]:
        return list(map(self.graph.vertex_numbers.get, names))

    def why_missing(self, name: Hashable) -> str:
        return self.why_no_vertex(name)

    def names(self, items: Collection[int]) -> list[Hashable]:
        return self.graph.names_of(array("i", items))

    def must_stay(self) -> set[int]:
        return self.graph.vertices_that_must_stay()

    def keeping(self, kept: Set[int]) -> Instance:
        graph, staying = self.graph, self.must_stay().union(kept)
        weights = Amounts.filled(len(graph.raw.names), 1)
        for v in staying if graph.groups is None else (v for v, group in enumerate(graph.groups) if group in staying):
            weights[v] = None
        return graph.with_weights(vertex_weights=weights)

    def solution_keeping(self, labels: bytes) -> bytes:
        return self._greedy_solution(self.graph.dag)

    def _greedy_solution(self, dag: Dag) -> bytes:
        """A solution that begins by keeping only the vertices that must stay, and then keeps more of `dag` greedily."""
        return keep_greedily(dag, self._as_solution(self.must_stay(), 0))

    def reweighted(self, factor: int, changed: Set[int], surcharge: int, otherwise: int = 0) -> Instance:
        given = Amounts.filled(self.graph.dag.vertex_count, 1)
        for v in self.must_stay():
            given[v] = None
        return self.graph.numbered(vertex_weights=multiplied(given, factor, array("i", changed), surcharge, otherwise))

    def lost_arcs(self, deleted: Collection[int]) -> list[tuple[int, int]]:
        dag, gone = self.graph.dag, set(deleted)
        leaving = [(u, v) for u in deleted for v in dag.successors(u)]
        return leaving + [(u, v) for v in deleted for u in dag.predecessors(v) if u not in gone]

    def lost_numbers(self, deleted: Set[int]) -> array[int]:
        return lost_arcs(self.graph.dag, self._as_solution(deleted))

    def _as_solution(self, vertices: Set[int], mark: int = 1) -> bytes:
        """The solution that deletes exactly these vertices. If `mark` is 0, the one that keeps exactly these."""
        solution = bytearray([1 - mark]) * self.graph.dag.vertex_count
        for v in vertices:
            solution[v] = mark
        return bytes(solution)

    def as_deletion(self, deleted: Set[int]) -> Deletion | None:
        return PROBLEM.verify(self.graph.dag, self._as_solution(deleted))

    def solution_near(self, deleted: Set[int]) -> bytes:
        dag, solution = self.graph.dag, self._as_solution(deleted)
        if PROBLEM.verify(dag, solution) is not None:
            return solution
        rest = dag.without(lost_arcs(dag, solution))
        return bytes(map(max, solution, self._greedy_solution(rest)))

    def keepable(self, solution: bytes, items: Set[int]) -> set[int]:
        return set(filter(keepable_vertices(self.graph.dag, solution).__getitem__, items))


ITEMS = VertexItems
