"""`funnel train`."""

import statistics
from argparse import ArgumentParser, Namespace

from portfolio.benchmarks.comparison import Comparison
from portfolio.benchmarks.store import open_store
from portfolio.benchmarks.training import Score, TrainingSet
from portfolio.cli.output import ANSWER, note, say
from portfolio.cli.report import add_store
from portfolio.files import write_atomically
from portfolio.text import counted

_SEEDS = 10


def add_arguments(parser: ArgumentParser) -> None:
    add_store(parser)
    parser.add_argument("-o", "--output", required=True, metavar="FILE", help="the selector, for --selector")
    parser.add_argument("--test", metavar="STORE", help="also score the selector on another store's runs")


def _load(path: str, time_limit: float | None, measures_whole: bool | None = None) -> TrainingSet:
    with open_store(path) as store:
        return TrainingSet(Comparison(store, time_limit), measures_whole)


def _describe(scores: list[Score]) -> list[str]:
    first, selected = scores[0], statistics.fmean(score.selector_seconds for score in scores)
    lines = [
        f"  PAR-10: single best ({first.single_best}) {first.single_best_seconds:.4g} s, "
        f"selector {selected:.4g} s, virtual best {first.virtual_best_seconds:.4g} s"
    ]
    closed = [score.closed for score in scores if score.closed is not None]
    if not closed:
        return [*lines, f"  {first.single_best} is always best, so there is no gap to close"]
    if max(closed) < 0:
        return [*lines, f"  the selector does worse than always choosing {first.single_best}"]
    spread = f" ({min(closed):.0%} to {max(closed):.0%} over {len(closed)} seeds)" if closed[1:] else ""
    return [*lines, f"  gap closed: {statistics.fmean(closed):.0%}{spread}"]


def run(options: Namespace) -> int:
    training = _load(options.source_store, options.time_limit)
    selector = training.fit()
    write_atomically(options.output, [selector.to_json()])
    kind = "as whole graphs" if training.measures_whole else "that reduction does not settle"
    say(f"{counted(len(training.examples), 'instance')} {kind}; {', '.join(training.solvers)}")
    if training.left_out:
        note(f"left out as a race, a heuristic or unverified: {', '.join(training.left_out)}")
    if training.unreduced and not training.measures_whole:
        note("an earlier release measured only the reduced graphs; `funnel bench --resume` measures the whole ones")
    if len(set(training.graphs)) > 1:
        held_out = "whole families (folders)" if training.families[1:] else "single graphs, as all are of one family,"
        say(f"cross-validated with {held_out} held out:", *_describe(list(map(training.cross_validate, range(_SEEDS)))))
    if options.test is not None:
        test = _load(options.test, None, selector.measures_whole)
        say(f"on {counted(len(test.examples), 'instance')} of {options.test}:", *_describe([test.evaluate(selector)]))
    return ANSWER
