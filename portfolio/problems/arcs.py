"""Deleting arcs: the fewest or the lightest, of a DAG or of any digraph. A solution is a Fork/Merge labeling."""

from __future__ import annotations

from collections.abc import Iterable

from portfolio.errors import CycleError
from portfolio.graph.compiled import Knot, cost, deletion_set, funnel_labeling, terminal_labels
from portfolio.graph.dag import Dag
from portfolio.problems.base import CYCLES, WEIGHTS, Deletion, Encoded, Problem
from portfolio.reduction.parts import Reduction
from portfolio.settings import DEFAULTS, Settings


class ArcDeletion(Problem):
    has_proofs = True

    def traits(self, dag: Dag) -> frozenset[str]:
        return frozenset([WEIGHTS] * (dag.weights is not None) + [CYCLES] * (dag.components is not None))

    def obvious(self, dag: Dag) -> bytes:
        return terminal_labels(dag)

    def cost(self, dag: Dag, solution: bytes) -> int:
        return cost(dag, solution)

    def verify(self, dag: Dag, solution: bytes) -> Deletion | None:
        is_free = dag.weights is not None and dag.components is None and not self.cost(dag, solution)
        if is_free and (own := funnel_labeling(dag)) is not None:
            return Deletion([], [], own, 0)  # not even arcs that weigh nothing
        numbers, tails = deletion_set(dag, solution)
        arcs = list(zip(tails, map(dag.heads.__getitem__, numbers), strict=True))
        try:
            rest = dag if dag.components is None else Dag.from_arcs(set(dag.arcs()).difference(arcs))
        except CycleError:
            return None
        if funnel_labeling(rest, numbers if rest is dag else None) is None:
            return None
        return Deletion(arcs, [], solution, len(arcs) if dag.weights is None else sum(map(dag.weight, numbers)))

    def reduce(self, dag: Dag, settings: Settings = DEFAULTS) -> Reduction:
        return Reduction(dag, settings=settings)

    def encode(
        self,
        dag: Dag,
        fixed: bytes,
        widest: int,
        link_size: int,
        guide: bytes | None,
        knots: Iterable[Knot],
        settings: Settings,
    ) -> Encoded:
        from portfolio.tables.compiled import Encoding

        return Encoding(dag, fixed, widest, link_size, guide, knots, settings)


ARCS = ArcDeletion()
