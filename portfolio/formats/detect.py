"""Tells a file's format by its content, and by its name where the content leaves a doubt."""

import re

from portfolio.files import plain_suffix
from portfolio.formats.filetypes import edge_list
from portfolio.formats.shared.columns import Row, is_number, known_columns, overlap
from portfolio.formats.shared.source import Source

SUFFIXES = {
    ".csv": "csv",
    ".tsv": "tsv",
    ".tab": "tsv",
    ".adjlist": "adjacency",
    ".dot": "dot",
    ".gv": "dot",
    ".graphml": "graphml",
    ".gml": "gml",
    ".gexf": "gexf",
    ".paj": "pajek",
    ".mtx": "mtx",
    ".dimacs": "dimacs",
    ".json": "json",
}

_DOT_COMMENTS = r"(?:\s+|//.*|#.*|/\*(?s:.*?)\*/)*+"
_DOT_NAME = r'(?:"(?:[^"\\]|\\.)*+"|<.*>|[^\s{]+)?'
# Each format, the characters that its first line of content can start with, and its opening.
_OPENINGS = (
    ("json", "{[", r'\s*(\{\s*["}]|\[\s*([\[{]|\]\s*$))'),
    ("graphml", "<", r"(?s)\s*(?=<).*?<(\w+:)?graphml[\s>]"),
    ("gexf", "<", r"(?s)\s*(?=<).*?<(\w+:)?gexf[\s>]"),
    ("pajek", "*", r"(?i)(?:\s+|[%#].*)*+\*(vertices|network|partition|vector)\b"),
    ("dot", "sSdDgG/", rf"(?i){_DOT_COMMENTS}(strict\s+)?(di)?graph\b{_DOT_COMMENTS}{_DOT_NAME}{_DOT_COMMENTS}\{{"),
    ("gml", "gGCcVv", r'(?i)(?:\s+|#.*|(?:creator|version|comment)\s+(?:"[^"]*"|\S+))*+graph\s*\['),
    ("dimacs", "cp", r"(?:\s+|[%#].*|c\b.*)*+p[ \t]+\S+[ \t]+\d+[ \t]+\d+\s*(\n[acenv]\b|$)"),
)


def _by_opening(source: Source) -> str | None:
    if source.sample.lstrip()[:20].lower().lstrip("%").startswith("matrixmarket"):
        return "mtx"
    first = next((line for line in map(str.strip, source.sample.split("\n")) if line and line[0] not in "#%"), " ")
    for name, initials, opening in _OPENINGS:
        if first[0] in initials and re.match(opening, source.sample):
            return name
    if first.startswith("<") and re.match(r"(?i)<(\?xml|!doctype|!--|html|svg)", first):
        if plain_suffix(source.name) in (".graphml", ".gexf") or "<!ENTITY" in source.sample:
            return SUFFIXES.get(plain_suffix(source.name), "graphml")
        raise source.error(1, "this is XML or HTML, but neither GraphML nor GEXF")
    return None


def _fit(rows: list[Row]) -> tuple[bool, bool, bool, int]:
    """How well one way of splitting lines gives a table of arcs; more is better."""
    full = [cells for _, cells in rows if len(cells) > 1]
    has_header = any(known_columns(cells) for cells in full[:12])
    numeric = bool(full) and all(cells[0].isdecimal() and cells[1].isdecimal() for cells in full[len(full) > 1 :])
    splits = 2 * len(full) > len(rows)
    return has_header and splits, numeric and splits, splits, overlap(rows)


def choose_delimiter(source: Source, candidates: str) -> tuple[str, tuple[bool, bool, bool, int]]:
    from portfolio.formats.shared import delimited as table

    if declared := table.declared_delimiter(source):
        return declared, (True, True, True, 0)
    present = [delimiter for delimiter in candidates if delimiter in source.sample] or [candidates[0]]
    return max(((d, _fit(table.sample_rows(source, d))) for d in present), key=lambda candidate: candidate[1])


def detect_format(source: Source) -> str:
    if source.sample.startswith(edge_list.OWN_OPENING):
        return "edgelist"
    if found := _by_opening(source):
        return found
    by_name = SUFFIXES.get(plain_suffix(source.name))
    rows = edge_list.sample_rows(source)
    all_numbers = bool(rows) and all(len(cells) > 1 and all(map(is_number, cells)) for _, cells in rows)
    if all_numbers and by_name != "adjacency" and not any("," in cell for _, cells in rows for cell in cells[:2]):
        one_tab_each = "\t" in source.sample and 2 * source.sample.count("\t\t") < len(rows)
        has_empty_cell = one_tab_each and (b"\t\t" in source.data or b"\n\t" in source.data)
        return "tsv" if has_empty_cell else "edgelist"
    if by_name not in (None, "csv", "tsv"):
        return by_name
    if edge_list.is_commit_list(rows):
        return "adjacency"
    if rows and any(delimiter in source.sample for delimiter in ",;\t|"):
        delimiter, fit = choose_delimiter(source, "\t,;|" if by_name == "tsv" else ",;\t|")
        # Blanks include tabs, so a tab that splits every line wins a tie too: the names may have spaces.
        blanks = _fit(rows)
        if fit > blanks or (fit[2] and fit[:2] >= blanks[:2] and (by_name or delimiter == "\t" or fit == blanks)):
            return "tsv" if delimiter == "\t" else "csv"
    return "edgelist"
