"""Keeps a benchmark's runs, graphs, solutions and proofs as plain files, for a referee who installs nothing."""

from __future__ import annotations

import contextlib
import dataclasses
import json
import os
import re
import shlex
import sys
from collections.abc import Iterator
from importlib import resources
from typing import cast

from portfolio.benchmarks.anonymity import without_folders
from portfolio.benchmarks.comparison import Comparison
from portfolio.benchmarks.reports.tabular import csv_report
from portfolio.benchmarks.store import Store
from portfolio.errors import OutputError, ProofTooLongError
from portfolio.files import filling, refuse_foreign_files, veripb_files, write_atomically
from portfolio.graph.named import RawGraph
from portfolio.graph.weights import spell
from portfolio.problems.base import Item
from portfolio.problems.instance import Instance
from portfolio.run.conclusion import Outcome
from portfolio.run.request import Request
from portfolio.settings import DEFAULTS
from portfolio.trials.judging import Known, run_reference

CHECK_COMMAND = "check.py"
_SCRIPTS = {CHECK_COMMAND: ("portfolio.benchmarks", "referee.py"), "checker.py": ("portfolio.proof", "checker.py")}
_LONGEST_NAME = 200  # by which the check finds a vertex in the comments of a model
_RUNS, _COMMANDS = "runs.csv", "commands.txt"
_CLAIM = "claim.json"  # written last
GRAPH_FILES = ("graph.txt", "names.json", "solution.txt", "certificate.proof", *veripb_files("model"), _CLAIM)


def prepare(root: str) -> None:
    refuse_foreign_files(root, (_RUNS, _COMMANDS))  # now, and not after hours of runs
    with filling(root) as drafts:
        for name, (package, source) in _SCRIPTS.items():
            write_atomically(os.path.join(drafts, name), resources.files(package).joinpath(source).read_bytes())


def _running_command() -> str:
    """The command line of this process: `funnel` and its arguments, or else Python's."""
    words = sys.orig_argv[1:]
    is_script = bool(words) and os.path.basename(words[0]) == "funnel"
    return without_folders(shlex.join(["funnel", *words[1:]] if is_script else ["python", *words]))


def keep_runs(root: str, store: Store) -> None:
    """Write the store's runs to runs.csv in `root`, and add this process's command line to commands.txt if new."""
    commands = ""
    with contextlib.suppress(FileNotFoundError), open(os.path.join(root, _COMMANDS), encoding="utf-8") as file:
        commands = file.read()
    if f"\n{(command := _running_command())}\n" not in f"\n{commands}":
        commands += f"{command}\n"
    with filling(root) as drafts:
        write_atomically(os.path.join(drafts, _RUNS), csv_report(Comparison(store)))
        write_atomically(os.path.join(drafts, _COMMANDS), [commands])


def folder_for(root: str, name: str, digest: str) -> str:
    plain = re.sub(r"[^\w.-]+", "_", without_folders(name), flags=re.ASCII).lstrip(".-")[-80:]
    return os.path.join(os.path.abspath(root), f"{plain}-{digest[:8]}")


def is_complete(folder: str, for_veripb: bool) -> bool:
    try:
        with open(os.path.join(folder, _CLAIM), "rb") as file:
            return "veripb" in json.load(file) or not for_veripb
    except (OSError, ValueError):
        return False


def _is_plain(name: str) -> bool:
    is_short = len(json.dumps(name)) <= _LONGEST_NAME
    return is_short and name.isprintable() and re.fullmatch(r'[^ #%"][^ ]*', name) is not None


def solve_and_keep(graph: Instance, request: Request, folder: str) -> Known:
    """Do the reference run, write the graph, solution and proof to `folder`, and return the bounds and solution.

    If any name is very long or would need quotes, the files use vertex numbers, and names.json lists the names.
    """
    names = list(map(str, graph.raw.names))
    has_plain_names = all(map(_is_plain, names))
    plain = graph
    if not has_plain_names:
        plain = graph.posed_for(dataclasses.replace(graph.raw, names=list(map(str, range(len(names))))))
    start = _moved(cast("list[Item] | None", request.start), graph, plain)
    known, outcome = run_reference(plain, dataclasses.replace(request, keep_certificate=True, start=start))
    with filling(folder) as drafts:
        if not has_plain_names:
            write_atomically(os.path.join(drafts, "names.json"), [json.dumps(names), "\n"])
        claim = _write_files(drafts, outcome)
        if request.for_veripb:
            claim["veripb"] = _write_for_veripb(drafts, plain, outcome)
    with filling(folder) as drafts:
        write_atomically(os.path.join(drafts, _CLAIM), [json.dumps(claim), "\n"])
    return known._replace(deleted=_moved(known.deleted, plain, graph))


def _moved(deleted: list[Item] | None, source: Instance, target: Instance) -> list[Item] | None:
    """Translate deleted items from the vertex names of `source` to those of its renamed copy `target`."""
    if deleted is None or source is target:
        return deleted
    name = {old: target.name(v) for old, v in source.vertex_numbers.items()}
    return [tuple(name[end] for end in item) if isinstance(item, tuple) else name[item] for item in deleted]


def _edge_list(raw: RawGraph) -> Iterator[str]:
    names = list(raw.names)
    for arc, (u, v) in enumerate(zip(raw.tails, raw.heads, strict=True)):
        weight = f" {spell(raw.weights.values[arc], raw.weights.decimals)}" if raw.weights else ""
        yield f"{names[u]} {names[v]}{weight}\n"


def _write_for_veripb(folder: str, graph: Instance, outcome: Outcome) -> tuple[int, int] | None:
    """Write a model and a proof for VeriPB. Returns the bounds in the model's units; None if the proof is too long."""
    from portfolio.run.veripb import write_proof

    try:
        return write_proof(graph, outcome, os.path.join(folder, "model"), DEFAULTS)
    except ProofTooLongError:
        return None


def _write_files(folder: str, outcome: Outcome) -> dict[str, object]:
    """Write the graph, the solution and the certificate, and return what they claim, for claim.json."""
    graph, result = outcome.graph, outcome.result
    if outcome.certificate is None:
        raise OutputError("no certificate was written")
    solution = result.deleted_vertices or [f"{tail} {head}" for tail, head in result.deleted_arcs]
    claim: dict[str, object] = {
        "format_version": 1,
        "delete": graph.problem.name,
        "weighted": result.weighted,
        "cycles": graph.cycles,
        "lower_bound": result.certified_lower_bound,
        "distance": result.distance,
    }
    write_atomically(os.path.join(folder, "graph.txt"), _edge_list(graph.raw))
    write_atomically(os.path.join(folder, "solution.txt"), (f"{line}\n" for line in solution))
    write_atomically(os.path.join(folder, "certificate.proof"), outcome.certificate)
    return claim
