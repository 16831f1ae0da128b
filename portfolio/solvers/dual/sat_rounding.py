"""Looks for an assignment that takes a cheapest entry of nearly every table, with a SAT solver.

Where the bound is tight but has many ties, a solution's last faults lie far apart and cancel only together. Annealing
and greedy rounding miss that, and clause learning finds it. It gives up after a set number of conflicts, and
guarantees nothing: the result is only an offer.
"""

import random
from collections.abc import Callable

from pysat.solvers import Cadical195

from portfolio.tables.compiled import CostTables, cheap_entry_clauses

_CONFLICTS_BETWEEN_LOOKS = 2000
_CONFLICTS_PER_EXCUSE = 100
_WIDENING = 2.5


def round_by_sat(
    tables: CostTables, limit: int, best: bytearray, conflicts: int, rng: random.Random, goes_on: Callable[[], object]
) -> bytearray | None:
    """Use a SAT solver to find an assignment in which nearly every table costs at most `limit`.

    Tables that prevent this are exempted at random, preferring those costly under the assignment `best`. If too many
    are, it restarts with a higher limit. Returns None once `goes_on()` is false or a try exceeds `conflicts` conflicts.
    """
    clauses, payments = cheap_entry_clauses(tables, limit, best)
    assumed = {-excuse: (payment + 10 * limit) * rng.random() for excuse, payment in payments.items()}
    with Cadical195(bootstrap_with=clauses) as solver:
        while len(payments) - len(assumed) <= conflicts // _CONFLICTS_PER_EXCUSE:
            if not goes_on() or solver.accum_stats()["conflicts"] > conflicts:
                return None
            solver.conf_budget(_CONFLICTS_BETWEEN_LOOKS)
            answer = solver.solve_limited(list(assumed))
            if answer:
                values = bytearray(literal > 0 for literal in solver.get_model()[: len(best)])
                return values + best[len(values) :]
            if answer is not None:
                del assumed[max(solver.get_core(), key=assumed.__getitem__)]
    return round_by_sat(tables, int(_WIDENING * limit) + 1, best, conflicts, rng, goes_on)
