"""The branch and bound inside `dual`, against exhaustive search on its tables."""

from array import array
from itertools import product

import oracles
from portfolio.graph.compiled import terminal_labels
from portfolio.problems.arcs.compiled import Encoding
from portfolio.solvers.dual import tree
from portfolio.solvers.dual.node import Node, Units
from portfolio.solvers.task import RaceTask
from portfolio.tables.relaxation import Relaxation
from support import COOLING, dag_of


def test_bounds_stay_true_when_a_branch_refines_the_units():
    """An arc that costs 1 is too coarse for messages, so the root's children count in finer units than the tree."""
    options = {"branch.width": 0, "branch.finish-work": 0, "branch.first": 0.1, "branch.sweeps": 0}
    branched = 0
    for arcs in map(oracles.knotted_dag, range(40)):
        dag = dag_of(arcs)
        task = RaceTask(dag, bytes(dag.vertex_count), options=options)
        given = Encoding(dag, terminal_labels(dag), 9, 2).tables
        node = Node(given, array("i", range(given.variable_count)), Units(1, 1), 0)
        node.settle(Relaxation(node.tables, COOLING, 1 << 30), proving=False)
        tables = node.tables
        least = min(tables.evaluate(bytes(values)) for values in product((0, 1), repeat=tables.variable_count))
        search = tree.Tree(task, tables, node.names, node.units)
        while not search.nodes or search.bound < search.cost:
            search.step(0)
            assert search.bound <= least <= search.cost
        branched += search.nodes > 1
    assert branched > 10
