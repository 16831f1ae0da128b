"""A reduced graph: what rules have fixed, and the independent parts that are left to solve."""

from __future__ import annotations

from abc import ABC, abstractmethod
from array import array
from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

from portfolio.graph.dag import FREE, Dag
from portfolio.settings import Settings


class Piece(NamedTuple):
    """One or more components as a graph of their own. A solution costs the same here as there, up to a constant."""

    dag: Dag
    fixed: bytes
    members: array[int]  # the whole graph's vertex behind each of the first vertices; new sources and sinks follow
    components: list[array[int]]


class Reduction(ABC):
    """What a problem's rules have fixed in a graph, and the components that are left. Each problem has a subclass."""

    def __init__(self, fixed: bytes, settings: Settings) -> None:
        """Start from `fixed`, a partial solution that some optimal solution extends."""
        self.fixed, self._settings = fixed, settings
        self.free_count = fixed.count(FREE)

    @abstractmethod
    def conform(self, solution: bytes) -> bytes:
        """Change the solution so that it agrees with everything that the reduction rules fixed, at no higher cost."""

    @abstractmethod
    def proof(self, numbers: array[int]) -> array[int]:
        """Return the rules' decisions in the order in which they were made, as integers for a certificate.

        Fixing v to a label is `2 * numbers[v] + label`. Where vertices are deleted, ruling out a state of v is
        `3 * numbers[v] + state`. Decisions about a vertex whose number is -1 are left out.
        """

    @abstractmethod
    def find_components(self) -> list[array[int]]: ...

    @abstractmethod
    def extract(self, members: array[int]) -> tuple[Dag, bytes]:
        """The part whose free vertices are `members`, as a graph that numbers them first, and its partial solution."""

    @cached_property
    def components(self) -> list[array[int]]:
        """The vertices of each independent component, with the smallest component first."""
        return sorted(self.find_components(), key=len) if self.free_count else []

    def piece(self, components: list[array[int]]) -> Piece:
        members = array("i")
        for component in components:
            members += component
        return Piece(*self.extract(members), members, components)

    def pieces(self) -> Iterator[Piece]:
        """Yield the components as graphs of their own, smallest first.

        Small components are batched into one piece, since solving one takes less time than handing it to a solver.
        """
        batch: list[array[int]] = []
        size = 0
        for component in self.components:
            if batch and (len(component) > self._settings.reduce_small_component or size > self._settings.reduce_batch):
                yield self.piece(batch)
                batch, size = [], 0
            batch.append(component)
            size += len(component)
        if batch:
            yield self.piece(batch)
