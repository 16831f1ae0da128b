"""Closes the last units of a gap where they lie: in regions around the tables in which the best solution pays.

Each region is searched by itself, and the regions' bounds add to that of the whole. A region that has a cheaper
assignment than the best solution's either improves that solution, or is too small: then it grows by the tables that
the cheaper assignment makes dearer. In the end every region confirms the solution, or one region is the whole problem.
So the search is exact, and exponential only in the size of a region. `tables.regions` finds them, as in CombiLP.
"""

from __future__ import annotations

from array import array
from collections.abc import Iterator

from portfolio.solvers.dual.node import Node
from portfolio.solvers.dual.tree import Tree
from portfolio.solvers.task import RaceTask
from portfolio.tables.compiled import Regions, extract


class _Region:
    def __init__(self, task: RaceTask, node: Node, members: array[int]) -> None:
        self.members = members
        tables, self.variables = extract(node.tables, members)
        self.tree = Tree(task, tables, array("i", map(node.names.__getitem__, self.variables)), node.units)
        self.payment = 0
        self.seconds = 0.0

    def price(self, values: bytearray) -> None:
        in_region = bytearray(map(values.__getitem__, self.variables))
        self.payment = self.tree.tables.evaluate(in_region)
        self.tree.offer(in_region)

    def patch(self, values: bytearray) -> None:
        for variable, value in zip(self.variables, self.tree.values, strict=True):
            values[variable] = value


class RegionSearch:
    def __init__(self, task: RaceTask, node: Node, values: bytearray) -> None:
        """Prepare to search the tables of a node whose relaxation is done. `values` is their best known assignment."""
        self.task, self.node, self._settings = task, node, task.settings
        self._finder = Regions(node.tables, node.units.deletion, task.settings.regions_settled_length)
        self._regions: list[_Region] = []
        self._is_stuck = False
        self.aim_at(values)

    def aim_at(self, values: bytearray) -> None:
        self.values, self.cost = values, self.node.tables.evaluate(values)
        # Smaller payments are mostly what the last temperature left.
        self._least = int(self.node.units.deletion * self._settings.regions_least_cost)
        self._finder.clear()
        self._grow(values, self._settings.regions_first_radius)

    def _grow(self, values: bytearray, radius: float) -> None:
        while not self._finder.grow(values, self._least, radius) and self._least:
            self._least //= 8
        groups = self._finder.groups()
        if (
            max(map(len, groups), default=0) > self._settings.regions_largest * self.node.tables.table_count()
            or not self._settings.regions_apart
        ):
            self._finder.take_all()
            groups = self._finder.groups()
        known = {region.members.tobytes(): region for region in self._regions}
        self._regions = [known.get(group.tobytes()) or _Region(self.task, self.node, group) for group in groups]
        for region in self._regions:
            region.price(self.values)

    @property
    def bound(self) -> int:
        """A lower bound on the searched tables, in their own unit: their constant plus each region's bound so far."""
        return self.node.tables.constant + sum(region.tree.bound for region in self._regions)

    @property
    def is_finished(self) -> bool:
        """Whether the best known assignment is proved optimal, or nothing is left to try."""
        return self._is_stuck or self.cost - self.bound < self.node.units.granularity

    @property
    def footprint(self) -> int:
        """The memory of the regions' search trees, in bytes."""
        return sum(region.tree.footprint for region in self._regions)

    def step(self) -> bytearray | None:
        """Branch once in a region and return None; or, once regions are solved or improved, return a full assignment.

        That is the best assignment so far, with the cheaper ones that were found for single regions copied in.
        """
        # The total is rounded up, so all regions together may fall short by nearly a granularity.
        tolerance = 9 * self.node.units.granularity // 10 // max(1, len(self._regions))
        unsettled = [region for region in self._regions if region.tree.bound < region.payment - tolerance]
        cheaper = [region for region in unsettled if region.tree.cost < region.payment - tolerance]
        searchable = [region for region in unsettled if region not in cheaper]
        if not self._settings.branch_enabled:
            searchable = [region for region in searchable if not region.tree.nodes]
            self._is_stuck = bool(unsettled) and not searchable and not cheaper
        region = min(searchable, key=lambda region: region.seconds, default=None)
        if region is None or (cheaper and region.tree.nodes):
            return self._patch_or_grow(cheaper)
        started = self.task.clock()
        region.tree.step(tolerance)
        region.seconds += self.task.clock() - started
        return None

    def _patch_or_grow(self, cheaper: list[_Region]) -> bytearray:
        """Return the best assignment so far, with the assignments found in the `cheaper` regions copied in.

        If that lowers the total cost, it becomes the best assignment. If not, the regions grow to include the tables in
        which it costs more than their minimum.
        """
        patched = bytearray(self.values)
        for region in cheaper:
            region.patch(patched)
        if self.node.tables.evaluate(patched) < self.cost:
            self.aim_at(patched)
        else:
            self._grow(patched, self._settings.regions_growth)
        return patched

    def steps(self) -> Iterator[bytes]:
        helpful = [region for region in self._regions if region.tree.bound > 0]
        yield from self.node.steps([region.members for region in helpful])
        for region in helpful:
            yield from region.tree.steps()
