"""Looks among all of a graph's names for those that are probably slips, and joins the ones where that is sure."""

from __future__ import annotations

import re
from array import array
from collections.abc import Hashable, Iterable, Sequence

from portfolio.graph.named import PackedNames, RawGraph
from portfolio.inputs.compiled import look_up_all, packed
from portfolio.inputs.headers import END_HEADERS
from portfolio.inputs.report import Report

WORDS_FOR_NOTHING = (
    *("NA", "N/A", "n/a", "NULL", "null", "NaN", "nan", "None", "none", "\\N", "-", "--", "<NA>"),
    *("#N/A", "#REF!", "#NAME?", "#VALUE!", "#DIV/0!", "#NUM!", "#NULL!"),
)
_WHOLE_FLOAT = r"-?\d{1,18}[.,]0+|\d(\.\d{1,18})?e\+[01]\d"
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
    """For a name that is no plain decimal."""
    if not name or not (mentions(names, name[0].lower(), name[0].upper()) if any_case else mentions(names, name)):
        return False
    text = f"\0{spelled(names)}"
    return _has_name(text.lower(), name.lower()) if any_case else _has_name(text, name)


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


def join_floats(report: Report, graph: RawGraph) -> None:
    """Data frames turn 7 into 7.0 in a column with a gap, and R writes 100000 as 1e+05."""
    if not mentions(graph.names, ".0", ",0", "e+"):
        return
    from decimal import Decimal

    names = list(map(str, listed(graph.names)))
    floats = {name: Decimal(name.replace(",", ".")) for name in filter(re.compile(_WHOLE_FLOAT).fullmatch, names)}
    whole = {name: str(int(value)) for name, value in floats.items() if value == int(value)}
    known = set(names)
    if twin := next((name for name, plain in whole.items() if plain in known), None):
        are_floats = [
            {names[v] in whole for v in set(ends) if "e" not in names[v]} for ends in (graph.tails, graph.heads)
        ]
        if all(name in whole or name.removeprefix("-").isdecimal() for name in names) and max(map(len, are_floats)) < 2:
            report.guess(f"some whole numbers are written as floats, so {twin!r} was read as {whole[twin]!r}")
            rename(graph, map(whole.get, names, names))
        else:
            report.guess(f"{whole[twin]!r} and {twin!r} were read as two vertices, since names are text")


def _visible(text: str) -> str:
    from unicodedata import normalize

    return normalize("NFC", re.sub(r"[^\S\0-\x7f]", " ", re.sub(_INVISIBLE, "", text)))


def join_invisible_differences(report: Report, graph: RawGraph) -> None:
    """Spreadsheets hold blanks that nobody can see, and an accent can be encoded in two ways."""
    if isinstance(graph.names, PackedNames) and graph.names.text.isascii():
        return
    if _visible(text := spelled(graph.names)) == text:
        return
    names = list(map(str, listed(graph.names)))
    known = set(names)
    first: dict[str, str] = {}
    plain = (name if name.isascii() else _visible(name).strip() for name in names)
    joined = [first.setdefault(own, own if own in known else name) for own, name in zip(plain, names, strict=True)]
    if odd := next(((name, own) for name, own in zip(names, joined, strict=True) if name != own), None):
        report.guess(f"names that look the same were read as one, first {odd[0]!a} and {odd[1]!a}")
        rename(graph, joined)


def _folded(text: str) -> str:
    """Spelled names without what typing by hand varies: case, width, blanks and a final full stop."""
    if not text.isascii():
        from unicodedata import normalize

        text = normalize("NFKC", _visible(text)).replace("\N{IDEOGRAPHIC FULL STOP}", ".")
    if " " in text or "\t" in text:
        text = " ".join(text.split()).replace(" \0", "\0").replace("\0 ", "\0")
    return text.casefold().replace(".\0", "\0")


def _note_near_twins(report: Report, names: Sequence[Hashable]) -> None:
    first: dict[str, str] = {}
    for name in listed(names):
        if isinstance(name, str) and (twin := first.setdefault(_folded(f"{name}\0"), name)) != name:
            spell = ascii if _visible(twin) == _visible(name) else repr
            pair = f"{spell(twin[:60])} and {spell(name[:60])}"
            report.guess(f"{pair} were read as two vertices; if they are one, spell them alike")
            return


def _note_header_as_arc(report: Report, graph: RawGraph, pair: tuple[str, str]) -> None:
    """A header far down a file, or at the top of a list of pairs, leaves an arc that touches no other."""
    ends = {v for v, name in enumerate(listed(graph.names)) if isinstance(name, str) and name.casefold() in pair}
    arcs = [arc for arc in zip(graph.tails, graph.heads, strict=True) if not ends.isdisjoint(arc)]
    if 0 < len(arcs) < len(graph.tails) and all(map(ends.issuperset, arcs)):
        tail, head = (graph.names[v] for v in arcs[0])
        report.guess(f"{tail!r} -> {head!r} was read as an arc; if it is a header, remove it")


def note_odd_names(report: Report, graph: RawGraph) -> None:
    """For inputs that do not list their vertices, so that any slip makes a new one."""
    if not isinstance(graph.names, PackedNames) and not set(map(type, graph.names)) <= {str}:
        _note_odd_objects(report, graph.names)
    if not (text := spelled(graph.names)):
        return
    text = f"\0{text}"
    folded = _folded(text)
    if folded != text and _may_have_twins(text):
        words = folded.split("\0")[1:-1]
        has_decimals = isinstance(graph.names, PackedNames) and bool(graph.names.decimals)
        if len(set(words)) < len(words) or (has_decimals and any(map(str.isdecimal, words))):
            _note_near_twins(report, graph.names)
    if (word := next((word for word in ("", *WORDS_FOR_NOTHING) if _has_name(text, word)), None)) is not None:
        report.guess(f"{word!r} was taken as a vertex; if it means a missing value, leave it out")
    for pair in END_HEADERS:
        if all(_has_name(folded, word) for word in pair):
            _note_header_as_arc(report, graph, pair)


def _has_name(text: str, name: str) -> bool:
    """The search for single letters is much quicker, and mostly settles it."""
    return all(map(text.__contains__, name)) and f"\0{name}\0" in text


def _may_have_twins(text: str) -> bool:
    has_both_cases = any(letter in text and letter.upper() in text for letter in "abcdefghijklmnopqrstuvwxyz")
    return has_both_cases or not text.isascii() or any(map(text.__contains__, ". \t"))


def _note_odd_objects(report: Report, names: Sequence[Hashable]) -> None:
    if set(map(type, names)) <= {int}:
        return
    from numbers import Number

    if gaps := [name for name in names if name is None or (isinstance(name, float) and name != name)]:
        report.guess(f"{gaps[0]!r} was taken as a vertex; if it means a missing value, drop those arcs")
    texts = {name for name in names if isinstance(name, str)}
    if twins := [name for name in names if isinstance(name, Number) and str(name) in texts]:
        report.guess(f"{twins[0]!r} and {str(twins[0])!r} are two vertices")


def is_legend(title: str) -> bool:
    """Whether a subgraph or a vertex of a drawing goes by a name that is usual for its legend."""
    return bool(
        re.fullmatch(r"(?i)(cluster)?[\W_]*(legend|key|legend\w+|\w+legend)[\W\d_]*", re.sub("<[^<>]*>", "", title))
    )


def note_legend(report: Report, what: str) -> None:
    report.guess(f"{what} was read as part of the graph; if it is only a legend, remove it")
