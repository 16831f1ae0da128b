"""A DAG on the vertices 0..n-1, held in flat arrays."""

from __future__ import annotations

import copy
from array import array
from collections.abc import Iterable, Iterator

from portfolio.errors import CycleError
from portfolio.graph.amounts import Amounts
from portfolio.graph.arrays import DagArrays
from portfolio.graph.compiled import (
    add_up,
    arc_numbers,
    counting,
    find_cycle,
    finite_total,
    group_by,
    other_arcs,
    put_heaviest_first,
    row_numbers,
    strong_components,
    topological_order,
    transpose,
    transpose_weighted,
)

# A labeling is one byte per vertex. FREE marks the unlabeled vertices of a partial one.
MERGE = 0
FORK = 1
FREE = 2


class Dag(DagArrays):
    """An immutable directed graph on the vertices 0..n-1, without duplicate arcs. Arcs are numbered by tail.

    If built with `cyclic`, it may have cycles. Then `components` has each vertex's strong component; else it is None.
    Only solvers that take weights or cycles get a graph with those.
    """

    def __init__(
        self,
        vertex_count: int,
        tails: array[int],
        heads: array[int],
        weights: array[int] | None = None,
        *,
        cyclic: bool = False,
    ) -> None:
        """Build from two columns of 32-bit vertex numbers, and perhaps one of 64-bit weights.

        Duplicate arcs count once, and add their weights. Unless `cyclic`, a cycle raises CycleError.
        """
        self.out_start, self.heads = group_by(vertex_count, tails, heads)
        self.in_start, self.tails = transpose(self.out_start, self.heads)
        self.vertex_count = vertex_count
        self.arc_count = self.total_weight = len(self.heads)
        if weights is not None:
            self.heads = transpose(self.in_start, self.tails)[1]  # so that arcs of equal weight are sorted too
            self._weigh(add_up(Amounts(weights), self.numbers(tails, heads), self.arc_count).digits)
        self.order = topological_order(self.out_start, self.heads, self.in_start)
        if len(self.order) < vertex_count:
            if not cyclic:
                raise CycleError("the graph has a cycle", find_cycle(self.in_start, self.tails, self.order))
            self.components = strong_components(self.out_start, self.heads)[0]
            repeating = self.order + counting(vertex_count)  # one row of these keeps the first of each
            self.order = group_by(vertex_count, array("i", [0]) * len(repeating), repeating)[1]

    def _weigh(self, weights: array[int]) -> None:
        self.total_weight = finite_total(Amounts(weights))
        self.tails, self.in_weights = transpose_weighted(self.out_start, self.heads, weights, self.in_start)
        self.heads, self.weights = self.heads[:], weights
        put_heaviest_first(self.in_start, self.tails, self.in_weights)
        put_heaviest_first(self.out_start, self.heads, self.weights)

    def weighted(self, weights: array[int]) -> Dag:
        """A copy in which arc i weighs `weights[i]`. That array is reordered in place, as the arcs get new numbers."""
        other = copy.copy(self)
        other._weigh(weights)  # noqa: SLF001
        return other

    @classmethod
    def from_arcs(cls, arcs: Iterable[tuple[int, int]], vertex_count: int = 0) -> Dag:
        """Build from pairs, on at least `vertex_count` vertices."""
        ends = array("i", [end for arc in arcs for end in arc])
        return cls(max(vertex_count, max(ends, default=-1) + 1), ends[::2], ends[1::2])

    def successors(self, v: int) -> array[int]:
        return self.heads[self.out_start[v] : self.out_start[v + 1]]

    def predecessors(self, v: int) -> array[int]:
        return self.tails[self.in_start[v] : self.in_start[v + 1]]

    def parents(self, v: int, label: int) -> list[tuple[int, int]]:
        """The predecessors for a Fork and the successors for a Merge, each with the weight of its arc."""
        start, ends = (self.in_start, self.tails) if label == FORK else (self.out_start, self.heads)
        weights = self.in_weights if label == FORK else self.weights
        return [(ends[i], 1 if weights is None else weights[i]) for i in range(start[v], start[v + 1])]

    def weight(self, arc: int) -> int:
        return 1 if self.weights is None else self.weights[arc]

    def vertex_weight(self, v: int) -> int:
        return 1 if self.vertex_weights is None else self.vertex_weights[v]

    def share_cycle(self, u: int, v: int) -> bool:
        return self.components is not None and self.components[u] == self.components[v]

    @property
    def is_plain(self) -> bool:
        return self.weights is None and self.components is None

    def columns(self) -> tuple[array[int], array[int]]:
        """The tail and the head of every arc."""
        return row_numbers(self.out_start), self.heads

    def arcs(self) -> Iterator[tuple[int, int]]:
        return zip(*self.columns(), strict=True)

    def numbers(self, tails: array[int], heads: array[int]) -> array[int]:
        """The number of each of these arcs between the graph's vertices, or -1 if there is no such arc."""
        return arc_numbers(self.out_start, self.heads, tails, heads)

    def without(self, arcs: array[int]) -> Dag:
        """The graph that is left without the arcs of these numbers."""
        tails, heads, weights = other_arcs(self, arcs)
        return Dag(self.vertex_count, tails, heads, None if self.weights is None else weights, cyclic=True)

    def __repr__(self) -> str:
        return f"<Dag with {self.vertex_count} vertices and {self.arc_count} arcs>"
