"""One run from a DAG to a verified deletion set.

The engine holds one board. It fills it by the race or by one solver, replaces it by a reduced one if a proof has still
to be found, and at last checks the deletion set on the untouched DAG. Solvers are picked by what their registry lines
say that they can do.
"""

from __future__ import annotations

import dataclasses
import time
from collections.abc import Callable
from typing import TYPE_CHECKING

from portfolio.errors import ContradictionError
from portfolio.graph.dag import Dag
from portfolio.problems.arcs.problem import PROBLEM as ARCS
from portfolio.problems.base import Deletion, Problem
from portfolio.race.board import REDUCTION, Board, Part
from portfolio.race.limits import Limits
from portfolio.race.local import run_quick_functions
from portfolio.settings import DEFAULTS, Settings
from portfolio.solvers.registry import Solver, registered_solvers

if TYPE_CHECKING:
    from portfolio.proof.certifier import Certifier
    from portfolio.selection.selector import Selector


def first_board(
    dag: Dag, problem: Problem = ARCS, start: bytes | None = None, settings: Settings = DEFAULTS, *, reduce: bool = True
) -> Board:
    """Its solution is no worse than `start`."""
    reduction = problem.reduce(dag, settings) if reduce else None
    if reduction is not None and not reduction.free_count:
        return Board(dag, reduction.fixed, REDUCTION, reduction, problem)
    labels = problem.approximate(dag)
    if start is not None and problem.cost(dag, start) <= problem.cost(dag, labels):
        labels = start
    return Board(dag, labels, "approx", reduction, problem)


class Engine:
    def __init__(
        self,
        begin: Callable[..., Board],
        limits: Limits,
        selector: Selector | None = None,
        certifier: Certifier | None = None,
        on_progress: Callable[[int, int], None] | None = None,
    ) -> None:
        """`begin` is `first_board`, with all its arguments but `reduce`."""
        self.begin, self.limits, self.selector, self.on_progress = begin, limits, selector, on_progress
        self.certifier = certifier
        self.board: Board | None = None
        self.interrupted = False

    def run(self, solver: Solver | None, *, reduce: bool, audit: bool = True) -> Board:
        """Race all solvers, or run one. Ctrl-C ends the search, not the run."""
        try:
            self._search(solver, reduce, audit)
        except KeyboardInterrupt:
            self.interrupted = True
        board = self.board or self.begin()
        board.require_consistency()
        if self.certifier is not None and board.certifier is None:
            board = self._certified(board.reduced())
        return board

    def _search(self, solver: Solver | None, reduce: bool, audit: bool) -> None:
        board, limits = self._adopt(self.begin(reduce=reduce)), self.limits
        if solver is None and reduce:
            self._race(self._certified(board), limits)
            return
        if limits.certify:
            deadline = time.monotonic() + (1 - limits.settings.proof_reserve) * limits.seconds_left()
            limits = dataclasses.replace(limits, deadline=deadline, certify=False)
        if solver is None:
            self._race(board, limits)
        else:
            _run_alone(board, solver, limits)
        if self.limits.certify:
            _prove(self._certified(self._adopt(board.reduced())), self.limits)
        elif audit and board.lower == board.upper > 0:
            _audit(board, limits)

    def _adopt(self, board: Board) -> Board:
        self.board = board
        if (on_progress := self.on_progress) is not None:
            board.on_change = lambda: on_progress(board.lower, board.upper)
            board.on_change()
        return board

    def _certified(self, board: Board) -> Board:
        if self.certifier is not None:
            board.certify_by(self.certifier)
        return board

    def _race(self, board: Board, limits: Limits) -> None:
        if limits.settings.race_quick_solvers:
            run_quick_functions(board, registered_solvers(), limits)
        if board.open_parts(limits.certify):
            from portfolio.run.shares import Shares

            _schedule(board, Shares(self.selector, limits.settings), dataclasses.replace(limits, racing=True))


def _run_alone(board: Board, solver: Solver, limits: Limits) -> None:
    if solver.quick == solver.function:
        run_quick_functions(board, [solver], limits)
        return
    for part in () if solver.takes_batches else board.parts:
        board.unbatch(part)
    _schedule(board, lambda _: [(solver, 1.0)], limits)


def _prove(board: Board, limits: Limits) -> None:
    run_quick_functions(board, registered_solvers(), limits)
    provers = [(solver, 1.0) for solver in registered_solvers() if solver.proves and solver.scales]
    _schedule(board, lambda _: provers, dataclasses.replace(limits, racing=True))


def _audit(board: Board, limits: Limits) -> None:
    """A bound is only a solver's word. The quick functions get a chance to refute it, but no credit."""
    second_opinion = board.reduced()
    run_quick_functions(second_opinion, registered_solvers(), Limits(time.monotonic() + limits.settings.race_audit))
    second_opinion.require_consistency()


def _schedule(board: Board, entrants: Callable[[Part], list[tuple[Solver, float]]], limits: Limits) -> None:
    if board.open_parts(limits.certify):
        from portfolio.race.schedule import Schedule

        Schedule(board, entrants, limits).run()


def verified_deletion(board: Board) -> Deletion:
    """What the board's solution deletes, checked on the untouched graph."""
    deletion = board.problem.verify(board.dag, board.labels())
    if deletion is None or not board.lower <= deletion.cost == board.upper:
        raise ContradictionError(
            f"the final check failed, with bounds {board.lower} and {board.upper}. "
            "This is a bug in funnel-portfolio; please report it with the graph.",
            "+".join(board.solution_by()),
        )
    return deletion
