"""`funnel report`."""

import os
from argparse import ArgumentParser, Namespace

from portfolio.benchmarks.analysis import Comparison
from portfolio.benchmarks.report import cactus_plot, html_report
from portfolio.benchmarks.store import open_store
from portfolio.benchmarks.tabular import aslib_scenario, csv_report
from portfolio.cli import arguments
from portfolio.cli.bench import report_contradictions, summarize
from portfolio.cli.output import emit
from portfolio.files import plain_suffix


def add_store(parser: ArgumentParser) -> None:
    parser.add_argument("store", metavar="STORE", help="a file from `funnel bench`")
    parser.add_argument("--time-limit", type=arguments.seconds, metavar="S", help="use the runs with this limit")


def add_arguments(parser: ArgumentParser) -> None:
    add_store(parser)
    parser.add_argument("-o", "--output", metavar="PAGE", help="write HTML (.csv: the runs; .svg: a cactus plot)")
    parser.add_argument("--csv", metavar="FILE", help="write every run as a row")
    parser.add_argument("--aslib", metavar="FOLDER", help="write an ASlib scenario")


def run(options: Namespace) -> int:
    arguments.refuse_overwriting(options.store, options.output, options.csv)
    with open_store(options.store) as store:
        comparison = Comparison(store, options.time_limit)
    if options.output is not None:
        write = {".csv": csv_report, ".svg": cactus_plot}.get(plain_suffix(options.output), html_report)
        emit(options.output, write(comparison))
    if options.csv is not None:
        emit(options.csv, csv_report(comparison))
    if options.aslib is not None:
        os.makedirs(options.aslib, exist_ok=True)
        for name, content in aslib_scenario(comparison).items():
            emit(os.path.join(options.aslib, name), [content])
    return report_contradictions(comparison) if "-" in (options.output, options.csv) else summarize(comparison)
