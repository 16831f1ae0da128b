"""A graph's arcs, as items that a user can list."""

from __future__ import annotations

from array import array
from collections.abc import Collection, Hashable, Set
from itertools import compress

from portfolio.graph.amounts import Amounts
from portfolio.graph.compiled import (
    arc_numbers,
    as_columns,
    group_by,
    multiplied,
    once_each,
    rising,
    row_numbers,
    taken,
)
from portfolio.graph.dag import FORK, MERGE
from portfolio.graph.weights import Arc, ArcWeights, Weights
from portfolio.problems.arcs.problem import PROBLEM, deletion_of
from portfolio.problems.base import Deletion
from portfolio.problems.instance import Instance
from portfolio.problems.items import Items, Listed, nearest_name

NamedArc = tuple[Hashable, Hashable]


class ArcItems(Items[Instance]):
    def listed_names(self, listed: Listed) -> list[NamedArc]:
        from portfolio.inputs.lists import listed_arcs

        return list(dict.fromkeys(listed_arcs(listed, self.graph, self.graph.vertex_numbers)))

    def find_each(self, names: list[NamedArc]) -> list[Arc | None]:
        number = self.graph.vertex_numbers.get
        pairs = [(number(tail, -1), number(head, -1)) for tail, head in names]
        known = [(u, v) for u, v in pairs if u >= 0 and v >= 0]
        absent = {arc for arc, found in zip(known, self._numbers(known), strict=True) if found < 0}
        absent.difference_update(self.graph.loops)
        return [None if -1 in arc or arc in absent else arc for arc in pairs]

    def _numbers(self, arcs: Collection[Arc]) -> array[int]:
        return self.graph.dag.numbers(*as_columns(arcs))

    def why_missing(self, name: NamedArc) -> str:
        graph, (tail, head) = self.graph, name
        arc = f"{str(tail)[:80]} -> {str(head)[:80]}"
        for end in name:
            if end not in self.graph.vertex_numbers:
                return f"{arc} is no arc of the graph, as {self.why_no_vertex(end)}"
        if graph.groups and self.graph.vertex_numbers[tail] == self.graph.vertex_numbers[head]:
            return f"{arc} lies inside a contracted cycle"
        if self.find((head, tail)):
            return f"{arc} is no arc of the graph; did you mean {head} -> {tail}?"
        nearest = nearest_name(head, map(graph.name, graph.dag.successors(self.graph.vertex_numbers[tail])))
        return f"{arc} is no arc of the graph" + (f"; did you mean {tail} -> {nearest}?" if nearest is not None else "")

    def names(self, items: Collection[Arc]) -> list[NamedArc]:
        return self.graph.name_arcs(items)

    def must_stay(self) -> set[Arc]:
        return set(self.graph.must_stay())

    def weightless(self, items: Set[Arc]) -> set[Arc]:
        weights = self.graph.weights
        if weights is None:
            return set()
        return {arc for arc, digits in zip(items, weights.of(items).digits, strict=True) if not digits}

    def keeping(self, kept: Set[Arc]) -> Instance:
        graph = self.graph
        given = graph.raw.weights or Weights(self._counts(), are_counts=True)
        weights = graph.weights or ArcWeights(graph.dag.vertex_count, *graph.given_arcs(), given)
        return graph.with_weights(weights=given._replace(values=weights.keeping(kept)))

    def _counts(self) -> Amounts:
        """Weights for an unweighted input's arcs that count duplicates once: 1 for the first copy, 0 for the rest."""
        graph = self.graph
        if len(graph.raw.tails) == graph.arc_count:
            return Amounts.filled(graph.arc_count, 1)
        ends = graph.given_arcs()
        start, heads = group_by(graph.dag.vertex_count, *ends)
        return once_each(arc_numbers(start, heads, *ends), len(heads))

    def solution_keeping(self, labels: bytes) -> bytes:
        return labels

    def reweighted(self, factor: int, changed: Set[Arc], surcharge: int, otherwise: int = 0) -> Instance:
        graph = self.graph
        given = (
            Amounts.filled(graph.dag.arc_count, 1) if graph.weights is None else graph.weights.in_order_of(graph.dag)
        )
        return graph.numbered(multiplied(given, factor, self._numbers(changed), surcharge, otherwise))

    def lost_arcs(self, deleted: Collection[Arc]) -> list[Arc]:
        return list(deleted)

    def lost_numbers(self, deleted: Set[Arc]) -> array[int]:
        return rising(self._numbers(deleted))

    def as_deletion(self, deleted: Set[Arc]) -> Deletion | None:
        dag, numbers = self.graph.dag, self.lost_numbers(deleted)
        if (labels := PROBLEM.solution_without(dag, numbers)) is None:
            return None
        return deletion_of(dag, numbers, taken(row_numbers(dag.out_start), numbers), labels)

    def solution_near(self, deleted: Set[Arc]) -> bytes:
        dag, numbers = self.graph.dag, self.lost_numbers(deleted)
        if (solution := PROBLEM.solution_without(dag, numbers)) is not None:
            return solution
        rest = dag.without(numbers)
        return PROBLEM.complete(rest, PROBLEM.reduce(rest))

    def keepable(self, solution: bytes, items: Set[Arc]) -> set[Arc]:
        from portfolio.problems.arcs.compiled import keepable_arcs, leaning

        dag, ends, found = self.graph.dag, as_columns(items), set[Arc]()
        for label in (FORK, MERGE):  # a tie among a Fork's parents shows only if they are Forks too
            found.update(compress(items, keepable_arcs(dag, leaning(dag, solution, label), *ends)))
        return found


ITEMS = ArcItems
