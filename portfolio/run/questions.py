"""Adds to a result what was asked about all optimal sets: the closest one, and the deletions that they share."""

import time
from typing import Any

from portfolio.race.limits import Limits
from portfolio.run.closest import closest_set
from portfolio.run.conclusion import Outcome
from portfolio.run.request import Request
from portfolio.run.rounding import basis_for_questions
from portfolio.run.solving import with_deletions
from portfolio.run.start import Start


def answer_questions(best: Outcome, request: Request, limits: Limits, start: Start) -> Outcome:
    """The outcome `best`, with the optimal set closest to the start and the essential deletions, as requested."""
    if not request.essential and best.result.status == "optimal" and start.listed == set(best.deletion.chosen()):
        return best.saying(closest=True)  # also under weights that leave no room
    basis, notices = basis_for_questions(best, request, limits)
    stopped_by, is_rounded = basis.result.stopped_by, bool(notices)
    fields: dict[str, Any] = {}
    if request.closest:
        found = closest_set(basis.graph, basis, start.listed, start.solution, request, limits)
        is_same = basis is best
        best = with_deletions(best, found.deleted, found.source)
        basis = best if is_same else with_deletions(basis, found.deleted, found.source)
        stopped_by = found.stopped_by or stopped_by
        fields["closest"] = found.is_sure and basis.result.status == "optimal"
        if not fields["closest"]:
            notices += ("the run ended before it could show that no optimal set is closer to the start",)
    if request.essential:
        from portfolio.run.essential import EssentialSearch

        search = EssentialSearch(basis.saying(stopped_by=stopped_by), request, limits)
        search.run()
        stopped_by, deleted, kind = search.stopped_by, best.deletion.chosen(), best.graph.problem.name
        best = best._replace(
            essential=search.essential.intersection(deleted), undecided=search.candidates.intersection(deleted)
        )
        named = list(zip(deleted, getattr(best.result, f"deleted_{kind}"), strict=True))
        fields[f"essential_{kind}"] = [name for item, name in named if item in search.essential]
        fields[f"undecided_{kind}"] = [name for item, name in named if item in search.candidates]
    seconds = round(time.monotonic() - limits.started, 6)
    return best.saying(*notices, rounded=is_rounded, stopped_by=stopped_by, seconds=seconds, **fields)
