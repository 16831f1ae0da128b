"""The forms in which solvers take a problem: cost tables, a linear model, clauses, random moves, and quick bounds."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable
from typing import TYPE_CHECKING, NamedTuple, Protocol, runtime_checkable

from portfolio.problems.registry import piece_of
from portfolio.settings import DEFAULTS, Settings

if TYPE_CHECKING:
    from array import array

    from portfolio.graph.compiled import ResidualGraph
    from portfolio.graph.dag import Dag
    from portfolio.problems.base import Problem
    from portfolio.problems.clauses import ClauseModel
    from portfolio.problems.linear import LinearModel
    from portfolio.tables.compiled import CostTables


class Subtour(NamedTuple):
    """Vertices that a model must keep from closing a cycle. There are too many such sets, so they are added as needed.

    If the anchor has the label, then some member with that label is a *root*: it keeps no arc to a parent in the set.
    """

    label: int
    members: frozenset[int]
    anchor: int


class Guide(NamedTuple):
    """A known solution. Constraints that it satisfies several times over may be left out of the cost tables."""

    solution: bytes
    drops_clauses: bool  # if not, only the constraints on cycles of two arcs are left out


class Encoded(Protocol):
    """A problem on one graph, as cost tables."""

    @property
    def tables(self) -> CostTables: ...

    @property
    def is_exact(self) -> bool:
        """False if constraints were left out, so that the tables' minimum is only a lower bound."""

    @property
    def lacks_clauses(self) -> bool: ...

    def solution(self, values: bytes | bytearray) -> bytes:
        """The solution that an assignment of the tables' variables stands for."""

    def values(self, solution: bytes) -> bytearray:
        """The cheapest assignment of the tables' variables that stands for this solution."""

    def opening_step(self, numbers: array[int]) -> bytes:
        """The proof step from which a checker builds the same tables. `numbers` has the proof's vertex numbers."""


class CuttingPlanes(Protocol):
    """A linear relaxation that gains rows as it goes. It has a bound and a proof after every round."""

    @property
    def scale(self) -> int: ...

    def improve(self, iterations: int) -> None:
        """Add constraints that the fractional solution violates, and run `iterations` steps of the LP solver."""

    def bound(self) -> int:
        """The present lower bound as a fixed-point integer: divide it by `self.scale` to get a cost."""

    def clique_share(self) -> float:
        """Roughly the fraction of the bound that comes from clique rows with three vertices or more."""

    def proof(self, numbers: array[int]) -> bytes:
        """The proof step for the present bound. `numbers` has the proof's number for each vertex."""


class Annealer(Protocol):
    """Simulated annealing on one solution. `sweep` tries random moves at each vertex, at a given temperature."""

    @property
    def offers_per_sweep(self) -> int: ...

    def sweep(self, temperature: float, count: int) -> None: ...

    def solution(self) -> bytes: ...


@runtime_checkable
class Population(Annealer, Protocol):
    """Simulated annealing on many solutions side by side, each in a *lane*. `solution` returns the first lane's."""

    def sweep(self, temperature: float, count: int, hottest: float = 0) -> None:
        """Try `count` moves per vertex in every lane. Lanes range from `temperature` up to `hottest`, if given."""

    def solutions(self) -> list[bytes]: ...

    def start_from(self, solution: bytes, /) -> None:
        """Put this solution into every lane."""

    def crossed_with(self, solution: bytes, sweeps: int, /) -> bytes:
        """Combine `solution` with the lanes: copy each connected group of differing labels, if that costs no more.

        First the lanes make `sweeps` passes over the vertices, and flip a label if that gains, or matches `solution` at
        no cost. This makes the groups smaller.
        """


class Formulations(ABC):
    """Builds what solvers work on, such as cost tables or clauses, for one graph and its partial solution `fixed`."""

    def __init__(self, dag: Dag, fixed: bytes, settings: Settings) -> None:
        self.dag, self.fixed, self.settings = dag, fixed, settings

    @abstractmethod
    def typical_weight(self, solution: bytes) -> int:
        """The mean weight of the arcs that the solution deletes, at least 1; for vertices, the graph's least weight."""

    @abstractmethod
    def packing(self, numbers: array[int] | None = None) -> tuple[int, bytes | None]:
        """Return a lower bound from a packing of obstacles, and the certificate's line that proves it.

        In that line, vertex v is written as `numbers[v]`. Without `numbers`, None is returned in place of the line.
        """

    @abstractmethod
    def annealer(self, solution: bytes, seed: int) -> Annealer:
        """A simulated annealer that starts at this solution, for `local-search`."""

    @abstractmethod
    def tables(self, widest: int, link_size: int, guide: Guide | None, subtours: Iterable[Subtour]) -> Encoded:
        """The problem as cost tables, for `dp`, `dual` and `toulbar2`. They include the constraints of `subtours`.

        A constraint on more than `widest` neighbors is split into tables on `link_size` of them each. With a `guide`,
        some may be left out at vertices that have several parents to choose from in its solution.
        """

    @abstractmethod
    def linear_model(self, subtours: Iterable[Subtour] = ()) -> LinearModel:
        """A 0/1 program for `ilp`, `cpsat` and `scip`."""

    @abstractmethod
    def clauses(self, subtours: Iterable[Subtour] = ()) -> ClauseModel:
        """The problem as hard and soft MaxSAT clauses, including those against cycles in each of `subtours`."""

    @abstractmethod
    def residual_graph(self) -> ResidualGraph:
        """A graph that can find forbidden subgraphs and undo deletions, for the search trees."""

    def subtours(self, solution: bytes) -> list[Subtour]:
        """The constraints against cycles that a model needs to give this solution its full cost. A DAG needs none."""
        return []

    def cutting_planes(self) -> CuttingPlanes | None:
        """A relaxation that `dual` solves before it builds any tables, or None if the problem has none."""
        return None


def formulations_of(problem: Problem, dag: Dag, fixed: bytes, settings: Settings = DEFAULTS) -> Formulations:
    formulations: Formulations = piece_of(problem.name, "formulations")(dag, fixed, settings)
    return formulations
