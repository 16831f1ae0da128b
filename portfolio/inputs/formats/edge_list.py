"""Edge lists: two names per line between blanks, as KONECT, SNAP and NetworkX write them."""

import dataclasses
import re

from portfolio.graph.weights import Weights
from portfolio.inputs.compiled import Scanner
from portfolio.inputs.formats.dictionaries import attributes
from portfolio.inputs.headers import WEIGHT_HEADERS, key
from portfolio.inputs.marks import LONE_VERTEX, OWN_OPENING
from portfolio.inputs.reading import Layout, Row
from portfolio.inputs.report import AS_ADJACENCY, InputGraph
from portfolio.inputs.table.arcs import direction_columns, note_further_words, note_header_among_names, read_table
from portfolio.inputs.table.columns import cells_of, is_number
from portfolio.inputs.table.layout import find_layout
from portfolio.inputs.table.misreadings import read_checked
from portfolio.inputs.table.table import TextTable, placing_errors
from portfolio.inputs.text.source import Source
from portfolio.inputs.weighing import Weighing, note_ignored_weights, parse_weights


def refuse_undirected(source: Source) -> None:
    rows = TextTable(source, " ").sample
    preamble = source.sample.split("\n")[: rows[0][0] - 1 if rows else None]
    for number, line in enumerate(preamble, 1):
        if re.match(r"%\s*(sym|bip)\b|#\s*undirected\s+(graph|network)", line, re.IGNORECASE):
            raise source.undirected(number, f"the header says {line.strip()[:60]!r}")


def _extras_may_be_names(rows: list[Row], ends: tuple[int, int]) -> bool:
    """Without them in the sample, nothing speaks for weights either."""
    names = {cell for _, cells in rows for i, cell in enumerate(cells) if i in ends}
    extras = {cell for _, cells in rows for i, cell in enumerate(cells) if i not in ends}
    if not extras or not all(map(is_number, extras)):
        return True
    return all(map(str.isdecimal, extras)) and any(map(str.isdecimal, names))


def _doubt_changing_widths(source: Source, rows: list[Row], layout: Layout, scanner: Scanner) -> None:
    if odd_line := scanner.odd_line if _extras_may_be_names(rows, layout[:2]) else scanner.odd_word_line:
        cause = f"the number of columns changes from {scanner.width}; quote any names with spaces"
        if source.columns.tail:
            source.notice(f"line {odd_line}: {cause}")
        else:
            source.doubt(odd_line, cause, AS_ADJACENCY)


def _weights(source: Source, scanner: Scanner) -> Weights | None:
    cells, lines = scanner.weights()
    texts, weighing = cells_of(cells), Weighing(source)
    if b"{" in cells:
        texts = [
            weighing.text_of(line, attributes(text)) if text.startswith("{") else text
            for text, line in zip(texts, lines, strict=True)
        ]
    return parse_weights(source, texts, lines.__getitem__)


def _blank_repeats(source: Source, header_line: int) -> None:
    """Files that were joined end to end repeat their header."""
    header = source.sample.split("\n")[header_line - 1].encode()
    if source.data.count(header) > 1:
        data, count = re.subn(rb"(?m)^" + re.escape(header) + rb"(?=\r?$)", b"", source.data)
        source.replace_data(data)
        if count > 1:
            source.notice("rows that repeat the header were skipped")


def _note_further_columns(source: Source, rows: list[Row], layout: Layout, scanner: Scanner) -> None:
    if scanner.word_line and len(layout.titles) < 3:
        note_further_words(source, scanner.word_line)
    first = 1 + max(layout[:2])
    has_numbers = any(is_number(cell) for _, cells in rows for cell in cells[first:]) or not scanner.word_line
    is_weight_titled = not WEIGHT_HEADERS.isdisjoint(map(key, layout.ignored_titles()))
    has_weights = (scanner.width > first or scanner.odd_line) and (has_numbers or is_weight_titled)
    if has_weights or (b"{" in source.data and b"'weight'" in source.data):
        note_ignored_weights(source)


def _read_arcs(source: Source) -> InputGraph:
    table, wanted = TextTable(source, " "), source.weight
    has_dictionaries = bool(wanted) and re.search(r"(?m)^[^#%].*\s\{(\}|.*:)", source.sample) is not None
    source.weight = False if has_dictionaries else wanted  # a dictionary's key is no column
    layout = find_layout(source, table)
    source.weight, source.reading.delimiter = wanted, " "
    header_line, titles = layout.header or (0, [])
    if layout.lists or (layout[:2] != (0, 1) and direction_columns(titles)):
        return read_table(source, table)
    if header_line:
        _blank_repeats(source, header_line)
    scanner, has_lone = Scanner(source.data), b"#" in source.data and LONE_VERTEX.encode() in source.data
    lone = re.findall(rf"(?m)^{LONE_VERTEX}([^\r\n]+)".encode(), source.data) if has_lone else []
    with placing_errors(source, AS_ADJACENCY):
        scanner.scan_arcs(header_line, *layout[:2], 1 + max(layout[:2]) if has_dictionaries else layout.weight)
        graph = source.graph(*scanner.result(b"\n".join(lone)), _weights(source, scanner))
    rows = [row for row in table.sample if row[0] > header_line]
    if not source.sample.startswith("% asym"):
        _doubt_changing_widths(source, rows, layout, scanner)
    note_header_among_names(source, layout, graph.names)
    _note_further_columns(source, rows, layout, scanner)
    return graph


def read(source: Source) -> InputGraph:
    refuse_undirected(source)
    if not source.data.startswith(OWN_OPENING.encode()):
        return read_checked(source, TextTable(source, " "), _read_arcs)
    if source.columns.header is None:
        source.columns = source.columns._replace(header=False)
    return dataclasses.replace(_read_arcs(source), lists_vertices=True)
