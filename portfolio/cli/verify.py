"""`funnel verify`."""

from argparse import ArgumentParser, Namespace

from portfolio.cli import arguments
from portfolio.cli.arc_list import read_arc_list
from portfolio.cli.check import describe_forbidden, forbidden_subgraph
from portfolio.cli.output import ANSWER, INTERRUPTED, NO, say, say_json
from portfolio.cli.solve import solve_with_status
from portfolio.errors import CertificateError, InputError
from portfolio.graph.dag import Dag
from portfolio.graph.named import NamedDag
from portfolio.graph.recognition import funnel_labeling
from portfolio.proof.certificate import check_certificate
from portfolio.race.board import contradiction
from portfolio.race.settings import DEFAULT_TIME_LIMIT
from portfolio.solving import Request
from portfolio.text import counted


def add_arguments(parser: ArgumentParser) -> None:
    arguments.add_input(parser)
    parser.add_argument("proof", nargs="?", metavar="PROOF", help="a certificate from `funnel solve --certificate`")
    parser.add_argument("--arcs", metavar="LIST", help="check this deletion set instead, and solve to compare it")
    parser.add_argument("--reference", action="store_true", help="use the short, slow checker in plain Python")
    parser.add_argument("--max-work", type=arguments.positive, metavar="N", help="table entries that a proof may touch")
    arguments.add_json(parser)
    arguments.add_limits(parser, DEFAULT_TIME_LIMIT)


def _verify_certificate(options: Namespace, graph: NamedDag) -> int:
    try:
        verdict = check_certificate(graph, options.proof, options.max_work, reference=options.reference)
    except CertificateError as error:
        if options.json:
            say_json({"format_version": 1, "valid": False, "certified": False, "error": str(error)})
        raise CertificateError(f"{options.proof} is rejected at {error}") from None
    if options.json:
        say_json({"format_version": 1, "valid": True, "certified": verdict.certified, **verdict._asdict()})
    else:
        standing = "certified optimal" if verdict.certified else "a valid certificate, but its bounds do not meet"
        say(standing, f"lower_bound {verdict.lower_bound}", f"distance {verdict.distance}")
    return ANSWER


def _verify_arcs(options: Namespace, graph: NamedDag) -> int:
    deleted = read_arc_list(options.arcs, graph, options.encoding)
    size = len(deleted)
    rest = Dag.from_arcs((arc for arc in graph.dag.arcs() if arc not in deleted), graph.dag.vertex_count)
    if funnel_labeling(rest) is None:
        witness = forbidden_subgraph(graph, rest)
        if options.json:
            say_json({"format_version": 1, "valid": False, "distance": size, "forbidden_subgraph": witness})
        else:
            say(
                f"not a solution: without {counted(size, 'arc')}, this forbidden subgraph remains",
                *describe_forbidden(witness),
            )
        return NO
    result = solve_with_status(graph, Request(**arguments.limits(options))).result
    if result.lower_bound > size:
        raise contradiction("+".join(result.bound_by), result.lower_bound, options.arcs, size)
    least, most = max(0, size - result.distance), size - result.lower_bound
    if options.json:
        facts = {"distance": size, "lower_bound": result.lower_bound, "best_distance": min(size, result.distance)}
        say_json({"format_version": 1, "valid": True, **facts, "excess_at_least": least, "excess_at_most": most})
    elif least < most:
        say(f"a valid deletion set of {counted(size, 'arc')}: between {least:,} and {most:,} more than the optimum")
    else:
        standing = f"{most:,} more than the optimum of {result.distance:,}" if most else "optimal"
        say(f"a valid deletion set of {counted(size, 'arc')}: {standing}")
    return INTERRUPTED if result.stopped_by == "interrupt" else ANSWER


def run(options: Namespace) -> int:
    if (options.proof is None) == (options.arcs is None):
        raise InputError("give either a certificate or --arcs LIST")
    if options.file == "-" == options.arcs:
        raise InputError("only one of the two files can be standard input")
    graph = arguments.load(options)
    return _verify_certificate(options, graph) if options.arcs is None else _verify_arcs(options, graph)
