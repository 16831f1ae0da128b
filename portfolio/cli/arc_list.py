"""Someone's deletion set: a graph file of the deleted arcs, lines `a -> b`, names of vertices, or a stored result."""

import json
import re

from portfolio.errors import InputError
from portfolio.graph.named import NamedDag
from portfolio.inputs.read import choose_format, read_source
from portfolio.inputs.table.columns import split_list
from portfolio.inputs.text.source import Source, load
from portfolio.result import Result


def _stored_result(source: Source) -> Result | None:
    if source.is_parquet or not source.sample.lstrip().startswith("{") or '"deleted_arcs"' not in source.text:
        return None
    try:
        return Result.from_dict(json.loads(source.text))
    except (ValueError, RecursionError) as error:
        raise source.error(None, str(error)) from None


def _lines(source: Source) -> list[str]:
    return [] if source.is_parquet else [line.strip() for line in source.lines() if line.strip()]


def _numbers(graph: NamedDag) -> dict[str, int]:
    """Any vertex of a contracted cycle stands for it."""
    return dict(zip(map(str, graph.raw.names), graph.groups or range(graph.dag.vertex_count), strict=True))


def read_vertex_list(path: str, graph: NamedDag, encoding: str | None = None) -> set[int]:
    """One name per line, or a stored result. A line that is no name may list several."""
    source, number = load(path, encoding), _numbers(graph)
    if (result := _stored_result(source)) is not None:
        lines = list(map(str, result.deleted_vertices or ()))
    elif source.is_parquet:
        raise source.error(None, "a list of vertices must be text, with one name per line")
    else:
        lines = _lines(source)
    listed: set[int] = set()
    for line in lines:
        names = [line] if line in number else [] if line.startswith("#") else split_list(line, by_blanks=False)
        names = names if number.keys() >= set(names) else split_list(line, by_blanks=True)
        if not number.keys() >= set(names):
            raise InputError(f"{path}: {line[:80]} is no vertex of the graph")
        listed.update(map(number.__getitem__, names))
    return listed


def _pairs(path: str, encoding: str | None) -> list[tuple[object, object]]:
    source = load(path, encoding)
    if (result := _stored_result(source)) is not None:
        return list(result.deleted_arcs)
    lines = [re.sub(r"  \(weight [\d.]+\)$", "", line) for line in _lines(source)]
    if lines and all(line.count(" -> ") == 1 and not line.endswith((";", "}")) for line in lines):
        return [(tail, head) for tail, _, head in (line.partition(" -> ") for line in lines)]
    listed = read_source(choose_format(source))
    return [(listed.names[u], listed.names[v]) for u, v in zip(listed.tails, listed.heads, strict=True)]


def read_arc_list(path: str, graph: NamedDag, encoding: str | None = None) -> set[tuple[int, int]]:
    """The listed arcs as arcs of the DAG."""
    number = _numbers(graph)
    listed = {
        (number.get(str(tail), -1), number.get(str(head), -1)): (tail, head) for tail, head in _pairs(path, encoding)
    }
    for arc in listed.keys() - graph.dag.arcs() - set(graph.loops):
        tail, head = listed[arc]
        why = "lies inside a contracted cycle" if graph.groups and arc[0] == arc[1] >= 0 else "is no arc of the graph"
        raise InputError(f"{path}: {tail} -> {head} {why}")
    return set(listed)
