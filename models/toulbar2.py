"""The cost tables on toulbar2, a solver for cost function networks. It reports only when it stops."""

import math
import os
import signal
import tempfile
from collections.abc import Callable, Iterator
from concurrent.futures import wait
from concurrent.futures.process import BrokenProcessPool, ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context

import pytoulbar2

from portfolio.solvers.task import RaceTask, adding_subtours
from portfolio.tables.compiled import CostTables

_LONGEST = 10**7  # seconds
_SECONDS_TO_ANSWER = 0.2

Found = tuple[bytes | None, int | None]


def _lines(tables: CostTables, top: int) -> Iterator[str]:
    """The tables as the lines of a .wcsp file. A file is needed since toulbar2's Python calls take costs as floats."""
    listing = tables.listing()
    yield f"funnel {tables.variable_count} 2 {len(listing)} {top}\n{'2 ' * tables.variable_count}\n"
    for scope, entries in listing:
        usual = max(set(entries), key=entries.count)
        others = [(index, cost) for index, cost in enumerate(entries) if cost != usual]
        yield f"{len(scope)} {' '.join(map(str, scope))} {min(usual, top)} {len(others)}\n"
        for index, cost in others:
            yield f"{' '.join(str(index >> bit & 1) for bit in range(len(scope)))} {min(cost, top)}\n"


def _search(path: str, top: int, has_weights: bool, seed: int, width: int) -> Found:
    """Run toulbar2 on a .wcsp file. Returns (an assignment cheaper than `top` or None, a lower bound or None if done).

    It first eliminates variables of up to `width` neighbors. `has_weights` turns off virtual arc consistency.
    """
    problem = pytoulbar2.CFN(vac=not has_weights, seed=seed)  # virtual arc consistency suits small costs only
    problem.Option.elimDegree_preprocessing = width
    try:
        problem.Read(path)
    except problem.Contradiction:
        return None, None
    found = problem.Solve(timeLimit=_LONGEST)  # any limit makes it listen for the signal
    values, bound = None if found is None else bytes(found[0]), problem.GetDDualBound()
    if not problem.Option.limited:
        return values, None
    return values, math.floor(bound * (1 - 1e-15) + 1e-3) if 0 < bound < top else 0


def _apart(search: Callable[[], Found], seconds: float) -> Found | None:
    """Run `search` in a child process, and signal it to stop after `seconds`.

    toulbar2's own timer counts CPU time, which lags on a busy machine, so the signal goes by the wall clock.

    Returns None if the search crashed, or was stopped before it had begun.
    """
    with ProcessPoolExecutor(1, get_context("fork")) as child:
        pid = child.submit(os.getpid).result()
        running = child.submit(search)
        if not wait([running], min(seconds, _LONGEST)).done:
            os.kill(pid, signal.SIGVTALRM)
        try:
            return running.result()
        except BrokenProcessPool:
            return None


@adding_subtours
def solve(task: RaceTask) -> None:
    encoding = task.encode(task.settings.dual_widest_clause, task.settings.dual_link_size)
    tables, top = encoding.tables, task.upper - encoding.tables.constant
    task.report_bound(tables.constant)
    if task.should_stop():
        return
    with tempfile.NamedTemporaryFile("w", suffix=".wcsp") as file:
        file.writelines(_lines(tables, top))
        file.flush()
        search = partial(_search, file.name, top, task.dag.weights is not None, task.seed % 2**31)
        found = None
        for width in (task.settings.toulbar2_width, -1):  # version 1.4 can crash while it eliminates
            if found is None and task.seconds_left() > _SECONDS_TO_ANSWER:
                found = _apart(partial(search, width), task.seconds_left() - _SECONDS_TO_ANSWER)
    if found is None:
        if task.seconds_left() > _SECONDS_TO_ANSWER:
            raise RuntimeError("toulbar2 crashed")
        return
    values, bound = found
    if values is not None:
        task.report_model_solution(encoding.solution(values), tables.evaluate(values))
    least = tables.constant + top if values is None else tables.evaluate(values)
    task.report_bound(least if bound is None else tables.constant + bound)
