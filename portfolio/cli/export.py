"""`funnel export`."""

import importlib
from argparse import ArgumentParser, Namespace

from portfolio.cli import arguments
from portfolio.cli.output import ANSWER, emit, note


def add_arguments(parser: ArgumentParser) -> None:
    arguments.add_input(parser)
    parser.add_argument("--to", required=True, choices=("lp", "mps", "wcnf", "old-wcnf", "opb"))
    parser.add_argument("-o", "--output", metavar="MODEL", help="default: standard output")


def run(options: Namespace) -> int:
    graph = arguments.load(options)
    models = importlib.import_module("portfolio.models.export")  # by name: only installing puts it in the package
    emit(options.output, models.export(graph, options.to))
    if caution := models.caution(graph, options.to):
        note(caution)
    return ANSWER
