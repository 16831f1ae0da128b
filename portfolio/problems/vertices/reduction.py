"""Reduction for deleting vertices, where a solution is a set that meets every forbidden subgraph.

A neighbor is *private* to v if each forbidden subgraph that has it also has v. If v has two private predecessors and
two private successors, one of the five must go, and v is the best. Arcs that are in no forbidden subgraph are dropped,
so what is left falls apart.
"""

from __future__ import annotations

import cython
from cython.cimports.libcpp.vector import vector
from cython.cimports.portfolio.native import FREE, i32, int_array, octets, span, view

from portfolio.graph.dag import Dag
from portfolio.problems.vertices.induced import degrees, roles, uses


def _force(dag: Dag, gone: bytearray) -> bool:
    """Returns whether it deleted a vertex."""
    labels, counts = roles(dag, gone), degrees(dag, gone)
    graph, is_gone, role, degree = view(dag), octets(gone), octets(labels), span(counts)
    usage = uses(dag, labels, counts)
    used = span(usage)
    side: i32
    found: cython.bint = False
    for v in range(graph.vertex_count):
        fewest: i32 = 2 * (role[v] == FREE)
        for side in range(2):
            private: i32 = 0
            for w in graph.parents(v, side):
                private += not is_gone[w] and used[w] == 1 and (role[w] != FREE or degree[2 * w + 1 - side] == 1)
            fewest = min(fewest, private)
        if fewest == 2:
            is_gone[v] = found = True
    return bool(found)


def force_deletions(dag: Dag, rounds: int) -> tuple[Dag, bytes]:
    """The arcs that still matter, and a partial solution that leaves exactly their ends free."""
    fixed = bytearray(dag.vertex_count)
    for _ in range(rounds):
        if not _force(dag, fixed):
            break
    labels = roles(dag, fixed)
    graph, state, role = view(dag), octets(fixed), octets(labels)
    tails, heads = vector[i32](), vector[i32]()
    for u in range(graph.vertex_count):
        for v in graph.successors(u):
            if state[u] != 1 and state[v] != 1 and (role[u] == FREE or role[v] == FREE):
                state[u] = state[v] = FREE
                tails.push_back(u)
                heads.push_back(v)
    return Dag(graph.vertex_count, int_array(tails), int_array(heads)), bytes(fixed)
