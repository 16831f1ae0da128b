"""Simulated annealing over single flips (Kirkpatrick, Gelatt and Vecchi).

Most offers are refused, so without weights every vertex's gain is kept up to date and an offer costs constant time. It
guarantees nothing, and does not see cycles. The caller sets the temperature, to fit the cooling to its time.
"""

from __future__ import annotations

from array import array

import cython
from cython.cimports.libc.math import exp
from cython.cimports.libcpp.vector import vector
from cython.cimports.portfolio.native import (
    Graph,
    Random,
    byte_array,
    f64,
    i32,
    i64,
    octets,
    span,
    u8,
    u64,
    view,
)
from cython.cimports.portfolio.problems.arcs.compiled import Spin

from portfolio.graph.compiled import deletion_set, free_vertices, require_labeling
from portfolio.graph.dag import Dag
from portfolio.problems.arcs.flips import Flips

LARGEST_LOSS = cython.declare(i32, 63)


@cython.final
@cython.cclass
class ArcAnnealer:
    dag: Dag
    graph: Graph
    free: array[int]
    spins: vector[Spin]
    random: Random
    offers_per_sweep = cython.declare(i64, visibility="readonly")

    def __init__(self, dag: Dag, fixed: bytes, labels: bytes, seed: u64) -> None:
        require_labeling(dag, labels)
        self.dag, self.graph, self.free = dag, view(dag), free_vertices(dag, fixed)
        self.offers_per_sweep = len(self.free)
        self.random.state = seed
        self.spins.resize(self.graph.vertex_count)
        label = octets(labels)
        for v in range(self.graph.vertex_count):
            self.spins[v].label = label[v]
            for child in self.graph.children(v, label[v]):
                self.spins[child].support[label[v]] += 1
                self.spins[child].supporters[label[v]] ^= v
        for v in range(self.graph.vertex_count):
            spin = cython.address(self.spins[v])
            spin.lean += max(0, spin.support[0] - 1) - max(0, spin.support[1] - 1)
            self.credit_parents(v, label[v], 1)

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def credit_parents(self, v: i32, label: i32, change: i32) -> cython.void:
        """Add `change` to the lean towards `label` of each parent whose label decides whether v keeps an arc."""
        spins = self.spins.data()
        towards: i32 = change if label else -change
        if spins[v].support[label] == 1:
            spins[spins[v].supporters[label]].lean += towards
        elif spins[v].support[label] == 0:
            for parent in self.graph.parents(v, label):
                spins[parent].lean += towards

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def tell_children(self, v: i32, label: i32, change: i32) -> cython.void:
        """Update `support` and `lean` at and around v's children as v takes (`change` = 1) or drops (-1) this label."""
        spins = self.spins.data()
        towards: i32 = change if label else -change
        for child in self.graph.children(v, label):
            spin = cython.address(spins[child])
            others: i32 = spin.support[label] - (change < 0)
            supporter: i32 = spin.supporters[label] ^ (v if change < 0 else 0)
            spin.support[label] += change
            spin.supporters[label] ^= v
            spin.lean -= towards * (others > 0)
            if spin.label != label or others > 1:
                continue
            if others:
                spins[supporter].lean -= towards
            else:
                for parent in self.graph.parents(child, label):
                    spins[parent].lean -= towards * (parent != v)

    @cython.cfunc
    @cython.exceptval(check=False)
    def flip(self, v: i32) -> cython.void:
        old: i32 = self.spins[v].label
        self.credit_parents(v, old, -1)
        self.spins[v].label = 1 - old
        self.credit_parents(v, 1 - old, 1)
        self.tell_children(v, old, -1)
        self.tell_children(v, 1 - old, 1)

    def sweep(self, temperature: f64, count: i64) -> None:
        """Offer each free vertex `count` flips."""
        chance = vector[u64](LARGEST_LOSS + 2, 0)  # out of 2^32, by loss + 1
        for loss in range(LARGEST_LOSS):
            chance[loss + 1] = cython.cast(u64, exp(-loss / temperature) * 4294967296.0)
        chance[0] = chance[1]
        chance[1] = chance[1] // 5 * 4  # always taking a free flip would make neighbors swing in step
        spins, free = self.spins.data(), span(self.free)
        state: u64 = self.random.bits()
        multiplier: u64 = 6364136223846793005
        for _ in range(count):
            for v in free:
                state = state * multiplier + 1
                lost: i32 = spins[v].lean * (2 * spins[v].label - 1)
                if state >> 32 < chance[max(-1, min(lost, LARGEST_LOSS)) + 1]:
                    self.flip(v)

    def solution(self) -> bytes:
        labels = vector[u8](self.spins.size())
        for v in range(self.spins.size()):
            labels[v] = self.spins[v].label
        return bytes(byte_array(labels))


def deleted_weights(dag: Dag, labels: bytes) -> list[int]:
    """The positive weights of the arcs that the labeling deletes, in rising order; [1] without weights or such arcs."""
    if dag.weights is None:
        return [1]
    return sorted(filter(None, map(dag.weight, deletion_set(dag, labels)[0]))) or [1]


def heat(temperature: f64, weights: list[int]) -> float:
    """The temperature times one of the sorted `weights`. A lower temperature picks a lighter weight."""
    quantile: f64 = max(0.1, min(0.9, 1.2 - 0.07 / temperature))
    return temperature * weights[int(quantile * len(weights))]


@cython.final
@cython.cclass
class WeightedAnnealer:
    flips: Flips
    free: array[int]
    weights: list[int]
    random: Random
    offers_per_sweep = cython.declare(i64, visibility="readonly")

    def __init__(self, dag: Dag, fixed: bytes, labels: bytes, seed: u64) -> None:
        self.flips, self.free = Flips(dag, labels), free_vertices(dag, fixed)
        self.offers_per_sweep = len(self.free)
        self.random.state = seed
        self.weights = deleted_weights(dag, labels)

    def sweep(self, temperature: f64, count: i64) -> None:
        scale: f64 = heat(temperature, self.weights)
        for _ in range(count):
            for v in span(self.free):
                gain: f64 = self.flips.gain(v) / scale
                if gain > 0 or (gain > -20 and self.random.unit() < 0.8 * exp(gain)):
                    self.flips.flip(v)

    def solution(self) -> bytes:
        return self.flips.labels()
