"""Starting from a list of deletions."""

import json
import math
import random

import pytest

import portfolio
from questions import KINDS, question
from support import INSTANCES, funnel, funnel_json, hard_arcs, write_arcs


@pytest.mark.slow
@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("reduce", [False, True])
def test_even_the_approximation_keeps_an_optimal_start(kind, reduce):
    for seed in range(25):
        asked = question(kind, seed)
        best = asked.optimal_sets()[-1]
        result = portfolio.solve(asked.graph, start=best, solver="approx", reduce=reduce, **asked.keywords)
        assert asked.deleted_in(result) == best
        assert asked.deleted_in(result, "added") == asked.deleted_in(result, "restored") == set()
        assert not any("start" in notice for notice in result.notices)


@pytest.mark.parametrize("kind", KINDS)
def test_any_list_is_repaired_with_a_notice_unless_it_is_a_solution(kind):
    validities = set()
    for seed in range(40):
        asked, rng = question(kind, seed), random.Random(seed)
        start = {item for item in asked.items() if rng.random() < seed / 40}
        result = portfolio.solve(asked.graph, start=start, solver="approx", **asked.keywords)
        is_valid = asked.is_solved_by(start) and asked.cost(start) < math.inf
        assert asked.is_solved_by(asked.deleted_in(result))
        assert not is_valid or asked.cost(asked.deleted_in(result)) <= asked.cost(start)
        assert any("start was repaired" in notice for notice in result.notices) != is_valid
        validities.add(is_valid)
    assert validities == {True, False}


@pytest.mark.slow
@pytest.mark.parametrize("kind", KINDS)
def test_any_optimal_start_comes_back_unchanged_with_a_proof(kind, tmp_path):
    for seed in range(15):
        asked = question(kind, seed)
        best = random.Random(seed).choice(asked.optimal_sets())
        result = portfolio.solve(asked.graph, start=best, certificate=tmp_path / "proof", **asked.keywords)
        assert (asked.deleted_in(result), result.certified) == (best, True)
        assert portfolio.verify(asked.graph, tmp_path / "proof", reference=True, **asked.keywords).certified


@pytest.mark.slow
@pytest.mark.parametrize("kind", KINDS)
def test_the_closest_optimum_equals_exhaustive_search(kind):
    for seed in range(30):
        asked, rng = question(kind, seed), random.Random(seed)
        start = set(
            rng.sample(asked.items(), rng.randrange(len(asked.items()))) if seed % 2 else asked.optimal_sets()[0]
        )
        asked = asked._replace(kept=set(sorted(start)[: seed % 3]))
        if not (optimal_sets := asked.optimal_sets()):
            continue
        options = {"closest.first-factor": 3}
        result = portfolio.solve(
            asked.graph, start=start, closest=True, keep=asked.kept, options=options, **asked.keywords
        )
        deleted = asked.deleted_in(result)
        assert (deleted in optimal_sets, result.closest, result.certified) == (True, True, True)
        assert len(deleted ^ start) == min(len(other ^ start) for other in optimal_sets)
        assert (asked.deleted_in(result, "added"), asked.deleted_in(result, "restored")) == (
            deleted - start,
            start - deleted,
        )


def test_the_factor_grows_until_the_closest_set_is_optimal():
    """Either the bridge goes, or all but one of nine arcs in. The start has eight of those, and more than enough."""
    entries, exits = [(u, "m") for u in range(9)], [("n", -v) for v in range(1, 10)]
    weights = dict.fromkeys(entries + exits, 1) | {("m", "n"): 7}
    result = portfolio.solve(weights, weight=True, start=entries[:8], closest=True)
    assert (result.deleted_arcs, result.restored_arcs, result.closest) == ([("m", "n")], entries[:8], True)


def test_an_open_gap_leaves_closest_in_doubt():
    start = portfolio.solve(hard_arcs(), solver="approx")
    result = portfolio.solve(hard_arcs(), start=start, closest=True, time_limit=0.5)
    assert (result.closest, result.stopped_by, result.distance <= start.distance) == (False, "time-limit", True)
    assert "closer to the start" in result.notices[-1]
    with pytest.raises(portfolio.InputError, match="needs a start"):
        portfolio.solve(hard_arcs(), closest=True)


def test_the_text_says_what_was_added_and_restored(tmp_path):
    graph = write_arcs(tmp_path / "graph.txt", [("a", "m"), ("b", "m"), ("m", "x"), ("m", "y")])
    start, kept = write_arcs(tmp_path / "start.txt", [("a", "m")]), "a m\nb m\nm x\n"
    assert "the start is unchanged" in funnel("solve", graph, "--start", start).stdout
    lines = funnel("solve", graph, "--start", start, "--closest", "--keep", "-", input=kept).stdout.splitlines()
    assert lines[2].startswith("against the start: 1 added and 1 restored, the fewest")
    assert lines[3:7] == ["added:", "  m -> y", "restored:", "  a -> m"]


def test_a_result_serves_for_the_next_version_of_its_graph():
    arcs = hard_arcs()
    before = portfolio.solve(arcs, gap=12)
    again = portfolio.solve(arcs, start=before, solver="search-tree", time_limit=0)
    assert (again.distance <= before.distance, again.solution_by, again.notices) == (True, ["start"], [])
    changed = [arc for arc in arcs if arc != before.deleted_arcs[0]] + [(0, 1000), (1, 1100), (500, 900)]
    after = portfolio.solve(changed, start=before, solver="approx")
    assert after.distance <= before.distance + 6 < portfolio.solve(changed, solver="approx").distance
    assert "no deletable match for 1 of its arcs" in after.notices[-1]


@pytest.mark.slow
def test_the_command_reads_a_stored_result_and_a_list(tmp_path):
    graph, stored = INSTANCES / "layered.txt", tmp_path / "result.json"
    for problem in ("arcs", "vertices"):
        best = funnel_json("solve", graph, "--delete", problem)
        stored.write_text(json.dumps(best))
        again = funnel_json("solve", graph, "--delete", problem, "--start", stored, "--solver", "approx")
        assert again["distance"] == best["distance"]
    assert "deletes vertices, not arcs" in funnel("solve", graph, "--start", stored, expect=2).stderr
    listed = write_arcs(tmp_path / "list.txt", [("no", "arc")])
    assert funnel("solve", graph, "--start", listed).stderr.count("the start was repaired") == 1
    assert "takes one graph" in funnel("solve", graph, graph, "--start", listed, expect=2).stderr


def test_a_start_of_the_wrong_kind_is_refused():
    arcs = [(1, 3), (2, 3), (3, 4), (3, 5)]
    for start in ([3], 7, portfolio.solve(arcs, delete="vertices")):
        with pytest.raises(portfolio.InputError, match=r"arcs|pair"):
            portfolio.solve(arcs, start=start)


def test_a_first_arc_that_looks_like_counts_is_not_lost(tmp_path):
    deleted = [(5, 2), (0, 1), (3, 4)]
    stars = [(u, v) for tail, v in deleted for u in (tail, 10 + v)] + [(v, 20 + w) for _, v in deleted for w in (0, 1)]
    graph, listed = write_arcs(tmp_path / "graph.txt", stars), write_arcs(tmp_path / "list.txt", deleted)
    assert "repaired" not in funnel("solve", graph, "--start", listed).stderr
    assert funnel_json("verify", graph, "--arcs", listed)["distance"] == 3
