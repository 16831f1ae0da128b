"""A benchmark for other programs: CSV, and a scenario in the format of the Algorithm Selection Library (ASlib)."""

from __future__ import annotations

import json
from collections.abc import Iterable, Iterator, Sequence
from typing import Any
from urllib.parse import quote

from portfolio.benchmarks.comparison import Comparison
from portfolio.benchmarks.figures import seconds_to_solve
from portfolio.benchmarks.folds import assign_folds
from portfolio.benchmarks.store import GraphRecord, RunRecord
from portfolio.outputs.writers import csv_cell
from portfolio.selection.features import Features

_RUN_STATUS = {"optimal": "ok", "timeout": "timeout", "memout": "memout", "incomplete": "other"}
_ASLIB_FOLDS = 10
_COLUMNS = (
    *("graph", "family", "vertices", "arcs", "solver", "reduced", "seed", "time_limit", "memory_limit", "options"),
    *("status", "lower_bound", "distance", "wall_seconds", "solve_seconds", "cpu_seconds", "peak_memory", "cores"),
    *("problem", "label", "command", "code", "certified", "confirmed", "unverified", "detail", "notices"),
)


def as_row(graph: GraphRecord, run: RunRecord, notices: list[str]) -> dict[str, Any]:
    facts = {"graph": graph.name, "label": run.setup.label, "notices": notices}
    facts |= graph._asdict() | run.setup._asdict() | run.measured._asdict()
    return {column: facts[column] for column in _COLUMNS}


def csv_report(comparison: Comparison) -> Iterator[str]:
    """Yield the lines of a CSV file with a row per benchmark run. Runs of a solver's older versions are left out."""
    yield ",".join(_COLUMNS) + "\n"
    for run in comparison.all_runs:
        notices = comparison.notices[run.graph]
        row = (as_row(comparison.graphs[run.graph], run, notices) | {"notices": "; ".join(notices)}).values()
        cells = ("" if cell in (None, "") else csv_cell(cell) if isinstance(cell, str) else str(cell) for cell in row)
        yield ",".join(cells) + "\n"


def _token(name: str) -> str:
    """Percent-encode a name, since ARFF readers disagree on quoting."""
    return quote(name, safe="/+:@=")


def _arff(relation: str, columns: Sequence[tuple[str, str]], rows: Iterable[Sequence[object]]) -> str:
    columns = [("instance_id", "STRING"), ("repetition", "NUMERIC"), *columns]
    lines = [f"@RELATION {relation}", "", *(f"@ATTRIBUTE {name} {kind}" for name, kind in columns), "", "@DATA"]
    lines += (",".join(map(str, (f"'{_token(str(name))}'", *rest))) for name, *rest in rows)
    return "\n".join(lines) + "\n"


def _algorithms(comparison: Comparison) -> list[str]:
    """The solvers to list in an ASlib scenario: those that a selector could choose, or all if there are none."""
    return [label for label, setup in comparison.setups.items() if setup.is_single] or list(comparison.setups)


def _description(comparison: Comparison) -> str:
    features = ["vertices", "arcs", *Features._fields]
    limits = {comparison.setups[name].memory_limit for name in _algorithms(comparison)} or {0}
    facts = {
        "scenario_id": "FUNNEL",
        "performance_measures": ["runtime"],
        "maximize": [False],
        "performance_type": ["runtime"],
        "algorithm_cutoff_time": comparison.time_limit,
        "algorithm_cutoff_memory": min(limits) >> 20 if min(limits) and len(limits) == 1 else "?",
        "features_cutoff_time": "?",
        "features_cutoff_memory": "?",
        "features_deterministic": features,
        "features_stochastic": None,
        "number_of_feature_steps": 1,
        "feature_steps": {"all": {"provides": features}},
        "default_steps": ["all"],
        "metainfo_algorithms": {
            _token(name): {"configuration": "", "deterministic": False} for name in _algorithms(comparison)
        },
    }
    return "".join(f"{key}: {json.dumps(value)}\n" for key, value in facts.items())  # JSON is YAML


def aslib_scenario(comparison: Comparison) -> dict[str, str]:
    """The benchmark as a scenario of the Algorithm Selection Library (ASlib): the text of each file, by its name."""
    limit, algorithms = comparison.time_limit, _algorithms(comparison)
    compared = comparison.by_graph(
        repetition for repetition in comparison.repetitions if repetition.runs.keys() >= set(algorithms)
    )
    graphs = {graph.name: graph.record for graph in compared}
    runs = (
        (graph.name, number, _token(solver), min(limit, seconds_to_solve(run)), _RUN_STATUS.get(run.status, "crash"))
        for graph in compared
        for number, repetition in enumerate(graph.repetitions, 1)
        for solver, run in repetition.runs.items()
        if solver in algorithms
    )
    values, costs, outcomes = [], [], []
    for name, graph in graphs.items():
        features = dict.fromkeys(Features._fields) | (json.loads(graph.features or "null") or {})
        values.append(
            (name, 1, *("?" if value is None else value for value in (graph.vertices, graph.arcs, *features.values())))
        )
        costs.append((name, 1, "?" if graph.feature_seconds is None else f"{graph.feature_seconds:.6f}"))
        outcomes.append((name, 1, {None: "crash", "null": "presolved"}.get(graph.features, "ok")))
    folds = assign_folds([graph.family for graph in graphs.values()], list(graphs), _ASLIB_FOLDS, 0)
    statuses = "{ok, timeout, memout, not_applicable, crash, other}"
    return {
        "description.txt": _description(comparison),
        "algorithm_runs.arff": _arff(
            "algorithm_runs", [("algorithm", "STRING"), ("runtime", "NUMERIC"), ("runstatus", statuses)], runs
        ),
        "feature_values.arff": _arff(
            "feature_values", [(name, "NUMERIC") for name in ("vertices", "arcs", *Features._fields)], values
        ),
        "feature_costs.arff": _arff("feature_costs", [("all", "NUMERIC")], costs),
        "feature_runstatus.arff": _arff(
            "feature_runstatus", [("all", "{ok, timeout, memout, presolved, crash, other, unknown}")], outcomes
        ),
        "cv.arff": _arff(
            "cv", [("fold", "NUMERIC")], ((name, 1, f + 1) for name, f in zip(graphs, folds, strict=True))
        ),
        "readme.txt": "The arc-deletion distance of DAGs to a funnel: seconds to a proved optimum.\n",
    }
