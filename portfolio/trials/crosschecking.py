"""Runs entrants one after another on the same graph, and judges their answers."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from portfolio.problems.instance import Instance
from portfolio.run.crosschecking import CrossCheck
from portfolio.trials.entrants import REFERENCE, Entrant
from portfolio.trials.judging import Known, contradictions, judge, reference_seconds, run_reference
from portfolio.trials.trial import run_trial


def cross_check(
    graph: Instance, entrants: Sequence[Entrant], on_start: Callable[[str], None] = lambda _: None
) -> CrossCheck:
    runs, known = [], Known()
    for entrant in entrants:
        on_start(entrant.name)
        run = run_trial(graph, entrant)
        runs.append(run._replace(status="failed") if run.status == "memout" else run)
        known = known.with_entry(run)
        if run.status == "interrupted":
            break
    if not known.is_closed and runs[-1].status not in ("interrupted", "infeasible"):
        on_start(REFERENCE)
        seconds = reference_seconds(entrants[0].request.time_limit, runs)
        reference, outcome = run_reference(graph, entrants[0].under(time_limit=seconds, start=known.deleted).request)
        known = known.joined(reference)
        if outcome.result.stopped_by == "interrupt":
            runs.append(runs[-1]._replace(entrant=REFERENCE, status="interrupted", detail=""))
    runs = judge(runs, known)
    return CrossCheck([run.published() for run in runs], contradictions(runs), known.deleted, graph.notices)
