"""Reads an assignment, and how sure each value is, off the clusters of a Lagrangian bound.

After message passing, each cluster's cheapest entries are those that good solutions use. Where the bound is tight they
fit together as an optimal solution. Elsewhere the result is only a starting point for local search.
"""

from __future__ import annotations

import cython
from cython.cimports.libcpp.vector import vector
from cython.cimports.portfolio.native import FREE, Random, byte_array, f32, f64, i32, u8, u8_ptr, u64
from cython.cimports.portfolio.tables.messages import MessagePassing


def doubts(passing: MessagePassing) -> list[float]:
    """For each variable, the belief in its less likely value: 0 is certain, 0.5 a toss-up."""
    result = [0.0] * passing.clusters.variable_count
    for cluster in range(passing.clusters.table_count()):
        scope = passing.clusters.scope(cluster)
        belief = passing.beliefs.data() + passing.clusters.table_start[cluster]
        for bit in range(scope.size()):
            if passing.clusters_of[scope[bit]][0] == cluster:
                ones: f32 = 0
                for i in range(1 << scope.size()):
                    ones += belief[i] * (i >> bit & 1)
                result[scope[bit]] = min(ones, 1 - ones)
    return result


@cython.cfunc
@cython.exceptval(check=False)
def preference(passing: MessagePassing, cluster: i32, v: i32, values: u8_ptr) -> f64:
    """How much cheaper the cluster can be with v = 1 than with v = 0, given the values chosen so far."""
    scope = passing.clusters.scope(cluster)
    chosen: i32 = 0
    undecided: i32 = 0
    own: i32 = 0
    for bit in range(scope.size()):
        if scope[bit] == v:
            own = 1 << bit
        elif values[scope[bit]] == FREE:
            undecided |= 1 << bit
        else:
            chosen |= values[scope[bit]] << bit
    cost = passing.costs.data() + passing.clusters.table_start[cluster] + chosen
    if_zero, if_one = cost[0], cost[own]
    rest: i32 = undecided
    while rest:
        if_zero, if_one = min(if_zero, cost[rest]), min(if_one, cost[rest | own])
        rest = (rest - 1) & undecided
    return if_zero - if_one


def round_assignment(passing: MessagePassing, seed: u64) -> bytearray:
    """Choose values greedily in breadth-first order, so that ties are broken the same way across a region."""
    count = passing.clusters.variable_count
    values = vector[u8](count, FREE)
    queued = vector[u8](count, 0)
    queue = vector[i32]()
    random = Random()
    random.state = seed
    offset: i32 = random.below(count)
    done: cython.size_t = 0
    for i in range(count):
        origin: i32 = (offset + i) % count
        if not queued[origin]:
            queued[origin] = True
            queue.push_back(origin)
        while done < queue.size():
            v: i32 = queue[done]
            done += 1
            lean: f64 = 0
            for cluster in passing.clusters_of[v]:
                lean += preference(passing, cluster, v, values.data())
                for w in passing.clusters.scope(cluster):
                    if not queued[w]:
                        queued[w] = True
                        queue.push_back(w)
            values[v] = lean > 0
    return byte_array(values)
