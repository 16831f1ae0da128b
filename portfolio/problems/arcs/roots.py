"""The variables by which cost tables choose a root for each subtour.

A *root variable* belongs to a vertex, a label and some of its parents, and says that the vertex keeps no arc to those.
Subtours that have the same parents of a member share its variable.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

from portfolio.graph.dag import Dag
from portfolio.problems.formulations import Subtour

_MOST_PER_ARC = 7  # an arc's variables must fit one table


class RootVariable(NamedTuple):
    vertex: int
    label: int
    parents: frozenset[int]


class RootedSubtour(NamedTuple):
    label: int
    members: list[int]  # the anchor first
    roots: list[int]  # each member's place among all root variables
    penalty: int  # for having no root: the heaviest arc inside, which is the most that a root can lose


def choose_roots(dag: Dag, subtours: Iterable[Subtour]) -> tuple[list[RootVariable], list[RootedSubtour]]:
    """Make a 0/1 variable "is a root" for each member of each subtour. Returns the variables and the subtours used.

    Each returned subtour has the positions of its members' variables in the first list. Subtours are taken last to
    first. One is left out if its arcs weigh nothing, or if too many variables would depend on one arc.
    """
    place: dict[RootVariable, int] = {}
    crowd = Counter[tuple[int, int, int]]()
    rooted = []
    for subtour in reversed(list(subtours)):
        members = [subtour.anchor, *sorted(subtour.members - {subtour.anchor})]
        inside = [{u: weight for u, weight in dag.parents(v, subtour.label) if u in subtour.members} for v in members]
        roots = [RootVariable(v, subtour.label, frozenset(parents)) for v, parents in zip(members, inside, strict=True)]
        arcs = [(root.vertex, root.label, u) for root in roots if root not in place for u in root.parents]
        penalty = max(max(parents.values(), default=0) for parents in inside)
        if penalty and all(crowd[arc] < _MOST_PER_ARC for arc in arcs):
            crowd.update(arcs)
            places = [place.setdefault(root, len(place)) for root in roots]
            rooted.append(RootedSubtour(subtour.label, members, places, penalty))
    return list(place), rooted


def rank_bits(dag: Dag) -> dict[int, int]:
    """For each vertex on a cycle, how many bits it takes to number the vertices of its strong component."""
    sizes = Counter(dag.components or ())
    return {
        v: (sizes[component] - 1).bit_length()
        for v, component in enumerate(dag.components or ())
        if sizes[component] > 1
    }
