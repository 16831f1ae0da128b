"""`funnel bench`."""

import os
import shlex
import time
from argparse import ArgumentParser, ArgumentTypeError, BooleanOptionalAction, Namespace

from portfolio.benchmarks.artifacts import CHECK_COMMAND
from portfolio.benchmarks.benchmark import Benchmark, Plan, Progress, find_graphs
from portfolio.benchmarks.comparison import Comparison
from portfolio.benchmarks.reports import tables
from portfolio.benchmarks.store import Store
from portfolio.cli import arguments
from portfolio.cli.output import (
    ANSWER,
    INTERRUPTED,
    NO,
    NO_ANSWER,
    StatusLine,
    complain,
    note,
    say,
    show_traceback,
    table,
)
from portfolio.cli.reading import reading_options
from portfolio.errors import InputError
from portfolio.problems.instance import traits_of_question
from portfolio.race.limits import SHORT_TIME_LIMIT
from portfolio.run.request import Request
from portfolio.text import counted
from portfolio.trials.entrants import plan_entrants
from portfolio.trials.judging import contradictions

_LOG_SECONDS = 30  # between progress lines where there is no terminal
_MOST_PAIRED = 4  # solvers whose pairs still suit a terminal


def add_execution(parser: ArgumentParser) -> None:
    parser.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask scheduler, not on this machine")


def _seeds(text: str) -> list[int]:
    try:
        return list(dict.fromkeys(map(int, text.split(","))))
    except ValueError:
        raise ArgumentTypeError(f"expected whole numbers such as 1,2,3, not {text!r}") from None


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("paths", nargs="+", metavar="PATH", help="graph files, or folders of them")
    parser.add_argument("--store", required=True, metavar="FILE", help="an SQLite file; runs in it are not repeated")
    parser.add_argument("--resume", action="store_true", help="nor are those of programs and plug-ins, as unchanged")
    arguments.add_entrants(parser)
    arguments.add_named(
        parser,
        "--config",
        "NAME=SOLVER",
        "a solver with settings of its own, such as 'plain=dual --reduce dual.wide=off'",
    )
    arguments.add_named(parser, "--peer", "NAME=COMMAND", "a command that prints only the optimum of the edge list {}")
    parser.add_argument("--seeds", type=_seeds, metavar="1,2,3", help="repeat every run with each of these seeds")
    parser.add_argument("--artifacts", metavar="DIR", help="keep graphs, solutions and proofs there, for a referee")
    parser.add_argument("--veripb", action="store_true", help="keep proofs for the checker VeriPB there too")
    parser.add_argument("--reduce", action=BooleanOptionalAction, help="reduce first (default: only the race does)")
    arguments.add_certify(parser)
    add_execution(parser)
    arguments.add_reading(parser)
    arguments.add_limits(parser, SHORT_TIME_LIMIT, jobs="runs at once (default: 1, which gives the fairest times)")


class _Announcer:
    def __init__(self, plan: Plan, total: int, status: StatusLine) -> None:
        self.plan, self.total, self.status = plan, total, status
        self.done = self.lost = 0
        self.lacking_artifacts: set[int] = set()  # graphs
        self.told: set[str] = set()
        self.logged_at = time.monotonic()

    def _is_news(self, text: str) -> bool:
        if text in self.told:
            return False
        self.told.add(text)
        self.status.clear()
        return True

    def hear(self, progress: Progress) -> None:
        planned, measured, runs, mishap = progress
        name = self.plan.graphs[planned.graph].name
        if mishap and self._is_news(mishap):
            note(mishap, "warning")
        if mishap and planned.setup is not None:
            self.lost += 1
        if mishap and planned.order.artifacts is not None:
            self.lacking_artifacts.add(planned.graph)
        elif planned.order.artifacts is not None:  # a second try can succeed
            self.lacking_artifacts.discard(planned.graph)
        if measured is not None and measured.status in ("unreadable", "failed", "memout"):
            if self._is_news(text := f"{name}: {measured.detail}"):
                note(text, "warning")
            if self._is_news(measured.traceback):
                show_traceback(measured.traceback)
        for refuted in (run for run in runs if contradictions([run.measured])):
            if self._is_news(repr((planned.graph, refuted.setup.label))):
                note(f"{name}: {refuted.measured.detail}", "CONTRADICTION")
        if planned.setup is not None:
            self._count_run(name)

    def _count_run(self, name: str) -> None:
        self.done += 1
        minutes = (time.monotonic() - self.status.started) * (self.total - self.done) / self.done / 60
        text = f"runs, about {minutes:.0f} min left"
        self.status.show_progress(self.done, self.total, f"{text}; {name}")
        if not self.status.enabled and time.monotonic() > self.logged_at + _LOG_SECONDS:
            self.logged_at = time.monotonic()
            note(f"{self.done:,} of {self.total:,} {text}")


def complete(benchmark: Benchmark, store: Store, at_once: int | None, scheduler: str | None) -> int:
    """Do the benchmark's runs that the store lacks, showing progress. Returns the exit code so far.

    `at_once` runs go side by side on this machine, unless `scheduler` is the address of a Dask cluster for them.
    """
    plan = Plan(benchmark, store)
    total = sum(planned.setup is not None for planned in plan.missing)
    for label, entrant in plan.repeated_entrants().items():
        if entrant.is_outside and not benchmark.resume:
            note(f"{label} may have changed since its stored runs, and is run again; --resume would have kept them")
        else:
            note(f"{label} has changed since its stored runs, and is run again")
    again = "the same command with --resume" if any(e.is_outside for e in benchmark.entrants) else "the same command"
    if stored := len(plan.graphs) * len(plan.setups) - total:
        note(f"stored already: {counted(stored, 'run')}; to do: {total:,}")
    try:
        with StatusLine(0) as status:
            status.show_progress(0, total, "runs")
            announcer = _Announcer(plan, total, status)
            for progress in plan.carry_out(at_once or 1, scheduler):
                announcer.hear(progress)
    except KeyboardInterrupt:
        note(f"interrupted; the finished runs are stored, and {again} does the rest")
        return INTERRUPTED
    if announcer.lost:
        complain(f"{counted(announcer.lost, 'run')} could not be carried out; {again} tries again")
    if lacking := len(announcer.lacking_artifacts):
        complain(f"the artifacts of {counted(lacking, 'graph')} could not be written; {again} tries again")
    return NO_ANSWER if announcer.lost or lacking else ANSWER


def summarize(comparison: Comparison) -> int:
    """Print the table that compares the solvers, and return the command's exit code."""
    for contest in comparison.contests:
        say(tables.heading(contest))
        if contest.graphs:
            for summary in tables.summary_tables(contest, with_pairs=len(contest.setups) <= _MOST_PAIRED):
                say("", *table(summary.texts(), range(summary.name_columns, len(summary.header))))
            say("", *tables.single_best(contest), tables.means(contest), "")
    say(tables.TIMING)
    if any(len(contest.setups) > _MOST_PAIRED for contest in comparison.contests):
        note("for paired comparisons, write a report with -o, or narrow it with `funnel report --solvers A,B`")
    return report_caveats(comparison)


def report_caveats(comparison: Comparison) -> int:
    """Print the comparison's notes and any contradictions between runs, and return the command's exit code."""
    for text in comparison.notes:
        note(text)
    for text in comparison.contradictions:
        complain(text)
    return NO if comparison.contradictions else ANSWER


def run(options: Namespace) -> int:
    if options.seeds and options.seed:
        raise InputError("give either --seed or --seeds")
    reading, question = reading_options(options), arguments.question(options)
    request = Request(on_trial=True, reduce=options.reduce, certify=bool(options.certify), **arguments.limits(options))
    traits = traits_of_question(bool(reading["weight"]), question)
    entrants = plan_entrants(request, traits, options.solvers, options.program, options.peer, options.config)
    files = find_graphs(options.paths, ignored=(options.store, options.artifacts))
    seeds = options.seeds or [options.seed]
    benchmark = Benchmark(files, entrants, seeds, reading, question, options.artifacts, options.veripb, options.resume)
    with benchmark.stored_in(options.store) as store:
        if code := complete(benchmark, store, options.jobs, options.scheduler):
            return code
        code = summarize(Comparison(store, options.time_limit))
    if options.artifacts is not None:
        say(f"To check the artifacts: python3 {shlex.quote(os.path.join(options.artifacts, CHECK_COMMAND))}")
    return code
