"""`funnel generate`."""

from argparse import ArgumentParser, Namespace

from portfolio.cli.output import ANSWER, emit
from portfolio.generators.catalog import KINDS, make
from portfolio.outputs.document import Document
from portfolio.outputs.writers import writer_for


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
    write = writer_for(options.output)
    dag = make(
        options.family, options.seed, **{name: getattr(options, name) for name in KINDS[options.family].parameters}
    )
    emit(options.output, write(Document.of_dag(dag)))
    return ANSWER
