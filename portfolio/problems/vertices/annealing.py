"""Heuristics for deleting vertices. Both keep a funnel at all times, and let one vertex after another into it.

A vertex that enters under a label evicts the neighbors that are in its way, in time linear in its degree. Annealing
accepts a move by how many those are. The greedy start accepts none that evicts. Neither guarantees anything.
Moves count vertices and not their weights, so they never evict one that is far heavier than the lightest.
"""

from __future__ import annotations

from array import array

import cython
from cython.cimports.libc.math import exp
from cython.cimports.libcpp.algorithm import sort
from cython.cimports.libcpp.vector import vector
from cython.cimports.portfolio.native import (
    FORK,
    FREE,
    MERGE,
    Graph,
    Random,
    byte_array,
    f64,
    i32,
    i64,
    octets,
    span,
    u8,
    u8_ptr,
    u64,
    view,
)

from portfolio.graph.compiled import free_vertices
from portfolio.graph.dag import Dag
from portfolio.problems.arcs.compiled import approximate
from portfolio.problems.vertices.induced import funnel_labels
from portfolio.problems.vertices.rules import DELETED


@cython.final
@cython.cclass
class VertexAnnealer:
    dag: Dag
    fixed: bytes
    graph: Graph
    known: u8_ptr
    free: array[int]
    state: vector[u8]  # a label, or DELETED
    present: vector[i32]  # at 2 * vertex + label: its parents that are in the funnel
    presences: vector[i32]  # their exclusive or, which names a lone one
    evicted: vector[i32]
    heavy: i64  # a vertex above this weight is never evicted; 0 without weights
    hottest: f64  # the cap on the temperature, above which a run only loses its start
    coins: u64  # random bits, for the choices within a move
    random: Random
    offers_per_sweep = cython.declare(i64, visibility="readonly")

    def __init__(self, dag: Dag, fixed: bytes, solution: bytes, seed: u64 = 0, hottest: f64 = 1) -> None:
        self.dag, self.fixed, self.free = dag, fixed, free_vertices(dag, fixed)
        self.graph, self.known, self.offers_per_sweep = view(dag), octets(fixed), len(self.free)
        self.random.state, self.hottest = seed, hottest
        self.state.assign(self.graph.vertex_count, DELETED)
        self.present.assign(2 * self.graph.vertex_count, 0)
        self.presences.assign(2 * self.graph.vertex_count, 0)
        self.evicted.reserve(2 * self.graph.vertex_count)
        self.heavy = 2 * min(dag.vertex_weights or [0])
        labels = funnel_labels(dag, solution)
        assert labels is not None
        label, gone = octets(labels), octets(solution)
        for v in range(self.graph.vertex_count):
            if not gone[v]:
                self.move(v, label[v] if self.graph.successors(v).size() else MERGE)

    @cython.cfunc
    @cython.exceptval(check=False)
    def move(self, v: i32, state: i32) -> cython.void:
        change: i32 = (state != DELETED) - (self.state[v] != DELETED)
        self.state[v] = state
        label: i32
        for label in range(2 if change else 0):
            for child in self.graph.children(v, label):
                self.present[2 * child + label] += change
                self.presences[2 * child + label] ^= v

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def prefers(self, first: i32, second: i32) -> cython.bint:
        """Whether to keep `first` and delete `second`. A fixed one is kept, `first` if both are; else it is random."""
        self.coins = self.coins >> 1 | self.coins << 63
        return self.known[first] != FREE or (self.known[second] == FREE and self.coins & 1)

    @cython.cfunc
    @cython.exceptval(check=False)
    def offer(self, v: i32, label: i32, most: i32) -> cython.void:
        """Put v back into the funnel with this label, and delete the vertices that must go to leave a funnel.

        Of its parents, v keeps at most one, which has the same label. If a child of v with this label has a parent
        already, the child or that parent is deleted. A free one is chosen, which exists since fixed vertices are never
        adjacent.

        Nothing changes if this would delete more than `most` vertices, a fixed parent of v, or a vertex that weighs
        more than `self.heavy`. The last limit does not apply if `self.heavy` is 0.
        """
        self.evicted.clear()  # it stays within the reserved room
        kept: i32 = -1
        if self.present[2 * v + label]:
            for parent in self.graph.parents(v, label):
                if self.state[parent] == label and (kept < 0 or self.prefers(parent, kept)):
                    parent, kept = kept, parent
                if parent >= 0 and self.state[parent] != DELETED:
                    if self.known[parent] != FREE:
                        return
                    self.evicted.push_back(parent)
        for child in self.graph.children(v, label):
            if cython.cast(i32, self.evicted.size()) > most:
                return
            if self.state[child] == label and self.present[2 * child + label]:
                rival: i32 = self.presences[2 * child + label]
                loser: i32 = child if self.prefers(rival, child) else rival
                self.evicted.push_back(loser)
        if cython.cast(i32, self.evicted.size()) <= most and not self.evicts_heavy():
            for other in self.evicted:
                self.move(other, DELETED)
            self.move(v, label)

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def evicts_heavy(self) -> cython.bint:
        if self.heavy:
            for v in self.evicted:
                if self.graph.vertex_weight(v) > self.heavy:
                    return True
        return False

    def sweep(self, temperature: f64, count: i64) -> None:
        """Try `count` times to give each free vertex a new label, deleting the vertices that conflict with it.

        A net loss of k = 1 or 2 vertices is accepted with the chance exp(-k / min(temperature, self.hottest)).
        """
        temperature = min(temperature, self.hottest)
        lose_one = cython.cast(u64, exp(-1 / temperature) * 4294967296.0)
        lose_two = cython.cast(u64, exp(-2 / temperature) * 4294967296.0)
        free = span(self.free)
        for _ in range(count):
            for v in free:
                self.coins = self.random.bits()
                is_out: i32 = self.state[v] == DELETED
                label: i32 = cython.cast(i32, self.coins >> 31 & 1) if is_out else FORK - self.state[v]
                most: i32 = is_out + (self.coins >> 32 < lose_one) + (self.coins >> 32 < lose_two)
                if self.present[2 * v + label] - 1 <= most:
                    self.offer(v, label, most)

    def solution(self) -> bytes:
        gone = vector[u8](self.state.size())
        for v in range(self.state.size()):
            gone[v] = self.state[v] == DELETED
        return bytes(byte_array(gone))


def keep_greedily(dag: Dag, solution: bytes) -> bytes:
    """The solution with deleted vertices put back one by one, lowest degree first, wherever a funnel remains."""
    funnel: VertexAnnealer = VertexAnnealer(dag, bytes([FREE]) * dag.vertex_count, solution)
    labels = approximate(dag)
    graph, label = view(dag), octets(labels)
    order = vector[i64]()
    for v in range(graph.vertex_count):
        order.push_back(cython.cast(i64, graph.successors(v).size() + graph.predecessors(v).size()) << 32 | v)
    sort(order.begin(), order.end())
    for flip in range(2):
        for key in order:
            v = key & 0x7FFFFFFF
            if funnel.state[v] == DELETED and funnel.present[2 * v + (label[v] ^ flip)] <= 1:
                funnel.offer(v, label[v] ^ flip, 0)
    return funnel.solution()
