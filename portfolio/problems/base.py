"""The core of a problem: what a solution is, what it costs, and how to reduce the graph.

`formulations` has the forms in which solvers take a problem, and `items` what serves lists of deletions.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from itertools import chain
from typing import TYPE_CHECKING, Any, NamedTuple

from portfolio.reduction.compiled import lift
from portfolio.settings import DEFAULTS, Settings

if TYPE_CHECKING:
    from array import array

    from portfolio.graph.dag import Dag
    from portfolio.reduction.parts import Reduction


_FEW_FREE = 0.1  # of the vertices

Item = Any  # what a problem deletes: an arc as a pair of vertices, or a vertex


class Deletion(NamedTuple):
    """What a verified solution takes out of the graph."""

    arcs: list[tuple[int, int]]  # the deleted arcs; empty where vertices are deleted
    vertices: list[int] | None  # None where the problem deletes none
    labels: bytes  # Fork or Merge, in what remains
    cost: int  # as the solvers count

    def chosen(self) -> list[Item]:
        """The deleted vertices where the problem deletes vertices, and else the deleted arcs."""
        return self.arcs if self.vertices is None else self.vertices

    def items(self) -> list[int]:
        """The deletions as one flat list for a certificate: the vertices, or each arc's tail and then its head."""
        return self.vertices or list(chain.from_iterable(self.arcs))


class Problem(ABC):
    """Deleting arcs, or deleting vertices.

    A *solution* has one byte per vertex: its label where arcs are deleted, and else 1 if it is deleted. `fixed` is a
    partial solution that some optimal one extends, with FREE for each open vertex.
    """

    name: str  # of its folder, and the plural of what it deletes
    takes_weights = breaks_cycles = False

    @abstractmethod
    def traits(self, dag: Dag) -> frozenset[str]:
        """The traits, out of "weights", "cycles" and "vertices", that a solver must support to solve this graph."""

    @abstractmethod
    def obvious(self, dag: Dag) -> bytes:
        """Return a partial solution that some optimal solution extends. Its open entries are FREE.

        Where arcs are deleted, it labels the sources and sinks. Where vertices are deleted, every entry is FREE.
        """

    @abstractmethod
    def conform(self, dag: Dag, solution: bytes, fixed: bytes) -> bytes:
        """A solution that agrees with `fixed`, and costs no more than the given one."""

    @abstractmethod
    def cost(self, dag: Dag, solution: bytes) -> int:
        """The number or integer weight of what the solution deletes. Raises ValueError if it leaves no funnel."""

    @abstractmethod
    def verify(self, dag: Dag, solution: bytes) -> Deletion | None:
        """What the solution deletes, or None if an independent test finds that no funnel remains."""

    @abstractmethod
    def solution_without(self, dag: Dag, numbers: array[int]) -> bytes | None:
        """A solution that costs no more than deleting the arcs or vertices of these numbers.

        Returns None if deleting them leaves no funnel. Raises ValueError for a number that the graph lacks.
        """

    @abstractmethod
    def reduce(self, dag: Dag, settings: Settings = DEFAULTS) -> Reduction:
        """Apply the reduction rules. The result has what they fixed, and the independent parts that are left."""

    @abstractmethod
    def approximate(self, dag: Dag) -> bytes:
        """A solution that is found in near-linear time."""

    def complete(self, dag: Dag, reduction: Reduction) -> bytes:
        """An approximate solution for all of `dag`. It builds on what `reduction` fixed, if that is most vertices."""
        if reduction.free_count > _FEW_FREE * dag.vertex_count:
            return self.approximate(dag)
        solution, rest = bytearray(reduction.fixed), reduction.piece(reduction.components)
        lift(solution, rest.members, rest.fixed, self.conform(rest.dag, self.approximate(rest.dag), rest.fixed))
        return bytes(solution)
