"""Edge lists: two names per line between blanks, as KONECT, SNAP and NetworkX write them."""

import functools
import re

from portfolio.graph.named import PackedNames, RawGraph
from portfolio.inputs.builder import raw_graph
from portfolio.inputs.compiled import ScanError, Scanner
from portfolio.inputs.formats.delimited import read_table
from portfolio.inputs.formats.dictionaries import attributes
from portfolio.inputs.marks import LONE_VERTEX, OWN_OPENING
from portfolio.inputs.table.layout import Row, describe, find_layout, is_number, weight_column
from portfolio.inputs.table.misreadings import read_with_doubt
from portfolio.inputs.text.source import Source

# Our writer's first line. Under it nothing is guessed, so that a first arc "source target" is no header.
# A comment to other programs, and to us a vertex without arcs.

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


def refuse_undirected(source: Source, rows: list[Row]) -> None:
    preamble = source.sample.split("\n")[: rows[0][0] - 1 if rows else None]
    for number, line in enumerate(preamble, 1):
        if re.match(r"%\s*(sym|bip)\b|#\s*undirected\s+(graph|network)", line, re.IGNORECASE):
            raise source.undirected(number, f"the header says {line.strip()[:60]!r}")


def _open_dictionaries(source: Source) -> None:
    weighing = source.weighing
    texts, lines, weighing.texts, weighing.places = weighing.texts, weighing.places, [], []
    for text, line in zip(texts, lines, strict=True):
        if text.startswith("{"):
            weighing.take(line, attributes(text))
        else:
            weighing.add(line, unquote(text))


def scan(source: Source, skipped_lines: int, *, adjacency: bool, weight: int = -1) -> tuple[Scanner, RawGraph]:
    scanner = Scanner(source.data, lambda field: unquote(field.decode()).encode())
    if weight > 0:
        scanner.collect_weights(weight, source.weighing.texts, source.weighing.places)
    try:
        scanner.scan(skipped_lines, adjacency)
    except ScanError as error:
        raise source.error(*error.args) from None
    if weight > 0 and (b"{" in source.data or b'"' in source.data):
        _open_dictionaries(source)
    if LONE_VERTEX in source.sample:
        for field in re.findall(rf"(?m)^{LONE_VERTEX}([^\r\n]+)".encode(), source.data):
            scanner.add_vertex(unquote(field.decode()).encode())
    tails, heads, decimals, text, start = scanner.result()
    return scanner, raw_graph(source, PackedNames(decimals, text, start), tails, heads)


def _extras_may_be_names(rows: list[Row]) -> bool:
    """Without them in the sample, nothing speaks for weights either."""
    names = {name for _, cells in rows for name in cells[:2]}
    extras = {cell for _, cells in rows for cell in cells[2:]}
    if not extras or not all(map(is_number, extras)):
        return True
    return all(map(str.isdecimal, extras)) and any(map(str.isdecimal, names))


def _refuse_ambiguous_columns(source: Source, rows: list[Row], scanner: Scanner) -> None:
    advice = "pass --format edgelist to ignore all but two columns, or --format adjacency to read each as a head"
    if odd_line := scanner.odd_line if _extras_may_be_names(rows) else scanner.wordy_line:
        raise source.error(odd_line, f"the number of columns changes; quote names with spaces, {advice}")


def _blank_repeats(source: Source, header_line: int) -> None:
    """Files that were joined end to end repeat their header."""
    header = source.sample.split("\n")[header_line - 1].encode()
    if source.data.count(header) > 1:
        source.data = re.sub(rb"(?m)^" + re.escape(header) + rb"(?=\r?$)", b"", source.data)


def read(source: Source) -> RawGraph:
    return (
        _read(source) if source.sample.startswith(OWN_OPENING) else read_with_doubt(source, sample_rows(source), _read)
    )


def _read(source: Source) -> RawGraph:
    choice = source.columns
    rows = sample_rows(source)
    refuse_undirected(source, rows)
    if source.sample.startswith(OWN_OPENING) and choice.header is None:
        choice = choice._replace(header=False)
    layout = find_layout(source, rows, choice, delimited=False)
    if layout[:2] != (0, 1) or layout.lists:
        return read_table(source, " ", choice)
    describe(source, layout, rows)
    header_line = layout.header[0] if layout.header else 0
    if header_line:
        _blank_repeats(source, header_line)
    has_dictionaries = bool(source.weight) and re.search(r"(?m)^[^#%].*\s\{", source.sample) is not None
    weight = 2 if has_dictionaries else weight_column(source, layout, rows)
    scanner, graph = scan(source, header_line, adjacency=False, weight=weight)
    if choice.header is not False and any(cells[1].startswith(("#", "%")) for _, cells in rows if cells[1:]):
        source.notice("some names start with # or %, and lines that do are comments; quote such names")
    rows = [row for row in rows if row[0] > header_line]
    extras = [cell for _, cells in rows for cell in cells[2:]]
    if not (source.format_was_named or choice.tail or source.sample.startswith("% asym")):
        _refuse_ambiguous_columns(source, rows, scanner)
    if source.weight:
        return graph
    if (extras and all(map(is_number, extras))) or "{'weight'" in source.sample:
        source.weighing.ignore()
    elif scanner.extra_columns or scanner.odd_line:
        source.notice("columns after the second are ignored")
    return graph
