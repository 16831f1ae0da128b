"""Picks the runs of a store that can be compared, and arranges them by problem, graph and seed."""

from __future__ import annotations

import json
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable
from typing import Any, NamedTuple, TypeVar

from portfolio.benchmarks.anonymity import without_folders
from portfolio.benchmarks.store import GraphRecord, RunRecord, Setup, Store
from portfolio.benchmarks.verdicts import current_runs, judged_runs, problem_in_words
from portfolio.errors import InputError
from portfolio.text import counted
from portfolio.trials.entrants import PEER
from portfolio.trials.judging import Known, contradictions
from portfolio.trials.measurement import Measurement

_Record = TypeVar("_Record", GraphRecord, Setup, Measurement)


class Repetition(NamedTuple):
    """The runs of the solvers on one graph with one seed, by solver name."""

    graph: GraphRecord
    seed: int
    runs: dict[str, Measurement]


class ComparedGraph(NamedTuple):
    name: str  # unique: part of the digest is added where graphs share a name
    known: Known
    repetitions: list[Repetition]

    @property
    def record(self) -> GraphRecord:
        return self.repetitions[0].graph

    def runs_of(self, solver: str) -> list[Measurement]:
        return [repetition.runs[solver] for repetition in self.repetitions]


class Contest(NamedTuple):
    """What a report compares for one problem: the solvers, and the graphs and seeds that all of them have run."""

    problem: str
    time_limit: float
    setups: dict[str, Setup]  # by label
    graphs: list[ComparedGraph]


def _with_problem(graph: GraphRecord) -> GraphRecord:
    """The record with `problem` filled in. Stores of version 1 lack it, so it is inferred from the graph's features.

    A graph that reduction alone solves has no features, and is taken to be about deleting arcs.
    """
    if graph.problem is not None:
        return graph
    features = json.loads(graph.features or "null") or {}
    deletes = "vertices" if features.get("deletes_vertices") else "arcs"
    return graph._replace(
        problem=problem_in_words(deletes, bool(features.get("weighted")), bool(features.get("cyclic")))
    )


def _anonymous(record: _Record) -> _Record:
    texts = ((field, value) for field, value in record._asdict().items() if isinstance(value, str) and "/" in value)
    cut: dict[str, Any] = {field: without_folders(text) for field, text in texts}
    return record._replace(**cut)


def _anonymous_runs(runs: list[RunRecord]) -> list[RunRecord]:
    """The runs with folders cut from absolute paths. Solvers whose names then coincide get the suffix #2, #3, ..."""
    alike: dict[str, list[str]] = defaultdict(list)
    for label, setup in {run.setup.label: run.setup for run in runs}.items():
        alike[_anonymous(setup).label].append(label)
    anonymous = []
    for run in runs:
        setup = _anonymous(run.setup)
        if number := alike[setup.label].index(run.setup.label):
            setup = setup._replace(configuration=f"{setup.label}#{number + 1}")
        anonymous.append(run._replace(setup=setup, measured=_anonymous(run.measured)))
    return anonymous


class Comparison:
    """A store's runs, arranged for reports: a `Contest` for each problem, from the runs under one time limit.

    Only runs of each solver's newest code count, and their claims are judged anew. Absolute paths are cut to file
    names.
    """

    def __init__(self, store: Store, time_limit: float | None = None, solvers: Collection[str] | None = None) -> None:
        """Read the store's runs, or only those of `solvers`. The default time limit is the one with the most runs."""
        self.notes: list[str] = []
        self.graphs = {key: _anonymous(_with_problem(graph)) for key, graph in store.graphs().items()}
        self.known: dict[int, Known] = {}
        self.all_runs = _anonymous_runs(self._judged_runs(store))
        if not self.all_runs:
            raise InputError("the store has no runs yet")
        if solvers is not None:
            self._narrow(solvers)
        self.notices = {key: list(map(without_folders, store.notices(key))) for key in self.graphs}
        self.contradictions = list(
            dict.fromkeys(
                f"{self.graphs[run.graph].name}: {text}"
                for run in self.all_runs
                for text in contradictions([run.measured])
            )
        )
        self.time_limit = self._choose_limit(time_limit)
        runs = [run for run in self.all_runs if run.setup.time_limit == self.time_limit]
        self.environments = [text for key, text in store.environments().items() if key in {r.environment for r in runs}]
        for key in dict.fromkeys(run.graph for run in runs):
            self.notes += (f"{self.graphs[key].name}: {notice}" for notice in self.notices[key])
        if len(self.environments) > 1:
            self.notes.append("the runs come from different machines or versions, so their times may not compare")
        if unreadable := {self.graphs[run.graph].name: None for run in runs if run.measured.status == "unreadable"}:
            self.notes.append(f"left out as unreadable: {', '.join(unreadable)}")
        self._arrange([run for run in runs if run.measured.status != "unreadable"])

    def _judged_runs(self, store: Store) -> list[RunRecord]:
        by_graph: dict[int, list[RunRecord]] = defaultdict(list)
        for run in store.runs():
            by_graph[run.graph].append(run)
        codes, judged, outdated = store.current_codes(), [], Counter[str]()
        for key, runs in by_graph.items():
            known = store.known(key)[0]
            for run in runs:
                known = known.with_entry(run.measured)
            self.known[key] = known
            current = current_runs(runs, str(self.graphs[key].problem), codes)
            judged += judged_runs(current, known)
            outdated += Counter(run.setup.label for run in runs) - Counter(run.setup.label for run in current)
        for label, count in outdated.items():
            self.notes.append(
                f"{without_folders(label)} has changed: the newest version is used, "
                f"and {counted(count, 'older run')} left out"
            )
        if unrecorded := sum(graph.problem is None for graph in store.graphs().values()):
            self.notes.append(
                f"an earlier release stored {counted(unrecorded, 'graph')} without their problem; "
                "those that reduction settles are listed under deleting arcs"
            )
        return judged

    def _narrow(self, solvers: Collection[str]) -> None:
        stored = list(dict.fromkeys(run.setup.label for run in self.all_runs))
        wanted = {name if name in stored else PEER + name: name for name in map(without_folders, solvers)}
        if unknown := [name for label, name in wanted.items() if label not in stored] if wanted else [""]:
            raise InputError(f"the store has no runs of {unknown[0]!r}; choose from {', '.join(stored)}")
        self.all_runs = [run for run in self.all_runs if run.setup.label in wanted]

    def _choose_limit(self, wanted: float | None) -> float:
        limits = Counter(run.setup.time_limit for run in self.all_runs)
        chosen = limits.most_common(1)[0][0] if wanted is None else wanted
        listed = ", ".join(f"{limit:g}" for limit in sorted(limits))
        if chosen not in limits:
            raise InputError(f"the store has no runs with a time limit of {chosen:g} s, only {listed}")
        if len(limits) > 1:
            self.notes.append(f"the store has time limits of {listed} s; --time-limit chooses one")
        return chosen

    def _arrange(self, runs: list[RunRecord]) -> None:
        several_memory_limits = len({run.setup.memory_limit for run in runs}) > 1
        grid: dict[tuple[int, int], dict[str, Measurement]] = defaultdict(dict)
        setups: dict[str, dict[str, Setup]] = defaultdict(dict)
        for graph, setup, measured, _ in runs:
            label = setup.label + (
                f"@{setup.memory_limit >> 20}M" if several_memory_limits and setup.memory_limit > 0 else ""
            )
            grid[graph, setup.seed][label] = measured
            setups[str(self.graphs[graph].problem)][label] = setup
        self.setups = {label: setup for by_label in setups.values() for label, setup in by_label.items()}
        place = {key: position for position, key in enumerate(self.graphs)}
        in_order = sorted(grid, key=lambda cell: (place[cell[0]], cell[1]))
        self.repetitions = [Repetition(self.graphs[graph], seed, grid[graph, seed]) for graph, seed in in_order]
        self.contests = []
        for problem, by_label in sorted(setups.items()):
            posed = [repetition for repetition in self.repetitions if repetition.graph.problem == problem]
            complete = [repetition for repetition in posed if len(repetition.runs) == len(by_label)]
            if lacking := {repetition.graph.id for repetition in posed if len(repetition.runs) < len(by_label)}:
                self.notes.append(
                    f"left out where not every solver has run it: a seed or more of {counted(len(lacking), 'graph')}"
                    + (f" for deleting {problem}" if len(setups) > 1 else "")
                )
            self.contests.append(Contest(problem, self.time_limit, by_label, self.by_graph(complete)))

    def by_graph(self, repetitions: Iterable[Repetition]) -> list[ComparedGraph]:
        groups: dict[GraphRecord, list[Repetition]] = defaultdict(list)
        for repetition in repetitions:
            groups[repetition.graph].append(repetition)
        uses = Counter(graph.name for graph in groups)
        return [
            ComparedGraph(
                graph.name + (f" [{graph.digest[:8]}]" if uses[graph.name] > 1 else ""), self.known[graph.id], group
            )
            for graph, group in groups.items()
        ]
