"""Dispatches to a subcommand, and turns every expected failure into a message and an exit code."""

import argparse
import contextlib
import importlib
import io
import os
import signal
import sys
from collections.abc import Sequence
from typing import NoReturn

from portfolio import __version__
from portfolio.cli.output import BAD_INPUT, INTERRUPTED, NO, complain
from portfolio.errors import CertificateError, ContradictionError, FunnelError

_COMMANDS = {
    "solve": "find the fewest arcs to delete",
    "check": "say whether a graph is a funnel, with a witness",
    "info": "show how a file is read, what reduction leaves, and quick bounds",
    "draw": "draw a solution",
    "verify": "check a certificate, or someone's deletion set",
    "crosscheck": "hold all exact solvers against each other",
    "export": "write the model for an outside solver",
    "generate": "make a seeded random DAG",
    "solvers": "list the solvers and their versions",
    "recommend": "rank the solvers for a graph",
    "bench": "run solvers on graphs and store the results",
    "report": "summarize a benchmark as text, HTML, CSV or an ASlib scenario",
    "train": "fit a solver selector to a benchmark",
    "experiment": "repeat the paper's experiment, or the runs behind the default selector",
}
_CLOSED_PIPE = 128 + signal.SIGPIPE


def _parser(command: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="funnel",
        description="How far is a DAG from being a funnel, in which every source-sink path has a private arc?",
        epilog="Exit codes: 0 an answer; 1 not a funnel, a rejected proof or a contradiction; "
        "2 bad input or usage; 130 interrupted.",
    )
    parser.add_argument("--version", action="version", version=f"funnel-portfolio {__version__}")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND", required=True)
    for name, summary in _COMMANDS.items():
        # No abbreviations: a later option must not break a script that relied on one.
        subparser = commands.add_parser(
            name, help=summary, description=f"{summary[0].upper()}{summary[1:]}.", allow_abbrev=False
        )
        if name == command:  # only the chosen command's imports are paid for
            module = importlib.import_module(f"portfolio.cli.{name}")
            module.add_arguments(subparser)
            subparser.set_defaults(run=module.run)
    return parser


def main(arguments: Sequence[str]) -> int:
    try:
        options = _parser(arguments[0] if arguments else None).parse_args(arguments or ["--help"])
        code: int = options.run(options)
        if sys.stdout is not None:
            sys.stdout.flush()
        return code
    except (ContradictionError, CertificateError) as error:
        complain(str(error))
        return NO
    except FunnelError as error:
        complain(str(error))
    except KeyboardInterrupt:
        complain("interrupted")
        return INTERRUPTED
    except BrokenPipeError:
        return _CLOSED_PIPE
    except MemoryError:
        complain("out of memory")
    except OSError as error:
        complain(f"{error.filename or 'output'}: {error.strerror or error}")
    return BAD_INPUT


def run() -> NoReturn:
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    code = main(sys.argv[1:])
    try:
        sys.stdout.flush()
    except (OSError, AttributeError):  # reported already; keep Python from trying again at exit
        with contextlib.suppress(OSError):
            os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    sys.exit(code)
