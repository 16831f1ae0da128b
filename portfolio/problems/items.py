"""What a problem deletes, as a user lists it: for starts, kept sets, essential deletions and explanations."""

from __future__ import annotations

import os
from abc import ABC, abstractmethod
from array import array
from collections.abc import Collection, Hashable, Iterable, Set
from typing import Any, Generic, TypeVar

from portfolio.errors import InputError
from portfolio.graph.named import NamedDag
from portfolio.problems.base import Deletion, Item
from portfolio.text import Obstacle

Graph = TypeVar("Graph", bound=NamedDag)
Listed = str | os.PathLike[str] | Iterable[Any]  # a file, or the names themselves

_LEAST_LIKENESS = 0.4  # of a name that is suggested for an unknown one


class Items(ABC, Generic[Graph]):
    """Finds, names and reweights what a problem deletes. An *item* is a vertex number, or for an arc a pair of them."""

    def __init__(self, graph: Graph) -> None:
        self.graph = graph

    def find(self, name: Any) -> Item | None:
        return self.find_each([name])[0]

    def find_all(self, listed: Listed) -> set[Item]:
        """The listed items. Raises InputError for a name that the graph lacks, and suggests the nearest one."""
        names = self.listed_names(listed)
        found = self.find_each(names)
        if None in found:
            place = f"{os.fspath(listed)}: " if isinstance(listed, str | os.PathLike) else ""
            raise InputError(place + self.why_missing(names[found.index(None)]))
        return set(found)

    def why_no_vertex(self, name: Hashable) -> str:
        nearest, cause = nearest_name(name, self.graph.raw.names), f"{str(name)[:80]} is no vertex of the graph"
        return cause if nearest is None else f"{cause}; did you mean {nearest}?"

    def examine_without(self, deleted: Set[Item]) -> bytes | Obstacle:
        """A funnel labeling of the graph without these items, or else an obstacle in it, by vertex names."""
        loops = [loop for loop in self.graph.loops if loop not in deleted]
        return self.graph.examine_without(self.lost_numbers(deleted), loops)

    @abstractmethod
    def listed_names(self, listed: Listed) -> list[Any]:
        """The names in a file or a Python list. The name of an arc is the pair of its ends' names."""

    @abstractmethod
    def find_each(self, names: list[Any]) -> list[Item | None]:
        """The item for each name, or None where the graph has no such item."""

    @abstractmethod
    def why_missing(self, name: Any) -> str:
        """An error message for a name that `find` does not know."""

    @abstractmethod
    def names(self, items: Collection[Item]) -> list[Any]:
        """The input's name for each item. The name of an arc is the pair of its ends' names."""

    @abstractmethod
    def must_stay(self) -> set[Item]:
        """The items of infinite weight."""

    def weightless(self, items: Set[Item]) -> set[Item]:
        """Those of the items that cost nothing to delete."""
        return set()

    @abstractmethod
    def keeping(self, kept: Set[Item]) -> Graph:
        """The graph with an infinite weight on each of these items."""

    @abstractmethod
    def solution_keeping(self, labels: bytes) -> bytes:
        """A solution that keeps all undeletable items, given a funnel labeling of the subgraph that they form."""

    @abstractmethod
    def reweighted(self, factor: int, changed: Set[Item], surcharge: int, otherwise: int = 0) -> Graph:
        """A copy of the graph with vertex numbers as names, and each weight w changed to max(0, w * factor + extra).

        The extra is `surcharge` for the `changed` items, and `otherwise` for the others.
        """

    @abstractmethod
    def lost_arcs(self, deleted: Collection[Item]) -> list[tuple[int, int]]:
        """The arcs that deleting these items removes: the items themselves, or all arcs at these vertices."""

    @abstractmethod
    def lost_numbers(self, deleted: Set[Item]) -> array[int]:
        """The numbers of the arcs that deleting these items removes, in rising order and without loops."""

    @abstractmethod
    def as_deletion(self, deleted: Set[Item]) -> Deletion | None:
        """These items as a verified deletion set, or None if they leave no funnel. Loops are left out."""

    @abstractmethod
    def solution_near(self, deleted: Set[Item]) -> bytes:
        """A solution that costs no more than `deleted`, if deleting those items leaves a funnel.

        Otherwise the solution is based on an approximation for the graph without those items.
        """

    @abstractmethod
    def keepable(self, solution: bytes, items: Set[Item]) -> set[Item]:
        """Those of `items` that the solution keeps, or could keep at no extra cost by deleting another item instead."""


def nearest_name(name: Hashable, names: Iterable[Hashable]) -> str | None:
    """The one of `names` that is spelled most like `name`, in any letter case. None if none is much like it."""
    from difflib import get_close_matches

    by_folded = {text.casefold(): text for text in map(str, names)}
    found = get_close_matches(str(name)[:200].casefold(), by_folded, 1, _LEAST_LIKENESS)
    return by_folded[found[0]] if found else None
