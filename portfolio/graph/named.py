"""Graphs with the caller's own vertex names: as given, and as the graph that gets solved."""

from __future__ import annotations

import copy
import dataclasses
from array import array
from collections import Counter
from collections.abc import Callable, Collection, Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import accumulate, chain
from typing import Any, Self

from portfolio.errors import CycleError, InputError
from portfolio.graph.amounts import Amounts
from portfolio.graph.compiled import (
    Spellings,
    as_columns,
    contract,
    counting,
    finite_total,
    forbidden_path,
    funnel_labeling,
    group_by,
    in_units,
    infinite_places,
    loop_vertices,
    names_at,
    other_arcs,
    strong_components,
    taken,
)
from portfolio.graph.dag import Dag
from portfolio.graph.weights import LARGEST_EXACT_SUM, ArcWeights, Exact, Scale, Weights
from portfolio.text import Obstacle, arrow_chain, counted

Arc = tuple[Hashable, Hashable]

_ROOM = 128  # the factor by which questions about the optimal sets can multiply all weights
_ROUNDED = "the weights span too many digits, and were rounded for solving; distance and bound are still true"


class PackedNames(Sequence[str]):
    """A compact list of vertex names: first those stored as integers, then those stored end to end in UTF-8."""

    def __init__(self, decimals: array[int], text: bytes | bytearray, start: array[int]) -> None:
        self.decimals, self.text, self.start = decimals, text, start

    @classmethod
    def of(cls, names: Sequence[Hashable]) -> PackedNames:
        if isinstance(names, PackedNames):
            return names
        texts = [str(name).encode(errors="surrogatepass") for name in names]
        return cls(array("i"), b"".join(texts), array("q", accumulate(map(len, texts), initial=0)))

    def arrays(self) -> tuple[array[int], bytes | bytearray, array[int]]:
        return self.decimals, self.text, self.start

    def __len__(self) -> int:
        return len(self.decimals) + len(self.start) - 1

    def __iter__(self) -> Iterator[Any]:
        return iter(names_at(*self.arrays(), counting(len(self))))

    def __getitem__(self, v: Any) -> Any:
        if (place := v - len(self.decimals)) < 0:
            return str(self.decimals[v])
        return self.text[self.start[place] : self.start[place + 1]].decode(errors="surrogatepass")


@dataclass(repr=False)
class RawGraph:
    """A directed graph as it was given, with any cycles, loops and duplicate arcs.

    Arc i runs from `names[tails[i]]` to `names[heads[i]]`; names are distinct.
    """

    names: Sequence[Hashable]
    tails: array[int]
    heads: array[int]
    source: str = ""  # the file's name, for messages
    location: str = field(default="", kw_only=True)  # where that file is, even after a change of the working folder
    captions: dict[int, str] = field(default_factory=dict)  # display labels, where the file has them
    notices: list[str] = field(default_factory=list)  # what the user should hear about on every run
    skips: list[str] = field(default_factory=list)  # those notices that a strict reading refuses
    is_strict: bool = False  # and so are its lists
    weights: Weights | None = None  # if they were asked for
    vertex_weights: Amounts | None = None  # each at least 1, or None for a vertex that must stay
    table_reader: Any = None  # if the input was a table of arcs: what read it, and still holds its rows
    reread: Callable[[str | bool], RawGraph] | None = None  # reads the file again, with this weight
    details: Callable[[], Any] | None = None  # makes a NetworkX graph with the input's attributes

    @classmethod
    def from_pairs(cls, arcs: Iterable[Arc], vertices: Iterable[Hashable] = ()) -> RawGraph:
        number = {name: i for i, name in enumerate(dict.fromkeys(vertices))}
        tails, heads = array("i"), array("i")
        for tail, head in arcs:
            tails.append(number.setdefault(tail, len(number)))
            heads.append(number.setdefault(head, len(number)))
        return cls(list(number), tails, heads)

    def named_arcs(self) -> list[Arc]:
        return [(self.names[u], self.names[v]) for u, v in zip(self.tails, self.heads, strict=True)]


class _PackedNumbers(Mapping[Hashable, int]):
    """Maps each of the `PackedNames`, and each alias, to its vertex number, without building a dict of all names."""

    def __init__(self, names: PackedNames, numbers: Sequence[int], aliases: dict[Hashable, int]) -> None:
        self._names, self._numbers, self._aliases = names, numbers, aliases
        self._find = Spellings(*names.arrays()).find

    def __getitem__(self, name: Hashable) -> int:
        return self._numbers[v] if (v := self._find(name)) >= 0 else self._aliases[name]

    def __contains__(self, name: object) -> bool:
        return self._find(name) >= 0 or name in self._aliases

    def __iter__(self) -> Iterator[Hashable]:
        return chain(self._names, (alias for alias in self._aliases if self._find(alias) < 0))

    def __len__(self) -> int:
        return len(self._names) + sum(self._find(alias) < 0 for alias in self._aliases)


class NamedDag:
    """The graph that gets solved in place of a raw one: without duplicates, and with its cycles treated as asked.

    A contracted cycle goes by the name of its first vertex. Where cycles are to be broken, loops are set aside, since
    every solution deletes them.
    """

    def __init__(
        self, raw: RawGraph, *, condense: bool = False, break_cycles: bool = False, suggest_breaking: bool = True
    ) -> None:
        if condense and break_cycles:
            raise InputError("cycles can be contracted or broken, but not both")
        self.raw, self._suggests_breaking = raw, suggest_breaking
        self.cycles = "condense" if condense else "break" if break_cycles else ""
        self.notices = list(raw.notices)
        self.groups: array[int] | None = None  # raw vertex -> DAG vertex, once something was contracted or dropped
        self.firsts: Sequence[int] = range(len(raw.names))  # DAG vertex -> its first raw vertex
        self.loops: list[tuple[int, int]] = []
        self.weights: ArcWeights | None = None
        self.scale: Scale | None = None
        self.vertex_cap: int | None = None  # what a vertex that must stay weighs for the solvers
        if duplicates := len(raw.tails) - self._build():
            merged = "merged, and the weights added" if self.is_weighted else "counted once"
            self.notices.append(f"{counted(duplicates, 'duplicate arc')} {merged}")
        self._weigh()

    def given_arcs(self) -> tuple[array[int], array[int]]:
        """The tails and heads of the input's arcs, in input order and with repeats, as vertex numbers of `dag`."""
        tails, heads = self.raw.tails, self.raw.heads
        return (tails, heads) if self.groups is None else (taken(self.groups, tails), taken(self.groups, heads))

    def _build(self) -> int:
        """Build `dag`, with cycles treated as asked. Returns the number of distinct arcs in the input."""
        raw = self.raw
        try:
            self.dag = Dag(len(raw.names), raw.tails, raw.heads)
        except CycleError as error:
            if not self.cycles:
                raise self._named_cycle_error(error) from None
            if self.cycles == "condense":
                return self._condense()
            self.loops = [(v, v) for v in dict.fromkeys(loop_vertices(raw.tails, raw.heads))]
            ends = contract(raw.tails, raw.heads, counting(len(raw.names)))
            self.dag = Dag(len(raw.names), *ends, cyclic=True)
        return self.arc_count

    def _named_cycle_error(self, error: CycleError) -> CycleError:
        cycle = [self.raw.names[v] for v in error.cycle if isinstance(v, int)]
        place = f"{self.raw.source}: " if self.raw.source else ""
        way = "--condense (condense=True) to contract cycles and drop loops"
        if self._suggests_breaking:
            way = f"--break-cycles (break_cycles=True in Python) to delete arcs of cycles too, or {way}"
        return CycleError(f"{place}the graph has a cycle: {arrow_chain([*cycle, cycle[0]])}. Pass {way}.", cycle)

    def _condense(self) -> int:
        raw = self.raw
        start, heads = group_by(len(raw.names), raw.tails, raw.heads)
        self.groups, self.firsts = strong_components(start, heads)
        self.dag = Dag(len(self.firsts), *contract(raw.tails, raw.heads, self.groups))
        self.notices.append(
            f"cycles contracted and loops dropped: {counted(len(raw.names), 'vertex')} and "
            f"{counted(len(heads), 'arc')} became {self.dag.vertex_count:,} and {self.dag.arc_count:,}"
            + ("; arcs that became one added their weights" if self.is_weighted else "")
        )
        return len(heads)

    def _weigh(self, solution: Collection[tuple[int, int]] | None = None) -> None:
        """Convert the input's weights to the integers that solvers use, and put them on `dag`.

        If `solution` lists the arcs of a known deletion set, arc weights are capped just above that set's cost.
        """
        if (given := self.raw.vertex_weights) is not None:
            self.vertex_cap = 1 + finite_total(given)  # so a vertex that must stay outweighs all others together
            whole = in_units(given, 0, self.vertex_cap)[0]
            self.dag = copy.copy(self.dag)
            self.dag.vertex_weights = whole if self.groups is None else array("q", map(whole.__getitem__, self.firsts))
        if self.raw.weights is not None:
            self.weights = ArcWeights(self.dag.vertex_count, *self.given_arcs(), self.raw.weights)
            self.scale, whole = self.weights.scale(self.dag, solution, raises=True)
            self.dag = self.dag.weighted(whole)
            if not self.scale.is_exact and _ROUNDED not in self.notices:
                self.notices.append(_ROUNDED)
        self._loop_worth = self.worth(self.loops)

    def _weighed_as(self, raw: RawGraph, solution: Collection[tuple[int, int]] | None = None, **changes: Any) -> Self:
        other = copy.copy(self)
        vars(other).update(raw=raw, notices=list(self.notices), **changes)
        if raw.names is not self.raw.names:
            vars(other).pop("vertex_numbers", None)
        other._weigh(solution)  # noqa: SLF001
        return other

    def with_weights(self, **weights: Any) -> Self:
        """A copy with new input `weights=` or `vertex_weights=`. A contracted cycle weighs as its first vertex."""
        return self._weighed_as(dataclasses.replace(self.raw, **weights))

    def numbered(self, weights: Amounts | None = None, vertex_weights: Amounts | None = None) -> Self:
        """A copy with vertex numbers as names, and these weights by arc or vertex number. Loops weigh nothing."""
        vertices, loops = range(self.dag.vertex_count), array("i", [v for v, _ in self.loops])
        tails, heads = (ends + loops if loops else ends for ends in self.dag.columns())
        if weights is not None:
            weights.digits += array("q", [0]) * len(loops)
            weights.shifts += bytes(len(loops))
        raw = RawGraph(vertices, tails, heads, vertex_weights=vertex_weights)
        raw.weights = None if weights is None else Weights(weights)
        return self._weighed_as(raw, groups=None, firsts=vertices)

    def rescaled(self, solution: Collection[tuple[int, int]]) -> Self:
        """A copy whose integer weights are capped just above the cost of deleting the arcs `solution`.

        If weights have to be rounded, those of `solution` are rounded up and all others down.
        """
        return self._weighed_as(self.raw, solution)

    @property
    def has_room(self) -> bool:
        """Whether the integer weights are not rounded, and can be multiplied to make room for surcharges."""
        return self.scale is None or (self.scale.is_exact and _ROOM * self.dag.total_weight < LARGEST_EXACT_SUM)

    def with_room(self, solution: Collection[tuple[int, int]]) -> tuple[Self, Scale]:
        """Return a copy of the graph whose integer weights are small enough to be multiplied, and the `Scale` of those.

        Multiplying the weights lets a surcharge break ties only. To keep their sum in range, they are capped just above
        the cost of deleting the arcs `solution`, and rounded down if need be. The copy has vertex numbers as names.
        """
        assert self.weights is not None
        scale, whole = self.weights.scale(self.dag, solution, room=_ROOM)
        weights = Amounts(whole)
        for number in infinite_places(self.weights.in_order_of(self.dag)):
            weights[number] = None
        return self.numbered(weights), scale

    @property
    def arc_count(self) -> int:
        return self.dag.arc_count + len(self.loops)

    def worth(self, arcs: Collection[tuple[int, int]]) -> Exact:
        return len(arcs) if self.weights is None else self.weights.total(arcs)

    def true_bound(self, whole: int) -> Exact:
        """Convert a lower bound on `dag` into one on the input: in the true weights, and with the loops."""
        if self.weights is not None and self.scale is not None:
            return self._loop_worth + self.weights.true_bound(whole, self.scale)
        return self._loop_worth + whole

    def true_ceiling(self, whole: int) -> Exact:
        """The most that a solution can cost in the input's weights, if it costs `whole` in the rounded ones."""
        is_rounded = self.scale is not None and not self.scale.is_exact
        return self.true_bound(whole + 2 * self.dag.arc_count if is_rounded else whole)

    @property
    def is_weighted(self) -> bool:
        """Whether the user gave the arcs weights. Weights that only mark arcs that must stay do not count."""
        return self.raw.weights is not None and not self.raw.weights.are_counts

    @property
    def shown_weights(self) -> ArcWeights | None:
        return self.weights if self.is_weighted else None

    def vertices_that_must_stay(self) -> set[int]:
        given = self.raw.vertex_weights
        return set() if given is None else {(self.groups or self.firsts)[v] for v in infinite_places(given)}

    def must_stay(self) -> list[tuple[int, int]]:
        """The arcs that no solution may remove, since their weight, or that of both their ends, is infinite."""
        if vertices := self.vertices_that_must_stay():
            return [(u, v) for u in sorted(vertices) for v in self.dag.successors(u) if v in vertices]
        required = [] if self.weights is None else self.weights.infinite_arcs()
        return required if self.cycles == "break" else [(u, v) for u, v in required if u != v]

    def examine(self, arcs: Collection[tuple[int, int]] | None = None) -> bytes | Obstacle:
        """A funnel labeling of the graph with just these arcs, by default all; or else an obstacle, by names."""
        if arcs is None and (self.loops or self.dag.components is not None):
            return self.examine_without(array("i"), self.loops)
        return self._examine(None if arcs is None else as_columns(arcs))

    def examine_without(self, numbers: array[int], loops: list[tuple[int, int]]) -> bytes | Obstacle:
        """A funnel labeling of `dag` less the arcs in `numbers`, or else an obstacle. Any of `loops` is an obstacle."""
        return self._examine(as_columns(loops) if loops else other_arcs(self.dag, numbers)[:2])

    def _examine(self, ends: tuple[array[int], array[int]] | None) -> bytes | Obstacle:
        try:
            dag = self.dag if ends is None else Dag(self.dag.vertex_count, *ends)
        except CycleError as error:
            return {"cycle": [self.name(v) for v in error.cycle if isinstance(v, int)]}
        if (labels := funnel_labeling(dag)) is not None:
            return labels
        path = forbidden_path(dag)
        pieces = {"entries": dag.predecessors(path[0])[:2], "path": path, "exits": dag.successors(path[-1])[:2]}
        return {piece: list(map(self.name, vertices)) for piece, vertices in pieces.items()}

    def name(self, v: int) -> Hashable:
        return self.raw.names[self.firsts[v]]

    @cached_property
    def vertex_numbers(self) -> Mapping[Hashable, int]:
        """Maps each vertex name of the input to its vertex in `dag`. `str(name)` and unique captions work too."""
        names, numbers = self.raw.names, self.groups or range(self.dag.vertex_count)
        uses, found = Counter(self.raw.captions.values()), dict[Hashable, int]()
        for v, caption in self.raw.captions.items():
            found[f"{names[v]} ({caption})"] = numbers[v]  # as a result shows it
            if uses[caption] == 1:
                found[caption] = numbers[v]
        if isinstance(names, PackedNames):
            return _PackedNumbers(names, numbers, found)
        if set(map(type, names)) != {str}:
            found.update(zip(map(str, names), numbers, strict=True))
        found.update(zip(names, numbers, strict=True))
        return found

    def name_arcs(self, arcs: Collection[tuple[int, int]]) -> list[Arc]:
        if isinstance(self.raw.names, range) and self.raw.names == self.firsts:  # each vertex goes by its number
            return list(arcs)
        return list(zip(*map(self.names_of, as_columns(arcs)), strict=True))

    def names_of(self, vertices: array[int]) -> list[Hashable]:
        names, firsts = self.raw.names, taken(self.firsts, vertices) if isinstance(self.firsts, array) else vertices
        return names_at(*names.arrays(), firsts) if isinstance(names, PackedNames) else [names[v] for v in firsts]

    def caption(self, v: int) -> str:
        """The file's display label for the vertex, or else its name."""
        return self.raw.captions.get(self.firsts[v]) or str(self.name(v))

    def contracted(self) -> dict[Hashable, list[Hashable]]:
        """The original vertices behind each DAG vertex that stands for more than one."""
        members: dict[Hashable, list[Hashable]] = {}
        for original, v in enumerate(self.groups or ()):
            if original != self.firsts[v]:
                name = self.name(v)
                members.setdefault(name, [name]).append(self.raw.names[original])
        return members

    def original_arcs(self, arcs: Sequence[tuple[int, int]]) -> list[list[Arc]]:
        """For each of these DAG arcs, the input's arcs that it stands for."""
        names, groups = self.raw.names, self.groups
        if groups is None:
            return [[(names[u], names[v])] for u, v in arcs]
        behind: dict[tuple[int, int], dict[Arc, None]] = {arc: {} for arc in arcs}
        for u, v in zip(self.raw.tails, self.raw.heads, strict=True):
            if (found := behind.get((groups[u], groups[v]))) is not None:
                found[names[u], names[v]] = None
        return [list(behind[arc]) for arc in arcs]
