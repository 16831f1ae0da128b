"""`funnel fuzz`."""

import shlex
from argparse import ArgumentParser, Namespace

from portfolio.cli import arguments
from portfolio.cli.crosscheck import traceback_lines
from portfolio.cli.output import ANSWER, INTERRUPTED, NO, StatusLine, say, say_json
from portfolio.errors import InputError
from portfolio.problems.base import Item
from portfolio.problems.instance import traits_of_question
from portfolio.problems.registry import PROBLEMS
from portfolio.race.limits import SHORT_TIME_LIMIT
from portfolio.run.request import Request
from portfolio.text import counted
from portfolio.trials.entrants import plan_entrants
from portfolio.trials.fuzzing import DEFAULT_VERTICES, HANG_SECONDS, Failure, hunt
from portfolio.trials.judging import spelled

_VERBS = {"wrong": "is wrong", "crash": "fails", "hang": f"gives no answer within {HANG_SECONDS:g} s"}


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--solver", type=arguments.names, default=[], metavar="NAME", help="a name, or FILE.py:FUNCTION"
    )
    arguments.add_programs(parser)
    parser.add_argument(
        "--max-vertices", type=arguments.positive, default=DEFAULT_VERTICES, metavar="N", help="default: %(default)s"
    )
    arguments.add_json(parser)
    group = parser.add_argument_group("the problem")
    group.add_argument("--weighted", action="store_true", help="give the arcs integer weights from 0")
    group.add_argument("--break-cycles", action="store_true", help="draw graphs with cycles, and some with loops")
    group.add_argument("--delete", choices=PROBLEMS, default="arcs", help="default: arcs")
    arguments.add_limits(parser, SHORT_TIME_LIMIT)


def _commands(options: Namespace, failure: Failure) -> tuple[str, str]:
    """Two shell commands: one that repeats the search, and one that runs the solver on the failing graph alone."""
    flags = {"--weighted": options.weighted, "--break-cycles": options.break_cycles}
    shared = [flag for flag, is_given in flags.items() if is_given]
    shared += [] if options.delete == "arcs" else ["--delete", options.delete]
    shared += ["--seed", str(options.seed)]
    shared += ["--memory-limit", f"{options.memory_limit >> 10}K"] if options.memory_limit else []
    name = failure.run.entrant
    if name in (programs := dict(options.program)):
        search = ["--program", f"{name}={programs[name]}"]
        alone = ["--solvers", "race", *search]
    else:
        search, alone = ["--solver", name], ["--solvers", name]
    search += ["--max-vertices", str(options.max_vertices), "--time-limit", f"{2 * options.time_limit:g}"]
    text = "".join(f"{line}\\n" for line in _edge_list(failure, options.weighted))
    return (
        shlex.join(["funnel", "fuzz", *search, *shared]),
        f"printf '{text}' | {shlex.join(['funnel', 'crosscheck', '-', '--format', 'edgelist', *alone, *shared])}",
    )


def _edge_list(failure: Failure, is_weighted: bool) -> list[str]:
    return [f"{u} {v}" + (f" {weight}" if is_weighted else "") for (u, v), weight in failure.graph.items()]


def _deleting(deleted: list[Item] | None) -> str:
    return "" if deleted is None else f", deleting {', '.join(spelled(deleted)) or 'nothing'}"


def _its_answer(failure: Failure, is_program: bool) -> str:
    entry = failure.run
    if entry.status == "incomplete":
        return f"a lower bound of only {entry.lower_bound} (if it is no exact solver, give its function exact = False)"
    if is_program and entry.distance is not None:
        claim = "optimal" if entry.lower_bound == entry.distance else f"with a lower bound of {entry.lower_bound}"
        return f"{entry.distance}, {claim}{_deleting(entry.deleted)}"
    return entry.detail or "none"


def _describe(options: Namespace, failure: Failure) -> list[str]:
    entry, (search, alone) = failure.run.published(), _commands(options, failure)
    return [
        f"{entry.solver} {_VERBS[failure.kind]} on this graph of {counted(len(failure.graph), 'arc')}:",
        *(f"  {line}" for line in _edge_list(failure, options.weighted)),
        f"its answer: {_its_answer(failure, entry.solver in dict(options.program))}",
        f"the certified optimum: {failure.known.distance}{_deleting(failure.known.deleted)}",
        *traceback_lines(entry),
        f"to repeat the search: {search}",
        f"to run this graph alone: {alone}",
    ]


def run(options: Namespace) -> int:
    if not options.solver and not options.program:
        raise InputError("name what to test, with --solver NAME or --program 'NAME=COMMAND'")
    question = {"break_cycles": options.break_cycles, "delete": options.delete}
    traits = traits_of_question(options.weighted, question)
    request = Request(on_trial=True, **arguments.limits(options))
    entrants = plan_entrants(request, traits, options.solver, options.program)
    with StatusLine() as status:
        findings = hunt(entrants, options.weighted, question, options.max_vertices, status.show)
    if options.json:
        facts = findings.to_dict(options.weighted)
        if findings.failure is not None:
            facts["failure"]["command"] = _commands(options, findings.failure)[0]
        say_json(facts)
    elif findings.failure is not None:
        say(f"a failure among {counted(findings.graphs, 'graph')}, shrunk", *_describe(options, findings.failure))
    else:
        unproved = f"; {counted(findings.unproved, 'answer')} claimed no optimum" if findings.unproved else ""
        say(f"no failure on {counted(findings.graphs, 'graph')} of up to {options.max_vertices} vertices{unproved}")
    return NO if findings.failure else INTERRUPTED if findings.was_interrupted else ANSWER
