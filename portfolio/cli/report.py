"""`funnel report`."""

import os
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator

from portfolio.benchmarks.comparison import Comparison
from portfolio.benchmarks.reports.html import html_report
from portfolio.benchmarks.reports.markdown import markdown_report
from portfolio.benchmarks.reports.plots import cactus_plot
from portfolio.benchmarks.reports.svg import Chart
from portfolio.benchmarks.reports.tabular import aslib_scenario, csv_report
from portfolio.benchmarks.reports.tex import tex_report
from portfolio.benchmarks.store import open_store
from portfolio.cli import arguments
from portfolio.cli.bench import report_caveats, summarize
from portfolio.cli.output import emit, note
from portfolio.errors import InputError
from portfolio.files import filling, plain_suffix, sparing

_FIGURE_SIZE = (620, 320)


def _cactus_file(comparison: Comparison) -> Iterator[str]:
    contest = max(comparison.contests, key=lambda contest: len(contest.graphs), default=None)
    if contest is None or not contest.graphs:
        raise InputError("there is nothing to plot: no graph was run by every solver")
    if len(comparison.contests) > 1:
        note(f"the plot is of deleting {contest.problem}, which has the most graphs")
    yield Chart(cactus_plot(contest), *_FIGURE_SIZE).svg_file()


_WRITERS = {".html": html_report, ".tex": tex_report, ".md": markdown_report, ".csv": csv_report, ".svg": _cactus_file}


def add_store(parser: ArgumentParser) -> None:
    parser.add_argument("source_store", metavar="STORE", help="a file from `funnel bench`")
    parser.add_argument("--time-limit", type=arguments.seconds, metavar="S", help="use the runs with this limit")


def add_arguments(parser: ArgumentParser) -> None:
    add_store(parser)
    parser.add_argument("--solvers", type=arguments.names, metavar="A,B", help="only these, as the standings name them")
    parser.add_argument(
        "-o",
        "--output",
        metavar="FILE",
        help=".html or .tex: tables and plots; .md: tables; .csv: runs; .svg: cactus plot",
    )
    parser.add_argument("--csv", metavar="FILE", help="write every run as a row")
    parser.add_argument("--aslib", metavar="FOLDER", help="write an ASlib scenario")


def run(options: Namespace) -> int:
    suffix = ".html" if options.output in (None, "-") else plain_suffix(options.output)
    if (write := _WRITERS.get(suffix)) is None:
        raise InputError(f"cannot write a report as {suffix or options.output}; use {', '.join(_WRITERS)}")
    with open_store(options.source_store) as store:
        comparison = Comparison(store, options.time_limit, options.solvers)
    scenario = {} if options.aslib is None else aslib_scenario(comparison)
    with sparing([], [options.output, options.csv, *(os.path.join(options.aslib, name) for name in scenario)]):
        if scenario:
            with filling(options.aslib) as folder:
                for name, content in scenario.items():
                    emit(os.path.join(folder, name), [content])
        if options.output is not None:
            emit(options.output, write(comparison))
        if options.csv is not None:
            emit(options.csv, csv_report(comparison))
    return report_caveats(comparison) if "-" in (options.output, options.csv) else summarize(comparison)
