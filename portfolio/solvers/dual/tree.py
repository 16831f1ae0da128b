"""Best-first branch and bound on the Lagrangian bound, for one set of cost tables: a whole part, or a region of one.

It is exact, and a node costs one elimination and one relaxation. The leaf with the least bound is split on an undecided
variable, so the bound rises steadily and can be proved at any moment. The two children start from their parent's
messages, and are bounded at once where there are two cores.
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
from portfolio.tables.compiled import CostTables, branching_variable, round_assignment
from portfolio.tables.kernel import improve
from portfolio.tables.relaxation import Cooling, Relaxation

_LEAST_HEADROOM, _LEAST_RISE, _FLOAT_ERROR = 2e-3, 1e-2, 1e-3  # in deletions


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
    """Branch and bound on cost tables.

    Their minimum is at least `bound` and at most `cost`, which is the cost of `values`, the best assignment so far.
    """

    def __init__(self, task: RaceTask, tables: CostTables, names: array[int], units: Units) -> None:
        """Prepare to search tables that have no negative entry. `names` has the proof's number for each variable."""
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
        """Take one step of branch and bound, and update `self.bound`.

        The first call bounds the root. Each later call splits the leaf with the least bound, and bounds its two
        children. Work on a node's bound stops once that is less than `tolerance` below the best solution's cost, or
        stalls.
        """
        if self._root is None:
            self._units = self._units.within(self.cost)
            target = (self.cost - tolerance) / self._units.deletion
            self._root = self._add(_Branch(_bounded(self._task, self.tables, self._names, self._units, target, 1)))
        else:
            self._split(heapq.heappop(self._frontier)[2], (self.cost - tolerance) / self._units.deletion)
        self.bound = self._frontier[0][0]

    def _split(self, leaf: _Branch, target: float) -> None:
        task, node = self._task, leaf.node
        leaf.variable = branching_variable(node.tables, node.units.deletion, task.settings.branch_sharpness)

        def child(value: int) -> Node:
            return _bounded(task, node.tables.given(leaf.variable, value), node.names, node.units, target, 2)

        task.ask_for_cores(2)
        with ThreadPoolExecutor(min(2, task.cores)) as pool:
            children = list(pool.map(child, (0, 1)))
        self.footprint -= node.footprint()
        node.release()
        self.footprint += node.footprint()
        leaf.children = [self._add(_Branch(subproblem, leaf, value)) for value, subproblem in enumerate(children)]

    def _add(self, branch: _Branch) -> _Branch:
        tables = branch.node.tables
        self.nodes += 1
        self.footprint += branch.node.footprint()
        self._task.report_count("nodes", self._task.counters.get("nodes", 0) + 1)
        values = round_assignment(tables, self.nodes)
        if self.nodes.bit_count() == 1:
            improve(tables, values, self._task.settings.tables_improve_width, self.nodes)
        self.offer(branch.lift(values))
        branch.bound = branch.node.bound_in(self._units)
        heapq.heappush(self._frontier, (max(self.bound, branch.bound), next(self._tickets), branch))
        return branch

    def steps(self) -> Iterator[bytes]:
        """Yield the proof steps for the tree's current lower bound. There are none until the search has begun."""
        stack = [self._root] if self._root else []
        while stack:
            branch = stack.pop()
            if branch.bound >= self.bound or not branch.children:
                yield from branch.node.steps()
            else:
                yield from branch.node.opening_steps()
                yield steps.branch(branch.node.names[branch.variable])
                stack += reversed(branch.children)


def _bounded(task: RaceTask, tables: CostTables, names: array[int], units: Units, target: float, siblings: int) -> Node:
    """A search node for the tables, with its bound raised until it passes `target` * `units.deletion` or stalls.

    `names` has each variable's number in the proof. `siblings` is the number of nodes that share the task's cores.
    """
    settings = task.settings
    node = Node(tables, names, units, settings.branch_width, settings.branch_finish_work, settings)
    if not node.tables.variable_count:
        return node
    cooling = Cooling.from_cold_start(settings)._replace(
        first=settings.branch_first,
        sweeps=settings.branch_sweeps,
        slow=settings.branch_slow,
        fast=settings.branch_fast,
        reach=settings.branch_reach,
    )
    relaxation = Relaxation(node.tables, cooling, units.deletion, settings)
    while True:
        relaxation.cool(lambda: -(-task.threads() // siblings), settings.branch_patience * target + _LEAST_RISE)
        gap = target - relaxation.estimate
        is_cold = relaxation.headroom < max(_LEAST_HEADROOM, settings.branch_headroom * gap)
        if gap < -_FLOAT_ERROR or is_cold or task.should_stop():
            node.settle(relaxation, task.numbers is not None)
            return node
