"""The three-phase approximation of Millani, Molter, Niedermeier and Sorge."""

from __future__ import annotations

import cython
from cython.cimports.portfolio.graph.flips import Flips
from cython.cimports.portfolio.native import FORK, octets, span, view

from portfolio.graph.dag import Dag
from portfolio.graph.labeling import free_vertices
from portfolio.proof import steps
from portfolio.solvers.shrinking import forbidden_subgraph_bound, spelled_packing
from portfolio.solvers.task import RaceTask


def label_by_degree(dag: Dag) -> bytearray:
    """Fork where more arcs leave than enter, or as many and a predecessor is a Fork."""
    graph = view(dag)
    result = bytearray(graph.vertex_count)
    label = octets(result)
    order = dag.order
    for v in span(order):
        surplus: cython.int = graph.successors(v).size() - graph.predecessors(v).size()
        if surplus == 0:
            for u in graph.predecessors(v):
                surplus |= label[u] == FORK
        label[v] = surplus > 0
    return result


def approximate(dag: Dag) -> bytes:
    """A labeling that deletes at most twice the fewest arcs, and the fewest on an acyclic tournament.

    Linear time. The second phase, satisfying the labels, is implicit: the third prices each flip exactly.
    """
    flips: Flips = Flips(dag, label_by_degree(dag))
    order = dag.order
    for v in span(order):
        if flips.gain(v) > 0:
            flips.flip(v)
    return flips.labels()


def solve(task: RaceTask) -> None:
    task.report_solution(approximate(task.dag))
    if task.numbers is None:
        task.report_bound(forbidden_subgraph_bound(task.dag))
    else:
        bound, subgraphs = spelled_packing(task.dag, task.numbers)
        task.report_proof(bound, steps.pack(free_vertices(task.dag, task.fixed), subgraphs, task.numbers))
