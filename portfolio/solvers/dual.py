"""Branch and bound on the Lagrangian bound. Every bound that it reports comes with a certificate's worth of proof.

Eliminating more variables first makes the clusters wider and the bound tighter, so the root is tried at rising
widths for as long as that pays. Branching, best bound first, takes over from there.
"""

from __future__ import annotations

import heapq
import itertools
import math
import random
import time
from collections.abc import Sequence
from dataclasses import dataclass, field

from portfolio.proof import steps
from portfolio.solvers import dp
from portfolio.solvers.task import RaceTask
from portfolio.tables.relaxation import Relaxation
from portfolio.tables.remainder import Remainder, improve, recombine

# The elimination width, and the sweeps at each temperature.
_ROOT_STAGES = ((7, 15), (9, 22), (11, 22), (13, 22))
_NODE_STAGE = (7, 10)
_PROGRESS_WORTH_REPORTING = 0.15  # of the gap; making a bound exact takes as long as a sweep or two
_HEADROOM_WORTH_COOLING = 0.1  # of the gap; with less left to gain, widening or branching is the better use of time
_BYTES_PER_ENTRY = 64
_MOST_PROOF_BYTES = 64 << 20
_CHECKED_BYTES_PER_SECOND = 1.5e6  # a proof must leave the time to check it


@dataclass
class _Node:
    """The remainder of the whole tables, or of a parent's remainder with one variable set."""

    remainder: Remainder
    names: Sequence[int]  # of the variables before elimination, as the proof numbers them
    parent: _Node | None = None
    value: int = 0  # of the parent's branching variable
    bound: int = 0
    proof: bytes = b""
    variable: int = -1
    children: list[_Node] = field(default_factory=list)

    def remainder_names(self) -> list[int]:
        return [self.names[v] for v in self.remainder.variables]

    def lift(self, values: bytearray) -> bytearray:
        node = self
        while node.parent is not None:
            values = node.remainder.lift(values)
            values[node.parent.variable] = node.value
            node = node.parent
        return node.remainder.lift(values)

    def steps_to_prove(self, bound: int) -> bytes:
        lines, stack = [], [self]
        while stack:
            node = stack.pop()
            lines.append(steps.eliminate(node.names[v] for v in node.remainder.order))
            if node.bound >= bound or not node.children:
                lines.append(node.proof)
            else:
                lines.append(steps.branch(node.remainder_names()[node.variable]))
                stack += reversed(node.children)
        return b"".join(lines)


class _Search:
    def __init__(self, task: RaceTask) -> None:
        self.task = task
        self.encoding = dp.encode(task)
        self.proving = task.wants_proof
        self.seeds = random.Random(task.seed)
        self.next_proof_at = 0.0
        self.nodes = 0

    def seed(self) -> int:
        return self.seeds.getrandbits(63)

    def report_bound(self, root: _Node, bound: int, relaxation: Relaxation | None = None, *, urgent: bool) -> None:
        """Proofs are slow to spell out, so those that are not urgent take a tenth of the time at most."""
        if bound <= self.task.lower:
            return
        if not self.proving:
            self.task.report_bound(bound)
        elif urgent or time.monotonic() >= self.next_proof_at:
            started = time.monotonic()
            if relaxation is not None:
                root.proof = steps.bound(root.remainder_names(), *relaxation.multipliers(bound))
            self.task.report_proof(bound, steps.part(self.encoding) + root.steps_to_prove(bound))
            self.next_proof_at = started + 10 * (time.monotonic() - started)

    def look_for_solution(self, node: _Node, relaxation: Relaxation) -> None:
        tables = node.remainder.tables
        values = relaxation.assignment(self.seed())
        cost = improve(tables, values, 8, self.seed())
        if node.parent is None:
            best = node.remainder.project(self.encoding.values(self.task.labels))
            cost, values = recombine(tables, best, values, self.seed()), best
        if cost < self.task.upper:
            self.task.report_solution(self.encoding.labels(node.lift(values)))

    def relax(self, node: _Node, sweeps: int) -> float:
        """Give the node a bound, a proof and a branching variable. Returns where the bound was heading."""
        task, tables = self.task, node.remainder.tables
        self.nodes += 1
        task.report_count("nodes", self.nodes)
        if not tables.variable_count:
            task.report_solution(self.encoding.labels(node.lift(bytearray())))
            node.bound, node.proof = tables.constant, steps.bound()
            return node.bound
        relaxation = Relaxation(tables, sweeps)
        solution_at = 3
        while relaxation.estimate < task.upper - 0.99 and not task.should_stop():
            relaxation.cool(task.should_stop)
            if relaxation.levels >= solution_at:
                solution_at = 2 * solution_at if node.parent is None else 1000
                self.look_for_solution(node, relaxation)
            estimate, headroom = relaxation.estimate, relaxation.headroom
            if node.parent is None and estimate > task.lower + _PROGRESS_WORTH_REPORTING * (task.upper - task.lower):
                node.bound = relaxation.exact_bound()
                self.report_bound(node, node.bound, relaxation, urgent=False)
            if headroom <= max(0.002, _HEADROOM_WORTH_COOLING * (task.upper - 1 - estimate)):
                break
        node.bound, node.variable = relaxation.exact_bound(), relaxation.branching_variable()
        if self.proving:
            node.proof = steps.bound(node.remainder_names(), *relaxation.multipliers(node.bound))
        return relaxation.estimate + min(relaxation.headroom, task.upper - relaxation.estimate)

    def widen(self) -> None:
        task, whole = self.task, self.encoding.tables
        gap = math.inf
        for width, sweeps in _ROOT_STAGES:
            root = _Node(Remainder(whole, width), range(whole.variable_count))
            if gap < math.inf and root.remainder.tables.size() * _BYTES_PER_ENTRY > task.memory:
                return
            reached = self.relax(root, sweeps)
            self.report_bound(root, root.bound, urgent=True)
            gap, before = task.upper - reached, gap
            if task.should_stop() or (gap > 0.85 * before and gap > 2):
                return

    def child(self, parent: _Node, value: int) -> _Node:
        tables = parent.remainder.tables.given(parent.variable, value)
        node = _Node(Remainder(tables, _NODE_STAGE[0]), parent.remainder_names(), parent, value)
        self.relax(node, _NODE_STAGE[1])
        return node

    def branch(self) -> None:
        task, whole = self.task, self.encoding.tables
        root = _Node(Remainder(whole, _NODE_STAGE[0]), range(whole.variable_count))
        self.relax(root, _NODE_STAGE[1])
        tickets = itertools.count()
        frontier = [(root.bound, next(tickets), root)]
        memory = proof_size = 0
        while not task.should_stop() and memory < task.memory:
            if proof_size > min(_MOST_PROOF_BYTES, task.seconds_left() * _CHECKED_BYTES_PER_SECOND):
                return
            bound, _, node = heapq.heappop(frontier)
            if bound < task.upper:
                node.children = [self.child(node, 0), self.child(node, 1)]
                proof_size -= len(node.proof)
            for child in node.children:
                heapq.heappush(frontier, (max(bound, child.bound), next(tickets), child))
                memory += node.remainder.tables.size() * _BYTES_PER_ENTRY
                proof_size += len(child.proof)
            lowest = frontier[0][0] if node.children else bound
            self.report_bound(root, lowest, urgent=True)


def solve(task: RaceTask) -> None:
    search = _Search(task)
    if not dp.attempt_quickly(task, search.encoding):
        search.widen()
    if not task.should_stop():
        search.branch()
