"""One order of a graph's vertices and arcs, whatever the order in which they were given."""

import dataclasses
from array import array
from collections.abc import Sequence

from portfolio.graph.compiled import group_by
from portfolio.graph.named import RawGraph


def _taken(values: Sequence[int], places: Sequence[int]) -> "array[int]":
    return array("i", map(values.__getitem__, places))


def in_canonical_order(raw: RawGraph) -> RawGraph:
    """A copy of the graph with its vertices sorted by name, and its arcs by tail and then by head.

    Shorter names come first, so that numbers keep their order.
    """
    names = list(raw.names)
    spellings = list(map(repr, names))
    vertices = sorted(range(len(names)), key=spellings.__getitem__)
    vertices.sort(key=list(map(len, spellings)).__getitem__)
    number = sorted(range(len(names)), key=vertices.__getitem__)
    tails, heads = _taken(number, raw.tails), _taken(number, raw.heads)
    arcs = array("i", range(len(tails)))
    for ends in (heads, tails):  # a radix sort
        arcs = group_by(max(len(names), len(arcs)), _taken(ends, arcs), arcs)[1]
    return dataclasses.replace(
        raw,
        names=list(map(names.__getitem__, vertices)),
        tails=_taken(tails, arcs),
        heads=_taken(heads, arcs),
        captions={number[v]: caption for v, caption in raw.captions.items()},
        vertex_weights=raw.vertex_weights and list(map(raw.vertex_weights.__getitem__, vertices)),
        weights=raw.weights and raw.weights._replace(values=list(map(raw.weights.values.__getitem__, arcs))),
    )
