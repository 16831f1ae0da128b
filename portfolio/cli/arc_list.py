"""Someone's deletion set: a graph file of the deleted arcs, lines `a -> b`, or a stored result."""

import json

from portfolio.errors import InputError
from portfolio.formats.read import read_source
from portfolio.formats.shared.source import load
from portfolio.graph.named import NamedDag
from portfolio.result import Result


def _pairs(path: str, encoding: str | None) -> list[tuple[object, object]]:
    source = load(path, encoding)
    if source.sample.lstrip().startswith("{") and '"deleted_arcs"' in source.text:
        try:
            return list(Result.from_dict(json.loads(source.text)).deleted_arcs)
        except (ValueError, RecursionError) as error:
            raise source.error(None, str(error)) from None
    lines = [line.strip() for line in source.lines() if line.strip()]
    if lines and all(line.count(" -> ") == 1 and not line.endswith((";", "}")) for line in lines):
        return [(tail, head) for tail, _, head in (line.partition(" -> ") for line in lines)]
    listed = read_source(source)
    return [(listed.names[u], listed.names[v]) for u, v in zip(listed.tails, listed.heads, strict=True)]


def read_arc_list(path: str, graph: NamedDag, encoding: str | None = None) -> set[tuple[int, int]]:
    """The listed arcs as arcs of the DAG. Any vertex of a contracted cycle stands for it."""
    groups = graph.groups or range(graph.dag.vertex_count)
    number = dict(zip(map(str, graph.raw.names), groups, strict=True))
    listed = {
        (number.get(str(tail), -1), number.get(str(head), -1)): (tail, head) for tail, head in _pairs(path, encoding)
    }
    for arc in listed.keys() - graph.dag.arcs():
        tail, head = listed[arc]
        why = "lies inside a contracted cycle" if graph.groups and arc[0] == arc[1] >= 0 else "is no arc of the graph"
        raise InputError(f"{path}: {tail} -> {head} {why}")
    return set(listed)
