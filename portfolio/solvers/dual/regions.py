"""Closes the last units of a gap where they lie: in regions around the tables in which the best solution pays.

Each region is searched by itself, and the regions' bounds add to that of the whole. A region that has a cheaper
assignment than the best solution's either improves that solution, or is too small: then it grows by the tables that
object. In the end every region confirms the solution, or one region is the whole problem.
"""

from __future__ import annotations

import time
from array import array
from collections.abc import Iterator

from portfolio.solvers.dual.node import Node
from portfolio.solvers.dual.tree import Tree
from portfolio.solvers.task import RaceTask
from portfolio.tables.compiled import Regions, extract

_LARGEST_SHARE = 0.5  # of the tables; a larger region may as well have them all


class _Region:
    def __init__(self, task: RaceTask, node: Node, members: array[int]) -> None:
        self.members = members
        tables, self.variables = extract(node.tables, members)
        self.tree = Tree(task, tables, array("i", map(node.names.__getitem__, self.variables)), node.units)
        self.payment = 0
        self.seconds = 0.0

    def price(self, values: bytearray) -> None:
        own = bytearray(map(values.__getitem__, self.variables))
        self.payment = self.tree.tables.evaluate(own)
        self.tree.offer(own)

    def patch(self, values: bytearray) -> None:
        for variable, value in zip(self.variables, self.tree.values, strict=True):
            values[variable] = value


class RegionSearch:
    def __init__(self, task: RaceTask, node: Node, values: bytearray) -> None:
        """The node must have settled. `values` is the best known assignment of its tables."""
        self.task, self.node = task, node
        self._finder = Regions(node.tables, node.units.arc)
        self._regions: list[_Region] = []
        self.aim_at(values)

    def aim_at(self, values: bytearray) -> None:
        self.values, self.cost = values, self.node.tables.evaluate(values)
        self._least = self.node.units.arc // 50  # smaller payments are mostly what the last temperature left
        self._finder.clear()
        self._grow(values, 1)

    def _grow(self, values: bytearray, radius: float) -> None:
        while not self._finder.grow(values, self._least, radius) and self._least:
            self._least //= 8
        groups = self._finder.groups()
        if max(map(len, groups), default=0) > _LARGEST_SHARE * self.node.tables.table_count():
            self._finder.take_all()
            groups = self._finder.groups()
        known = {region.members.tobytes(): region for region in self._regions}
        self._regions = [known.get(group.tobytes()) or _Region(self.task, self.node, group) for group in groups]
        for region in self._regions:
            region.price(self.values)

    @property
    def bound(self) -> int:
        """In the unit of the node's tables."""
        return self.node.tables.constant + sum(region.tree.bound for region in self._regions)

    @property
    def footprint(self) -> int:
        """Of the searches, in bytes."""
        return sum(region.tree.footprint for region in self._regions)

    def step(self) -> bytearray | None:
        """Search on, or grow. Returns any assignment worth recombining."""
        tolerance = 9 * self.node.units.grain // 10 // max(1, len(self._regions))  # the total is rounded up
        unsettled = [region for region in self._regions if region.tree.bound < region.payment - tolerance]
        leaky = [region for region in unsettled if region.tree.cost < region.payment - tolerance]
        searched = [region for region in unsettled if region not in leaky]
        region = min(searched, key=lambda region: region.seconds, default=None)
        if region is not None and (not leaky or not region.tree.nodes):
            started = time.monotonic()
            region.tree.step(tolerance)
            region.seconds += time.monotonic() - started
            return None
        patched = bytearray(self.values)
        for region in leaky:
            region.patch(patched)
        if self.node.tables.evaluate(patched) < self.cost:
            self.aim_at(patched)
        else:
            self._grow(patched, 2)
        return patched

    def steps(self) -> Iterator[bytes]:
        helpful = [region for region in self._regions if region.tree.bound > 0]
        yield from self.node.steps([region.members for region in helpful])
        for region in helpful:
            yield from region.tree.steps()
