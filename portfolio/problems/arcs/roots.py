"""The variables by which cost tables choose a root for each knot.

A *root variable* belongs to a vertex, a label and some of its parents, and says that the vertex keeps no arc to those.
Knots that have the same parents of a member share its variable.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

from portfolio.graph.dag import Dag
from portfolio.problems.base import Knot

_MOST_PER_ARC = 7  # an arc's variables must fit one table


class Root(NamedTuple):
    vertex: int
    label: int
    parents: frozenset[int]


class RootedKnot(NamedTuple):
    label: int
    members: list[int]  # the anchor first
    roots: list[int]  # each member's place among all root variables
    penalty: int  # for having no root: the heaviest arc inside, which is the most that a root can lose


def choose_roots(dag: Dag, knots: Iterable[Knot]) -> tuple[list[Root], list[RootedKnot]]:
    """The latest knots go first. One that would crowd an arc with too many variables is left out."""
    place: dict[Root, int] = {}
    crowd = Counter[tuple[int, int, int]]()
    rooted = []
    for knot in reversed(list(knots)):
        members = [knot.anchor, *sorted(knot.members - {knot.anchor})]
        inside = [{u: weight for u, weight in dag.parents(v, knot.label) if u in knot.members} for v in members]
        roots = [Root(v, knot.label, frozenset(parents)) for v, parents in zip(members, inside, strict=True)]
        arcs = [(root.vertex, root.label, u) for root in roots if root not in place for u in root.parents]
        penalty = max(max(parents.values(), default=0) for parents in inside)
        if penalty and all(crowd[arc] < _MOST_PER_ARC for arc in arcs):
            crowd.update(arcs)
            places = [place.setdefault(root, len(place)) for root in roots]
            rooted.append(RootedKnot(knot.label, members, places, penalty))
    return list(place), rooted


def rank_bits(dag: Dag) -> dict[int, int]:
    """For each vertex on a cycle, the binary digits that can tell apart the vertices of its strong component."""
    sizes = Counter(dag.components or ())
    return {v: (sizes[own] - 1).bit_length() for v, own in enumerate(dag.components or ()) if sizes[own] > 1}
