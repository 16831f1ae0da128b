import random

import oracles
from portfolio.generators.graphs import three_sat
from portfolio.graph.compiled import overlay, terminal_labels
from portfolio.graph.dag import FREE
from portfolio.problems.arcs.compiled import ArcAnnealer, Encoding
from portfolio.solvers.dual.sat_rounding import round_by_sat
from portfolio.tables.kernel import Kernel
from portfolio.tables.relaxation import Relaxation
from support import COOLING, dag_of


def test_after_any_history_a_cold_annealer_only_descends_to_a_local_optimum():
    """Its gains are updated flip by flip, so a single slip would show here."""
    for seed in range(100):
        arcs = oracles.knotted_dag(seed, inner=12)
        fixed = terminal_labels(dag_of(arcs))
        annealer = ArcAnnealer(dag_of(arcs), fixed, overlay(bytes(len(fixed)), fixed), seed)
        annealer.sweep(3, 50)
        costs = []
        for _ in range(60):
            costs.append(oracles.labeling_cost(arcs, labels := annealer.solution()))
            annealer.sweep(0.001, 1)
        assert costs == sorted(costs, reverse=True)
        for v in (v for v, label in enumerate(fixed) if label == FREE):
            assert oracles.labeling_cost(arcs, [*labels[:v], 1 - labels[v], *labels[v + 1 :]]) >= costs[-1]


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
