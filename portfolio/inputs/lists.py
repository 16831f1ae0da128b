"""Reads a list of arcs or vertices: a graph file, lines `a -> b`, vertex names, or a stored result's deletions."""

import json
import re
from collections.abc import Callable, Container, Hashable
from typing import Any

from portfolio.graph.named import RawGraph
from portfolio.inputs.catalog import FORMATS
from portfolio.inputs.read import choose_format, read_source
from portfolio.inputs.report import ColumnChoice
from portfolio.inputs.table.columns import split_list
from portfolio.inputs.text.source import Source, load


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
    """Read vertex names from a result, or one per line. A line that is not `known` may be a comment or list several."""
    source = load(Source("<stdin>" if path == "-" else path), path, encoding)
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
    """Read pairs as arcs, in order and with repeats. A first row that `is_pair` is never taken for header or counts."""
    source = load(Source("<stdin>" if path == "-" else path), path, encoding)
    if (stored := _stored_deletions(source, "arcs")) is not None:
        return RawGraph.from_pairs(stored)
    lines = [re.sub(r"  \(weight [\d.]+\)$", "", line) for line in _lines(source)]
    if lines and all(line.count(" -> ") == 1 and not line.endswith((";", "}")) for line in lines):
        return RawGraph.from_pairs((tail, head) for tail, _, head in (line.partition(" -> ") for line in lines))
    if FORMATS[choose_format(source).reading.format].has_columns and _opens_with_pair(source, is_pair):
        source.columns = ColumnChoice(header=False)
    return read_source(source)
