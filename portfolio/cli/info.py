"""`funnel info`."""

import time
from argparse import ArgumentParser, Namespace
from typing import Any

from portfolio.cli import arguments
from portfolio.cli.each import run_on_each
from portfolio.cli.output import ANSWER, say, say_json, table
from portfolio.graph.compiled import LARGEST_NUMBER, funnel_number
from portfolio.graph.dag import FREE
from portfolio.graph.weights import as_bounds
from portfolio.inputs.reading import SEPARATORS, Layout, Reading
from portfolio.inputs.report import InputGraph
from portfolio.problems.instance import Instance
from portfolio.race.limits import Limits
from portfolio.race.local import run_quick_functions
from portfolio.run.stages import first_board, verified_deletion
from portfolio.run.start import Start, feasible_solution
from portfolio.solvers.registry import registered_solvers
from portfolio.text import counted

COLUMNS = ("vertices", "arcs", "funnel number", "lower bound", "upper bound")
_QUICK_SECONDS = 1.0


def add_arguments(parser: ArgumentParser) -> None:
    arguments.add_inputs(parser)
    arguments.add_jobs(parser)
    arguments.add_json(parser)


def _described_layout(layout: Layout) -> dict[str, str]:
    tail, head = (layout.title(i) if layout.header and layout.title(i) else i + 1 for i in (layout.tail, layout.head))
    place = f" (header on line {layout.header[0]})" if layout.header and layout.header[0] > 0 else ""
    used = (layout.tail, layout.head, layout.weight)
    return {
        "weights": "" if layout.weight < 0 else layout.title(layout.weight) or f"column {layout.weight + 1}",
        "columns": f"{tail} -> {head}{place}",
        "ignored columns": ", ".join(title for i, title in enumerate(layout.titles) if title and i not in used),
    }


def _described(reading: Reading) -> dict[str, str]:
    texts = {
        "compression": reading.compression,
        "file": reading.container,
        "encoding": reading.encoding,
        "format": reading.format,
        "separator": SEPARATORS.get(reading.delimiter, ""),
        **(_described_layout(reading.layout) if reading.layout else {}),
        "direction": "reversed" if reading.is_reversed else "",
    }
    return {name: text for name, text in texts.items() if text}


def facts(options: Namespace, graph: Instance) -> tuple[dict[str, Any], int]:
    dag, start = graph.dag, feasible_solution(graph)
    board = first_board(dag, graph.problem, Start(start if isinstance(start, bytes) else None))
    run_quick_functions(board, registered_solvers(), Limits(time.monotonic() + _QUICK_SECONDS))
    assert board.reduction is not None
    fixed = board.reduction.fixed
    sizes = [sum(fixed[v] == FREE for v in component) for component in board.reduction.components]
    sources, sinks = (sum(map(int.__eq__, ends, ends[1:])) for ends in (dag.in_start, dag.out_start))
    upper = (
        graph.true_bound(board.upper)
        if graph.weights is None
        else graph.worth(verified_deletion(board).arcs + graph.loops)
    )
    bounds = (
        (None, None) if isinstance(start, dict) else as_bounds(graph.true_bound(board.lower), upper, graph.raw.weights)
    )
    return {
        "format_version": 1,
        "reading": _described(graph.raw.reading) if isinstance(graph.raw, InputGraph) else {},
        "notices": graph.notices,
        "vertices_read": len(graph.raw.names),
        "arcs_read": len(graph.raw.tails),
        "vertices": dag.vertex_count,
        "arcs": graph.arc_count,
        "sources": sources,
        "sinks": sinks,
        "funnel_number": None if graph.loops or dag.components is not None else funnel_number(dag),
        "free_vertices": sum(sizes),
        "components": len(sizes),
        "largest_component": max(sizes, default=0),
        "lower_bound": bounds[0],
        "upper_bound": bounds[1],
    }, ANSWER


def row(facts: dict[str, Any]) -> list[object]:
    return ["-" if facts[key] is None else facts[key] for key in (title.replace(" ", "_") for title in COLUMNS)]


def one(options: Namespace, graph: Instance) -> int:
    found, code = facts(options, graph)
    if options.json:
        say_json(found)
        return code
    left, number, lower, upper = "nothing", found["funnel_number"], found["lower_bound"], found["upper_bound"]
    if found["components"]:
        left = f"{counted(found['free_vertices'], 'vertex')} in {counted(found['components'], 'component')}"
        left += f", {found['largest_component']:,} in the largest"
    rows = [
        ("file", graph.raw.source),
        *found["reading"].items(),
        ("read", f"{counted(found['vertices_read'], 'vertex')}, {counted(found['arcs_read'], 'arc')}"),
        *(("note", notice) for notice in graph.notices),
        ("DAG" if number else "digraph", f"{counted(found['vertices'], 'vertex')}, {counted(found['arcs'], 'arc')}"),
        ("ends", f"{counted(found['sources'], 'source')}, {counted(found['sinks'], 'sink')}"),
        *([("funnel number", f"{'at least ' if number == LARGEST_NUMBER else ''}{number:,}")] if number else []),
        ("reduction leaves", left),
        (
            "distance",
            "infeasible" if lower is None else f"between {lower:,} and {upper:,}" if lower < upper else f"{upper:,}",
        ),
    ]
    say(*table(rows))
    return code


def run(options: Namespace) -> int:
    return run_on_each(options, one, quiet=True)
