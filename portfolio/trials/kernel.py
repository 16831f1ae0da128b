"""What reduction leaves of a graph, as one graph for a program, and what the program's answer says of the whole."""

from __future__ import annotations

import math
import time
from collections.abc import Collection

from portfolio.graph.amounts import Amounts
from portfolio.graph.dag import Dag
from portfolio.graph.named import RawGraph
from portfolio.graph.weights import Exact, Weights
from portfolio.problems.base import Item, Problem
from portfolio.problems.instance import Instance
from portfolio.reduction.compiled import lift
from portfolio.reduction.parts import Piece
from portfolio.trials.dialects import Claim, WrongAnswerError, verified_cost


def as_instance(dag: Dag, problem: Problem) -> Instance:
    """Wrap a part's DAG as an `Instance`, with the same vertex numbers and integer weights."""
    raw = RawGraph(range(dag.vertex_count), *dag.columns())
    raw.weights = None if dag.weights is None else Weights(list(dag.weights))
    raw.vertex_weights = None if dag.vertex_weights is None else Amounts(dag.vertex_weights[:])
    return Instance(raw, delete=problem.name, break_cycles=dag.components is not None)


def kernel_of(whole: Instance) -> Kernel | None:
    """Reduce the graph, and return what is left as one graph for a program to solve. None if nothing is left."""
    started = time.monotonic()
    if not (reduction := whole.problem.reduce(whole.dag)).free_count:
        return None
    piece = reduction.piece(reduction.components)
    return Kernel(whole, reduction.fixed, piece, time.monotonic() - started)


class Kernel:
    def __init__(self, whole: Instance, fixed: bytes, piece: Piece, seconds: float) -> None:
        self._whole, self._fixed, self._piece, self.seconds = whole, fixed, piece, seconds
        self.graph = as_instance(piece.dag, whole.problem)

    def _lift(self, deleted: Collection[Item] | None) -> tuple[list[Item], int]:
        """Extend the reduced graph's deletions to the whole graph.

        Returns all deletions, and the constant cost that this adds. If `deleted` is None, an approximate solution of
        the reduced graph is used.
        """
        problem, solution, (dag, fixed, members, _) = self._whole.problem, bytearray(self._fixed), self._piece
        found = problem.approximate(dag) if deleted is None else self.graph.items.solution_near(set(deleted))
        found = problem.conform(dag, found, fixed)
        lift(solution, members, fixed, found)
        deletion = problem.verify(self._whole.dag, bytes(solution))
        assert deletion is not None
        return [*deletion.chosen(), *self._whole.loops], deletion.cost - problem.cost(dag, found)

    def lifted(self, claim: Claim) -> Claim:
        """Turn a claim about the reduced graph into one about the whole graph. Raises WrongAnswerError."""
        whole, bound = self._whole, claim.lower_bound
        if claim.deleted is not None:
            cost = verified_cost(self.graph, claim.deleted)
            bound = max(cost, bound or 0) if claim.is_optimal else bound
        deleted, offset = self._lift(claim.deleted)

        def in_whole(cost: Exact) -> Exact:
            return whole.true_bound(offset + math.ceil(cost))

        if (optimum := claim.bare_optimum) is not None:
            if optimum != int(optimum):
                raise WrongAnswerError(f"printed {float(optimum)}, but every cost in the reduced graph is whole")
            is_exact = whole.scale is None or whole.scale.is_exact
            return Claim(bare_optimum=in_whole(optimum)) if is_exact else Claim(lower_bound=in_whole(optimum))
        # In the kernel, what must stay has merely a price above the optimum.
        has_solution = claim.deleted is not None and whole.items.must_stay().isdisjoint(deleted)
        return claim._replace(
            deleted=deleted if has_solution else None,
            is_optimal=False,
            lower_bound=in_whole(bound or 0) if has_solution or bound is not None else None,
        )
