"""Searches all of a graph's names at once, and joins those that are surely one."""

import re
from array import array
from collections.abc import Hashable, Iterable, Sequence

from portfolio.graph.named import PackedNames, RawGraph
from portfolio.inputs.compiled import look_up_all, packed
from portfolio.inputs.report import Place, Report

WORDS_FOR_NOTHING = (
    *("NA", "N/A", "n/a", "NULL", "null", "NaN", "nan", "None", "none", "\\N", "-", "--", "<NA>"),
    *("#N/A", "#REF!", "#NAME?", "#VALUE!", "#DIV/0!", "#NUM!", "#NULL!"),
)
_WHOLE_FLOAT = r"-?\d{1,15}[.,]0+|\d(\.\d{1,18})?e\+(0\d|1[0-4])"
_INVISIBLE = "[\u00ad\u200b-\u200f\u2060\ufeff]"


def spelled(names: Sequence[Hashable]) -> str:
    """The names that are text, each ended by a NUL, so that one search covers them all. Decimals may be left out."""
    if isinstance(names, PackedNames):
        return packed(names.text, names.start).decode(errors="surrogatepass")
    return "\0".join([*(name for name in names if isinstance(name, str)), ""])


def mentions(names: Sequence[Hashable], *marks: str) -> bool:
    """Whether one of these texts occurs in a name that is no plain decimal. This is quick, but may err toward yes."""
    text = names.text if isinstance(names, PackedNames) else spelled(names).encode(errors="surrogatepass")
    return any(mark[:1] in text and mark in text for mark in map(str.encode, marks))


def is_among(name: str, names: Sequence[Hashable], *, any_case: bool = False) -> bool:
    """Whether `name`, which must not be a plain decimal, is one of the names."""
    text = f"\0{spelled(names)}" if name and mentions(names, name[0].lower(), name[0].upper()) else ""
    return has_name(text.lower(), name.lower()) if any_case else has_name(text, name)


def listed(names: Sequence[Hashable]) -> list[Hashable]:
    """The same as `list(names)`, but much faster for packed ones."""
    if isinstance(names, PackedNames):
        return [*map(str, names.decimals), *spelled(names).split("\0")[:-1]]
    return list(names)


def rename(graph: RawGraph, names: Iterable[Hashable]) -> None:
    """Give each vertex a new name. Those that get the same one become one."""
    number: dict[Hashable, int] = {}
    numbers = array("i", [number.setdefault(name, len(number)) for name in names])
    graph.names, graph.tails, graph.heads = list(number), *(look_up_all(numbers, e) for e in (graph.tails, graph.heads))


def _join_floats(report: Report, graph: RawGraph) -> None:
    """Join vertices such as 7.0 and 7. Data frames write floats in a column with a gap, and R writes 1e+05."""
    if not mentions(graph.names, ".0", ",0", "e+"):
        return
    from decimal import Decimal

    names = list(map(str, listed(graph.names)))
    floats = {name: Decimal(name.replace(",", ".")) for name in filter(re.compile(_WHOLE_FLOAT).fullmatch, names)}
    whole = {name: str(int(value)) for name, value in floats.items() if value == int(value)}
    known = set(names)
    if twin := next((name for name, plain in whole.items() if plain in known), None):
        columns = (graph.tails, graph.heads)
        are_floats = [{names[v] in whole for v in set(ends) if "e" not in names[v]} for ends in columns]
        if all(name in whole or name.removeprefix("-").isdecimal() for name in names) and max(map(len, are_floats)) < 2:
            report.guess(f"some whole numbers are written as floats, so {twin!r} was read as {whole[twin]!r}")
            rename(graph, map(whole.get, names, names))


def visible(text: str) -> str:
    from unicodedata import normalize

    return normalize("NFC", re.sub(r"[^\S\0-\x7f]", " ", re.sub(_INVISIBLE, "", text)))


def _plain(name: Hashable) -> Hashable:
    """The name as a text file would show it."""
    if isinstance(name, str):
        return name if name.isascii() else visible(name).strip()
    plain = name.decode(errors="surrogateescape") if isinstance(name, bytes) else name
    return str(plain) if type(plain) is int else plain


def join_spellings(report: Report, graph: RawGraph) -> None:
    """Join vertices whose names differ only in invisible characters, the encoding of accents, or their type."""
    _join_floats(report, graph)
    if isinstance(graph.names, PackedNames) and graph.names.text.isascii():
        return
    is_mixed = not isinstance(graph.names, PackedNames) and len(set(map(type, graph.names))) > 1
    if not is_mixed and visible(text := spelled(graph.names)) == text:
        return
    names = listed(graph.names)
    known, first, plain = set(names), dict[Hashable, Hashable](), map(_plain, names)
    joined = [first.setdefault(own, own if own in known else name) for own, name in zip(plain, names, strict=True)]
    if odd := next(((name, own) for name, own in zip(names, joined, strict=True) if name != own), None):
        report.guess(f"names that look the same were read as one, first {odd[0]!a} and {odd[1]!a}")
        rename(graph, joined)


def has_name(text: str, name: str) -> bool:
    """Whether `name` is among the names between NULs in `text`. A quick search for its letters mostly settles it."""
    return all(map(text.__contains__, name)) and f"\0{name}\0" in text


def is_legend(title: str) -> bool:
    """Whether a subgraph or a vertex of a drawing goes by a name that is usual for its legend."""
    words = re.sub("<[^<>]*>", "", title)
    return bool(re.fullmatch(r"(?i)(cluster)?[\W_]*(legend|key|legend\w+|\w+legend)[\W\d_]*", words))


def doubt_legend(report: Report, line: Place, what: str) -> None:
    report.doubt(line, f"{what} looks like a legend", "remove it, or pass --as-written if it is part of the graph")
