"""Writes a run's proof for VeriPB, and the model that it is about."""

from __future__ import annotations

import importlib
import io
import json
import os
import shlex
from collections.abc import Callable, Iterable
from typing import Any

from portfolio.errors import OutputError, ProofTooLongError
from portfolio.files import replacing, veripb_files
from portfolio.garbage import without_garbage_collection
from portfolio.graph.compiled import funnel_labeling
from portfolio.graph.dag import FORK, MERGE
from portfolio.problems.instance import Instance
from portfolio.proof import checker
from portfolio.proof.certificate import reference_graph
from portfolio.proof.veripb import translate
from portfolio.proof.veripb.log import ProofWriter, negated
from portfolio.proof.veripb.model import Model
from portfolio.run.conclusion import Outcome
from portfolio.settings import Settings

Prefix = str | os.PathLike[str]


def check_command(prefix: Prefix) -> str:
    return shlex.join(["veripb", *(f"./{name}" if name.startswith("-") else name for name in veripb_files(prefix))])


def _model(graph: Instance, exported: Any, numbers: list[int]) -> Model:
    """Each vertex's and arc's literal and constraints in the OPB model `exported`, with v renamed to `numbers[v]`."""
    arc_rows, at_most_one_rows = exported.opb_rows()  # each arc has one clause
    arcs = [(numbers[u], numbers[v]) for u, v in graph.dag.arcs()]
    degree_rows = {
        checker.Owner(numbers[abs(escape) - 1], MERGE if escape > 0 else FORK): row
        for row, ((escape,), _) in zip(at_most_one_rows, exported.model.at_most_one, strict=True)
    }
    return Model(
        {number: f"x{v + 1}" for v, number in enumerate(numbers) if number >= 0},
        dict(zip(arcs, _deletion_literals(exported), strict=True)),
        dict(zip(arcs, arc_rows, strict=True)),
        degree_rows,
    )


def _deletion_literals(exported: Any) -> list[str]:
    return [f"x{stays}" if exported.is_turned(stays) else f"~x{stays}" for stays in exported.model.stays]


def _solution(graph: Instance, exported: Any, deleted_arcs: Iterable[tuple[int, int]]) -> list[str]:
    gone = set(deleted_arcs)
    is_gone = [arc in gone for arc in graph.dag.arcs()]
    labels = funnel_labeling(graph.dag, graph.items.lost_numbers(gone))
    if not exported.model.kept:  # then the objective is the first label, so all are Merges and nothing stays
        labels, is_gone = bytes(max(1, graph.dag.vertex_count)), [True] * len(is_gone)
    assert labels is not None
    arcs = zip(_deletion_literals(exported), is_gone, strict=True)
    return [
        *(f"{'' if label else '~'}x{v}" for v, label in enumerate(labels, 1)),
        *(x if is_deleted else negated(x) for x, is_deleted in arcs),
    ]


def write_proof(
    graph: Instance,
    outcome: Outcome,
    prefix: Prefix,
    settings: Settings,
    on_progress: Callable[[int], None] = lambda _: None,
) -> tuple[int, int]:
    """Write the OPB model and its VeriPB proof, both or neither. Returns (lower, upper) in integer weights.

    `on_progress` is called with the bytes of proof written so far. Raises OutputError if the run left no certificate,
    and ProofTooLongError if the proof passes `proof.veripb-size`.
    """
    first, (model_path, proof_path) = outcome.first_pass, veripb_files(prefix)
    if first is None or (certificate := first.certificate) is None:
        raise OutputError(f"{proof_path} was not written, since the run ended without a certificate")
    export = importlib.import_module("portfolio.models.export")  # by name: only installing puts it in the package
    exported, number = export.ExportedClauses(graph, "opb"), graph.vertex_numbers
    deleted_arcs = [(number[tail], number[head]) for tail, head in first.result.deleted_arcs]
    _, lower, upper = json.loads(certificate[certificate.rindex(b'["conclude"') :])
    with replacing(model_path, proof_path) as (model_file, proof_file), without_garbage_collection():

        def write(text: str) -> None:
            proof_file.write(text.encode())
            on_progress(proof_file.tell())
            if proof_file.tell() > settings.proof_veripb_size * 10**6:
                raise ProofTooLongError(
                    f"{proof_path} was not written: it would pass {settings.proof_veripb_size:,} MB. "
                    "Allow more with --option proof.veripb-size=MB, or get a shorter proof with --gap"
                )

        model_file.writelines(line.encode() for line in exported.lines())
        log = ProofWriter(write, max(1, sum(map(len, exported.opb_rows()))))
        log.say(f"pseudo-Boolean proof version 3.0\nf {log.last};")
        log.say(f"sol {' '.join(_solution(graph, exported, deleted_arcs))};")
        reason = ""
        if lower:
            checked = reference_graph(graph)
            numbers = [checked.number.get(str(graph.name(v)), -1) for v in range(graph.dag.vertex_count)]
            reason = f" : {log.add(translate(checked, _model(graph, exported, numbers), io.BytesIO(certificate), log))}"
        log.say(f"output NONE;\nconclusion BOUNDS {lower}{reason} {upper};\nend pseudo-Boolean proof;")
        log.flush()
    return lower, upper
