"""Work done in the calling process, by solvers' quick functions. They watch the clock themselves."""

import time
from collections import deque
from collections.abc import Iterable

from portfolio.race.board import Board, Part
from portfolio.race.limits import Limits
from portfolio.solvers.plug_ins import Function, load
from portfolio.solvers.registry import Solver
from portfolio.solvers.task import RaceTask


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
        self._board.offer_solution(self._part, self._solver, self.solution)

    def _publish_bound(self) -> None:
        self._board.offer_bound(self._part, self._solver, self.lower)

    def _publish_proof(self, bound: int, steps: bytes) -> None:
        self._board.offer_proof(self._part, self._solver, bound, steps)


def run_quick_functions(board: Board, solvers: Iterable[Solver], limits: Limits) -> None:
    """Run each solver's quick function on the open parts, in the calling process.

    Exact solvers go first, to settle the easy parts. The others give the rest a solution and a bound to start from.
    """
    for solver in sorted((solver for solver in solvers if solver.quick), key=lambda solver: not solver.exact):
        if board.is_enough():
            return
        pending = deque(part for part in board.open_parts(limits.certify) if part.traits <= solver.takes)
        while pending:
            part = pending.popleft()
            LocalTask(board, part, solver.name, limits).run(solver.quick)
            if solver.exact and part.gap(limits.certify) and limits.seconds_left() > 0:
                pending += board.unbatch(part)  # one hard component must not hold up its batch
