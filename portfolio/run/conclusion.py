"""Puts what a run has found into the caller's terms: their names for the vertices, and their true weights."""

from __future__ import annotations

import dataclasses
import math
import time
from array import array
from collections.abc import Iterable, Sequence, Set
from typing import TYPE_CHECKING, Any, NamedTuple

from portfolio.graph.weights import as_bounds, as_number
from portfolio.problems.base import Deletion, Item
from portfolio.problems.instance import Instance
from portfolio.result import Result, StoppedBy
from portfolio.run.goal import is_at_most, reached_goal
from portfolio.run.request import Request
from portfolio.run.state import Run
from portfolio.settings import unknown_options
from portfolio.text import Obstacle

if TYPE_CHECKING:
    from portfolio.proof.certifier import Confirmed

# Solvers stop a little early. A run that ends this close to its limit was ended by it.
_NEAR_LIMIT_SHARE, _NEAR_LIMIT_SECONDS = 0.03, 1.1


class Outcome(NamedTuple):
    graph: Instance  # the other fields use its vertex numbers
    result: Result
    deletion: Deletion  # with the loops
    solution: bytes = b""  # the solution that `deletion` comes from
    certificate: bytes | None = None
    is_rounded: bool = False  # the bounds would have met, but for the rounding of weights
    first_pass: Outcome | None = None  # before any rerun, and so under the weights of an exported model
    essential: Set[Item] | None = None  # among the deletions, if that was asked
    undecided: Set[Item] = frozenset()
    added: Sequence[Item] = ()  # the deletions that the start lacks, if there was one
    restored: Sequence[Item] = ()  # the start's deletions that stay after all
    run: Run | None = None  # only where its proof may have to back another deletion set, as it is large

    def lost_arcs(self) -> list[tuple[int, int]]:
        """All arcs that are gone, also those at deleted vertices."""
        return self.graph.items.lost_arcs(self.deletion.chosen())

    def saying(self, *notices: str, **fields: Any) -> Outcome:
        """A copy of this outcome, whose result has these notices appended and these fields replaced."""
        return self._replace(
            result=dataclasses.replace(self.result, notices=[*self.result.notices, *notices], **fields)
        )


def conclude(run: Run, deletion: Deletion, proof: Confirmed | None) -> Outcome:
    graph, board, weights = run.graph, run.board, run.graph.raw.weights
    deletion = deletion._replace(arcs=deletion.arcs + graph.loops)
    whole_bound = max(board.lower, proof.whole_bound if proof else 0)
    lower = graph.true_bound(whole_bound)
    distance = graph.price(deletion)
    wanted_bound = proof.whole_bound if proof and run.limits.insist else whole_bound
    trusted_bound = proof.lower_bound if proof else 0 if run.limits.certify else lower
    is_by_chance = run.request.reproducible and lower == distance and not run.is_reproducible
    notices = run.start.notices + tuple(
        f"the option {name!r} was left to plug-ins; did you mean {nearest!r}?"
        for name, nearest in unknown_options(run.request.options).items()
        if nearest
    )
    if is_by_chance:
        notices += ("the run ended before its deletion set was made reproducible",)
    result = Result(
        **_description(graph, run.request, notices),
        status="optimal" if lower == distance else "feasible",
        distance=as_number(distance, weights),
        lower_bound=as_bounds(lower, distance, weights)[0],
        certified=proof is not None and proof.lower_bound == proof.distance == distance,
        certified_lower_bound=proof and as_bounds(proof.lower_bound, distance, weights)[0],
        at_most=is_at_most(run.request, trusted_bound, distance),
        solution_by=run.start.found_by.split("+") if run.returns_start else board.solution_by(),
        bound_by=board.bound_by(),
        stopped_by=_stopped_by(run, is_unfinished=wanted_bound < board.upper or is_by_chance),
        failures=[failure._asdict() for failure in board.failures],
        statistics=board.counters,
        deleted_arcs=graph.name_arcs(deletion.arcs),
        deleted_vertices=None if deletion.vertices is None else graph.names_of(array("i", deletion.vertices)),
        original_arcs=None if graph.groups is None else graph.original_arcs(deletion.arcs),
        seconds=round(time.monotonic() - run.limits.started, 6),
    )
    is_rounded = whole_bound == board.upper and lower < distance
    certificate = proof.certificate if proof else None
    return Outcome(
        graph, result, deletion, run.solution, certificate, is_rounded, run=run if run.request.closest else None
    )


def with_changes(outcome: Outcome, listed: Set[Item]) -> Outcome:
    """A copy of the outcome that says how its deletions differ from the items `listed`.

    `added` has the deleted items that are not listed, and `restored` the listed items that are not deleted.
    """
    graph, deleted = outcome.graph, outcome.deletion.chosen()
    added, restored = [item for item in deleted if item not in listed], sorted(listed - set(deleted))
    fields: dict[str, Any] = {
        f"added_{graph.problem.name}": graph.items.names(added),
        f"restored_{graph.problem.name}": graph.items.names(restored),
    }
    return outcome.saying(**fields)._replace(added=added, restored=restored)


def conclude_infeasible(graph: Instance, request: Request, obstacle: Obstacle) -> Outcome:
    result = Result(
        **_description(graph, request),
        status="infeasible",
        distance=math.inf,
        lower_bound=math.inf,
        at_most=None if request.at_most is None else False,
        forbidden_subgraph=obstacle,
        deleted_arcs=[],
        deleted_vertices=[] if graph.problem.name == "vertices" else None,
        solution_by=[],
        bound_by=[],
        seconds=0.0,
    )
    return Outcome(graph, result, Deletion([], None, b"", 0))


def _description(graph: Instance, request: Request, notices: Iterable[str] = ()) -> dict[str, Any]:
    """The fields of a result that do not depend on what was found."""
    return {
        "weighted": graph.is_weighted,
        "break_cycles": graph.cycles == "break",
        "vertices": graph.dag.vertex_count,
        "arcs": graph.arc_count,
        "solver": request.solver,
        "notices": [*graph.notices, *notices],
        "contracted": None if graph.groups is None else graph.contracted(),
    }


def _stopped_by(run: Run, is_unfinished: bool) -> StoppedBy | None:
    if run.was_interrupted:
        return "interrupt"
    if run.was_cut_off:
        return "time-limit"
    if (
        is_unfinished
        and run.board.open_parts(run.limits.certify)
        and (goal := reached_goal(run.graph, run.request, run.board))
    ):
        return goal
    limits = run.limits
    margin = min(_NEAR_LIMIT_SECONDS, _NEAR_LIMIT_SHARE * (limits.deadline - limits.started))
    is_out_of_time = run.board.ran_out_of_time or limits.seconds_left() <= margin
    return "time-limit" if is_unfinished and is_out_of_time else None
