"""Runs the exact solvers one after another on the same unreduced graph, and holds their bounds against each other."""

from __future__ import annotations

import dataclasses
import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Literal

from portfolio.errors import ContradictionError
from portfolio.problems.instance import Instance
from portfolio.race.board import contradiction
from portfolio.result import Result
from portfolio.run.pipeline import solve_instance
from portfolio.run.request import Request
from portfolio.run.state import Progress
from portfolio.solvers.registry import RACE, all_solvers, find_solver, require_fit

Status = Literal["optimal", "timeout", "incomplete", "failed", "wrong", "interrupted", "infeasible"]


@dataclass(frozen=True)
class Entry:
    """One solver's answer. "incomplete" means that it stopped by itself with a gap, as `dp` does on a wide graph."""

    solver: str
    status: Status
    lower_bound: float | None
    distance: float | None
    seconds: float
    detail: str = ""
    certified: bool = False


@dataclass(frozen=True)
class CrossCheck:
    entries: list[Entry]
    contradictions: list[str]

    @property
    def consistent(self) -> bool:
        """No solver is provably wrong. That alone is not agreement: all may have timed out."""
        return not self.contradictions

    @property
    def agreeing(self) -> list[str]:
        """The solvers that proved the same optimum; none if there is a contradiction."""
        return [entry.solver for entry in self.entries if entry.status == "optimal" and self.consistent]

    @property
    def distance(self) -> float | None:
        """The optimum, if one was proved and nothing contradicts it."""
        return next((entry.distance for entry in self.entries if entry.solver in self.agreeing), None)


def status_of(result: Result) -> Status:
    if result.stopped_by == "interrupt":
        return "interrupted"
    if any(failure["kind"] == "wrong" for failure in result.failures):
        return "wrong"
    if result.status == "optimal":
        return "optimal"
    if result.stopped_by == "time-limit":
        return "timeout"
    return "failed" if result.failures else "incomplete"


def enter(graph: Instance, request: Request, on_progress: Progress | None = None) -> Entry:
    started = time.monotonic()
    try:
        result = solve_instance(graph, request, on_progress).result
    except ContradictionError as error:
        return Entry(request.solver, "wrong", None, None, time.monotonic() - started, str(error))
    if result.status == "infeasible":
        return Entry(request.solver, "infeasible", None, None, result.seconds, "the arcs that must stay are no funnel")
    detail = "; ".join(f"solver {failure['solver']!r} {failure['reason']}" for failure in result.failures)
    return Entry(
        request.solver, status_of(result), result.lower_bound, result.distance, result.seconds, detail, result.certified
    )


def find_contradictions(entries: Sequence[Entry]) -> list[str]:
    found = [entry.detail for entry in entries if entry.status == "wrong"]
    solutions = [(entry.distance, entry.solver) for entry in entries if entry.distance is not None]
    if solutions:
        best, finder = min(solutions)
        claims = [(entry.solver, entry.lower_bound or 0) for entry in entries]
        found += (str(contradiction(solver, lower, finder, best)) for solver, lower in claims if lower > best)
    return list(dict.fromkeys(found))


def entrants_for(solvers: Iterable[str] | None, traits: frozenset[str]) -> list[str]:
    """By default, every installed exact solver that takes the problem, and the race."""
    if solvers is None:
        return [*(s.name for s in all_solvers() if s.exact and s.can_take(traits) and s.is_installed()), RACE]
    names = list(solvers)
    for name in names:
        if name != RACE:
            require_fit(find_solver(name), traits)
    return names


def cross_check(
    graph: Instance, solvers: Iterable[str] | None, request: Request, on_start: Callable[[str], None] | None = None
) -> CrossCheck:
    solvers = entrants_for(solvers, graph.traits)
    entries: list[Entry] = []
    for own_request in [dataclasses.replace(request, solver=name, audit=False) for name in solvers]:
        if on_start is not None:
            on_start(own_request.solver)
        entries.append(enter(graph, own_request))
        if entries[-1].status == "interrupted":
            break
    return CrossCheck(entries, find_contradictions(entries))
