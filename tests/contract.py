"""Runs one solver on many graphs inside one process, so that its back end is loaded once."""

import importlib
import time

from portfolio.inputs.objects import raw_graph
from portfolio.problems.instance import Instance
from portfolio.race.board import Board
from portfolio.race.limits import Limits
from portfolio.race.local import LocalTask
from portfolio.run.stages import verified_deletion
from portfolio.solvers.plug_ins import load
from portfolio.solvers.registry import find_solver
from portfolio.solvers.task import RaceTask


def named(arcs, **question):
    """`arcs` may be a dict of their weights."""
    is_weighted = isinstance(arcs, dict)
    return Instance(raw_graph([(*arc, arcs[arc]) for arc in arcs] if is_weighted else arcs, is_weighted), **question)


def solve_all(name, graphs, reduce, seconds=60, question=None):
    """Lower bound and what is deleted, per graph. The solver starts from a poor solution, so it must find its own."""
    solve = load(find_solver(name).function)
    answers = []
    for arcs in graphs:
        graph = named(arcs, **question or {})
        dag, problem, of_arcs = graph.dag, graph.problem, graph.problem.name == "arcs"
        start = bytes([not of_arcs]) * dag.vertex_count
        board = Board(dag, start, "start", problem.reduce(dag) if reduce else None, problem)
        for part in board.parts:
            task = LocalTask(board, part, name, Limits(time.monotonic() + seconds))
            solve(task)
        deletion = verified_deletion(board)
        deleted = [tuple(map(graph.name, arc)) for arc in deletion.arcs + graph.loops]
        answers.append(
            (graph.true_bound(board.lower), deleted if of_arcs else list(map(graph.name, deletion.vertices)))
        )
    return answers


def bounds_of_model(module, options, graphs):
    """What a back end claims by itself, with no race around it."""
    tasks = [RaceTask(dag := named(arcs).dag, bytes(dag.vertex_count), options=options) for arcs in graphs]
    for task in tasks:
        importlib.import_module(f"portfolio.models.{module}").solve(task)
    return [(task.lower, task.upper) for task in tasks]
