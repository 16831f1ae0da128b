"""Edge lists: two names per line between blanks, as KONECT, SNAP and NetworkX write them."""

import functools
import re

from portfolio.inputs.compiled import ScanError, Scanner
from portfolio.inputs.formats.dictionaries import attributes
from portfolio.inputs.headers import WEIGHT_HEADERS, key
from portfolio.inputs.marks import LONE_VERTEX, OWN_OPENING
from portfolio.inputs.report import InputGraph
from portfolio.inputs.table.arcs import note_further_words, note_header_among_names, read_table
from portfolio.inputs.table.columns import is_number
from portfolio.inputs.table.layout import find_layout
from portfolio.inputs.table.misreadings import read_checked
from portfolio.inputs.table.table import Row, TextTable
from portfolio.inputs.text.source import Source
from portfolio.inputs.weighing import Weighing, note_ignored_weights

_FIELD = r'"(?:[^"\\]|\\.|"")*"|[^ \t]+'
_SAMPLE_ROWS = 200
_ESCAPES = {"n": "\n", "r": "\r", "t": "\t", '"': '"', "\\": "\\"}


def unquote(field: str) -> str:
    if not field.startswith('"'):
        return field

    def unescape(found: re.Match[str]) -> str:
        return chr(int(found[1], 16)) if found[1] else _ESCAPES.get(found[0][1], found[0])

    return re.sub(r'\\x(0[1-9a-f]|1[0-9a-f])|\\.|""', unescape, field[1:-1])


def sample_rows(source: Source) -> list[Row]:
    return _rows_of(source.sample)


@functools.lru_cache(maxsize=1)
def _rows_of(sample: str) -> list[Row]:
    rows = []
    for number, line in enumerate(sample.split("\n"), 1):
        fields = re.findall(_FIELD, line) if '"' in line or not line.isascii() else line.split()
        if fields and not fields[0].startswith(("#", "%")):
            ends = [i for i, field in enumerate(fields) if field == "#" or (i > 1 and field.startswith("{"))]
            rows.append((number, list(map(unquote, fields[: min(ends, default=None)]))))
            if len(rows) == _SAMPLE_ROWS:
                break
    return rows


class _Lines(TextTable):
    """Shows the first lines as the scanner splits them. The scanner then reads them all, faster than a table would."""

    def __init__(self, source: Source) -> None:
        super().__init__(source, " ")
        self.sample = sample_rows(source)


def refuse_undirected(source: Source) -> None:
    rows = sample_rows(source)
    preamble = source.sample.split("\n")[: rows[0][0] - 1 if rows else None]
    for number, line in enumerate(preamble, 1):
        if re.match(r"%\s*(sym|bip)\b|#\s*undirected\s+(graph|network)", line, re.IGNORECASE):
            raise source.undirected(number, f"the header says {line.strip()[:60]!r}")


def scan(source: Source, skipped_lines: int, *, adjacency: bool, weight: int = -1) -> tuple[Scanner, InputGraph]:
    scanner, weighing = Scanner(source.data, lambda field: unquote(field.decode()).encode()), Weighing(source)
    if weight > 0:
        scanner.collect_weights(weight, weighing.texts, weighing.positions)
    try:
        scanner.scan(skipped_lines, adjacency)
    except ScanError as error:
        raise source.error(*error.args) from None
    if weight > 0 and (b"{" in source.data or b'"' in source.data):
        weighing.texts = [
            weighing.text_of(line, attributes(text)) if text.startswith("{") else unquote(text)
            for text, line in zip(weighing.texts, weighing.positions, strict=True)
        ]
    if b"#" in source.data and LONE_VERTEX.encode() in source.data:
        for field in re.findall(rf"(?m)^{LONE_VERTEX}([^\r\n]+)".encode(), source.data):
            scanner.add_vertex(unquote(field.decode()).encode())
    return scanner, source.graph(*scanner.result(), weighing.weights())


def _extras_may_be_names(rows: list[Row]) -> bool:
    """Without them in the sample, nothing speaks for weights either."""
    names = {name for _, cells in rows for name in cells[:2]}
    extras = {cell for _, cells in rows for cell in cells[2:]}
    if not extras or not all(map(is_number, extras)):
        return True
    return all(map(str.isdecimal, extras)) and any(map(str.isdecimal, names))


def _refuse_ambiguous_columns(source: Source, rows: list[Row], scanner: Scanner) -> None:
    advice = "pass --format edgelist to ignore all but two columns, or --format adjacency to read each as a head"
    if odd_line := scanner.odd_line if _extras_may_be_names(rows) else scanner.odd_word_line:
        raise source.error(odd_line, f"the number of columns changes; quote names with spaces, {advice}")


def _blank_repeats(source: Source, header_line: int) -> None:
    """Files that were joined end to end repeat their header."""
    header = source.sample.split("\n")[header_line - 1].encode()
    if source.data.count(header) > 1:
        data, count = re.subn(rb"(?m)^" + re.escape(header) + rb"(?=\r?$)", b"", source.data)
        source.replace_data(data)
        if count > 1:
            source.notice("rows that repeat the header were skipped")


def _note_further_columns(source: Source, rows: list[Row], scanner: Scanner, titles: list[str]) -> None:
    has_columns = bool(scanner.extra_columns or scanner.odd_line)
    has_numbers = any(is_number(cell) for _, cells in rows for cell in cells[2:]) or not scanner.word_line
    if titles[2:]:
        source.reading["ignored columns"] = ", ".join(t for t in titles[2:] if t != source.reading.get("weights"))
    elif scanner.word_line:
        note_further_words(source, scanner.word_line)
    is_weight_titled = not WEIGHT_HEADERS.isdisjoint(map(key, titles[2:]))
    if (has_columns and (has_numbers or is_weight_titled)) or (b"{" in source.data and b"'weight'" in source.data):
        note_ignored_weights(source)


def _read_arcs(source: Source) -> InputGraph:
    table, wanted = _Lines(source), source.weight
    has_dictionaries = bool(wanted) and re.search(r"(?m)^[^#%].*\s\{", source.sample) is not None
    source.weight = False if has_dictionaries else wanted  # a dictionary's key is no column
    layout = find_layout(source, table)
    source.weight = wanted
    if layout[:2] != (0, 1) or layout.lists:
        source.reading["separator"] = "spaces"
        return read_table(source, TextTable(source, " "))
    header_line, titles = layout.header or (0, list(layout.titles))
    if header_line:
        _blank_repeats(source, header_line)
    scanner, graph = scan(source, header_line, adjacency=False, weight=2 if has_dictionaries else layout.weight)
    rows = [row for row in table.sample if row[0] > header_line]
    if not (source.format_was_named or source.columns.tail or source.sample.startswith("% asym")):
        _refuse_ambiguous_columns(source, rows, scanner)
    note_header_among_names(source, layout, graph.names)
    _note_further_columns(source, rows, scanner, titles)
    return graph


def read(source: Source) -> InputGraph:
    refuse_undirected(source)
    if not source.data.startswith(OWN_OPENING.encode()):
        return read_checked(source, _Lines(source), _read_arcs)
    if source.columns.header is None:
        source.columns = source.columns._replace(header=False)
    return _read_arcs(source)
