"""The binding of the message passing in C++. Floats only steer: what leaves as `Moves` is in integers."""

from __future__ import annotations

from array import array

import cython
from cython.cimports.portfolio.native import f64, i32, i64, span
from cython.cimports.portfolio.tables.passing import CycleTuning, ExactMessages, MessagePassing, cover_cycles

from portfolio.settings import Settings
from portfolio.tables.costs import CostTables


@cython.final
@cython.cclass
class Moves:
    """Cost shifts between clusters, in integer units of 1 / `scale`. They change no assignment's total cost."""

    exact: ExactMessages
    scale = cython.declare(i64, visibility="readonly")

    def bound(self) -> int:
        """The lower bound that the moves prove, rounded up, in the unit of the tables that were relaxed."""
        total: int = self.exact.least_total()
        return -(-total // self.scale)

    def tables(self) -> CostTables:
        """Return the cost tables after the moves, one per cluster, with costs in units of 1 / `scale`.

        Each table's minimum is moved into the result's constant. That constant, divided by `scale` and rounded up, is
        what `self.bound()` returns.
        """
        tables: CostTables = CostTables(0)
        with cython.nogil:
            self.exact.write_tables(tables.data)
        return tables

    def spell(self, names: array[int]) -> bytes:
        """The text for these cost shifts in a certificate's `bound` step. Variable i is written as `names[i]`."""
        return self.exact.spell(span(names))


@cython.final
@cython.cclass
class Messages:
    """Raises a lower bound on cost tables by moving cost between clusters. It wraps the C++ class in `messages.h`."""

    passing: MessagePassing
    tuning: CycleTuning

    def __init__(self, tables: CostTables, unit: i64, overshoot: f64, reach: i32, settings: Settings) -> None:
        """Set up the clusters and their messages for the tables, in which a typical deletion costs `unit`.

        Small updates of a message go further by the fraction `overshoot` (over-relaxation). A search for a cycle of
        variables whose preferred values contradict each other follows at most `reach` edges between variables.
        """
        with cython.nogil:
            self.passing.start(tables.data, unit)
        self.passing.overshoot = overshoot
        self.passing.work_per_thread = settings.cooling_work_per_thread
        self.tuning.reach = reach
        self.tuning.settled = settings.triangles_settled
        self.tuning.step_cost = settings.triangles_step_cost
        self.tuning.longest = settings.triangles_longest
        self.tuning.edges_per_cycle = settings.triangles_degree

    @property
    def bound(self) -> float:
        return self.passing.bound

    @property
    def slack(self) -> float:
        return self.passing.slack

    @property
    def steepness(self) -> float:
        return self.passing.steepness

    @property
    def magnitude(self) -> float:
        return self.passing.magnitude

    @property
    def work(self) -> int:
        return self.passing.work()

    @property
    def cluster_count(self) -> int:
        return self.passing.cluster_count()

    @property
    def most_threads(self) -> int:
        return self.passing.most_threads()

    def use_threads(self, count: i32) -> None:
        self.passing.threads = max(1, count)

    def refresh(self, temperature: f64) -> None:
        with cython.nogil:
            self.passing.refresh(temperature)

    def extrapolate(self, factor: f64) -> None:
        self.passing.extrapolate(factor)

    def sweep(self, count: i32) -> None:
        with cython.nogil:
            self.passing.sweep(count)

    def add_triangles(self) -> int:
        with cython.nogil:
            added: i32 = cover_cycles(self.passing, self.tuning)
        return added

    def moves(self, scale: i64) -> Moves:
        moves: Moves = Moves()
        moves.scale = scale
        moves.exact.round(self.passing, scale)
        return moves
