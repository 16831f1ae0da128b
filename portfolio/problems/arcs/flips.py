"""A labeling that prices and applies single flips in time proportional to the vertex's degree.

Cycles among the kept arcs are not seen, so where the graph has some, the prices are estimates.
"""

from __future__ import annotations

import cython
from cython.cimports.libcpp.vector import vector
from cython.cimports.portfolio.native import Graph, byte_array, i32, i64, octets, u8, view

from portfolio.graph.compiled import PerVertex, require_labeling
from portfolio.graph.dag import Dag


@cython.final
@cython.cclass
class Flips:
    """A labeling that tells quickly what flipping one vertex's label would save, and applies such flips."""

    dag: Dag
    graph: Graph
    label: vector[u8]
    support: vector[vector[i32]]
    heaviest: vector[vector[i64]]  # with weights: at 2 * v and 2 * v + 1, the two heaviest arcs to those neighbors
    is_weighted: cython.bint

    def __init__(self, dag: Dag, labels: PerVertex) -> None:
        require_labeling(dag, labels)
        self.dag = dag
        self.graph = view(dag)
        given = octets(labels)
        self.label.assign(given, given + self.graph.vertex_count)
        self.support.resize(2)
        self.heaviest.resize(2)
        for side in range(2):
            self.support[side].assign(self.graph.vertex_count, 0)
        for v in range(self.graph.vertex_count):
            for child in self.graph.children(v, given[v]):
                self.support[given[v]][child] += 1
        self.is_weighted = dag.weights is not None
        for side in range(2 if self.is_weighted else 0):
            self.heaviest[side].resize(2 * self.label.size())
            for v in range(self.graph.vertex_count):
                self.weigh(v, side)

    @cython.cfunc
    @cython.exceptval(check=False)
    def supply(self, v: i32, label: i32, rank: i32) -> i64:
        """The weight of v's heaviest (`rank` 0) or second heaviest (1) arc to a parent with this label, or else 0."""
        return self.heaviest[label][2 * v + rank] if self.is_weighted else self.support[label][v] > rank

    @cython.cfunc
    @cython.exceptval(check=False)
    def weigh(self, v: i32, label: i32) -> cython.void:
        place: i32 = -1
        for rank in range(2):
            place = self.graph.supporter(v, label, self.label.data(), place + 1)
            self.heaviest[label][2 * v + rank] = self.graph.weight(v, label, place)

    @cython.cfunc
    @cython.exceptval(check=False)
    def kept(self, v: i32, label: i32) -> i64:
        """The weight that the labeling keeps because of v, if v has this label and all other vertices keep theirs.

        That is v's arc to its parent, and its arcs to its children less any arcs that those would keep in their place.
        """
        total: i64 = self.supply(v, label, 0)
        children = self.graph.children(v, label)
        for place in range(children.size()):
            weight: i64 = self.graph.weight(v, 1 - label, place)
            if self.label[children[place]] == label:
                weight = max(0, weight - self.supply(children[place], label, self.label[v] == label))
            total += weight
        return total

    @cython.cfunc
    @cython.exceptval(check=False)
    def gain(self, v: i32) -> i64:
        """How much flipping v would save."""
        return self.kept(v, 1 - self.label[v]) - self.kept(v, self.label[v])

    @cython.cfunc
    @cython.exceptval(check=False)
    def flip(self, v: i32) -> cython.void:
        self.label[v] = 1 - self.label[v]
        label: i32
        for label in range(2):
            children = self.graph.children(v, label)
            for place in range(children.size()):
                self.support[label][children[place]] += 1 if self.label[v] == label else -1
                if self.is_weighted and self.graph.weight(v, 1 - label, place) >= self.supply(
                    children[place], label, 1
                ):
                    self.weigh(children[place], label)

    def labels(self) -> bytes:
        return bytes(byte_array(self.label))
