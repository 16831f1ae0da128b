"""Shares the cores among solvers and parts.

Up to `jobs` parts are open at a time, and every entrant has a run on each. The `jobs` runs that have had the least
of their share go on; the others are paused by signal, so they keep their state and need not cooperate.
"""

import contextlib
import signal
import tempfile
import time
from collections import deque
from collections.abc import Callable

from portfolio.race.board import Board, Part
from portfolio.race.process import Worker, wait_for_any
from portfolio.race.run import Run
from portfolio.race.settings import DEFAULT_TIME_LIMIT, Settings, physical_memory
from portfolio.solvers.registry import Solver

Entrants = Callable[[Part], list[tuple[Solver, float]]]

_TICK = 0.1
_ENTRY_FEE = 0.25  # seconds that a run is charged for starting, so that small shares start late
_SHORTEST_SLICE = 1.0
_MOST_FAILURES = 3


class Schedule:
    def __init__(self, board: Board, entrants: Entrants, settings: Settings) -> None:
        self.board, self.entrants, self.settings = board, entrants, settings
        self.waiting = deque(sorted(board.parts, key=lambda part: part.dag.arc_count))
        self.open_until: dict[Part, float] = {}
        self.runs: list[Run] = []
        self.idle: list[tuple[str, Worker]] = []  # kept, because loading a back end is slow
        self.given_up: set[tuple[Part, str]] = set()
        self.failures: dict[str, int] = {}
        self.memory_limit = settings.memory_limit or physical_memory() * 3 // 4
        self.started = time.monotonic()
        self.scratch: str | None = None

    def run(self) -> None:
        with contextlib.ExitStack() as cleanup:
            with contextlib.suppress(OSError):  # few solvers need files, so a full disk is no reason to stop
                scratch = tempfile.TemporaryDirectory(prefix="funnel-", ignore_cleanup_errors=True)
                self.scratch = cleanup.enter_context(scratch)
            cleanup.callback(self._close)
            next_turn = 0.0
            while self.settings.seconds_left() > 0:
                changed = self._retire_runs() | self._open_parts()
                if not self.runs:
                    return
                if changed or time.monotonic() >= next_turn:
                    self._enforce_memory_limit()
                    self._take_turns()
                    self.board.on_change()
                    next_turn = time.monotonic() + _TICK
                self._wait_and_listen(min(next_turn, self.settings.deadline) - time.monotonic())

    def _open_parts(self) -> bool:
        before = len(self.runs)
        while self.waiting and len(self.open_until) < self.settings.jobs:
            part = self.waiting.popleft()
            runs = [
                Run(self.board, part, solver, share, self.settings)
                for solver, share in (self.entrants(part) if part.gap(self.settings.certify) else ())
                if (part, solver.name) not in self.given_up and self.failures.get(solver.name, 0) < _MOST_FAILURES
            ]
            if runs := [run for run in runs if run.is_needed]:
                self.runs += runs
                self.open_until[part] = time.monotonic() + self._time_slice(part)
        return len(self.runs) > before

    def _time_slice(self, part: Part) -> float:
        """A part's turn, while others wait, is in proportion to its gap."""
        horizon = min(self.settings.seconds_left(), max(DEFAULT_TIME_LIMIT, time.monotonic() - self.started))
        gap = part.gap(self.settings.certify)
        if len(self.waiting) > self.settings.jobs * horizon / _SHORTEST_SLICE:
            return _SHORTEST_SLICE
        others = sum(other.gap(self.settings.certify) for other in (*self.waiting, *self.open_until))
        return max(_SHORTEST_SLICE, self.settings.jobs * horizon * gap / (gap + others))

    def _retire_runs(self) -> bool:
        now = time.monotonic()
        overdue = [part for part, until in self.open_until.items() if self.waiting and now > until]
        retired = [run for run in self.runs if not run.is_needed or run.part in overdue]
        for run in retired:
            self._retire(run)
        self.waiting += overdue
        busy = {run.part for run in self.runs}
        self.open_until = {part: until for part, until in self.open_until.items() if part in busy}
        return bool(retired)

    def _retire(self, run: Run) -> None:
        if run.worker is not None:
            if self.waiting and not run.finished and not run.worker.paused:
                run.relay()
                wait_for_any([run.worker], 0.02)  # it is probably about to finish, and can be used again
            run.listen()
            if run.finished and not run.failure:
                run.worker.set_paused(False)
                self.idle.append((run.solver.name, run.worker))
            else:
                run.worker.close()
        self.runs.remove(run)
        self.board.add_counters(run.solver.name, run.counters)
        if run.finished:
            self.given_up.add((run.part, run.solver.name))
        if run.failure:
            self.failures[run.solver.name] = self.failures.get(run.solver.name, 0) + 1

    def _take_turns(self) -> None:
        widest = max(1, *(part.gap(self.settings.certify) for part in self.open_until))

        def served(run: Run) -> float:
            urgency = max(0.25, run.part.gap(self.settings.certify) / widest)
            return (run.seconds + _ENTRY_FEE) / (run.share * urgency)

        ranked = sorted((run for run in self.runs if not run.finished), key=served)
        for run in ranked[self.settings.jobs :]:
            if run.worker is not None:
                run.worker.set_paused(True)
        for run in ranked[: self.settings.jobs]:
            if run.worker is None:
                self._start(run)
            else:
                run.worker.set_paused(False)

    def _start(self, run: Run) -> None:
        for entry in self.idle:
            if entry[0] == run.solver.name:
                self.idle.remove(entry)
                run.start(entry[1])
                return
        # Ctrl-C waits until the new process is on record, so that it is ended with the others.
        mask = signal.pthread_sigmask(signal.SIG_BLOCK, (signal.SIGINT, signal.SIGTERM))
        try:
            run.start(Worker(self.scratch))
        except OSError as error:
            run.fail(f"could not be started: {error.strerror}")
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, mask)

    def _enforce_memory_limit(self) -> None:
        sizes = {run: run.worker.resident_bytes() for run in self.runs if run.worker and not run.finished}
        while self.idle and sum(sizes.values()) + sum(w.resident_bytes() for _, w in self.idle) > self.memory_limit:
            self.idle.pop()[1].close()
        while sum(sizes.values()) > self.memory_limit:
            largest = max(sizes, key=sizes.__getitem__)
            largest.fail(f"ran out of memory: the solvers together may use {self.memory_limit >> 20:,} MiB")
            del sizes[largest]

    def _wait_and_listen(self, seconds: float) -> None:
        before = time.monotonic()
        if not any(run.finished for run in self.runs):
            wait_for_any([run.worker for run in self.runs if run.worker], seconds)
        for run in self.runs:
            run.listen()
        elapsed = time.monotonic() - before
        for run in self.runs:
            if run.worker is not None and not run.worker.paused and not run.finished:
                run.seconds += elapsed
                run.relay()

    def _close(self) -> None:
        workers = [run.worker for run in self.runs if run.worker] + [worker for _, worker in self.idle]
        for worker in workers:
            worker.kill()
        for worker in workers:
            worker.close()
        for run in self.runs:
            self.board.add_counters(run.solver.name, run.counters)
