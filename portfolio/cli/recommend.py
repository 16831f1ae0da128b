"""`funnel recommend`."""

from argparse import ArgumentParser, Namespace
from typing import Any

from portfolio.api import recommend
from portfolio.cli import arguments
from portfolio.cli.each import run_on_each
from portfolio.cli.output import ANSWER, say, say_json, table
from portfolio.problems.instance import Instance
from portfolio.selection.selector import DEFAULT_PATH, Selector
from portfolio.solvers.registry import is_built_in

COLUMNS = ("first", "second", "third")


def add_arguments(parser: ArgumentParser) -> None:
    arguments.add_inputs(parser)
    parser.add_argument("--selector", default=DEFAULT_PATH, metavar="FILE", help="one from `funnel train`")
    arguments.add_jobs(parser)
    arguments.add_json(parser)


def facts(options: Namespace, graph: Instance) -> tuple[dict[str, Any], int]:
    return recommend(graph.raw, selector=options.selector, **arguments.question(options)), ANSWER


def row(advice: dict[str, Any]) -> list[object]:
    if advice["settled_by_reduction"]:
        return ["reduction"]
    return [entry["solver"] for entry in advice["ranking"][: len(COLUMNS)]]


def one(options: Namespace, graph: Instance) -> int:
    advice, _ = facts(options, graph)
    if options.json:
        say_json(advice)
        return ANSWER
    import textwrap

    say(*textwrap.wrap(advice["summary"], 100))
    if ranking := [] if advice["settled_by_reduction"] else advice["ranking"]:
        say(*table((f"{place}.", entry["solver"], entry["reason"]) for place, entry in enumerate(ranking, 1)))
        say(advice["decided_by"])
        if is_built_in(name := ranking[0]["solver"].removesuffix("+reduce")):
            say(f"To run the first alone: --solver {name}{' --reduce' if ranking[0]['reduce'] else ''}")
    return ANSWER


def run(options: Namespace) -> int:
    if options.files[1:]:
        Selector.load(options.selector)  # a bad one is refused once, and not for each graph
    return run_on_each(options, one)
