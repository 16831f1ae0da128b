"""One run from a DAG to a verified deletion set: reduce, settle, race, audit, verify."""

from __future__ import annotations

import dataclasses
import time
from collections.abc import Callable

from portfolio.errors import ContradictionError
from portfolio.graph.dag import Dag
from portfolio.graph.labeling import deletion_set
from portfolio.graph.recognition import funnel_labeling
from portfolio.race.board import Board, Part, contradiction
from portfolio.race.local import add_quick_bound, reduced_board, settle_easy_parts
from portfolio.race.settings import Settings
from portfolio.reduction.parts import Reduction
from portfolio.solvers.approx import approximate
from portfolio.solvers.registry import Solver, find_solver

_AUDIT_SECONDS = 0.3
_PROOF_SHARE = 0.25  # of the time, kept back from a solver that cannot prove its bounds


class Engine:
    """`board` has the result. `proofs` is the reduced board with the certificate's steps; it may be the same."""

    def __init__(self, dag: Dag, settings: Settings, on_progress: Callable[[int, int], None] | None = None) -> None:
        self.dag, self.settings, self.on_progress = dag, settings, on_progress
        self.board: Board | None = None
        self.proofs: Board | None = None
        self.interrupted = False

    def run(self, solver: Solver | None, *, reduce: bool, audit: bool = True) -> Board:
        """Race all solvers, or run one. Ctrl-C ends the search, not the run."""
        try:
            self._search(solver, reduce, audit)
        except KeyboardInterrupt:
            self.interrupted = True
        if self.board is None:
            self.board = reduced_board(self.dag)
        if self.settings.certify and self.proofs is None:
            self.proofs = self._reduced_copy(self.board)
        if self.proofs is not None and self.proofs is not self.board:
            _cross_examine(self.board, self.proofs)
            self.proofs.inherit(self.board)  # it started from that board's solution, so its own is no worse
            self.board = self.proofs
        return self.board

    def _search(self, solver: Solver | None, reduce: bool, audit: bool) -> None:
        board = self.board = reduced_board(self.dag) if reduce else Board(self.dag, approximate(self.dag), "approx")
        self._watch(board)
        settings = self.settings
        if reduce and solver is None:
            self.proofs = board
        elif settings.certify:
            deadline = time.monotonic() + (1 - _PROOF_SHARE) * settings.seconds_left()
            settings = dataclasses.replace(settings, deadline=deadline, certify=False)

        if solver is None:
            _race(board, settings)
        elif solver.name == "approx":
            for part in board.parts:
                add_quick_bound(board, part)
        else:
            for part in () if solver.takes_batches else board.parts:
                board.unbatch(part)
            _schedule(board, lambda _: [(solver, 1.0)], settings)

        if self.proofs is board:
            return
        if self.settings.certify:
            self.proofs = self._reduced_copy(board)
            settle_easy_parts(self.proofs, self.settings)
            _schedule(self.proofs, lambda _: [(find_solver("dual"), 1.0)], self.settings)
        elif audit and board.lower == board.upper > 0:
            # A bound is only a solver's word. The quick methods get a chance to refute it, but no credit.
            second_opinion = self._reduced_copy(board)
            settle_easy_parts(second_opinion, Settings(time.monotonic() + _AUDIT_SECONDS))
            _cross_examine(board, second_opinion)

    def _reduced_copy(self, board: Board) -> Board:
        return Board(self.dag, board.labels(), "+".join(board.solution_by()), board.reduction or Reduction(self.dag))

    def _watch(self, board: Board) -> None:
        if (on_progress := self.on_progress) is not None:
            board.on_change = lambda: on_progress(board.lower, board.upper)
            board.on_change()


def _race(board: Board, settings: Settings) -> None:
    settle_easy_parts(board, settings)
    if any(part.gap(settings.certify) for part in board.parts):
        from portfolio.lineup import Lineup

        _schedule(board, Lineup(settings), settings)


def _schedule(board: Board, entrants: Callable[[Part], list[tuple[Solver, float]]], settings: Settings) -> None:
    if any(part.gap(settings.certify) for part in board.parts):
        from portfolio.race.schedule import Schedule

        Schedule(board, entrants, settings).run()


def _cross_examine(first: Board, second: Board) -> None:
    for claimant, finder in ((first, second), (second, first)):
        if claimant.lower > finder.upper:
            raise contradiction(
                "+".join(claimant.bound_by()), claimant.lower, "+".join(finder.solution_by()), finder.upper
            )


def verified_deletions(board: Board) -> tuple[bytes, list[tuple[int, int]]]:
    """The board's labeling and deleted arcs, checked on the untouched DAG by code that knows no labelings."""
    labels = board.labels()
    numbers, tails = deletion_set(board.dag, labels)
    if funnel_labeling(board.dag, numbers) is None or not board.lower <= len(numbers) == board.upper:
        raise ContradictionError(
            f"the final check failed: {len(numbers)} deleted arcs, bounds {board.lower} and {board.upper}. "
            "This is a bug in funnel-portfolio; please report it with the graph.",
            "+".join(board.solution_by()),
        )
    return labels, list(zip(tails, map(board.dag.heads.__getitem__, numbers), strict=True))
