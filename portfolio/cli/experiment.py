"""`funnel experiment`."""

import os
from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Iterable, Iterator

from portfolio.benchmarks import paper
from portfolio.benchmarks.benchmark import Benchmark, GraphFile, find_graphs
from portfolio.benchmarks.comparison import Comparison
from portfolio.benchmarks.store import open_store
from portfolio.cli import arguments
from portfolio.cli.bench import add_execution, complete, report_caveats, summarize
from portfolio.cli.output import StatusLine, note, say, table
from portfolio.errors import InputError
from portfolio.files import write_atomically
from portfolio.generators import training
from portfolio.graph.dag import Dag
from portfolio.outputs.document import Document
from portfolio.outputs.writers import writer_for
from portfolio.problems.instance import traits_of_question
from portfolio.run.request import Request
from portfolio.solvers.registry import find_solver
from portfolio.trials.entrants import Entrant, plan_entrants

_DEFAULTS = {"paper": (30, 15), "selector": (4, 2)}  # of --count and --time-limit
_RANKED = ("cpsat", "dp", "dual", "ilp", "maxsat", "search-tree")


def add_arguments(parser: ArgumentParser) -> None:
    kinds = "the paper's grid of planted funnels, or the families that the default selector is trained on"
    parser.add_argument("kind", choices=_DEFAULTS, help=kinds)
    parser.add_argument("folder", metavar="FOLDER", help="for the graphs and runs.db; the same command resumes")
    parser.add_argument("--count", type=arguments.positive, help="graphs of each kind (default: 30; 4 for selector)")
    parser.add_argument("--time-limit", type=arguments.positive, metavar="S", help="default: 15 s; 2 s for selector")
    parser.add_argument("--jobs", type=arguments.positive, metavar="N", help="runs at once (default: 1)")
    parser.add_argument("--seed", type=int, default=0, metavar="N", help="for the graphs (default: 0)")
    parser.add_argument("--real", nargs="+", metavar="PATH", help="real graphs for paper; cycles are contracted")
    add_execution(parser)


def _generate(folder: str, graphs: Iterable[tuple[str, Callable[[], Dag | str]]]) -> list[GraphFile]:
    """Make and write each of the graphs that the folder lacks, and return the files of all of them."""
    files = []
    with StatusLine() as status:
        for name, make in graphs:
            path = os.path.abspath(os.path.join(folder, name))
            if not os.path.exists(path):
                status.show(f"generating {name}")
                os.makedirs(os.path.dirname(path), exist_ok=True)
                graph = make()
                text = graph if isinstance(graph, str) else "".join(writer_for(path)(Document.of_dag(graph)))
                write_atomically(path, text.encode())
            files.append(GraphFile(path, name))
    return files


def _entrants(options: Namespace, solvers: Iterable[str], reduce: bool | None = None) -> list[Entrant]:
    return plan_entrants(Request(on_trial=True, time_limit=options.time_limit, reduce=reduce), frozenset(), solvers)


def _compare(options: Namespace, benchmarks: Iterable[Benchmark]) -> Comparison | int:
    """Complete the benchmarks and compare their runs, or return the exit code with which one broke off."""
    path = os.path.join(options.folder, "runs.db")
    for benchmark in benchmarks:
        with benchmark.stored_in(path) as store:
            if code := complete(benchmark, store, options.jobs, options.scheduler):
                return code
    note(f"the runs are in {path}, for `funnel report` and `funnel train`")
    with open_store(path) as store:
        return Comparison(store, options.time_limit)


def _selector_benchmarks(options: Namespace) -> Iterator[Benchmark]:
    """Yield the benchmarks that train the model which ranks solvers: one per problem, with the solvers that take it."""
    for variant in training.VARIANTS:
        traits = traits_of_question("weight" in variant.reading, variant.question)
        solvers = [name for name in _RANKED if traits <= find_solver(name).takes]
        files = _generate(options.folder, training.realistic_graphs(variant, options.count, options.seed))
        if not traits:
            files += _generate(options.folder, training.hard_graphs(options.count, options.seed))
        yield Benchmark(files, _entrants(options, solvers, True), reading=variant.reading, question=variant.question)


def run(options: Namespace) -> int:
    count, seconds = _DEFAULTS[options.kind]
    options.count, options.time_limit = options.count or count, options.time_limit or seconds
    if options.kind == "selector":
        if options.real:
            raise InputError("--real is for the paper's experiment")
        comparison = _compare(options, _selector_benchmarks(options))
        return comparison if isinstance(comparison, int) else summarize(comparison)
    real = find_graphs(options.real) if options.real else []
    grid = _generate(options.folder, paper.grid_graphs(options.count, options.seed))
    entrants = _entrants(options, paper.SOLVERS)
    comparison = _compare(options, [Benchmark(grid + real, entrants, question={"condense": True})])
    if isinstance(comparison, int):
        return comparison
    finished = [repetition for repetition in comparison.repetitions if repetition.runs.keys() >= set(paper.SOLVERS)]
    on_grid, on_real = (
        [repetition for repetition in finished if repetition.graph.name in names]
        for names in ({file.name for file in files} for files in (grid, real))
    )
    say(f"{len(on_grid):,} grid and {len(on_real):,} real graphs, time limit {options.time_limit} s")
    say(*table(paper.comparison_table(on_grid, on_real, options.time_limit), (1, 2, 3)))
    return report_caveats(comparison)
