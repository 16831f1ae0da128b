"""`funnel generate`."""

from argparse import SUPPRESS, ArgumentParser, Namespace, RawDescriptionHelpFormatter

from portfolio.cli.output import ANSWER, emit, note
from portfolio.errors import InputError
from portfolio.generators import catalog, standard
from portfolio.outputs.document import Document
from portfolio.outputs.writers import writer_for

_PARAMETERS = {name: type(default) for kind in catalog.KINDS.values() for name, (default, _) in kind.parameters.items()}


def _flag(parameter: str) -> str:
    return f"-{parameter}" if len(parameter) == 1 else f"--{parameter}"


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("family", choices=[*catalog.KINDS, "standard"], metavar="FAMILY", help="one of those below")
    parser.add_argument("--seed", type=int, help="default: 0")
    parser.add_argument("-o", "--output", default="-", metavar="FILE", help="default: standard output")
    for parameter, parse in _PARAMETERS.items():
        parser.add_argument(_flag(parameter), type=parse, default=SUPPRESS, help=SUPPRESS)
    lines = ["families, with their options and defaults:"]
    for name, family in catalog.KINDS.items():
        lines.append(f"  {name}: {family.summary}")
        for parameter, (default, meaning) in family.parameters.items():
            lines.append(f"    {f'{_flag(parameter)} {default}':16}{meaning}")
    lines.append("  standard: the standard set for benchmarks, the same in every release; -o names its folder")
    parser.epilog, parser.formatter_class = "\n".join(lines), RawDescriptionHelpFormatter


def run(options: Namespace) -> int:
    parameters = {name: value for name, value in vars(options).items() if name in _PARAMETERS}
    if options.family != "standard":
        write = writer_for(options.output)
        emit(options.output, write(Document.of_dag(catalog.make(options.family, options.seed or 0, **parameters))))
    elif parameters or options.seed is not None or options.output == "-":
        raise InputError("the standard set needs a folder, as in -o DIR, and takes no other option")
    else:
        note(f"wrote {standard.write(options.output)} graphs in {len(standard.FAMILIES)} families to {options.output}")
    return ANSWER
