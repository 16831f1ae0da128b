"""`funnel link`."""

from argparse import ArgumentParser, Namespace

from portfolio.cli import arguments
from portfolio.cli.output import ANSWER, NO, NO_ANSWER, say, say_json, tell
from portfolio.cli.reading import add_reading_options, reading_options
from portfolio.inputs.read import read_graph
from portfolio.inputs.weighing import WeightsIgnored
from portfolio.linkage.named import as_dag, link_pairs
from portfolio.race.limits import DEFAULT_TIME_LIMIT
from portfolio.text import counted


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("file", metavar="GRAPH", help="a DAG, plain or compressed; - for standard input")
    parser.add_argument("--pairs", required=True, metavar="FILE", help="each path's two ends, like a list of arcs")
    parser.add_argument(
        "--time-limit", type=arguments.seconds, default=DEFAULT_TIME_LIMIT, metavar="S", help="default: %(default)g s"
    )
    arguments.add_json(parser)
    add_reading_options(parser)
    parser.set_defaults(weight=None, weighted=False)


def run(options: Namespace) -> int:
    arguments.refuse_second_standard_input(options.file, options.pairs)
    graph = as_dag(read_graph(options.file, **reading_options(options)))
    linked, paths = link_pairs(graph, options.pairs, options.time_limit)
    tell(notices := [notice for notice in graph.notices if not isinstance(notice, WeightsIgnored)])
    names = None if paths is None else [list(map(str, path)) for path in paths]
    if options.json:
        say_json({"format_version": 1, "linked": linked, "paths": names, "notices": notices})
    elif names is not None:
        say(f"linked by {counted(len(names), 'disjoint path')}", *(f"  {' -> '.join(path)}" for path in names))
    elif linked is None:
        say(f"undecided: stopped at the time limit of {options.time_limit:g} s")
    else:
        say("not linked: no disjoint paths join these pairs")
    return {True: ANSWER, False: NO, None: NO_ANSWER}[linked]
