"""Families of graphs that are hard for their size: some like real ones, some that favor one solver."""

from __future__ import annotations

import math
import random
from bisect import bisect
from collections.abc import Callable
from itertools import combinations, pairwise, product
from operator import add

from portfolio.generators import graphs
from portfolio.generators.graphs import between
from portfolio.graph.dag import Dag

# A family makes a graph from a size between 0 (settled in an instant) and 1 (beyond most solvers).
Family = Callable[[float, random.Random], Dag]


def _seed(rng: random.Random) -> int:
    return rng.getrandbits(32)


def _layered(size: float, rng: random.Random) -> Dag:
    return graphs.layered(between(6, 14, size), between(8, 36, size), rng.choice((2, 3, 3, 4)), _seed(rng))


def _banded(size: float, rng: random.Random) -> Dag:
    return graphs.banded(between(150, 900, size), rng.choice((3, 4)), between(8, 36, size), _seed(rng))


def _dense(size: float, rng: random.Random) -> Dag:
    n = between(30, 220, size)
    return graphs.random_dag(n, round(rng.uniform(0.3, 0.9) * n * (n - 1) / 2), _seed(rng))


def _sparse(size: float, rng: random.Random) -> Dag:
    n = between(200, 3000, size)
    return graphs.random_dag(n, n * rng.randint(6, 14), _seed(rng))


def _mesh(size: float, rng: random.Random) -> Dag:
    side, keep = between(10, 70, size), rng.uniform(0.75, 0.95)
    steps = ((0, 1), (1, 0), (1, 1))
    cells = [(row, column) for row in range(side) for column in range(side)]
    arcs = ((r * side + c, (r + i) * side + c + j) for r, c in cells for i, j in steps if max(r + i, c + j) < side)
    return Dag.from_arcs(arc for arc in arcs if rng.random() < keep)


def _circuit(size: float, rng: random.Random) -> Dag:
    """A circuit whose gates each take two inputs from among the recent gates."""
    gates, window = between(300, 4000, size), between(30, 150, size)
    return Dag.from_arcs((u, v) for v in range(window, gates) for u in rng.sample(range(v - window, v), 2))


def _lattice(size: float, rng: random.Random) -> Dag:
    """Return a three-dimensional grid, like the graph of the sparse matrix of a solid.

    Each point has arcs to the next points along the three axes and two diagonals. A few arcs are left out at random.
    """
    side, steps = between(5, 22, size), [(1, 0, 0), (0, 1, 0), (0, 0, 1), (1, 1, 0), (0, 1, 1)]
    cells = {cell: v for v, cell in enumerate(product(range(side), repeat=3))}
    ends = ((u, cells.get(tuple(map(add, cell, step)))) for cell, u in cells.items() for step in steps)
    return Dag.from_arcs((u, v) for u, v in ends if v is not None and rng.random() < 0.85)


def _geometric(size: float, rng: random.Random) -> Dag:
    """Random points in a square, each joined to the near ones on its right."""
    count = between(200, 12_000, size)
    points = sorted((rng.random(), rng.random()) for _ in range(count))
    radius = math.sqrt(rng.uniform(7, 12) / math.pi / count)
    windows = (range(u + 1, bisect(points, (points[u][0] + radius, 0))) for u in range(count))
    return Dag.from_arcs(
        (u, v) for u, window in enumerate(windows) for v in window if math.dist(points[u], points[v]) < radius
    )


def _events(size: float, rng: random.Random) -> Dag:
    """A DAG whose vertices are random messages among people.

    Each message has arcs from the last two messages that its sender sent or received.
    """
    count = between(600, 40_000, size)
    inboxes: dict[int, list[int]] = {}
    arcs = []
    for event in range(count):
        sender, receiver = (int(count / 20 * rng.random() ** 2) for _ in range(2))
        arcs += [(earlier, event) for earlier in inboxes.get(sender, [])[-2:]]
        for person in {sender, receiver}:
            inboxes.setdefault(person, []).append(event)
    return Dag.from_arcs(arcs)


def _wires(size: float, rng: random.Random) -> Dag:
    """A DAG of random gates on two wires each, as in a quantum circuit or a sorting network."""
    count = between(400, 15_000, size)
    last = list(range(round(math.sqrt(count))))
    arcs = []
    for gate in range(len(last), count):
        for wire in rng.sample(range(len(last)), 2):
            arcs.append((last[wire], gate))
            last[wire] = gate
    return Dag.from_arcs(arcs)


def _timetable(size: float, rng: random.Random) -> Dag:
    """Trips along lines of stops. Each event has arcs to the next event of its trip and the next at its stop."""
    stops = between(15, 250, size)
    lines = [rng.sample(range(stops), 10) for _ in range(stops // 3)]
    starts = [(line, rng.random()) for line in lines for _ in range(12)]
    events = [(stop, start + i / 40) for line, start in starts for i, stop in enumerate(line)]
    waits = pairwise(sorted(range(len(events)), key=events.__getitem__))
    rides = [(v, v + 1) for v in range(len(events)) if v % 10 < 9]
    return Dag.from_arcs(rides + [(u, v) for u, v in waits if events[u][0] == events[v][0]])


def _elements(size: float, rng: random.Random) -> Dag:
    """A finite-element mesh with three unknowns at each node, all coupled to those of the neighbors."""
    mesh = _mesh(0.8 * size, rng)
    pairs = [*mesh.arcs(), *((v, v) for v in range(mesh.vertex_count))]
    return Dag.from_arcs(
        (3 * u + i, 3 * v + j) for u, v in pairs for i in range(3) for j in range(3) if (u, i) < (v, j)
    )


def _three_sat(size: float, rng: random.Random) -> Dag:
    variables = between(20, 220, size)
    return graphs.three_sat(variables, round(variables * rng.uniform(3.4, 4.4)), _seed(rng))


def _coloring(size: float, rng: random.Random) -> Dag:
    """A DAG whose distance tells whether a random graph can be colored with three colors."""
    n = between(10, 110, size)
    edges = list(graphs.random_dag(n, round(n * rng.uniform(1.8, 2.4)), _seed(rng)).arcs())
    formula = [[3 * v + color for color in (1, 2, 3)] for v in range(n)]
    formula += [[-3 * u - color, -3 * v - color] for u, v in edges for color in (1, 2, 3)]
    return graphs.from_formula(3 * n, formula)


def _parity(size: float, rng: random.Random) -> Dag:
    """A DAG whose distance tells whether a random system of equations x + y + z = b modulo 2 has a solution."""
    n = between(12, 120, size)
    formula = []
    for _ in range(round(n * rng.uniform(0.6, 0.9))):
        variables, odd = rng.sample(range(1, n + 1), 3), rng.randrange(2)
        for negated in (*combinations(variables, odd), *combinations(variables, odd + 2)):
            formula.append([-x if x in negated else x for x in variables])
    return graphs.from_formula(n, formula)


def _with_terminals(core: Dag) -> Dag:
    """Add sources and sinks until every vertex has as many arcs in as out, so that no label is the obvious one."""
    arcs, fresh = list(core.arcs()), core.vertex_count
    for v in range(core.vertex_count):
        surplus = len(core.successors(v)) - len(core.predecessors(v))
        arcs += [(w, v) if surplus > 0 else (v, w) for w in range(fresh, fresh + abs(surplus))]
        fresh += abs(surplus)
    return Dag.from_arcs(arcs)


def _balanced(size: float, rng: random.Random) -> Dag:
    n = between(25, 300, size)
    return _with_terminals(graphs.random_dag(n, round(n * rng.uniform(2, 5)), _seed(rng)))


def _bipartite(size: float, rng: random.Random) -> Dag:
    return _with_terminals(graphs.layered(2, between(20, 300, size), rng.randint(3, 8), _seed(rng)))


def _cover(size: float, rng: random.Random) -> Dag:
    """A DAG that encodes a random set cover problem, in which the sets labeled Fork are the chosen ones.

    Each chosen set costs one deletion, and so does each element that is in no chosen set.
    """
    sets, choices = between(30, 300, size), rng.randint(2, 4)
    arcs = [(sets + 2 * s + i, s) for s in range(sets) for i in (0, 1)]
    for i in range(round(sets * rng.uniform(1.5, 3))):
        element = 3 * sets + i * (choices + 2)
        arcs += [(s, element) for s in rng.sample(range(sets), choices)]
        arcs += [(element, element + 1 + j) for j in range(choices + 1)]
    return Dag.from_arcs(arcs)


def _blocks(size: float, rng: random.Random) -> Dag:
    """A DAG of a few wide layers, with many arcs between them."""
    width = between(8, 40, size)
    return graphs.layered(rng.randint(5, 7), width, round(width * rng.uniform(0.3, 0.7)), _seed(rng))


FAMILIES: dict[str, Family] = {
    "balanced": _balanced,
    "banded": _banded,
    "bipartite": _bipartite,
    "blocks": _blocks,
    "circuit": _circuit,
    "coloring": _coloring,
    "cover": _cover,
    "dense": _dense,
    "elements": _elements,
    "events": _events,
    "geometric": _geometric,
    "lattice": _lattice,
    "layered": _layered,
    "mesh": _mesh,
    "parity": _parity,
    "sparse": _sparse,
    "three-sat": _three_sat,
    "timetable": _timetable,
    "wires": _wires,
}
