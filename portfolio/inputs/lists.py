"""A list of arcs or vertices: a graph file, lines `a -> b`, names of vertices, or a stored result's deletions."""

import json
import os
import re
from collections.abc import Callable, Container, Hashable, Iterable
from typing import Any

from portfolio.errors import InputError
from portfolio.graph.named import Arc, NamedDag, PackedNames, RawGraph
from portfolio.inputs.catalog import FORMATS
from portfolio.inputs.read import choose_format, read_source
from portfolio.inputs.report import ColumnChoice
from portfolio.inputs.table.columns import split_list
from portfolio.inputs.text.source import Source, load

Listed = str | os.PathLike[str] | Iterable[Any]  # a file, or the names themselves


def _stored_deletions(source: Source, kind: str) -> list[Any] | None:
    """The deleted "arcs" or "vertices" of a result from `funnel solve --json`. None for any other file."""
    if source.is_parquet or not source.sample.lstrip().startswith("{") or '"deleted_arcs"' not in source.text:
        return None
    try:
        result = json.loads(source.text)
        arcs, vertices = [(str(u), str(v)) for u, v in result["deleted_arcs"]], result.get("deleted_vertices")
        found: dict[str, list[Any]] = {"arcs": arcs, "vertices": list(map(str, vertices or ()))}
    except (ValueError, TypeError, KeyError, RecursionError) as error:
        raise source.error(None, f"this is not a complete result: {error}") from None
    if result.get("format_version") != 1:
        raise source.error(None, f"this release reads results of format 1, not {result.get('format_version')}")
    if (deleted := "arcs" if vertices is None else "vertices") != kind and found[deleted]:
        raise source.error(None, f"this result deletes {deleted}, not {kind}")
    return found[kind]


def _lines(source: Source) -> list[str]:
    return [] if source.is_parquet else [line.strip() for line in source.lines() if line.strip()]


def listed_names(path: str, known: Container[Hashable], encoding: str | None = None) -> list[Hashable]:
    """One name per line. A line that is no known name may be a comment, or list several."""
    source = load(path, encoding)
    if (stored := _stored_deletions(source, "vertices")) is not None:
        return stored
    if source.is_parquet:
        raise source.error(None, "a list of vertices must be text, with one name per line")
    listed: list[Hashable] = []
    for line in _lines(source):
        if line in known or not line.startswith("#"):
            readings = [[line], split_list(line, by_blanks=False), split_list(line, by_blanks=True)]
            listed += max(readings, key=lambda names: sum(name in known for name in names) / max(1, len(names)))
    return listed


def _opens_with_pair(source: Source, is_pair: Callable[[list[str]], bool]) -> bool:
    first = next((line for line in _lines(source) if not line.startswith(("#", "%"))), "")
    return any(is_pair(split_list(first, by_blanks=by_blanks)) for by_blanks in (False, True))


def listed_pairs(path: str, encoding: str | None, is_pair: Callable[[list[str]], bool]) -> RawGraph:
    """As arcs, in the file's order and with any repeats. A first row that `is_pair` is no header, nor counts."""
    source = load(path, encoding)
    if (stored := _stored_deletions(source, "arcs")) is not None:
        return RawGraph.from_pairs(stored)
    lines = [re.sub(r"  \(weight [\d.]+\)$", "", line) for line in _lines(source)]
    if lines and all(line.count(" -> ") == 1 and not line.endswith((";", "}")) for line in lines):
        return RawGraph.from_pairs((tail, head) for tail, _, head in (line.partition(" -> ") for line in lines))
    if FORMATS[choose_format(source).reading.format].has_columns and _opens_with_pair(source, is_pair):
        source.columns = ColumnChoice(header=False)
    return read_source(source)


def vertex_numbers(graph: NamedDag) -> dict[Hashable, int]:
    """By name, and by its spelling in a file. Any vertex of a contracted cycle stands for it."""
    names, numbers = graph.raw.names, graph.groups or range(graph.dag.vertex_count)
    if isinstance(names, PackedNames):  # these are their own spelling
        return dict(zip(names, numbers, strict=True))
    return dict(zip([*map(str, names), *names], [*numbers, *numbers], strict=True))


def _listed_arcs(path: str, graph: NamedDag, number: dict[Hashable, int], encoding: str | None) -> list[Arc]:
    def is_arc(cells: list[str]) -> bool:
        u, v = (number.get(cell, -1) for cell in [*cells, "", ""][:2])
        return u >= 0 and (v in graph.dag.successors(u) or (u, v) in graph.loops)

    return listed_pairs(path, encoding, is_arc).named_arcs()


def read_vertex_list(path: str, graph: NamedDag, encoding: str | None = None) -> set[int]:
    number = vertex_numbers(graph)
    names = listed_names(path, number, encoding)
    for name in names:
        if name not in number:
            raise InputError(f"{path}: {str(name)[:80]} is no vertex of the graph")
    return {number[name] for name in names}


def read_arc_list(path: str, graph: NamedDag, encoding: str | None = None) -> set[tuple[int, int]]:
    """The listed arcs as arcs of the DAG."""
    number = vertex_numbers(graph)
    listed = {
        (number.get(str(tail), -1), number.get(str(head), -1)): (tail, head)
        for tail, head in _listed_arcs(path, graph, number, encoding)
    }
    for arc in listed.keys() - graph.dag.arcs() - set(graph.loops):
        tail, head = listed[arc]
        why = "lies inside a contracted cycle" if graph.groups and arc[0] == arc[1] >= 0 else "is no arc of the graph"
        raise InputError(f"{path}: {tail} -> {head} {why}")
    return set(listed)


def numbered_vertices(listed: Listed, graph: NamedDag, encoding: str | None) -> list[int]:
    """With -1 for each name that the graph lacks."""
    number = vertex_numbers(graph)
    names = listed_names(os.fspath(listed), number, encoding) if isinstance(listed, str | os.PathLike) else listed
    try:
        return [number.get(name, -1) for name in names]
    except TypeError as error:
        raise InputError(f"expected a list of vertices: {error}") from None


def numbered_pairs(listed: Listed, graph: NamedDag, encoding: str | None) -> list[tuple[int, int]]:
    """With -1 for each name that the graph lacks."""
    number = vertex_numbers(graph)
    pairs: Iterable[Any] = (
        _listed_arcs(os.fspath(listed), graph, number, encoding) if isinstance(listed, str | os.PathLike) else listed
    )
    try:
        return [(number.get(tail, -1), number.get(head, -1)) for tail, head in pairs]
    except (TypeError, ValueError) as error:
        raise InputError(f"expected a list of arcs, each a pair of vertices: {error}") from None
