import itertools
import random
from array import array

import pytest

import oracles
from portfolio.generators.graphs import three_sat
from portfolio.graph.compiled import overlay, terminal_labels
from portfolio.graph.dag import FREE, Dag
from portfolio.problems.arcs.compiled import ArcAnnealer, Encoding, cross
from portfolio.solvers.dual.sat_rounding import round_by_sat
from portfolio.tables.kernel import Kernel
from portfolio.tables.relaxation import Relaxation
from support import COOLING, dag_of


def weighted_knot(seed, weigh, hub_size=0):
    """Arcs with weights, between the vertices from 0 on. A hub makes gains outgrow a byte."""
    arcs, rng = oracles.knotted_dag(seed, inner=12), random.Random(seed)
    size = 1 + max(map(max, arcs))
    hub = min({u for u, _ in arcs} & {v for _, v in arcs})
    arcs += [(size + i, hub) for i in range(hub_size)]
    dag = dag_of(arcs)
    if weigh:
        dag = Dag(dag.vertex_count, *dag.columns(), array("q", [weigh(rng) for _ in arcs]))
    return dag, [(*arc, dag.weight(i)) for i, arc in enumerate(dag.arcs())]


def labeling_cost(arcs, labels):
    """All but the arcs from a Fork to a Merge, and each vertex's heaviest arc to a parent of its label."""
    heaviest = {}
    for u, v, weight in arcs:
        if labels[u] == labels[v]:
            child = v if labels[v] else u
            heaviest[child] = max(heaviest.get(child, 0), weight)
    return sum(weight for u, v, weight in arcs if labels[u] <= labels[v]) - sum(heaviest.values())


KINDS = {
    "counts in bytes": (None, 0, 32),
    "counts in words": (None, 130, 16),
    "weights in bytes": (lambda rng: rng.randint(1, 7), 0, 32),
    "weights in words": (lambda rng: rng.randint(2, 31), 130, 16),
    "weights in double words": (lambda rng: rng.randint(16, 31), 2000, 8),
}


@pytest.mark.parametrize("kind", KINDS)
def test_after_any_history_a_cold_lane_only_descends_to_a_local_optimum(kind):
    """Supports are updated flip by flip, so a single slip would show here."""
    weigh, hub_size, lanes = KINDS[kind]
    for seed in range(2 if hub_size else 12):
        dag, arcs = weighted_knot(seed, weigh, hub_size)
        fixed = terminal_labels(dag)
        annealer = ArcAnnealer(dag, fixed, overlay(bytes(len(fixed)), fixed), seed)
        annealer.sweep(3, 50)
        assert len(set(annealer.solutions())) > lanes / 2 == annealer.lanes / 2
        costs = []
        for _ in range(60):
            labels = annealer.solutions()[seed * 5 % lanes]
            costs.append(labeling_cost(arcs, labels))
            annealer.sweep(0.0001, 1)
        assert costs == sorted(costs, reverse=True)
        for v in (v for v, label in enumerate(fixed) if label == FREE):
            assert labeling_cost(arcs, [*labels[:v], 1 - labels[v], *labels[v + 1 :]]) >= costs[-1]


@pytest.mark.parametrize("kind", KINDS)
def test_a_processor_without_wide_vectors_gets_the_same_solutions(kind):
    dag, outcomes = weighted_knot(1, *KINDS[kind][:2])[0], []
    fixed = terminal_labels(dag)
    for in_halves in (False, True):
        annealer = ArcAnnealer(dag, fixed, overlay(bytes(len(fixed)), fixed), 7)
        annealer.in_halves = in_halves
        annealer.sweep(0.2, 30, 3)
        outcomes.append((annealer.solutions(), annealer.crossed_with(annealer.solution(), 3)))
    assert outcomes[0] == outcomes[1]


def test_crossing_takes_the_best_of_each_place():
    """Each lane has one of twelve separate places right, and the others as bad as the reference has them."""
    knot = [(0, 3), (1, 3), (2, 4), (3, 4), (3, 5), (4, 6), (4, 7), (2, 5), (5, 7)]
    arcs = [(8 * i + u, 8 * i + v) for i in range(12) for u, v in knot]
    dag, weighted = dag_of(arcs), [(*arc, 1) for arc in arcs]
    fixed = terminal_labels(dag)
    place = [arc for arc in weighted if arc[0] < 8]
    choices = [overlay(bytes(labels) * 12, fixed) for labels in itertools.product((0, 1), repeat=8)]
    best, worst = (choose(choices, key=lambda labels: labeling_cost(place, labels)) for choose in (min, max))
    crossed = cross(dag, worst, [worst[: 8 * i] + best[8 * i : 8 * i + 8] + worst[8 * i + 8 :] for i in range(12)])
    assert labeling_cost(weighted, crossed) == 12 * labeling_cost(place, best) < labeling_cost(weighted, worst)


def test_tight_entries_solve_a_formula_that_the_bound_says_nothing_about():
    variables, clauses = 60, 230
    dag = three_sat(variables, clauses, seed=1)
    tables = Kernel(Encoding(dag, terminal_labels(dag), 5, 2).tables, 4).tables
    relaxation = Relaxation(tables, COOLING._replace(sweeps=30))
    while relaxation.headroom > 0.01:
        relaxation.cool(lambda: 1, 0.01)
    moves, start = relaxation.moves(), bytearray(tables.variable_count)
    values = round_by_sat(moves.tables(), moves.scale // 30, start, 10**5, random.Random(0), lambda: True)
    assert tables.evaluate(start) > tables.evaluate(values) == 2 * clauses + variables
