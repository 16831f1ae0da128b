"""Poses questions about all optimal sets for rounded weights, where the true ones leave no room for a surcharge.

Those questions multiply every weight, and add a unit that must not be lost. A known solution caps the weights first,
which changes no optimal set, and often leaves nothing to round.
"""

import dataclasses
from typing import NamedTuple

from portfolio.race.limits import Limits
from portfolio.run.conclusion import Outcome
from portfolio.run.request import Request
from portfolio.run.solving import reason_to_stop, solve_from
from portfolio.run.start import Start


class Basis(NamedTuple):
    """A solved graph, perhaps with rounded weights: the start for the commands `closest`, `essential` and `explain`."""

    outcome: Outcome
    notices: tuple[str, ...] = ()  # one, if those are not the true weights


def basis_for_questions(best: Outcome, request: Request, limits: Limits) -> Basis:
    """Return a `Basis` with a solved graph whose integer weights can be multiplied, so that surcharges break only ties.

    If the integer weights of `best` are too large for that, or are rounded already, the graph is solved again with
    weights that are capped and, if need be, rounded down. The `Basis` then has a notice if they were rounded.
    Otherwise, and after an interrupt or at the time limit, it holds `best` itself.
    """
    if best.graph.has_room or reason_to_stop(best, limits):
        return Basis(best)
    graph, scale = best.graph.with_room(best.deletion.arcs)
    quiet = dataclasses.replace(request, keep_certificate=False, for_veripb=False, at_most=None, log=False)
    start = Start(best.solution, "+".join(best.result.solution_by), deleted=set(best.deletion.arcs))
    notice = (
        f"what is said of the optimal sets holds for the weights rounded down to multiples of 1e{scale.exponent}; "
        "closer sums may count as equal, and equal ones as different"
    )
    return Basis(solve_from(graph, quiet, limits, start), () if scale.is_exact else (notice,))
