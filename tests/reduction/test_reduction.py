import random

import pytest

import oracles
from portfolio.graph.compiled import cost, overlay
from portfolio.graph.dag import FREE
from portfolio.problems.arcs.reduction import ArcReduction
from portfolio.race.board import Board
from portfolio.reduction.compiled import fix_dominated
from proofs import named
from questions import KINDS, question
from support import dag_of


def test_dominance_keeps_an_optimal_labeling():
    unsettled = 0
    for arcs in [*map(oracles.knotted_dag, range(500)), *map(oracles.tiny_dag, range(500))]:
        labels, _ = fix_dominated(dag_of(arcs))
        fixed = {v: label for v, label in enumerate(labels) if label != FREE}
        assert oracles.distance_by_labelings(arcs, fixed) == oracles.distance_by_labelings(arcs), arcs
        unsettled += FREE in labels
    assert 100 < unsettled < 900


def test_each_fix_is_no_worse_under_any_labeling():
    rng = random.Random(0)
    for arcs in map(oracles.knotted_dag, range(300)):
        labels, order = fix_dominated(dag_of(arcs))
        current = [rng.randrange(2) for _ in labels]
        for v in order:
            before = oracles.labeling_cost(arcs, current)
            current[v] = labels[v]
            assert oracles.labeling_cost(arcs, current) <= before


def side_by_side(seeds):
    arcs = []
    for seed in seeds:
        shift = 1 + max(map(max, arcs), default=-1)
        arcs += [(u + shift, v + shift) for u, v in oracles.knotted_dag(seed, inner=5)]
    return arcs


def test_components_are_plain_dags_whose_distances_add_up():
    split = 0
    for seed in range(0, 300, 3):
        seeds = range(seed, seed + 3)
        dag = dag_of(side_by_side(seeds))
        board = Board(dag, bytes(dag.vertex_count), "start", ArcReduction(dag))
        for part in board.parts:
            split += bool(board.unbatch(part))
        total = board.offset + sum(oracles.distance_by_labelings(list(part.dag.arcs())) for part in board.parts)
        assert total == sum(oracles.distance_by_labelings(oracles.knotted_dag(seed, inner=5)) for seed in seeds)
    assert split > 20


def test_lifting_changes_the_cost_by_the_offset_only():
    rng = random.Random(0)
    for seed in range(200):
        arcs = oracles.knotted_dag(seed, inner=14)
        dag = dag_of(arcs)
        board = Board(dag, bytes(dag.vertex_count), "start", ArcReduction(dag))
        for part in board.parts:
            labels = overlay(bytes(rng.randrange(2) for _ in part.fixed), part.fixed)
            part.incumbent = part.incumbent._replace(cost=cost(part.dag, labels), solution=labels)
        assert oracles.labeling_cost(arcs, board.solution()) == board.upper


@pytest.mark.parametrize("kind", KINDS)
def test_completing_only_the_open_vertices_gives_a_solution_that_extends_the_fixed(kind, monkeypatch):
    monkeypatch.setattr("portfolio.problems.base._FEW_FREE", 1)
    for seed in range(30):
        asked = question(kind, seed)
        graph = named(asked.graph, **asked.problem)
        reduction = graph.problem.reduce(graph.dag)
        solution = graph.problem.complete(graph.dag, reduction)
        assert graph.problem.verify(graph.dag, solution) is not None
        assert all(fixed in (FREE, state) for fixed, state in zip(reduction.fixed, solution, strict=True))
