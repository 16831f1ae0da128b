"""`funnel check`."""

from argparse import ArgumentParser, Namespace
from typing import Any

from portfolio.cli import arguments
from portfolio.cli.each import run_on_each
from portfolio.cli.output import ANSWER, NO, say, say_json
from portfolio.graph.dag import FORK, MERGE
from portfolio.problems.instance import Instance
from portfolio.text import describe_obstacle, obstacle_for_json

COLUMNS = ("vertices", "arcs", "funnel")
_NAMES_SHOWN = 20


def add_arguments(parser: ArgumentParser) -> None:
    arguments.add_inputs(parser)
    arguments.add_json(parser)
    arguments.add_jobs(parser)


def _sides(graph: Instance, labels: bytes, most: int | None = None) -> dict[str, list[str]]:
    sides = {
        word: [v for v, vertex_label in enumerate(labels) if vertex_label == label]
        for word, label in (("forks", FORK), ("merges", MERGE))
    }
    return {word: [str(graph.name(v)) for v in side[:most]] for word, side in sides.items()}


def facts(options: Namespace, graph: Instance) -> tuple[dict[str, Any], int]:
    found = graph.examine()
    sizes = {
        "format_version": 1,
        "is_funnel": isinstance(found, bytes),
        "vertices": graph.dag.vertex_count,
        "arcs": graph.arc_count,
        "notices": graph.notices,
    }
    if isinstance(found, dict):
        return sizes | {"forbidden_subgraph": obstacle_for_json(found)}, NO
    return sizes | _sides(graph, found), ANSWER


def row(facts: dict[str, Any]) -> list[object]:
    return [facts["vertices"], facts["arcs"], "yes" if facts["is_funnel"] else "no"]


def one(options: Namespace, graph: Instance) -> int:
    if options.json:
        answer, code = facts(options, graph)
        say_json(answer)
        return code
    if isinstance(found := graph.examine(), dict):
        say("not a funnel: it has this forbidden subgraph", *describe_obstacle(found))
        return NO
    say("a funnel, by this labeling")
    for (word, names), label in zip(_sides(graph, found, _NAMES_SHOWN).items(), (FORK, MERGE), strict=True):
        count = found.count(label)
        more = f" and {count - _NAMES_SHOWN:,} more; --json lists them all" if count > _NAMES_SHOWN else ""
        say(f"  {word.title()} ({count:,}): {', '.join(names)}{more}")
    return ANSWER


def run(options: Namespace) -> int:
    return run_on_each(options, one, uses_weights=False)
