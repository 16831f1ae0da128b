"""The experiment of Millani, Molter, Niedermeier and Sorge: its graphs, and our figures beside theirs."""

from __future__ import annotations

import statistics
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import product

from portfolio.benchmarks.comparison import Repetition
from portfolio.generators import graphs
from portfolio.graph.dag import Dag

SOLVERS = ("approx", "search-tree", "race")
GRID_FAMILY = "grid"
_GRID = tuple(product((250, 300, 500, 1000), (0.15, 0.5, 0.85), (125, 150, 175)))
_SOLVED_WITHIN = ((1, ""), (5, "79%"), (15, "86%"), (600, "98%"))

Row = tuple[str, str, str, str]


def grid_graphs(per_cell: int, seed: int) -> Iterator[tuple[str, Callable[[], Dag]]]:
    """Yield (relative path, function that makes the graph) for random graphs like those that Millani et al. tested.

    Each is a funnel with n vertices and density p, plus s random arcs. Each of their (n, p, s) gets `per_cell` graphs.
    """
    for i in range(per_cell):
        for cell, (n, p, s) in enumerate(_GRID):
            graph_seed = (seed * 1_000_003 + i) * len(_GRID) + cell
            yield f"{GRID_FAMILY}/n{n}-p{p}-s{s}-{i}-seed{seed}.txt.gz", partial(graphs.planted, n, p, s, graph_seed)


def _share(flags: Sequence[bool]) -> str:
    return f"{sum(flags) / len(flags):.1%}" if flags else "-"


def _optima(repetitions: Sequence[Repetition]) -> list[tuple[Repetition, float, float]]:
    """(repetition, optimum, cost of `approx`'s solution) for each repetition that some solver solved optimally."""
    found = []
    for repetition in repetitions:
        optima = [run.distance for run in repetition.runs.values() if run.status == "optimal"]
        approximation = repetition.runs["approx"].distance
        if optima and optima[0] is not None and approximation is not None:
            found.append((repetition, optima[0], approximation))
    return found


def _grid_rows(repetitions: Sequence[Repetition], time_limit: float) -> Iterator[Row]:
    runs = [[repetition.runs[solver] for repetition in repetitions] for solver in ("search-tree", "race")]
    for seconds, theirs in _SOLVED_WITHIN:
        tree, race = (
            _share([run.status == "optimal" and run.wall_seconds <= seconds for run in column]) for column in runs
        )
        if seconds > time_limit:  # runs were stopped earlier, so the share is only a lower bound
            tree, race = (share if share == "100.0%" else f"at least {share}" for share in (tree, race))
        yield f"grid: solved within {seconds} s", theirs, tree, race
    tree, race = (f"{max(run.wall_seconds for run in column):.2f} s" for column in runs)
    yield "grid: slowest run", "", tree, race
    errors = [approximation - optimum for _, optimum, approximation in _optima(repetitions)]
    yield "grid: approximation optimal", "54%", _share([error == 0 for error in errors]), ""
    yield "grid: approximation off by one", "25%", _share([error == 1 for error in errors]), ""


def _real_rows(repetitions: Sequence[Repetition]) -> Iterator[Row]:
    tree, race = (
        _share([i.runs[solver].status == "optimal" for i in repetitions]) for solver in ("search-tree", "race")
    )
    yield "real: solved", "6 of 11", tree, race
    closed = _optima(repetitions)
    claimed_ratios = [(i.runs["approx"].distance or 0) / max(1, i.runs["approx"].lower_bound or 0) for i in repetitions]
    true_ratios = [approximation / optimum for _, optimum, approximation in closed if optimum]
    yield "real: approximation over its lower bound, at most", "1.16", f"{max(claimed_ratios):.2f}", ""
    yield "real: approximation over the optimum, at most", "", "", f"{max(true_ratios, default=1):.2f}"
    shares = [optimum / repetition.graph.arcs for repetition, optimum, _ in closed if repetition.graph.arcs]
    yield "real: distance over arcs, mean", "9%", "", f"{statistics.fmean(shares):.1%}" if shares else "-"


def comparison_table(grid: Sequence[Repetition], real: Sequence[Repetition], time_limit: float) -> list[Row]:
    rows = [("", "paper", "its algorithms here", "portfolio")]
    return [*rows, *(_grid_rows(grid, time_limit) if grid else ()), *(_real_rows(real) if real else ())]
