"""Questions about all optimal sets, under weights that leave no room for a surcharge."""

import math
import random
import re
from decimal import Decimal
from fractions import Fraction

import pytest

import portfolio
from questions import Question, question
from support import funnel, funnel_json

DRAWS = {
    "thirds": lambda rng: Decimal(rng.randint(1, 4)) / 3,
    "logarithms": lambda rng: Decimal(repr(math.log(rng.randint(2, 6)))),
    "giants": lambda rng: rng.choice([1, 1, 2, 3, 10**30]),
}
THIRDS = "".join(f"{arc} 0.{'3' * 30}\n" for arc in ("a m", "b m", "m x", "m y"))


def questions(draw):
    for seed in range(14):
        rng, plain = random.Random(seed), question("cycles" if seed % 3 == 0 else "arcs", seed)
        yield rng, Question({arc: DRAWS[draw](rng) for arc in plain.weights}, plain.keywords | {"weight": True})


def as_answered(asked, answer):
    """The question with the weights for which the answer says that it holds."""
    found = [found for notice in answer.notices if (found := re.search(r"multiples of 1e(\S+);", notice))]
    assert answer.rounded == bool(found)
    unit = Fraction(10) ** int(found[0][1]) if found else None
    weights = {arc: Fraction(weight) for arc, weight in asked.weights.items()}
    return asked._replace(weights={arc: weight // unit for arc, weight in weights.items()} if unit else weights)


@pytest.mark.slow
@pytest.mark.parametrize("draw", DRAWS)
def test_essential_and_closest_equal_exhaustive_search(draw):
    roundings = set()
    for rng, asked in questions(draw):
        start = set(rng.sample(asked.items(), 3))
        result = portfolio.solve(asked.graph, start=start, closest=True, essential=True, **asked.keywords)
        deleted, optimal_sets = asked.deleted_in(result), as_answered(asked, result).optimal_sets()
        assert (deleted in optimal_sets, result.closest, result.stopped_by) == (True, True, None)
        assert len(deleted ^ start) == min(len(other ^ start) for other in optimal_sets)
        assert (set(result.essential_arcs), result.undecided_arcs) == (set.intersection(*optimal_sets), [])
        exact = asked._replace(weights={arc: Fraction(weight) for arc, weight in asked.weights.items()})
        assert result.status != "optimal" or deleted in exact.optimal_sets()
        assert result.distance == pytest.approx(exact.cost(deleted), rel=1e-15)
        assert result.gap < 1e-11
        roundings.add(result.rounded)
    assert (draw != "giants") in roundings


@pytest.mark.slow
@pytest.mark.parametrize("draw", DRAWS)
def test_explain_equals_exhaustive_search(draw):
    verdicts = set()
    for rng, asked in questions(draw):
        for item in {*sorted(asked.optimal_sets()[0])[:2], rng.choice(asked.items())}:
            found = portfolio.explain(asked.graph, *item, **asked.keywords)
            optimal_sets = as_answered(asked, found).optimal_sets()
            deleting = sum(item in deleted for deleted in optimal_sets)
            assert found.deleted_in == ("none" if not deleting else "all" if deleting == len(optimal_sets) else "some")
            keeping = asked._replace(kept={item}).optimal_sets()
            costs = [float(asked.cost(sets[0])) if sets else math.inf for sets in (asked.optimal_sets(), keeping)]
            assert [found.distance, found.distance_if_kept] == pytest.approx(costs, rel=1e-11)
            assert found.stopped_by is None
            verdicts.add(found.deleted_in)
    assert verdicts == {"all", "some", "none"}


def test_the_text_says_how_far_each_claim_holds():
    lines = funnel("solve", "-", "--weighted", "--essential", input=THIRDS).stdout.splitlines()
    assert re.search(r"optimal to 1[3-5] digits: .* the checker confirmed that bound", lines[0])
    assert "holds for the rounded weights" in lines[2]
    explained = funnel("explain", "-", "a", "m", "--weighted", input=THIRDS)
    assert explained.stdout.startswith("for the rounded weights, some optimal sets delete a -> m")
    assert "time limit" not in explained.stderr
    result = funnel_json("solve", "-", "--weighted", "--essential", input=THIRDS)
    assert [result[key] for key in ("status", "certified", "rounded")] == ["feasible", False, True]


def test_the_certificate_is_for_the_closest_set(tmp_path):
    arcs, proof = [("a", "m"), ("b", "m"), ("m", "x"), ("m", "y"), ("p", "q")], tmp_path / "proof"
    for place, wanted in enumerate(arcs[:4]):
        result = portfolio.solve(arcs, start=[wanted, arcs[4]], closest=True, certificate=proof)
        assert (result.deleted_arcs, result.closest, result.certified) == ([wanted], True, True)
        assert ["[0,2]", "[1,2]", "[2,5]", "[2,6]"][place] in proof.read_text().splitlines()[1]
        assert portfolio.verify(arcs, proof, reference=True).certified


def test_without_time_no_further_search_starts(monkeypatch):
    monkeypatch.setattr("portfolio.run.closest.solve_from", None)
    monkeypatch.setattr("portfolio.run.rounding.solve_from", None)
    weights = dict.fromkeys([("a", "m"), ("b", "m"), ("m", "x"), ("m", "y")], DRAWS["thirds"](random.Random(1)))
    result = portfolio.solve(weights, weight=True, start=[], closest=True, essential=True, time_limit=0)
    assert (result.closest, result.undecided_arcs, result.stopped_by) == (False, result.deleted_arcs, "time-limit")
