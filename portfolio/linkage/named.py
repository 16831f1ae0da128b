"""Disjoint paths by the caller's vertex names: checks the pairs before the search, and the paths after it."""

from __future__ import annotations

import math
import os
import time
from collections.abc import Hashable, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

from portfolio.errors import ContradictionError, CycleError, InputError
from portfolio.graph.dag import Dag
from portfolio.graph.named import NamedDag, RawGraph
from portfolio.inputs.lists import listed_arcs
from portfolio.inputs.report import Report
from portfolio.linkage.search import Pair, Path, disjoint_paths
from portfolio.text import arrow_chain


class Linkage(NamedTuple):
    """Whether disjoint paths exist (None if time ran out), and if so each pair's path, in the order of the pairs."""

    linked: bool | None
    paths: list[list[Hashable]] | None


def as_dag(raw: RawGraph) -> NamedDag:
    """The graph as a DAG, or CycleError. Its message does not suggest contracting cycles, which would change paths."""
    try:
        return NamedDag(raw)
    except CycleError as error:
        cycle = arrow_chain([*error.cycle, error.cycle[0]])
        cause = Report(raw.source).error(None, f"the graph has a cycle: {cycle}. Pairs can be linked only in a DAG.")
        raise CycleError(str(cause), error.cycle) from None


def link_pairs(graph: NamedDag, listed: Any, time_limit: float | None) -> Linkage:
    """Find and verify vertex-disjoint paths, one for each (source, target) pair in the file or object `listed`."""
    if time_limit is not None and not time_limit >= 0:
        raise InputError(f"the time limit must be zero or more seconds, not {time_limit}")
    pairs = _read_pairs(graph, listed)
    try:
        paths = disjoint_paths(graph.dag, pairs, math.inf if time_limit is None else time.monotonic() + time_limit)
    except TimeoutError:
        return Linkage(None, None)
    if paths is None:
        return Linkage(False, None)
    _verify(graph.dag, pairs, paths)
    return Linkage(True, [list(map(graph.name, path)) for path in paths])


def _read_pairs(graph: NamedDag, listed: Any) -> list[Pair]:
    numbers = graph.vertex_numbers
    report = Report(os.fspath(listed) if isinstance(listed, str | os.PathLike) else "")
    pairs = listed_arcs(listed, graph, numbers, needs_partners=True)
    pair_of: dict[int, int] = {}
    for position, pair in enumerate(pairs, 1):
        for name in pair:
            if name not in numbers:
                raise report.error(f"pair {position}", f"{name!s:.80} is no vertex of the graph")
            if (first := pair_of.setdefault(numbers[name], position)) != position:
                raise report.error(
                    f"pair {position}", f"{name!s:.80} is in pair {first} too, but paths share no vertex"
                )
    return [(numbers[source], numbers[target]) for source, target in pairs]


def _verify(dag: Dag, pairs: list[Pair], paths: Sequence[Path]) -> None:
    joins_pairs = [(path[0], path[-1]) for path in paths] == pairs
    follows_arcs = all(v in dag.successors(u) for path in paths for u, v in pairwise(path))
    is_disjoint = len({v for path in paths for v in path}) == sum(map(len, paths))
    if not (joins_pairs and follows_arcs and is_disjoint):
        raise ContradictionError("the paths that were found failed their check; this is a bug", "link")
