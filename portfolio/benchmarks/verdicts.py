"""Picks the stored runs of current code, and judges their claims against the best known bounds."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence

from portfolio.benchmarks.store import RunRecord
from portfolio.trials.judging import Known, judge


def problem_in_words(deletes: str, is_weighted: bool, breaks_cycles: bool) -> str:
    return f"{'weighted ' if is_weighted else ''}{deletes}{' with cycles' if breaks_cycles else ''}"


def current_runs(runs: Iterable[RunRecord], problem: str, codes: Mapping[tuple[str, str], str]) -> list[RunRecord]:
    """The last run per setting, of those with their entrant's newest code, whose hash is `codes[problem, entrant]`."""
    current = (run for run in runs if run.setup.is_current(codes.get((problem, run.setup.label), "")))
    return list({run.setup.without_code(): run for run in current}.values())


def judged_runs(runs: Sequence[RunRecord], known: Known) -> list[RunRecord]:
    """One graph's runs, with their statuses judged anew against `known` and each other.

    A stored status may be out of date: a dispute can end, and stores of version 1 kept claims unjudged.
    """
    claims = [
        (measured._replace(status="optimal") if measured.status == "disputed" else measured).held_to(setup.time_limit)
        for _, setup, measured, _ in runs
    ]
    return [run._replace(measured=judged) for run, judged in zip(runs, judge(claims, known), strict=True)]
