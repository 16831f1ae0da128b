"""The limits and options under which solvers run."""

from __future__ import annotations

import math
import time
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING

from portfolio.race.machine import available_memory
from portfolio.settings import Settings

if TYPE_CHECKING:
    from portfolio.race.process import WorkerPool

_EMPTY_WORKER_BYTES = 32 << 20  # which no solver can plan with, and which matters under a low limit
OUT_OF_MEMORY = "ran out of memory"
DEFAULT_TIME_LIMIT = 60.0
SHORT_TIME_LIMIT = 10.0  # per solver, where many run in turn


@dataclass(frozen=True, eq=False, repr=False)
class Limits:
    deadline: float
    started: float = field(default_factory=time.monotonic)
    cores: int = 1
    seed: int = 0
    memory_limit: int | None = None
    options: Mapping[str, str] = field(default_factory=dict)
    certify: bool = False
    insist: bool = False  # look for a proof until the deadline, even once the bounds have met
    racing: bool = False  # False if one solver runs alone
    runs_to_end: bool = False  # a solver runs until it returns, even once the bounds have met
    pool: WorkerPool | None = None  # for workers that outlive the run

    @cached_property
    def settings(self) -> Settings:
        return Settings(self.options)

    @property
    def memory_for_all(self) -> int:
        return self.memory_limit or available_memory() * 3 // 4

    @property
    def memory_per_solver(self) -> int:
        """The bytes that one solver may use: at most half of what all solvers may use together.

        A search needs memory in proportion to its time, so without a memory limit this grows with the time limit.
        """
        minutes = max(1.0, (self.deadline - self.started) / 60)
        return int(
            min(
                max(self.memory_for_all - _EMPTY_WORKER_BYTES, self.memory_for_all // 2) // 2,
                math.inf if self.memory_limit else minutes * self.settings.memory_per_minute * 2**20,
            )
        )

    def seconds_left(self) -> float:
        return self.deadline - time.monotonic()

    def deadline_for_proof(self) -> float:
        """The deadline for finding a proof, once the bounds have met without one.

        It allows as much time again as the run has taken, or all that is left if `self.insist` demands a proof.
        """
        now = time.monotonic()
        return min(
            self.deadline, math.inf if self.insist else now + max(self.settings.proof_least_seconds, now - self.started)
        )
