"""CSV, TSV and other text with one arc per row. It becomes a table like any other."""

import re

from portfolio.inputs.formats import edge_list
from portfolio.inputs.headers import known_columns, list_columns
from portfolio.inputs.marks import OWN_HEADER, VERDICT_TITLE
from portfolio.inputs.names import listed, mentions, rename
from portfolio.inputs.reading import Row
from portfolio.inputs.report import InputGraph
from portfolio.inputs.table.arcs import read_table
from portfolio.inputs.table.misreadings import read_checked
from portfolio.inputs.table.sample import overlap
from portfolio.inputs.table.table import TextTable
from portfolio.inputs.text.source import Source

_ARC_THEN_DICTIONARY = r"""(?m)^[^#%{\n][^{\n]*([,;|\t])[^{\n]+\1\{(['"].*)?\}$"""
Fit = tuple[bool, bool, bool, int]


def table_fit(rows: list[Row]) -> Fit:
    """A score, higher if the rows look more like arcs: by header, numeric ends, several cells, then shared names."""
    full = [cells for _, cells in rows if len(cells) > 1]
    has_header = any(known_columns(cells) or list_columns(cells) for cells in full[:12])
    numeric = bool(full) and all(cells[0].isdecimal() and cells[1].isdecimal() for cells in full[len(full) > 1 :])
    splits = 2 * len(full) > len(rows)
    return has_header and splits, numeric and splits, splits, overlap(rows)


def _delimiter_before_dictionaries(source: Source) -> str | None:
    found = re.search(_ARC_THEN_DICTIONARY, source.sample) if "{" in source.sample else None
    return found[1] if found and found[0].count(found[1], 0, found[0].index("{")) == 2 else None


def choose_delimiter(source: Source, candidates: str) -> tuple[str, Fit]:
    if declared := source.delimiter or _delimiter_before_dictionaries(source):
        return declared, (True, True, True, 0)
    present = [delimiter for delimiter in candidates if delimiter in source.sample] or [candidates[0]]
    return max(((d, table_fit(TextTable(source, d).sample)) for d in present), key=lambda candidate: candidate[1])


def read(source: Source) -> InputGraph:
    edge_list.refuse_undirected(source)
    delimiter = "\t" if source.reading.format == "tsv" else choose_delimiter(source, ",;|\t")[0]
    source.reading.delimiter = delimiter
    first = next((cells for _, cells in TextTable(source, delimiter).sample), [])
    if first[:4] == OWN_HEADER and source.columns.header is not False:
        source.columns = source.columns._replace(header=True)
        graph, guard = read_table(source, TextTable(source, delimiter, trims=False), is_own=True), "^'"
    else:
        has_dictionaries = delimiter == _delimiter_before_dictionaries(source) and not known_columns(first)
        graph = read_checked(source, lambda own: TextTable(own, delimiter, dictionaries=has_dictionaries))
        guard = "^'(?=[-=+@])" if first[-1:] == [VERDICT_TITLE] else ""
    if guard and mentions(graph.names, "'"):  # this package put it before what a spreadsheet would run
        rename(graph, (re.sub(guard, "", str(name)) for name in listed(graph.names)))
    return graph
