"""Choices between deletion sets of equal weight, for finding the arcs that all optimal ones have."""

import functools
from array import array

from portfolio.graph.compiled import kept_parents
from portfolio.graph.dag import FORK, Dag
from portfolio.graph.named import NamedDag, RawGraph
from portfolio.graph.weights import Arc, Weights

_LONGEST_WALK = 200  # along kept parents; beyond it the arc stays a candidate, which a later solve decides


def keepable_arcs(dag: Dag, labels: bytes, arcs: set[Arc]) -> set[Arc]:
    """Those from a Fork to a Merge, and those to a parent that can replace the kept one at no cost."""
    parent = kept_parents(dag, labels)

    @functools.cache
    def weight_to_parents(child: int) -> dict[int, int]:
        return dict(dag.parents(child, labels[child]))

    def can_adopt(child: int, rival: int) -> bool:
        if dag.weights is not None and weight_to_parents(child)[rival] < weight_to_parents(child).get(parent[child], 0):
            return False
        for _ in range(_LONGEST_WALK):
            if rival in (-1, child) or not dag.share_cycle(child, rival):
                return rival != child  # else the arc would close a cycle
            rival = parent[rival]
        return False

    def is_keepable(u: int, v: int) -> bool:
        if labels[u] != labels[v]:
            return labels[u] == FORK
        return can_adopt(v, u) if labels[u] == FORK else can_adopt(u, v)

    return {(u, v) for u, v in arcs if is_keepable(u, v)}


def with_surcharge(graph: NamedDag, factor: int, surcharged: set[Arc]) -> RawGraph:
    arcs = [*graph.dag.arcs(), *graph.loops]
    given = [1] * len(arcs) if graph.weights is None else map(graph.weights.of.__getitem__, arcs)
    weights = [
        None if weight is None else factor * weight + (arc in surcharged)
        for arc, weight in zip(arcs, given, strict=True)
    ]
    tails, heads = array("i", [u for u, _ in arcs]), array("i", [v for _, v in arcs])
    return RawGraph(range(graph.dag.vertex_count), tails, heads, weights=Weights(weights))
