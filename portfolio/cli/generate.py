"""`funnel generate`."""

from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from typing import NamedTuple

from portfolio.cli.output import ANSWER, emit
from portfolio.formats.shared.document import Document
from portfolio.formats.write import writer_for
from portfolio.generators import graphs
from portfolio.graph.dag import Dag


class _Family(NamedTuple):
    make: Callable[..., Dag]
    summary: str
    parameters: dict[str, tuple[float, str]]  # default and meaning


KINDS = {
    "planted": _Family(
        graphs.planted,
        "a random funnel plus random arcs, as in the paper",
        {"n": (250, "vertices"), "p": (0.5, "density of Fork-to-Merge arcs"), "s": (125, "extra arcs")},
    ),
    "sat": _Family(
        graphs.three_sat,
        "the paper's reduction from a random 3-SAT formula",
        {"variables": (20, "variables"), "clauses": (80, "clauses")},
    ),
    "random": _Family(graphs.random_dag, "uniformly random arcs", {"n": (100, "vertices"), "m": (400, "arcs")}),
    "layered": _Family(
        graphs.layered,
        "random arcs from each layer to the next",
        {"layers": (20, "layers"), "width": (50, "vertices per layer"), "degree": (3, "arcs from each vertex")},
    ),
    "banded": _Family(
        graphs.banded,
        "random arcs to the next few vertices",
        {"n": (1000, "vertices"), "degree": (3, "arcs from each vertex"), "band": (8, "how far an arc may reach")},
    ),
}


def add_arguments(parser: ArgumentParser) -> None:
    families = parser.add_subparsers(dest="family", metavar="FAMILY", required=True)
    for name, family in KINDS.items():
        subparser = families.add_parser(name, help=family.summary, description=family.summary, allow_abbrev=False)
        for parameter, (default, meaning) in family.parameters.items():
            flags = [f"-{parameter}"] * (len(parameter) == 1) + [f"--{parameter}"]
            subparser.add_argument(*flags, type=type(default), default=default, help=f"{meaning} (default: {default})")
        subparser.add_argument("--seed", type=int, default=0, help="default: 0")
        subparser.add_argument("-o", "--output", default="-", metavar="FILE", help="default: standard output")


def run(options: Namespace) -> int:
    family = KINDS[options.family]
    write = writer_for(options.output)
    dag = family.make(**{name: getattr(options, name) for name in (*family.parameters, "seed")})
    emit(options.output, write(Document.of_dag(dag)))
    return ANSWER
