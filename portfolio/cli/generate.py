"""`funnel generate`."""

from argparse import ArgumentParser, Namespace

from portfolio.cli.output import ANSWER, emit, note
from portfolio.generators import catalog, standard
from portfolio.outputs.document import Document
from portfolio.outputs.writers import writer_for

KINDS = (*catalog.KINDS, "standard")


def add_arguments(parser: ArgumentParser) -> None:
    families = parser.add_subparsers(dest="family", metavar="FAMILY", required=True)
    for name, family in catalog.KINDS.items():
        subparser = families.add_parser(name, help=family.summary, description=family.summary, allow_abbrev=False)
        for parameter, (default, meaning) in family.parameters.items():
            flag = f"-{parameter}" if len(parameter) == 1 else f"--{parameter}"
            subparser.add_argument(flag, type=type(default), default=default, help=f"{meaning} (default: {default})")
        subparser.add_argument("--seed", type=int, default=0, help="default: 0")
        subparser.add_argument("-o", "--output", default="-", metavar="FILE", help="default: standard output")
    summary = "the standard set for benchmarks, the same in every release"
    subparser = families.add_parser("standard", help=summary, description=summary, allow_abbrev=False)
    subparser.add_argument("-o", "--output", required=True, metavar="DIR", help="gets a folder for each family")


def run(options: Namespace) -> int:
    if options.family == "standard":
        note(f"wrote {standard.write(options.output)} graphs in {len(standard.FAMILIES)} families to {options.output}")
        return ANSWER
    write = writer_for(options.output)
    parameters = {name: getattr(options, name) for name in catalog.KINDS[options.family].parameters}
    emit(options.output, write(Document.of_dag(catalog.make(options.family, options.seed, **parameters))))
    return ANSWER
