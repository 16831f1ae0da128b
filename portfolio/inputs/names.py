"""Searches all of a graph's names at once, and joins those that are surely one."""

import re
from array import array
from collections.abc import Hashable, Iterable, Sequence

from portfolio.graph.compiled import taken
from portfolio.graph.named import PackedNames, RawGraph
from portfolio.inputs.compiled import packed

WORDS_FOR_NOTHING = (
    *("NULL", "Null", "null", "(null)", "<null>", "[NULL]", "\\N", "None", "NONE", "none", "nil", "undefined"),
    *("NA", "N/A", "n/a", "N.A.", "<NA>", "NaN", "nan", "NaT", "(blank)", "-", "--", "\N{EN DASH}", "\N{EM DASH}"),
)
SHEET_ERRORS = ("#N/A", "#REF!", "#NAME?", "#VALUE!", "#DIV/0!", "#NUM!", "#NULL!")
PLACEHOLDERS = ("?", "...", '"', "\N{DITTO MARK}")  # for a name that is unknown, left out, or in the row above
LIKE_A_LEGEND = ("this looks like a legend", "remove it, or pass --as-written if it is part of the graph")


def spelled(names: Sequence[Hashable]) -> str:
    """One string of all names that are text, each followed by a NUL. Names that are plain numbers may be left out."""
    if isinstance(names, PackedNames):
        return packed(names.text, names.start).decode(errors="surrogatepass")
    return "\0".join([*(name for name in names if isinstance(name, str)), ""])


def mentions(names: Sequence[Hashable], *marks: str) -> bool:
    """Whether any of `marks` occurs within a name, plain numbers aside. It is quick, but may wrongly say yes."""
    text = names.text if isinstance(names, PackedNames) else spelled(names).encode(errors="surrogatepass")
    return any(mark[:1] in text and mark in text for mark in map(str.encode, marks))


def is_among(name: str, names: Sequence[Hashable], *, any_case: bool = False) -> bool:
    """Whether `name` is one of `names`, ignoring case with `any_case`. A plain number such as "12" may be missed."""
    text = f"\0{spelled(names)}" if name and mentions(names, name[0].lower(), name[0].upper()) else ""
    return has_name(text.lower(), name.lower()) if any_case else has_name(text, name)


def rename(graph: RawGraph, names: Iterable[Hashable]) -> None:
    """Give the vertices these `names`, in order and in place. Those that get the same name become one vertex."""
    number: dict[Hashable, int] = {}
    numbers = array("i", [number.setdefault(name, len(number)) for name in names])
    graph.names, graph.tails, graph.heads = list(number), *(taken(numbers, e) for e in (graph.tails, graph.heads))


def has_name(text: str, name: str) -> bool:
    """Whether `name` is one of the names in `text`, which has a NUL before and after each."""
    return all(map(text.__contains__, name)) and f"\0{name}\0" in text


def is_legend(title: str) -> bool:
    """Whether a subgraph or a vertex of a drawing goes by a name that is usual for its legend."""
    words = re.sub("<[^<>]*>", "", title)
    return bool(re.fullmatch(r"(?i)(cluster)?[\W_]*(legend|key|legend\w+|\w+legend)[\W\d_]*", words))
