"""`funnel recommend`."""

from argparse import ArgumentParser, Namespace

from portfolio.api import recommend
from portfolio.cli import arguments
from portfolio.cli.output import ANSWER, say, say_json, table
from portfolio.selection.selector import DEFAULT_PATH


def add_arguments(parser: ArgumentParser) -> None:
    arguments.add_input(parser)
    parser.add_argument("--selector", default=DEFAULT_PATH, metavar="FILE", help="one from `funnel train`")
    arguments.add_json(parser)


def run(options: Namespace) -> int:
    advice = recommend(arguments.load(options).raw, selector=options.selector, **arguments.question(options))
    if options.json:
        say_json(advice)
        return ANSWER
    import textwrap

    say(*textwrap.wrap(advice["summary"], 100))
    if ranking := [] if advice["settled_by_reduction"] else advice["ranking"]:
        say(*table((f"{place}.", entry["solver"], entry["reason"]) for place, entry in enumerate(ranking, 1)))
        say(f"To run the first alone: --solver {ranking[0]['solver']} --reduce")
    return ANSWER
