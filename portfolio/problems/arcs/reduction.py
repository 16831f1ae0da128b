"""Reduction for deleting arcs: the dominance rule fixes labels, and the free vertices fall into components."""

from __future__ import annotations

from array import array
from functools import cached_property

from portfolio.graph.compiled import overlay
from portfolio.graph.dag import Dag
from portfolio.reduction.compiled import Splitter, fix_dominated, numbered_fixes
from portfolio.reduction.parts import Reduction
from portfolio.settings import DEFAULTS, Settings


class ArcReduction(Reduction):
    def __init__(self, dag: Dag, settings: Settings = DEFAULTS) -> None:
        fixed, self._fixing_order = fix_dominated(dag, settings.reduce_sweeps, settings.reduce_whole_arcs)
        super().__init__(fixed, settings)
        self._dag = dag

    @cached_property
    def _splitter(self) -> Splitter:
        return Splitter(self._dag, self.fixed)

    def conform(self, solution: bytes) -> bytes:
        return overlay(solution, self.fixed)

    def proof(self, numbers: array[int]) -> array[int]:
        return numbered_fixes(self.fixed, self._fixing_order, numbers)

    def find_components(self) -> list[array[int]]:
        return self._splitter.components()

    def extract(self, members: array[int]) -> tuple[Dag, bytes]:
        return self._splitter.extract(members)
