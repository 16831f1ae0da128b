"""The rounds of `dual` over a whole part, and the search for better solutions and bounds that each round allows."""

from __future__ import annotations

import math
import random
from array import array
from collections.abc import Callable, Iterable

from portfolio.problems.formulations import Encoded
from portfolio.solvers import dp
from portfolio.solvers.dual.node import Node, Units
from portfolio.solvers.dual.regions import RegionSearch
from portfolio.solvers.dual.timetable import Timetable
from portfolio.solvers.task import RaceTask
from portfolio.tables.compiled import Covers, round_assignment
from portfolio.tables.kernel import improve, recombine
from portfolio.tables.relaxation import Cooling, Relaxation

_BYTES_TO_RELAX_AN_ENTRY = 100
_SECONDS_TO_RELAX_AN_ENTRY = 2e-7  # in the most hurried round
_ROUNDING_LOSS = 0.01  # deletions that turning the messages into integers may cost
_CHEAP_FACTORS = (2.5, 1, 0.4)
_STEEPEST_PACE = 0.25
_LAST_SECONDS = 1  # in these, every gain is reported at once


class Rounds:
    """Raises a lower bound on cost tables in *rounds*: each eliminates more variables, then passes messages."""

    def __init__(self, task: RaceTask, encoding: Encoded) -> None:
        self.task, self.encoding, self._settings = task, encoding, task.settings
        self.nodes: list[Node] = []
        self._mean_weight = task.formulations.typical_weight(task.labels)
        self._seeds = random.Random(task.seed)
        self._regions: RegionSearch | None = None  # of the last round; the search can be taken up again
        self._aimed_at = task.upper  # the cost of the solution that they are to confirm
        self._next_report = self.round_seconds = 0.0
        self._last_proof_bytes = 0
        self._conflicts = task.settings.sat_conflicts

    @property
    def bound(self) -> float:
        """The lower bound after the latest round, counted in typical deletions rather than in weight."""
        return self.nodes[-1].tables.constant / self.nodes[-1].units.deletion

    @property
    def gap(self) -> float:
        """The best solution's cost less the newest lower bound, divided by the cost of a typical deletion."""
        return self.task.upper / self._mean_weight - self.bound

    @property
    def has_small_gap(self) -> bool:
        return self.gap < self._settings.dual_small_gap

    @property
    def is_exhausted(self) -> bool:
        """Whether the tables' minimum is known, so that no further round can raise the bound."""
        return not self.nodes[-1].tables.variable_count or (self._regions is not None and self._regions.is_finished)

    def start(self, width: int, cooling: Cooling) -> None:
        """Eliminate variables of up to `width` neighbors, pass messages on the rest, report a bound and a solution."""
        task, tables, started = self.task, self.encoding.tables, self.task.clock()
        names = array("i", range(tables.variable_count))
        finish_within = min(dp.quick_work(tables.variable_count, self._settings), task.memory)
        node = Node(tables, names, Units(self._mean_weight, 1), width, finish_within, self._settings)
        self.covers = Covers(node.tables)
        self._relax(node, cooling, started)

    def widen(self, width: int, cooling: Cooling) -> None:
        """Add a round that eliminates variables with up to `width` neighbors, unless memory or time would run out."""
        last, started = self.nodes[-1], self.task.clock()
        node = Node(last.tables, last.names, last.units, width)
        if self.can_relax(node.tables.size()):
            self._relax(node, cooling, started)

    def covered(self, cooling: Cooling) -> Rounds:
        """A new `Rounds` that continues from this one's first round, by relaxing its tables plus `self.covers`."""
        other, first, started = Rounds(self.task, self.encoding), self.nodes[0], self.task.clock()
        other.nodes = [first]
        node = Node(self.covers.added_to(first.tables), first.names, first.units, 0)
        other._relax(node, cooling, started)
        return other

    def _relax(self, node: Node, cooling: Cooling, started: float) -> None:
        task = self.task
        self.nodes.append(node)
        self._regions = None
        if node.tables.variable_count:
            relaxation = Relaxation(node.tables, cooling, node.units.deletion, self._settings)
            task.ask_for_cores(relaxation.useful_threads)
            self._cool(relaxation)
            node.settle(relaxation, task.numbers is not None)
            task.ask_for_cores(1)
        self._report(node.tables.constant, node.steps)
        if not task.should_stop():
            self._offer(self._round(), self.nodes)
        self.round_seconds = task.clock() - started

    def _round(self) -> bytearray:
        tables = self.nodes[-1].tables
        values = round_assignment(tables, self._seed())
        improve(tables, values, self._settings.dual_round_width, self._seed())
        return values

    def sample_subtours(self) -> None:
        """Draw cheap random solutions from the latest cost tables, and add the subtours that they violate to the task.

        It stops at the first solution that has no new subtour, or when the samples or the time are used up.
        """
        for _ in range(self._settings.subtours_samples):
            if not self.task.seconds_left() or not self.task.learn_subtours(self._solution(self._round(), self.nodes)):
                return

    def _solution(self, values: bytearray, nodes: list[Node]) -> bytes:
        for node in reversed(nodes):
            values = node.lift(values)
        return self.encoding.solution(values)

    def can_relax(self, entries: int) -> bool:
        """Whether there is enough memory and time left to run message passing on tables with this many entries."""
        return self._has_room_for(entries) and _SECONDS_TO_RELAX_AN_ENTRY * entries < self.task.seconds_left()

    def _has_room_for(self, entries: int) -> bool:
        """Whether there is memory to relax tables with this many entries, beside all that is held already."""
        held = sum(node.footprint() for node in self.nodes) + (self._regions.footprint if self._regions else 0)
        return held + _BYTES_TO_RELAX_AN_ENTRY * entries <= self.task.memory

    def _cool(self, relaxation: Relaxation) -> None:
        """Lower the temperature until the bound meets the best solution, or has little left to gain."""
        task, settings = self.task, self._settings
        pace, gap, timetable = 1.0, math.inf, Timetable(task, relaxation)
        while True:
            started = task.clock()
            relaxation.cool(task.threads, settings.dual_patience * gap, pace)
            now = task.clock()
            timetable.record_level(now - started)
            levels_left = timetable.levels_left()
            gap = task.upper / self._mean_weight - relaxation.estimate
            is_closed = gap * self._mean_weight < 1 - 2 * _ROUNDING_LOSS  # since the bound is rounded up
            worth_gaining = max(_ROUNDING_LOSS, settings.dual_headroom * (gap - 1))
            if is_closed or relaxation.headroom < worth_gaining or levels_left < 0.7 or task.should_stop():
                return
            fall = min(1, settings.dual_last_slack * gap / max(relaxation.slack, _ROUNDING_LOSS))
            pace = max(_STEEPEST_PACE, fall ** (1 / levels_left))
            if (
                relaxation.slack < settings.dual_minor_slack * gap
                and relaxation.progress < settings.dual_patience * gap
            ):
                pace = min(pace, settings.cooling_brisk)  # where this round ends is settled, so save time for the next
            if timetable.seconds_left() < timetable.slowest_level:  # hurry, so that no triangles are sought
                pace = min(pace, 0.99 * settings.cooling_hurried)
            gain = relaxation.estimate - task.lower / self._mean_weight
            is_report_due = now > self._next_report and timetable.seconds_left() > 3 * timetable.slowest_level
            if is_report_due and gain > max(1, settings.dual_report_gain * gap):
                self._report_midway(relaxation)
                timetable.record_report(task.clock() - now, self._last_proof_bytes)

    def _report_midway(self, relaxation: Relaxation) -> None:
        started, node, moves = self.task.clock(), self.nodes[-1], relaxation.moves()
        self._report(moves.bound(), lambda: node.steps(moves=moves.spell(node.names)), started)

    def search(self, seconds: float) -> None:
        """Search the newest tables region by region, until their minimum is known or `seconds` or memory run out."""
        task, node = self.task, self.nodes[-1]
        if not node.tables.variable_count or task.should_stop():
            return
        started = self.task.clock()
        if self._regions is None:
            self._regions, self._aimed_at = RegionSearch(task, node, self._best_values(self.nodes)), task.upper
        regions = self._regions
        next_try = started + min(seconds / 2, self._settings.sat_first_try)
        while not regions.is_finished and not task.should_stop():
            now = self.task.clock()
            if now > started + seconds or not self._has_room_for(node.tables.size()):
                break
            if now > next_try and self.has_small_gap and self._settings.sat_rounding:
                while self._round_by_sat() and not task.should_stop():
                    pass
                next_try = self.task.clock() + self._pause_after_try(regions, self.task.clock() - now, now - started)
            elif (found := regions.step()) is not None:
                self._offer(found, self.nodes)
            if now > self._next_report or task.seconds_left() < _LAST_SECONDS or task.upper < self._aimed_at:
                self._report(regions.bound, regions.steps)
            if task.upper < self._aimed_at:
                self._aimed_at = task.upper
                regions.aim_at(self._best_values(self.nodes))
        self._report(regions.bound, regions.steps)

    def _pause_after_try(self, regions: RegionSearch, seconds_tried: float, seconds_searched: float) -> float:
        """The seconds to wait before asking a SAT solver again for a better solution.

        That is `seconds_tried`, what the last try took, or longer if `seconds_searched` in `regions` raised the bound.
        """
        gain = regions.bound / self.nodes[-1].units.deletion - self.bound
        if gain <= self._settings.sat_rising_bound:
            return seconds_tried
        return max(self._settings.sat_rarer * seconds_tried, seconds_searched / 2)

    def _round_by_sat(self) -> bool:
        """Ask a SAT solver once for an assignment that is cheap in nearly every table. Returns whether it was better.

        It mostly takes the earliest tables, which make the smallest formula, and at times the newest. The limit for
        "cheap" varies at random. Each failure doubles the number of conflicts that the SAT solver is allowed.
        """
        from portfolio.solvers.dual.sat_rounding import round_by_sat

        settings, seeds = self._settings, self._seeds
        nodes = self.nodes if seeds.random() < settings.sat_wider_chance else self.nodes[:1]
        tables = nodes[-1].tables
        cheap = int(nodes[-1].units.deletion * settings.sat_cheap * seeds.choice(_CHEAP_FACTORS))
        self.task.ask_for_cores(1)
        values = round_by_sat(tables, cheap, self._best_values(nodes), self._conflicts, seeds, self.task.threads)
        if values is None:
            self._conflicts *= 2
            return False
        before = self.task.upper  # other solvers may have lowered it meanwhile
        improve(tables, values, settings.tables_improve_width, self._seed())
        self._offer(values, nodes)
        return self.task.upper < before

    def _seed(self) -> int:
        return self._seeds.getrandbits(63)

    def _best_values(self, nodes: list[Node]) -> bytearray:
        values = self.encoding.values(self.task.labels)
        for node in nodes:
            values = node.project(values)
        return values

    def _offer(self, values: bytearray, nodes: list[Node]) -> None:
        """Report the best mix found of the best solution and `values`, an assignment for the tables of `nodes[-1]`."""
        best = values
        if self._settings.dual_recombine:
            best = self._best_values(nodes)
            recombine(nodes[-1].tables, best, values, self._settings.tables_recombine_width, self._seed())
        cost = nodes[-1].tables.evaluate(best) // nodes[-1].units.granularity
        self.task.report_model_solution(self._solution(best, nodes), cost)

    def _report(self, cost: int, last_steps: Callable[[], Iterable[bytes]], started: float | None = None) -> None:
        """Report `cost`, a lower bound on the last round's tables, if it beats the task's bound.

        If a proof is wanted, `last_steps` gives that round's proof steps. `started` is when the work on this report
        began. The longer that work took, the later the next report is due.
        """
        task, started = self.task, started or self.task.clock()
        bound = -(-cost // self.nodes[-1].units.granularity)
        if bound <= task.lower:
            return
        if task.numbers is not None:
            earlier = (piece for node in self.nodes[:-1] for piece in node.opening_steps())
            proof = b"".join((self.encoding.opening_step(task.numbers), *earlier, *last_steps()))
            task.report_proof(bound, proof)
            self._last_proof_bytes = len(proof)
        task.report_bound(bound)
        self._next_report = started + (self.task.clock() - started) / self._settings.dual_report_share
