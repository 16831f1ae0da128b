"""`funnel draw`."""

from argparse import ArgumentParser, Namespace

from portfolio.cli import arguments
from portfolio.cli.output import ANSWER, INTERRUPTED, emit, note, say
from portfolio.cli.solve import solve_with_status
from portfolio.outputs import drawing
from portfolio.race.limits import DEFAULT_TIME_LIMIT
from portfolio.run.pipeline import solve_or_refuse
from portfolio.run.request import Request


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
    parser.add_argument("--essential", action="store_true", help="set apart the deletions that every optimal set has")
    arguments.add_limits(parser, DEFAULT_TIME_LIMIT)


def run(options: Namespace) -> int:
    drawing.kind_for(options.output)
    graph = arguments.load(options)
    outcome = solve_with_status(
        graph, Request(essential=options.essential, **arguments.limits(options)), solve_or_refuse
    )
    excerpt = drawing.choose_excerpt(outcome, options.max_vertices)
    if excerpt.note:
        note(f"the graph is large: {excerpt.note}; raise --max-vertices for more")
    if options.output != "-":
        say(f"distance {outcome.result.distance}, {outcome.result.status}")
    dot = drawing.as_dot(outcome, excerpt)
    if options.output == "-":
        emit(options.output, dot)
    else:
        drawing.save(options.output, "".join(dot))
    return INTERRUPTED if outcome.result.stopped_by == "interrupt" else ANSWER
