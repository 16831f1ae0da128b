"""The view of a run that `--log` gives: the graph, a line per improvement, and who did what."""

import logging
import sys
import time

from portfolio.graph.weights import as_bounds
from portfolio.problems.instance import Instance
from portfolio.race.board import Board
from portfolio.text import counted, printable, share

_LOGGER = logging.getLogger("portfolio")
_PROGRESS = "{:>8}  {:>12}  {:>12}  {:>11}  {}"
_EFFORTS = "{:<14}  {:>8}  {:>9}  {:>6}"
_LEAST_PAUSE, _PAUSE_SHARE = 0.05, 0.05  # between two lines: seconds, and the part of the time so far


def write(line: str) -> None:
    """Send a line to the handlers of the logger "portfolio", whatever its level. Without any, to standard error."""
    record = _LOGGER.makeRecord(_LOGGER.name, logging.INFO, __file__, 0, printable(line.rstrip()), (), None)
    (_LOGGER if _LOGGER.hasHandlers() else logging.StreamHandler(sys.stderr)).handle(record)


class Log:
    def __init__(self, graph: Instance, started: float) -> None:
        self._graph, self._started = graph, started
        self._shown: tuple[int, int] | None = None  # the bounds in the last line
        self._waiting = ""  # the line for the last improvement, if it came too soon
        self._next_line = 0.0
        traits = "".join(f", with {trait}" for trait in sorted(graph.traits - {graph.problem.name}))
        sizes = f"{counted(graph.dag.vertex_count, 'vertex')}, {counted(graph.arc_count, 'arc')}"
        write(f"graph: {sizes}{traits}; deleting {graph.problem.name}")

    def _introduce(self, board: Board) -> None:
        if board.reduction is None:
            write("reduction: off")
        else:
            sizes = list(map(len, board.reduction.components))
            left = f"{counted(sum(sizes), 'open vertex')} in {counted(len(sizes), 'component')}"
            write(
                f"reduction: left {left}" + (f", the largest with {max(sizes, default=0):,}" if len(sizes) > 1 else "")
            )
        write("")
        write(_PROGRESS.format("seconds", "lower bound", "best", "gap", "solver"))

    def follow(self, board: Board) -> None:
        """Log the board's bounds if they changed, at a limited rate. Call it after any change, and now and then."""
        if self._shown is None:
            self._introduce(board)
        seconds = time.monotonic() - self._started
        if (bounds := (board.lower, board.upper)) != self._shown:
            graph, self._shown = self._graph, bounds
            lower, upper = as_bounds(graph.true_bound(bounds[0]), graph.true_bound(bounds[1]), graph.raw.weights)
            gap = share((upper - lower) / (upper or 1))
            self._waiting = _PROGRESS.format(f"{seconds:.2f}", f"{lower:,}", f"{upper:,}", gap, board.last_solver)
        if self._waiting and seconds >= self._next_line:
            self._next_line = seconds + max(_LEAST_PAUSE, _PAUSE_SHARE * seconds)
            self._flush()

    def _flush(self) -> None:
        if self._waiting:
            write(self._waiting)
            self._waiting = ""

    def summarize(self, board: Board, checker_seconds: float | None) -> None:
        self.follow(board)
        self._flush()
        write("")
        write(_EFFORTS.format("solver", "seconds", "solutions", "bounds"))
        for solver, effort in sorted(board.efforts.items(), key=lambda entry: -entry[1].seconds):
            write(_EFFORTS.format(solver, f"{effort.seconds:.2f}", f"{effort.solutions:,}", f"{effort.bounds:,}"))
        if checker_seconds is not None:
            write(_EFFORTS.format("checker", f"{checker_seconds:.2f}", "", ""))
        write("")
