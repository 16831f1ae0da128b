"""The solver interface. A solver is a function that takes a Task and reports to it."""

from __future__ import annotations

import functools
import math
import time
from array import array
from collections.abc import Callable, Iterable, Mapping

from portfolio.graph.compiled import require_labeling
from portfolio.graph.dag import Dag
from portfolio.problems.arcs.problem import PROBLEM as ARCS
from portfolio.problems.base import Problem
from portfolio.problems.formulations import Encoded, Formulations, Guide, Subtour, formulations_of
from portfolio.settings import Settings

DEFAULT_MEMORY = 2 << 30


class NonsenseError(ValueError):
    """A solver reported something that is no solution at all."""


class Task:
    """One DAG to solve, and the best that anyone knows about it.

    Attributes:
        dag: The graph. Its distance is what the bounds refer to.
        deletes: "arcs" or "vertices".
        fixed: A partial solution that some optimal solution extends. A solver may ignore it. 2 means free.
        deadline: When to stop, on the clock of `time.monotonic`.
        seed: For every random choice.
        options: The user's settings for solvers, by name.
        memory: How many bytes the solver should stay under.
        labels: The best solution so far, one byte per vertex. It agrees with `fixed`. Where arcs are deleted, 1 is
            Fork and 0 is Merge. Where vertices are, 1 is deleted and 0 stays.
        upper: The cost of that solution: the number or weight of what it deletes.
        lower: The best lower bound so far.
    """

    def __init__(
        self,
        dag: Dag,
        labels: bytes,
        *,
        fixed: bytes | None = None,
        lower: int = 0,
        deadline: float = float("inf"),
        seed: int = 0,
        options: Mapping[str, str] | None = None,
        memory: int = DEFAULT_MEMORY,
        problem: Problem = ARCS,
    ) -> None:
        self.dag, self.problem, self.deletes = dag, problem, problem.name
        self.fixed = problem.obvious(dag) if fixed is None else fixed
        self.deadline = deadline
        self.seed = seed
        self.options = options or {}
        self.memory = memory
        self.labels = problem.conform(dag, labels, self.fixed)
        self.upper = problem.cost(dag, self.labels)
        self.lower = lower
        self._has_claimed = False
        self.counters: dict[str, int] = {}

    def seconds_left(self) -> float:
        return max(0.0, self.deadline - time.monotonic())

    def should_stop(self) -> bool:
        """Take in what other solvers found, and say whether time is up or the bounds have met. Call it often."""
        self._refresh()
        return self.lower >= self.upper or time.monotonic() >= self.deadline

    def report_solution(self, labels: Iterable[int]) -> None:
        """Offer a solution, a 0 or 1 per vertex as in `self.labels`. It is ignored unless it beats the best."""
        solution = bytes(labels)
        try:
            require_labeling(self.dag, solution)
            solution = self.problem.conform(self.dag, solution, self.fixed)
            value = self.problem.cost(self.dag, solution)
        except ValueError as error:
            raise NonsenseError(f"reported an invalid solution: {error}") from None
        if value < self.upper:
            self.labels, self.upper = solution, value
            self._publish_solution()

    def report_deletion(self, arcs: Iterable[int]) -> None:
        """Offer a deletion set: arcs as positions in `dag.arcs()`, or vertices where those are deleted."""
        try:
            solution = self.problem.solution_without(self.dag, array("i", arcs))
        except (TypeError, ValueError, OverflowError) as error:
            raise NonsenseError(f"reported an invalid deletion set: {error}") from None
        if solution is None:
            raise NonsenseError("reported a deletion set that does not leave a funnel")
        self.report_solution(solution)

    def report_bound(self, lower: int) -> None:
        """Claim that no solution costs less than `lower`."""
        if lower > self.lower or (lower == self.lower and not self._has_claimed):
            self.lower, self._has_claimed = int(lower), True
            self._publish_bound()

    def report_count(self, name: str, value: int) -> None:
        """Set one of this run's statistics, such as the nodes searched."""
        self.counters[name] = value

    # The race overrides what follows; a plain Task only remembers.

    def _refresh(self) -> None:
        pass

    def _publish_solution(self) -> None:
        pass

    def _publish_bound(self) -> None:
        pass


class RaceTask(Task):
    """A `Task` with extras for built-in solvers, such as models, subtours and proofs. The race hands out only these."""

    # If a proof is wanted: its number for each vertex, or -1. Then `lower` is the best proved bound.
    numbers: array[int] | None = None
    cores = 1  # how many the race has set aside for this solver at the moment

    # The least that the running model charges for a solution with a subtour that it lacks; see `adding_subtours`.
    underpriced: float = math.inf

    @functools.cached_property
    def settings(self) -> Settings:
        return Settings(self.options)

    @functools.cached_property
    def formulations(self) -> Formulations:
        return formulations_of(self.problem, self.dag, self.fixed, self.settings)

    @functools.cached_property
    def subtours(self) -> dict[Subtour, None]:
        """The subtours found so far, as an ordered set. A model that has only these still gives a valid lower bound."""
        return dict.fromkeys(self.formulations.subtours(self.labels))

    def report_model_solution(self, solution: bytes, cost_in_model: int) -> None:
        """Report a solution of a model that may still allow some cycles, and in which it costs `cost_in_model`.

        If that is below the best solution's true cost, this solution's subtours are recorded for the next model.
        """
        self.report_solution(solution)
        if cost_in_model < self.upper and self.learn_subtours(solution):
            self.underpriced = min(self.underpriced, cost_in_model)

    def learn_subtours(self, solution: bytes) -> bool:
        """Add the solution's subtours to `subtours`. Returns whether any was new."""
        known = len(self.subtours)
        self.subtours.update(dict.fromkeys(self.formulations.subtours(solution)))
        return len(self.subtours) > known

    def encode(self, widest: int, link_size: int, guide: Guide | None = None) -> Encoded:
        return self.formulations.tables(widest, link_size, guide, self.subtours)

    def should_stop(self) -> bool:
        """Whether time is up, the bounds have met, or the model should be rebuilt with more subtours.

        A rebuild is due once missing subtours let the model's cost fall below `upper` by a set fraction of the gap.
        """
        if super().should_stop():
            return True
        return self.upper - self.underpriced >= self.settings.subtours_restart * (self.upper - self.lower)

    def clock(self) -> float:
        """The time in seconds by which a solver shares out its effort. A reproducible task counts work instead."""
        return time.monotonic()

    def threads(self) -> int:
        """How many threads to use now; 0 if it is time to stop."""
        return 0 if self.should_stop() else self.cores

    def ask_for_cores(self, most: int) -> None:
        """Say how many threads the coming work could use."""

    def report_proof(self, bound: int, steps: bytes) -> None:
        """Claim a bound, with the certificate steps that prove it for this DAG."""
        self._publish_proof(bound, steps)
        self.report_bound(bound)

    def _publish_proof(self, bound: int, steps: bytes) -> None:
        pass


def adding_subtours(solve: Callable[[RaceTask], None]) -> Callable[[RaceTask], None]:
    """Wrap a solver that models only `task.subtours`, so that it runs again for as long as it learns new ones.

    This is lazy constraint generation. It ends, since every round adds a subtour.
    """

    @functools.wraps(solve)
    def solve_again(task: RaceTask) -> None:
        while True:
            known = len(task.subtours)
            solve(task)
            task.underpriced = math.inf
            if len(task.subtours) == known or task.should_stop():
                return

    return solve_again
