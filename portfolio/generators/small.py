"""Small graphs of varied shape, for finding faults. Uniformly random ones seldom have the shapes that break rules."""

from itertools import combinations, pairwise
from random import Random

Arc = tuple[int, int]


def _size(arcs: list[Arc]) -> int:
    return 1 + max(map(max, arcs))


# Each shape has at most `size` vertices, and arcs only from lower to higher numbers.


def _uniform(rng: Random, size: int) -> list[Arc]:
    pairs = list(combinations(range(size), 2))
    return rng.sample(pairs, min(len(pairs), rng.randint(size - 1, 5 * size // 2)))


def _banded(rng: Random, size: int) -> list[Arc]:
    band, density = rng.randint(2, 4), rng.uniform(0.4, 0.9)
    return [(u, v) for u, v in combinations(range(size), 2) if v - u <= band and rng.random() < density]


def _layered(rng: Random, size: int) -> list[Arc]:
    layer, density = sorted(rng.randrange(rng.randint(3, 5)) for _ in range(size)), rng.uniform(0.5, 1)
    return [(u, v) for u, v in combinations(range(size), 2) if layer[v] == layer[u] + 1 and rng.random() < density]


def _nearly_a_funnel(rng: Random, size: int) -> list[Arc]:
    first_merge = rng.randint(1, size - 1)
    arcs = [(rng.randrange(v), v) for v in range(1, first_merge)]
    arcs += [(u, rng.randrange(u + 1, size)) for u in range(first_merge, size - 1)]
    arcs += [(rng.randrange(first_merge), rng.randrange(first_merge, size)) for _ in range(size // 2)]
    return arcs + _uniform(rng, size)[: rng.randint(1, 3)]


def _overlapping_obstacles(rng: Random, size: int) -> list[Arc]:
    """Forbidden subgraphs that share vertices."""
    if size < 5:
        return _uniform(rng, size)
    arcs = []
    for _ in range(rng.randint(1, 4)):
        a, b, *path, y, z = sorted(rng.sample(range(size), rng.randint(5, min(size, 7))))
        arcs += [(a, path[0]), (b, path[0]), *pairwise(path), (path[-1], y), (path[-1], z)]
    return arcs


# Each of these adds one vertex, and no cycle.


def _subdivided(rng: Random, arcs: list[Arc]) -> list[Arc]:
    (u, v), new = rng.choice(arcs), _size(arcs)
    return [*(arc for arc in arcs if arc != (u, v)), (u, new), (new, v)]


def _with_twin(rng: Random, arcs: list[Arc]) -> list[Arc]:
    twin, new = rng.choice(rng.choice(arcs)), _size(arcs)
    return arcs + [(new, v) if u == twin else (u, new) for u, v in arcs if twin in (u, v)]


def _with_leaf(rng: Random, arcs: list[Arc]) -> list[Arc]:
    v, new = rng.choice(rng.choice(arcs)), _size(arcs)
    return [*arcs, rng.choice([(v, new), (new, v)])]


def _split(rng: Random, arcs: list[Arc]) -> list[Arc]:
    """Split a random vertex into two that an arc joins. The first keeps the arcs in, and the second the arcs out."""
    old, new = rng.choice(rng.choice(arcs)), _size(arcs)
    return [*((new if u == old else u, v) for u, v in arcs), (old, new)]


def _with_cycles(rng: Random, arcs: list[Arc]) -> list[Arc]:
    turned, two_way = rng.choice((0, 0.2, 0.5)), rng.choice((0, 0.2, 0.7))
    arcs = [(v, u) if rng.random() < turned else (u, v) for u, v in arcs]
    loops = [(arcs[0][0], arcs[0][0])] if rng.random() < 0.1 else []
    return arcs + [(v, u) for u, v in arcs if rng.random() < two_way] + loops


def small_graph(rng: Random, most_vertices: int, has_cycles: bool) -> list[Arc]:
    """One or more shuffled arcs of a random graph on at most `most_vertices` vertices. A DAG unless `has_cycles`."""
    shape = rng.choice((_uniform, _banded, _layered, _nearly_a_funnel, _overlapping_obstacles))
    size = rng.randint(max(2, most_vertices // 2), most_vertices)
    arcs = shape(rng, size) or [(0, 1)]
    for _ in range(rng.randint(0, most_vertices - size)):
        arcs = rng.choice((_subdivided, _with_twin, _with_leaf, _split))(rng, arcs)
    arcs = list(dict.fromkeys(_with_cycles(rng, arcs) if has_cycles else arcs))
    number = rng.sample(range(_size(arcs)), _size(arcs))
    return [(number[u], number[v]) for u, v in rng.sample(arcs, len(arcs))]


def small_weights(rng: Random, count: int) -> list[int]:
    """Random weights, which may have ties and zeros, or very different sizes."""
    choices = rng.choice((range(4), range(1, 10), range(1, 1000), (1, 2, 100, 101, 10**6)))
    return [rng.choice(choices) for _ in range(count)]
