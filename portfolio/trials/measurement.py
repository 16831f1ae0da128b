"""The record of one entrant's run on one graph, from the trial through the judging to the store."""

from __future__ import annotations

import dataclasses
from typing import NamedTuple

from portfolio.problems.base import Item
from portfolio.run.crosschecking import Entry, Status


class Measurement(NamedTuple):
    status: Status
    lower_bound: float | None = None
    distance: float | None = None
    wall_seconds: float = 0.0  # of the whole process, in a benchmark
    solve_seconds: float | None = None  # that the entrant is charged
    cpu_seconds: float | None = None
    peak_memory: int | None = None  # bytes, of the largest process
    cores: int = 1
    timeline: str = "[]"  # JSON: seconds of solving, lower bound, upper bound
    detail: str = ""  # for people only
    confirmed: bool = False  # it is optimal, and a checked proof from any run agrees
    traceback: str = ""  # of a crash: a plug-in's frames, or the end of a program's standard error
    certified: bool = False  # by a proof from this run
    # The rest has no column in a store, which knows the first two by the run's setup.
    entrant: str = ""  # its name
    unverified: bool = False  # it printed a number and no solution
    claims_bound: bool = False  # the bound is the solver's own, and not just what it was given
    deleted: list[Item] | None = None  # the solution, by the graph's own names

    @property
    def seconds(self) -> float:
        """The run's solving time if one was recorded, and else its wall time, as in some runs of version 1 stores."""
        return self.wall_seconds if self.solve_seconds is None else self.solve_seconds

    def held_to(self, time_limit: float | None) -> Measurement:
        """This run, with its status changed from "optimal" to "timeout" if it took longer than `time_limit`."""
        is_late = self.status == "optimal" and time_limit is not None and self.seconds > time_limit
        return self._replace(status="timeout") if is_late else self

    def published(self) -> Entry:
        """This run as the public `Entry` that `crosscheck` and `fuzz` report."""
        return Entry(self.entrant, *(getattr(self, field.name) for field in dataclasses.fields(Entry)[1:]))


STORED_FIELDS = Measurement._fields[: Measurement._fields.index("entrant")]
