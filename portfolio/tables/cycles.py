"""Tightens the dual bound with triangles that cover frustrated cycles.

Around any cycle, the variables' values change an even number of times. A cycle on which the clusters' beliefs
nearly call for an odd number is a violated cycle inequality, found as a short path between the two copies of a
variable in a doubled graph (Barahona and Mahjoub).
"""

from __future__ import annotations

from collections.abc import Callable

import cython
from cython.cimports.libcpp.queue import priority_queue
from cython.cimports.libcpp.vector import vector
from cython.cimports.portfolio.native import f32, i32, i64, u8
from cython.cimports.portfolio.native.records import Edge
from cython.cimports.portfolio.tables.messages import MessagePassing

ONE = cython.declare(i32, 10_000)
STEP_COST = cython.declare(i32, 100)  # favors short cycles, which need few triangles
LONGEST = cython.declare(i32, 9_700)  # under ONE is a violation, but a slight one is not worth its triangles
SETTLED = cython.declare(f32, 0.025)
REACH = cython.declare(i32, 3_000)  # edges looked at per origin


@cython.final
@cython.cclass
class CycleSearch:
    passing: MessagePassing
    edges: vector[vector[Edge]]
    distance: vector[i32]  # at 2 * variable + parity
    previous: vector[i32]
    touched: vector[i32]
    cycle: vector[i32]
    covered: vector[u8]

    def __init__(self, passing: MessagePassing) -> None:
        self.passing = passing
        count = passing.clusters.variable_count
        self.edges.resize(count)
        self.distance.assign(2 * count, ONE)
        self.previous.assign(2 * count, -1)
        self.covered.assign(count, False)
        for cluster in range(passing.clusters.table_count()):
            self.add_edges(cluster)

    @cython.cfunc
    def add_edges(self, cluster: i32) -> cython.bint:
        """A variable whose value is as good as settled lies on no violated cycle."""
        scope = self.passing.clusters.scope(cluster)
        belief = self.passing.beliefs.data() + self.passing.clusters.table_start[cluster]
        open_bits: i32 = 0
        for a in range(scope.size()):
            ones: f32 = 0
            for i in range(1 << scope.size()):
                ones += belief[i] * (i >> a & 1)
            if not SETTLED < ones < 1 - SETTLED:
                continue
            for b in range(a):
                if open_bits >> b & 1 and self.passing.cluster_with.get(scope[a], scope[b]) == cluster:
                    differ: f32 = 0
                    for i in range(1 << scope.size()):
                        differ += belief[i] * ((i >> a ^ i >> b) & 1)
                    share: i32 = min(ONE, cython.cast(i32, differ * ONE))
                    self.edges[scope[a]].push_back(Edge(scope[b], share))
                    self.edges[scope[b]].push_back(Edge(scope[a], share))
            open_bits |= 1 << a
        return True

    @cython.cfunc
    def find_cycle(self, origin: i32) -> cython.bint:
        """Grow shortest paths from the origin until two of opposite parity meet."""
        for state in self.touched:
            self.distance[state] = ONE
        self.touched.assign(1, 2 * origin)
        self.distance[2 * origin], self.previous[2 * origin] = 0, -1
        queue = priority_queue[i64]()
        queue.push(-2 * origin)
        best: i32 = LONGEST
        meeting: i32 = -1
        work: i32 = 0
        while not queue.empty() and work < REACH:
            entry: i64 = -queue.top()
            queue.pop()
            state = entry & 0x7FFFFFFF
            length: i32 = entry >> 32
            if 2 * length >= best:
                break
            if length > self.distance[state]:
                continue
            work += self.edges[state >> 1].size()
            for edge in self.edges[state >> 1]:
                for flip in range(2):
                    target: i32 = 2 * edge.neighbor + ((state & 1) ^ flip)
                    total: i32 = length + STEP_COST + (ONE - edge.differ if flip else edge.differ)
                    if total >= min(best, self.distance[target]):
                        continue
                    if self.distance[target] == ONE:
                        self.touched.push_back(target)
                    self.distance[target], self.previous[target] = total, state
                    queue.push(-(cython.cast(i64, total) << 32 | target))
                    if total + self.distance[target ^ 1] < best:
                        best, meeting = total + self.distance[target ^ 1], target
        return meeting >= 0 and self.trace(meeting)

    @cython.cfunc
    def trace(self, meeting: i32) -> cython.bint:
        """Join the two paths that end at the meeting point, up to the first variable that they share."""
        self.cycle.clear()
        state: i32 = meeting
        while state >= 0:
            self.cycle.push_back(state >> 1)
            state = self.previous[state]
        way_back = vector[i32]()
        state = self.previous[meeting ^ 1]
        while state >= 0:
            for i in range(1, self.cycle.size()):
                if self.cycle[i] == state >> 1:
                    self.cycle.resize(i + 1)
                    self.cycle.insert(self.cycle.end(), way_back.rbegin(), way_back.rend())
                    return True
            way_back.push_back(state >> 1)
            state = self.previous[state]
        return False

    @cython.cfunc
    def triangulate(self) -> i32:
        """Cut off corners, where possible along a pair that a cluster holds already."""
        added: i32 = 0
        for v in self.cycle:
            self.covered[v] = True
        while self.cycle.size() > 2:
            size: i32 = self.cycle.size()
            corner: i32 = 0
            best: i64 = 1 << 30
            for i in range(size):
                before, after = self.cycle[(i + size - 1) % size], self.cycle[(i + 1) % size]
                score: i64 = self.passing.clusters_of[self.cycle[i]].size()
                if self.passing.cluster_with.get(before, after) >= 0:
                    score = 0
                if score < best:
                    corner, best = i, score
            before, after = self.cycle[(corner + size - 1) % size], self.cycle[(corner + 1) % size]
            if before != after and before != self.cycle[corner] != after:
                added += self.passing.add_triangle(before, self.cycle[corner], after)
            self.cycle.erase(self.cycle.begin() + corner)
        return added


def cover_cycles(passing: MessagePassing, should_stop: Callable[[], bool]) -> int:
    """Add triangles for cycles that the current beliefs violate, and return how many. Refresh the dual afterwards."""
    search = CycleSearch(passing)
    added: i32 = 0
    for origin in range(passing.clusters.variable_count):
        if origin % 1024 == 1023 and should_stop():
            break
        if search.edges[origin].size() > 1 and not search.covered[origin] and search.find_cycle(origin):
            added += search.triangulate()
    return added
