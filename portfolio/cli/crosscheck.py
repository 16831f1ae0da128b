"""`funnel crosscheck`."""

import dataclasses
import sys
from argparse import ArgumentParser, Namespace
from collections import Counter, defaultdict
from typing import Any

from portfolio.cli import arguments
from portfolio.cli.output import (
    ANSWER,
    BAD_INPUT,
    INTERRUPTED,
    NO,
    NO_ANSWER,
    StatusLine,
    complain,
    say,
    say_json,
    table,
)
from portfolio.errors import InputError
from portfolio.problems.instance import Instance
from portfolio.race.limits import SHORT_TIME_LIMIT
from portfolio.run.crosschecking import CrossCheck, Entry
from portfolio.run.request import Request
from portfolio.text import counted
from portfolio.trials.crosschecking import cross_check
from portfolio.trials.entrants import plan_entrants


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("files", nargs="+", metavar="FILE")
    arguments.add_entrants(parser)
    arguments.add_certify(parser)
    arguments.add_json(parser)
    arguments.add_reading(parser)
    arguments.add_limits(parser, SHORT_TIME_LIMIT)


def _verdict(check: CrossCheck) -> str:
    if not check.consistent:
        return "CONTRADICTION"
    if check.entries[0].status == "infeasible":
        return "infeasible, whatever the solver"
    if not check.agreeing:
        return "no solver finished, so nothing is confirmed; the bounds do not contradict each other"
    failed = sum(entry.status == "failed" for entry in check.entries)
    others = {"failed": failed, "did not finish": len(check.entries) - len(check.agreeing) - failed}
    rest = "".join(f"; {count} {fate}" for fate, count in others.items() if count)
    if not any(entry.confirmed for entry in check.entries):
        rest += "; no checked proof confirms it"
    if len(check.agreeing) == 1:
        return f"only {check.agreeing[0]} proved distance {check.distance}{rest}"
    return f"{len(check.agreeing)} solvers agree on distance {check.distance}{rest}"


def _status(entry: Entry) -> str:
    if entry.status != "optimal":
        return entry.status
    return "certified" if entry.certified else "optimal" if entry.confirmed else "unconfirmed"


def traceback_lines(entry: Entry) -> list[str]:
    return [f"Traceback of {entry.solver}:", *entry.traceback.splitlines()] if entry.traceback else []


def _describe(path: str, graph: Instance, check: CrossCheck) -> list[str]:
    rows = [
        (
            e.solver,
            _status(e),
            *("-" if n is None else n for n in (e.lower_bound, e.distance)),
            f"{e.seconds:.2f}",
            e.detail,
        )
        for e in check.entries
    ]
    return [
        f"{path}: {counted(graph.dag.vertex_count, 'vertex')}, {counted(graph.arc_count, 'arc')}",
        *(f"  {line}" for line in table([("solver", "status", "lower", "upper", "seconds", ""), *rows], (2, 3, 4))),
        *(f"  {line}" for entry in check.entries for line in traceback_lines(entry)),
        f"  {_verdict(check)}",
    ]


def _summary(checks: list[CrossCheck]) -> list[str]:
    """The lines of a table of how often each solver had each status."""
    tallies: dict[str, Counter[str]] = defaultdict(Counter)
    for entry in (entry for check in checks for entry in check.entries):
        tallies[entry.solver][_status(entry)] += 1
    statuses = sorted({status for tally in tallies.values() for status in tally})
    rows = [(solver, *(tally[status] for status in statuses)) for solver, tally in tallies.items()]
    contradicted = sum(not check.consistent for check in checks)
    return [
        f"summary: {counted(len(checks), 'graph')}, {contradicted or 'none'} with a contradiction",
        *(f"  {line}" for line in table([("solver", *statuses), *rows], range(1, 1 + len(statuses)))),
    ]


def _as_json(path: str, check: CrossCheck) -> dict[str, Any]:
    facts = {"file": path, "distance": check.distance, "agreeing": check.agreeing}
    return facts | dataclasses.asdict(check)


def run(options: Namespace) -> int:
    request = Request(on_trial=True, certify=bool(options.certify), **arguments.limits(options))
    checks, codes = [], {ANSWER}
    for path in options.files:
        try:
            graph = arguments.load(options, path)
        except InputError as error:
            complain(str(error))
            codes.add(BAD_INPUT)
            continue
        entrants = plan_entrants(request, graph.traits, options.solvers, options.program)
        with StatusLine(0) as status:
            check = cross_check(graph, entrants, lambda name: status.show(f"running {name}"))
        checks.append((path, check))
        if not options.json:
            say(*_describe(path, graph, check))
            sys.stdout.flush()
        for contradiction in check.contradictions:
            complain(f"{path}: {contradiction}")
            codes.add(NO)
        statuses = {entry.status for entry in check.entries}
        if "failed" in statuses or not statuses & {"optimal", "infeasible"}:
            codes.add(NO_ANSWER)
        if "interrupted" in statuses:
            codes.add(INTERRUPTED)
            break
    if options.json:
        reports = [_as_json(path, check) for path, check in checks]
        say_json({"format_version": 1, "consistent": NO not in codes, "graphs": reports})
    elif len(checks) > 1:
        say(*_summary([check for _, check in checks]))
    return NO if NO in codes else max(codes)
