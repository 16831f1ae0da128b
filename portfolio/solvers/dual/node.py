"""One step of `dual`, on any cost tables: eliminate the variables with few neighbors, then pass messages on the rest.

What it leaves are cost tables again, with the messages added in. Every later step starts from those, be it a wider
elimination, a region or a branch, so none starts cold. A node can spell the proof steps for what it did.
"""

from __future__ import annotations

from array import array
from collections.abc import Sequence
from typing import NamedTuple

from portfolio.proof import steps
from portfolio.settings import DEFAULTS, Settings
from portfolio.tables.compiled import CostTables
from portfolio.tables.kernel import Kernel
from portfolio.tables.relaxation import Relaxation

_BYTES_PER_ENTRY, _BYTES_PER_TABLE, _BYTES_PER_VARIABLE = 9, 40, 40
_COPIES_OF_PROOF = 5


class Units(NamedTuple):
    """What a typical deletion costs in some cost tables, and their granularity. Without weights the two are equal."""

    deletion: int  # a typical deletion, by which temperatures and distances are measured
    granularity: int  # the least by which two solutions can differ

    def finer(self, scale: int) -> Units:
        return Units(self.deletion * scale, self.granularity * scale)

    def within(self, gap: int) -> Units:
        """A copy in which the cost of a typical deletion is lowered to at most `gap`, but not below the granularity."""
        return Units(max(self.granularity, min(self.deletion, gap)), self.granularity)


class Node(Kernel):
    """The cost tables at one stage of the solver `dual`: some variables are eliminated, and then costs are shifted.

    Attributes:
        tables: First what elimination leaves, and after `settle` the same with message passing's shifts applied.
        units: What a typical deletion costs in `tables`, and their granularity.
        names: The number that the proof has for each variable of `tables`.
    """

    def __init__(
        self,
        given: CostTables,
        names: array[int],
        units: Units,
        width: int,
        finish_within: int = 0,
        settings: Settings = DEFAULTS,
    ) -> None:
        super().__init__(given, width, finish_within, settings)
        self.units = units
        self.names = array("i", map(names.__getitem__, self.variables))
        self._eliminated = array("i", map(names.__getitem__, self.order))
        self._moves, self._table_count = steps.NO_MOVES, 0

    def settle(self, relaxation: Relaxation, proving: bool) -> None:
        """Replace `tables` by the tables after the relaxation's moves. If `proving`, save the moves for the proof.

        The new tables count costs in a finer unit, so the typical deletion and granularity in `units` are scaled too.
        """
        moves = relaxation.moves()
        self.tables, self.units = moves.tables(), self.units.finer(moves.scale)
        self._table_count = self.tables.table_count()
        if proving:
            self._moves = moves.spell(self.names)

    def bound_in(self, units: Units) -> int:
        """The lower bound of these tables, converted to `units`, which must be no finer than theirs, and rounded up."""
        return -(-self.tables.constant // (self.units.granularity // units.granularity))

    def footprint(self) -> int:
        """The node's memory in bytes, with the copies of its proof that are on their way to the checker."""
        held = _BYTES_PER_ENTRY * self.tables.size() + _BYTES_PER_TABLE * self.tables.table_count()
        return held + _BYTES_PER_VARIABLE * (len(self.order) + len(self.names)) + _COPIES_OF_PROOF * len(self._moves)

    def release(self) -> None:
        """Free the tables. The node can still write proof steps, and fill in the values of eliminated variables."""
        self.tables = CostTables(0)

    def steps(self, regions: Sequence[Sequence[int]] = (), moves: bytes | None = None) -> list[bytes]:
        """The certificate lines that prove this search node's bound, from the given `moves` or else its recorded ones.

        Each of `regions` is a list of table numbers. The caller must append a proof for each region.
        """
        return [steps.eliminate(self._eliminated), *steps.bound(moves or self._moves, regions)]

    def opening_steps(self) -> list[bytes]:
        """The proof steps that turn the tables this node was given into `self.tables`. Later steps must bound those."""
        return self.steps([range(self._table_count)])
