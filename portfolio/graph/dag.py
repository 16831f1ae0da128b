"""A DAG on the vertices 0..n-1, held in flat arrays."""

from __future__ import annotations

from array import array
from collections.abc import Iterable, Iterator
from itertools import compress

from portfolio.errors import CycleError
from portfolio.graph.arrays import DagArrays
from portfolio.graph.compiled import (
    find_cycle,
    group_by,
    row_numbers,
    strong_components,
    topological_order,
    transpose,
    weighted_rows,
)

# A labeling is one byte per vertex. FREE marks the unlabeled vertices of a partial one.
MERGE = 0
FORK = 1
FREE = 2


class Dag(DagArrays):
    """An immutable simple DAG, or with `components` a graph with cycles. Arcs are numbered by tail, then as given.

    Only solvers that declare that they take weights or cycles get a graph with those.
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

        Without weights, duplicate arcs count once. Unless `cyclic`, a cycle raises CycleError.
        """
        self.out_start, self.heads = group_by(vertex_count, tails, heads)
        self.in_start, self.tails = transpose(self.out_start, self.heads)
        self.vertex_count = vertex_count
        self.arc_count = self.total_weight = len(self.heads)
        if weights is not None:
            self.heads, self.weights = weighted_rows(self.out_start, tails, heads, weights)
            self.tails, self.in_weights = weighted_rows(self.in_start, heads, tails, weights)
            self.total_weight = sum(weights)
        self.order = topological_order(self.out_start, self.heads, self.in_start)
        if len(self.order) < vertex_count:
            if not cyclic:
                raise CycleError("the graph has a cycle", find_cycle(self.in_start, self.tails, self.order))
            self.components = strong_components(self.out_start, self.heads)[0]
            self.order.extend(sorted(set(range(vertex_count)).difference(self.order)))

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

    def without(self, arcs: Iterable[int]) -> Dag:
        """The graph that is left without the arcs of these numbers."""
        stays = bytearray([1]) * self.arc_count
        for arc in arcs:
            stays[arc] = 0
        tails, heads = (array("i", compress(ends, stays)) for ends in self.columns())
        weights = None if self.weights is None else array("q", compress(self.weights, stays))
        return Dag(self.vertex_count, tails, heads, weights, cyclic=True)

    def __repr__(self) -> str:
        return f"<Dag with {self.vertex_count} vertices and {self.arc_count} arcs>"
