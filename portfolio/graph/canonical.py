"""One order of a graph's vertices and arcs, whatever the order in which they were given."""

import dataclasses
from array import array
from collections.abc import Hashable, Sequence

from portfolio.graph.amounts import Amounts
from portfolio.graph.compiled import Spellings, add_up, counting, group_by, taken
from portfolio.graph.named import PackedNames, RawGraph


def _by_key(keys: "array[int]", places: "array[int]", key_count: int) -> "array[int]":
    """The distinct indices in `places`, sorted stably by `keys[index]`. All keys are below `key_count`."""
    return group_by(max(key_count, len(places)), taken(keys, places), places)[1]


def _inverse(order: "array[int]") -> "array[int]":
    return _by_key(order, counting(len(order)), 0)


def _sorted_names(names: Sequence[Hashable]) -> tuple[Sequence[Hashable], "array[int]"]:
    """The names sorted by length and then by text, so that numbers are in order; and the old index of each."""
    is_packed = isinstance(names, PackedNames)
    texts = names if is_packed else [name if isinstance(name, str) else f"\0{name!r}" for name in names]
    spellings = Spellings(*PackedNames.of(texts).arrays())
    order = spellings.order()
    return PackedNames(array("i"), *spellings.packed(order)) if is_packed else [names[v] for v in order], order


def in_canonical_order(raw: RawGraph) -> RawGraph:
    """A copy of the graph with its vertices sorted by name, and its arcs by tail and then by head."""
    names, vertices = _sorted_names(raw.names)
    number = _inverse(vertices)
    tails, heads = taken(number, raw.tails), taken(number, raw.heads)
    arcs = _by_key(tails, _by_key(heads, counting(len(tails)), len(names)), len(names))
    weights = raw.weights
    return dataclasses.replace(
        raw,
        names=names,
        tails=taken(tails, arcs),
        heads=taken(heads, arcs),
        captions={number[v]: caption for v, caption in raw.captions.items()},
        vertex_weights=raw.vertex_weights and add_up(raw.vertex_weights, number, len(number)),
        weights=weights and weights._replace(values=add_up(Amounts.of(weights.values), _inverse(arcs), len(arcs))),
    )
