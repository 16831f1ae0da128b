"""Collects the vertices and arcs that a reader finds one by one."""

import itertools
from array import array
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping

from portfolio.graph.compiled import taken
from portfolio.inputs.marks import NAME_ESCAPES
from portfolio.inputs.report import InputGraph, Place
from portfolio.inputs.table.columns import number_texts
from portfolio.inputs.text.source import Source
from portfolio.inputs.weighing import Weighing


class Builder:
    def __init__(self, source: Source, place_at: Callable[[int], Place] = int, *, takes_value: bool = False) -> None:
        """Start an empty graph. With `takes_value`, an arc's weight may be named "value" as well as "weight".

        `place_at` turns the `position` that other methods take, by default a line number, into a place for messages.
        """
        self.source, self.place_at = source, place_at
        self.numbers: dict[str, int] = defaultdict(itertools.count().__next__)  # a new name gets the next number
        self.tails, self.heads = array("i"), array("i")
        self.captions: dict[int, str] = {}
        self.weighing = Weighing(source, place_at, takes_value=takes_value)
        self._declared: set[int] = set()

    def vertex(self, name: str, caption: str | None = None) -> int:
        v = self.numbers[name]
        if caption:
            self.captions[v] = caption
        return v

    def declare(self, name: str, position: int, caption: str | None = None) -> int:
        """Add a vertex that the file lists at `position` (a line, say), and return its number. A repeat is doubted."""
        v = self.vertex(name, caption)
        if v in self._declared:
            way = "rename one, or pass --as-written if they are one"
            self.source.doubt(self.place_at(position), f"the vertex {name!r} is listed twice", way)
        self._declared.add(v)
        return v

    def declare_all(self, names: list[str], positions: Iterable[int]) -> list[int]:
        """Like `declare`, but quicker for many vertices. `positions` has each one's position."""
        vertices = list(map(self.numbers.__getitem__, names))
        if len(set(vertices)) < len(vertices) or not self._declared.isdisjoint(vertices):
            return list(map(self.declare, names, positions))
        self._declared.update(vertices)
        return vertices

    def arc(self, tail: str, head: str) -> None:
        self.tails.append(self.numbers[tail])
        self.heads.append(self.numbers[head])

    def weighed_arc(self, tail: str, head: str, position: int, attributes: Mapping[str, object]) -> None:
        self.arc(tail, head)
        self.weighing.take(position, attributes)

    def arcs(self, tails: list[str], heads: list[str]) -> None:
        """Add an arc from each of `tails` to the name at its index in `heads`. Quicker than `arc` for many."""
        if len(tails) < 1000:
            for tail, head in zip(tails, heads, strict=True):
                self.arc(tail, head)
            return
        arcs = number_texts(tails, heads)
        vertices = array("i", map(self.numbers.__getitem__, map(str, arcs.names)))
        self.tails += taken(vertices, arcs.tails)
        self.heads += taken(vertices, arcs.heads)

    def check_arc_count(self, position: int, further: int) -> None:
        """Raise InputError, pointing at `position` in the file, if `further` more arcs would exceed the size limit."""
        if len(self.tails) + further > self.source.most_items:
            self.source.check_count(self.place_at(position), len(self.tails) + further, "arcs")

    def graph(self, *, percent_escaped: bool = False, named_by_captions: bool = False) -> InputGraph:
        names = list(self.numbers)
        if 0 < len(self._declared) < len(names):
            first = next(name for v, name in enumerate(names) if v not in self._declared)
            cause = f"an arc ends at {first!r}, which is not among the listed vertices"
            self.source.doubt(self.source.place_of(first), cause, "list it, or pass --as-written if it is a vertex")
        if percent_escaped:
            from urllib.parse import unquote

            names = list(map(unquote, names))
            if len(set(names)) < len(names):
                raise self.source.error(None, f"{NAME_ESCAPES} makes two names equal")
        if named_by_captions:
            names = captions_as_names(self.captions, len(names)) or names
        graph = self.source.graph(names, self.tails, self.heads, self.weighing.weights())
        graph.captions = self.captions
        return graph


def captions_as_names(captions: dict[int, str], count: int) -> list[str] | None:
    """The captions of the vertices 0 to `count` - 1, to serve as names. None unless each has a distinct one."""
    return list(map(captions.__getitem__, range(count))) if len(set(captions.values())) == count else None
