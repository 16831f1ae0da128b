"""Disjoint paths, against exhaustive search and as users ask for them."""

import json
import random
from collections import Counter
from itertools import pairwise

import pytest

import portfolio
from portfolio.linkage import named, search
from support import funnel, funnel_json, write_arcs

CROSSING = [("a", "x"), ("b", "x"), ("x", "c"), ("x", "d")]
DETOUR = [*CROSSING, ("b", "y"), ("y", "z"), ("z", "d")]


def can_link(successors, pairs, taken=frozenset()):
    """Tries every path of the first pair, and the other pairs in what that leaves."""
    if not pairs:
        return True
    (here, target), *others = pairs
    if here in taken:
        return False
    if here == target:
        return can_link(successors, others, taken | {here})
    return any(can_link(successors, [(v, target), *others], taken | {here}) for v in successors[here])


def any_dag(rng):
    """The pairs are anywhere, and may have the same vertex at both ends."""
    n, density = rng.randint(6, 11), rng.uniform(0.2, 0.8)
    ends = rng.sample(range(n), 2 * rng.randint(1, 3))
    pairs = [
        (u, u) if rng.random() < 0.1 else (min(u, v), max(u, v)) for u, v in zip(ends[::2], ends[1::2], strict=True)
    ]
    return {u: [v for v in range(u + 1, n) if rng.random() < density] for u in range(n)}, pairs


def near_funnel(rng):
    arcs = portfolio.generate(
        "planted", n=16, p=rng.uniform(0.3, 0.9), s=rng.choice([0, 0, 3, 8]), seed=rng.randrange(9999)
    )
    count = rng.randint(2, 3)
    pairs = list(zip(rng.sample(range(6), count), rng.sample(range(10, 16), count), strict=True))
    return {u: [v for tail, v in arcs if tail == u] for u in range(16)}, pairs


def crowded_layers(rng):
    """The pairs compete for nearly every vertex, so the search has to backtrack."""
    width, layers = rng.randint(3, 5), rng.randint(4, 6)
    rows = [range(layer * width, (layer + 1) * width) for layer in range(layers)]
    successors = {u: rng.sample(below, rng.randint(2, 3)) for row, below in pairwise(rows) for u in row}
    count = width - rng.randint(0, 1)
    pairs = list(zip(rng.sample(rows[0], count), rng.sample(rows[-1], count), strict=True))
    return successors | {u: [] for u in rows[-1]}, pairs


@pytest.mark.slow
@pytest.mark.parametrize("make", [any_dag, near_funnel, crowded_layers])
def test_link_equals_exhaustive_search(make):
    outcomes = Counter()
    for seed in range(1000):
        successors, pairs = make(random.Random(seed))
        linked, paths = portfolio.link(successors, pairs)
        assert linked is can_link(successors, pairs), seed
        outcomes[linked] += 1
        if linked:
            assert [(path[0], path[-1]) for path in paths] == pairs
            assert all(v in successors[u] for path in paths for u, v in pairwise(path))
            assert max(Counter(v for path in paths for v in path).values()) == 1
        else:
            assert paths is None
    assert min(outcomes[True], outcomes[False]) >= 100


def test_a_funnel_needs_no_search_and_no_time():
    arcs = [(v, v + 1) for v in range(5000)]
    assert portfolio.link(arcs, [(3000, 5000), (0, 2999)], time_limit=0).paths == [[*range(3000, 5001)], [*range(3000)]]
    assert portfolio.link(arcs, [(0, 3000), (2999, 5000)], time_limit=0) == (False, None)
    assert portfolio.link(arcs, []) == (True, [])


def test_the_search_itself_stops_at_the_deadline(monkeypatch):
    """Eleven paths must pass ten vertices, which takes very long to refute. The clock ticks when it is read."""
    arcs = [arc for i in range(11) for hole in range(10) for arc in ((f"s{i}", hole), (hole, f"t{i}"))]
    ticks = iter(range(10**9))
    monkeypatch.setattr(search.time, "monotonic", lambda: next(ticks))
    assert portfolio.link(arcs, [(f"s{i}", f"t{i}") for i in range(11)], time_limit=5000) == (None, None)
    assert next(ticks) < 5010


@pytest.mark.parametrize("paths", [["axc", "bxd"], ["ac", "byzd"], ["axc", "byz"], ["axc"]])
def test_wrong_paths_are_never_shown(monkeypatch, paths):
    number = {name: v for v, name in enumerate(dict.fromkeys(name for arc in DETOUR for name in arc))}
    monkeypatch.setattr(named, "disjoint_paths", lambda *_: [[number[name] for name in path] for path in paths])
    with pytest.raises(portfolio.ContradictionError):
        portfolio.link(DETOUR, [("a", "c"), ("b", "d")])


@pytest.mark.slow
def test_the_command_gives_all_three_answers(tmp_path):
    pairs = ("--pairs", write_arcs(tmp_path / "pairs.txt", [("b", "d"), ("a", "c")]))
    detour, crossing = write_arcs(tmp_path / "detour.txt", DETOUR), write_arcs(tmp_path / "crossing.txt", CROSSING)
    assert funnel_json("link", detour, *pairs) == {
        "format_version": 1,
        "linked": True,
        "paths": [[*"byzd"], [*"axc"]],
        "notices": [],
    }
    assert funnel_json("link", crossing, *pairs, expect=1) == {
        "format_version": 1,
        "linked": False,
        "paths": None,
        "notices": [],
    }
    assert funnel_json("link", detour, *pairs, "--time-limit", 0, expect=3) == {
        "format_version": 1,
        "linked": None,
        "notices": [],
        "paths": None,
    }
    assert funnel("link", detour, *pairs).stdout.splitlines()[1:] == ["  b -> y -> z -> d", "  a -> x -> c"]
    assert funnel("link", crossing, *pairs, expect=1).stdout.startswith("not linked")
    assert funnel("link", detour, *pairs, "--time-limit", 0, expect=3).stdout.startswith("undecided")


def test_names_cannot_steer_the_terminal(tmp_path):
    (graph := tmp_path / "graph.json").write_text(json.dumps([("a", "\x1b[2J"), ("\x1b[2J", "b")]))
    assert r"a -> \x1b[2J -> b" in funnel("link", graph, "--as-written", "--pairs", "-", input="a b\n").stdout


@pytest.mark.parametrize(
    ("text", "pairs"),
    [
        ("5 2\n0 1\n3 4\n", [(5, 2), (0, 1), (3, 4)]),  # looks like counts
        ("a b\n0 1\n3 4\n", [("a", "b"), (0, 1), (3, 4)]),  # looks like a header
        ("source,target\n3,4\n0,1\n", [(3, 4), (0, 1)]),
        ("3 -> 4\n0 -> 1\n", [(3, 4), (0, 1)]),
        ("[[3, 4], [0, 1]]", [(3, 4), (0, 1)]),
    ],
)
def test_a_file_gives_every_pair_in_order(tmp_path, text, pairs):
    (file := tmp_path / "pairs.txt").write_text(text)
    assert portfolio.link([(0, 1), (3, 4), (5, 2), ("a", "b")], file).paths == list(map(list, pairs))


@pytest.mark.parametrize(
    ("arcs", "pairs", "message"),
    [
        (DETOUR, "a c\nb q\n", "pairs.txt, pair 2: q is no vertex of the graph"),
        (DETOUR, "a x\nx d\n", "pairs.txt, pair 2: x is in pair 1 too"),
        (DETOUR, "a c\nb d\na c\n", "pairs.txt, pair 3: a is in pair 1 too"),
        (DETOUR, "a,c\nb,\n", "pairs.txt: b is listed without a partner"),
        ([*DETOUR, ("c", "a")], "b d\n", "Pairs can be linked only in a DAG"),
    ],
)
def test_bad_input_is_named(tmp_path, arcs, pairs, message):
    (file := tmp_path / "pairs.txt").write_text(pairs)
    assert message in funnel("link", write_arcs(tmp_path / "graph.txt", arcs), "--pairs", file, expect=2).stderr


def test_bad_arguments_raise():
    with pytest.raises(portfolio.CycleError) as caught:
        portfolio.link([(1, 2), (2, 1)], [(1, 2)])
    assert sorted(caught.value.cycle) == [1, 2]
    with pytest.raises(portfolio.InputError, match="pair 2: a is in pair 1 too"):
        portfolio.link(DETOUR, [("a", "c"), ("a", "c")])
    with pytest.raises(portfolio.InputError, match="time limit"):
        portfolio.link(DETOUR, [("a", "c")], time_limit=-1)
