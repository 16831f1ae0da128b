"""Heuristics for deleting vertices. Both keep a funnel at all times, and let one vertex after another into it.

A vertex that enters under a label evicts the neighbors that are in its way. Annealing accepts a move by how many
those are; the greedy start accepts none that evicts.
"""

from __future__ import annotations

import cython
from cython.cimports.libc.math import log
from cython.cimports.libcpp.algorithm import sort
from cython.cimports.libcpp.vector import vector
from cython.cimports.portfolio.native import Graph, Random, byte_array, f64, i32, i64, octets, u8, u64, view

from portfolio.graph.dag import Dag
from portfolio.problems.vertices.induced import funnel_labels

OUT = cython.declare(i32, 2)


@cython.final
@cython.cclass
class VertexAnnealer:
    dag: Dag
    graph: Graph
    state: vector[u8]  # a label, or OUT
    present: vector[i32]  # at 2 * vertex + label: its parents that are in the funnel
    presences: vector[i32]  # their exclusive or, which names a lone one
    evicted: vector[i32]
    random: Random
    offers_per_sweep = cython.declare(i64, visibility="readonly")

    def __init__(self, dag: Dag, solution: bytes, seed: u64) -> None:
        self.dag, self.graph, self.offers_per_sweep = dag, view(dag), dag.vertex_count
        self.random.state = seed
        self.state.assign(self.graph.vertex_count, OUT)
        self.present.assign(2 * self.graph.vertex_count, 0)
        self.presences.assign(2 * self.graph.vertex_count, 0)
        labels = funnel_labels(dag, solution)
        assert labels is not None
        label, gone = octets(labels), octets(solution)
        for v in range(self.graph.vertex_count):
            self.move(v, OUT if gone[v] else label[v])

    @cython.cfunc
    @cython.exceptval(check=False)
    def move(self, v: i32, state: i32) -> cython.void:
        change: i32 = (state != OUT) - (self.state[v] != OUT)
        self.state[v] = state
        label: i32
        for label in range(2 * (change != 0)):
            for child in self.graph.children(v, label):
                self.present[2 * child + label] += change
                self.presences[2 * child + label] ^= v

    @cython.cfunc
    def offer(self, v: i32, label: i32, most: i32) -> cython.bint:
        """Give v this label if that evicts at most so many."""
        if self.present[2 * v + label] - 1 > most:
            return False
        self.evicted.clear()
        kept: i32 = -1
        if self.present[2 * v + label]:
            for parent in self.graph.parents(v, label):
                if self.state[parent] == label and (kept < 0 or self.random.below(2)):
                    parent, kept = kept, parent
                if parent >= 0 and self.state[parent] != OUT:
                    self.evicted.push_back(parent)
        for child in self.graph.children(v, label):
            if cython.cast(i32, self.evicted.size()) > most:
                return False
            if self.state[child] == label and self.present[2 * child + label]:
                self.evicted.push_back(self.presences[2 * child + label] if self.random.below(2) else child)
        if cython.cast(i32, self.evicted.size()) > most:
            return False
        for other in self.evicted:
            self.move(other, OUT)
        self.move(v, label)
        return True

    def sweep(self, temperature: f64, count: i64) -> None:
        """Offer each vertex `count` moves."""
        for _ in range(count):
            for v in range(self.graph.vertex_count):
                is_out: i32 = self.state[v] == OUT
                label: i32 = self.random.below(2) if is_out else 1 - self.state[v]
                if self.present[2 * v + label] < 5:
                    self.offer(v, label, is_out + cython.cast(i32, -temperature * log(1 - self.random.unit())))

    def labels(self) -> bytes:
        gone = vector[u8](self.state.size())
        for v in range(self.state.size()):
            gone[v] = self.state[v] == OUT
        return bytes(byte_array(gone))


def keep_greedily(dag: Dag, labels: bytes) -> bytes:
    """A solution that keeps vertices of low degree first, where possible under these labels."""
    funnel: VertexAnnealer = VertexAnnealer(dag, b"\1" * dag.vertex_count, 0)
    graph, label = view(dag), octets(labels)
    order = vector[i64]()
    for v in range(graph.vertex_count):
        order.push_back(cython.cast(i64, graph.successors(v).size() + graph.predecessors(v).size()) << 32 | v)
    sort(order.begin(), order.end())
    for flip in range(2):
        for key in order:
            v = key & 0x7FFFFFFF
            if funnel.state[v] == OUT:
                funnel.offer(v, label[v] ^ flip, 0)
    return funnel.labels()
