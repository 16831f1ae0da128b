"""Disjoint paths in a DAG: in linear time on a funnel, and by branching near one.

Call a vertex a *junction* if it is a Fork that a deleted arc enters, or a Merge that one leaves. Two paths that meet at
a Fork share their way back up to a junction or an end, and at a Merge their way on. So paths that avoid the ends of
other pairs, and share no junction, share no vertex. Each deleted arc makes at most two junctions.
"""

from __future__ import annotations

import heapq
import time
from array import array
from collections import defaultdict
from collections.abc import Callable, Container, Iterable, Sequence

from portfolio.graph.compiled import deletion_set, funnel_labeling, paths_in_funnel
from portfolio.graph.dag import FORK, MERGE, Dag
from portfolio.problems.arcs.compiled import approximate

Pair = tuple[int, int]
Path = list[int]


def disjoint_paths(dag: Dag, pairs: Sequence[Pair], deadline: float) -> list[Path] | None:
    """A path for each pair such that no two share a vertex, or None if there are none. No vertex may be in two pairs.

    Exact. A funnel takes linear time. Otherwise, for k pairs and a deletion set of d arcs, the search tree has at most
    (k + 1)^(2d) leaves, and TimeoutError is raised once `time.monotonic()` passes the deadline. Millani, Molter,
    Niedermeier and Sorge give this problem as a reason to measure the distance to a funnel.
    """
    if (labels := funnel_labeling(dag)) is not None:
        return paths_in_funnel(dag, labels, pairs)
    ends = {v for pair in pairs for v in pair}
    corridors = []
    for pair in pairs:
        corridors.append(_corridor(dag, pair, ends, deadline))
        if not corridors[-1]:
            return None
    between = _induced(dag, set().union(*corridors), deadline)
    return _Search(between, pairs, corridors, deadline).run()


def _check_deadline(deadline: float) -> None:
    if time.monotonic() >= deadline:
        raise TimeoutError


def _corridor(dag: Dag, pair: Pair, ends: Container[int], deadline: float) -> array[int]:
    """The vertices that lie on at least one path from the pair's source to its target that avoids the other `ends`.

    The result is empty if there is no such path.
    """
    source, target = pair

    def reached(start: int, neighbors: Callable[[int], Iterable[int]], is_allowed: Callable[[int], bool]) -> set[int]:
        found, stack = {start}, [start]
        while stack:
            _check_deadline(deadline)
            for v in neighbors(stack.pop()):
                if v not in found and is_allowed(v):
                    found.add(v)
                    stack.append(v)
        return found

    ahead = reached(source, dag.successors, lambda v: v == target or v not in ends)
    return array("i", reached(target, dag.predecessors, ahead.__contains__) if target in ahead else ())


def _induced(dag: Dag, vertices: set[int], deadline: float) -> Dag:
    """The arcs among these vertices, which keep their numbers. Raises TimeoutError at the deadline."""
    tails, heads = array("i"), array("i")
    for u in vertices:
        _check_deadline(deadline)
        kept = [v for v in dag.successors(u) if v in vertices]
        tails.extend([u] * len(kept))
        heads.extend(kept)
    return Dag(dag.vertex_count, tails, heads)


def _junctions(dag: Dag) -> set[int]:
    labels = approximate(dag)
    arcs, tails = deletion_set(dag, labels)
    heads = (dag.heads[arc] for arc in arcs)
    return {v for v in heads if labels[v] == FORK} | {u for u in tails if labels[u] == MERGE}


class _Search:
    """A backtracking search for disjoint paths. Each pair, known by its index, first gets a path on its own.

    Where paths meet at a vertex, one pair reserves it. If that leaves a pair without a path, the latest reservation in
    its way becomes a ban of that vertex for its holder. Unrelated reservations stay (Ginsberg's dynamic backtracking).
    """

    def __init__(self, dag: Dag, pairs: Sequence[Pair], corridors: Sequence[Iterable[int]], deadline: float) -> None:
        self.dag, self.pairs, self.corridors, self.deadline = dag, pairs, corridors, deadline
        self.junctions = _junctions(dag)
        self.owners: dict[int, int] = {}  # reserved junction -> its pair, oldest first
        self.bans: dict[tuple[int, int], set[int]] = {}  # (junction, pair) -> the reserved junctions to blame
        self.paths: list[Path] = [[] for _ in pairs]
        self.unrouted = list(reversed(range(len(pairs))))
        self.users: defaultdict[int, set[int]] = defaultdict(set)  # junction -> the pairs whose paths visit it
        self.shared: set[int] = set()  # the junctions with several users
        self.disputes: defaultdict[int, int] = defaultdict(int)  # junction -> how often it was branched on

    def run(self) -> list[Path] | None:
        while self.unrouted or self.shared:
            if not self.unrouted:
                self.reserve(max(self.shared, key=self.disputes.__getitem__))
                continue
            path, blamed = self.route(self.unrouted[-1])
            if path:
                self.add_path(self.unrouted.pop(), path)
            elif blamed:
                self.backtrack(blamed)
            else:
                return None
        return self.paths

    def route(self, pair: int) -> tuple[Path, set[int]]:
        """Find a cheapest path for `pairs[pair]`, where a vertex v costs `price(v)`, and return (path, empty set).

        If vertices that were reserved for a pair rule out every path, return ([], those vertices).
        """
        source, target = self.pairs[pair]
        corridor, blamed = set(self.corridors[pair]), set()
        parents, heap = {source: source}, [(0, source)]
        while heap and target not in parents:
            _check_deadline(self.deadline)
            cost, u = heapq.heappop(heap)
            for v in self.dag.successors(u):
                if v in parents or v not in corridor:
                    continue
                if (v, pair) in self.bans:
                    blamed |= self.bans[v, pair]
                elif self.owners.get(v, pair) != pair:
                    blamed.add(v)
                else:
                    parents[v] = u  # prices are on vertices, so the first way in is the cheapest
                    heapq.heappush(heap, (cost + self.price(v), v))
        if target not in parents:
            return [], blamed
        path = [target]
        while path[-1] != source:
            path.append(parents[path[-1]])
        return path[::-1], set()

    def price(self, v: int) -> int:
        """The cost of routing through v, high where other paths run or clashed before. Any price would be correct."""
        return (1 + self.disputes[v]) * (1 + 10 * len(self.users[v])) if v in self.junctions else 0

    def reserve(self, junction: int) -> None:
        owner, *others = sorted(self.users[junction])
        self.owners[junction] = owner
        self.disputes[junction] += 1
        for pair in others:
            self.remove_path(pair)

    def backtrack(self, blamed: set[int]) -> None:
        """Undo the latest choice in `blamed`: free that vertex, and forbid it to the source-target pair that held it.

        `blamed` has vertices, each reserved for one pair's path, whose reservations together allow no solution.
        """
        latest = next(junction for junction in reversed(self.owners) if junction in blamed)
        owner = self.owners.pop(latest)
        self.bans = {ban: causes for ban, causes in self.bans.items() if latest not in causes}
        self.bans[latest, owner] = blamed - {latest}
        if owner in self.users[latest]:
            self.remove_path(owner)

    def add_path(self, pair: int, path: Path) -> None:
        self.paths[pair] = path
        for junction in self.junctions.intersection(path):
            self.users[junction].add(pair)
            if len(self.users[junction]) > 1:
                self.shared.add(junction)

    def remove_path(self, pair: int) -> None:
        self.unrouted.append(pair)
        for junction in self.junctions.intersection(self.paths[pair]):
            self.users[junction].remove(pair)
            if len(self.users[junction]) < 2:
                self.shared.discard(junction)
