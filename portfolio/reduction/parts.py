"""A reduced graph: the labels that dominance fixes, and the independent parts that are left to solve."""

from __future__ import annotations

from array import array
from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

from portfolio.graph.dag import FREE, Dag
from portfolio.reduction.compiled import Splitter, fix_dominated, numbered_fixes
from portfolio.settings import DEFAULTS, Settings


class Piece(NamedTuple):
    """One or more components as a plain DAG, whose distance is theirs plus a constant."""

    dag: Dag
    fixed: bytes
    members: array[int]  # the whole graph's vertex behind each of the DAG's first vertices
    components: list[array[int]]


class Reduction:
    def __init__(self, dag: Dag, fixed: bytes | None = None, settings: Settings = DEFAULTS) -> None:
        """By dominance, unless other rules have fixed some vertices, and removed their arcs."""
        self.dag, self._settings = dag, settings
        self.fixed, self.fixing_order = (
            fix_dominated(dag, settings.reduce_sweeps) if fixed is None else (fixed, array("i"))
        )
        self.free_count = self.fixed.count(FREE)

    @cached_property
    def _splitter(self) -> Splitter:
        return Splitter(self.dag, self.fixed)

    @cached_property
    def components(self) -> list[array[int]]:
        """Smallest first."""
        return sorted(self._splitter.components(), key=len) if self.free_count else []

    def fixes(self, numbers: array[int]) -> array[int]:
        """As a certificate lists them: 2 * number + label, in the order of fixing, without the vertices numbered -1."""
        return numbered_fixes(self.fixed, self.fixing_order, numbers)

    def piece(self, components: list[array[int]]) -> Piece:
        members = array("i")
        for component in components:
            members += component
        return Piece(*self._splitter.extract(members), members, components)

    def pieces(self) -> Iterator[Piece]:
        """Small components travel in batches, since solving one takes less time than handing it to a solver."""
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
