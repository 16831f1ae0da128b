"""`funnel solve`."""

import contextlib
import sys
from argparse import ArgumentParser, BooleanOptionalAction, Namespace
from collections.abc import Iterator

from portfolio.cli import arguments
from portfolio.cli.output import ANSWER, BAD_INPUT, INTERRUPTED, StatusLine, complain, emit, note, say, say_json
from portfolio.errors import InputError, OutputError
from portfolio.files import write_atomically
from portfolio.graph.named import NamedDag
from portfolio.race.settings import DEFAULT_TIME_LIMIT
from portfolio.result import Result
from portfolio.solvers.registry import RACE
from portfolio.solving import Outcome, Request, solve_named
from portfolio.text import counted

_ARCS_SHOWN = 20


def add_arguments(parser: ArgumentParser) -> None:
    arguments.add_input(parser)
    parser.add_argument("--solver", default=RACE, metavar="NAME", help="run one solver alone; see `funnel solvers`")
    parser.add_argument("--reduce", action=BooleanOptionalAction, help="reduce and split first (default: in the race)")
    parser.add_argument(
        "--selector", metavar="FILE", help="share out the race's time by a selector from `funnel train`"
    )
    arguments.add_certify(parser, "in the race")
    parser.add_argument("--certificate", metavar="PROOF", help="write a proof that `funnel verify` can check")
    parser.add_argument("-o", "--output", metavar="FUNNEL", help="write the funnel: .txt .csv .tsv .dot .graphml .json")
    arguments.add_json(parser)
    arguments.add_limits(parser, DEFAULT_TIME_LIMIT)


def solve_with_status(graph: NamedDag, request: Request) -> Outcome:
    with StatusLine() as status:
        outcome = solve_named(graph, request, status.show_bounds if status.enabled else None)
    for failure in outcome.result.failures:
        note(f"solver {failure['solver']!r} {failure['reason']}", "warning")
    if advice := _advice(outcome.result, request):
        note(advice)
    return outcome


def _advice(result: Result, request: Request) -> str:
    if result.stopped_by == "interrupt":
        return "interrupted; this is the best result so far"
    if result.stopped_by == "time-limit":
        limit = request.time_limit or 0
        return f"stopped at the time limit of {limit:g} s; for more, try --time-limit {max(1, 10 * limit):g} (or inf)"
    if result.status != "optimal" and request.solver != RACE:
        return f"{request.solver} stopped without closing the gap; leave out --solver to race all solvers"
    if request.certify is None and result.certified_lower_bound is not None and result.unconfirmed:
        return "no proof was found in as long as solving took; --certify gives it the whole time limit"
    return ""


def _standing(result: Result) -> str:
    if result.certified:
        return "certified optimal: the checker accepted a proof"
    if result.status == "optimal":
        words = "optimal by a solver's bound"
    else:
        words = (
            f"a verified solution, not proved optimal: the lower bound is {result.lower_bound:,} (gap {result.gap:.2%})"
        )
    if result.certified_lower_bound is None:
        return words + "; that bound is unconfirmed, as no proof was checked" * result.unconfirmed
    if result.unconfirmed:
        return f"{words}; that bound is unconfirmed: the checker confirmed only {result.certified_lower_bound:,}"
    return f"{words}; the checker confirmed that bound"


def shown_name(graph: NamedDag, v: int) -> str:
    name, caption = str(graph.name(v)), graph.caption(v)
    return name if caption == name else f"{name} ({caption})"


def _describe(graph: NamedDag, outcome: Outcome) -> Iterator[str]:
    result = outcome.result
    yield f"distance {result.distance}, {_standing(result)}"
    credits = f"solution by {', '.join(result.solution_by)}; bound by {', '.join(result.bound_by) or 'nobody'}"
    yield f"{counted(result.vertices, 'vertex')}, {counted(result.arcs, 'arc')}; {result.seconds:.2f} s; {credits}"
    if nodes := result.statistics.get(result.solver, {}).get("nodes"):
        yield f"{counted(nodes, 'node')} searched"
    yield "delete:" if outcome.deleted else "it is a funnel already"
    for position, (u, v) in enumerate(outcome.deleted[:_ARCS_SHOWN]):
        yield f"  {shown_name(graph, u)} -> {shown_name(graph, v)}"
        if result.original_arcs and (behind := result.original_arcs[position]) != [result.deleted_arcs[position]]:
            listed = ", ".join(f"{tail} -> {head}" for tail, head in behind[:5])
            yield f"    in the input: {listed}{f' and {len(behind) - 5:,} more' if behind[5:] else ''}"
    if result.distance > _ARCS_SHOWN:
        yield f"  and {result.distance - _ARCS_SHOWN:,} more; --json lists them all"


def _write_files(options: Namespace, graph: NamedDag, outcome: Outcome) -> list[str]:
    """Returns the errors: one file that fails must not cost the other, or the printed result."""
    errors = []
    if options.output is not None:
        from portfolio.formats.shared.document import Document
        from portfolio.formats.write import writer_for

        try:
            emit(options.output, writer_for(options.output)(Document.of_funnel(graph, outcome.labels, outcome.deleted)))
        except OutputError as error:
            errors.append(str(error))
    if outcome.certificate is not None:
        try:
            write_atomically(options.certificate, outcome.certificate)
        except OutputError as error:
            errors.append(str(error))
    elif options.certificate is not None and outcome.result.stopped_by != "interrupt":
        errors.append("no certificate was written")
    return errors


def run(options: Namespace) -> int:
    request = Request(
        solver=options.solver,
        reduce=options.reduce,
        selector=options.selector,
        certify=options.certify if options.certificate is None else True,
        keep_certificate=options.certificate is not None,
        **arguments.limits(options),
    )
    if options.certify is False and options.certificate is not None:
        raise InputError("--no-certify and --certificate contradict each other")
    arguments.refuse_overwriting(options.file, options.output, options.certificate)
    if options.certificate == "-" or (options.output == "-" and options.json):
        raise InputError("standard output is taken by the result; name a file")
    if options.output is not None:
        from portfolio.formats.write import writer_for

        writer_for(options.output)  # refuse an unwritable format before the search, not after
    graph = arguments.load(options)
    outcome = solve_with_status(graph, request)
    try:
        with contextlib.redirect_stdout(sys.stderr if options.output == "-" else sys.stdout):
            if options.json:
                say_json(outcome.result.to_dict())
            else:
                say(*_describe(graph, outcome))
    finally:
        errors = _write_files(options, graph, outcome)
    for error in errors:
        complain(error)
    return BAD_INPUT if errors else INTERRUPTED if outcome.result.stopped_by == "interrupt" else ANSWER
