"""Plans a benchmark as the jobs that its store still lacks, and files their answers."""

from __future__ import annotations

import contextlib
import dataclasses
import hashlib
import json
import math
import os
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from portfolio.benchmarks.execution import Job, run_locally, run_on_dask
from portfolio.benchmarks.runner import Order
from portfolio.benchmarks.store import CERTIFY, PEER, GraphRecord, Measurement, RunRecord, Setup, Store
from portfolio.errors import InputError
from portfolio.problems.instance import example_with_all_traits
from portfolio.run.crosschecking import Entry, entrants_for, find_contradictions
from portfolio.run.request import Request
from portfolio.solvers.registry import RACE

_NOT_GRAPHS = ("readme", "license", "licence", "expected.")
_NOT_GRAPH_ENDINGS = (".md", ".py", ".db", ".sqlite", "-journal", ".html", ".svg", ".png", ".proof")


class GraphFile(NamedTuple):
    path: str
    name: str  # relative to the folder that was named, so that a benchmark resumes from anywhere


@dataclass(frozen=True)
class Benchmark:
    files: Sequence[GraphFile]
    setups: Sequence[Setup]
    peers: Mapping[str, str] = field(default_factory=dict)  # commands by name
    reading: dict[str, Any] = field(default_factory=dict)
    question: dict[str, Any] = field(default_factory=dict)  # the keywords of Instance


def find_graphs(paths: Iterable[str], ignored: str = "") -> list[GraphFile]:
    """Files as named, and all files below folders, except hidden ones and those that are plainly no graphs."""
    found = []
    for path in paths:
        if not os.path.isdir(path):
            found.append(GraphFile(os.path.abspath(path), os.path.basename(path)))
        for folder, folders, names in os.walk(path):
            folders[:] = sorted(name for name in folders if not name.startswith("."))
            for name in sorted(names):
                if not name.lower().startswith((".", *_NOT_GRAPHS)) and not name.lower().endswith(_NOT_GRAPH_ENDINGS):
                    file = os.path.join(folder, name)
                    found.append(GraphFile(os.path.abspath(file), os.path.relpath(file, path)))
    found = [file for file in found if file.path != os.path.abspath(ignored)]
    if not found:
        raise InputError("there are no files in the given folders")
    return found


def _digest(path: str, benchmark: Benchmark) -> str:
    """The same file read in another way, or for another problem, is another graph."""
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
    return store.graph(_as_text(file.name), _digest(file.path, benchmark), _as_text(family))


def plan_setups(
    solvers: Iterable[str] | None, request: Request, is_weighted: bool, question: dict[str, Any]
) -> list[Setup]:
    """By default, every exact solver that takes the problem, and the race. Refuses what could not run."""
    if request.time_limit is None or not 0 < request.time_limit < math.inf or abs(request.seed) >= 1 << 63:
        raise InputError("a benchmark needs a finite time limit above zero, and a seed that fits 64 bits")
    settings = json.dumps(dict(request.options) | ({CERTIFY: "yes"} if request.certify else {}), sort_keys=True)
    sample = example_with_all_traits(is_weighted, question)
    request.require_fit(sample)
    limits = (request.seed, request.time_limit, request.memory_limit or 0)
    return [
        Setup(solver, solver == RACE if request.reduce is None else request.reduce, *limits, settings)
        for solver in entrants_for(solvers, sample.traits)
    ]


def missing_jobs(benchmark: Benchmark, store: Store) -> Iterator[Job]:
    """Graph by graph, so that an unfinished benchmark still compares all solvers on the same graphs."""
    done = {(run.graph, run.setup) for run in store.runs()}
    for file in benchmark.files:
        graph = stored_graph(benchmark, file, store)
        order = Order(file.path, benchmark.reading, benchmark.question)
        for setup in benchmark.setups:
            if (graph.id, setup) not in done:
                done.add((graph.id, setup))
                peer = benchmark.peers.get(setup.solver)
                yield Job(graph.id, order._replace(request=_request(setup, peer), peer=peer), setup)
        if graph.features is None:
            yield Job(graph.id, order)


def _request(setup: Setup, peer: str | None) -> Request:
    options = json.loads(setup.options)
    return Request(
        certify=bool(options.pop(CERTIFY, "")),
        solver=RACE if peer else setup.solver,
        reduce=setup.reduced,
        time_limit=setup.time_limit,
        seed=setup.seed,
        memory_limit=setup.memory_limit or None,
        options=options,
        audit=False,  # the other solvers are the audit, and it would blur the times
    )


def contradictions(runs: Iterable[RunRecord]) -> list[str]:
    """Among the runs on one graph."""
    entries = [
        Entry(setup.label, "wrong" if m.status == "wrong" else "incomplete", m.lower_bound, m.distance, 0, m.detail)
        for _, setup, m, _ in runs
    ]
    peers = [entry for entry in entries if entry.solver.startswith(PEER) and entry.distance is not None]
    found = find_contradictions(
        [dataclasses.replace(entry, distance=None) if entry in peers else entry for entry in entries]
    )
    bounds = [(entry.lower_bound or 0, entry.solver) for entry in entries]
    for peer in peers:  # its number comes with no solution, so either may be wrong
        if (highest := max(bounds))[0] > (peer.distance or 0):
            found.append(
                f"{peer.solver!r} printed {peer.distance}, but {highest[1]!r} has a lower bound of {highest[0]}"
            )
    return found


def run_jobs(
    jobs: Sequence[Job], store: Store, at_once: int, scheduler: str | None, on_done: Callable[[Job, str, str], None]
) -> None:
    """`on_done` hears each job's status and detail once they are safely stored."""
    if not jobs:
        return
    with contextlib.closing(run_on_dask(jobs, scheduler) if scheduler else run_locally(jobs, at_once)) as answers:
        for job, (answer, environment) in answers:
            if job.setup is not None:
                store.add_run(job.graph, job.setup, Measurement(**answer), environment)
            elif "features" in answer:
                store.describe(job.graph, *(answer[key] for key in ("vertices", "arcs", "features", "seconds")))
            on_done(job, answer.get("status", ""), answer.get("detail", ""))
