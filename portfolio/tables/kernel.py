"""The kernel of some cost tables: what is left once the variables with few neighbors are eliminated.

It has the same minimum as the whole, and each of its assignments lifts to one of the whole at the same cost. Holding
some variables at their values leaves a region of low width, which elimination solves exactly. That is a large
neighborhood search which never makes a solution worse. All of it takes O(2^width) time per variable.
"""

from portfolio.settings import DEFAULTS, Settings
from portfolio.tables.compiled import CostTables, Elimination, plan_kernel, plan_region


class Kernel:
    """The cost tables that are left after eliminating variables with few neighbors. Their minimum is unchanged."""

    def __init__(self, whole: CostTables, width: int, finish_within: int = 0, settings: Settings = DEFAULTS) -> None:
        """Eliminate variables with up to `width` neighbors, or all if that computes at most `finish_within` entries."""
        self.order = plan_kernel(whole, width, finish_within, settings).order
        elimination = Elimination(whole, self.order)
        elimination.run()
        self.tables, self.variables = elimination.kernel()
        self._choices = elimination.choices

    def project(self, values: bytearray) -> bytearray:
        return bytearray(map(values.__getitem__, self.variables))

    def lift(self, values: bytearray) -> bytearray:
        """Extend an assignment of the kernel's variables to the eliminated ones, at the least cost."""
        lifted = bytearray(len(self.order) + len(self.variables))
        for variable, value in zip(self.variables, values, strict=True):
            lifted[variable] = value
        self._choices.complete(lifted)
        return lifted


def improve(tables: CostTables, values: bytearray, width: int, seed: int, held: bytes | None = None) -> int:
    """Improve the assignment `values` in place, by giving a random set of variables their best values given the rest.

    The set can be eliminated with a width of at most `width`. The variables marked in `held` keep their values. Returns
    the new cost, which is never higher.
    """
    elimination = Elimination(tables, plan_region(tables, width, seed, held).order, values, seed)
    elimination.run()
    elimination.choices.complete(values)
    return elimination.constant


def recombine(tables: CostTables, best: bytearray, other: bytearray, width: int, seed: int) -> int:
    """Improve the assignment `best` in place, varying only where `other` differs. Returns a cost no more than either's.

    It optimizes a set of those variables, chosen by `seed`, that can be eliminated within this `width`.
    """
    if tables.evaluate(other) < tables.evaluate(best):
        best[:], other = other, bytearray(best)
    return improve(tables, best, width, seed, bytes(map(int.__eq__, best, other)))
