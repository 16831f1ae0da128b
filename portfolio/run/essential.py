"""Finds the *essential* deletions: those that every optimal set has.

The candidates are the deletions of one optimal set. Any optimal set that keeps a candidate rules it out, and a random
walk among solutions of equal cost finds most such sets. Then the graph is solved again, with all weights times a factor
and a surcharge of one unit on each candidate. If nothing beats the known set there, every optimal set pays the whole
surcharge, and the proof of that bound shows that the candidates are essential. Otherwise the better solution either
rules out more candidates, or is not optimal for the true weights, and the factor grows.

It is exact. Each round is a weighted solve, and there are at most as many as candidates, plus their logarithm.
"""

import dataclasses
import time

from portfolio.graph.weights import Exact, as_number
from portfolio.problems.base import Item
from portfolio.problems.formulations import formulations_of
from portfolio.race.board import contradiction
from portfolio.race.limits import Limits
from portfolio.result import StoppedBy
from portfolio.run.conclusion import Outcome
from portfolio.run.request import Request
from portfolio.run.solving import is_proved, solve_from
from portfolio.run.start import Start
from portfolio.solvers.registry import RACE

_COLD = 1e-6  # a temperature at which no move is taken that costs anything


class EssentialSearch:
    def __init__(self, best: Outcome, request: Request, limits: Limits) -> None:
        self._graph, self._request, self._limits, self._best = best.graph, request, limits, best
        self._solution = best.solution  # optimal, and deletes all candidates
        self._factor = limits.settings.essential_first_factor
        self._rounds = 0
        self.essential: set[Item] = set(best.graph.loops)
        self.candidates = set(best.deletion.chosen()) - self.essential
        self.stopped_by = best.result.stopped_by

    def run(self) -> None:
        """Test the `candidates`: move the essential ones to `essential`, drop the others, and leave any undecided.

        Does nothing unless the given result is optimal and was not interrupted. Ctrl-C only sets `stopped_by`.
        """
        if self._best.result.status != "optimal" or self.stopped_by == "interrupt":
            return
        try:
            self._walk_from(self._solution)
            while self.candidates and self._take_round():
                pass
        except KeyboardInterrupt:
            self.stopped_by = "interrupt"

    def _walk_from(self, solution: bytes) -> None:
        graph, settings = self._graph, self._limits.settings
        is_rounded = graph.scale is not None and not graph.scale.is_exact  # then a tie for the solvers may be none
        if is_rounded or self._limits.seconds_left() <= 0:
            return
        dag, problem = graph.dag, graph.problem
        solution = problem.conform(dag, solution, obvious := problem.obvious(dag))  # as the moves leave those alone
        optimum, idle_sweeps = problem.cost(dag, solution), 0
        annealer = formulations_of(problem, dag, obvious, settings).annealer(solution, self._rounds)
        while self.candidates and idle_sweeps < settings.essential_patience and self._limits.seconds_left() > 0:
            is_optimal = problem.cost(dag, solution) == optimum  # the moves may overlook a cycle
            kept = graph.items.keepable(solution, self.candidates) if is_optimal else set()
            self.candidates -= kept
            idle_sweeps = 0 if kept else idle_sweeps + 1
            annealer.sweep(_COLD, 1)
            solution = annealer.solution()

    def _take_round(self) -> bool:
        """Solve once with surcharges on the items that may be essential. Returns whether to try another round.

        Items that prove essential or avoidable leave `candidates`. Raises ContradictionError if the optimum is beaten.
        """
        graph, known = self._graph, self._best
        if self._limits.seconds_left() <= 0:
            self.stopped_by = "time-limit"
            return False
        found = self._solve_with_surcharge()
        kept = self.candidates.difference(found.deletion.chosen())
        excess = self._units(found) - self._units(known)
        if excess < 0:
            price = as_number(graph.price(found.deletion), graph.raw.weights)
            raise contradiction("+".join(known.result.bound_by), known.result.distance, RACE, price)
        if len(kept) <= self._factor * excess:  # the known set is no worse
            if is_proved(found, self._request):
                self.essential, self.candidates = self.essential | self.candidates, set()
            self._note_stop(found.result.stopped_by)
            return False
        if excess:
            self._factor *= 2
        else:
            self.candidates, self._solution = self.candidates - kept, found.solution
            self._walk_from(found.solution)
        if found.result.stopped_by in (None, "gap"):
            return True
        self._note_stop(found.result.stopped_by)
        return False

    def _note_stop(self, reason: StoppedBy | None) -> None:
        if self.candidates:
            self.stopped_by = reason

    def _solve_with_surcharge(self) -> Outcome:
        graph, proves = self._graph, self._request.certify is not False
        self._rounds += 1
        if self._request.log:
            from portfolio.run.log import write

            write(f"essential: round {self._rounds}, factor {self._factor}, candidates {len(self.candidates):,}")
        surcharged = graph.items.reweighted(self._factor, self.candidates, 1)
        limits = dataclasses.replace(self._limits, started=time.monotonic(), certify=proves, insist=proves)
        to_beat = surcharged.price(self._best.deletion)
        one_deletion = to_beat // len(self._best.deletion.chosen())

        def is_close_enough(lower: Exact, upper: Exact) -> bool:
            """Whether to stop, as the search has beaten `self._best` under the surcharged weights with a small gap.

            The gap is small if it is less than the mean surcharged weight of the items that `self._best` deletes.
            """
            return upper < to_beat and upper - lower < one_deletion

        request = Request(certify=proves, is_close_enough=is_close_enough)
        return solve_from(surcharged, request, limits, Start(self._solution))

    def _units(self, outcome: Outcome) -> Exact:
        """The true cost of the outcome's deletions, times 10^decimals so that it is an integer."""
        units_in_one: int = 10 ** (self._graph.weights.decimals if self._graph.weights else 0)
        return units_in_one * self._graph.price(outcome.deletion)
