"""A labeling that prices and applies single flips in time proportional to the vertex's degree."""

from __future__ import annotations

from typing import TYPE_CHECKING

from cython.cimports.libcpp.vector import vector
from cython.cimports.portfolio.native import byte_array, i32, octets, view

from portfolio.graph.dag import Dag
from portfolio.graph.labeling import Labels, require_labeling


class Flips:
    """`support[label][v]` counts the neighbors that could be v's parent if v had that label."""

    if TYPE_CHECKING:  # declared in the .pxd
        label: vector[int]
        support: list[vector[int]]

    def __init__(self, dag: Dag, labels: Labels) -> None:
        require_labeling(dag, labels)
        self.dag = dag
        self.graph = view(dag)
        given = octets(labels)
        self.label.assign(given, given + self.graph.vertex_count)
        for side in range(2):
            self.support[side].assign(self.graph.vertex_count, 0)
        for v in range(self.graph.vertex_count):
            for child in self.graph.children(v, given[v]):
                self.support[given[v]][child] += 1

    def gain(self, v: i32) -> i32:
        """How many deletions flipping v would save."""
        old: i32 = self.label[v]
        new: i32 = 1 - old
        saved: i32 = max(0, self.support[old][v] - 1) - max(0, self.support[new][v] - 1)
        for child in self.graph.children(v, new):
            saved += self.label[child] == new and self.support[new][child] == 0
        for child in self.graph.children(v, old):
            saved -= self.label[child] == old and self.support[old][child] == 1
        return saved

    def flip(self, v: i32) -> None:
        old: i32 = self.label[v]
        self.label[v] = 1 - old
        for child in self.graph.children(v, old):
            self.support[old][child] -= 1
        for child in self.graph.children(v, 1 - old):
            self.support[1 - old][child] += 1

    def labels(self) -> bytes:
        return bytes(byte_array(self.label))
