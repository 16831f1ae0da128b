"""A benchmark from Python: graphs from anywhere in, and one dictionary per run out."""

from __future__ import annotations

import os
import tempfile
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from portfolio.benchmarks.benchmark import Benchmark, GraphFile, find_graphs, missing_jobs, run_jobs, stored_graph
from portfolio.benchmarks.store import GraphRecord, Measurement, RunRecord, Setup, open_store
from portfolio.errors import InputError
from portfolio.graph.weights import spell
from portfolio.inputs.objects import raw_graph
from portfolio.inputs.objects.links import Weight

COLUMNS = ("graph", "family", "vertices", "arcs", *Setup._fields, *(f for f in Measurement._fields if f != "timeline"))


def as_row(graph: GraphRecord, run: RunRecord) -> dict[str, Any]:
    facts = {"graph": graph.name} | graph._asdict() | run.setup._asdict() | run.measured._asdict()
    return {column: facts[column] for column in COLUMNS}


def _written(graphs: Mapping[str, Any], weight: Weight, strict: bool, folder: str) -> Iterator[GraphFile]:
    os.mkdir(folder)
    for number, (name, graph) in enumerate(graphs.items()):
        raw, path = raw_graph(graph, weight, strict), os.path.join(folder, f"{number}.dimacs")
        weights = (
            [spell(value, raw.weights.decimals) for value in raw.weights.values]
            if raw.weights
            else [""] * len(raw.tails)
        )
        with open(path, "w", encoding="ascii") as file:
            file.write(f"p sp {len(raw.names)} {len(raw.tails)}\n")
            file.writelines(
                f"a {u + 1} {v + 1} {own}\n" for u, v, own in zip(raw.tails, raw.heads, weights, strict=True)
            )
        yield GraphFile(path, str(name))


def run_for_rows(
    graphs: Iterable[Any],
    setups: Sequence[Setup],
    weight: Weight,
    strict: bool,
    question: dict[str, Any],
    path: str | os.PathLike[str] | None,
    at_once: int,
) -> list[dict[str, Any]]:
    with tempfile.TemporaryDirectory(prefix="funnel-") as scratch:
        path = os.fspath(path or os.path.join(scratch, "runs.db"))
        if isinstance(graphs, Mapping):
            files, weight = list(_written(graphs, weight, strict, os.path.join(scratch, "python"))), bool(weight)
        else:
            try:
                files = find_graphs(list(map(os.fspath, graphs)), ignored=path)
            except TypeError:
                raise InputError("expected paths, or a dict from names to graphs") from None
        benchmark = Benchmark(files, setups, {}, {"weight": weight or None, "strict": strict or None}, question)
        with open_store(path, create=True) as store:
            run_jobs(list(missing_jobs(benchmark, store)), store, at_once, None, lambda *_: None)
            records = [stored_graph(benchmark, file, store) for file in files]
            return [as_row(graph, run) for graph in records for run in store.runs(graph.id) if run.setup in setups]
