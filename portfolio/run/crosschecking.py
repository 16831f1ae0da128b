"""What a cross-check returns. Pickled ones name this module, so it stays where it is."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal

Status = Literal[
    "optimal",
    "timeout",
    "incomplete",
    "failed",
    "memout",
    "wrong",
    "disputed",
    "interrupted",
    "infeasible",
    "unreadable",
]


@dataclass(frozen=True)
class Entry:
    """One solver's result in a cross-check. The status "incomplete" means that it gave up with a gap left."""

    solver: str
    status: Status
    lower_bound: float | None
    distance: float | None
    seconds: float
    detail: str = ""
    certified: bool = False  # by a proof from this run
    confirmed: bool = False  # it is optimal, and a checked proof from any run agrees
    unverified: bool = False  # it printed a number and no solution
    traceback: str = ""  # of a crash: a plug-in's frames, or the end of a program's standard error


@dataclass(frozen=True)
class CrossCheck:
    entries: list[Entry]
    contradictions: list[str]
    best_solution: list[Any] | None = None  # the deleted arcs or vertices
    notices: Sequence[str] = ()  # about the graph

    @property
    def consistent(self) -> bool:
        """Whether no solver is provably wrong. That alone is not agreement: all may have timed out."""
        return not self.contradictions

    @property
    def agreeing(self) -> list[str]:
        """The solvers that proved the same optimum; none if there is a contradiction."""
        return [entry.solver for entry in self.entries if entry.status == "optimal" and self.consistent]

    @property
    def distance(self) -> float | None:
        """The optimum, if one was proved and nothing contradicts it."""
        return next((entry.distance for entry in self.entries if entry.solver in self.agreeing), None)
