"""CSV, TSV and other text with one arc per row. It becomes a table like any other."""

from portfolio.inputs.formats import edge_list
from portfolio.inputs.formats.dictionaries import as_third_column, delimiter_before_dictionaries
from portfolio.inputs.headers import known_columns, list_columns
from portfolio.inputs.marks import OWN_HEADER
from portfolio.inputs.names import listed, rename, spelled
from portfolio.inputs.reading import Row
from portfolio.inputs.report import ColumnChoice, InputGraph
from portfolio.inputs.table.arcs import read_table
from portfolio.inputs.table.misreadings import read_checked
from portfolio.inputs.table.sample import overlap
from portfolio.inputs.table.table import TextTable
from portfolio.inputs.text.source import Source

Fit = tuple[bool, bool, bool, int]


def table_fit(rows: list[Row]) -> Fit:
    """How well one way of splitting lines gives a table of arcs; more is better."""
    full = [cells for _, cells in rows if len(cells) > 1]
    has_header = any(known_columns(cells) or list_columns(cells) for cells in full[:12])
    numeric = bool(full) and all(cells[0].isdecimal() and cells[1].isdecimal() for cells in full[len(full) > 1 :])
    splits = 2 * len(full) > len(rows)
    return has_header and splits, numeric and splits, splits, overlap(rows)


def choose_delimiter(source: Source, candidates: str) -> tuple[str, Fit]:
    if declared := source.delimiter or delimiter_before_dictionaries(source):
        return declared, (True, True, True, 0)
    present = [delimiter for delimiter in candidates if delimiter in source.sample] or [candidates[0]]
    return max(((d, table_fit(TextTable(source, d).sample)) for d in present), key=lambda candidate: candidate[1])


def _read_own(source: Source, delimiter: str) -> InputGraph:
    source.columns = source.columns._replace(header=True)
    graph = read_table(source, TextTable(source, delimiter, trims=False), is_own=True)
    graph.lists_vertices = True
    if "\0'" in f"\0{spelled(graph.names)}":
        rename(graph, (str(name).removeprefix("'") for name in listed(graph.names)))
    return graph


def read(source: Source) -> InputGraph:
    edge_list.refuse_undirected(source)
    delimiter = "\t" if source.reading.format == "tsv" else choose_delimiter(source, ",;|\t")[0]
    source.reading.delimiter = delimiter
    table = TextTable(source, delimiter)
    first = table.sample[0][1] if table.sample else []
    if first[:4] == OWN_HEADER and source.columns.header is not False:
        return _read_own(source, delimiter)
    has_dictionaries = delimiter == delimiter_before_dictionaries(source)
    if has_dictionaries and source.columns == ColumnChoice() and not known_columns(first):
        as_third_column(source, delimiter)
        table = TextTable(source, delimiter)
    return read_checked(source, table, lambda own: read_table(own, TextTable(own, delimiter)))
