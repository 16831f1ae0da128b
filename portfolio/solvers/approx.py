"""The three-phase approximation of Millani, Molter, Niedermeier and Sorge, and a quick bound.

Its factor of 2 holds for counting the arcs of a DAG. With weights or cycles, and for vertices, it is a heuristic.
"""

from __future__ import annotations

from cython.cimports.portfolio.native import FORK, MERGE, i64, octets, span, view

from portfolio.graph.compiled import free_vertices
from portfolio.graph.dag import Dag
from portfolio.problems.arcs import ARCS
from portfolio.problems.base import VERTICES, Problem
from portfolio.proof import steps
from portfolio.solvers.flips import Flips
from portfolio.solvers.shrinking import forbidden_subgraph_bound, spelled_packing
from portfolio.solvers.task import RaceTask


def label_by_degree(dag: Dag) -> bytearray:
    """Fork where more weight leaves than enters, or as much and a predecessor is a Fork."""
    graph = view(dag)
    result = bytearray(graph.vertex_count)
    label = octets(result)
    order = dag.order
    for v in span(order):
        surplus: i64 = 0
        for place in range(max(graph.successors(v).size(), graph.predecessors(v).size())):
            surplus += graph.weight(v, MERGE, place) - graph.weight(v, FORK, place)
        if surplus == 0:
            for u in graph.predecessors(v):
                surplus |= label[u] == FORK
        label[v] = surplus > 0
    return result


def approximate(dag: Dag, problem: Problem = ARCS) -> bytes:
    """A labeling that deletes at most twice the fewest arcs, and the fewest on an acyclic tournament.

    Linear time. The second phase, satisfying the labels, is implicit: the third prices each flip exactly.
    """
    flips: Flips = Flips(dag, label_by_degree(dag))
    order = dag.order
    for v in span(order):
        if flips.gain(v) > 0:
            flips.flip(v)
    if VERTICES not in problem.traits(dag):
        return flips.labels()
    from portfolio.solvers.evictions import keep_greedily

    return keep_greedily(dag, flips.labels())


def solve_approximately(task: RaceTask) -> None:
    task.report_solution(approximate(task.dag, task.problem))
    if task.numbers is None or task.dag.weights is not None:
        task.report_bound(forbidden_subgraph_bound(task.dag, task.deletes_vertices))
    else:
        bound, subgraphs = spelled_packing(task.dag, task.numbers)
        task.report_proof(bound, steps.pack(free_vertices(task.dag, task.fixed), subgraphs, task.numbers))
