"""Collects the vertices and arcs that a reader finds."""

from __future__ import annotations

from array import array
from collections.abc import Hashable, Sequence

from portfolio.graph.named import RawGraph
from portfolio.inputs.marks import NAME_ESCAPES
from portfolio.inputs.text.source import Source
from portfolio.text import counted


class Builder:
    def __init__(self, source: Source) -> None:
        self.source = source
        self.numbers: dict[str, int] = {}
        self.tails, self.heads = array("i"), array("i")
        self.captions: dict[int, str] = {}
        self._declared: set[int] = set()

    def vertex(self, name: str) -> int:
        return self.numbers.setdefault(name, len(self.numbers))

    def declare(self, name: str, line: int | None) -> int:
        """A vertex from the file's list of vertices, in which each has a name of its own."""
        v = self.vertex(name)
        if v in self._declared:
            self.source.notice(f"some vertices are listed twice, first {name!r}{f' on line {line}' if line else ''}")
        self._declared.add(v)
        return v

    def arc(self, tail: str, head: str) -> None:
        numbers = self.numbers
        self.tails.append(numbers.setdefault(tail, len(numbers)))
        self.heads.append(numbers.setdefault(head, len(numbers)))

    def graph(self, *, percent_escaped: bool = False, named_by_captions: bool = False) -> RawGraph:
        if self._declared and (unlisted := len(self.numbers) - len(self._declared)):
            self.source.notice(f"arcs mention {counted(unlisted, 'vertex')} that the file does not list")
        names = list(self.numbers)
        if percent_escaped:
            from urllib.parse import unquote

            names = list(map(unquote, names))
            if len(set(names)) < len(names):
                raise self.source.error(None, f"{NAME_ESCAPES} makes two names equal")
        if named_by_captions:
            names = captions_as_names(self.captions, len(names)) or names
        return raw_graph(self.source, names, self.tails, self.heads, self.captions)


def captions_as_names(captions: dict[int, str], count: int) -> list[str] | None:
    """For formats whose ids are mere numbers: the labels, if every vertex has one of its own."""
    return [captions[v] for v in range(count)] if len(set(captions.values())) == count else None


def raw_graph(
    source: Source,
    names: Sequence[Hashable],
    tails: array[int],
    heads: array[int],
    captions: dict[int, str] | None = None,
) -> RawGraph:
    if source.weight and len(source.weighing.texts) < len(tails):
        raise source.error(None, f"the weights are missing: the {source.reading.get('format')} format has none")
    weights = source.weighing.weights()
    del source.weighing  # a reader may have tied it to the text
    return RawGraph(names, tails, heads, source.name, captions or {}, source.notices, source.reading, weights)
