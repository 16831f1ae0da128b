"""`funnel bench`."""

import time
from argparse import ArgumentParser, BooleanOptionalAction, Namespace

from portfolio.benchmarks.analysis import Comparison
from portfolio.benchmarks.benchmark import Benchmark, contradictions, find_graphs, missing_jobs, plan_setups, run_jobs
from portfolio.benchmarks.execution import Job
from portfolio.benchmarks.store import PEER, Store, open_store
from portfolio.cli import arguments
from portfolio.cli.output import ANSWER, INTERRUPTED, NO, StatusLine, complain, note, say, table
from portfolio.cli.reading import reading_options
from portfolio.errors import InputError
from portfolio.race.limits import SHORT_TIME_LIMIT
from portfolio.run.request import Request
from portfolio.text import counted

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
        text = f"runs, about {minutes:.0f} min left"
        self.status.show_progress(self.done, self.total, f"{text}; {name}")
        if not self.status.enabled and time.monotonic() > self.logged_at + _LOG_SECONDS:
            self.logged_at = time.monotonic()
            note(f"{self.done:,} of {self.total:,} {text}")


def complete(benchmark: Benchmark, store: Store, at_once: int | None, scheduler: str | None) -> bool:
    """Run what the store lacks. False if interrupted."""
    jobs = list(missing_jobs(benchmark, store))
    total = sum(job.setup is not None for job in jobs)
    if stored := len(benchmark.files) * len(benchmark.setups) - total:
        note(f"stored already: {counted(stored, 'run')}; to do: {total:,}")
    try:
        with StatusLine(0) as status:
            status.show_progress(0, total, "runs")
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
    peers = {f"{PEER}{name}": command for name, command in options.peer}
    if any("{}" not in command for command in peers.values()):
        raise InputError("a peer's command needs {} where the edge list's path goes")
    reading, question = reading_options(options), arguments.question(options)
    request = Request(reduce=options.reduce, certify=bool(options.certify), **arguments.limits(options))
    setups = plan_setups(options.solvers, request, bool(reading["weight"]), question)
    setups += [setups[0]._replace(solver=name, reduced=False, options="{}") for name in peers]
    files = find_graphs(options.paths, ignored=options.store)
    benchmark = Benchmark(files, setups, peers, reading, question)
    with open_store(options.store, create=True) as store:
        if not complete(benchmark, store, options.jobs, options.scheduler):
            return INTERRUPTED
        return summarize(Comparison(store, options.time_limit))
