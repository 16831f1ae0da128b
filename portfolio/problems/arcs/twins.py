"""Finds twins: free vertices that the objective cannot tell apart, as in two layers that are joined completely.

Once both labels occur among twins, each further one costs a fixed amount per label, and may as well take the cheaper.
So some optimal labeling gives all but the first of a class one label, and they can share one variable.
Hashing their neighborhoods finds them in near-linear time.
"""

from __future__ import annotations

from array import array

import cython
from cython.cimports.libcpp.algorithm import sort
from cython.cimports.libcpp.vector import vector
from cython.cimports.portfolio.native import FREE, Random, i32, i64, octets, span, u8, u64, view

from portfolio.graph.dag import Dag


def twin_classes(dag: Dag, fixed: bytes, free: array[int], least_degree: i32) -> list[list[int]]:
    """Groups of three or more twins with at least `least_degree` arcs each, as sorted positions in `free`."""
    graph, label, vertices = view(dag), octets(fixed), span(free)
    supplied = vector[u8](graph.vertex_count, False)  # fixed, with a parent that is fixed to the same label
    for v in range(graph.vertex_count):
        if label[v] != FREE:
            for parent in graph.parents(v, label[v]):
                supplied[v] |= label[parent] == label[v]

    keys = vector[i64]()  # the hash of a vertex's surroundings, then its position
    mixer = Random()
    side: i32
    for place in range(vertices.size()):
        if graph.successors(vertices[place]).size() + graph.predecessors(vertices[place]).size() < least_degree:
            continue
        digest: u64 = 0
        for side in range(2):
            for w in graph.parents(vertices[place], side):
                if label[w] == side or not supplied[w]:
                    mixer.state = 2 * cython.cast(i64, -1 if label[w] == side else w) + side
                    digest += mixer.bits()
        keys.push_back(digest >> 33 << 32 | place)
    sort(keys.begin(), keys.end())

    classes: dict[tuple[tuple[int, ...], ...], list[int]] = {}
    count: i32 = keys.size()
    for i in range(count):
        if (i and keys[i - 1] >> 32 == keys[i] >> 32) or (i + 1 < count and keys[i + 1] >> 32 == keys[i] >> 32):
            place = keys[i] & 0x7FFFFFFF
            sides = []
            for side in range(2):
                around = []
                for w in graph.parents(vertices[place], side):
                    if label[w] == side or not supplied[w]:
                        around.append(-1 if label[w] == side else w)
                sides.append(tuple(sorted(around)))
            classes.setdefault(tuple(sides), []).append(place)
    return [members for members in classes.values() if len(members) > 2]
