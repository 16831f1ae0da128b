"""`funnel verify`."""

from argparse import ArgumentParser, Namespace

from portfolio.cli import arguments
from portfolio.cli.output import ANSWER, INTERRUPTED, NO, say, say_json, tell
from portfolio.cli.solve import solve_with_status
from portfolio.errors import CertificateError, CheckRefusedError, InputError
from portfolio.graph.weights import as_number
from portfolio.outputs.summary import shown_item
from portfolio.problems.instance import Instance
from portfolio.proof.certificate import check_certificate
from portfolio.race.board import contradiction
from portfolio.race.limits import DEFAULT_TIME_LIMIT
from portfolio.run.request import Request
from portfolio.text import counted, describe_obstacle, obstacle_for_json


def add_arguments(parser: ArgumentParser) -> None:
    arguments.add_input(parser)
    parser.add_argument("proof", nargs="?", metavar="PROOF", help="a certificate from `funnel solve --certificate`")
    parser.add_argument("--arcs", metavar="LIST", help="check this deletion set instead, and solve to compare it")
    parser.add_argument("--vertices", metavar="LIST", help="the same for deleted vertices, one per line")
    arguments.add_keep(parser)
    parser.add_argument("--reference", action="store_true", help="use the slow reference checker in plain Python")
    parser.add_argument("--max-work", type=arguments.positive, metavar="N", help="table entries that a proof may touch")
    arguments.add_json(parser)
    arguments.add_limits(parser, DEFAULT_TIME_LIMIT)


def _say_json(graph: Instance, facts: dict[str, object]) -> None:
    say_json({"format_version": 1, **facts, "notices": graph.notices})


def _verify_certificate(options: Namespace, graph: Instance) -> int:
    try:
        verdict = check_certificate(
            graph, graph.problem.name, options.proof, options.max_work, reference=options.reference
        )
    except CheckRefusedError as error:
        if options.json:
            _say_json(graph, {"valid": None, "certified": False, "error": str(error)})
        raise CheckRefusedError(f"{options.proof} is too large to check, and may be right; at {error}") from None
    except CertificateError as error:
        if options.json:
            _say_json(graph, {"valid": False, "certified": False, "error": str(error)})
        raise CertificateError(f"{options.proof} is rejected at {error}") from None
    if options.json:
        _say_json(graph, {"valid": True, "certified": verdict.certified, **verdict._asdict()})
    else:
        standing = "certified optimal" if verdict.certified else "a valid certificate, but its bounds do not meet"
        say(standing, f"lower_bound {verdict.lower_bound}", f"distance {verdict.distance}")
    return ANSWER


def _verify_deletion(options: Namespace, graph: Instance, request: Request) -> int:
    deleted = graph.items.find_all(options.arcs or options.vertices)
    if options.vertices is not None:
        size: float = len(deleted)
        what = counted(size, "vertex")
    else:
        size = as_number(graph.worth(deleted), graph.raw.weights)
        what = counted(len(deleted), "arc") + (f" of weight {size:,}" if graph.is_weighted else "")
    if required := deleted & graph.items.must_stay():
        cause = f"{shown_item(graph, min(required))} must stay"
        if options.json:
            _say_json(graph, {"valid": False, "error": cause})
        else:
            say(f"not a solution: {cause}")
        return NO
    if isinstance(found := graph.items.examine_without(deleted), dict):
        if options.json:
            _say_json(graph, {"valid": False, "distance": size, "forbidden_subgraph": obstacle_for_json(found)})
        else:
            say(f"not a solution: without {what}, this forbidden subgraph remains", *describe_obstacle(found))
        return NO
    result = solve_with_status(graph, request).result
    if result.lower_bound > size:
        raise contradiction("+".join(result.bound_by), result.lower_bound, options.arcs or options.vertices, size)
    least, most = (
        round(max(0, size - bound), graph.weights.decimals if graph.weights else 0)
        for bound in (result.distance, result.lower_bound)
    )
    if options.json:
        facts = {"distance": size, "lower_bound": result.lower_bound, "best_distance": min(size, result.distance)}
        _say_json(graph, {"valid": True, **facts, "excess_at_least": least, "excess_at_most": most})
    elif least < most:
        say(f"a valid deletion set of {what}: between {least:,} and {most:,} more than the optimum")
    else:
        standing = f"{most:,} more than the optimum of {result.distance:,}" if most else "optimal"
        say(f"a valid deletion set of {what}: {standing}")
    return INTERRUPTED if result.stopped_by == "interrupt" else ANSWER


def _refuse_idle_options(options: Namespace) -> None:
    if options.proof is None and (options.reference or options.max_work):
        raise InputError("--reference and --max-work are for a certificate")
    has_limits = options.memory_limit or options.jobs or options.seed or options.option
    if options.proof is not None and (has_limits or options.time_limit != DEFAULT_TIME_LIMIT):
        raise InputError("limits and settings are for --arcs and --vertices; a certificate's limit is --max-work")


def run(options: Namespace) -> int:
    given = [path for path in (options.proof, options.arcs, options.vertices) if path is not None]
    if len(given) != 1:
        raise InputError("give either a certificate, or --arcs LIST, or --vertices LIST")
    _refuse_idle_options(options)
    arguments.refuse_second_standard_input(options.file, given[0], options.keep)
    if options.arcs is not None and options.delete == "vertices":
        raise InputError("--arcs and --delete vertices contradict each other")
    if options.vertices is not None:
        options.delete = "vertices"
    request = Request(**arguments.limits(options))
    graph = arguments.load(options).keeping_listed(options.keep)
    tell(graph.notices)
    return _verify_deletion(options, graph, request) if options.proof is None else _verify_certificate(options, graph)
