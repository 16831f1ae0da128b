"""Graphs with the caller's own vertex names: as given, and as the DAG that gets solved."""

from __future__ import annotations

from array import array
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, field
from itertools import accumulate
from typing import Any

from portfolio.errors import CycleError
from portfolio.graph import adjacency
from portfolio.graph.dag import Dag
from portfolio.text import arrow_chain, counted

Arc = tuple[Hashable, Hashable]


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

    def __getitem__(self, v: Any) -> Any:
        if (place := v - len(self.decimals)) < 0:
            return str(self.decimals[v])
        return self.text[self.start[place] : self.start[place + 1]].decode(errors="surrogatepass")


@dataclass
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
    reading: dict[str, str] = field(default_factory=dict)  # how the file was read: format, encoding, columns

    @classmethod
    def from_pairs(cls, arcs: Iterable[Arc], vertices: Iterable[Hashable] = ()) -> RawGraph:
        number = {name: i for i, name in enumerate(dict.fromkeys(vertices))}
        tails, heads = array("i"), array("i")
        for tail, head in arcs:
            tails.append(number.setdefault(tail, len(number)))
            heads.append(number.setdefault(head, len(number)))
        return cls(list(number), tails, heads)


class NamedDag:
    """The DAG behind a raw graph. A contracted cycle goes by the name of its first vertex."""

    def __init__(self, raw: RawGraph, *, condense: bool = False) -> None:
        self.raw = raw
        self.notices = list(raw.notices)
        self.groups: array[int] | None = None  # raw vertex -> DAG vertex, once something was contracted or dropped
        self.firsts: Sequence[int] = range(len(raw.names))  # and back
        distinct_arcs = self._build(condense)
        if duplicates := len(raw.tails) - distinct_arcs:
            self.notices.append(f"{counted(duplicates, 'duplicate arc')} counted once")

    def _build(self, condense: bool) -> int:
        raw = self.raw
        try:
            self.dag = Dag(len(raw.names), raw.tails, raw.heads)
        except CycleError as error:
            if condense:
                return self._condense()
            raise self._named_cycle_error(error) from None
        return self.dag.arc_count

    def _named_cycle_error(self, error: CycleError) -> CycleError:
        cycle = [self.raw.names[v] for v in error.cycle if isinstance(v, int)]
        place = f"{self.raw.source}: " if self.raw.source else ""
        return CycleError(
            f"{place}the graph has a cycle: {arrow_chain([*cycle, cycle[0]])}. "
            "Pass --condense (condense=True in Python) to contract cycles and drop loops.",
            cycle,
        )

    def _condense(self) -> int:
        raw = self.raw
        start, heads = adjacency.group_by(len(raw.names), raw.tails, raw.heads)
        self.groups, self.firsts = adjacency.strong_components(start, heads)
        self.dag = Dag(len(self.firsts), *adjacency.contract(raw.tails, raw.heads, self.groups))
        self.notices.append(
            f"cycles contracted and loops dropped: {counted(len(raw.names), 'vertex')} and "
            f"{counted(len(heads), 'arc')} became {self.dag.vertex_count:,} and {self.dag.arc_count:,}"
        )
        return len(heads)

    def name(self, v: int) -> Hashable:
        return self.raw.names[self.firsts[v]]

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
