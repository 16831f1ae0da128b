"""Branch and bound on the Lagrangian bound, for one set of cost tables: a whole part, or a region of one.

The leaf with the least bound is split on an undecided variable, so the bound rises steadily and can be proved at any
moment. The two children start from their parent's messages, and are bounded at once where there are two cores.
"""

from __future__ import annotations

import heapq
import itertools
from array import array
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor

from portfolio.proof import steps
from portfolio.solvers.dual.node import Node, Units
from portfolio.solvers.task import RaceTask
from portfolio.tables.compiled import Cooling, CostTables, Relaxation, branching_variable, round_assignment
from portfolio.tables.kernel import improve

WIDTH = 11
COOLING = Cooling(first=0.015, sweeps=7, slow=0.65, fast=0.5, reach=200)
FINISH_WITHIN = 4_000_000  # table entries, which take about as long as one relaxation
_HEADROOM_WORTH_COOLING = 0.07  # of the gap; with less left to gain, branching is the better use of time


class _Branch:
    def __init__(self, node: Node, parent: _Branch | None = None, value: int = 0) -> None:
        self.node, self.parent, self.value = node, parent, value
        self.variable = -1
        self.bound = 0  # in the tree's units
        self.children: list[_Branch] = []

    def lift(self, values: bytearray) -> bytearray:
        values = self.node.lift(values)
        branch = self
        while branch.parent is not None:
            values[branch.parent.variable] = branch.value
            branch = branch.parent
            values = branch.node.lift(values)
        return values


class Tree:
    """`bound` and `cost` enclose the tables' minimum, and `values` is an assignment of that cost."""

    def __init__(self, task: RaceTask, tables: CostTables, names: array[int], units: Units) -> None:
        """The tables must have no negative entry. `names` and `units` are as for a Node."""
        self.tables, self._task, self._names, self._units = tables, task, names, units
        self.bound = self.nodes = self.footprint = 0
        self.values = bytearray(tables.variable_count)
        self.cost = tables.evaluate(self.values)
        self._root: _Branch | None = None
        self._frontier: list[tuple[int, int, _Branch]] = []
        self._tickets = itertools.count()

    def offer(self, values: bytearray) -> None:
        if (cost := self.tables.evaluate(values)) < self.cost:
            self.values, self.cost = values, cost

    def step(self, tolerance: int) -> None:
        """Bound the root, or split a leaf. A bound within `tolerance` of `cost` is enough."""
        if self._root is None:
            self._units = self._units.within(self.cost)
        task, target = self._task, (self.cost - tolerance) / self._units.arc
        if self._root is None:
            node = _bounded(task, Node(self.tables, self._names, self._units, WIDTH, FINISH_WITHIN), target, 1)
            self._root = self._add(_Branch(node))
        else:
            leaf = heapq.heappop(self._frontier)[2]
            tables, names, units = leaf.node.tables, leaf.node.names, leaf.node.units
            leaf.variable = branching_variable(tables, units.arc)

            def child(value: int) -> Node:
                node = Node(tables.given(leaf.variable, value), names, units, WIDTH, FINISH_WITHIN)
                return _bounded(task, node, target, 2)

            task.ask_for_cores(2)
            with ThreadPoolExecutor(min(2, task.cores)) as pool:
                nodes = list(pool.map(child, (0, 1)))
            self.footprint -= leaf.node.footprint()
            leaf.node.release()
            self.footprint += leaf.node.footprint()
            leaf.children = [self._add(_Branch(node, leaf, value)) for value, node in enumerate(nodes)]
        self.bound = self._frontier[0][0]

    def _add(self, branch: _Branch) -> _Branch:
        tables = branch.node.tables
        self.nodes += 1
        self.footprint += branch.node.footprint()
        self._task.report_count("nodes", self._task.counters.get("nodes", 0) + 1)
        values = round_assignment(tables, self.nodes)
        if self.nodes.bit_count() == 1:
            improve(tables, values, 9, self.nodes)
        self.offer(branch.lift(values))
        branch.bound = branch.node.bound_in(self._units)
        heapq.heappush(self._frontier, (max(self.bound, branch.bound), next(self._tickets), branch))
        return branch

    def steps(self) -> Iterator[bytes]:
        """The proof of `bound`, once there was a step."""
        stack = [self._root] if self._root else []
        while stack:
            branch = stack.pop()
            if branch.bound >= self.bound or not branch.children:
                yield from branch.node.steps()
            else:
                yield from branch.node.opening_steps()
                yield steps.branch(branch.node.names[branch.variable])
                stack += reversed(branch.children)


def _bounded(task: RaceTask, node: Node, target: float, siblings: int) -> Node:
    """Cool until the bound reaches the target, in arcs, or plainly will not."""
    if not node.tables.variable_count:
        return node
    relaxation = Relaxation(node.tables, COOLING, node.units.arc)
    while True:
        relaxation.cool(lambda: -(-task.threads() // siblings), 0.02 * target + 0.01)
        gap = target - relaxation.estimate
        if gap < -1e-3 or relaxation.headroom < max(2e-3, _HEADROOM_WORTH_COOLING * gap) or task.should_stop():
            node.settle(relaxation, task.numbers is not None)
            return node
