"""Why one arc or vertex is deleted."""

import math
import random

import pytest

import portfolio
from questions import KINDS, arcs_of_obstacle, question
from support import funnel, funnel_json, hard_arcs, write_arcs

BRIDGE = [("a", "m"), ("b", "m"), ("c", "m"), ("m", "n"), ("n", "x"), ("n", "y"), ("n", "z")]


@pytest.mark.slow
@pytest.mark.parametrize("kind", KINDS)
def test_it_equals_exhaustive_search(kind):
    verdicts = set()
    for seed in range(16):
        asked, rng = question(kind, seed), random.Random(seed)
        asked = asked._replace(kept=set(rng.sample(asked.items(), seed % 3)))
        if not (optimal_sets := asked.optimal_sets()):
            continue
        start = rng.choice(optimal_sets)
        for item in {*sorted(set.intersection(*optimal_sets))[:1], *sorted(start)[:1], *rng.sample(asked.items(), 2)}:
            names = [item] if asked.deletes_vertices else item
            found = portfolio.explain(asked.graph, *names, keep=asked.kept, start=start, **asked.keywords)
            deleting = sum(item in deleted for deleted in optimal_sets)
            verdicts.add(found.deleted_in)
            assert found.deleted_in == ("none" if not deleting else "all" if deleting == len(optimal_sets) else "some")
            keeping = asked._replace(kept={*asked.kept, item}).optimal_sets()
            assert found.distance == float(asked.cost(start))
            assert found.distance_if_kept == (float(asked.cost(keeping[0])) if keeping else math.inf)
            if item in start and keeping and asked.cost([item]):
                changed = start - {item, *found.restored} | set(found.added)
                assert changed in keeping
                assert len(changed ^ start) == min(len(other ^ start) for other in keeping)
                assert asked.is_obstacle_among(found.forbidden_subgraph, {*set(asked.items()) - start, item})
                assert any(item == arc or item in arc for arc in arcs_of_obstacle(found.forbidden_subgraph))
    assert verdicts == {"all", "some", "none"}


def test_an_open_gap_leaves_it_undecided(tmp_path):
    path = write_arcs(tmp_path / "hard.txt", hard_arcs())
    assert funnel("explain", path, *hard_arcs()[500], "--time-limit", 0.4, expect=3).stdout.startswith("undecided")
    found = portfolio.explain(hard_arcs(), *hard_arcs()[500], time_limit=0.4)
    assert (found.deleted_in, found.distance, found.distance_if_kept, found.stopped_by) == (*[None] * 3, "time-limit")


def test_the_text_the_json_and_the_picture(tmp_path):
    graph, picture = write_arcs(tmp_path / "graph.txt", BRIDGE), tmp_path / "why.dot"
    lines = funnel("explain", graph, "m", "n", "-o", picture).stdout.splitlines()
    assert lines[:2] == ["every optimal set deletes m -> n", "the distance is 1, and 2 if it stays"]
    assert (lines[4], lines[6], len(lines)) == ("  then a path:  m -> n", "in its place, delete:", 9)
    assert (picture.read_text().count(" -> v"), picture.read_text().count("dashed")) == (5, 1)
    found = funnel_json("explain", graph, "m")
    assert [found[key] for key in ("deleted_in", "distance_if_kept", "added")] == ["some", 1, ["n"]]
    found = funnel_json("explain", graph, "m", "--keep", "-", input="a b n x y")
    assert [found[key] for key in ("deleted_in", "distance_if_kept", "can_stay")] == ["all", None, False]


def test_what_is_no_item_is_refused():
    for names, keywords, cause in [
        (["n", "m"], {}, "did you mean m -> n"),
        (["m"], {"delete": "arcs"}, "name a tail and a head"),
        (["a", "m", "n"], {}, "not 3 names"),
        (["m", "n"], {"keep": BRIDGE}, "must stay are no funnel"),
    ]:
        with pytest.raises(portfolio.InputError, match=cause):
            portfolio.explain(BRIDGE, *names, **keywords)
