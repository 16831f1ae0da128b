"""Slow and plain answers that share no code with the package."""

import math
import random
from collections import Counter, defaultdict
from decimal import Decimal
from itertools import combinations, count, product


def parse(text):
    return [tuple(map(int, arc.split(">"))) for arc in text.split()]


# Graphs on which the paper's rules go wrong as printed, and one on which its approximation can; each has distance 1.
TRAPS = [
    parse("0>2 1>2 2>3 3>4 3>5"),
    parse("0>1 0>2 1>2 1>4 2>3 3>4 3>5 4>5 4>6"),
    parse("0>2 0>4 1>2 1>5 2>3 2>4 3>6 4>5 4>6"),
]


def source_sink_paths(arcs):
    leaving = defaultdict(list)
    for arc in arcs:
        leaving[arc[0]].append(arc)
    heads = {head for _, head in arcs}
    unfinished = [[arc] for arc in arcs if arc[0] not in heads]
    while unfinished:
        path = unfinished.pop()
        if onward := leaving[path[-1][1]]:
            unfinished += ([*path, arc] for arc in onward)
        else:
            yield path


def is_funnel(arcs):
    """By the definition: every source-sink path has a private arc."""
    paths = []
    for path in source_sink_paths(arcs):
        paths.append(path)
        if len(paths) > len(arcs):  # not enough arcs for each to have its own
            return False
    uses = Counter(arc for path in paths for arc in path)
    return all(any(uses[arc] == 1 for arc in path) for path in paths)


def leaves_funnel(arcs, deleted):
    deleted = list(map(tuple, deleted))
    assert len(set(deleted)) == len(deleted)
    assert set(deleted) <= set(arcs)
    return is_funnel(list(set(arcs) - set(deleted)))


def distance(arcs):
    """By trying all deletion sets, smallest first."""
    return next(k for k in range(len(arcs) + 1) if any(map(is_funnel, combinations(arcs, len(arcs) - k))))


def labeling_cost(arcs, is_fork):
    crossing = sum(is_fork[u] and not is_fork[v] for u, v in arcs)
    with_parent = {v if is_fork[v] else u for u, v in arcs if is_fork[u] == is_fork[v]}
    return len(arcs) - crossing - len(with_parent)


def distance_by_labelings(arcs, fixed=()):
    """The least cost of a labeling that extends `fixed`. It reaches larger graphs; a test ties it to `distance`."""
    tails, heads = {u for u, _ in arcs}, {v for _, v in arcs}
    known = {v: v in tails for v in tails ^ heads} | dict(fixed)
    inner = sorted((tails | heads) - known.keys())
    choices = product((False, True), repeat=len(inner))
    return min(labeling_cost(arcs, known | dict(zip(inner, choice, strict=True))) for choice in choices)


def is_satisfiable(variables, formula):
    choices = product((False, True), repeat=variables)
    return any(all(any(values[abs(x) - 1] == (x > 0) for x in clause) for clause in formula) for values in choices)


def _shuffled(arcs, rng):
    vertices = sorted({v for arc in arcs for v in arc})
    number = dict(zip(vertices, rng.sample(range(len(vertices)), len(vertices)), strict=True))
    return [(number[u], number[v]) for u, v in rng.sample(arcs, len(arcs))]


def tiny_dag(seed):
    """Small enough for `distance`."""
    rng = random.Random(seed)
    pairs = list(combinations(range(rng.randint(6, 9)), 2))
    return _shuffled(rng.sample(pairs, rng.randint(8, 14)), rng)


def twinned_dag(seed):
    """A knotted DAG in which one or two inner vertices have several twins."""
    rng = random.Random(seed)
    arcs = knotted_dag(seed, inner=rng.randint(3, 5))
    for _ in range(rng.randint(1, 2)):
        tails, heads = {u for u, _ in arcs}, {v for _, v in arcs}
        v, fresh = rng.choice(sorted(tails & heads)), max(tails | heads) + 1
        ends = range(fresh + 3, fresh + 3 + 2 * rng.randint(2, 3))
        arcs += [(w, v) if w % 2 else (v, w) for w in ends]
        for twin in range(fresh, fresh + rng.randint(2, 3)):
            arcs += [(twin if a == v else a, twin if b == v else b) for a, b in arcs if v in (a, b)]
    return arcs


def knotted_dag(seed, inner=None):
    """Small enough for `distance_by_labelings`, with sources and sinks placed so that reduction rarely settles it."""
    rng = random.Random(seed)
    n, density = inner or rng.randint(3, 9), rng.uniform(0.15, 0.9)
    arcs = [arc for arc in combinations(range(n), 2) if rng.random() < density]
    fresh = iter(range(n, 10**6))
    for v in range(n):
        degrees = [sum(arc[end] == v for arc in arcs) for end in (0, 1)]
        out, into = (max(2, *degrees) - degree - (rng.random() < 0.25) for degree in degrees)
        arcs += [(v, next(fresh)) for _ in range(out)] + [(next(fresh), v) for _ in range(into)]
    return _shuffled(arcs, rng)


def is_acyclic(arcs):
    while arcs:
        heads = {v for _, v in arcs}
        rest = [arc for arc in arcs if arc[0] in heads]
        if len(rest) == len(arcs):
            return False
        arcs = rest
    return True


def least_weight(weights):
    """By the definition, for any digraph: a search over the arcs to keep. A funnel's subgraphs are funnels."""
    arcs = sorted(weights, key=weights.get, reverse=True)

    def search(position, kept, spent, best):
        if spent >= best or position == len(arcs):
            return min(spent, best)
        more = [*kept, arcs[position]]
        if is_acyclic(more) and is_funnel(more):
            best = search(position + 1, more, spent, best)
        return search(position + 1, kept, spent + weights[arcs[position]], best)

    return search(0, [], 0, math.inf)


def without(arcs, vertices):
    return [arc for arc in arcs if arc[0] not in vertices and arc[1] not in vertices]


def fewest_vertices(arcs):
    vertices = {v for arc in arcs for v in arc}
    return next(k for k in count() if any(is_funnel(without(arcs, gone)) for gone in combinations(vertices, k)))


def funnel_number(arcs):
    paths = list(source_sink_paths(arcs))
    uses = Counter(arc for path in paths for arc in path)
    return max((min(uses[arc] for arc in path) for path in paths), default=1)


def tiny_digraph(seed):
    """With two-way arcs, and at times loops."""
    rng = random.Random(seed)
    pairs = [(u, v) for u, v in product(range(rng.randint(4, 7)), repeat=2) if u != v or seed % 5 == 0]
    arcs = rng.sample(pairs, rng.randint(4, 10))
    return list(dict.fromkeys(arcs + [arc[::-1] for arc in arcs[: rng.randrange(4)]]))


def weighed(arcs, seed):
    """Ties and zeros, decimals, fifteen orders of magnitude, or arcs that must stay."""
    rng = random.Random(seed)
    draw = [
        lambda: rng.randrange(4),
        lambda: rng.randint(1, 100),
        lambda: Decimal(rng.randint(1, 9999)) / 100,
        lambda: Decimal(rng.randint(1, 1000)).scaleb(rng.choice((-3, -3, 0, 9, 9))),
        lambda: rng.choice((0, 1, 2, 7, 10**12, 10**12 + 1, Decimal("0.001"), Decimal("inf"))),
    ][seed % 5]
    return {arc: draw() for arc in arcs}


def parse_weighted(text):
    return {parse(arc)[0]: int(weight) for arc, weight in (item.split(":") for item in text.split())}


# Where the approximation loses its factor, and where the 3^d rules go wrong.
WEIGHTED_TRAPS = [
    parse_weighted("0>2:101 0>5:1 1>2:101 2>3:100 2>5:1 3>4:101 4>5:101"),
    parse_weighted("0>2:9 1>2:9 2>3:9 3>4:1 3>5:1"),
]
# A bare cycle, a loop, a two-way arc; where contracting paths is unsafe; and where the DAG's dominance rule fails.
CYCLIC_TRAPS = [
    *map(parse, ("0>1 1>2 2>0", "0>0", "0>1 1>0")),
    parse("0>2 1>2 2>3 2>4 4>6 5>6 6>7 6>8"),
    parse("1>4 2>4 3>2 4>0 4>1"),
]


def two_way_digraph(seed):
    """Small enough for `least_weight`: most arcs are two-way, cycles of all lengths overlap, and some have loops."""
    rng = random.Random(seed)
    n = rng.randint(4, 7)
    ring = [(v, (v + 1) % n) for v in range(n)]
    chords = [pair for pair in combinations(range(n), 2) if pair not in ring and pair[::-1] not in ring]
    arcs = ring + rng.sample(chords, rng.randint(0, 2))
    share = rng.choice((0.3, 0.7, 1))
    arcs += [arc[::-1] for arc in arcs if rng.random() < share][: 13 - len(arcs)]
    arcs += [(rng.randrange(n), n), (n + 1, rng.randrange(n))][: rng.randrange(3)]
    return arcs + [(0, 0)] * (seed % 4 == 0)
