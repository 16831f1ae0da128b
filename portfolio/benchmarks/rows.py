"""A benchmark from Python: graphs from anywhere in, and one dictionary per run out."""

from __future__ import annotations

import inspect
import os
import tempfile
import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from portfolio.benchmarks.benchmark import Benchmark, GraphFile, Plan, find_graphs
from portfolio.benchmarks.reports.tabular import as_row
from portfolio.errors import InputError
from portfolio.graph.weights import spell
from portfolio.inputs.objects import raw_graph
from portfolio.inputs.objects.links import Weight
from portfolio.inputs.read import read_graph
from portfolio.trials.entrants import Entrant


def _written(graphs: Mapping[str, Any], weight: Weight, reading: Mapping[str, Any], folder: str) -> Iterator[GraphFile]:
    os.mkdir(folder)
    for number, (name, graph) in enumerate(graphs.items()):
        raw, path = raw_graph(graph, weight, **reading), os.path.join(folder, f"{number}.dimacs")
        weights = (
            [spell(value, raw.weights.decimals) for value in raw.weights.values]
            if raw.weights
            else [""] * len(raw.tails)
        )
        with open(path, "w", encoding="ascii") as file:
            file.write(f"p sp {len(raw.names)} {len(raw.tails)}\n")
            file.writelines(
                f"a {u + 1} {v + 1} {text}\n" for u, v, text in zip(raw.tails, raw.heads, weights, strict=True)
            )
        names = list(map(str, raw.names))
        yield GraphFile(path, str(name), names if len(set(names)) == len(names) else None, raw.notices)


def _without_defaults(reading: Mapping[str, Any]) -> dict[str, Any]:
    """The keywords of `read_graph` that differ from their defaults. Raises TypeError for an unknown one."""
    signature = inspect.signature(read_graph)
    signature.bind_partial(**reading)  # a wrong keyword is refused here, and not once in each run
    return {name: value for name, value in reading.items() if value != signature.parameters[name].default}


def run_for_rows(
    graphs: Iterable[Any],
    entrants: Sequence[Entrant],
    seeds: Sequence[int],
    weight: Weight,
    reading: Mapping[str, Any],
    question: dict[str, Any],
    path: str | os.PathLike[str] | None,
    at_once: int,
    artifacts: str | None,
    for_veripb: bool,
    resume: bool,
) -> list[dict[str, Any]]:
    with tempfile.TemporaryDirectory(prefix="funnel-") as scratch:
        path = os.fspath(path or os.path.join(scratch, "runs.db"))
        if isinstance(graphs, Mapping):
            files = list(_written(graphs, weight, reading, os.path.join(scratch, "python")))
            weight, reading = bool(weight), {}
        else:
            try:
                files = find_graphs(list(map(os.fspath, graphs)), ignored=(path, artifacts))
            except TypeError:
                raise InputError("expected paths, or a dict from names to graphs") from None
        reading = _without_defaults({"weight": weight or None, **reading})
        benchmark = Benchmark(files, entrants, seeds, reading, question, artifacts, for_veripb, resume)
        with benchmark.stored_in(path) as store:
            plan = Plan(benchmark, store)
            wanted = {setup.without_code() for setup in plan.setups}
            for progress in plan.carry_out(at_once):
                if progress.mishap:
                    warnings.warn(progress.mishap, stacklevel=3)
            records = store.graphs()
            runs = (run for graph in plan.graphs for run in plan.runs_on(graph))
            asked = (run for run in runs if run.setup.without_code() in wanted)
            return [as_row(records[run.graph], run, store.notices(run.graph)) for run in asked]
