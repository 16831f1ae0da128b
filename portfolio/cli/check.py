"""`funnel check`."""

from argparse import ArgumentParser, Namespace

from portfolio.cli import arguments
from portfolio.cli.output import ANSWER, NO, say, say_json
from portfolio.graph.dag import FORK, MERGE, Dag
from portfolio.graph.named import NamedDag
from portfolio.graph.recognition import forbidden_path, funnel_labeling
from portfolio.text import arrow_chain

_NAMES_SHOWN = 20


def add_arguments(parser: ArgumentParser) -> None:
    arguments.add_input(parser)
    arguments.add_json(parser)


def forbidden_subgraph(graph: NamedDag, dag: Dag) -> dict[str, list[str]]:
    """`dag` is the graph's DAG or a subgraph of it, and no funnel."""
    path = forbidden_path(dag)
    pieces = {"entries": dag.predecessors(path[0])[:2], "path": path, "exits": dag.successors(path[-1])[:2]}
    return {piece: [str(graph.name(v)) for v in vertices] for piece, vertices in pieces.items()}


def describe_forbidden(witness: dict[str, list[str]]) -> list[str]:
    path = witness["path"]
    return [
        f"  two arcs in:  {', '.join(f'{u} -> {path[0]}' for u in witness['entries'])}",
        *([f"  then a path:  {arrow_chain(path)}"] if len(path) > 1 else []),
        f"  two arcs out: {', '.join(f'{path[-1]} -> {w}' for w in witness['exits'])}",
    ]


def run(options: Namespace) -> int:
    graph = arguments.load(options)
    labels = funnel_labeling(graph.dag)
    facts = {"format_version": 1, "is_funnel": labels is not None}
    facts |= {"vertices": graph.dag.vertex_count, "arcs": graph.dag.arc_count}
    if labels is None:
        witness = forbidden_subgraph(graph, graph.dag)
        if options.json:
            say_json(facts | {"forbidden_subgraph": witness})
        else:
            say("not a funnel: it has this forbidden subgraph", *describe_forbidden(witness))
        return NO
    sides = {
        word: [v for v, own in enumerate(labels) if own == label]
        for word, label in (("forks", FORK), ("merges", MERGE))
    }
    if options.json:
        say_json(facts | {word: [str(graph.name(v)) for v in side] for word, side in sides.items()})
        return ANSWER
    say("a funnel, by this labeling")
    for word, side in sides.items():
        more = f" and {len(side) - _NAMES_SHOWN:,} more; --json lists them all" if side[_NAMES_SHOWN:] else ""
        say(f"  {word.title()} ({len(side):,}): {', '.join(str(graph.name(v)) for v in side[:_NAMES_SHOWN])}{more}")
    return ANSWER
