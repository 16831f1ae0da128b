"""The exact solver that scales: a Lagrangian bound, tightened in passes, and closed by search where it falls short.

A pass eliminates the variables with few neighbors and cools the messages on the rest. Each later pass starts from the
tables that the last one left, eliminates more, and so has wider clusters. Between passes, and once they stop paying,
`focus` searches the regions in which the bound and the best solution disagree. Every bound can be proved.
"""

import math
import time

from portfolio.solvers.dual.root import SMALL_GAP, Root
from portfolio.solvers.task import RaceTask, adding_knots
from portfolio.tables.compiled import Cooling

# An elimination width, and how to cool.
FIRST_PASS = (7, Cooling())
THOROUGH_PASS = (7, Cooling(first=0.03, sweeps=40, reach=600, overshoot=0.9))
WIDER_PASSES = [(width, Cooling(first=0.03, sweeps=25, reach=600, overshoot=0.9)) for width in (10, 12, 14)]
WIDEST_CLAUSE, LINK_SIZE = 6, 5
_GAIN_WORTH_WIDENING = 0.02  # of the gap
_FEWEST_WORTH_WIDENING = 1000  # variables; on fewer, the search is quicker from narrow tables, which it widens itself


def _take_pass(passes: Root, width: int, cooling: Cooling) -> bool:
    """A pass, and a search that takes about as long if it has a chance. False if there is no point in going on."""
    started = time.monotonic()
    if passes.task.should_stop() or not passes.relax(width, cooling):
        return False
    passes.search((0.7 if passes.gap < SMALL_GAP else 0.1) * (time.monotonic() - started))
    return not passes.task.should_stop()


@adding_knots
def solve(task: RaceTask) -> None:
    task.report_count("nodes", task.counters.get("nodes", 0))
    # Wide clauses are costly and mostly hold anyway, so the first pass has only those that the best solution needs.
    passes = Root(task, task.encode(WIDEST_CLAUSE, LINK_SIZE, task.labels))
    if not _take_pass(passes, *FIRST_PASS):
        return
    if not passes.encoding.is_exact:
        passes = Root(task, task.encode(WIDEST_CLAUSE, LINK_SIZE))
        if not _take_pass(passes, *FIRST_PASS):
            return
    if passes.gap < SMALL_GAP:
        _take_pass(passes, *THOROUGH_PASS)
    for stage in WIDER_PASSES if passes.nodes[-1].tables.variable_count > _FEWEST_WORTH_WIDENING else ():
        upper, gap = task.upper, passes.gap
        if (
            not _take_pass(passes, *stage)
            or passes.gap + (upper - task.upper) / passes.arc > (1 - _GAIN_WORTH_WIDENING) * gap
        ):
            break
    passes.search(math.inf)
