"""`funnel explain`."""

from argparse import ArgumentParser, Namespace

from portfolio.cli import arguments
from portfolio.cli.output import ANSWER, INTERRUPTED, NO_ANSWER, note, say, say_json, tell
from portfolio.errors import InputError
from portfolio.outputs import drawing
from portfolio.outputs.explanation import as_dot, describe
from portfolio.problems.registry import problem_of_item
from portfolio.race.limits import DEFAULT_TIME_LIMIT
from portfolio.run.explanation import explain
from portfolio.run.request import Request


def add_arguments(parser: ArgumentParser) -> None:
    arguments.add_input(parser)
    parser.add_argument("names", nargs="+", metavar="NAME", help="the tail and the head of an arc, or one vertex")
    arguments.add_keep(parser)
    parser.add_argument("--start", metavar="FILE", help="the deletion list or --json result that the question is about")
    parser.add_argument("-o", "--output", metavar="PICTURE", help="draw the forbidden subgraph: .svg, .png, .pdf, .dot")
    arguments.add_json(parser)
    arguments.add_limits(parser, DEFAULT_TIME_LIMIT)
    parser.set_defaults(delete=None)


def run(options: Namespace) -> int:
    options.delete, name = problem_of_item(options.names, options.delete)
    if options.output == "-":
        raise InputError("standard output is taken by the explanation; name a file")
    if options.output is not None:
        drawing.kind_for(options.output)
    arguments.refuse_second_standard_input(options.file, options.keep, options.start)
    request = Request(start=options.start, **arguments.limits(options))
    graph = arguments.load(options).keeping_listed(options.keep)
    (item,) = graph.items.find_all([name])
    explanation = explain(graph, item, request)
    tell(explanation.notices)
    if explanation.stopped_by == "time-limit":
        note(f"stopped at the time limit of {options.time_limit:g} s; for more, raise --time-limit")
    if options.json:
        say_json(explanation.to_dict())
    else:
        say(*describe(graph, explanation))
    if options.output is not None:
        drawing.save(options.output, "".join(as_dot(graph, explanation)))
    if explanation.stopped_by == "interrupt":
        return INTERRUPTED
    return NO_ANSWER if explanation.deleted_in is None else ANSWER
