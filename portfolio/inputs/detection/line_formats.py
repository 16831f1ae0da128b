"""Detects the line formats that have no signature, as opposed to edge lists. Each test must fit all the first rows."""

import re

from portfolio.inputs.headers import known_columns
from portfolio.inputs.reading import Row
from portfolio.inputs.table.columns import is_number
from portfolio.inputs.table.sample import overlap
from portfolio.inputs.table.table import TextTable
from portfolio.inputs.text.source import Source

_ARROWS = ("->", "=>", ">>", "<-", "<<", "→", "⟶", "←", " > ", " -- ")


def _is_flow(source: Source, rows: list[Row], lines: list[str]) -> bool:
    is_count = len(rows[0][1]) == 1 and rows[0][1][0].isdecimal() and source.sample.lstrip().startswith("#")
    return is_count and (len(rows) == 1 or len(rows[1][1]) in (1, 3) or source.data.count(b"\n#") > 1)


def _is_multiline(source: Source, rows: list[Row], lines: list[str]) -> bool:
    has_later_dictionary = "{" not in lines[0] and any(re.match(r"[^\s{]+[ \t,;|]\{", line) for line in lines)
    return has_later_dictionary and all(re.search(r"[ \t,;|](\d+|\{.*\})$", line) for line in lines)


def _is_metis(source: Source, rows: list[Row], lines: list[str]) -> bool:
    counts = rows[0][1]
    if not 2 <= len(counts) <= 3 or not all(len(cell) < 19 and cell.isdecimal() for _, cells in rows for cell in cells):
        return False
    if len({len(cells) for _, cells in rows[1:]}) == 1 and (len(rows) > 100 or "\n\n" not in source.sample.strip()):
        return False
    body = [line for line in source.data.lstrip().splitlines() if not line.startswith((b"%", b"#"))][1:]
    filled, listed = sum(bool(line.strip()) for line in body), sum(len(line.split()) for line in body)
    is_listing = filled != int(counts[1]) or any(len(cells) != 2 for _, cells in rows[1:])
    has_more_lines = bool(b"".join(body[int(counts[0]) :]).strip())
    return is_listing and listed in (int(counts[1]), 2 * int(counts[1])) and not has_more_lines


def _is_tgf(source: Source, rows: list[Row], lines: list[str]) -> bool:
    if "\n#" not in source.sample:
        return False
    marks = (number for number, line in enumerate(source.sample.split("\n"), 1) if line.strip() == "#")
    mark = next((number for number in marks if number > rows[0][0]), 0)
    ids = [cells[0] for number, cells in rows if number < mark]
    ends = {end for number, cells in rows if number > mark for end in cells[:2]}
    captions = {cell for number, cells in rows if number < mark for cell in cells[1:]}
    return bool(ends and ids) and len(set(ids)) == len(ids) and ends <= set(ids) and captions.isdisjoint(ids)


def _is_arrows(source: Source, rows: list[Row], lines: list[str]) -> bool:
    if not any(arrow in source.sample for arrow in _ARROWS):
        return False
    counts = [sum(any(arrow in f" {cell} " for arrow in _ARROWS) for cell in cells) for _, cells in rows]
    is_table = source.suffix == ".csv" and all("," in line for line in lines)
    if is_table or all(count == len(cells) > 1 for count, (_, cells) in zip(counts, rows, strict=True)):
        return False  # the arrows are in the names
    others = [cells for count, (_, cells) in zip(counts, rows, strict=True) if not count]
    return 2 * len(others) < len(rows) and all(len(cells) == 1 and "," not in cells[0] for cells in others)


def _is_matrix(source: Source, rows: list[Row], lines: list[str]) -> bool:
    lines = [line for line in lines if line.strip(',;|"-: ')]
    widest = max((len(re.split(r"[\s,;|]", line)) for line in lines[:2]), default=0)
    if widest < 3 or not 1 < len(lines) <= widest + 1:
        return False
    from portfolio.inputs.formats.matrix import without_margin
    from portfolio.inputs.table.matrix import is_square

    is_row = re.compile(rb"(?![#%])(?!\|[-:| ]*$)[ \t,;|\"]*[^ \t,;|\"]").match
    height = sum(map(bool, map(is_row, source.data.splitlines())))
    samples = (without_margin(TextTable(source, delimiter).sample) for delimiter in ";\t|, " if delimiter in lines[-1])
    return any(len(sample) > 1 and is_square([cells for _, cells in sample], height) for sample in samples)


def _is_sif(source: Source, rows: list[Row], lines: list[str]) -> bool:
    """Whether the rows look like SIF: few distinct second words, none a name, and names shared by columns 1 and 3."""
    relations = {cells[1] for _, cells in rows if cells[1:]}
    if not 0 < len(relations) <= min(10, len(rows) // 3) or any(len(cells) == 2 for _, cells in rows):
        return False
    names = {name for _, cells in rows for name in (cells[0], *cells[2:])}
    are_words = all(map(str.isidentifier, relations)) and not any(map(is_number, names))
    return are_words and not known_columns(rows[0][1]) and relations.isdisjoint(names) and overlap(rows, 0, 2) > 0


def _is_adjacency(source: Source, rows: list[Row], lines: list[str]) -> bool:
    """Whether each first name ends in a colon, or the rows look like the output of `git rev-list --parents`."""
    if all(cells[0].endswith(":") and "{" not in cells[0] for _, cells in rows):
        return True
    fields = [field for _, cells in rows for field in cells]
    further = [field for _, cells in rows for field in cells[2:]]
    if further and all(field.isdecimal() and len(field) != len(fields[0]) for field in further):
        return False  # times or amounts
    return not all(map(str.isdecimal, fields)) and all(re.fullmatch(r"[0-9a-f]{7,64}", field) for field in fields)


_TESTS = {
    "flow": _is_flow,
    "multiline": _is_multiline,
    "tgf": _is_tgf,
    "arrows": _is_arrows,
    "matrix": _is_matrix,
    "metis": _is_metis,
    "sif": _is_sif,
    "adjacency": _is_adjacency,
}


def line_format(source: Source, rows: list[Row]) -> str | None:
    """The name of the first line format that fits these first rows, which are split at blanks; or None."""
    text = source.sample.split("\n")
    lines = [text[number - 1].strip() for number, _ in rows]
    return next((name for name, fits in _TESTS.items() if rows and fits(source, rows, lines)), None)
