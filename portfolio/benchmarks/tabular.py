"""A benchmark for other programs: CSV, and a scenario in the format of the Algorithm Selection Library (ASlib)."""

from __future__ import annotations

import json
from collections.abc import Iterable, Iterator, Sequence
from urllib.parse import quote

from portfolio.benchmarks.analysis import Comparison
from portfolio.benchmarks.store import Measurement, Setup
from portfolio.benchmarks.training import assign_folds
from portfolio.formats.shared.delimited import csv_cell
from portfolio.selection.features import Features

_RUN_STATUS = {"optimal": "ok", "timeout": "timeout", "memout": "memout", "incomplete": "other"}
_ASLIB_FOLDS = 10


def csv_report(comparison: Comparison) -> Iterator[str]:
    """Every run in the store, one per row."""
    measured_fields = [name for name in Measurement._fields if name != "timeline"]
    yield ",".join(("graph", "family", "vertices", "arcs", *Setup._fields, *measured_fields)) + "\n"
    for key, setup, measured, _ in comparison.all_runs:
        graph = comparison.graphs[key]
        row = (
            graph.name,
            graph.family,
            graph.vertices,
            graph.arcs,
            *setup,
            *(getattr(measured, f) for f in measured_fields),
        )
        cells = ("" if cell in (None, "") else csv_cell(cell) if isinstance(cell, str) else str(cell) for cell in row)
        yield ",".join(cells) + "\n"


def _token(name: str) -> str:
    """ARFF readers disagree on quoting, so names are percent-encoded."""
    return quote(name, safe="/+:@=")


def _arff(relation: str, columns: Sequence[tuple[str, str]], rows: Iterable[Sequence[object]]) -> str:
    columns = [("instance_id", "STRING"), ("repetition", "NUMERIC"), *columns]
    lines = [f"@RELATION {relation}", "", *(f"@ATTRIBUTE {name} {kind}" for name, kind in columns), "", "@DATA"]
    lines += (",".join(map(str, (f"'{_token(str(name))}'", 1, *rest))) for name, *rest in rows)
    return "\n".join(lines) + "\n"


def _algorithms(comparison: Comparison) -> list[str]:
    """A scenario is for choosing among single solvers. Only a store without any gives its other runs."""
    return comparison.singles or comparison.solvers


def _description(comparison: Comparison) -> str:
    features = ["vertices", "arcs", *Features._fields]
    facts = {
        "scenario_id": "FUNNEL",
        "performance_measures": ["runtime"],
        "maximize": [False],
        "performance_type": ["runtime"],
        "algorithm_cutoff_time": comparison.time_limit,
        "algorithm_cutoff_memory": "?",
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
    """The content of each file. Folds keep families together; a graph that reduction settles has features of 0."""
    instances, limit = comparison.instances, comparison.time_limit
    runs = (
        (i.name, _token(solver), min(limit, comparison.penalized(run, 1)), _RUN_STATUS.get(run.status, "crash"))
        for i in instances
        for solver, run in i.runs.items()
        if solver in _algorithms(comparison)
    )
    values = []
    for name, graph, _, _ in instances:
        features = json.loads(graph.features or "null") or dict.fromkeys(Features._fields, 0)
        known = [graph.vertices, graph.arcs, *features.values()]
        values.append((name, *(known if graph.features else "?" * len(known))))
    folds = assign_folds([instance.graph.family for instance in instances], _ASLIB_FOLDS, 0)
    statuses = "{ok, timeout, memout, not_applicable, crash, other}"
    return {
        "description.txt": _description(comparison),
        "algorithm_runs.arff": _arff(
            "algorithm_runs", [("algorithm", "STRING"), ("runtime", "NUMERIC"), ("runstatus", statuses)], runs
        ),
        "feature_values.arff": _arff(
            "feature_values", [(name, "NUMERIC") for name in ("vertices", "arcs", *Features._fields)], values
        ),
        "feature_costs.arff": _arff(
            "feature_costs", [("all", "NUMERIC")], ((i.name, f"{i.graph.feature_seconds or 0:.6f}") for i in instances)
        ),
        "feature_runstatus.arff": _arff(
            "feature_runstatus",
            [("all", "{ok, timeout, memout, presolved, crash, other, unknown}")],
            ((i.name, "ok" if i.graph.features else "crash") for i in instances),
        ),
        "cv.arff": _arff("cv", [("fold", "NUMERIC")], ((i.name, f + 1) for i, f in zip(instances, folds, strict=True))),
        "readme.txt": "The arc-deletion distance of DAGs to a funnel: whole-process seconds to a proved optimum.\n",
    }
