"""The passes of `dual` over a whole part, and the search for better solutions and bounds that each pass allows."""

from __future__ import annotations

import math
import random
import time
from array import array
from collections.abc import Callable, Iterable

from portfolio.graph.compiled import deletion_set
from portfolio.problems.base import Encoded
from portfolio.proof import steps
from portfolio.solvers import dp
from portfolio.solvers.dual.node import Node, Units
from portfolio.solvers.dual.regions import RegionSearch
from portfolio.solvers.task import RaceTask
from portfolio.tables.compiled import Cooling, Relaxation, round_assignment
from portfolio.tables.kernel import improve, recombine

SMALL_GAP = 50  # arcs; search cannot close more, so beyond this it gets little time
_HEADROOM_WORTH_COOLING = 0.01  # of the gap
_RISE_WORTH_WAITING = 0.005  # of the gap
_PROGRESS_WORTH_REPORTING = 0.05  # of the gap
_LEVELS_TO_FINISH = 4  # with time for no more, cooling hurries
_REPORTING_SHARE = 0.1  # of the time
_BYTES_TO_RELAX_AN_ENTRY = 100
_FIRST_CONFLICTS = 10_000


class Root:
    """A chain of nodes on one encoding, each made from the tables that the one before left."""

    def __init__(self, task: RaceTask, encoding: Encoded) -> None:
        self.task, self.encoding = task, encoding
        self.arc = 1  # what a typical deletion weighs
        if task.dag.weights is not None:
            self.arc = max(1, task.upper // max(1, len(deletion_set(task.dag, task.labels)[0])))
        self.nodes: list[Node] = []
        self._narrow = 0  # how many of the first nodes have the first one's width
        self._seeds = random.Random(task.seed)
        self._next_report = 0.0
        self._conflicts = _FIRST_CONFLICTS

    @property
    def gap(self) -> float:
        """Between the best solution and the last pass's bound, in arcs."""
        if not self.nodes:
            return math.inf
        node = self.nodes[-1]
        return (self.task.upper * node.units.grain - node.tables.constant) / node.units.arc

    def relax(self, width: int, cooling: Cooling) -> bool:
        """One more pass. False if its tables would not fit the memory."""
        task = self.task
        if self.nodes:
            node = Node(self.nodes[-1].tables, self.nodes[-1].names, self.nodes[-1].units, width)
            if self._room_beside(node) < 0:
                return False
        else:
            count = self.encoding.tables.variable_count
            finish_within = min(dp.quick_work(count), task.memory)
            node = Node(self.encoding.tables, array("i", range(count)), Units(self.arc, 1), width, finish_within)
        self.nodes.append(node)
        self._narrow += node.width == self.nodes[0].width
        if node.tables.variable_count:
            self._cool(node, Relaxation(node.tables, cooling, node.units.arc))
        self._report(node.tables.constant, node.units.grain, node.steps)
        if not task.should_stop():
            values = round_assignment(node.tables, self._seed())
            improve(node.tables, values, 8, self._seed())
            self._offer(values)
        return True

    def _room_beside(self, relaxed: Node) -> int:
        """The bytes that the passes so far leave, while tables of this size are relaxed."""
        held = sum(node.footprint() for node in self.nodes)
        return self.task.memory - held - _BYTES_TO_RELAX_AN_ENTRY * relaxed.tables.size()

    def _cool(self, node: Node, relaxation: Relaxation) -> None:
        task, hurry, gap = self.task, False, math.inf
        task.ask_for_cores(relaxation.useful_threads)
        while True:
            started = time.monotonic()
            relaxation.cool(task.threads, _RISE_WORTH_WAITING * gap, hurry)
            now, gap = time.monotonic(), task.upper / self.arc - relaxation.estimate
            is_cold = relaxation.headroom < max(0.01, min(1, _HEADROOM_WORTH_COOLING * (gap - 1)))
            if gap * self.arc < 0.98 or is_cold or task.should_stop():
                break
            hurry |= task.seconds_left() < _LEVELS_TO_FINISH * (now - started)
            is_news = relaxation.estimate > task.lower / self.arc + max(1, _PROGRESS_WORTH_REPORTING * gap)
            if is_news and (hurry or now > self._next_report):
                moves = relaxation.moves()
                self._report(moves.bound(), node.units.grain, lambda: node.steps(moves=moves.spell(node.names)), now)  # noqa: B023
        node.settle(relaxation, task.numbers is not None)
        task.ask_for_cores(1)

    def search(self, seconds: float) -> None:
        """Search the last pass's regions, until the tables' minimum is known or time or memory runs out."""
        task, node = self.task, self.nodes[-1]
        started = time.monotonic()
        until = started + seconds
        if not node.tables.variable_count or task.should_stop():
            return
        focus, upper = RegionSearch(task, node, self._best_values(self.nodes)), task.upper
        room = self._room_beside(node)
        next_try = started + min(seconds / 2, 0.5)
        while focus.cost - focus.bound >= node.units.grain and not task.should_stop():
            if (now := time.monotonic()) > until or focus.footprint > room:
                break
            if now > next_try and self.gap < SMALL_GAP:
                self._try_tight_entries()
                is_rising = focus.bound - node.tables.constant > node.units.arc / 4
                next_try = time.monotonic() + max(
                    (8 if is_rising else 1) * (time.monotonic() - now), is_rising * (now - started) / 2
                )
            elif (found := focus.step()) is not None:
                self._offer(found)
            if now > self._next_report or task.seconds_left() < 1:
                self._report(focus.bound, node.units.grain, focus.steps)
            if task.upper < upper:
                upper = task.upper
                self._report(focus.bound, node.units.grain, focus.steps)
                focus.aim_at(self._best_values(self.nodes))
        self._report(focus.bound, node.units.grain, focus.steps)

    def _try_tight_entries(self) -> None:
        """Mostly on narrow tables, which make few clauses. Tries differ in what counts as tight, and get longer."""
        from portfolio.solvers.dual.sat_rounding import round_by_sat

        nodes = self.nodes[: self._narrow + (self._seeds.random() < 0.4)]
        tables, limit = nodes[-1].tables, nodes[-1].units.arc // self._seeds.choice((30, 80, 200))
        self.task.ask_for_cores(1)
        if values := round_by_sat(
            tables, limit, self._best_values(nodes), self._conflicts, self._seeds, self.task.threads
        ):
            improve(tables, values, 9, self._seed())
            self._offer(values, nodes)
        else:
            self._conflicts *= 2

    def _seed(self) -> int:
        return self._seeds.getrandbits(63)

    def _best_values(self, nodes: list[Node]) -> bytearray:
        values = self.encoding.values(self.task.labels)
        for node in nodes:
            values = node.project(values)
        return values

    def _offer(self, values: bytearray, nodes: list[Node] | None = None) -> None:
        """Recombine an assignment of the last of these nodes with the best solution."""
        nodes = nodes or self.nodes
        best = self._best_values(nodes)
        recombine(nodes[-1].tables, best, values, self._seed())
        for node in reversed(nodes):
            best = node.lift(best)
        self.task.report_solution(self.encoding.labels(best))

    def _report(
        self, cost: int, grain: int, last_steps: Callable[[], Iterable[bytes]], started: float | None = None
    ) -> None:
        """Report that the last node's tables cost at least this much."""
        task, bound, started = self.task, -(-cost // grain), started or time.monotonic()
        if bound <= task.lower:
            return
        if task.numbers is not None:
            earlier = (piece for node in self.nodes[:-1] for piece in node.opening_steps())
            task.report_proof(bound, b"".join((steps.part(self.encoding, task.numbers), *earlier, *last_steps())))
        task.report_bound(bound)
        self._next_report = started + (time.monotonic() - started) / _REPORTING_SHARE
