"""Work done in the calling process, by solvers' quick functions. Their linear steps cannot be cut short."""

import time
from collections import deque
from collections.abc import Iterable

from portfolio.graph.dag import Dag
from portfolio.race.board import Board, Part
from portfolio.race.limits import Limits
from portfolio.settings import Settings
from portfolio.solvers.plug_ins import Function, load
from portfolio.solvers.registry import Solver
from portfolio.solvers.task import RaceTask

_OVERTIME = 0.5  # seconds after the deadline by which a quick function should end, so that small graphs always get one
_PASSES = 2  # how much longer it takes than the verification of a solution


class LocalTask(RaceTask):
    """A task whose reports go straight to the board."""

    def __init__(self, board: Board, part: Part, solver: str, limits: Limits) -> None:
        super().__init__(
            part.dag,
            part.incumbent.solution,
            fixed=part.fixed,
            lower=part.upper - part.gap(limits.certify),
            deadline=limits.deadline,
            seed=limits.seed,
            options=limits.options,
            memory=limits.memory_per_solver,
            problem=part.problem,
        )
        self._board, self._part, self._solver = board, part, solver
        self.numbers = board.numbers(part)

    def run(self, function: Function) -> None:
        started = time.monotonic()
        load(function)(self)
        self._board.efforts[self._solver].seconds += time.monotonic() - started
        self._board.add_counters(self._solver, self.counters)

    def _publish_solution(self) -> None:
        self._board.offer_solution(self._part, self._solver, self.labels)

    def _publish_bound(self) -> None:
        self._board.offer_bound(self._part, self._solver, self.lower)

    def _publish_proof(self, bound: int, steps: bytes) -> None:
        self._board.offer_proof(self._part, self._solver, bound, steps)


def seconds_to_verify(dag: Dag, traits: frozenset[str], settings: Settings) -> float:
    return dag.arc_count * (settings.race_finish_per_arc + settings.race_finish_per_trait * len(traits))


def run_quick_functions(board: Board, solvers: Iterable[Solver], limits: Limits) -> None:
    """Run each solver's `quick` function, its cheap first attempt, on the parts with a gap, in this process.

    Exact solvers go first, to settle the easy parts. The others give the rest a solution and a bound to start from.
    """
    for solver in sorted((solver for solver in solvers if solver.quick), key=lambda solver: not solver.exact):
        if board.is_enough():
            return
        pending = deque(part for part in board.open_parts(limits.certify) if part.traits <= solver.takes)
        while pending:
            part = pending.popleft()
            if _PASSES * seconds_to_verify(part.dag, part.traits, limits.settings) > limits.seconds_left() + _OVERTIME:
                continue
            LocalTask(board, part, solver.name, limits).run(solver.quick)
            if solver.exact and part.gap(limits.certify) and limits.seconds_left() > 0:
                pending += board.unbatch(part)  # one hard component must not hold up its batch
