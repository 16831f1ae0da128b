"""Picks the stored runs of current code, and judges their claims against the best known bounds."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence

from portfolio.benchmarks.store import RunRecord
from portfolio.trials.judging import Known, judge


def problem_in_words(deletes: str, is_weighted: bool, breaks_cycles: bool) -> str:
    return f"{'weighted ' if is_weighted else ''}{deletes}{' with cycles' if breaks_cycles else ''}"


def current_runs(runs: Iterable[RunRecord], problem: str, codes: Mapping[tuple[str, str], str]) -> list[RunRecord]:
    """Return those of one graph's `runs` that are up to date: the last for each solver, seed, limits and options.

    A run is out of date if the fingerprint of its entrant's code differs from `codes[problem, entrant's name]`.
    A built-in solver's run without a fingerprint counts as up to date.
    """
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
