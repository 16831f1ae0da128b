"""Shares the cores among solvers and parts, by weighted fair queueing.

Every entrant has a job on each open part. At each tick the cores go to the jobs that have had the least time for their
share. A job that uses threads may get several. The others are paused by signal, so they keep their state and need
not cooperate.

Nothing here depends on the time limit, so a longer run begins like a shorter one. Where parts are too many to be open
at once, they take turns: all have a short one before any has a longer one.
"""

import contextlib
import signal
import time
from collections import deque
from collections.abc import Callable

from portfolio.race.board import Board, Part
from portfolio.race.job import Job
from portfolio.race.limits import OUT_OF_MEMORY, Limits
from portfolio.race.process import WorkerPool, suspending_together, wait_for_any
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
        self.jobs: list[Job] = []
        self.given_up: set[tuple[Part, str]] = set()
        self.failures: dict[str, int] = {}
        self.memory_limit = limits.memory_for_all
        self.sizes: dict[Job, int] = {}  # in bytes, at the last tick

    def run(self) -> None:
        with suspending_together(), contextlib.ExitStack() as cleanup:
            self.pool = self.limits.pool or cleanup.enter_context(WorkerPool())
            cleanup.callback(self._close)
            next_turn, changed = 0.0, False
            deadline, has_met = self.limits.deadline, False
            while time.monotonic() + self._seconds_to_check() < deadline:
                if not has_met and not self.limits.runs_to_end and (has_met := not self.board.gap()):
                    deadline = self.limits.deadline_for_proof()
                changed = self._retire_jobs() | self._open_parts() or changed
                if not self.jobs or self.board.is_enough():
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
        before = len(self.jobs)
        clock = min((job.served for job in self.jobs), default=0.0)
        while self.waiting and len(self.open) < self.settings.race_open_parts * self.limits.cores:
            part = self.waiting.popleft()
            is_open = part.gap(self.limits.certify) or self.limits.runs_to_end
            jobs = [
                Job(self.board, part, solver, share, self.limits)
                for solver, share in (self.entrants(part) if is_open else ())
                if solver.can_take(part.traits)
                and (part, solver.name) not in self.given_up
                and self.failures.get(solver.name, 0) < self.settings.race_failures
            ]
            if jobs := [job for job in jobs if job.is_needed]:
                fee = self.settings.race_start_fee + self.settings.race_start_fee_per_arc * part.dag.arc_count
                for job in jobs:
                    job.served = clock if job.solver.scales else clock + fee / job.share
                self.jobs += jobs
                self.open.add(part)
                first_turn = self.settings.race_first_turn + self.settings.race_first_turn_per_arc * part.dag.arc_count
                self.turn_seconds[part] = self.settings.race_turn_growth * self.turn_seconds.get(part, 0) or first_turn
        return len(self.jobs) > before

    def _retire_jobs(self) -> bool:
        spent = dict.fromkeys(self.open, 0.0)
        for job in self.jobs:
            spent[job.part] += job.seconds
        overdue = [part for part, seconds in spent.items() if self.waiting and seconds > self.turn_seconds[part]]
        retired = [job for job in self.jobs if not job.is_needed or job.part in overdue]
        for job in retired:
            self._retire(job)
        self.waiting += overdue
        self.open = {job.part for job in self.jobs}
        if not self.waiting and self.limits.pool is None:
            self.pool.keep_only({job.solver.name for job in self.jobs if job.worker is None})
        return bool(retired)

    def _retire(self, job: Job) -> None:
        if job.worker is not None:
            if self.waiting and not job.finished and not job.worker.paused:
                job.relay()
                wait_for_any([job.worker], 0.02)  # it is probably about to finish, and can be used again
            job.listen()
            if job.finished and not job.failure:
                job.worker.set_paused(False)
                self.pool.idle.append((job.solver.name, job.worker))
            else:
                job.worker.close()
        self.jobs.remove(job)
        self.board.add_counters(job.solver.name, job.counters)
        if job.finished:
            self.given_up.add((job.part, job.solver.name))
        if job.failure:
            self.failures[job.solver.name] = self.failures.get(job.solver.name, 0) + 1

    def _contenders(self) -> list[Job]:
        """Return the unfinished jobs that may get a core in this round of scheduling.

        If memory is short, a job is left out if its solver needs an outside package, provided that a solver for graphs
        of any size (`Solver.scales`) has an unfinished job on the same part.
        """
        jobs = [job for job in self.jobs if not job.finished]
        covered = {job.part for job in jobs if job.solver.scales}
        room = max(
            self.settings.memory_back_ends_least << 20, self.settings.memory_back_ends * self.limits.memory_per_solver
        )
        used = promised = sum(self.sizes.values())
        contenders = []
        for job in sorted(jobs, key=lambda job: (job.worker is None, job.served)):
            if job.solver.packages and job.part in covered:
                need = _BYTES_TO_START + _BYTES_TO_MODEL_AN_ARC * job.part.dag.arc_count
                lacks = max(0, need - self.sizes.get(job, 0))
                if (promised + lacks > room) if job.worker is None else (used > 2 * room):
                    continue
                promised += lacks
            contenders.append(job)
        return contenders

    def _take_turns(self) -> None:
        jobs = self._contenders()
        for job in self.jobs:
            job.cores = 0
        served = {job: job.served + job.stall_penalty() for job in jobs}
        for _ in range(self.limits.cores):
            if hungry := [job for job in jobs if job.cores < job.most_cores]:
                min(hungry, key=lambda job: served[job] + job.cores * self.settings.race_tick / job.share).cores += 1
        for job in sorted(self.jobs, key=lambda job: job.cores):
            if job.worker is not None and not job.finished:
                job.worker.set_paused(not job.cores)
            elif job.cores:
                self._start(job)
            if job.cores:
                job.relay()

    def _start(self, job: Job) -> None:
        share = job.part.dag.arc_count / sum(part.dag.arc_count for part in self.open) if self.limits.racing else 1
        memory = int(self.limits.memory_per_solver * max(self.settings.memory_least_share, share))
        # Ctrl-C waits until the new process is on record, so that it is ended with the others.
        mask = signal.pthread_sigmask(signal.SIG_BLOCK, (signal.SIGINT, signal.SIGTERM, signal.SIGHUP))
        try:
            job.start(self.pool.take(job.solver.name), memory)
        except OSError as error:
            job.fail(f"could not be started: {error.strerror}")
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, mask)

    def _enforce_memory_limit(self) -> None:
        sizes = self.sizes = {job: job.worker.resident_bytes() for job in self.jobs if job.worker and not job.finished}
        idle = self.pool.idle
        while idle and sum(sizes.values()) + sum(worker.resident_bytes() for _, worker in idle) > self.memory_limit:
            idle.pop()[1].close()
        while sum(sizes.values()) > self.memory_limit:
            largest = max(sizes, key=sizes.__getitem__)
            reason = f"{OUT_OF_MEMORY}: the solvers together may use {self.memory_limit >> 20:,} MiB"
            largest.fail(reason, out_of_memory=True)
            del sizes[largest]

    def _wait_and_listen(self, seconds: float) -> bool:
        """Wait up to `seconds` for workers' reports, take them in, and add the time to each running job's total.

        Returns whether a job now asks for another number of cores.
        """
        before, asked = time.monotonic(), [job.most_cores for job in self.jobs]
        if not any(job.finished for job in self.jobs):
            wait_for_any([job.worker for job in self.jobs if job.worker], seconds)
        for job in self.jobs:
            job.listen()
        elapsed = time.monotonic() - before
        for job in self.jobs:
            if job.cores and not job.finished:
                job.seconds += elapsed * job.cores
                self.board.efforts[job.solver.name].seconds += elapsed * job.cores
                job.served += elapsed * job.cores / job.share
                job.relay()
        return asked != [job.most_cores for job in self.jobs]

    def _close(self) -> None:
        workers = [job.worker for job in self.jobs if job.worker]
        for worker in workers:
            worker.kill()
        for worker in workers:
            worker.close()
        for job in self.jobs:
            self.board.add_counters(job.solver.name, job.counters)
