"""Shares the cores among solvers and parts, by weighted fair queueing.

Every entrant has a run on each open part. A run's weight is its share, raised by up to three times for narrowing the
gap faster than the others. At each tick the cores go to the runs that have had the least time for their weight, and a
run that uses threads may get several. The others are paused by signal, so they keep their state and need not cooperate.

Nothing here depends on the time limit, so a longer run begins like a shorter one. Where parts are too many to be open
at once, they take turns: all have a short one before any has a longer one.
"""

import contextlib
import signal
import tempfile
import time
from collections import deque
from collections.abc import Callable

from portfolio.race.board import Board, Part
from portfolio.race.limits import Limits
from portfolio.race.process import Worker, suspending_together, wait_for_any
from portfolio.race.run import Run
from portfolio.solvers.registry import Solver

Entrants = Callable[[Part], list[tuple[Solver, float]]]

_BYTES_TO_START, _BYTES_TO_MODEL_AN_ARC = 60 << 20, 5000  # in a back end


class Schedule:
    def __init__(self, board: Board, entrants: Entrants, limits: Limits) -> None:
        self.board, self.entrants, self.limits = board, entrants, limits
        self.settings = limits.settings
        self.waiting = deque(sorted(board.parts, key=lambda part: part.dag.arc_count))
        self.open: set[Part] = set()
        self.turn_seconds: dict[Part, float] = {}
        self.weights: dict[Run, float] = {}
        self.runs: list[Run] = []
        self.idle: list[tuple[str, Worker]] = []  # kept, because loading a back end is slow
        self.given_up: set[tuple[Part, str]] = set()
        self.failures: dict[str, int] = {}
        self.memory_limit = limits.memory_for_all
        self.sizes: dict[Run, int] = {}  # in bytes, at the last tick
        self.scratch: str | None = None

    def run(self) -> None:
        with suspending_together(), contextlib.ExitStack() as cleanup:
            with contextlib.suppress(OSError):  # few solvers need files, so a full disk is no reason to stop
                scratch = tempfile.TemporaryDirectory(prefix="funnel-", ignore_cleanup_errors=True)
                self.scratch = cleanup.enter_context(scratch)
            cleanup.callback(self._close)
            next_turn, changed = 0.0, False
            deadline, has_met = self.limits.deadline, False
            while time.monotonic() + self._seconds_to_check() < deadline:
                if not has_met and (has_met := not self.board.gap()):
                    deadline = self.limits.deadline_for_proof()
                changed = self._retire_runs() | self._open_parts() or changed
                if not self.runs:
                    return
                if changed or time.monotonic() >= next_turn:
                    self._enforce_memory_limit()
                    self._take_turns()
                    self.board.on_change()
                    next_turn = time.monotonic() + self.settings.race_tick
                changed = self._wait_and_listen(min(next_turn, deadline) - time.monotonic())
            self.board.ran_out_of_time = True

    def _seconds_to_check(self) -> float:
        return (
            max(0, self.board.certifier.seconds_needed() - self.settings.proof_overtime) if self.board.certifier else 0
        )

    def _open_parts(self) -> bool:
        before = len(self.runs)
        clock = min((run.served for run in self.runs), default=0.0)
        while self.waiting and len(self.open) < self.settings.race_open_parts * self.limits.jobs:
            part = self.waiting.popleft()
            runs = [
                Run(self.board, part, solver, share, self.limits)
                for solver, share in (self.entrants(part) if part.gap(self.limits.certify) else ())
                if part.traits <= solver.takes
                and (part, solver.name) not in self.given_up
                and self.failures.get(solver.name, 0) < self.settings.race_failures
            ]
            if runs := [run for run in runs if run.is_needed]:
                fee = self.settings.race_start_fee + self.settings.race_start_fee_per_arc * part.dag.arc_count
                for run in runs:
                    run.served = clock if run.solver.scales else clock + fee / run.share
                self.runs += runs
                self.open.add(part)
                first_turn = self.settings.race_first_turn + self.settings.race_first_turn_per_arc * part.dag.arc_count
                self.turn_seconds[part] = self.settings.race_turn_growth * self.turn_seconds.get(part, 0) or first_turn
        return len(self.runs) > before

    def _retire_runs(self) -> bool:
        spent = dict.fromkeys(self.open, 0.0)
        for run in self.runs:
            spent[run.part] += run.seconds
        overdue = [part for part, seconds in spent.items() if self.waiting and seconds > self.turn_seconds[part]]
        retired = [run for run in self.runs if not run.is_needed or run.part in overdue]
        for run in retired:
            self._retire(run)
        self.waiting += overdue
        self.open = {run.part for run in self.runs}
        wanted = {run.solver.name for run in self.runs if run.worker is None}
        for entry in [entry for entry in self.idle if not self.waiting and entry[0] not in wanted]:
            self.idle.remove(entry)
            entry[1].close()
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

    def _contenders(self) -> list[Run]:
        """Beside a solver that scales, a back end has little chance, so it runs only while memory is plentiful."""
        runs = [run for run in self.runs if not run.finished]
        covered = {run.part for run in runs if run.solver.scales}
        room = max(
            self.settings.memory_back_ends_least << 20, self.settings.memory_back_ends * self.limits.memory_per_solver
        )
        used = promised = sum(self.sizes.values())
        contenders = []
        for run in sorted(runs, key=lambda run: (run.worker is None, run.served)):
            if run.solver.packages and run.part in covered:
                need = _BYTES_TO_START + _BYTES_TO_MODEL_AN_ARC * run.part.dag.arc_count
                lacks = max(0, need - self.sizes.get(run, 0))
                if (promised + lacks > room) if run.worker is None else (used > 2 * room):
                    continue
                promised += lacks
            contenders.append(run)
        return contenders

    def _take_turns(self) -> None:
        runs = self._contenders()
        gaps = {part: part.gap(self.limits.certify) for part in self.open}
        widest, fastest = max(1, *gaps.values()), max((run.pace for run in runs), default=0) or 1
        self.weights = {
            run: run.share
            * max(self.settings.race_small_gap_weight, gaps[run.part] / widest)
            * (1 + self.settings.race_pace_bonus * run.pace / fastest)
            for run in runs
        }
        for run in self.runs:
            run.cores = 0
        for _ in range(self.limits.jobs):
            if hungry := [run for run in runs if run.cores < run.most_cores]:
                min(
                    hungry, key=lambda run: run.served + run.cores * self.settings.race_tick / self.weights[run]
                ).cores += 1
        for run in sorted(self.runs, key=lambda run: run.cores):
            if run.worker is not None and not run.finished:
                run.worker.set_paused(not run.cores)
            elif run.cores:
                self._start(run)
            if run.cores:
                run.relay()

    def _start(self, run: Run) -> None:
        share = run.part.dag.arc_count / sum(part.dag.arc_count for part in self.open) if self.limits.racing else 1
        memory = int(self.limits.memory_per_solver * max(self.settings.memory_least_share, share))
        for entry in self.idle:
            if entry[0] == run.solver.name:
                self.idle.remove(entry)
                run.start(entry[1], memory)
                return
        # Ctrl-C waits until the new process is on record, so that it is ended with the others.
        mask = signal.pthread_sigmask(signal.SIG_BLOCK, (signal.SIGINT, signal.SIGTERM))
        try:
            run.start(Worker(self.scratch), memory)
        except OSError as error:
            run.fail(f"could not be started: {error.strerror}")
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, mask)

    def _enforce_memory_limit(self) -> None:
        sizes = self.sizes = {run: run.worker.resident_bytes() for run in self.runs if run.worker and not run.finished}
        while self.idle and sum(sizes.values()) + sum(w.resident_bytes() for _, w in self.idle) > self.memory_limit:
            self.idle.pop()[1].close()
        while sum(sizes.values()) > self.memory_limit:
            largest = max(sizes, key=sizes.__getitem__)
            largest.fail(f"ran out of memory: the solvers together may use {self.memory_limit >> 20:,} MiB")
            del sizes[largest]

    def _wait_and_listen(self, seconds: float) -> bool:
        """Returns whether a run now asks for another number of cores."""
        before, asked = time.monotonic(), [run.most_cores for run in self.runs]
        if not any(run.finished for run in self.runs):
            wait_for_any([run.worker for run in self.runs if run.worker], seconds)
        for run in self.runs:
            run.listen()
        elapsed = time.monotonic() - before
        for run in self.runs:
            if run.cores and not run.finished:
                run.seconds += elapsed * run.cores
                run.served += elapsed * run.cores / self.weights[run]
                run.relay()
        return asked != [run.most_cores for run in self.runs]

    def _close(self) -> None:
        workers = [run.worker for run in self.runs if run.worker] + [worker for _, worker in self.idle]
        for worker in workers:
            worker.kill()
        for worker in workers:
            worker.close()
        for run in self.runs:
            self.board.add_counters(run.solver.name, run.counters)
