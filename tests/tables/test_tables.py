import random
from itertools import product

import pytest

import oracles
from portfolio.generators.graphs import banded, layered
from portfolio.graph.compiled import overlay, terminal_labels
from portfolio.problems.arcs.compiled import Encoding
from portfolio.problems.formulations import Guide
from portfolio.tables.compiled import Covers, Elimination, plan_sweep
from portfolio.tables.kernel import Kernel, improve, recombine
from portfolio.tables.relaxation import Relaxation
from support import COOLING, dag_of


def encode(arcs, widest=5, link_size=2):
    dag = dag_of(arcs)
    return Encoding(dag, terminal_labels(dag), widest, link_size)


def minimum(tables):
    return min(tables.evaluate(bytes(values)) for values in product((0, 1), repeat=tables.variable_count))


def random_values(tables, rng):
    return bytearray(rng.randrange(2) for _ in range(tables.variable_count))


@pytest.mark.parametrize(("widest", "link_size"), [(1, 1), (2, 2), (5, 2), (9, 3)])
def test_the_tables_price_labelings(widest, link_size):
    rng = random.Random(0)
    for arcs in map(oracles.knotted_dag, range(100)):
        encoding, fixed = encode(arcs, widest, link_size), terminal_labels(dag_of(arcs))
        labels = overlay(bytes(rng.randrange(2) for _ in fixed), fixed)
        labels = encoding.solution(encoding.values(labels))  # twins follow their majority
        assert encoding.tables.evaluate(encoding.values(labels)) == oracles.labeling_cost(arcs, labels)
        values = random_values(encoding.tables, rng)
        assert encoding.tables.evaluate(values) >= oracles.labeling_cost(arcs, encoding.solution(values))


@pytest.mark.parametrize("width", [1, 2, 4, 12])
def test_elimination_keeps_the_optimum(width):
    rng = random.Random(0)
    for arcs in map(oracles.knotted_dag, range(60)):
        whole = encode(arcs, widest=9).tables
        kernel = Kernel(whole, width)
        assert minimum(kernel.tables) == oracles.distance_by_labelings(arcs)
        values = random_values(kernel.tables, rng)
        assert whole.evaluate(kernel.lift(values)) == kernel.tables.evaluate(values)


def test_a_sweep_finds_the_optimum_within_its_width_or_declines():
    for arcs in map(oracles.knotted_dag, range(60)):
        tables = encode(arcs).tables
        plan = plan_sweep(tables, 20)
        assert sorted(plan.order) == list(range(tables.variable_count))
        elimination = Elimination(tables, plan.order)
        elimination.run()
        assert elimination.constant == oracles.distance_by_labelings(arcs)
        assert plan_sweep(tables, plan.width - 1).left == tables.variable_count


def test_a_sweep_is_as_narrow_as_the_band_however_the_vertices_are_numbered():
    number = random.Random(0).sample(range(3000), 3000)
    arcs = [(number[u], number[v]) for u, v in banded(3000, 3, 6, seed=0).arcs()]
    plan = plan_sweep(encode(arcs).tables, 20)
    assert (plan.left, plan.width <= 9) == (0, True)


def test_setting_a_variable_keeps_the_costs():
    rng = random.Random(0)
    for arcs in map(oracles.knotted_dag, range(100)):
        tables = encode(arcs).tables
        values, v = random_values(tables, rng), rng.randrange(tables.variable_count)
        assert tables.given(v, values[v]).evaluate(values) == tables.evaluate(values)


def test_regions_and_recombination_never_lose():
    rng = random.Random(0)
    for seed in range(60):
        tables = encode(oracles.knotted_dag(seed, inner=20)).tables
        values, other = random_values(tables, rng), random_values(tables, rng)
        before = tables.evaluate(values)
        after = improve(tables, values, 3, seed)
        assert after == tables.evaluate(values) <= before
        assert recombine(tables, other, values, 10, seed) == tables.evaluate(other) <= after


@pytest.mark.slow
def test_twins_keep_the_optimum():
    classes = 0
    for arcs in map(oracles.twinned_dag, range(120)):
        encoding = encode(arcs)
        classes += len(encoding.twins)
        assert Kernel(encoding.tables, 20).tables.constant == oracles.distance_by_labelings(arcs)
    assert classes > 80


def test_leaving_clauses_out_gives_a_lower_bound():
    lower = 0
    for arcs in map(oracles.knotted_dag, range(100)):
        dag, optimum = dag_of(arcs), oracles.distance_by_labelings(arcs)
        encoding = Encoding(dag, terminal_labels(dag), 1, 1, Guide(bytes([1]) * dag.vertex_count, True))
        least = Kernel(encoding.tables, 20).tables.constant
        assert least == optimum if encoding.is_exact else least <= optimum
        lower += least < optimum
    assert lower > 0


def cooled_bound(tables):
    relaxation = Relaxation(tables, COOLING._replace(reach=0))
    while relaxation.headroom > 0.01:
        relaxation.cool(lambda: 1, 0.1)
    return relaxation.moves().bound()


def test_covers_change_no_cost_and_raise_the_bound():
    rng, gains = random.Random(0), []
    for seed in range(6):
        tables = encode(list(layered(7, 10, 3, seed=seed).arcs())).tables
        covers = Covers(tables)
        assert covers.choose(9, 2) > covers.choose(9, 1) > 0
        covered, values = covers.added_to(tables), random_values(tables, rng)
        assert covered.evaluate(values) == tables.evaluate(values)
        assert max(len(scope) for scope, _ in covered.listing()) == 9
        bound = cooled_bound(covered)
        assert bound <= Kernel(tables, 30).tables.constant
        gains.append(bound - cooled_bound(tables))
    assert min(gains) >= 0 < sum(gains)


def test_the_dual_bound_is_valid_and_mostly_tight():
    tight = 0
    for arcs in map(oracles.knotted_dag, range(100)):
        optimum = oracles.distance_by_labelings(arcs)
        relaxation = Relaxation(Kernel(encode(arcs, 2, 1).tables, 0).tables, COOLING)
        for _ in range(12):
            relaxation.cool(lambda: 1, 0.1)
            assert relaxation.moves().bound() <= optimum
        tight += relaxation.moves().bound() == optimum
    assert tight > 90


@pytest.mark.parametrize("threads", [1, 2, 5])
@pytest.mark.parametrize("width", [2, 9])
def test_moves_keep_the_cost_of_every_assignment(threads, width):
    rng = random.Random(0)
    tables = Kernel(encode(layered(20, 120, 3, seed=1).arcs()).tables, width).tables
    relaxation = Relaxation(tables, COOLING._replace(sweeps=4))
    assert relaxation.useful_threads > 2
    for _ in range(6):
        relaxation.cool(lambda: threads, 1000)
    moves = relaxation.moves()
    moved = moves.tables()
    assert moved.constant / moves.scale == pytest.approx(relaxation.estimate, abs=0.2)
    assert relaxation.estimate > 1700
    for values in (random_values(tables, rng) for _ in range(5)):
        assert moved.evaluate(values) == moves.scale * tables.evaluate(values)


def test_a_faster_pace_makes_the_tables_colder():
    tables = Kernel(encode(layered(10, 60, 3, seed=1).arcs()).tables, 2).tables

    def slack_after(levels, pace=1):
        relaxation = Relaxation(tables, COOLING)
        for _ in range(levels):
            relaxation.cool(lambda: 1, 1000, pace)
        return relaxation.slack

    assert slack_after(4, pace=0.25) < slack_after(4) / 5
