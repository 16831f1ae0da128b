"""A graph's arcs, as items that a user can list."""

from __future__ import annotations

import dataclasses
from array import array
from collections.abc import Hashable, Mapping, Set
from functools import cached_property

from portfolio.graph.named import RawGraph
from portfolio.graph.weights import Arc, Weights
from portfolio.problems.arcs.problem import PROBLEM
from portfolio.problems.arcs.ties import keepable_arcs
from portfolio.problems.base import Deletion
from portfolio.problems.items import Items, Listed, nearest_name

NamedArc = tuple[Hashable, Hashable]


class ArcItems(Items):
    @cached_property
    def _arcs(self) -> list[Arc]:
        """All arcs in the order of their numbers, and then the loops."""
        return [*self.graph.dag.arcs(), *self.graph.loops]

    @cached_property
    def _arc_number(self) -> dict[Arc, int]:
        return dict(zip(self._arcs, range(len(self._arcs)), strict=True))

    def listed_names(self, listed: Listed) -> list[NamedArc]:
        from portfolio.inputs.lists import listed_arcs

        return list(dict.fromkeys(listed_arcs(listed, self.graph, self.vertex_number)))

    def find(self, name: NamedArc) -> Arc | None:
        arc = self.vertex_number.get(name[0], -1), self.vertex_number.get(name[1], -1)
        return arc if arc in self._arc_number else None

    def why_missing(self, name: NamedArc) -> str:
        graph, (tail, head) = self.graph, name
        arc = f"{str(tail)[:80]} -> {str(head)[:80]}"
        for end in name:
            if end not in self.vertex_number:
                return f"{arc} is no arc of the graph, as {self.why_no_vertex(end)}"
        if graph.groups and self.vertex_number[tail] == self.vertex_number[head]:
            return f"{arc} lies inside a contracted cycle"
        if self.find((head, tail)):
            return f"{arc} is no arc of the graph; did you mean {head} -> {tail}?"
        nearest = nearest_name(head, map(graph.name, graph.dag.successors(self.vertex_number[tail])))
        return f"{arc} is no arc of the graph" + f"; did you mean {tail} -> {nearest}?" * (nearest is not None)

    def name(self, item: Arc) -> NamedArc:
        return self.graph.name(item[0]), self.graph.name(item[1])

    def must_stay(self) -> set[Arc]:
        return set(self.graph.must_stay())

    def weightless(self, items: Set[Arc]) -> set[Arc]:
        weights = self.graph.weights
        return {arc for arc in items if weights is not None and weights.of[arc] == 0}

    def keeping(self, kept: Set[Arc]) -> RawGraph:
        arcs, weights = self.graph.given_arcs(), self.graph.raw.weights
        if weights is None:  # weights add up, so of the copies of an arc only the last one counts
            counts = [0] * len(arcs)
            for position in dict(zip(arcs, range(len(arcs)), strict=True)).values():
                counts[position] = 1
            weights = Weights(counts, are_counts=True)
        values = [None if arc in kept else value for arc, value in zip(arcs, weights.values, strict=True)]
        return dataclasses.replace(self.graph.raw, weights=weights._replace(values=values))

    def solution_keeping(self, labels: bytes) -> bytes:
        return labels

    def reweighted(self, factor: int, surcharges: Mapping[Arc, int], otherwise: int = 0) -> RawGraph:
        graph, loops = self.graph, array("i", [v for v, _ in self.graph.loops])
        given = [1] * graph.arc_count if graph.weights is None else list(map(graph.weights.of.__getitem__, self._arcs))
        changed = [None if weight is None else factor * weight + otherwise for weight in given]
        for arc, surcharge in surcharges.items():
            if (weight := given[number := self._arc_number[arc]]) is not None:
                changed[number] = max(0, factor * weight + surcharge)
        tails, heads = (ends + loops for ends in graph.dag.columns())
        return RawGraph(range(graph.dag.vertex_count), tails, heads, weights=Weights(changed))

    def remaining_arcs(self, deleted: Set[Arc]) -> list[Arc]:
        return [arc for arc in self._arcs if arc not in deleted]

    def _numbers(self, arcs: Set[Arc]) -> array[int]:
        """The numbers of these arcs in rising order. Loops are left out."""
        return array("i", sorted(map(self._arc_number.__getitem__, arcs - set(self.graph.loops))))

    def as_deletion(self, deleted: Set[Arc]) -> Deletion | None:
        dag, numbers = self.graph.dag, self._numbers(deleted)
        if (labels := PROBLEM.solution_without(dag, numbers)) is None:
            return None
        arcs = list(map(self._arcs.__getitem__, numbers))
        return Deletion(arcs, None, arcs, labels, sum(map(dag.weight, numbers)))

    def solution_near(self, deleted: Set[Arc]) -> bytes:
        dag, numbers = self.graph.dag, self._numbers(deleted)
        return PROBLEM.solution_without(dag, numbers) or PROBLEM.approximate(dag.without(numbers))

    def keepable(self, solution: bytes, items: Set[Arc]) -> set[Arc]:
        return keepable_arcs(self.graph.dag, solution, items)


ITEMS = ArcItems
