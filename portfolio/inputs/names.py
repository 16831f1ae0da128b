"""Joins names that a tool spelled in two ways, where that is sure. `text` has all names that are no plain numbers."""

import dataclasses
import re
from array import array

from portfolio.graph.named import RawGraph
from portfolio.inputs.text.source import Source

_WHOLE_FLOAT = r"-?\d{1,18}[.,]0+|\d(\.\d{1,18})?e\+[01]\d"
_INVISIBLE = "[\u00ad\u200b-\u200f\u2060\ufeff]"


def _renamed(graph: RawGraph, names: list[str]) -> RawGraph:
    number: dict[str, int] = {}
    numbers = [number.setdefault(name, len(number)) for name in names]
    tails, heads = (array("i", map(numbers.__getitem__, ends)) for ends in (graph.tails, graph.heads))
    return dataclasses.replace(graph, names=list(number), tails=tails, heads=heads)


def joining_floats(source: Source, graph: RawGraph, text: bytes) -> RawGraph:
    """Data frames turn 7 into 7.0 in a column with a gap, and R writes 100000 as 1e+05."""
    if not any(mark in text for mark in (b".0", b",0", b"e+")):
        return graph
    from decimal import Decimal

    names, pattern = list(map(str, graph.names)), re.compile(_WHOLE_FLOAT)
    floats = {name: Decimal(name.replace(",", ".")) for name in filter(pattern.fullmatch, names)}
    whole = {name: str(int(value)) for name, value in floats.items() if value == int(value)}
    known = set(names)
    if twin := next((name for name, plain in whole.items() if plain in known), None):
        are_floats = [
            {names[v] in whole for v in set(ends) if "e" not in names[v]} for ends in (graph.tails, graph.heads)
        ]
        if all(name in whole or name.removeprefix("-").isdecimal() for name in names) and max(map(len, are_floats)) < 2:
            source.notice(f"some whole numbers are written as floats, so {twin!r} was read as {whole[twin]!r}")
            return _renamed(graph, [whole.get(name, name) for name in names])
        source.notice(f"{whole[twin]!r} and {twin!r} are two vertices, since names are text")
    return graph


def joining_lookalikes(source: Source, graph: RawGraph, text: bytes) -> RawGraph:
    """Spreadsheets hold blanks that nobody can see."""
    if text.isascii():
        return graph
    from unicodedata import normalize

    names = list(map(str, graph.names))
    known = set(names)
    first: dict[str, str] = {}
    plain = (
        n if n.isascii() else normalize("NFC", re.sub(r"[^\S\0-\x7f]", " ", re.sub(_INVISIBLE, "", n))).strip()
        for n in names
    )
    joined = [first.setdefault(own, own if own in known else name) for own, name in zip(plain, names, strict=True)]
    if odd := next(((name, own) for name, own in zip(names, joined, strict=True) if name != own), None):
        source.notice(f"names that look the same were read as one, first {odd[0]!a} and {odd[1]!a}")
        return _renamed(graph, joined)
    return graph
