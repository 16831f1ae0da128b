"""One solver at work on one part, in a worker: hands over the task, relays news, and files what comes back.

Whatever the worker does, only its job fails. A crash is recorded, and nonsense also withdraws the solver's bounds.
"""

import json
import sys

from portfolio.errors import InputError
from portfolio.race import protocol
from portfolio.race.board import Board, Failure, Part
from portfolio.race.limits import OUT_OF_MEMORY, Limits
from portfolio.race.process import Worker
from portfolio.solvers.plug_ins import portable
from portfolio.solvers.registry import Solver

_LATELY = 0.5  # of a job's time


class Job:
    def __init__(self, board: Board, part: Part, solver: Solver, share: float, limits: Limits) -> None:
        self.board, self.part, self.solver, self.share, self.limits = board, part, solver, share, limits
        self.worker: Worker | None = None
        self.cores, self.most_cores = 0, 1  # how many it has now, and how many it can use
        self.seconds = 0.0  # times cores
        self.served = 0.0  # grows by core seconds over its share; the least served job runs next
        self.finished = False
        self.failure = ""
        self.counters: dict[str, int] = {}
        self._proves = limits.certify and solver.proves
        self._told = (0, 0, 1)
        self._gains: list[tuple[float, int]] = []  # by how much it improved the solution, after how many seconds

    def stall_penalty(self) -> float:
        """Seconds that the scheduler adds to a heuristic's used time if it gained little lately, so it runs less."""
        if self.solver.exact or not self.counters.get("rounds"):
            return 0
        settings = self.limits.settings
        wanted = settings.race_stalled_below * self.part.gap(self.limits.certify)
        gained = 1 + sum(gain for seconds, gain in self._gains if seconds >= (1 - _LATELY) * self.seconds)
        slowdown = min(settings.race_stalled_slowdown, max(1, wanted / gained))
        return (slowdown - 1) * self.seconds / self.share

    def _lower(self) -> int:
        return self.part.upper - self.part.gap(self._proves)

    @property
    def is_needed(self) -> bool:
        return not self.finished and (self._lower() < self.part.upper or self.limits.runs_to_end)

    def start(self, worker: Worker, memory: int) -> None:
        part, limits = self.part, self.limits
        self.worker = worker
        self._told = (self._lower(), part.upper, 1)
        # Solvers stop a little early, so that their last words arrive in time, and can be checked.
        settings, seconds = limits.settings, max(0.0, limits.seconds_left())
        margin = min(settings.race_stop_early * seconds, settings.race_stop_early_at_most)
        if limits.certify:
            margin += min(settings.proof_check_at_most * seconds, settings.proof_check_per_arc * part.dag.arc_count)
        task = {
            "dag": part.dag,
            "labels": part.incumbent.solution,
            "fixed": part.fixed,
            "lower": self._lower(),
            "deadline": limits.deadline - margin,
            "seed": limits.seed,
            "options": dict(limits.options),
            "memory": memory,
            "problem": part.problem,
        }
        worker.send(
            protocol.ASSIGN,
            {
                "function": portable(self.solver.function),
                "is_plug_in": self.solver.is_plug_in,
                "source_file": self.solver.source_file,
                "task": task,
                "numbers": self.board.numbers(part) if self._proves else None,
                "memory_limit": limits.memory_limit,
                "path": sys.path,
            },
        )

    def relay(self) -> None:
        """Send the worker any change in the part's bounds or the job's cores, unless a message is still on its way."""
        news = (self._lower(), self.part.upper, max(1, self.cores))
        if self.worker is not None and news != self._told and not self.worker.is_sending:
            solution = self.part.incumbent.solution if self.part.upper < self._told[1] else None
            self.worker.send(protocol.UPDATE, (*news, solution))
            self._told = news

    def listen(self) -> None:
        if self.worker is None or self.finished:
            return
        self.worker.flush()
        try:
            for kind, payload in self.worker.receive():
                self._file(kind, payload)
        except InputError:
            raise
        except (ValueError, TypeError, RecursionError) as error:
            self._disqualify(f"sent nonsense: {error}")
        if self.worker.hung_up and not self.finished:
            self.fail(self.worker.cause_of_death())

    def _file(self, kind: bytes, payload: bytes) -> None:
        name = self.solver.name
        match kind:
            case protocol.SOLUTION:
                before = self.part.upper
                self.board.offer_solution(self.part, name, payload)
                if self.part.upper < before:
                    self._gains.append((self.seconds, before - self.part.upper))
            case protocol.BOUND:
                self.board.offer_bound(self.part, name, int(payload))
            case protocol.PROOF if self._proves:
                bound, _, steps = payload.partition(b"\n")
                self.board.offer_proof(self.part, name, int(bound), steps)
            case protocol.COUNTERS:
                self.counters = {str(key): int(value) for key, value in dict(json.loads(payload)).items()}
            case protocol.CORES:
                self.most_cores = max(1, int(payload))
            case protocol.DONE:
                self.finished = True
            case protocol.CRASHED:
                reason, _, traceback = payload.decode(errors="replace").partition("\0")
                self.fail(reason, traceback=traceback)
            case protocol.NO_MEMORY:
                self.fail(OUT_OF_MEMORY, out_of_memory=True)
            case protocol.NONSENSE:
                self._disqualify(payload.decode(errors="replace"))
            case protocol.BAD_OPTION:
                raise InputError(payload.decode(errors="replace"))
            case _:
                raise ValueError("a message out of place")

    def _disqualify(self, reason: str) -> None:
        self.board.disqualify(self.solver.name)
        self.fail(reason, "wrong")

    def fail(self, reason: str, kind: str = "crashed", traceback: str = "", out_of_memory: bool = False) -> None:
        self.finished, self.failure = True, reason
        if (failure := Failure(self.solver.name, kind, reason, traceback, out_of_memory)) not in self.board.failures:
            self.board.failures.append(failure)
