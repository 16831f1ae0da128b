"""`funnel info`."""

import time
from argparse import ArgumentParser, Namespace

from portfolio.cli import arguments
from portfolio.cli.output import ANSWER, say, say_json, table
from portfolio.engine import first_board
from portfolio.graph.dag import FREE
from portfolio.race.local import run_quick_functions
from portfolio.race.settings import Settings
from portfolio.solvers.registry import registered_solvers
from portfolio.text import counted

_QUICK_SECONDS = 1.0


def add_arguments(parser: ArgumentParser) -> None:
    arguments.add_input(parser)
    arguments.add_json(parser)


def run(options: Namespace) -> int:
    graph = arguments.load(options, quiet=True)
    dag = graph.dag
    board = first_board(dag)
    run_quick_functions(board, registered_solvers(), Settings(time.monotonic() + _QUICK_SECONDS))
    assert board.reduction is not None
    fixed = board.reduction.fixed
    sizes = [sum(fixed[v] == FREE for v in component) for component in board.reduction.components]
    sources, sinks = (sum(map(int.__eq__, start, start[1:])) for start in (dag.in_start, dag.out_start))
    if options.json:
        say_json(
            {
                "format_version": 1,
                "reading": graph.raw.reading,
                "notices": graph.notices,
                "vertices_read": len(graph.raw.names),
                "arcs_read": len(graph.raw.tails),
                "vertices": dag.vertex_count,
                "arcs": dag.arc_count,
                "sources": sources,
                "sinks": sinks,
                "free_vertices": sum(sizes),
                "components": len(sizes),
                "largest_component": max(sizes, default=0),
                "lower_bound": board.lower,
                "upper_bound": board.upper,
            }
        )
        return ANSWER
    left = "nothing"
    if sizes:
        left = f"{counted(sum(sizes), 'vertex')} in {counted(len(sizes), 'component')}, {max(sizes):,} in the largest"
    rows = [
        ("file", graph.raw.source),
        *graph.raw.reading.items(),
        ("read", f"{counted(len(graph.raw.names), 'vertex')}, {counted(len(graph.raw.tails), 'arc')}"),
        *(("note", notice) for notice in graph.notices),
        ("DAG", f"{counted(dag.vertex_count, 'vertex')}, {counted(dag.arc_count, 'arc')}"),
        ("ends", f"{counted(sources, 'source')}, {counted(sinks, 'sink')}"),
        ("reduction leaves", left),
        ("distance", f"between {board.lower:,} and {board.upper:,}" if board.gap() else f"{board.upper:,}"),
    ]
    say(*table(rows))
    return ANSWER
