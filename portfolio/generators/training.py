"""The generated graphs that the default selector is trained on, for each of the four problems."""

from __future__ import annotations

import random
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, NamedTuple

from portfolio.generators import realistic
from portfolio.generators.families import FAMILIES, Family
from portfolio.graph.dag import Dag

Rows = list[tuple[int, ...]]  # of an edge list: a tail, a head, and perhaps a weight


def _smaller(family: Family) -> Family:
    """The same family, but making smaller graphs: those at which the ILP and MaxSAT solvers begin to fail."""
    return lambda size, rng: family(0.7 * size - 0.45, rng)


REALISTIC: dict[str, Family] = {
    "citations": realistic.citations,
    "commits": realistic.commits,
    "datapath": realistic.datapath,
    "multiplier": realistic.multiplier,
    "pedigree": realistic.pedigree,
    "schedule": realistic.schedule,
    "splicing": realistic.splicing,
} | {name: _smaller(FAMILIES[name]) for name in ("circuit", "events", "mesh", "wires")}


def _as_it_is(dag: Dag, _: random.Random) -> Rows:
    return list(dag.arcs())


def _with_weights(dag: Dag, rng: random.Random) -> Rows:
    """The arcs with random weights, from counts that are mostly 1 to amounts that span orders of magnitude."""
    median, spread = rng.choice((1, 1, 10, 1000)), rng.uniform(0.3, 2)
    return [(u, v, max(1, round(median * rng.lognormvariate(0, spread)))) for u, v in dag.arcs()]


def _with_cycles(dag: Dag, rng: random.Random) -> Rows:
    """The arcs, with some turned round, as by feedback, and some made two-way, as roads and mutual links are."""
    turned, two_way = rng.uniform(0.02, 0.2), rng.choice((0, 0.02, 0.1, 0.3))
    arcs = [(v, u) if rng.random() < turned else (u, v) for u, v in dag.arcs()]
    return [*arcs, *((v, u) for u, v in arcs if rng.random() < two_way)]


class Variant(NamedTuple):
    """A recipe for one problem's training graphs: how many, how large, and how a generated DAG becomes an edge list."""

    name: str
    rows: Callable[[Dag, random.Random], Rows]
    multiple: int  # of the count of graphs that is asked for
    largest: float  # the largest size; harder problems need smaller graphs
    reading: dict[str, Any]  # the keywords of read_graph
    question: dict[str, Any]  # the keywords of Instance


VARIANTS = (
    Variant("arcs", _as_it_is, 4, 1, {}, {"condense": True}),
    Variant("weights", _with_weights, 2, 1, {"weight": True, "format": "edgelist"}, {}),
    Variant("cycles", _with_cycles, 2, 0.7, {}, {"break_cycles": True}),
    Variant("vertices", _as_it_is, 2, 0.5, {}, {"delete": "vertices"}),
)


def _sizes(name: str, count: int, seed: int, label: str) -> Iterator[tuple[str, float, random.Random]]:
    """Yield `count` times: a path 'name/label-....txt', a size that rises within 0 to 1, and a seeded generator."""
    for i in range(count):
        rng = random.Random(f"{label} {count} {i} {seed}")
        yield f"{name}/{label}-{i}-of-{count}-seed{seed}.txt", (i + 0.5) / count, rng


def hard_graphs(count: int, seed: int) -> Iterator[tuple[str, Callable[[], Dag]]]:
    """Yield (relative path, function that makes it) for `count` graphs of rising size in each of `FAMILIES`."""
    for name, family in FAMILIES.items():
        for path, size, rng in _sizes(name, count, seed, name):
            yield path, partial(family, size, rng)


def _edge_list(family: Family, variant: Variant, size: float, rng: random.Random) -> str:
    rows = variant.rows(family(size * variant.largest, rng), rng)
    return "".join(" ".join(map(str, row)) + "\n" for row in rows)


def realistic_graphs(variant: Variant, count: int, seed: int) -> Iterator[tuple[str, Callable[[], str]]]:
    """Yield (relative path, function that makes the edge list) for `variant.multiple * count` graphs per family."""
    for name, family in REALISTIC.items():
        for path, size, rng in _sizes(name, variant.multiple * count, seed, f"{name}-{variant.name}"):
            yield path, partial(_edge_list, family, variant, size, rng)
