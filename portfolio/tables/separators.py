"""Chooses separators: sets of variables on which clusters must agree, and over which messages move cost.

Any two clusters should agree on all the variables that they share, since that gives the tightest bound. Agreement on a
set implies agreement on its subsets, so implied separators are left out, as in a join graph. Any choice gives a valid
bound.
"""

from array import array
from collections import defaultdict
from collections.abc import Iterator
from itertools import combinations

# Among more clusters than this on one pair of variables, each is compared with its nearest few only.
_COMPARED = 24


def _overlaps(scopes: list[frozenset[int]]) -> dict[frozenset[int], set[int]]:
    holders: dict[tuple[int, ...], list[int]] = defaultdict(list)
    for cluster, scope in enumerate(scopes):
        for v in scope:
            holders[v,].append(cluster)
        for pair in combinations(sorted(scope), 2):
            holders[pair].append(cluster)
    overlaps: dict[frozenset[int], set[int]] = defaultdict(set)
    for variables, clusters in holders.items():
        if len(clusters) < 2:
            continue
        overlaps[frozenset(variables)].update(clusters)
        if len(variables) == 2:
            for i, first in enumerate(clusters):
                for second in clusters[i + 1 : i + _COMPARED]:
                    overlaps[scopes[first] & scopes[second]].update((first, second))
    return overlaps


def separators(scopes: list[list[int]]) -> Iterator[tuple["array[int]", list[int]]]:
    """Each separator's variables and clusters. A cluster is left out where larger separators imply its agreement."""
    sets = [frozenset(scope) for scope in scopes]
    ties: list[list[tuple[frozenset[int], list[int]]]] = [[] for _ in scopes]
    chosen = []
    for shared, clusters in sorted(_overlaps(sets).items(), key=lambda item: -len(item[0])):
        representatives = []
        reached: set[int] = set()
        for cluster in sorted(clusters, reverse=True):  # the narrowest first
            if cluster in reached:
                continue
            representatives.append(cluster)
            reached.add(cluster)
            stack = [cluster]
            while stack:
                for variables, tied in ties[stack.pop()]:
                    if shared < variables:
                        stack += (other for other in tied if other not in reached)
                        reached.update(tied)
        if len(representatives) > 1:
            chosen.append((sorted(shared), representatives))
            for cluster in representatives if len(shared) > 1 else ():
                ties[cluster].append((shared, representatives))
    for scope, representatives in sorted(chosen):
        yield array("i", scope), representatives
