"""The cost tables on toulbar2, a solver for cost function networks. It reports only when it stops."""

import math
import tempfile
from collections.abc import Callable, Iterator
from concurrent.futures.process import BrokenProcessPool, ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context

import pytoulbar2

from portfolio.solvers.task import RaceTask, adding_knots
from portfolio.tables.compiled import CostTables

_LONGEST = 10**7  # seconds

Found = tuple[bytes | None, int | None]


def _lines(tables: CostTables, top: int) -> Iterator[str]:
    """A .wcsp file, since the Python calls take costs as floats."""
    listing = tables.listing()
    yield f"funnel {tables.variable_count} 2 {len(listing)} {top}\n{'2 ' * tables.variable_count}\n"
    for scope, entries in listing:
        usual = max(set(entries), key=entries.count)
        others = [(index, cost) for index, cost in enumerate(entries) if cost != usual]
        yield f"{len(scope)} {' '.join(map(str, scope))} {min(usual, top)} {len(others)}\n"
        for index, cost in others:
            yield f"{' '.join(str(index >> bit & 1) for bit in range(len(scope)))} {min(cost, top)}\n"


def _search(path: str, top: int, has_weights: bool, seed: int, seconds: int, width: int) -> Found:
    """An assignment under `top`, if it finds one, and a lower bound, unless it has searched everything."""
    problem = pytoulbar2.CFN(vac=not has_weights, seed=seed)  # virtual arc consistency suits small costs only
    problem.Option.elimDegree_preprocessing = width
    try:
        problem.Read(path)
    except problem.Contradiction:
        return None, None
    found = problem.Solve(timeLimit=seconds)
    values, bound = None if found is None else bytes(found[0]), problem.GetDDualBound()
    if not problem.Option.limited:
        return values, None
    return values, math.floor(bound * (1 - 1e-15) + 1e-3) if 0 < bound < top else 0


def _apart(search: Callable[[], Found]) -> Found:
    with ProcessPoolExecutor(1, get_context("fork")) as child:
        return child.submit(search).result()


@adding_knots
def solve(task: RaceTask) -> None:
    encoding = task.encode(task.settings.dual_widest_clause, task.settings.dual_link_size)
    tables, top = encoding.tables, task.upper - encoding.tables.constant
    task.report_bound(tables.constant)
    if task.should_stop():
        return
    with tempfile.NamedTemporaryFile("w", suffix=".wcsp") as file:
        file.writelines(_lines(tables, top))
        file.flush()
        seconds = max(1, int(min(task.seconds_left() - 0.3, _LONGEST)))
        search = partial(_search, file.name, top, task.dag.weights is not None, task.seed % 2**31, seconds)
        try:
            values, bound = _apart(partial(search, task.settings.toulbar2_width))
        except BrokenProcessPool:  # version 1.4 can crash while it eliminates
            values, bound = _apart(partial(search, -1))
    if values is not None:
        task.report_model_solution(encoding.labels(values), tables.evaluate(values))
    least = tables.constant + top if values is None else tables.evaluate(values)
    task.report_bound(least if bound is None else tables.constant + bound)
