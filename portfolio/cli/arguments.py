"""Options that several commands share."""

import re
import sys
from argparse import ArgumentParser, ArgumentTypeError, BooleanOptionalAction, Namespace
from collections.abc import Callable
from typing import Any

from portfolio.cli.output import tell
from portfolio.cli.reading import add_reading_options, reading_options
from portfolio.errors import InputError
from portfolio.graph.named import RawGraph
from portfolio.inputs.read import read_graph, split_file
from portfolio.problems.instance import Instance
from portfolio.problems.registry import PROBLEMS

GraphSource = tuple[str, Callable[[], RawGraph] | str]  # a graph's name, and how to read it or why that cannot be done


def seconds(text: str) -> float:
    try:
        if (value := float(text)) >= 0:
            return value
    except ValueError:
        pass
    raise ArgumentTypeError(f"expected a number of seconds, or inf, not {text!r}")


def amount(text: str) -> Any:
    """Parse a number from 0 as an exact Decimal, so that it can be compared with a sum of weights."""
    from decimal import Decimal

    if not re.fullmatch(r"(\d+\.?\d*|\.\d+)([eE][+-]?\d{1,3})?", text):
        raise ArgumentTypeError(f"expected a number from 0, not {text!r}")
    return Decimal(text)


def percent(text: str) -> Any:
    return amount(text.removesuffix("%"))


def positive(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise ArgumentTypeError(f"expected a whole number from 1, not {text!r}")
    return int(text)


def size(text: str) -> int:
    found = re.fullmatch(r"(\d+\.?\d*)\s*([KMGT]?)(?:I?B)?", text.upper())
    if not found or (text.upper().endswith("B") and not found[2]):
        raise ArgumentTypeError(f"expected a size such as 500M or 4G, not {text!r}")
    return int(min(float(found[1]) * (1 << 10 * " KMGT".index(found[2] or "M")), sys.maxsize))


def assignment(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not name or not equals:
        raise ArgumentTypeError(f"expected NAME=VALUE, not {text!r}")
    return name, value


def names(text: str) -> list[str]:
    return list(dict.fromkeys(filter(None, map(str.strip, text.split(",")))))


def add_input(parser: ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="a graph, plain or compressed; - for standard input")
    add_reading(parser)


def add_inputs(parser: ArgumentParser) -> None:
    parser.add_argument("files", nargs="+", metavar="FILE", help="graphs, plain or compressed; - for standard input")
    add_reading(parser)


def add_named(parser: ArgumentParser, flag: str, metavar: str, meaning: str) -> None:
    parser.add_argument(flag, type=assignment, action="append", default=[], metavar=metavar, help=meaning)


def add_programs(parser: ArgumentParser) -> None:
    meaning = "an outside solver; the command has {graph}, {wcnf}, {old-wcnf} or {opb}, and maybe {seed}, {seconds}"
    add_named(parser, "--program", "NAME=COMMAND", meaning)


def add_entrants(parser: ArgumentParser) -> None:
    meaning = "names, or FILE.py:FUNCTION (default: all exact ones, and the race)"
    parser.add_argument("--solvers", type=names, metavar="A,B", help=meaning)
    add_programs(parser)


def add_reading(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("the problem")
    group.add_argument("--weighted", action="store_true", help="go by the arcs' weights, as the file has them")
    group.add_argument("--weight", metavar="NAME", help="the same, by this column or attribute")
    group.add_argument("--break-cycles", action="store_true", help="take any digraph, and delete arcs of cycles too")
    group.add_argument("--condense", action="store_true", help="contract cycles and drop loops")
    group.add_argument("--delete", choices=PROBLEMS, default="arcs", help="default: arcs")
    add_reading_options(parser)


def add_keep(parser: ArgumentParser) -> None:
    parser.add_argument("--keep", metavar="FILE", help="a list of the arcs or vertices that must stay")


def refuse_second_standard_input(*paths: str | None) -> None:
    if paths.count("-") > 1:
        raise InputError("only one of the files can be standard input")


def question(options: Namespace) -> dict[str, Any]:
    return {name: getattr(options, name) for name in ("condense", "break_cycles", "delete")}


def load(options: Namespace, path: str | None = None) -> Instance:
    graph = Instance(read_graph(path or options.file, **reading_options(options)), **question(options))
    graph.raw.table_reader = graph.raw.reread = None  # frees the file's text
    tell(notice if path is None else f"{path}: {notice}" for notice in graph.notices)
    return graph


def open_file(path: str, options: Namespace) -> list[GraphSource]:
    try:
        return list(split_file(path, **reading_options(options)))
    except InputError as error:
        return [(path, str(error))]


def add_limits(parser: ArgumentParser, time_limit: float, jobs: str = "cores to keep busy (default: all)") -> None:
    group = parser.add_argument_group("limits and settings")
    group.add_argument("--time-limit", type=seconds, default=time_limit, metavar="S", help="default: %(default)g s")
    group.add_argument("--memory-limit", type=size, metavar="SIZE", help="for the solvers together, such as 500M or 4G")
    group.add_argument("--jobs", type=positive, metavar="N", help=jobs)
    group.add_argument("--seed", type=int, default=0, metavar="N", help="default: 0")
    group.add_argument(
        "--option",
        type=assignment,
        action="append",
        default=[],
        metavar="NAME=VALUE",
        help="a setting for solvers, such as backend=cbc; see `funnel solvers --options`",
    )


def limits(options: Namespace) -> dict[str, Any]:
    shared = {name: getattr(options, name) for name in ("time_limit", "memory_limit", "jobs", "seed")}
    return shared | {"options": dict(options.option)}


def add_jobs(parser: ArgumentParser) -> None:
    parser.add_argument("--jobs", type=positive, metavar="N", help="cores for several graphs (default: all)")


def add_json(parser: ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print one JSON object, or one line per graph")


def add_certify(parser: ArgumentParser, default: str = "no") -> None:
    parser.add_argument(
        "--certify", action=BooleanOptionalAction, help=f"check a proof of the bound (default: {default})"
    )
