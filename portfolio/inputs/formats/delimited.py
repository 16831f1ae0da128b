"""CSV, TSV and other text with one arc per row. It becomes a table like any other."""

import re

from portfolio.inputs.formats import edge_list
from portfolio.inputs.headers import known_columns, list_columns
from portfolio.inputs.marks import OWN_HEADER, VERDICT_TITLE
from portfolio.inputs.names import mentions, rename
from portfolio.inputs.report import ColumnChoice, InputGraph
from portfolio.inputs.table.arcs import read_table
from portfolio.inputs.table.columns import is_number
from portfolio.inputs.table.table import TextTable
from portfolio.inputs.text.source import Source

_ARC_THEN_DICTIONARY = r"""(?m)^[^#%{\n][^{\n]*([,;|\t])[^{\n]+\1\{(['"].*)?\}$"""


def _delimiter_before_dictionaries(source: Source) -> str | None:
    found = re.search(_ARC_THEN_DICTIONARY, source.sample) if "{" in source.sample else None
    return found[1] if found and found[0].count(found[1], 0, found[0].index("{")) == 2 else None


def choose_delimiter(source: Source) -> str:
    """The delimiter: the declared one, else one that gives a familiar header or splits most rows. " " means blanks."""
    if declared := source.delimiter or _delimiter_before_dictionaries(source):
        return declared

    def fit(delimiter: str) -> tuple[bool, int]:
        rows = [cells for _, cells in TextTable(source, delimiter).sample if len(cells) > 1]
        if not any(any(cells[1:]) for cells in rows):  # the mark only ends each line
            return False, 0
        return any(known_columns(cells) or list_columns(cells) for cells in rows[:12]), len(rows)

    fits = {mark: fit(mark) for mark in "\t;|," if mark in source.sample}  # in a tie, commas are likely decimal
    best = max(fits, key=fits.__getitem__, default=" ")
    words = [cells for _, cells in TextTable(source, " ").sample] if fits else []
    if not fits or not (fits[best][0] or 2 * fits[best][1] > len(words)):
        return " "
    has_plain_ends = bool(words) and all(len(cells) > 1 and "," not in cells[0] + cells[1] for cells in words)
    marked = (word for cells in words for word in cells if best == "\t" or best in word)
    has_empty_cell = best == "\t" and (b"\t\t" in source.data or b"\n\t" in source.data)
    return " " if has_plain_ends and all(map(is_number, marked)) and not has_empty_cell else best


def read(source: Source) -> InputGraph:
    edge_list.refuse_undirected(source)
    delimiter = "\t" if source.reading.format == "tsv" else choose_delimiter(source).replace(" ", ",")
    source.reading.delimiter = delimiter
    first = next((cells for _, cells in TextTable(source, delimiter).sample), [])
    is_ours = first[:4] == OWN_HEADER and source.columns.header is not False
    has_dictionaries = delimiter == _delimiter_before_dictionaries(source) and not known_columns(first)
    if is_ours:
        source.columns = ColumnChoice(source.columns.tail or "1", source.columns.head or "2", header=True)
    graph = read_table(source, TextTable(source, delimiter, dictionaries=has_dictionaries, is_ours=is_ours))
    if (is_ours or VERDICT_TITLE in first) and mentions(graph.names, "'"):
        guard = "^'" if is_ours else "^'(?=[-=+@])"  # which we put before what a spreadsheet would run
        rename(graph, (re.sub(guard, "", str(name)) for name in graph.names))
    return graph
