"""The options that say how a file is read."""

from argparse import ArgumentParser, BooleanOptionalAction, Namespace
from typing import Any

from portfolio.inputs.catalog import FORMATS


def add_reading_options(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("reading")
    group.add_argument("--reverse", action="store_true", help="turn every arc round")
    group.add_argument("--strict", action="store_true", help="refuse a file of which anything is passed over")
    group.add_argument("--as-written", action="store_true", help="take a file at its word, where it raises a doubt")
    group.add_argument("--decimal", choices=(".", ","), metavar="MARK", help="the weights' decimal mark, . or ,")
    group.add_argument("--format", choices=FORMATS, metavar="NAME", help=f"{', '.join(FORMATS)} (default: detected)")
    group.add_argument("--encoding", metavar="NAME", help="such as cp1252 (default: UTF-8, or marked UTF-16)")
    group.add_argument("--source-column", metavar="COLUMN", help="the tails' header, or column number from 1")
    group.add_argument("--target-column", metavar="COLUMN", help="the heads' header, or column number from 1")
    group.add_argument("--header", action=BooleanOptionalAction, help="a table has a header row (default: detected)")
    group.add_argument("--lists", action=BooleanOptionalAction, help="its cells list several names (default: detected)")


def reading_options(options: Namespace) -> dict[str, Any]:
    """The keywords for `read_graph` from the command line, with None for each option that is not given."""
    names = ("format", "encoding", "source_column", "target_column", "header", "lists", "decimal")
    flags = {
        "weight": options.weighted or None if options.weight is None else options.weight,
        "reverse": options.reverse or None,
        "as_written": options.as_written or None,
        "strict": options.strict or None,
    }
    return {name: getattr(options, name) for name in names} | flags
