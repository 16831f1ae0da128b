"""Holds each claim against the best that is known for its graph: any verified solution, and any certified bound."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from portfolio.problems.base import Item
from portfolio.problems.instance import Instance
from portfolio.race.board import contradiction
from portfolio.run.conclusion import Outcome
from portfolio.run.pipeline import solve_instance
from portfolio.run.request import Request
from portfolio.trials.entrants import REFERENCE, WITHOUT_PLUG_INS
from portfolio.trials.measurement import Measurement

_SECONDS_TO_CONFIRM = 10.0
_MOST_SHOWN = 12  # deletions in a message
_FLOAT_NOISE = 1e-12  # in a sum of decimal weights that a peer prints


class Known(NamedTuple):
    """The best checked bounds on an instance's optimum, which hold whatever any solver says, and the best solution."""

    lower_bound: float = 0  # certified
    distance: float = math.inf  # of a verified solution
    finder: str = ""
    deleted: list[Item] | None = None  # that solution by name, unless it was not kept

    @classmethod
    def from_json(cls, fields: list[Any]) -> Known:
        known = cls(*fields)
        arcs_as_pairs = (tuple(item) if isinstance(item, list) else item for item in known.deleted or ())
        return known if known.deleted is None else known._replace(deleted=list(arcs_as_pairs))

    @property
    def is_closed(self) -> bool:
        return self.lower_bound >= self.distance

    def with_entry(self, run: Measurement) -> Known:
        if run.distance is None or run.unverified:
            return self
        return self.joined(Known(run.distance if run.certified else 0, run.distance, run.entrant, run.deleted))

    def joined(self, other: Known) -> Known:
        best = min(self, other, key=lambda known: (known.distance, known.deleted is None))
        return best._replace(lower_bound=max(self.lower_bound, other.lower_bound))


def reference_seconds(time_limit: float | None, runs: Iterable[Measurement]) -> float | None:
    """The reference run's time limit: `time_limit`, but at least ten seconds if a run claims an optimum."""
    if time_limit is not None and any(run.status in ("optimal", "disputed") for run in runs):
        return max(time_limit, _SECONDS_TO_CONFIRM)
    return time_limit


def run_reference(graph: Instance, request: Request) -> tuple[Known, Outcome]:
    """Solve by the certified race without plug-ins, and return the bounds that it proves and its outcome.

    Only the time limit, the cores, the start and the choice of proofs to keep are taken from `request`.
    """
    certified = Request(
        time_limit=request.time_limit,
        jobs=request.jobs,
        options=WITHOUT_PLUG_INS,
        certify=True,
        keep_certificate=request.keep_certificate,
        for_veripb=request.for_veripb,
        start=request.start,
    )
    result = (outcome := solve_instance(graph, certified)).result
    deleted = result.deleted_vertices or result.deleted_arcs
    return Known(result.certified_lower_bound or 0, result.distance, REFERENCE, deleted), outcome


def judge(runs: Sequence[Measurement], known: Known) -> list[Measurement]:
    """Check one graph's runs against each other and `known` bounds. Returns them with `status` and `confirmed` set."""
    for run in runs:
        known = known.with_entry(run)
    standing = [e for e in runs if not e.unverified and e.status != "wrong" and not _overclaims(e, known)]
    claims = [*((run.lower_bound or 0, run.entrant) for run in standing), (known.lower_bound, REFERENCE)]
    highest = max(claims, key=lambda claim: claim[0])
    return [_judged(run, known, *highest) for run in runs]


def _exceeds(high: float, low: float, run: Measurement) -> bool:
    is_noise = run.unverified and isinstance(run.distance, float) and math.isclose(high, low, rel_tol=_FLOAT_NOISE)
    return high > low and not is_noise


def _overclaims(run: Measurement, known: Known) -> bool:
    return _exceeds(run.lower_bound or 0, known.distance, run)


def _judged(run: Measurement, known: Known, highest_bound: float, claimant: str) -> Measurement:
    if _overclaims(run, known):
        reason = str(contradiction(run.entrant, run.lower_bound or 0, known.finder, known.distance))
        return run._replace(status="wrong", detail=reason + _shown(known.deleted))
    if run.unverified and run.distance is not None and _exceeds(highest_bound, run.distance, run):
        is_refuted = _exceeds(known.lower_bound, run.distance, run)  # otherwise either may be wrong
        reason = f"{run.entrant!r} printed {run.distance}, but {claimant!r} has a lower bound of {highest_bound}"
        return run._replace(status="wrong" if is_refuted else "disputed", detail=reason)
    if run.status == "wrong" and known.deleted is not None:
        best = f"; the best known solution has size {known.distance}{_shown(known.deleted)}"
        return run._replace(detail=run.detail + best)
    is_met = run.distance is not None and not _exceeds(run.distance, known.lower_bound, run)
    return run._replace(confirmed=run.status == "optimal" and is_met)


def spelled(deleted: list[Item]) -> list[str]:
    return [" -> ".join(map(str, item)) if isinstance(item, tuple) else str(item) for item in deleted]


def _shown(deleted: list[Item] | None) -> str:
    if not deleted:
        return ""
    more = f", and {len(deleted) - _MOST_SHOWN:,} more" if len(deleted) > _MOST_SHOWN else ""
    return f": {', '.join(spelled(deleted[:_MOST_SHOWN]))}{more}"


def contradictions(judged: Iterable[Measurement]) -> list[str]:
    return list(dict.fromkeys(run.detail for run in judged if run.status in ("wrong", "disputed")))
