"""CSV: one arc per row, between commas, semicolons or bars."""

from portfolio.formats.filetypes import edge_list
from portfolio.formats.shared import delimited
from portfolio.formats.shared.source import Source
from portfolio.graph.named import RawGraph


def read(source: Source) -> RawGraph:
    edge_list.refuse_undirected(source, edge_list.sample_rows(source))
    return delimited.read(source, delimited.choose_delimiter(source, ",;|\t")[0])
