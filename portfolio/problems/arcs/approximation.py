"""The three-phase approximation of Millani, Molter, Niedermeier and Sorge.

Its factor of 2 holds for counting the arcs of a DAG. With weights or cycles it is a heuristic.
"""

from __future__ import annotations

from cython.cimports.portfolio.native import FORK, MERGE, i64, octets, span, view

from portfolio.graph.dag import Dag
from portfolio.problems.arcs.flips import Flips


def label_by_degree(dag: Dag) -> bytearray:
    """Label a vertex Fork if more weight leaves it than enters, or on a tie if a predecessor is a Fork; else Merge."""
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


def approximate(dag: Dag) -> bytes:
    """A labeling. On a DAG without weights it deletes at most twice the fewest arcs, and on a tournament the fewest.

    It labels by degree, and then flips each label in turn if that lowers the cost. Linear time.
    """
    flips: Flips = Flips(dag, label_by_degree(dag))
    order = dag.order
    for v in span(order):
        if flips.gain(v) > 0:
            flips.flip(v)
    return flips.labels()
