"""The functions that `portfolio` exports."""

from __future__ import annotations

import dataclasses
import os
import warnings
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from contextlib import AbstractContextManager
from typing import TYPE_CHECKING, Any, Literal, TypedDict, Unpack, cast

from portfolio.errors import InputError, OutputError
from portfolio.files import sparing, veripb_files, write_atomically
from portfolio.graph.named import NamedDag, RawGraph
from portfolio.inputs.objects import raw_graph
from portfolio.inputs.weighing import WeightsIgnored
from portfolio.outputs.views import Solved
from portfolio.problems.instance import Instance, traits_of_question
from portfolio.problems.registry import problem_of_item
from portfolio.race.limits import DEFAULT_TIME_LIMIT, SHORT_TIME_LIMIT
from portfolio.result import Result
from portfolio.run.pipeline import solve_instance, solve_or_refuse
from portfolio.run.request import Request
from portfolio.settings import Settings
from portfolio.solvers.registry import RACE, all_solvers

if TYPE_CHECKING:
    from portfolio.linkage.named import Linkage
    from portfolio.outputs.decomposition import FunnelPath
    from portfolio.proof.certificate import Verdict
    from portfolio.run.crosschecking import CrossCheck
    from portfolio.run.explanation import Explanation

Path = str | os.PathLike[str]
GraphLike = Any  # `solve` lists the kinds
Weight = str | bool | None
SolverFunction = Callable[..., object]  # it takes a Task
Deleted = Literal["arcs", "vertices"]


class _Reading(TypedDict, total=False):
    """The keywords of `read_graph`, which every function that takes a graph hands on."""

    format: str | None
    encoding: str | None
    source_column: str | int | None
    target_column: str | int | None
    header: bool | None
    lists: bool | None
    decimal: str | None
    reverse: bool
    strict: bool
    as_written: bool


class _Question(_Reading, total=False):
    """The keywords of `read_graph`, and those that choose the problem. `solve` explains them."""

    weight: Weight
    break_cycles: bool
    condense: bool
    delete: Deleted


def _named(graph: GraphLike, **question: Any) -> Instance:
    problem = {name: question.pop(name) for name in ("break_cycles", "condense", "delete") if name in question}
    return Instance(raw_graph(graph, **question), **problem)


def _unweighted(graph: GraphLike, reading: Mapping[str, Any]) -> RawGraph:
    """Read the graph without weights, and without the notice that they are ignored, for an answer that needs none."""
    raw = raw_graph(graph, None, **reading)
    return dataclasses.replace(raw, weights=None, notices=[n for n in raw.notices if not isinstance(n, WeightsIgnored)])


def _warn(graph: NamedDag, *more: str) -> None:
    """Give the graph's notices as warnings, to the caller of a function whose result has no place for them."""
    for notice in (*graph.notices, *more):
        warnings.warn(f"{graph.raw.source}: {notice}" if graph.raw.source else notice, stacklevel=3)


def _sparing(inputs: Iterable[object], *outputs: object) -> AbstractContextManager[None]:
    """A context in which writing to an input's file raises InputError. An input is a path, or a graph read from one.

    `outputs` are the paths to be written. Entering raises InputError if one is an input, or if two are the same file.
    """
    return sparing((given.location if isinstance(given, RawGraph) else given for given in inputs), outputs)


def _solved(result: Result, question: _Question) -> Solved:
    """The graph and the solution that a result from `solve` holds. Raises InputError if `question` sets any keyword."""
    if any(question.values()):
        raise InputError("a Result is solved already; give the keywords for reading and for the problem to `solve`")
    return cast(Solved, result._viewed())  # noqa: SLF001


def _deletions(result: Result, delete: str) -> list[Any]:
    deleted = "arcs" if result.deleted_vertices is None else "vertices"
    if deleted != delete:
        raise InputError(f"the start deletes {deleted}, not {delete}")
    return result.deleted_vertices or result.deleted_arcs


def solve(
    graph: GraphLike,
    *,
    weight: Weight = None,
    break_cycles: bool = False,
    delete: Deleted = "arcs",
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
    veripb: Path | None = None,
    on_progress: Callable[[Any, Any], None] | None = None,
    essential: bool = False,
    reproducible: bool = False,
    at_most: float | None = None,
    gap: float | None = None,
    start: Path | Result | Iterable[Any] | None = None,
    closest: bool = False,
    keep: Path | Iterable[Any] | None = None,
    log: bool = False,
    **reading: Unpack[_Reading],
) -> Result:
    """Find the fewest arcs whose deletion leaves a funnel.

    The deletion set is always verified. The status is "optimal" only if a lower bound meets it. At the time limit
    or on Ctrl-C the best result so far is returned, with `stopped_by` set.

    Args:
        graph: Pairs or triples, a dict of successors, a path, what `read_graph` returned, a data frame, an array of
            arcs, an adjacency matrix, or a directed NetworkX, igraph or rustworkx graph.
        weight: Minimize the deleted weight. The name of an attribute or column, or True for the natural one.
        break_cycles: Take any digraph, and delete arcs of its cycles too.
        delete: "vertices" deletes the fewest vertices of a DAG.
        solver: One solver to run alone. By default all race.
        reduce: Whether to reduce and split first. By default the race does and a named solver does not.
        time_limit: Seconds, not counting reading. None for no limit.
        jobs: How many cores to keep busy. By default all that are available.
        seed: For every random choice.
        condense: Contract cycles and drop loops, instead of raising `CycleError`.
        memory_limit: Bytes that the solvers may use together.
        options: Settings for solvers, such as `{"backend": "cbc"}`. `funnel solvers --options` lists them.
        selector: A file from `funnel train`, to share out the race's time.
        certificate: By default the race checks a proof of its bound, and a named solver does not. False asks for no
            proof. True asks for one, and gives it the whole time limit. So does a path, to which it is written.
        veripb: Write a model and a proof for the checker VeriPB, to this prefix with .opb and .pbp added.
        on_progress: Called with the lower and the upper bound, whenever they change and several times a second.
        essential: Also find the deletions that every optimal set has.
        reproducible: Give the same optimal set for the same graph, options and seed, whatever the order of the arcs.
        at_most: Stop once a solution or a checked bound settles whether the distance is at most this.
        gap: Stop once the gap is at most this many percent.
        start: Deletions to start from: a list, its file, or an earlier result. They are repaired if they do not fit,
            and come back unchanged if they are optimal.
        closest: Give the optimal set that differs from the start in the fewest arcs or vertices.
        keep: The arcs or vertices that must stay: a list, or its file.
        log: Describe the run to the logger "portfolio", or to standard error if `logging` has no handler.
        reading: The keywords of `read_graph`, such as `source_column`. Every function that takes a graph has them.

    Raises:
        InputError: The graph or an argument cannot be used.
        ContradictionError: A solver claimed a bound above a verified solution.
        SolverError: The named solver crashed, ran out of memory, or sent something that is no solution.
        OutputError: A proof could not be written. Its `result` holds what would have been returned.

    >>> arcs = [("a", "m"), ("b", "m"), ("m", "x"), ("m", "y")]
    >>> result = portfolio.solve(arcs, keep=arcs[:3])
    >>> result.distance, result.certified, result.deleted_arcs
    (1, True, [('m', 'y')])
    """
    if veripb is not None and certificate is False:
        raise InputError("certificate=False and veripb contradict each other")
    request = Request(
        solver=solver or RACE,
        reduce=reduce,
        time_limit=time_limit,
        jobs=jobs,
        seed=seed,
        memory_limit=memory_limit,
        options=options or {},
        selector=selector,
        certify=True if veripb is not None else None if certificate is None else bool(certificate),
        keep_certificate=veripb is not None or (bool(certificate) and certificate is not True),
        for_veripb=veripb is not None,
        essential=essential,
        reproducible=reproducible,
        at_most=at_most,
        gap=gap,
        start=_deletions(start, delete) if isinstance(start, Result) else start,
        closest=closest,
        log=log,
    )
    with _sparing([graph, keep, *request.inputs()], certificate, *veripb_files(veripb)):
        named = _named(graph, weight=weight, break_cycles=break_cycles, condense=condense, delete=delete, **reading)
        named = named.keeping_listed(keep)
        outcome = solve_instance(named, request, on_progress)
        if outcome.result.status == "infeasible":
            return outcome.result
        view = Solved(outcome._replace(certificate=None, first_pass=None, run=None), named.raw)
        object.__setattr__(outcome.result, "_view", view)
        try:
            if outcome.certificate is not None and isinstance(certificate, str | os.PathLike):
                write_atomically(certificate, outcome.certificate)
            if veripb is not None:
                from portfolio.run.veripb import write_proof

                write_proof(named, outcome, veripb, Settings(options))
        except OutputError as error:
            error.result = outcome.result
            raise
    return outcome.result


def explain(
    graph: GraphLike,
    *names: Hashable,
    weight: Weight = None,
    break_cycles: bool = False,
    condense: bool = False,
    delete: Deleted | None = None,
    keep: Path | Iterable[Any] | None = None,
    start: Path | Result | Iterable[Any] | None = None,
    picture: Path | None = None,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    jobs: int | None = None,
    seed: int = 0,
    memory_limit: int | None = None,
    options: Mapping[str, str] | None = None,
    **reading: Unpack[_Reading],
) -> Explanation:
    """Say whether all, some or no optimal sets delete an arc or a vertex, and what keeping it would cost.

    `names` are the tail and the head of an arc. One name is a vertex, and then vertices are what is deleted. `start`
    is the solution that the question is about. `picture` gets the forbidden subgraph as .dot, .svg, .png or .pdf.
    The other arguments are those of `solve`. Every answer rests on a checked proof.

    Raises:
        InputError: The graph has no such arc or vertex.
        NotAFunnelError: What must stay is no funnel.

    >>> found = portfolio.explain([("a", "m"), ("b", "m"), ("m", "x"), ("m", "y")], "a", "m")
    >>> found.deleted_in, found.distance_if_kept
    ('some', 1)
    """
    from portfolio.outputs import drawing
    from portfolio.outputs.explanation import as_dot
    from portfolio.run import explanation

    deletes, name = problem_of_item(names, delete)
    if picture is not None:
        drawing.kind_for(os.fspath(picture))
    request = Request(
        time_limit=time_limit,
        jobs=jobs,
        seed=seed,
        memory_limit=memory_limit,
        options=options or {},
        start=_deletions(start, deletes) if isinstance(start, Result) else start,
    )
    with _sparing([graph, keep, start], picture):
        named = _named(graph, weight=weight, break_cycles=break_cycles, condense=condense, delete=deletes, **reading)
        named = named.keeping_listed(keep)
        (item,) = named.items.find_all([name])
        found = explanation.explain(named, item, request)
        if picture is not None:
            drawing.save(os.fspath(picture), "".join(as_dot(named, found)))
    return found


def is_funnel(graph: GraphLike, *, condense: bool = False, **reading: Unpack[_Reading]) -> bool:
    """Whether the graph is a funnel, in which every source-sink path has an arc of its own. Linear time.

    >>> portfolio.is_funnel([("a", "m"), ("b", "m"), ("m", "x"), ("m", "y")])
    False
    """
    named = NamedDag(_unweighted(graph, reading), condense=condense)
    _warn(named)
    return isinstance(named.examine(), bytes)


def funnel_number(graph: GraphLike, *, condense: bool = False, **reading: Unpack[_Reading]) -> int:
    """The least k such that every source-sink path has an arc on at most k such paths. It is 1 for a funnel.

    Linear time. The count stops at 2**63 - 1.

    >>> portfolio.funnel_number([("a", "m"), ("b", "m"), ("m", "x"), ("m", "y")])
    2
    """
    from portfolio.graph import compiled

    named = NamedDag(_unweighted(graph, reading), condense=condense)
    _warn(named)
    return compiled.funnel_number(named.dag)


def paths(
    graph: GraphLike,
    *,
    repair: bool = False,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    **question: Unpack[_Question],
) -> Iterator[FunnelPath]:
    """A funnel's source-sink paths, one at a time, each with its `vertices`, `private_arc` and `weight`.

    With weights they are the unique flow decomposition, and a warning says if flow is not conserved.
    `repair` solves first, and lists the paths of what remains. Those are no decomposition of the input's flow, and
    a warning says so. A `Result` in place of the graph gives the paths that its solution leaves.

    Raises:
        NotAFunnelError: The graph is no funnel, and is not to be repaired.

    >>> sorted(path.private_arc for path in portfolio.paths([("a", "m"), ("b", "m"), ("m", "x")]))
    [('a', 'm'), ('b', 'm')]
    """
    from portfolio.outputs.decomposition import decompose

    if isinstance(graph, Result):
        outcome = _solved(graph, question).outcome
        named = outcome.graph
        found, notices = decompose(named, outcome)
    else:
        named = _named(graph, **question)
        found, notices = decompose(named, solve_or_refuse(named, Request(time_limit=time_limit)) if repair else None)
    _warn(named, *notices)
    return found


def link(
    graph: GraphLike, pairs: GraphLike, *, time_limit: float | None = DEFAULT_TIME_LIMIT, **reading: Unpack[_Reading]
) -> Linkage:
    """Join each pair (source, target) by a path, so that no two paths share a vertex. `pairs` may also be a file.

    Exact, and the paths are verified. A funnel takes linear time. On other DAGs, `linked` is None if time runs out.

    Raises:
        InputError: A vertex is unknown or in two pairs, or the graph has a cycle.

    >>> portfolio.link([("a", "m"), ("b", "m"), ("m", "x"), ("m", "y")], [("a", "x"), ("b", "y")]).linked
    False
    """
    from portfolio.linkage.named import as_dag, link_pairs

    named = as_dag(_unweighted(graph, reading))
    linkage = link_pairs(named, pairs, time_limit)
    _warn(named)
    return linkage


def crosscheck(
    graph: GraphLike,
    *,
    solvers: Iterable[str | SolverFunction] | None = None,
    programs: Mapping[str, str] | None = None,
    time_limit: float | None = SHORT_TIME_LIMIT,
    jobs: int | None = None,
    seed: int = 0,
    memory_limit: int | None = None,
    options: Mapping[str, str] | None = None,
    certificate: bool = False,
    **question: Unpack[_Question],
) -> CrossCheck:
    """Run every exact solver on the unreduced graph, and the race, each for up to `time_limit` seconds.

    `solvers` picks some, by name or as functions. `programs` adds outside commands by name, as `--program` does.
    Every answer is verified and held against a certified run. A contradiction is reported in the result, not raised.
    With `certificate`, each run also checks a proof of its own.

    >>> check = portfolio.crosscheck("instances/paper-figure-1.txt", solvers=["dp", "subgraph"])
    >>> check.consistent, check.distance
    (True, 1)
    """
    from portfolio.trials.crosschecking import cross_check
    from portfolio.trials.entrants import plan_entrants

    request = Request(
        time_limit=time_limit,
        jobs=jobs,
        seed=seed,
        memory_limit=memory_limit,
        options=options or {},
        certify=certificate,
        on_trial=True,
    )
    named = _named(graph, **question)
    return cross_check(named, plan_entrants(request, named.traits, solvers, programs))


def fuzz(
    solver: str | SolverFunction | None = None,
    *,
    programs: Mapping[str, str] | None = None,
    weight: bool = False,
    break_cycles: bool = False,
    delete: Deleted = "arcs",
    max_vertices: int = 12,
    time_limit: float | None = SHORT_TIME_LIMIT,
    seed: int = 0,
    memory_limit: int | None = None,
    options: Mapping[str, str] | None = None,
) -> dict[str, Any]:
    """Hunt for a small graph on which a solver is wrong, crashes or hangs, and return what `funnel fuzz --json` prints.

    `solver` is a name or a function, and `programs` has outside commands by name. The "failure" is None if
    `time_limit` seconds brought none, and otherwise has the "arcs" of a graph from which no arc can be spared.

    >>> portfolio.fuzz("dp", time_limit=0.3)["failure"] is None
    True
    """
    from portfolio.trials.entrants import plan_entrants
    from portfolio.trials.fuzzing import hunt

    request = Request(time_limit=time_limit, seed=seed, memory_limit=memory_limit, options=options or {}, on_trial=True)
    question = {"break_cycles": break_cycles, "delete": delete}
    entrants = plan_entrants(request, traits_of_question(weight, question), [solver] if solver else [], programs)
    return hunt(entrants, weight, question, max_vertices).to_dict(weight)


def verify(
    graph: GraphLike,
    certificate: Path,
    *,
    keep: Path | Iterable[Any] | None = None,
    max_work: int | None = None,
    reference: bool = False,
    **question: Unpack[_Question],
) -> Verdict:
    """Check a certificate, trusting no solver, and return the bounds that it proves.

    Pass `keep` and the other keywords as for `solve`. `reference` uses the plain Python checker, not the compiled one.

    Raises:
        CertificateError: A step fails, or checking would touch more than `max_work` table entries.

    >>> result = portfolio.solve("instances/pipeline.dot", certificate="pipeline.proof")
    >>> portfolio.verify("instances/pipeline.dot", "pipeline.proof")
    Verdict(lower_bound=2, distance=2)
    """
    from portfolio.proof.certificate import check_certificate

    named = _named(graph, **question).keeping_listed(keep)
    _warn(named)
    return check_certificate(named, named.problem.name, certificate, max_work, reference=reference)


def draw(
    graph: GraphLike,
    path: Path | None = None,
    *,
    max_vertices: int = 100,
    essential: bool = False,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    **question: Unpack[_Question],
) -> str:
    """Solve, and return a picture of the solution as DOT. A `path` gets it as .dot, .svg, .png or .pdf.

    Of a graph with more than `max_vertices`, the surroundings of the deletions are drawn. With `essential`, those
    that every optimal set has stand out. A `Result` in place of the graph is drawn as it is.

    >>> portfolio.draw("instances/pipeline.dot").count("style=dashed")
    2
    """
    from portfolio.outputs import drawing

    if path is not None:
        drawing.kind_for(os.fspath(path))
    solved = _solved(graph, question) if isinstance(graph, Result) else None
    with _sparing([solved.given if solved else graph], path):
        if solved is None:
            named = _named(graph, **question)
            _warn(named)
            outcome = solve_or_refuse(named, Request(time_limit=time_limit, essential=essential))
        elif essential and solved.outcome.essential is None:
            raise InputError("this Result does not know its essential deletions; pass essential=True to `solve`")
        else:
            outcome = solved.outcome
        dot = "".join(drawing.as_dot(outcome, drawing.choose_excerpt(outcome, max_vertices)))
        if path is not None:
            drawing.save(os.fspath(path), dot)
    return dot


def export(graph: GraphLike, to: str, path: Path | None = None, **question: Unpack[_Question]) -> str:
    """Return the problem as a model for an outside solver. `to` is "lp", "mps", "wcnf", "old-wcnf" or "opb".

    With a `path`, the text is also written to that file.

    >>> portfolio.export("instances/pipeline.dot", "lp", "pipeline.lp").splitlines()[-1]
    'End'
    """
    from portfolio.solvers.plug_ins import load

    with _sparing([graph], path):
        named = _named(graph, **question)
        _warn(named)
        text = "".join(load("portfolio.models.export:export")(named, to))
        if path is not None:
            write_atomically(path, [text])
    return text


def generate(family: str, *, seed: int = 0, **parameters: float) -> list[tuple[int, int]]:
    """The arcs of a random DAG. The families and their parameters are those of `funnel generate`.

    >>> portfolio.is_funnel(portfolio.generate("planted", n=50, p=0.2, s=0))
    True
    """
    from portfolio.generators.catalog import make

    return list(make(family, seed, **parameters).arcs())


def recommend(graph: GraphLike, *, selector: Path | None = None, **question: Unpack[_Question]) -> dict[str, Any]:
    """Rank the solvers for a graph, the best first, and return the dict that `funnel recommend --json` prints.

    >>> sorted(portfolio.recommend("instances/layered.txt")["ranking"][0].keys() & {"solver", "reason"})
    ['reason', 'solver']
    """
    from portfolio.selection.advice import recommendation
    from portfolio.selection.selector import DEFAULT_PATH, Selector

    chosen = Selector.load(selector or DEFAULT_PATH)
    named = _named(graph, **question)
    unfit = [solver.name for solver in all_solvers() if not solver.can_take(named.traits)]
    return recommendation(chosen, chosen.features_of(named.dag, named.problem), unfit) | {"notices": named.notices}


def bench(
    graphs: Path | Iterable[Path] | Mapping[str, GraphLike],
    *,
    solvers: Iterable[str | SolverFunction] | None = None,
    programs: Mapping[str, str] | None = None,
    configurations: Mapping[str, str] | None = None,
    time_limit: float = SHORT_TIME_LIMIT,
    reduce: bool | None = None,
    jobs: int = 1,
    seed: int = 0,
    seeds: Iterable[int] | None = None,
    store: Path | None = None,
    resume: bool = False,
    artifacts: Path | None = None,
    veripb: bool = False,
    memory_limit: int | None = None,
    options: Mapping[str, str] | None = None,
    certificate: bool = False,
    weight: Weight = None,
    condense: bool = False,
    break_cycles: bool = False,
    delete: Deleted = "arcs",
    **reading: Unpack[_Reading],
) -> list[dict[str, Any]]:
    """Run each solver on each graph in a process of its own, and return one row per run, for a DataFrame.

    `graphs` are files and folders, or a dict from names to graphs of any kind. `jobs` is the number of runs at once.
    With a `store`, runs that it has already are not repeated; those of functions and programs are, unless `resume` is
    set. `solvers` may hold functions; `programs` and `configurations` are dicts by name. The other arguments are those
    of `funnel bench`.

    >>> [(run["solver"], run["distance"]) for run in portfolio.bench("instances/pipeline.dot", solvers=["dp"])]
    [('dp', 2)]
    """
    from portfolio.benchmarks.rows import run_for_rows
    from portfolio.trials.entrants import plan_entrants

    request = Request(
        time_limit=time_limit,
        jobs=jobs,
        seed=seed,
        memory_limit=memory_limit,
        options=options or {},
        reduce=reduce,
        certify=certificate,
        on_trial=True,
    )
    question = {"condense": condense, "break_cycles": break_cycles, "delete": delete}
    if isinstance(graphs, str | os.PathLike):
        graphs = [graphs]
    traits = traits_of_question(bool(weight), question)
    entrants = plan_entrants(request, traits, solvers, programs, configurations=configurations)
    seeds, folder = [seed] if seeds is None else list(seeds), None if artifacts is None else os.fspath(artifacts)
    with _sparing(graphs.values() if isinstance(graphs, Mapping) else ()):
        return run_for_rows(graphs, entrants, seeds, weight, reading, question, store, jobs, folder, veripb, resume)
