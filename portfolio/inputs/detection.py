"""Tells a file's format by its signature, its extension, or the marks on its lines. Other text is a table of arcs."""

import re

from portfolio.inputs.catalog import DOT_AFTER_TEXT, FORMATS, format_by_suffix
from portfolio.inputs.formats.delimited import choose_delimiter
from portfolio.inputs.formats.matrix import is_square_text
from portfolio.inputs.marks import OWN_OPENING
from portfolio.inputs.reading import Row
from portfolio.inputs.report import ColumnChoice
from portfolio.inputs.table.table import TextTable
from portfolio.inputs.text import unsupported
from portfolio.inputs.text.source import Source

_ARROWS = ("->", "=>", ">>", "<-", "<<", "→", "⟶", "←", " > ", " -- ")
_MERMAID = r"(?m)(?:^|>|%%)[ \t]*(flowchart(-elk)?|graph)( +(TB|TD|BT|BR|RL|LR))? *(?=;|%%|\r?$)"


def format_by_opening(source: Source) -> str | None:
    """The name of the format whose signature starts the text, such as "dot" for `digraph {`; or None."""
    if source.sample.lstrip()[:20].lower().lstrip("%").startswith("matrixmarket"):
        return "mtx"
    first = next((line for line in map(str.strip, source.sample.split("\n")) if line and line[0] not in "#%"), " ")
    for entry in FORMATS.values():
        if first[0] in entry.initials and re.match(entry.opening, source.sample):
            is_undirected_dot = entry.name == "dot" and first.startswith("graph")
            return "mermaid" if is_undirected_dot and _is_mermaid(source) else entry.name
    return None


def _embedded_format(source: Source) -> str | None:
    """The format of a graph that other text may surround, or None.

    It finds DOT between log lines, Mermaid in a page, and GraphML or GEXF by the file's suffix. Raises InputError for
    other XML or HTML.
    """
    if "digraph" in source.sample and re.search(DOT_AFTER_TEXT, source.sample):
        return "dot"
    if _is_mermaid(source):
        return "mermaid"
    if re.match(r"(?i)\s*<(\?xml|!doctype|!--|html|svg|table)", source.sample):
        if source.suffix in (".graphml", ".gexf") or "<!ENTITY" in source.sample:
            return format_by_suffix(source.suffix) or "graphml"
        raise source.error(1, "this is XML or HTML, but neither GraphML nor GEXF")
    return None


def _is_mermaid(source: Source) -> bool:
    """Whether the text has a Mermaid header, and links, shapes or a Mermaid suffix too: `graph` alone may be DOT."""
    text = source.text if source.sample.lstrip().startswith(("<", "---", "%%{")) else source.sample
    if not (("flowchart" in text or "graph" in text) and (header := re.search(_MERMAID, text))):
        return False
    signs = r"--(>|&gt;)" if header[1] == "graph" and not header[3] else r"--|==|-\.|\[|\("
    return source.suffix in (".mmd", ".mermaid") or bool(re.compile(signs).search(text, header.end()))


def _has_arrows(source: Source, rows: list[Row], lines: list[str]) -> bool:
    if not any(arrow in source.sample for arrow in _ARROWS):
        return False
    counts = [sum(any(arrow in f" {cell} " for arrow in _ARROWS) for cell in cells) for _, cells in rows]
    is_table = source.suffix == ".csv" and all("," in line for line in lines)
    if is_table or all(count == len(cells) > 1 for count, (_, cells) in zip(counts, rows, strict=True)):
        return False  # the arrows are in the names
    others = [cells for count, (_, cells) in zip(counts, rows, strict=True) if not count]
    return 2 * len(others) < len(rows) and all(len(cells) == 1 and "," not in cells[0] for cells in others)


def _has_tgf_divider(source: Source, rows: list[Row]) -> bool:
    """Whether the text is laid out as TGF: lines with distinct ids, a line `#`, and then arcs between those ids."""
    lines = source.sample.split("\n") if "\n#" in source.sample else []
    mark = next((number for number, line in enumerate(lines, 1) if line.strip() == "#" and number > rows[0][0]), 0)
    ids = [cells[0] for number, cells in rows if number < mark]
    ends = {end for number, cells in rows if number > mark for end in cells[:2]}
    return bool(ends and ids) and len(set(ids)) == len(ids) and ends <= set(ids)


def _format_by_marks(source: Source, rows: list[Row]) -> str | None:
    """Guess the format's name from marks such as "->" or "a:" in `rows`, the first lines split at blanks; or None."""
    text, first = source.sample.split("\n"), rows[0][1]
    lines = [text[number - 1].strip() for number, _ in rows]
    is_count = len(first) == 1 and first[0].isdecimal() and source.sample.lstrip().startswith("#")
    if is_count and (len(rows) == 1 or len(rows[1][1]) in (1, 3) or source.data.count(b"\n#") > 1):
        return "flow"
    has_later_dictionary = "{" not in lines[0] and any(re.match(r"[^\s{]+[ \t,;|]\{", line) for line in lines)
    if has_later_dictionary and all(re.search(r"[ \t,;|](\d+|\{.*\})$", line) for line in lines):
        return "multiline"
    if _has_tgf_divider(source, rows):
        return "tgf"
    if _has_arrows(source, rows, lines):
        return "arrows"
    words = [word for _, cells in rows for word in cells]
    are_commits = all(len(word) == len(words[0]) and re.fullmatch("[0-9a-f]{7,64}", word) for word in words)
    has_colons = all(cells[0].endswith(":") and "{" not in cells[0] for _, cells in rows)
    has_one_width = len({len(cells) for _, cells in rows}) == 1 and len(first) == 2
    return "adjacency" if has_colons or (are_commits and not has_one_width and not "".join(words).isdecimal()) else None


def detect_format(source: Source) -> str:
    if source.data.startswith(OWN_OPENING.encode()):
        return "edgelist"
    if not source.reading.container and (found := format_by_opening(source) or _embedded_format(source)):
        return found
    if (by_name := format_by_suffix(source.suffix)) not in (None, "csv", "tsv", "adjacency"):
        return str(by_name)
    rows = TextTable(source, " ").sample if source.columns == ColumnChoice() else []
    if rows and (refusal := unsupported.by_text(source.sample, source.suffix)):
        raise source.error(None, refusal)
    by_marks = _format_by_marks(source, rows) if rows else None
    if by_name == "adjacency":
        return "multiline" if by_marks == "multiline" else by_name
    if by_marks:
        return by_marks
    delimiter = choose_delimiter(source)
    if rows and is_square_text(TextTable(source, delimiter)):
        return "matrix"
    return {" ": "edgelist", "\t": "tsv"}.get(delimiter, "csv")
