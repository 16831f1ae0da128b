"""Seeded families of DAGs."""

from __future__ import annotations

import bisect
import math
from array import array
from collections.abc import Iterable, Sequence

from portfolio.errors import InputError
from portfolio.generators.draws import Draws, Seed, draws_from
from portfolio.graph.dag import Dag

MOST_ARCS = 200_000_000


def between(low: int, high: int, size: float) -> int:
    """Interpolate geometrically from `low` at size 0 to `high` at size 1, and round."""
    return round(low * math.pow(high / low, size))


def _require(condition: bool, message: str) -> None:
    if not condition:
        raise InputError(message)


def _require_size(*counts: float) -> None:
    _require(all(count >= 0 for count in counts), "sizes cannot be negative")
    _require(all(count <= MOST_ARCS for count in counts), f"that is more than {MOST_ARCS:,} vertices or arcs")


def _from_codes(n: int, codes: Iterable[int]) -> Dag:
    """The DAG on n vertices with an arc for each code, which is tail * n + head."""
    ordered = sorted(codes)
    return Dag(n, array("i", [code // n for code in ordered]), array("i", [code % n for code in ordered]))


def _add_random_arcs(n: int, codes: set[int], count: int, rng: Draws) -> None:
    room = n * (n - 1) // 2 - len(codes)
    _require(count <= room, f"{n} vertices leave room for {room} more arcs, not {count}")
    if 2 * count > room:
        codes.update(rng.sample([u * n + v for v in range(n) for u in range(v) if u * n + v not in codes], count))
        return
    wanted = len(codes) + count
    while len(codes) < wanted:
        u, v = rng.randrange(n), rng.randrange(n)
        if u != v:
            codes.add(min(u, v) * n + max(u, v))


def planted(n: int, p: float, s: int, seed: Seed = 0) -> Dag:
    """A random funnel plus s random arcs, as in the experiments of Millani, Molter, Niedermeier and Sorge.

    Labels are uniform, and so are the out-forest on the Forks and the in-forest on the Merges. A share p of the
    Fork-to-Merge arcs that the order allows is added. The distance is at most s.
    """
    _require_size(n, s, p * n * n / 8)
    _require(0 <= p <= 1, f"the density must be between 0 and 1, not {p}")
    rng = draws_from(seed)
    is_fork = [rng.random() < 0.5 for _ in range(n)]
    forks = [v for v in range(n) if is_fork[v]]
    merges = [v for v in range(n) if not is_fork[v]]
    codes = {u * n + v for i, v in enumerate(forks) if (u := forks[rng.randrange(i + 1)]) != v}
    codes |= {u * n + v for i, u in enumerate(merges) if (v := merges[i + rng.randrange(len(merges) - i)]) != u}
    ends = [0]  # the possible crossing arcs are numbered Merge by Merge
    for merge in merges:
        ends.append(ends[-1] + bisect.bisect(forks, merge))
    for number in rng.sample(range(ends[-1]), round(p * ends[-1])):
        i = bisect.bisect(ends, number) - 1
        codes.add(forks[number - ends[i]] * n + merges[i])
    _add_random_arcs(n, codes, s, rng)
    return _from_codes(n, codes)


def random_dag(n: int, m: int, seed: Seed = 0) -> Dag:
    """A DAG with m arcs, drawn uniformly from those that respect the order 0..n-1."""
    _require_size(n, m)
    codes: set[int] = set()
    _add_random_arcs(n, codes, m, draws_from(seed))
    return _from_codes(n, codes)


def layered(layers: int, width: int, degree: int, seed: Seed = 0) -> Dag:
    """A DAG of layers, with `degree` arcs from each vertex to random vertices of the next layer."""
    _require_size(layers, width, degree, layers * width * max(1, degree))
    _require(degree <= width, f"a layer of {width} vertices cannot take {degree} arcs from one vertex")
    rng = draws_from(seed)
    arcs = (
        (u, (u // width + 1) * width + place)
        for u in range((layers - 1) * width)
        for place in rng.sample(range(width), degree)
    )
    return Dag.from_arcs(arcs, layers * width)


def banded(n: int, degree: int, band: int, seed: Seed = 0) -> Dag:
    """A DAG with `degree` arcs from each vertex to random ones among the next `band` vertices."""
    _require_size(n, degree, band, n * degree)
    _require(degree <= band, f"a band of {band} vertices cannot take {degree} arcs from one vertex")
    rng = draws_from(seed)
    windows = (range(u + 1, min(n, u + 1 + band)) for u in range(n))
    arcs = ((u, v) for u, window in enumerate(windows) for v in rng.sample(window, min(degree, len(window))))
    return Dag.from_arcs(arcs, n)


def random_formula(variables: int, clauses: int, seed: Seed = 0) -> list[list[int]]:
    """Clauses of three literals on distinct variables, numbered as in DIMACS."""
    _require_size(variables, 7 * clauses)
    _require(variables >= 3, "a 3-SAT formula needs at least 3 variables")
    rng = draws_from(seed)
    return [[rng.choice((x, -x)) for x in rng.sample(range(1, variables + 1), 3)] for _ in range(clauses)]


def from_formula(variables: int, formula: Sequence[Sequence[int]]) -> Dag:
    """The DAG for a 3-SAT formula. Its distance is 2 * clauses + variables if that is satisfiable, and else more."""
    arcs = []
    for center in range(0, 6 * variables, 6):
        arcs += [(center + 1, center), (center + 2, center), *((center, center + i) for i in (3, 4, 5))]
    for number, clause in enumerate(formula):
        center = 6 * variables + 5 * number
        arcs += [(center + i, center) for i in (1, 2, 3, 4)]
        arcs += [(center, 6 * (abs(literal) - 1) + (1 if literal > 0 else 2)) for literal in clause]
    return Dag.from_arcs(arcs)


def three_sat(variables: int, clauses: int, seed: Seed = 0) -> Dag:
    """The DAG that `from_formula` makes of a random 3-SAT formula."""
    return from_formula(variables, random_formula(variables, clauses, seed))
