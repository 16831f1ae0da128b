"""`funnel bench`."""

import json
import math
import time
from argparse import ArgumentParser, BooleanOptionalAction, Namespace

from portfolio.benchmarks.analysis import Comparison
from portfolio.benchmarks.benchmark import Benchmark, contradictions, find_graphs, missing_jobs, run_jobs
from portfolio.benchmarks.execution import Job
from portfolio.benchmarks.store import CERTIFY, PEER, Setup, Store, open_store
from portfolio.cli import arguments
from portfolio.cli.output import ANSWER, INTERRUPTED, NO, StatusLine, complain, note, say, table
from portfolio.crosschecking import default_entrants
from portfolio.errors import InputError
from portfolio.race.settings import SHORT_TIME_LIMIT
from portfolio.solvers.registry import RACE
from portfolio.solving import Request
from portfolio.text import counted

_BAR_WIDTH = 20
_LOG_SECONDS = 30  # between progress lines where there is no terminal


def add_execution(parser: ArgumentParser) -> None:
    parser.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask scheduler, not on this machine")


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("paths", nargs="+", metavar="PATH", help="graph files, or folders of them")
    parser.add_argument("--store", required=True, metavar="FILE", help="an SQLite file; runs in it are not repeated")
    parser.add_argument("--solvers", type=arguments.names, metavar="A,B", help="default: all exact ones, and the race")
    parser.add_argument("--reduce", action=BooleanOptionalAction, help="reduce first (default: only the race does)")
    parser.add_argument(
        "--peer",
        type=arguments.assignment,
        action="append",
        default=[],
        metavar="NAME=COMMAND",
        help="also time a command that prints the optimum of the edge list {}",
    )
    arguments.add_certify(parser)
    add_execution(parser)
    arguments.add_reading(parser)
    arguments.add_limits(parser, SHORT_TIME_LIMIT, jobs="runs at once (default: 1, which gives the fairest times)")


class _Progress:
    def __init__(self, store: Store, total: int, status: StatusLine) -> None:
        self.store, self.total, self.status = store, total, status
        self.names = {key: graph.name for key, graph in store.graphs().items()}
        self.done = 0
        self.told: set[str] = set()
        self.logged_at = time.monotonic()

    def tell(self, text: str, kind: str) -> None:
        if text not in self.told:
            self.told.add(text)
            self.status.clear()
            note(text, kind)

    def __call__(self, job: Job, status: str, detail: str) -> None:
        if job.setup is None:
            return
        self.done += 1
        name = self.names[job.graph]
        if status in ("unreadable", "failed", "memout"):
            self.tell(f"{name}: {'' if status == 'unreadable' else job.setup.label + ': '}{detail}", "warning")
        for text in contradictions(self.store.runs(job.graph)):
            self.tell(f"{name}: {text}", "CONTRADICTION")
        minutes = (time.monotonic() - self.status.started) * (self.total - self.done) / self.done / 60
        text = f"{self.done:,} of {self.total:,} runs, about {minutes:.0f} min left"
        self.status.show(f"[{'#' * (_BAR_WIDTH * self.done // self.total):.<{_BAR_WIDTH}}] {text}; {name}")
        if not self.status.enabled and time.monotonic() > self.logged_at + _LOG_SECONDS:
            self.logged_at = time.monotonic()
            note(text)


def complete(benchmark: Benchmark, store: Store, at_once: int | None, scheduler: str | None) -> bool:
    """Run what the store lacks. False if interrupted."""
    jobs = list(missing_jobs(benchmark, store))
    total = sum(job.setup is not None for job in jobs)
    if stored := len(benchmark.files) * len(benchmark.setups) - total:
        note(f"stored already: {counted(stored, 'run')}; to do: {total:,}")
    try:
        with StatusLine(0) as status:
            status.show(f"[{'.' * _BAR_WIDTH}] 0 of {total:,} runs")
            run_jobs(jobs, store, at_once or 1, scheduler, _Progress(store, total, status))
    except KeyboardInterrupt:
        note("interrupted; the finished runs are stored, and the same command resumes")
        return False
    return True


def summarize(comparison: Comparison) -> int:
    """Print the standings. Returns the exit code."""
    say(f"{counted(len(comparison.instances), 'instance')}, time limit {comparison.time_limit:g} s")
    if comparison.instances:
        say(*table(comparison.standings_table(), range(1, 6)))
    if standings := comparison.standings():
        say(f"single best solver: {standings[0].solver}")
    for line in comparison.against_singles() + comparison.against_peers():
        say(line)
    for text in comparison.notes:
        note(text)
    return report_contradictions(comparison)


def report_contradictions(comparison: Comparison) -> int:
    for text in comparison.contradictions:
        complain(text)
    return NO if comparison.contradictions else ANSWER


def run(options: Namespace) -> int:
    if not 0 < options.time_limit < math.inf or abs(options.seed) >= 1 << 63:
        raise InputError("a benchmark needs a finite time limit above zero, and a seed that fits 64 bits")
    peers = {f"{PEER}{name}": command for name, command in options.peer}
    if any("{}" not in command for command in peers.values()):
        raise InputError("a peer's command needs {} where the edge list's path goes")
    limits = (options.seed, options.time_limit, options.memory_limit or 0)
    settings = dict(options.option) | ({CERTIFY: "yes"} if options.certify else {})
    setups = []
    for solver in options.solvers or default_entrants():
        Request(solver=solver, **arguments.limits(options))  # refuse a bad name or limit before anything runs
        reduced = solver == RACE if options.reduce is None else options.reduce
        setups.append(Setup(solver, reduced, *limits, json.dumps(settings, sort_keys=True)))
    setups += [Setup(name, False, *limits, "{}") for name in peers]
    files = find_graphs(options.paths, ignored=options.store)
    benchmark = Benchmark(files, setups, peers, arguments.reading_options(options), options.condense)
    with open_store(options.store, create=True) as store:
        if not complete(benchmark, store, options.jobs, options.scheduler):
            return INTERRUPTED
        return summarize(Comparison(store, options.time_limit))
