"""`funnel crosscheck`."""

import dataclasses
from argparse import ArgumentParser, Namespace

from portfolio.cli import arguments
from portfolio.cli.output import ANSWER, BAD_INPUT, INTERRUPTED, NO, StatusLine, complain, say, say_json, table
from portfolio.errors import InputError
from portfolio.problems.instance import Instance
from portfolio.race.limits import SHORT_TIME_LIMIT
from portfolio.run.crosschecking import CrossCheck, cross_check
from portfolio.run.request import Request
from portfolio.text import counted


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("files", nargs="+", metavar="FILE")
    parser.add_argument("--solvers", type=arguments.names, metavar="A,B", help="default: all exact ones, and the race")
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
    unfinished = len(check.entries) - len(check.agreeing)
    rest = f"; {unfinished} did not finish" if unfinished else ""
    if len(check.agreeing) == 1:
        return f"only {check.agreeing[0]} proved distance {check.distance}{rest}"
    return f"{len(check.agreeing)} solvers agree on distance {check.distance}{rest}"


def _describe(path: str, graph: Instance, check: CrossCheck) -> list[str]:
    rows = [
        (
            e.solver,
            "certified" if e.certified else e.status,
            *("-" if n is None else n for n in (e.lower_bound, e.distance)),
            f"{e.seconds:.2f}",
            e.detail,
        )
        for e in check.entries
    ]
    return [
        f"{path}: {counted(graph.dag.vertex_count, 'vertex')}, {counted(graph.arc_count, 'arc')}",
        *(f"  {line}" for line in table([("solver", "status", "lower", "upper", "seconds", ""), *rows], (2, 3, 4))),
        f"  {_verdict(check)}",
    ]


def run(options: Namespace) -> int:
    request = Request(certify=bool(options.certify), **arguments.limits(options))
    reports, codes = [], {ANSWER}
    for path in options.files:
        try:
            graph = arguments.load(options, path)
        except InputError as error:
            complain(str(error))
            codes.add(BAD_INPUT)
            continue
        with StatusLine(0) as status:
            check = cross_check(graph, options.solvers, request, lambda name: status.show(f"running {name}"))
        reports.append(
            {"file": path, "distance": check.distance, "agreeing": check.agreeing} | dataclasses.asdict(check)
        )
        if not options.json:
            say(*_describe(path, graph, check))
        for contradiction in check.contradictions:
            complain(f"{path}: {contradiction}")
            codes.add(NO)
        if check.entries[-1].status == "interrupted":
            codes.add(INTERRUPTED)
            break
    if options.json:
        say_json({"format_version": 1, "consistent": NO not in codes, "graphs": reports})
    return NO if NO in codes else max(codes)
