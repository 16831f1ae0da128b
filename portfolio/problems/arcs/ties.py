"""Choices between deletion sets of equal weight, for finding the arcs that all optimal ones have."""

import functools
from collections.abc import Set

from portfolio.graph.compiled import kept_parents
from portfolio.graph.dag import FORK, Dag
from portfolio.graph.weights import Arc

_LONGEST_WALK = 200  # along kept parents; beyond it the arc stays a candidate, which a later solve decides


def keepable_arcs(dag: Dag, labels: bytes, arcs: Set[Arc]) -> set[Arc]:
    """The members of `arcs` that the labeling keeps, or could keep at the same cost.

    These run from a Fork to a Merge, or lead to a parent that can replace the kept one.
    """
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
