"""Runs one solver on many graphs inside one process, so that its back end is loaded once."""

import time

from portfolio.engine import verified_deletions
from portfolio.graph.dag import Dag
from portfolio.race.board import Board
from portfolio.race.local import LocalTask
from portfolio.race.settings import Settings
from portfolio.reduction.parts import Reduction
from portfolio.solvers.registry import find_solver, load


def solve_all(name, graphs, reduce, seconds=60, options=None):
    """Lower bound and deleted arcs per graph. The solver starts from a poor solution, so it must find its own."""
    solve = load(find_solver(name).function)
    answers = []
    for arcs in graphs:
        dag = Dag.from_arcs(arcs)
        board = Board(dag, bytes(dag.vertex_count), "start", Reduction(dag) if reduce else None)
        for part in board.parts:
            task = LocalTask(board, part, name, Settings(time.monotonic() + seconds))
            task.in_race = reduce  # so that both of a solver's ways are tried
            task.options = options or {}
            solve(task)
        answers.append((board.lower, verified_deletions(board)[1]))
    return answers
