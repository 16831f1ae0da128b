"""`funnel draw`."""

import os
from argparse import ArgumentParser, Namespace

from portfolio import drawing
from portfolio.cli import arguments
from portfolio.cli.output import ANSWER, INTERRUPTED, emit, note, say
from portfolio.cli.solve import solve_with_status
from portfolio.errors import InputError
from portfolio.files import write_atomically
from portfolio.race.settings import DEFAULT_TIME_LIMIT
from portfolio.solving import Request


def add_arguments(parser: ArgumentParser) -> None:
    arguments.add_input(parser)
    parser.add_argument("-o", "--output", required=True, metavar="PICTURE", help=".svg, .png, .pdf, or .dot")
    parser.add_argument(
        "--max-vertices",
        type=arguments.positive,
        default=100,
        metavar="N",
        help="of a larger graph, draw the surroundings of the deleted arcs (default: %(default)s)",
    )
    arguments.add_limits(parser, DEFAULT_TIME_LIMIT)


def run(options: Namespace) -> int:
    kind = "dot" if options.output == "-" else os.path.splitext(options.output)[1][1:].lower()
    if kind in ("svg", "png", "pdf"):
        drawing.find_graphviz()
    elif kind not in ("dot", "gv"):
        raise InputError(f"cannot draw to {options.output}; end the name in .svg, .png, .pdf or .dot")
    arguments.refuse_overwriting(options.file, options.output)
    graph = arguments.load(options)
    outcome = solve_with_status(graph, Request(**arguments.limits(options)))
    excerpt = drawing.choose_excerpt(graph.dag, outcome.deleted, options.max_vertices)
    if excerpt.note:
        note(f"the graph is large: {excerpt.note}; raise --max-vertices for more")
    if options.output != "-":
        say(f"distance {outcome.result.distance}, {outcome.result.status}")
    dot = drawing.as_dot(graph, outcome, excerpt)
    if kind in ("dot", "gv"):
        emit(options.output, dot)
    else:
        write_atomically(options.output, drawing.render("".join(dot), kind))
    return INTERRUPTED if outcome.result.stopped_by == "interrupt" else ANSWER
