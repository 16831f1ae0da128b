"""What the rest of the package may ask of a problem."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol

from portfolio.settings import DEFAULTS, Settings

if TYPE_CHECKING:
    from array import array

    from portfolio.graph.compiled import ResidualGraph
    from portfolio.graph.dag import Dag
    from portfolio.problems.clauses import ClauseModel
    from portfolio.problems.linear import LinearModel
    from portfolio.reduction.parts import Reduction
    from portfolio.tables.compiled import CostTables


Item = Any  # what a problem deletes: an arc as a pair of vertices, or a vertex


class Deletion(NamedTuple):
    """What a verified solution takes out of the graph."""

    arcs: list[tuple[int, int]]  # that are deleted for themselves
    vertices: list[int] | None  # None where the problem deletes none
    lost_arcs: list[tuple[int, int]]  # all that are gone, also those at deleted vertices
    labels: bytes  # Fork or Merge, in what remains
    cost: int  # as the solvers count

    def chosen(self) -> list[Item]:
        return self.arcs if self.vertices is None else self.vertices

    def items(self) -> list[int]:
        """As a certificate lists them: the vertices, or the tails and heads of the arcs in turn."""
        return [end for arc in self.arcs for end in arc] + (self.vertices or [])


class Subtour(NamedTuple):
    """Vertices that a model must keep from closing a cycle. There are too many such sets, so they are added as needed.

    If the anchor has the label, then some member with that label is a *root*: it keeps no arc to a parent in the set.
    """

    label: int
    members: frozenset[int]
    anchor: int


class Guide(NamedTuple):
    """A known solution, by which tables choose which constraints to omit: those that it satisfies several times."""

    solution: bytes
    drops_clauses: bool  # if not, only the constraints on cycles of two arcs are omitted


class Encoded(Protocol):
    """A problem on one graph, as cost tables."""

    @property
    def tables(self) -> CostTables: ...

    @property
    def is_exact(self) -> bool:
        """False if clauses or pairs were left out, so that the tables' minimum is only a lower bound."""

    @property
    def lacks_clauses(self) -> bool: ...

    def solution(self, values: bytes | bytearray) -> bytes:
        """The solution in an assignment of the tables' variables."""

    def values(self, solution: bytes) -> bytearray:
        """A cheapest assignment for a solution."""

    def opening_step(self, numbers: array[int]) -> bytes:
        """The proof step from which a checker builds the same tables. `numbers` has its number for each vertex."""


class CuttingPlanes(Protocol):
    """A linear relaxation that gains rows as it goes. It has a bound and a proof after every round."""

    @property
    def scale(self) -> int: ...

    def improve(self, iterations: int) -> None:
        """Take one round: add violated rows, and iterate."""

    def bound(self) -> int:
        """A lower bound, times `scale`."""

    def proof(self, numbers: array[int]) -> bytes:
        """The proof step for that bound. `numbers` has the proof's number for each vertex."""


class Annealer(Protocol):
    """A solution that changes by random moves."""

    @property
    def offers_per_sweep(self) -> int: ...

    def sweep(self, temperature: float, count: int) -> None: ...

    def solution(self) -> bytes: ...


class Problem(ABC):
    """A *solution* has one bit per vertex: its label where arcs are deleted, and else whether it is deleted. Solvers
    call both `labels`. `fixed` is a partial solution that some optimal one extends, with FREE for each open vertex.

    Methods import what they need when they are called, since most runs use few of them.
    """

    name: str  # of its folder, and the plural of what it deletes
    takes_weights = breaks_cycles = False

    @abstractmethod
    def traits(self, dag: Dag) -> frozenset[str]:
        """What a solver must take, of `registry.TRAITS`."""

    @abstractmethod
    def obvious(self, dag: Dag) -> bytes:
        """What can be fixed without reduction: a partial solution that some optimal one extends."""

    @abstractmethod
    def conform(self, dag: Dag, solution: bytes, fixed: bytes) -> bytes:
        """A solution that is no worse, and agrees with the partial solution of a part."""

    @abstractmethod
    def cost(self, dag: Dag, solution: bytes) -> int:
        """Raises ValueError for what is no solution."""

    @abstractmethod
    def mean_weight(self, dag: Dag, solution: bytes) -> int:
        """What a typical deletion costs, at least 1."""

    @abstractmethod
    def verify(self, dag: Dag, solution: bytes) -> Deletion | None:
        """What the solution deletes, or None if an independent test finds that no funnel remains."""

    @abstractmethod
    def solution_without(self, dag: Dag, numbers: array[int]) -> bytes | None:
        """A solution that costs no more than deleting the arcs or vertices of these numbers, if that leaves a funnel.

        Raises ValueError for a number that the graph lacks.
        """

    @abstractmethod
    def reduce(self, dag: Dag, settings: Settings = DEFAULTS) -> Reduction:
        """What rules can fix, and the independent parts that are left."""

    @abstractmethod
    def approximate(self, dag: Dag) -> bytes:
        """A solution, in near-linear time."""

    @abstractmethod
    def packing(self, dag: Dag, fixed: bytes, numbers: array[int] | None = None) -> tuple[int, bytes | None]:
        """A lower bound in linear time, and its proof if there are `numbers`."""

    @abstractmethod
    def annealer(self, dag: Dag, fixed: bytes, solution: bytes, seed: int, settings: Settings) -> Annealer:
        """Random moves that start at this solution, for `local-search`."""

    def cutting_planes(self, dag: Dag, fixed: bytes, settings: Settings) -> CuttingPlanes | None:
        """A relaxation that `dual` solves before it builds any tables, if the problem has one."""
        return None

    def subtours(self, dag: Dag, solution: bytes) -> list[Subtour]:
        """The constraints on cycles without which a model underestimates this solution's cost."""
        return []

    @abstractmethod
    def encode(
        self,
        dag: Dag,
        fixed: bytes,
        widest: int,
        link_size: int,
        guide: Guide | None,
        subtours: Iterable[Subtour],
        settings: Settings,
    ) -> Encoded:
        """Cost tables for `dp`, `dual` and `toulbar2`. A rule over more than `widest` neighbors becomes a chain."""

    @abstractmethod
    def linear_model(self, dag: Dag, fixed: bytes, subtours: Iterable[Subtour]) -> LinearModel:
        """A 0/1 program for `ilp`, `cpsat` and `scip`."""

    @abstractmethod
    def clauses(self, dag: Dag, fixed: bytes, subtours: Iterable[Subtour]) -> ClauseModel:
        """Hard and soft clauses for `maxsat`."""

    @abstractmethod
    def residual_graph(self, dag: Dag) -> ResidualGraph:
        """A graph that can find forbidden subgraphs and undo deletions, for `subgraph`."""
