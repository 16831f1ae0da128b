"""CSV: one arc per row, between commas, semicolons or bars."""

from portfolio.graph.named import RawGraph
from portfolio.inputs.formats import delimited, edge_list
from portfolio.inputs.text.source import Source


def read(source: Source) -> RawGraph:
    edge_list.refuse_undirected(source, edge_list.sample_rows(source))
    return delimited.read(source, delimited.choose_delimiter(source, ",;|\t")[0])
