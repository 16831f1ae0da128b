"""Packed names and arcs by number, against Python's lists and dicts."""

import random
from array import array

from portfolio.graph.compiled import Spellings, as_columns, names_at
from portfolio.graph.dag import Dag
from portfolio.graph.named import PackedNames


def test_packed_names_are_found_picked_and_sorted():
    for rng in map(random.Random, range(100)):
        stems = ["", "a long common beginning ", "é\0", "\ud800", "0"]
        texts = {rng.choice(stems) + "".join(rng.choices("ab", k=rng.randrange(11))) for _ in range(60)} - {"0"}
        packed = PackedNames.of(sorted(texts, reverse=True))
        packed.decimals = array("i", [0, 2**31 - 1, *rng.sample(range(1, 2000), 20)])
        names, spellings = list(packed), Spellings(*packed.arrays())
        assert list(map(spellings.find, [*names, "c", "00", 0])) == [*range(len(names)), -1, -1, -1]
        order = spellings.order()
        encoded = [name.encode(errors="surrogatepass") for name in names_at(*packed.arrays(), order)]
        assert encoded == sorted(encoded, key=lambda name: (len(name), name))
        assert list(PackedNames(array("i"), *spellings.packed(order))) == [names[v] for v in order]
        assert sorted(order) == list(range(len(names)))


def test_weighted_arcs_are_found_by_number_in_short_rows_and_long():
    for rng in map(random.Random, range(30)):
        pairs = [(u, v) for u in range(60) for v in range(60)]
        weights = {(u, v): rng.randrange(9) for u, v in rng.sample(pairs, 3000) if u < v and rng.random() < 0.9}
        dag = Dag(60, *as_columns(weights), array("q", weights.values()))
        number = {arc: place for place, arc in enumerate(dag.arcs())}
        assert list(dag.numbers(*as_columns(pairs))) == [number.get(arc, -1) for arc in pairs]
        for v in range(60):
            assert dag.parents(v, 0) == sorted(((w, weights[u, w]) for u, w in weights if u == v), key=heaviest_first)
            assert dag.parents(v, 1) == sorted(((u, weights[u, w]) for u, w in weights if w == v), key=heaviest_first)


def heaviest_first(parent):
    return -parent[1], parent[0]
