"""A funnel's source-sink paths in the caller's terms. A flow on the funnel splits into them in exactly one way."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterable, Iterator
from typing import NamedTuple

from portfolio.errors import NotAFunnelError
from portfolio.graph.dag import FORK, MERGE
from portfolio.problems.instance import Instance
from portfolio.result import headline
from portfolio.run.conclusion import Outcome
from portfolio.text import counted, in_one_line


class FunnelPath(NamedTuple):
    vertices: list[Hashable]
    private_arc: tuple[Hashable, Hashable]
    weight: float | None  # that of the private arc, if weights were asked for


def _paths_of(arcs: Iterable[tuple[int, int]], labels: bytes) -> Iterator[tuple[list[int], tuple[int, int]]]:
    """Each source-sink path of a funnel with an arc that only it uses, in time linear in the output.

    Sources must be Forks. A Fork has one way back and a Merge one way on, so a path is known by its arc from a Fork to
    a Merge or a sink.
    """
    arcs = list(arcs)
    before = {v: u for u, v in arcs if labels[v] == FORK}
    after = dict(arcs)
    for u, v in arcs:
        if labels[u] == FORK and (labels[v] == MERGE or v not in after):
            path = [v, u]
            while path[-1] in before:
                path.append(before[path[-1]])
            path.reverse()
            while path[-1] in after:
                path.append(after[path[-1]])
            yield path, (u, v)


def _flow_notices(graph: Instance, arcs: list[tuple[int, int]]) -> list[str]:
    if graph.shown_weights is None:
        return []
    surplus = Counter[int]()
    for (u, v), weight in zip(arcs, graph.shown_weights.of(arcs), strict=True):
        surplus[u] -= weight or 0
        surplus[v] += weight or 0
    inner = {u for u, _ in arcs} & {v for _, v in arcs}
    if not (leaks := sorted(v for v in inner if surplus[v])):
        return []
    where = f"{counted(len(leaks), 'vertex')}, first at {str(graph.name(leaks[0]))!r}"
    return [f"the weights do not conserve flow at {where}; each path has the weight of its private arc"]


def decompose(graph: Instance, repair: Outcome | None = None) -> tuple[Iterator[FunnelPath], list[str]]:
    """The source-sink paths left after `repair`'s deletions, and warnings if arcs are lost or weights are no flow.

    If that graph is no funnel, NotAFunnelError is raised at once, and not when the paths are iterated.
    """
    gone = set(repair.lost_arcs() if repair else ())
    arcs = [arc for arc in (*graph.dag.arcs(), *graph.loops) if arc not in gone]
    labels = graph.examine(arcs if gone else None)
    if isinstance(labels, dict):
        raise NotAFunnelError(
            f"this is not a funnel ({in_one_line(labels)}); pass --repair (repair=True in Python) to delete arcs first"
        )

    weight = {} if graph.shown_weights is None else dict(zip(arcs, graph.shown_weights.numbers(arcs), strict=True))
    paths = (
        FunnelPath(list(map(graph.name, path)), (graph.name(u), graph.name(v)), weight.get((u, v)))
        for path, (u, v) in _paths_of(arcs, labels)
    )
    notices = _flow_notices(graph, arcs)
    if repair and gone:
        caution = f"the paths miss {counted(len(gone), 'arc')}, and so are no decomposition of a flow on the input"
        notices.insert(0, f"repaired at {headline(repair.result)}; {caution}")
    return paths, notices
