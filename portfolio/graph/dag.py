"""A DAG on the vertices 0..n-1, held in flat arrays."""

from __future__ import annotations

from array import array
from collections.abc import Iterable, Iterator

from portfolio.errors import CycleError
from portfolio.graph import adjacency

# A labeling is one byte per vertex. FREE marks the unlabeled vertices of a partial one.
MERGE = 0
FORK = 1
FREE = 2


class Dag:
    """An immutable simple DAG. Arcs are numbered in the order of `arcs()`: by tail, then as given.

    Solvers may rely on `vertex_count`, `arc_count`, `order` (topological) and the methods without an underscore.
    """

    __slots__ = ("arc_count", "heads", "in_start", "order", "out_start", "tails", "vertex_count")

    def __init__(self, vertex_count: int, tails: array[int], heads: array[int]) -> None:
        """Build from two columns of 32-bit vertex numbers. Duplicate arcs count once; a cycle raises CycleError."""
        self.out_start, self.heads = adjacency.group_by(vertex_count, tails, heads)
        self.in_start, self.tails = adjacency.transpose(self.out_start, self.heads)
        self.order = adjacency.topological_order(self.out_start, self.heads, self.in_start)
        self.vertex_count = vertex_count
        self.arc_count = len(self.heads)
        if len(self.order) < vertex_count:
            raise CycleError("the graph has a cycle", adjacency.find_cycle(self.in_start, self.tails, self.order))

    @classmethod
    def from_arcs(cls, arcs: Iterable[tuple[int, int]], vertex_count: int = 0) -> Dag:
        """Build from pairs, on at least `vertex_count` vertices."""
        ends = array("i", [end for arc in arcs for end in arc])
        return cls(max(vertex_count, max(ends, default=-1) + 1), ends[::2], ends[1::2])

    def successors(self, v: int) -> array[int]:
        return self.heads[self.out_start[v] : self.out_start[v + 1]]

    def predecessors(self, v: int) -> array[int]:
        return self.tails[self.in_start[v] : self.in_start[v + 1]]

    def columns(self) -> tuple[array[int], array[int]]:
        """The tail and the head of every arc."""
        return adjacency.row_numbers(self.out_start), self.heads

    def arcs(self) -> Iterator[tuple[int, int]]:
        return zip(*self.columns(), strict=True)

    def __repr__(self) -> str:
        return f"<Dag with {self.vertex_count} vertices and {self.arc_count} arcs>"
