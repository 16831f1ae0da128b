"""The functions that `portfolio` exports."""

from __future__ import annotations

import os
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from typing import TYPE_CHECKING, Any

from portfolio.errors import InputError, OutputError
from portfolio.graph.named import Arc, NamedDag, RawGraph
from portfolio.graph.recognition import funnel_labeling
from portfolio.race.settings import DEFAULT_TIME_LIMIT, SHORT_TIME_LIMIT
from portfolio.result import Result
from portfolio.solvers.registry import RACE
from portfolio.solving import Request, solve_named

if TYPE_CHECKING:
    from portfolio.crosschecking import CrossCheck
    from portfolio.proof.certificate import Verdict

Path = str | os.PathLike[str]
# A networkx.DiGraph iterates over its nodes, so it passes as the last of these.
GraphLike = Path | RawGraph | Iterable[Hashable] | Iterable[Iterable[Hashable]]


def _pairs(items: Iterable[Any]) -> Iterator[Arc]:
    for position, item in enumerate(items):
        try:
            if isinstance(item, str | bytes | set | frozenset):  # these would unpack, but not into a tail and a head
                raise TypeError
            tail, head = item
            hash((tail, head))
        except (TypeError, ValueError):
            raise InputError(f"item {position} is not a pair of hashable vertices: {item!r:.80}") from None
        yield tail, head


def _raw_graph(graph: Any) -> RawGraph:
    if isinstance(graph, RawGraph):
        return graph
    if isinstance(graph, str | os.PathLike):
        from portfolio.formats.read import read_graph

        return read_graph(graph)
    if hasattr(graph, "is_directed") and hasattr(graph, "edges"):
        if not graph.is_directed():
            raise InputError("the graph is undirected; funnels are directed, so pass a networkx.DiGraph")
        return RawGraph.from_pairs(graph.edges(), graph.nodes)
    if isinstance(graph, Mapping) or not isinstance(graph, Iterable):
        raise InputError(f"expected a networkx.DiGraph, pairs of vertices or a path, not a {type(graph).__name__}")
    return RawGraph.from_pairs(_pairs(graph))


def solve(
    graph: GraphLike,
    *,
    solver: str | None = None,
    reduce: bool | None = None,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    jobs: int | None = None,
    seed: int = 0,
    condense: bool = False,
    memory_limit: int | None = None,
    options: Mapping[str, str] | None = None,
    selector: Path | None = None,
    certificate: Path | bool | None = None,
    on_progress: Callable[[int, int], None] | None = None,
) -> Result:
    """Find the fewest arcs whose deletion leaves a funnel.

    The deletion set is always verified. The status is "optimal" only if a lower bound meets it. At the time limit
    or on Ctrl-C the best result so far is returned, with `stopped_by` set.

    Args:
        graph: A `networkx.DiGraph`, pairs of vertices, a path, or what `read_graph` returned.
        solver: One solver to run alone. By default all race.
        reduce: Whether to reduce and split first. By default the race does and a named solver does not.
        time_limit: Seconds, not counting reading. None for no limit.
        jobs: How many cores to keep busy. By default all that are available.
        seed: For every random choice.
        condense: Contract cycles and drop loops, instead of raising `CycleError`.
        memory_limit: Bytes that the solvers may use together.
        options: Settings for solvers, such as `{"backend": "cbc"}` for `ilp`.
        selector: A file from `funnel train`, to share out the race's time.
        certificate: By default the race checks a proof of its bound, and a named solver does not. False asks for no
            proof. True asks for one, and gives it the whole time limit. So does a path, to which it is written.
        on_progress: Called with the lower and the upper bound, whenever they change and several times a second.

    Raises:
        InputError: The graph or an argument cannot be used.
        ContradictionError: A solver claimed a bound above a verified solution.
        OutputError: The certificate could not be written. Its `result` holds what would have been returned.
    """
    request = Request(
        solver=solver or RACE,
        reduce=reduce,
        time_limit=time_limit,
        jobs=jobs,
        seed=seed,
        memory_limit=memory_limit,
        options=options or {},
        selector=selector,
        certify=None if certificate is None else bool(certificate),
        keep_certificate=bool(certificate) and certificate is not True,
    )
    outcome = solve_named(NamedDag(_raw_graph(graph), condense=condense), request, on_progress)
    if outcome.certificate is not None and isinstance(certificate, str | os.PathLike):
        from portfolio.files import write_atomically

        try:
            write_atomically(certificate, outcome.certificate)
        except OutputError as error:
            error.result = outcome.result
            raise
    return outcome.result


def is_funnel(graph: GraphLike, *, condense: bool = False) -> bool:
    """Whether every source-sink path has an arc of its own. Linear time."""
    return funnel_labeling(NamedDag(_raw_graph(graph), condense=condense).dag) is not None


def crosscheck(
    graph: GraphLike,
    *,
    solvers: Iterable[str] | None = None,
    time_limit: float | None = SHORT_TIME_LIMIT,
    jobs: int | None = None,
    seed: int = 0,
    condense: bool = False,
    memory_limit: int | None = None,
    options: Mapping[str, str] | None = None,
    certificate: bool = False,
) -> CrossCheck:
    """Run every exact solver on the unreduced graph, and the race, each for up to `time_limit` seconds.

    A contradiction is reported in the result, not raised. With `certificate`, each run also checks a proof.
    """
    from portfolio.crosschecking import cross_check, default_entrants

    request = Request(
        time_limit=time_limit,
        jobs=jobs,
        seed=seed,
        memory_limit=memory_limit,
        options=options or {},
        certify=certificate,
    )
    named = NamedDag(_raw_graph(graph), condense=condense)
    return cross_check(named, default_entrants() if solvers is None else solvers, request)


def verify(
    graph: GraphLike, certificate: Path, *, condense: bool = False, max_work: int | None = None, reference: bool = False
) -> Verdict:
    """Check a certificate, trusting no solver, and return the bounds that it proves.

    `reference` uses the short checker in plain Python in place of the compiled one.

    Raises:
        CertificateError: A step fails, or checking would touch more than `max_work` table entries.
    """
    from portfolio.proof.certificate import check_certificate

    return check_certificate(NamedDag(_raw_graph(graph), condense=condense), certificate, max_work, reference=reference)
