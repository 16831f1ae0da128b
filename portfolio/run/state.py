"""What the stages of one run share."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

from portfolio.graph.weights import as_number
from portfolio.problems.instance import Instance
from portfolio.race.board import Board
from portfolio.race.limits import Limits
from portfolio.run.goal import reached_goal
from portfolio.run.request import Request
from portfolio.run.start import Start

if TYPE_CHECKING:
    from portfolio.proof.certifier import Certifier
    from portfolio.run.log import Log
    from portfolio.selection.selector import Selector

Progress = Callable[[float, float], None]


class Run:
    """The state that the stages of one run share. Close it at the end.

    Creating it starts the checker, if a proof is wanted, which reads the graph while the first stage works.
    """

    def __init__(
        self, graph: Instance, request: Request, limits: Limits, start: Start, on_progress: Progress | None
    ) -> None:
        self.graph, self.request, self.limits, self.start = graph, request, limits, start
        self._on_progress = on_progress
        self._board: Board | None = None
        self.solution = b""  # the one to report, once that is settled
        self.was_interrupted = self.was_cut_off = self.is_reproducible = self.returns_start = False
        self.selector: Selector | None = None
        if request.selector is not None:
            from portfolio.selection.selector import Selector

            self.selector = Selector.load(request.selector)
        self.log: Log | None = None
        if request.log:
            from portfolio.run.log import Log

            self.log = Log(graph, limits.started)
        self.certifier: Certifier | None = None
        if limits.certify:
            from portfolio.proof.certifier import Certifier

            self.certifier = Certifier(graph, graph.problem.name, request.keep_certificate, limits.settings)

    @property
    def has_board(self) -> bool:
        return self._board is not None

    @property
    def board(self) -> Board:
        """The board with the best solution and bounds. A stage may replace it by one on the reduced graph."""
        assert self._board is not None
        return self._board

    @board.setter
    def board(self, board: Board) -> None:
        self._board = board
        board.is_enough = lambda: reached_goal(self.graph, self.request, board)
        if not self.was_interrupted:
            board.on_change = self._report_progress
            board.on_change()

    def _report_progress(self) -> None:
        if self.log is not None:
            self.log.follow(self.board)
        if self._on_progress is not None:
            bounds = map(self.graph.true_bound, (self.board.lower, self.board.upper))
            self._on_progress(*(as_number(bound, self.graph.raw.weights) for bound in bounds))

    def close(self) -> None:
        if self.certifier is not None:
            self.certifier.close()
