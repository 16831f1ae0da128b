"""Dispatches to a subcommand, and turns every expected failure into a message and an exit code."""

import argparse
import contextlib
import gc
import importlib
import io
import os
import signal
import sys
from collections.abc import Sequence
from typing import NoReturn

from portfolio.cli.output import BAD_INPUT, INTERRUPTED, complain, error_facts, exit_code_for
from portfolio.errors import FunnelError
from portfolio.files import sparing
from portfolio.version import __version__

_COMMANDS = {
    "solve": "find the fewest arcs to delete",
    "explain": "say why an arc or a vertex is deleted, and what keeping it would cost",
    "check": "say whether a graph is a funnel, with a witness",
    "info": "show how a file is read, what reduction leaves, and quick bounds",
    "paths": "list a funnel's source-sink paths, each with its private arc",
    "link": "join pairs of vertices by paths that share no vertex",
    "draw": "draw a solution",
    "verify": "check a certificate, or someone's deletion set",
    "crosscheck": "hold solvers against each other, and against a certified run",
    "fuzz": "find a small graph on which a solver is wrong, crashes or hangs",
    "export": "write the model for an outside solver",
    "generate": "make a seeded random DAG",
    "solvers": "list the solvers and their versions",
    "recommend": "rank the solvers for a graph",
    "bench": "run solvers on graphs and store the results",
    "report": "summarize a benchmark as text, HTML, LaTeX, Markdown, CSV or an ASlib scenario",
    "train": "fit a solver selector to a benchmark",
    "experiment": "repeat the paper's experiment, or the runs behind the default selector",
}
# In the commands that write, the options that name files to read, and files to write.
_INPUTS = ("file", "files", "keep", "start", "selector", "source_store", "test")
_OUTPUTS = ("output", "table", "certificate", "csv")
_CLOSED_PIPE = 128 + signal.SIGPIPE


def _top_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="funnel",
        description="How far is a DAG from being a funnel, in which every source-sink path has a private arc?",
        epilog="Exit codes: 0 an answer; 1 not a funnel, infeasible, a no, a rejected proof or a contradiction; "
        "2 bad input or usage; 3 no answer, as when a named solver crashed; 130 interrupted.",
    )
    parser.add_argument("--version", action="version", version=f"funnel-portfolio {__version__}")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND", required=True)
    for name, summary in _COMMANDS.items():
        commands.add_parser(name, help=summary)
    return parser


def _values(options: argparse.Namespace, names: Sequence[str]) -> list[object]:
    values = (getattr(options, name, None) for name in names)
    return [item for value in values for item in (value if isinstance(value, list) else [value])]


def _run_command(arguments: Sequence[str]) -> int:
    """Run the command that the arguments name, and return its exit code.

    Options may stand anywhere. Only the chosen command's module is imported.
    """
    words = list(arguments) or ["--help"]
    name = next((word for word in words if word in _COMMANDS), None)
    if name is None or (name != words[0] and (words[0] == "--version" or not words[0].startswith("-"))):
        _top_parser().parse_args(words)  # prints help, the version or an error, and exits
        return BAD_INPUT
    words.remove(name)
    module, summary = importlib.import_module(f"portfolio.cli.{name}"), _COMMANDS[name]
    # No abbreviations: a later option must not break a script that relied on one.
    parser = argparse.ArgumentParser(
        f"funnel {name}", description=f"{summary[0].upper()}{summary[1:]}.", allow_abbrev=False
    )
    module.add_arguments(parser)
    options, stranded = parser.parse_known_args(words)
    if stranded:  # only then, since the intermixed parser of Python 3.11 mishandles "--"
        options = parser.parse_intermixed_args(words)
    with sparing(_values(options, _INPUTS), _values(options, _OUTPUTS)):
        code: int = module.run(options)
    return code


def main(arguments: Sequence[str]) -> int:
    try:
        code = _run_command(arguments)
        if sys.stdout is not None:
            sys.stdout.flush()
        return code
    except (FunnelError, MemoryError) as error:
        complain(error_facts(error)["error"])
        return exit_code_for(error)
    except KeyboardInterrupt:
        complain("interrupted")
        return INTERRUPTED
    except BrokenPipeError:
        return _CLOSED_PIPE
    except OSError as error:
        complain(f"{error.filename or 'output'}: {error.strerror or error}")
    return BAD_INPUT


def run() -> NoReturn:
    gc.set_threshold(200_000)  # loading modules makes many objects and no garbage
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    if signal.getsignal(signal.SIGHUP) is not signal.SIG_IGN:  # as it is under nohup
        signal.signal(signal.SIGHUP, signal.default_int_handler)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    code = main(sys.argv[1:])
    try:
        sys.stdout.flush()
    except (OSError, AttributeError):  # reported already; keep Python from trying again at exit
        with contextlib.suppress(OSError):
            os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    gc.freeze()  # spares a last collection
    sys.exit(code)
