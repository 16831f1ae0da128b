"""A graph together with the question that is asked of it."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cached_property
from typing import TYPE_CHECKING, Any, Self

from portfolio.errors import InputError
from portfolio.graph.canonical import in_canonical_order
from portfolio.graph.named import NamedDag, RawGraph
from portfolio.graph.weights import Exact, Weights
from portfolio.inputs.weighing import WeightsIgnored
from portfolio.problems.base import Deletion
from portfolio.problems.registry import find_problem, piece_of

if TYPE_CHECKING:
    from portfolio.problems.items import Items, Listed


class Instance(NamedDag):
    def __init__(
        self, raw: RawGraph, *, condense: bool = False, break_cycles: bool = False, delete: str = "arcs"
    ) -> None:
        self.problem = problem = find_problem(delete)
        if raw.weights is not None and not problem.takes_weights:
            raise InputError(f"deleting {delete} is not offered together with weights")
        if break_cycles and not problem.breaks_cycles:
            raise InputError(f"deleting {delete} is not offered together with breaking cycles")
        super().__init__(raw, condense=condense, break_cycles=break_cycles, suggest_breaking=problem.breaks_cycles)
        self.notices = [
            str(notice) for notice in self.notices if problem.takes_weights or not isinstance(notice, WeightsIgnored)
        ]

    @cached_property
    def items(self) -> Items[Instance]:
        """The `Items` object that finds, names and reweights this graph's arcs or vertices, whichever are deleted."""
        items: Items[Instance] = piece_of(self.problem.name, "items")(self)
        return items

    @property
    def traits(self) -> frozenset[str]:
        return self.problem.traits(self.dag)

    @property
    def suits_veripb(self) -> bool:
        return self.traits <= {"weights"} and not self.loops

    def in_canonical_order(self) -> Instance:
        return self.posed_for(in_canonical_order(self.raw))

    def posed_for(self, raw: RawGraph) -> Instance:
        """An instance for the graph `raw`, with the same problem and the same treatment of cycles as this one."""
        cycles = {"condense": self.cycles == "condense", "break_cycles": self.cycles == "break"}
        return Instance(raw, delete=self.problem.name, **cycles)

    def __copy__(self) -> Self:
        other = object.__new__(type(self))
        vars(other).update((name, value) for name, value in vars(self).items() if name != "items")
        return other

    def keeping_listed(self, listed: Listed | None) -> Instance:
        """A copy in which the arcs or vertices in `listed`, a file or their names, must stay too; itself if none are.

        Raises InputError for a name that the graph lacks.
        """
        kept = set() if listed is None else self.items.find_all(listed)
        return self.items.keeping(kept) if kept else self

    def price(self, deletion: Deletion) -> Exact:
        """The cost of the deletion in the input's own weights, without scaling or rounding."""
        if deletion.vertices is None:
            return self.worth(deletion.arcs)
        weights = self.dag.vertex_weights
        return len(deletion.vertices) if weights is None else sum(map(weights.__getitem__, deletion.vertices))


def traits_of_question(is_weighted: bool, question: Mapping[str, Any]) -> frozenset[str]:
    """The traits that a solver may need for an `Instance` with the options `question`, whatever its graph.

    Raises InputError if those options do not go together.
    """
    raw = RawGraph.from_pairs([(0, 1), (1, 0)] if question.get("break_cycles") else [(0, 1)])
    raw.weights = Weights([1] * len(raw.tails)) if is_weighted else None
    return Instance(raw, **question).traits
