"""Holds each claim against the best that is known for its graph: any verified solution, and any certified bound."""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from portfolio.problems.base import Item
from portfolio.problems.instance import Instance
from portfolio.race.board import contradiction
from portfolio.run.conclusion import Outcome
from portfolio.run.crosschecking import Entry
from portfolio.run.pipeline import solve_instance
from portfolio.run.request import Request
from portfolio.trials.entrants import REFERENCE, WITHOUT_PLUG_INS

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

    def with_entry(self, entry: Entry, deleted: list[Item] | None = None) -> Known:
        if entry.distance is None or entry.unverified:
            return self
        return self.joined(Known(entry.distance * entry.certified, entry.distance, entry.solver, deleted))

    def joined(self, other: Known) -> Known:
        best = min(self, other, key=lambda known: (known.distance, known.deleted is None))
        return best._replace(lower_bound=max(self.lower_bound, other.lower_bound))


def reference_seconds(time_limit: float | None, entries: Iterable[Entry]) -> float | None:
    """The time limit of the reference run: that of the entrants, raised if it is short and an optimum is claimed."""
    if time_limit is not None and any(entry.status in ("optimal", "disputed") for entry in entries):
        return max(time_limit, _SECONDS_TO_CONFIRM)
    return time_limit


def run_reference(graph: Instance, request: Request, start: list[Item] | None = None) -> tuple[Known, Outcome]:
    """Solve by the certified race without plug-ins, and return the bounds that it proves and its outcome.

    Only the time limit, the cores and the choice of proofs to keep are taken from `request`.
    """
    own = Request(
        time_limit=request.time_limit,
        jobs=request.jobs,
        options=WITHOUT_PLUG_INS,
        certify=True,
        keep_certificate=request.keep_certificate,
        for_veripb=request.for_veripb,
        start=start,
    )
    result = (outcome := solve_instance(graph, own)).result
    deleted = result.deleted_vertices or result.deleted_arcs
    return Known(result.certified_lower_bound or 0, result.distance, REFERENCE, deleted), outcome


def judge(entries: Sequence[Entry], known: Known) -> list[Entry]:
    """The entries of one graph, with each refuted claim `wrong` and each optimum confirmed or not."""
    for entry in entries:
        known = known.with_entry(entry)
    standing = [e for e in entries if not e.unverified and e.status != "wrong" and not _overclaims(e, known)]
    claims = [*((entry.lower_bound or 0, entry.solver) for entry in standing), (known.lower_bound, REFERENCE)]
    highest = max(claims, key=lambda claim: claim[0])
    return [_judged(entry, known, *highest) for entry in entries]


def _exceeds(high: float, low: float, entry: Entry) -> bool:
    is_noise = entry.unverified and isinstance(entry.distance, float) and math.isclose(high, low, rel_tol=_FLOAT_NOISE)
    return high > low and not is_noise


def _overclaims(entry: Entry, known: Known) -> bool:
    return _exceeds(entry.lower_bound or 0, known.distance, entry)


def _judged(entry: Entry, known: Known, highest_bound: float, claimant: str) -> Entry:
    if _overclaims(entry, known):
        reason = str(contradiction(entry.solver, entry.lower_bound or 0, known.finder, known.distance))
        return dataclasses.replace(entry, status="wrong", detail=reason + _shown(known.deleted))
    if entry.unverified and entry.distance is not None and _exceeds(highest_bound, entry.distance, entry):
        is_refuted = _exceeds(known.lower_bound, entry.distance, entry)  # otherwise either may be wrong
        reason = f"{entry.solver!r} printed {entry.distance}, but {claimant!r} has a lower bound of {highest_bound}"
        return dataclasses.replace(entry, status="wrong" if is_refuted else "disputed", detail=reason)
    if entry.status == "wrong" and known.deleted is not None:
        best = f"; the best known solution has size {known.distance}{_shown(known.deleted)}"
        return dataclasses.replace(entry, detail=entry.detail + best)
    is_met = entry.distance is not None and not _exceeds(entry.distance, known.lower_bound, entry)
    return dataclasses.replace(entry, confirmed=entry.status == "optimal" and is_met)


def spelled(deleted: list[Item]) -> list[str]:
    return [" -> ".join(map(str, item)) if isinstance(item, tuple) else str(item) for item in deleted]


def _shown(deleted: list[Item] | None) -> str:
    if not deleted:
        return ""
    more = f", and {len(deleted) - _MOST_SHOWN:,} more" * (len(deleted) > _MOST_SHOWN)
    return f": {', '.join(spelled(deleted[:_MOST_SHOWN]))}{more}"


def contradictions(judged: Iterable[Entry]) -> list[str]:
    return list(dict.fromkeys(entry.detail for entry in judged if entry.status in ("wrong", "disputed")))
