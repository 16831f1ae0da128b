"""The options that say how a file is read."""

from argparse import ArgumentParser, BooleanOptionalAction, Namespace
from typing import Any

from portfolio.inputs.catalog import FORMATS


def add_reading_options(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("reading")
    group.add_argument("--reverse", action="store_true", help="turn every arc round")
    group.add_argument("--strict", action="store_true", help="refuse a file in place of guessing what it means")
    group.add_argument("--format", choices=FORMATS, metavar="NAME", help=f"{', '.join(FORMATS)} (default: detected)")
    group.add_argument("--encoding", metavar="NAME", help="such as cp1250 (default: detected)")
    group.add_argument("--source-column", metavar="COLUMN", help="the tails' header, or column number from 1")
    group.add_argument("--target-column", metavar="COLUMN", help="the heads' header, or column number from 1")
    group.add_argument("--header", action=BooleanOptionalAction, help="a table has a header row (default: detected)")
    group.add_argument("--lists", action=BooleanOptionalAction, help="its cells list several names (default: detected)")


def reading_options(options: Namespace) -> dict[str, Any]:
    """The keywords for `read_graph` from the command line, with None for each option that is not given."""
    names = ("format", "encoding", "source_column", "target_column", "header", "lists")
    flags = {
        "weight": options.weighted or None if options.weight is None else options.weight,
        "reverse": options.reverse or None,
        "strict": options.strict or None,
    }
    return {name: getattr(options, name) for name in names} | flags
