"""Stopping short of the optimum: `at_most` and `gap`."""

import math
from decimal import Decimal

import pytest

import portfolio
from questions import KINDS, question
from support import INSTANCES, funnel, funnel_json, hard_arcs, write_arcs


@pytest.mark.slow
@pytest.mark.parametrize("kind", KINDS)
def test_at_most_turns_exactly_at_the_distance(kind):
    for seed in range(12):
        asked = question(kind, seed)
        distance = asked.cost(asked.optimal_sets()[0])
        for solver in (None, "approx"):
            yes = portfolio.solve(asked.graph, at_most=distance, solver=solver, **asked.keywords)
            assert yes.at_most is True
            assert asked.cost(asked.deleted_in(yes)) == distance
            if distance:
                no = portfolio.solve(asked.graph, at_most=distance - Decimal("0.001"), solver=solver, **asked.keywords)
                assert (no.at_most, no.certified_lower_bound) == (False, float(distance))


def test_an_easy_question_about_a_hard_graph_ends_the_run():
    for limit, answer in (1800, True), (1400, False):
        result = portfolio.solve(hard_arcs(), at_most=limit, time_limit=None)
        assert (result.at_most, result.stopped_by, result.status) == (answer, "at-most", "feasible")
        assert result.distance <= limit if answer else result.certified_lower_bound > limit


@pytest.mark.slow
def test_a_bound_without_a_proof_is_no_answer(plug_in, tmp_path):
    plug_in("bluffs")
    path = write_arcs(tmp_path / "hard.txt", hard_arcs())
    arguments = ["solve", path, "--solver", "bluffs", "--at-most", 1594, "--time-limit", 1]
    assert funnel_json(*arguments, expect=3)["at_most"] is None
    assert funnel_json(*arguments, "--no-certify", expect=1)["at_most"] is False


@pytest.mark.slow
@pytest.mark.parametrize("keywords", [{}, {"solver": "dual"}, {"delete": "vertices", "gap": 60}])
def test_a_small_gap_ends_the_run(keywords):
    keywords = {"gap": 12} | keywords
    result = portfolio.solve(hard_arcs(), time_limit=None, **keywords)
    assert result.stopped_by == "gap"
    assert 0 < 100 * result.gap <= keywords["gap"]
    assert result.unconfirmed == ("solver" in keywords)


def test_the_command_answers_by_its_exit_code():
    figure = INSTANCES / "paper-figure-1.txt"
    assert funnel("solve", figure, "--at-most", 1).stdout.startswith("at most 1: yes\n")
    assert funnel_json("solve", figure, "--at-most", 0, expect=1)["at_most"] is False
    assert funnel_json("solve", figure, "--gap", "0%")["stopped_by"] is None
    assert "from 0" in funnel("solve", figure, "--gap", "lots", expect=2).stderr


def test_bad_and_extreme_limits():
    star = {(1, 3): math.inf, (2, 3): math.inf, (3, 4): math.inf, (3, 5): math.inf}
    assert portfolio.solve(star, weight=True, at_most=5).at_most is False
    assert portfolio.solve(list(star), at_most=math.inf, gap=math.inf).at_most is True
    for bad in (-1, math.nan, "2"):
        with pytest.raises(portfolio.InputError, match="from 0"):
            portfolio.solve(list(star), at_most=bad)
