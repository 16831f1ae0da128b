"""`funnel paths`."""

import json
import math
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from typing import Any

from portfolio.cli import arguments
from portfolio.cli.each import run_on_each
from portfolio.cli.output import ANSWER, INTERRUPTED, note, say
from portfolio.cli.solve import solve_with_status
from portfolio.outputs.decomposition import decompose
from portfolio.problems.instance import Instance
from portfolio.race.limits import DEFAULT_TIME_LIMIT
from portfolio.run.pipeline import solve_or_refuse
from portfolio.run.request import Request

COLUMNS = ("paths", "")


def add_arguments(parser: ArgumentParser) -> None:
    arguments.add_inputs(parser)
    parser.add_argument("--repair", action="store_true", help="solve first, and list the paths of what remains")
    arguments.add_json(parser)
    arguments.add_limits(parser, DEFAULT_TIME_LIMIT)


def _request(options: Namespace) -> Request:
    return Request(certify=None, **arguments.limits(options))


def _paths(options: Namespace, graph: Instance) -> tuple[Iterator[dict[str, Any]], list[str], int]:
    repair = solve_with_status(graph, _request(options), solve_or_refuse) if options.repair else None
    found, notices = decompose(graph, repair)
    paths = (
        {
            "vertices": list(map(str, vertices)),
            "private_arc": list(map(str, arc)),
            "weight": "inf" if weight == math.inf else weight,
        }
        for vertices, arc, weight in found
    )
    return paths, notices, INTERRUPTED if repair and repair.result.stopped_by == "interrupt" else ANSWER


def _line(path: dict[str, Any]) -> str:
    """A source-sink path as text, after any weight: `3  a -> b => c`, where `=>` is an arc that no other path uses."""
    tail = path["private_arc"][0]
    arrows = "".join(f"{name} {'=>' if name == tail else '->'} " for name in path["vertices"][:-1])
    return f"{'' if path['weight'] is None else str(path['weight']) + '  '}{arrows}{path['vertices'][-1]}"


def facts(options: Namespace, graph: Instance) -> tuple[dict[str, Any], int]:
    paths, notices, code = _paths(options, graph)
    return {"paths": list(paths), "notices": graph.notices + notices}, code


def row(facts: dict[str, Any]) -> list[object]:
    return [len(facts["paths"]), "; ".join(map(_line, facts["paths"]))]


def one(options: Namespace, graph: Instance) -> int:
    paths, notices, code = _paths(options, graph)
    for notice in notices:
        note(notice)
    if not options.json:
        for path in paths:
            say(_line(path))
        return code
    print('{"format_version": 1, "paths": [', end="")
    for position, path in enumerate(paths):
        print((", " if position else "") + json.dumps(path), end="")
    print(f'], "notices": {json.dumps(graph.notices + notices)}}}')
    return code


def run(options: Namespace) -> int:
    _request(options)  # refuses bad options once, before reading
    return run_on_each(options, one)
