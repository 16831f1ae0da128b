"""Puts the parts' proofs together as a certificate, and runs the checker on graphs from any source."""

from __future__ import annotations

import contextlib
import gc
import io
import json
import os
from collections.abc import Iterable, Iterator, Sequence
from typing import IO, NamedTuple

from portfolio.errors import CertificateError, CheckRefusedError, InputError
from portfolio.graph.named import NamedDag
from portfolio.proof import checker
from portfolio.proof.steps import line
from portfolio.reduction.parts import Reduction

_CHECK_SECONDS_PER_ARC = 2e-5  # on a graph that reduction does not help


class Verdict(NamedTuple):
    """What a certificate proves: the optimum is at least `lower_bound` and at most `distance`."""

    lower_bound: int
    distance: int

    @property
    def certified(self) -> bool:
        return self.lower_bound == self.distance


def seconds_to_check(arc_count: int) -> float:
    return 0.1 + arc_count * _CHECK_SECONDS_PER_ARC


@contextlib.contextmanager
def _without_collection() -> Iterator[None]:
    """The checker's millions of lists form no cycles, and scanning them doubles its time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def text_names(graph: NamedDag) -> list[str]:
    names = list(map(str, graph.raw.names))
    if len(set(names)) < len(names):
        raise InputError("a certificate names vertices by str(), and two vertices of this graph print the same")
    return names


def _checker_graph(graph: NamedDag) -> checker.Graph:
    """The input as it was given: the checker drops duplicates and contracts cycles itself."""
    name = text_names(graph).__getitem__
    arcs = zip(map(name, graph.raw.tails), map(name, graph.raw.heads), strict=True)
    return checker.Graph(arcs, condense=graph.groups is not None)


def _part_steps(members: Sequence[int], steps: bytes, number: Sequence[int]) -> bytes:
    opening, _, rest = steps.partition(b"\n")
    _, vertices, chains, twins = json.loads(opening)
    chains = [[number[members[v]], label, links] for v, label, links in chains]
    return line("part", [number[members[v]] for v in vertices], chains, twins) + rest


def write_certificate(
    graph: NamedDag,
    reduction: Reduction,
    proofs: Iterable[tuple[Sequence[int], bytes]],
    deleted: Sequence[tuple[int, int]],
) -> tuple[bytes, Verdict]:
    """A certificate, and the checker's verdict on those very bytes. A proof is a part's members and its steps."""
    with _without_collection():
        checked = _checker_graph(graph)
        number = [checked.number.get(str(graph.name(v)), -1) for v in range(graph.dag.vertex_count)]
        label = reduction.fixed
        has_arcs = [*map(any, zip(*checked.parents, strict=True)), False]  # the last entry serves number -1
        fixes = [2 * number[v] + label[v] for v in reduction.fixing_order if has_arcs[number[v]]]
        body = b"".join(
            (
                line(checker.FORMAT, checker.VERSION, checked.digest),
                line("delete", [number[end] for arc in deleted for end in arc]),
                line("fix", fixes),
                *(_part_steps(members, steps, number) for members, steps in proofs),
            )
        )
        verdict = _check(checked, io.BytesIO(body + line("conclude", 0, len(deleted))), None)
    return body + line("conclude", *verdict), verdict


def _check(graph: checker.Graph, certificate: IO[bytes], max_work: int | None) -> Verdict:
    try:
        return Verdict(*checker.check(graph, certificate, max_work))
    except checker.RejectedError as error:
        raise (CheckRefusedError if isinstance(error, checker.RefusedError) else CertificateError)(str(error)) from None


def check_certificate(graph: NamedDag, path: str | os.PathLike[str], max_work: int | None = None) -> Verdict:
    try:
        file = checker.open_file(os.fspath(path))
    except OSError as error:
        raise InputError(f"{os.fspath(path)}: {error.strerror}") from None
    with file, _without_collection():
        return _check(_checker_graph(graph), file, max_work)
