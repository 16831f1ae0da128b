"""Partition crossover (Whitley, Hains and Howe): take from other labelings each connected difference that pays."""

from __future__ import annotations

from collections.abc import Iterable

import cython
from cython.cimports.libcpp.vector import vector
from cython.cimports.portfolio.native import i32, i64, octets, u8, u8_ptr

from portfolio.graph.dag import Dag
from portfolio.problems.arcs.flips import Flips

MOST_SIBLINGS = cython.declare(i32, 8)  # a child with more parents seldom depends on one or two of them


@cython.cfunc
@cython.inline
def claim(v: i32, differs: u8_ptr, component: cython.pointer[vector[i32]]) -> cython.void:
    if differs[v]:
        differs[v] = False
        component.push_back(v)


def cross(dag: Dag, reference: bytes, others: Iterable[bytes]) -> bytes:
    """A copy of `reference` that takes the labels of `others` on each connected vertex set where that costs no more.

    The result is never worse, unless the graph has cycles. It takes time near-linear in the differences.
    """
    flips: Flips = Flips(dag, reference)
    graph, before = flips.graph, octets(reference)
    differs, component = vector[u8](graph.vertex_count), vector[i32]()
    label: i32
    for other in others:
        wanted = octets(other)
        for v in range(graph.vertex_count):
            differs[v] = wanted[v] != flips.label[v] and wanted[v] != before[v]
        for root in range(graph.vertex_count):
            if not differs[root]:
                continue
            component.clear()
            claim(root, differs.data(), cython.address(component))
            gain: i64 = 0
            done: i64 = 0
            while done < component.size():
                v = component[done]
                done += 1
                gain += flips.gain(v)
                flips.flip(v)
                for label in range(2):
                    for child in graph.children(v, label):
                        claim(child, differs.data(), cython.address(component))
                        if flips.label[child] == label and graph.parents(child, label).size() <= MOST_SIBLINGS:
                            for sibling in graph.parents(child, label):
                                claim(sibling, differs.data(), cython.address(component))
            if gain < 0:
                for v in component:
                    flips.flip(v)
    return flips.labels()
