"""Checks the finished graph for signs of a misreading that no reader foresaw. Each sign gets a notice."""

import itertools
import operator
import re
from collections.abc import Hashable, Sequence

from portfolio.graph.named import PackedNames, RawGraph
from portfolio.inputs.compiled import tally
from portfolio.inputs.headers import COLUMN_WORDS, END_HEADERS, key, known_columns
from portfolio.inputs.names import WORDS_FOR_NOTHING, has_name, listed, spelled, visible
from portfolio.inputs.report import InputGraph, Report
from portfolio.inputs.text.source import Source

FIRST_FEW = 3000  # how many arcs or names suffice as a sample of all
# As a float or a spreadsheet writes a long id: 1.23457E+11, or 1541000000001000000.0. R's exact 1e+05 is shorter.
_ROUNDED = r"\0(-?\d(?:[.,]\d+)?[eE]\+(?:1[1-9]|[2-9]\d)|-?\d{16,}[.,]0+)\0"
_TIGHT_COMMENT = rb"(?<![^\r\n].)([^\s#%]\S*)(?:[ \t]+(?:[-=>]+[ \t]+)?(\S+))?"  # what follows # or %
_ODD_NUMBER = r"\0(?!-?[1-9]\d*\0)([-+]?\d{1,40}(?:[.,]\d{1,40})?(?:[eE][-+]\d\d?)?)(?=\0)"


def check_graph(report: Report, graph: InputGraph) -> None:
    """Report signs of a misreading, unless the input lists its vertices: there a slip shows as an unlisted vertex."""
    if graph.lists_vertices:
        return
    if not isinstance(graph.names, PackedNames) and not set(map(type, graph.names)) <= {str}:
        _note_odd_objects(report, graph.names)
    if text := spelled(graph.names):
        text, folded = f"\0{text}", _folded(f"\0{text}")
        _note_odd_texts(report, text, folded)
        _note_near_twins(report, graph.names, text, folded)
        _note_spellings_of_a_number(report, graph.names, text)
        _note_header_as_arc(report, graph, folded)
        if isinstance(report, Source):
            _note_arcs_as_comments(report, text)
    _note_separate_ends(report, graph)


def _note_odd_objects(report: Report, names: Sequence[Hashable]) -> None:
    if set(map(type, names)) <= {int}:
        return
    from numbers import Number

    if gaps := [name for name in names if name is None or (isinstance(name, float) and name != name)]:
        report.guess(f"{gaps[0]!r} was taken as a vertex; if it means a missing value, drop those arcs")
    if rounded := [name for name in names if isinstance(name, float) and abs(name) >= 2**53]:
        _note_rounded(report, rounded[0])
    texts = {name for name in names if isinstance(name, str)}
    if twins := [name for name in names if isinstance(name, Number) and str(name) in texts]:
        report.guess(f"{twins[0]!r} and {str(twins[0])!r} are two vertices")


def _note_rounded(report: Report, name: object) -> None:
    report.guess(f"{name!r} looks like a long id that was rounded as a float; if so, save the ids again as text")


def _note_odd_texts(report: Report, text: str, folded: str) -> None:
    """Report control codes, rounded ids and missing values among the names in `text`, which NULs separate."""
    if not text.replace("\0", " ").isprintable() and (code := re.search("[\1-\b\v\f\x0e-\x1f\x7f-\x9f]", text)):
        name = text[text.rindex("\0", 0, code.start()) + 1 : text.index("\0", code.start())]
        report.guess(f"the name {name[:60]!a} holds a control code; if that is a terminal's color, remove it")
    if ("+" in text or ".0" in text or ",0" in text) and (rounded := re.search(_ROUNDED, text)):
        _note_rounded(report, rounded[1])
    long_ids = re.findall(r"\0([1-9]\d{16,})(?=\0)", text[:FIRST_FEW])
    if len(long_ids) > 2 and not any(name[15:].strip("0") for name in long_ids):  # a spreadsheet keeps 15 digits
        _note_rounded(report, long_ids[0])
    for word in ["", *WORDS_FOR_NOTHING]:
        if has_name(text if word else folded, word):
            report.guess(f"{word!r} was taken as a vertex; if it means a missing value, leave it out")
            break


def _folded(text: str) -> str:
    """Normalize the NUL-separated names in `text`: letter case, character width, blanks and a final full stop."""
    if not text.isascii():
        from unicodedata import normalize

        text = normalize("NFKC", visible(text)).replace("\N{IDEOGRAPHIC FULL STOP}", ".")
    if " " in text or "\t" in text:
        text = " ".join(text.split()).replace(" \0", "\0").replace("\0 ", "\0")
    return re.sub(r"\.\0(?<!\0..)", "\0", text.casefold())


def _note_near_twins(report: Report, names: Sequence[Hashable], text: str, folded: str) -> None:
    has_both_cases = any(letter in text and letter.upper() in text for letter in "abcdefghijklmnopqrstuvwxyz")
    if folded == text or not (has_both_cases or not text.isascii() or any(map(text.__contains__, ". \t"))):
        return
    words, has_decimals = folded.split("\0")[1:-1], isinstance(names, PackedNames) and names.decimals
    if len(set(words)) == len(words) and not (has_decimals and any(map(str.isdecimal, words))):
        return
    first: dict[str, str] = {}
    for name in listed(names):
        if isinstance(name, str) and (twin := first.setdefault(_folded(f"\0{name}\0"), name)) != name:
            spell = ascii if visible(twin) == visible(name) else repr
            pair = f"{spell(twin[:60])} and {spell(name[:60])}"
            report.guess(f"{pair} were read as two vertices; if they are one, spell them alike")
            return


def _note_spellings_of_a_number(report: Report, names: Sequence[Hashable], text: str) -> None:
    may_have_some = "\0" + "0" in text or "\0-0" in text or any(map(text.__contains__, "+.,"))
    if not (may_have_some and (odd := list(itertools.islice(re.finditer(_ODD_NUMBER, text, re.ASCII), FIRST_FEW)))):
        return
    from decimal import Decimal

    plain = [*names.decimals, *re.findall(r"\0(-?[1-9]\d*)(?=\0)", text)] if isinstance(names, PackedNames) else names
    known, first = set(plain), dict[Decimal, str]()
    for name in (found[1] for found in odd):
        value = Decimal(name.replace(",", "."))
        is_plain_known = value == int(value) and not known.isdisjoint((int(value), str(int(value))))
        if (twin := str(int(value)) if is_plain_known else first.setdefault(value, name)) != name:
            report.guess(f"{twin!r} and {name!r} are one number, but were read as two vertices, since names are text")
            return


def copies_of_lone_first_arc(graph: RawGraph) -> int:
    """How often the first arc occurs, if it touches no other. Otherwise 0."""
    tail, head = graph.tails[0], graph.heads[0]
    out_degree, in_degree = (tally(ends, len(graph.names)) for ends in (graph.tails, graph.heads))
    if in_degree[tail] or out_degree[head] or out_degree[tail] != in_degree[head]:
        return 0
    arcs = zip(graph.tails, graph.heads, strict=True)
    return 1 if out_degree[tail] == 1 else out_degree[tail] * all((u == tail) == (v == head) for u, v in arcs)


def _note_header_as_arc(report: Report, graph: InputGraph, folded: str) -> None:
    """Report an arc that may be a header, since its ends are named like titles and it touches no other arc."""
    layout, pairs = graph.reading.layout, list(END_HEADERS)
    if layout and layout.header:
        pairs.append((layout.title(layout.tail).casefold(), layout.title(layout.head).casefold()))
    if len(graph.tails) > 2 and (not layout or layout.header) and (copies := copies_of_lone_first_arc(graph)):
        tail, head = (str(graph.names[ends[0]]).casefold() for ends in (graph.tails, graph.heads))
        pairs += [(tail, head)] * (copies > 1 or COLUMN_WORDS.issuperset((key(tail), key(head))))
    for pair in (pair for pair in pairs if all(has_name(folded, word) for word in pair)):
        ends = {v for v, name in enumerate(listed(graph.names)) if isinstance(name, str) and name.casefold() in pair}
        arcs = [arc for arc in zip(graph.tails, graph.heads, strict=True) if not ends.isdisjoint(arc)]
        if 0 < len(arcs) < len(graph.tails) and all(map(ends.issuperset, arcs)):
            arc = " -> ".join(repr(graph.names[v]) for v in arcs[0])
            report.guess(f"{arc} was read as an arc; if it is a header, remove it")


def _note_arcs_as_comments(source: Source, text: str) -> None:
    """Report a skipped line `#tag b` as a possible arc if other names start so, or `b` is a vertex and `tag` none."""
    is_at_blanks = source.reading.delimiter == " " or source.reading.format in ("arrows", "multiline")
    for mark in (b"#", b"%") if is_at_blanks else ():
        end = source.data.rfind(mark) + 1000  # which spares searching a file that has comments only at its top
        for found in itertools.islice(re.compile(mark + _TIGHT_COMMENT).finditer(source.data, 0, end), 20):
            first, second = (own.decode() for own in found.groups(b"\0"))
            if "\0#" in text or "\0%" in text or (has_name(text, second) and not has_name(text, first)):
                source.note_comment(source.line_at(len(source.data[: found.start()].decode())))


def has_path_of_two_arcs(graph: RawGraph) -> bool:
    if not set(graph.tails[:FIRST_FEW]).isdisjoint(graph.heads[:FIRST_FEW]):
        return True
    return any(map(operator.mul, *(tally(ends, len(graph.names)) for ends in (graph.tails, graph.heads))))


def _note_separate_ends(report: Report, graph: InputGraph) -> None:
    """Report if no arc starts where another ends. Most misreadings of tables or plain lines leave such a funnel."""
    layout, is_plain_lines = graph.reading.layout, graph.reading.format in ("adjacency", "arrows", "sif")
    if not (layout or is_plain_lines) or len(graph.tails) < 2 or has_path_of_two_arcs(graph):
        return
    is_layout_sure = report.format_was_named or not report.name or (layout and known_columns(layout.titles))
    if is_layout_sure and (len(graph.tails) < 4 or min(len(set(graph.tails)), len(set(graph.heads))) < 2):
        return
    arc = " -> ".join(f"{graph.names[ends[0]]!r:.42}" for ends in (graph.tails, graph.heads))
    tell = report.guess if report.columns.tail else report.note_misfit
    tell(f"no arc starts where another ends; if {arc} is no arc, or its ends are spelled unalike, this was misread")
