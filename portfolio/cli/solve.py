"""`funnel solve`."""

import contextlib
import sys
from argparse import ArgumentParser, BooleanOptionalAction, Namespace
from collections.abc import Callable
from typing import Any

from portfolio.cli import arguments
from portfolio.cli.each import run_on_each
from portfolio.cli.output import (
    ANSWER,
    BAD_INPUT,
    INTERRUPTED,
    NO,
    NO_ANSWER,
    StatusLine,
    complain,
    emit,
    error_facts,
    note,
    say,
    say_json,
    show_traceback,
    tell,
)
from portfolio.errors import InputError, OutputError, SolverError
from portfolio.files import sparing, veripb_files, write_atomically
from portfolio.graph.named import RawGraph
from portfolio.inputs.weighing import WeightsIgnored
from portfolio.outputs.summary import summary
from portfolio.problems.instance import Instance
from portfolio.race.limits import DEFAULT_TIME_LIMIT
from portfolio.result import Result, optimal_digits
from portfolio.run.conclusion import Outcome
from portfolio.run.pipeline import solve_instance
from portfolio.run.request import Request
from portfolio.settings import Settings
from portfolio.solvers.registry import RACE

COLUMNS = ("vertices", "arcs", "distance", "lower bound", "status", "seconds")
_ANSWERS = {True: "yes", False: "no", None: "undecided"}


def add_arguments(parser: ArgumentParser) -> None:
    arguments.add_inputs(parser)
    parser.add_argument("--solver", default=RACE, metavar="NAME", help="run one solver alone; see `funnel solvers`")
    arguments.add_programs(parser)
    parser.add_argument("--reduce", action=BooleanOptionalAction, help="reduce and split first (default: in the race)")
    parser.add_argument(
        "--selector", metavar="FILE", help="share out the race's time by a selector from `funnel train`"
    )
    arguments.add_certify(parser, "in the race")
    parser.add_argument("--certificate", metavar="PROOF", help="write a proof that `funnel verify` can check")
    parser.add_argument("--veripb", metavar="PREFIX", help="write PREFIX.opb and PREFIX.pbp for the checker VeriPB")
    parser.add_argument("-o", "--output", metavar="FUNNEL", help="write the funnel: .txt .csv .tsv .dot .graphml .json")
    parser.add_argument("--table", metavar="TABLE", help="write the input's rows with a verdict each: .csv .tsv")
    parser.add_argument("--log", action="store_true", help="describe the run on standard error, as it goes")
    arguments.add_keep(parser)
    arguments.add_json(parser)
    answer = parser.add_argument_group("the answer")
    answer.add_argument("--essential", action="store_true", help="find the deletions that every optimal set has")
    answer.add_argument("--reproducible", action="store_true", help="give the same optimal set on every run")
    answer.add_argument("--at-most", type=arguments.amount, metavar="K", help="decide if the distance is at most K")
    answer.add_argument("--gap", type=arguments.percent, metavar="PERCENT", help="stop once the gap is this small")
    answer.add_argument("--start", metavar="FILE", help="start from a deletion list or an earlier --json result")
    answer.add_argument("--closest", action="store_true", help="give the optimal set that differs least from the start")
    arguments.add_limits(parser, DEFAULT_TIME_LIMIT)


def solve_with_status(graph: Instance, request: Request, solve: Callable[..., Outcome] = solve_instance) -> Outcome:
    with StatusLine() as status:
        outcome = solve(graph, request, status.show_bounds if status.enabled and not request.log else None)
    tell(outcome.result.notices)
    for failure in outcome.result.failures:
        note(f"solver {failure['solver']!r} {failure['reason']}", "warning")
        show_traceback(failure["traceback"])
    if advice := _advice(outcome.result, request):
        note(advice)
    return outcome


def _advice(result: Result, request: Request) -> str:
    if result.stopped_by == "interrupt":
        return "interrupted; this is the best result so far"
    if result.stopped_by == "time-limit":
        limit = request.time_limit or 0
        return f"stopped at the time limit of {limit:g} s; for more, try --time-limit {max(1, 10 * limit):g} (or inf)"
    if result.stopped_by == "gap":
        return f"stopped at a gap of at most {request.gap}%"
    if result.stopped_by == "at-most":
        return ""
    if result.status == "feasible" and request.solver != RACE and not optimal_digits(result):
        return f"{request.solver} stopped without closing the gap; leave out --solver for the race"
    if request.certify is None and result.certified_lower_bound is not None and result.unconfirmed:
        return "no proof was found in as long as solving took; --certify gives it the whole time limit"
    return ""


def _write_for_veripb(options: Namespace, graph: Instance, outcome: Outcome) -> None:
    from portfolio.run import veripb

    with StatusLine() as status:
        veripb.write_proof(
            graph,
            outcome,
            options.veripb,
            Settings(dict(options.option)),
            lambda size: status.show(f"writing the proof for VeriPB: {size / 1e6:,.0f} MB"),
        )
    if graph.scale is not None and (graph.scale.exponent or not graph.scale.is_exact):
        rounded = "" if graph.scale.is_exact else ", with the weights rounded down"
        note(f"the model for VeriPB counts in units of 1e{graph.scale.exponent}{rounded}")
    line = f"check it with: {veripb.check_command(options.veripb)}"
    (note if options.json or _is_output_taken(options) else say)(line)


def _is_output_taken(options: Namespace) -> bool:
    return "-" in (options.output, options.table)


def _with_unused_weights(raw: RawGraph) -> RawGraph:
    """The input, read again with its weights if it has some that were not asked for."""
    if not any(isinstance(notice, WeightsIgnored) for notice in raw.notices):
        return raw
    assert raw.reread is not None
    try:
        return raw.reread(True)
    except InputError as error:
        note(f"the unused weights are kept only where the input's other columns are: {error}")
        return raw


def _write_funnel(options: Namespace, given: RawGraph, outcome: Outcome) -> None:
    from portfolio.outputs.document import Document
    from portfolio.outputs.verdicts import with_input_columns
    from portfolio.outputs.writers import writer_for

    document = Document.of_funnel(given, outcome.graph, outcome.deletion)
    emit(options.output, writer_for(options.output)(with_input_columns(document, given, outcome)))


def _write_table(options: Namespace, given: RawGraph, outcome: Outcome) -> None:
    from portfolio.outputs.verdicts import as_table, delimiter_for

    emit(options.table, as_table(given, outcome, delimiter_for(options.table)))


def _write_certificate(options: Namespace, outcome: Outcome) -> None:
    if outcome.certificate is not None:
        write_atomically(options.certificate, outcome.certificate)
    elif outcome.result.stopped_by != "interrupt":
        raise OutputError("no certificate was written")


def _write_files(options: Namespace, graph: Instance, given: RawGraph, outcome: Outcome) -> list[str]:
    """Write each output file that was asked for, and return the error messages. One failure does not stop the rest."""
    veripb = None if outcome.result.stopped_by == "interrupt" else options.veripb
    writers: list[tuple[str | None, Callable[[], None]]] = [
        (options.output, lambda: _write_funnel(options, given, outcome)),
        (options.table, lambda: _write_table(options, given, outcome)),
        (options.certificate, lambda: _write_certificate(options, outcome)),
        (veripb, lambda: _write_for_veripb(options, graph, outcome)),
    ]
    errors = []
    for path, write in writers:
        if path is not None and outcome.result.status != "infeasible":
            try:
                write()
            except OutputError as error:
                errors.append(str(error))
    return errors


def _register_programs(options: Namespace) -> list[str]:
    """Register each `--program` as a solver. Returns the words of their commands that may be paths of files."""
    if not options.program:
        return []
    from portfolio.trials.racing import register_programs

    if options.solver != RACE and options.solver not in dict(options.program):
        raise InputError(f"--solver {options.solver} runs alone, so no --program would run")
    weighs_vertices = options.delete == "vertices" and bool(options.keep or options.closest or options.essential)
    return register_programs(options.program, weighs_vertices)


def _request(options: Namespace) -> Request:
    keeps_proof = options.certificate is not None or options.veripb is not None
    return Request(
        solver=options.solver,
        reduce=options.reduce,
        selector=options.selector,
        certify=True if keeps_proof else options.certify,
        keep_certificate=keeps_proof,
        for_veripb=options.veripb is not None,
        essential=options.essential,
        reproducible=options.reproducible,
        at_most=options.at_most,
        gap=options.gap,
        start=options.start,
        closest=options.closest,
        log=options.log,
        **arguments.limits(options),
    )


def _exit_code(options: Namespace, result: Result) -> int:
    if result.status == "infeasible" or result.at_most is False:
        return NO
    if result.stopped_by == "interrupt":
        return INTERRUPTED
    return NO_ANSWER if options.at_most is not None and result.at_most is None else ANSWER


def facts(options: Namespace, graph: Instance) -> tuple[dict[str, Any], int]:
    _register_programs(options)  # this is another process
    result = solve_instance(graph, _request(options)).result
    return result.to_dict(), _exit_code(options, result)


def row(facts: dict[str, Any]) -> list[object]:
    sizes = ["-" if facts[key] is None else facts[key] for key in ("vertices", "arcs", "distance", "lower_bound")]
    status = "certified" if facts["certified"] else facts["status"]
    return [*sizes, status if facts["at_most"] is None else _ANSWERS[facts["at_most"]], f"{facts['seconds']:.3f}"]


def one(options: Namespace, graph: Instance) -> int:
    given = _with_unused_weights(graph.raw) if options.output or options.table else graph.raw
    request, graph = _request(options), graph.keeping_listed(options.keep)
    try:
        outcome = solve_with_status(graph, request)
    except SolverError as crash:
        show_traceback(crash.result.failures[0]["traceback"])
        if options.json:
            say_json({"format_version": 1} | error_facts(crash))
        raise
    try:
        with contextlib.redirect_stdout(sys.stderr if _is_output_taken(options) else sys.stdout):
            if options.json:
                say_json(outcome.result.to_dict())
            else:
                if request.at_most is not None:
                    say(f"at most {request.at_most}: {_ANSWERS[outcome.result.at_most]}")
                say(*summary(outcome))
    finally:
        errors = _write_files(options, graph, given, outcome)
    for error in errors:
        complain(error)
    return BAD_INPUT if errors else _exit_code(options, outcome.result)


def run(options: Namespace) -> int:
    program_files = _register_programs(options)
    request = _request(options)  # refuse bad options, and a format that cannot be written, before reading
    for name in ("certificate", "veripb"):
        if options.certify is False and getattr(options, name) is not None:
            raise InputError(f"--no-certify and --{name} contradict each other")
    on_standard_output = [options.output == "-", options.table == "-", options.json]
    if "-" in (options.certificate, options.veripb) or sum(on_standard_output) > 1:
        raise InputError("standard output is taken by the result; name a file")
    arguments.refuse_second_standard_input(options.files[0], options.start, options.keep)
    if options.output is not None:
        from portfolio.outputs.writers import writer_for

        writer_for(options.output)
    if options.table is not None:
        from portfolio.outputs.verdicts import delimiter_for

        delimiter_for(options.table)
    outputs = [options.output, options.table, options.certificate, *veripb_files(options.veripb)]
    with sparing([*request.inputs(), *program_files], outputs):
        return run_on_each(options, one)
