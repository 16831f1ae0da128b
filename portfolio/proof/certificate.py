"""Checks a certificate's file against a graph from any source, with either checker."""

from __future__ import annotations

import os
import sys
import threading
from typing import IO, TYPE_CHECKING, Any, NamedTuple

from portfolio.errors import CertificateError, CheckRefusedError, InputError
from portfolio.garbage import without_garbage_collection
from portfolio.graph.named import NamedDag
from portfolio.graph.weights import Exact, as_bounds
from portfolio.proof.fast.compiled import FastChecker

if TYPE_CHECKING:
    from portfolio.proof import checker

_FREE_LINE, _MOST_EXPANSION = 32 << 20, 10  # a line is held whole, so a small file must not unpack to a huge one


class Verdict(NamedTuple):
    """What a certificate proves: the optimum is at least `lower_bound` and at most `distance`."""

    lower_bound: float  # an int unless some weight has decimals
    distance: float

    @property
    def certified(self) -> bool:
        return self.lower_bound == self.distance


def reference_graph(graph: NamedDag) -> checker.Graph:
    from portfolio.proof import checker

    names = list(map(str, graph.raw.names))
    if len(set(names)) < len(names):
        raise InputError("a certificate names vertices by str(), and two vertices of this graph print the same")
    arcs = zip(map(names.__getitem__, graph.raw.tails), map(names.__getitem__, graph.raw.heads), strict=True)
    checked = checker.Graph(arcs, graph.cycles, graph.raw.weights and graph.raw.weights.fractions())
    if graph.raw.vertex_weights is not None:
        checked.weigh_vertices(dict(zip(names, graph.raw.vertex_weights, strict=True)))
    return checked


def _by_reference(graph: NamedDag, deletes: str, file: IO[bytes], max_work: int | None) -> tuple[Exact, Exact]:
    from portfolio.proof import checker

    try:
        with without_garbage_collection():
            return checker.check(reference_graph(graph), file, max_work, deletes)
    except checker.RejectedError as error:
        raise (CheckRefusedError if isinstance(error, checker.RefusedError) else CertificateError)(str(error)) from None


def _by_compiled(graph: NamedDag, deletes: str, file: IO[bytes], max_work: int | None) -> tuple[Exact, Exact]:
    """Check the certificate in `file` with the compiled checker. Returns (lower bound, cost of its deletions)."""
    import gzip

    is_compressed = isinstance(file, gzip.GzipFile)
    checker = FastChecker(graph.raw, True, max_work)
    checker.load(graph.cycles, deletes)
    outcome: list[tuple[Exact, Exact] | Exception] = []
    longest_line = _FREE_LINE + _MOST_EXPANSION * os.fstat(file.fileno()).st_size if is_compressed else sys.maxsize

    def check() -> None:
        try:
            outcome.append(checker.check_file(file, longest_line))
        except Exception as error:
            outcome.append(error)

    thread = threading.Thread(target=check, daemon=True)  # so that Ctrl-C is heard
    try:
        thread.start()
        thread.join()
    finally:
        checker.cancel()
    if isinstance(outcome[0], Exception):
        raise outcome[0]
    return outcome[0]


def check_certificate(
    graph: NamedDag, deletes: str, path: str | os.PathLike[str], max_work: int | None = None, *, reference: bool = False
) -> Verdict:
    import gzip

    path = os.fspath(path)
    try:
        file: Any = gzip.open(path) if path.endswith(".gz") else open(path, "rb", 1 << 20)  # noqa: SIM115
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None
    with file:
        bounds = (_by_reference if reference else _by_compiled)(graph, deletes, file, max_work)
    return Verdict(*as_bounds(*bounds, graph.raw.weights))
