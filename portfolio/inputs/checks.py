"""Doubts about names, for tables and plain lines. Formats with a grammar, and graph objects, mean what they say."""

import itertools
import operator
import re
from collections.abc import Hashable, Sequence

from portfolio.graph.named import PackedNames, RawGraph
from portfolio.inputs.compiled import tally
from portfolio.inputs.names import PLACEHOLDERS, SHEET_ERRORS, WORDS_FOR_NOTHING, has_name, spelled
from portfolio.inputs.report import Report
from portfolio.inputs.text.source import Source

FIRST_FEW = 3000  # how many arcs or names suffice as a sample of all
IF_A_VERTEX = "or pass --as-written if it is a vertex"
# As a float or a spreadsheet writes a long id: 1.23457E+11, or 1541000000001000000.0. R's exact 1e+05 is shorter.
_ROUNDED = r"\0(-?\d(?:[.,]\d+)?[eE]\+(?:1[1-9]|[2-9]\d)|-?\d{16,}[.,]0+)\0"
_INVISIBLE = "[\u00ad\u200b-\u200f\u2060\ufeff]"


def doubt_names(report: Report, graph: RawGraph) -> None:
    """Doubt names that look damaged, missing or misspelled.

    Does nothing if the input only lists arcs of a graph that was read before, as for `--keep`.
    """
    if report.vertices is None and (text := spelled(graph.names)):
        _doubt_damage(report, f"\0{text}")
        _doubt_near_twins(report, graph.names, f"\0{text}")
        if isinstance(report, Source) and report.reading.format != "sif":
            _doubt_comments(report, f"\0{text}")


def doubt_rounded(report: Report, name: object) -> None:
    cause = f"{name!r} looks like a long id that was rounded as a float"
    report.doubt(report.place_of(name), cause, f"save the ids again as text, {IF_A_VERTEX}")


def _doubt_damage(report: Report, text: str) -> None:
    """Raise a doubt for names with control codes, or like 1.2E+15 or NULL. `text` has all names, between NULs."""
    if not text.replace("\0", " ").isprintable() and (code := re.search("[\1-\b\v\f\x0e-\x1f\x7f-\x9f]", text)):
        name = text[text.rindex("\0", 0, code.start()) + 1 : text.index("\0", code.start())]
        cause = f"the name {name[:60]!a} holds a control code, such as a terminal's color"
        report.doubt(report.place_of(name), cause, f"remove that, {IF_A_VERTEX}")
    if ("+" in text or ".0" in text or ",0" in text) and (rounded := re.search(_ROUNDED, text)):
        doubt_rounded(report, rounded[1])
    long_ids = re.findall(r"\0([1-9]\d{16,})(?=\0)", text[:FIRST_FEW])
    if len(long_ids) > 2 and not any(name[15:].strip("0") for name in long_ids):  # a spreadsheet keeps 15 digits
        doubt_rounded(report, long_ids[0])
    for word in (word for word in (*WORDS_FOR_NOTHING, *SHEET_ERRORS, *PLACEHOLDERS) if has_name(text, word)):
        report.doubt(report.place_of(word), f"{word!r} looks like a missing value", f"leave it out, {IF_A_VERTEX}")


def _folded(text: str) -> str:
    """Normalize the names in `text`, which has a NUL before and after each, so that similar spellings become equal.

    Applies NFKC and case folding, strips blanks, and shrinks inner runs of them to one. Drops invisible characters, a
    pair of ', ` or ** around a name, and a period after it. A whole number such as +007.0 becomes 7.
    """
    if not text.isascii():
        from unicodedata import normalize

        text = normalize("NFKC", re.sub(_INVISIBLE, "", text)).replace("\N{IDEOGRAPHIC FULL STOP}", ".")
    if " " in text or "\t" in text:
        text = " ".join(text.split()).replace(" \0", "\0").replace("\0 ", "\0")
    if any(mark in text for mark in "'`*"):
        text = re.sub(r"(?<=\0)('|`|\*\*)([^\0]+)\1(?=\0)", r"\2", text)
    if "\0" + "0" in text or "\0+" in text or ".0" in text or ",0" in text:
        text = re.sub(r"\0\+?0*(\d+)(?:[.,]0+)?(?=\0)", "\0" + r"\1", text)
    return re.sub(r"\.\0(?<!\0..)", "\0", text.casefold())


def _doubt_near_twins(report: Report, names: Sequence[Hashable], text: str) -> None:
    """Doubt two names that `_folded` makes equal, such as "Ann" and "ann". `text` has all names, between NULs."""
    has_both_cases = any(letter in text and letter.upper() in text for letter in "abcdefghijklmnopqrstuvwxyz")
    folded = _folded(text)
    if folded == (text if has_both_cases or not text.isascii() else text.lower()):
        return
    words, has_decimals = folded.split("\0")[1:-1], isinstance(names, PackedNames) and names.decimals
    if len(set(words)) == len(words) and not (has_decimals and any(map(str.isdecimal, words))):
        return
    first: dict[str, str] = {}
    for name in (name for name in names if isinstance(name, str)):
        if (twin := first.setdefault(_folded(f"\0{name}\0"), name)) != name:
            cause = f"{twin[:60]!a} and {name[:60]!a} differ only in spelling: case, blanks, or a number's format"
            way = "spell them alike, or pass --as-written if they are two vertices"
            report.doubt(report.place_of(name), cause, way)
            return


def _doubt_comments(source: Source, text: str) -> None:
    """Doubt a comment such as `#tag b` that names a vertex and so may be an arc. `text` has the names, packed."""
    delimiter = source.reading.delimiter.strip(" ")
    # Between delimiters only `# a remark` is a comment, and between blanks `#remark` is one too.
    pair = rf"( [^{delimiter}\r\n\x22]*)[{delimiter}] *([^{delimiter}\r\n]*)" if delimiter else r"(\S+)[-=> \t]+(\S*)"
    for mark in "#%":
        if (last := source.data.rfind(mark.encode())) < 0:
            continue
        comments = re.compile(rf"{mark}(?<![^\r\n].){pair}".encode()).finditer(source.data, 0, last + 1000)
        for found in itertools.islice(comments, 100):
            first, second = (word.decode(errors="ignore") for word in found.groups())
            if has_name(text, mark + first) or (has_name(text, second) and not has_name(text, first.strip())):
                line = source.line_at(len(source.data[: found.start()].decode()))
                way = "quote its first name if it is an arc, or pass --as-written if it is a comment"
                source.doubt(line, "this line starts like a comment, but names a vertex", way)


def doubt_cut_names(report: Report, graph: RawGraph, *, may_have_blanks: bool) -> None:
    """Doubt a name with a bracket, one of `,;|=`, `->`, or a blank (unless `may_have_blanks`), as wrongly split."""
    ends = (str(graph.names[v]) for v in (*graph.tails[:FIRST_FEW], *graph.heads[:FIRST_FEW]))
    marks = r"[,;|()\[\]{}=]|->" if may_have_blanks else r"[,;|()\[\]{}=\s]|->"
    if name := next(filter(re.compile(marks).search, ends), None):
        cause = f"no arc starts where another ends, and names such as {name[:60]!r} may be cut in the wrong place"
        report.doubt(report.place_of(name), cause, f"put one plain pair on each line, {IF_A_VERTEX}")


def has_path_of_two_arcs(graph: RawGraph) -> bool:
    if not set(graph.tails[:FIRST_FEW]).isdisjoint(graph.heads[:FIRST_FEW]):
        return True
    return any(map(operator.mul, *(tally(ends, len(graph.names)) for ends in (graph.tails, graph.heads))))
