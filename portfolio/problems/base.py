"""What the rest of the package may ask of a problem."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable
from typing import TYPE_CHECKING, NamedTuple, Protocol

from portfolio.settings import DEFAULTS, Settings

if TYPE_CHECKING:
    from portfolio.graph.compiled import Knot
    from portfolio.graph.dag import Dag
    from portfolio.reduction.parts import Reduction
    from portfolio.tables.compiled import CostTables

WEIGHTS, CYCLES, VERTICES = "weights", "cycles", "vertices"


class Deletion(NamedTuple):
    arcs: list[tuple[int, int]]  # with those at deleted vertices
    vertices: list[int]
    labels: bytes  # Fork or Merge, in what remains
    cost: int


class Encoded(Protocol):
    """A problem on one graph, as cost tables."""

    @property
    def tables(self) -> CostTables: ...

    @property
    def is_exact(self) -> bool: ...

    def labels(self, values: bytes | bytearray) -> bytes: ...

    def values(self, labels: bytes) -> bytearray: ...


class Problem(ABC):
    has_proofs = False

    @abstractmethod
    def traits(self, dag: Dag) -> frozenset[str]:
        """What a solver must take, beyond counting the arcs of a DAG."""

    @abstractmethod
    def obvious(self, dag: Dag) -> bytes:
        """A partial solution, found at a glance, that some optimal one extends."""

    @abstractmethod
    def cost(self, dag: Dag, solution: bytes) -> int:
        """Raises ValueError for what is no solution."""

    @abstractmethod
    def verify(self, dag: Dag, solution: bytes) -> Deletion | None:
        """What the solution deletes, if code that knows nothing of solutions finds that a funnel remains."""

    @abstractmethod
    def reduce(self, dag: Dag, settings: Settings = DEFAULTS) -> Reduction: ...

    @abstractmethod
    def encode(
        self,
        dag: Dag,
        fixed: bytes,
        widest: int,
        link_size: int,
        guide: bytes | None,
        knots: Iterable[Knot],
        settings: Settings,
    ) -> Encoded:
        """`tables.encoding` explains the arguments."""
