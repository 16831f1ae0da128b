"""Plans the runs of a benchmark that its store still lacks, carries them out, and stores their answers."""

from __future__ import annotations

import contextlib
import hashlib
import itertools
import json
import math
import os
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from portfolio.benchmarks import artifacts
from portfolio.benchmarks.execution import PlannedRun, run_locally, run_on_dask
from portfolio.benchmarks.orders import Order
from portfolio.benchmarks.store import CERTIFY, GraphRecord, RunRecord, Setup, Store, open_store
from portfolio.benchmarks.verdicts import current_runs, judged_runs, problem_in_words
from portfolio.errors import InputError
from portfolio.files import refuse_foreign_files, sparing
from portfolio.run.request import Request
from portfolio.trials.entrants import Entrant
from portfolio.trials.fingerprints import fingerprint
from portfolio.trials.judging import Known, reference_seconds
from portfolio.trials.measurement import Measurement

_NOT_GRAPHS = ("readme", "license", "licence", "expected.")
_NOT_GRAPH_ENDINGS = (".md", ".py", ".db", ".sqlite", "-journal", ".html", ".svg", ".png", ".proof")


class GraphFile(NamedTuple):
    path: str
    name: str  # relative to the folder that was named, so that a benchmark resumes from anywhere
    vertex_names: list[str] | None = None  # where the file has only their numbers
    notices: Sequence[str] = ()  # from reading the object that the file was written from


@dataclass(frozen=True)
class Benchmark:
    files: Sequence[GraphFile]
    entrants: Sequence[Entrant]
    seeds: Sequence[int] = (0,)
    reading: dict[str, Any] = field(default_factory=dict)
    question: dict[str, Any] = field(default_factory=dict)  # the keywords of Instance
    artifacts: str | None = None
    for_veripb: bool = False  # the artifacts include proofs for VeriPB
    resume: bool = False  # the stored runs of outside code count, since the user says that it is unchanged

    def __post_init__(self) -> None:
        if not 0 < self.time_limit < math.inf:
            raise InputError("a benchmark needs a finite time limit above zero")
        if self.for_veripb and (self.artifacts is None or self.problem not in ("arcs", "weighted arcs")):
            raise InputError("proofs for VeriPB go with --artifacts, and cover neither cycles nor vertices")
        if not self.seeds or not all(isinstance(seed, int) and abs(seed) < 1 << 63 for seed in self.seeds):
            raise InputError("a benchmark needs seeds that are whole numbers and fit 64 bits")

    @property
    def time_limit(self) -> float:
        return self.entrants[0].request.time_limit or 0

    @property
    def problem(self) -> str:
        is_weighted, breaks_cycles = bool(self.reading.get("weight")), bool(self.question.get("break_cycles"))
        return problem_in_words(self.question.get("delete", "arcs"), is_weighted, breaks_cycles)

    @contextlib.contextmanager
    def stored_in(self, path: str) -> Iterator[Store]:
        """Open or create the database of runs. Within the block, no output may overwrite a graph or entrant's file."""
        code = (file for entrant in self.entrants for file in entrant.inputs())
        with sparing([*(file.path for file in self.files), *code], [path]), open_store(path, create=True) as store:
            yield store


def _setups(benchmark: Benchmark, store: Store) -> dict[Setup, Entrant]:
    """Each entrant once per seed of the benchmark, keyed by the `Setup` that identifies its runs in the store."""
    codes, stored = store.current_codes(), {run.setup.without_limits() for run in store.runs()}
    once = []
    for entrant in benchmark.entrants:
        setup = _setup(entrant)
        as_before = setup._replace(code=codes.get((benchmark.problem, setup.label), setup.code))
        is_resumed = benchmark.resume and entrant.is_outside and as_before.without_limits() in stored
        once.append((as_before if is_resumed else setup, entrant))
    return {setup._replace(seed=seed): entrant.under(seed=seed) for seed in benchmark.seeds for setup, entrant in once}


def _setup(entrant: Entrant) -> Setup:
    request = entrant.request
    options = json.dumps(dict(request.options) | ({CERTIFY: "yes"} if request.certify else {}), sort_keys=True)
    limits = (request.seed, request.time_limit or 0, request.memory_limit or 0)
    setup = Setup(request.solver, request.reduces, *limits, options, code=fingerprint(entrant))
    if entrant.program is not None:
        return setup._replace(solver=entrant.name, command=entrant.program.command)
    return setup if entrant.name == request.solver else setup._replace(configuration=entrant.name)


def find_graphs(paths: Iterable[str], ignored: Iterable[str | None] = ()) -> list[GraphFile]:
    """List the named files, and those below the named folders except hidden files, non-graphs and `ignored` paths."""
    skipped = {os.path.realpath(path) for path in ignored if path}
    found = []
    for path in paths:
        if not os.path.isdir(path):
            found.append(GraphFile(os.path.abspath(path), os.path.basename(path)))
        for folder, folders, names in os.walk(path):
            shown = (name for name in folders if not name.startswith("."))
            folders[:] = sorted(name for name in shown if os.path.realpath(os.path.join(folder, name)) not in skipped)
            for name in sorted(names):
                file = os.path.join(folder, name)
                is_other = name.lower().startswith((".", *_NOT_GRAPHS)) or name.lower().endswith(_NOT_GRAPH_ENDINGS)
                if not is_other and os.path.realpath(file) not in skipped:
                    found.append(GraphFile(os.path.abspath(file), os.path.relpath(file, path)))
    if not found:
        raise InputError("there are no files in the given folders")
    return found


def _digest(path: str, benchmark: Benchmark) -> str:
    """A hash of the file, the reading options and the question, which identifies an instance in the store."""
    choices = {name: value for name, value in benchmark.reading.items() if value is not None}
    choices |= {name: value for name, value in benchmark.question.items() if value not in (False, "arcs")}
    condense = choices.pop("condense", False)
    digest = hashlib.sha256(json.dumps([choices, condense], sort_keys=True).encode())
    with contextlib.suppress(OSError), open(path, "rb") as file:
        hashlib.file_digest(file, lambda: digest)
    return digest.hexdigest()


def _as_text(name: str) -> str:
    return os.fsencode(name).decode(errors="backslashreplace")


def stored_graph(benchmark: Benchmark, file: GraphFile, store: Store) -> GraphRecord:
    family = os.path.basename(os.path.dirname(file.path))
    return store.graph(_as_text(file.name), _digest(file.path, benchmark), _as_text(family), benchmark.problem)


class Progress(NamedTuple):
    planned: PlannedRun
    measured: Measurement | None
    runs: list[RunRecord]  # the judged runs of each entrant's current code on the same graph
    mishap: str = ""  # a failure of ours, for which nothing was stored


class Plan:
    """The runs of a benchmark that are not yet in its store.

    Making a plan also records the present version of each entrant's code, so that reports use the runs of that version.
    """

    def __init__(self, benchmark: Benchmark, store: Store) -> None:
        self.benchmark, self.store = benchmark, store
        self.setups = _setups(benchmark, store)
        store.make_current(benchmark.problem, self.setups)
        records = [(stored_graph(benchmark, file, store), file) for file in benchmark.files]
        for graph, file in records:
            store.add_notices(graph.id, file.notices)
        self.graphs = {graph.id: graph for graph, _ in records}
        self._orders = {
            graph.id: Order(file.path, benchmark.reading, benchmark.question, file.vertex_names)
            for graph, file in records
        }
        self.missing = [planned for graph in self.graphs.values() for planned in self._missing_runs(graph)]

    def runs_on(self, graph: int) -> list[RunRecord]:
        """The stored runs of each entrant's current code on the graph, judged against the best known bounds."""
        runs = current_runs(self.store.runs(graph), self.benchmark.problem, self.store.current_codes())
        return judged_runs(runs, self.store.known(graph)[0])

    def repeated_entrants(self) -> dict[str, Entrant]:
        """The entrants, by label, that will run again because their code may have changed since their stored runs."""
        stored = {(run.graph, run.setup.label, run.setup.seed, run.setup.time_limit): run for run in self.store.runs()}
        wanted = ((planned.graph, planned.setup) for planned in self.missing if planned.setup is not None)
        before = ((setup, stored.get((graph, setup.label, setup.seed, setup.time_limit))) for graph, setup in wanted)
        outdated = (setup for setup, run in before if run and not run.setup.is_current(setup.code))
        return {setup.label: self.setups[setup] for setup in outdated}

    def _missing_runs(self, graph: GraphRecord) -> Iterator[PlannedRun]:
        runs = current_runs(self.store.runs(graph.id), self.benchmark.problem, self.store.current_codes())
        done, order = {run.setup.without_code() for run in runs}, self._orders[graph.id]
        for setup, entrant in self.setups.items():
            if setup.without_code() not in done:
                yield PlannedRun(graph.id, order._replace(entrant=entrant), setup)
        if graph.whole_features is None:
            yield PlannedRun(graph.id, order)

    def _missing_reference(self, graph: int) -> Iterator[PlannedRun]:
        """Yield a reference run for this graph id if its proof files are missing, or more time could prove its optimum.

        The run starts from the best solution so far, and gets at least ten seconds if some run claims an optimum.
        """
        runs = [run.measured for run in self.runs_on(graph)]
        if any(run.status in ("unreadable", "infeasible") for run in runs):
            return
        known, seconds_had = self.store.known(graph)
        seconds = max(seconds_had, reference_seconds(self.benchmark.time_limit, runs) or 0)
        root, record = self.benchmark.artifacts, self.graphs[graph]
        folder = None if root is None else artifacts.folder_for(root, record.name, record.digest)
        lacks_files = folder is not None and not artifacts.is_complete(folder, self.benchmark.for_veripb)
        if lacks_files or (seconds > seconds_had and not known.is_closed):
            if folder is not None:  # here, since the run's own process knows no inputs
                refuse_foreign_files(folder, artifacts.GRAPH_FILES)
            reference = Request(time_limit=seconds, start=known.deleted, for_veripb=self.benchmark.for_veripb)
            yield PlannedRun(graph, self._orders[graph]._replace(reference=reference, artifacts=folder))

    def _in_turn(self) -> Iterator[PlannedRun]:
        """Yield the missing runs graph by graph, so that a benchmark stopped early is complete for some graphs."""
        for graph, missing in itertools.groupby(self.missing, lambda planned: planned.graph):
            yield from missing
            yield from self._missing_reference(graph)

    def carry_out(self, at_once: int, scheduler: str | None = None) -> Iterator[Progress]:
        """Do the missing runs, and yield the progress of each once its answer is safely stored."""
        if self.benchmark.artifacts is not None:
            artifacts.prepare(self.benchmark.artifacts)
        if self.missing:
            yield from self._run(self._in_turn(), at_once, scheduler)
        # A reference that ran beside its graph's last runs did not know their claims.
        if late := [planned for graph in self.graphs for planned in self._missing_reference(graph)]:
            yield from self._run(late, at_once, scheduler)
        if self.benchmark.artifacts is not None and self.store.runs():
            artifacts.keep_runs(self.benchmark.artifacts, self.store)

    def _run(self, todo: Iterable[PlannedRun], at_once: int, scheduler: str | None) -> Iterator[Progress]:
        with contextlib.closing(run_on_dask(todo, scheduler) if scheduler else run_locally(todo, at_once)) as answers:
            for planned, (answer, environment) in answers:
                self.store.add_notices(planned.graph, answer.pop("notices", ()))
                if (known := answer.pop("known", None)) is not None:
                    seconds = planned.order.reference.time_limit if planned.order.reference else None
                    self.store.learn(planned.graph, Known.from_json(known), seconds or 0)
                measured = Measurement(**answer) if "status" in answer else None
                if planned.setup is not None and measured is not None:
                    self.store.add_run(planned.graph, planned.setup, measured, environment)
                elif "features" in answer:
                    self.store.describe(planned.graph, *answer["features"])
                self.store.record_verdicts(runs := self.runs_on(planned.graph))
                mishap = answer.get("mishap", "")
                name, who = self.graphs[planned.graph].name, planned.in_words
                yield Progress(planned, measured, runs, mishap and f"{name}: could not carry out {who}: {mishap}")
