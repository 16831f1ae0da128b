"""Runs entrants one after another on the same graph, and judges their answers."""

from __future__ import annotations

import dataclasses
from collections.abc import Callable, Sequence

from portfolio.problems.instance import Instance
from portfolio.run.crosschecking import CrossCheck
from portfolio.trials.entrants import REFERENCE, Entrant
from portfolio.trials.judging import Known, contradictions, judge, reference_seconds, run_reference
from portfolio.trials.trial import run_trial


def cross_check(
    graph: Instance, entrants: Sequence[Entrant], on_start: Callable[[str], None] = lambda _: None
) -> CrossCheck:
    entries, known = [], Known()
    for entrant in entrants:
        on_start(entrant.name)
        entry, deleted, *_ = run_trial(graph, entrant)
        entries.append(dataclasses.replace(entry, status="failed") if entry.status == "memout" else entry)
        known = known.with_entry(entry, deleted)
        if entry.status == "interrupted":
            break
    if not known.is_closed and entries[-1].status not in ("interrupted", "infeasible"):
        on_start(REFERENCE)
        request = entrants[0].under(time_limit=reference_seconds(entrants[0].request.time_limit, entries)).request
        reference, outcome = run_reference(graph, request, known.deleted)
        known = known.joined(reference)
        if outcome.result.stopped_by == "interrupt":
            entries.append(dataclasses.replace(entries[-1], solver=REFERENCE, status="interrupted", detail=""))
    entries = judge(entries, known)
    return CrossCheck(entries, contradictions(entries), known.deleted, graph.notices)
