"""A race whose course depends on neither the clock nor the cores: solvers take turns, and a turn is counted in work.

Work is the number of times that a solver has asked whether to stop. Each solver has a thread only so that it can be
held in the middle of its function. One runs at a time.
"""

import math
import threading
import time

from portfolio.race.board import Board, Part
from portfolio.race.limits import Limits
from portfolio.race.local import LocalTask
from portfolio.solvers.plug_ins import Function
from portfolio.solvers.registry import Solver


class _CancelledError(Exception):
    """Raised in a solver's thread to end it, once the solver is no longer needed."""


class _SteadyTask(LocalTask):
    def __init__(self, board: Board, part: Part, solver: Solver, share: float, limits: Limits) -> None:
        super().__init__(board, part, solver.name, limits)
        self.is_finished = self._is_cancelled = False
        self._looks, self._looks_per_turn = 0, math.ceil(share)
        self._failure: Exception | None = None
        self._has_turn, self._has_paused = threading.Semaphore(0), threading.Semaphore(0)
        self._thread = threading.Thread(target=self._work, args=[solver.function], daemon=True)
        self._thread.start()

    def _work(self, function: Function) -> None:
        try:
            self._wait_for_turn()
            self.run(function)
        except Exception as error:
            self._failure = error
        finally:
            self.is_finished = True
            self._has_paused.release()

    def _wait_for_turn(self) -> None:
        if not self._is_cancelled:
            self._has_turn.acquire()
        if self._is_cancelled:
            raise _CancelledError

    def _refresh(self) -> None:
        self._looks += 1
        if self._looks % self._looks_per_turn == 0:
            self._has_paused.release()
            self._wait_for_turn()

    def clock(self) -> float:
        return self._looks * self.settings.race_seconds_per_look

    def take_turn(self) -> None:
        self.upper, self.labels, _ = self._part.incumbent
        self._has_turn.release()
        self._has_paused.acquire()
        if self._failure is not None:
            raise self._failure

    def cancel(self) -> None:
        self._is_cancelled = True
        self._has_turn.release()
        self._thread.join()


def close_steadily(
    board: Board, part: Part, entrants: list[tuple[Solver, float]], limits: Limits, until: float
) -> None:
    """Run the solvers one at a time, reproducibly, until the part has no gap, all have finished, or it is `until`.

    `entrants` has (solver, share of the work). Results must not depend on the clock, so give `limits` no deadline.
    """
    tasks = [_SteadyTask(board, part, solver, share, limits) for solver, share in entrants]
    try:
        while part.gap(certify=False) and time.monotonic() < until and not all(task.is_finished for task in tasks):
            for task in tasks:
                if not task.is_finished and part.gap(certify=False):
                    task.take_turn()
    finally:
        for task in tasks:
            task.cancel()
