"""Graphs with the caller's own vertex names: as given, and as the graph that gets solved."""

from __future__ import annotations

import copy
from array import array
from collections import Counter
from collections.abc import Callable, Collection, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import accumulate, chain, pairwise
from typing import Any, Self

from portfolio.errors import CycleError, InputError
from portfolio.graph.compiled import contract, forbidden_path, funnel_labeling, group_by, strong_components
from portfolio.graph.dag import Dag
from portfolio.graph.weights import ArcWeights, Exact, Scale, Weights
from portfolio.text import arrow_chain, counted

Arc = tuple[Hashable, Hashable]

_VERTICES_PER_ARC = 8  # from one arc to name per so many vertices, all names are spelled in advance


class PackedNames(Sequence[str]):
    """Names that become strings on demand: first plain decimals, then UTF-8 texts that lie end to end."""

    def __init__(self, decimals: array[int], text: bytes | bytearray, start: array[int]) -> None:
        self.decimals, self.text, self.start = decimals, text, start

    @classmethod
    def of(cls, names: Sequence[Hashable]) -> PackedNames:
        if isinstance(names, PackedNames):
            return names
        texts = [str(name).encode(errors="surrogatepass") for name in names]
        return cls(array("i"), b"".join(texts), array("q", accumulate(map(len, texts), initial=0)))

    def __len__(self) -> int:
        return len(self.decimals) + len(self.start) - 1

    def __iter__(self) -> Iterator[str]:
        texts = (self.text[start:end].decode(errors="surrogatepass") for start, end in pairwise(self.start))
        return chain(map(str, self.decimals), texts)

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
    captions: dict[int, str] = field(default_factory=dict)  # display labels, where the file has them
    notices: list[str] = field(default_factory=list)  # what the user should hear about on every run
    skips: list[str] = field(default_factory=list)  # those notices that a strict reading refuses
    is_strict: bool = False  # and so are its lists
    weights: Weights | None = None  # if they were asked for
    vertex_weights: Sequence[int | None] | None = None  # each at least 1, or None for a vertex that must stay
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
        if duplicates := len(raw.tails) - self._build():
            merged = "merged, and the weights added" if self.is_weighted else "counted once"
            self.notices.append(f"{counted(duplicates, 'duplicate arc')} {merged}")
        self.vertex_cap: int | None = None  # what a vertex that must stay weighs for the solvers
        if raw.vertex_weights is not None:
            self._weigh_vertices(raw.vertex_weights)
        if raw.weights is not None:
            self.weights = ArcWeights(self.given_arcs(), raw.weights)
            if not self._weigh().is_exact:
                self.notices.append(
                    "the weights span too many digits, and were rounded for solving; distance and bound are still true"
                )

    def given_arcs(self) -> list[tuple[int, int]]:
        """Each arc of the input, in its order and with any repeats, by the DAG's vertices."""
        columns = (self.raw.tails, self.raw.heads)
        tails, heads = columns if self.groups is None else (map(self.groups.__getitem__, ends) for ends in columns)
        return list(zip(tails, heads, strict=True))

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
            self.loops = [
                (u, v)
                for u, v in dict.fromkeys(arc for arc in zip(raw.tails, raw.heads, strict=True) if arc[0] == arc[1])
            ]
            ends = contract(raw.tails, raw.heads, array("i", self.firsts))
            self.dag = Dag(len(raw.names), *ends, cyclic=True)
        return self.arc_count

    def _named_cycle_error(self, error: CycleError) -> CycleError:
        cycle = [self.raw.names[v] for v in error.cycle if isinstance(v, int)]
        place = f"{self.raw.source}: " if self.raw.source else ""
        breaking = "--break-cycles (break_cycles=True in Python) to delete arcs of cycles too, or "
        return CycleError(
            f"{place}the graph has a cycle: {arrow_chain([*cycle, cycle[0]])}. "
            f"Pass {breaking * self._suggests_breaking}--condense (condense=True) to contract cycles and drop loops.",
            cycle,
        )

    def _condense(self) -> int:
        raw = self.raw
        start, heads = group_by(len(raw.names), raw.tails, raw.heads)
        self.groups, self.firsts = strong_components(start, heads)
        self.dag = Dag(len(self.firsts), *contract(raw.tails, raw.heads, self.groups))
        self.notices.append(
            f"cycles contracted and loops dropped: {counted(len(raw.names), 'vertex')} and "
            f"{counted(len(heads), 'arc')} became {self.dag.vertex_count:,} and {self.dag.arc_count:,}"
            + "; arcs that became one added their weights"
            * self.is_weighted
        )
        return len(heads)

    def _weigh(self, solution: Collection[tuple[int, int]] | None = None) -> Scale:
        assert self.weights is not None
        self.scale = self.weights.scale(solution)
        tails, heads = self.raw.tails, self.raw.heads
        if self.groups is not None or len(self.weights.arcs) < len(tails):
            tails, heads = (array("i", [arc[end] for arc in self.weights.arcs]) for end in (0, 1))
        self.dag = Dag(self.dag.vertex_count, tails, heads, self.scale.weights, cyclic=True)
        return self.scale

    def _weigh_vertices(self, given: Sequence[int | None]) -> None:
        """Set the DAG's vertex weights. None marks a vertex that must stay, which outweighs all found together.

        A contracted cycle weighs as much as its heaviest vertex.
        """
        self.vertex_cap = cap = 1 + sum(filter(None, given))
        self.dag.vertex_weights = whole = array("q", [1]) * self.dag.vertex_count
        for v, weight in zip(self.groups or self.firsts, given, strict=True):
            whole[v] = max(whole[v], weight or cap)

    def rescaled(self, solution: Collection[tuple[int, int]]) -> Self:
        """A copy with the weights capped by the cost of the deleted arcs `solution`. Those arcs' weights round up."""
        other = copy.copy(self)
        other._weigh(solution)  # noqa: SLF001
        return other

    @property
    def arc_count(self) -> int:
        return self.dag.arc_count + len(self.loops)

    def worth(self, arcs: Collection[tuple[int, int]]) -> Exact:
        return len(arcs) if self.weights is None else self.weights.total(arcs)

    def true_bound(self, whole: int) -> Exact:
        """Convert a lower bound on `dag` into one on the input: in the true weights, and with the loops."""
        if self.weights is not None and self.scale is not None:
            return self.worth(self.loops) + self.weights.true_bound(whole, self.scale)
        return self.worth(self.loops) + whole

    def true_ceiling(self, whole: int) -> Exact:
        """The most that a solution of this cost on `dag` can cost on the input. Rounding hid under a unit per arc."""
        is_rounded = self.scale is not None and not self.scale.is_exact
        return self.true_bound(whole + is_rounded * 2 * self.dag.arc_count)

    @property
    def is_weighted(self) -> bool:
        """Whether the user gave the arcs weights. Arcs that must stay bring weights that are not to be shown."""
        return self.raw.weights is not None and not self.raw.weights.are_counts

    @property
    def shown_weights(self) -> ArcWeights | None:
        return self.weights if self.is_weighted else None

    def vertices_that_must_stay(self) -> set[int]:
        numbered = zip(self.groups or self.firsts, self.raw.vertex_weights or (), strict=False)
        return {v for v, weight in numbered if weight is None}

    def must_stay(self) -> list[tuple[int, int]]:
        """The arcs of infinite weight, or those between two vertices of infinite weight."""
        if vertices := self.vertices_that_must_stay():
            return [(u, v) for u in sorted(vertices) for v in self.dag.successors(u) if v in vertices]
        if self.weights is None or None not in self.weights.of.values():
            return []
        required = [arc for arc, weight in self.weights.of.items() if weight is None]
        return required if self.cycles == "break" else [(u, v) for u, v in required if u != v]

    def examine(self, arcs: Iterable[tuple[int, int]] | None = None) -> bytes | dict[str, list[Hashable]]:
        """A funnel labeling of these arcs, by default all; or else, by name, a cycle or a forbidden subgraph."""
        try:
            if arcs is None and (self.loops or self.dag.components is not None):
                arcs = [*self.dag.arcs(), *self.loops]
            dag = self.dag if arcs is None else Dag.from_arcs(arcs, self.dag.vertex_count)
        except CycleError as error:
            return {"cycle": [self.name(v) for v in error.cycle if isinstance(v, int)]}
        if (labels := funnel_labeling(dag)) is not None:
            return labels
        path = forbidden_path(dag)
        pieces = {"entries": dag.predecessors(path[0])[:2], "path": path, "exits": dag.successors(path[-1])[:2]}
        return {piece: list(map(self.name, vertices)) for piece, vertices in pieces.items()}

    def name(self, v: int) -> Hashable:
        return self.raw.names[self.firsts[v]]

    def vertex_numbers(self) -> dict[Hashable, int]:
        """The DAG's vertex for each name of the input, for its spelling in a file, and for a caption of its own."""
        names, numbers = self.raw.names, self.groups or range(self.dag.vertex_count)
        uses, found = Counter(self.raw.captions.values()), dict[Hashable, int]()
        for v, caption in self.raw.captions.items():
            found[f"{names[v]} ({caption})"] = numbers[v]  # as a result shows it
            if uses[caption] == 1:
                found[caption] = numbers[v]
        if not isinstance(names, PackedNames):  # those are their own spelling
            found.update(zip(map(str, names), numbers, strict=True))
        found.update(zip(names, numbers, strict=True))
        return found

    def name_arcs(self, arcs: Collection[tuple[int, int]]) -> list[Arc]:
        if len(arcs) < len(self.raw.names) // _VERTICES_PER_ARC:
            return [(self.name(u), self.name(v)) for u, v in arcs]
        names = list(map(list(self.raw.names).__getitem__, self.firsts))
        return [(names[u], names[v]) for u, v in arcs]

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
