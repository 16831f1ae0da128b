"""Picks the stored runs of current code, and judges their claims against the best known bounds."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence

from portfolio.benchmarks.store import RunRecord
from portfolio.run.crosschecking import Entry
from portfolio.trials.judging import Known, judge
from portfolio.trials.trial import on_time


def problem_in_words(deletes: str, is_weighted: bool, breaks_cycles: bool) -> str:
    return f"{'weighted ' * is_weighted}{deletes}{' with cycles' * breaks_cycles}"


def current_runs(runs: Iterable[RunRecord], problem: str, codes: Mapping[tuple[str, str], str]) -> list[RunRecord]:
    """Keep those of one graph's runs that are of their entrant's newest code, one for each setup."""
    current = (run for run in runs if run.setup.is_current(codes.get((problem, run.setup.label), "")))
    return list({run.setup.without_code(): run for run in current}.values())


def as_entry(run: RunRecord) -> Entry:
    measured = run.measured
    facts = (measured.status, measured.lower_bound, measured.distance, measured.seconds, measured.detail)
    return Entry(run.setup.label, *facts, bool(measured.certified), unverified=run.setup.is_peer)


def judged_runs(runs: Sequence[RunRecord], known: Known) -> list[RunRecord]:
    """One graph's runs, with their statuses judged anew against `known` and each other.

    A stored status may be out of date: a dispute can end, and stores of version 1 kept claims unjudged.
    """
    claims = []
    for run in runs:
        measured = run.measured._replace(status="optimal") if run.measured.status == "disputed" else run.measured
        claims.append(on_time(as_entry(run._replace(measured=measured)), run.setup.time_limit))
    return [
        run._replace(
            measured=run.measured._replace(status=entry.status, detail=entry.detail, confirmed=entry.confirmed)
        )
        for run, entry in zip(runs, judge(claims, known), strict=True)
    ]
