"""TSV: one arc per row, between tabs."""

from portfolio.graph.named import RawGraph
from portfolio.inputs.formats.filetypes import edge_list
from portfolio.inputs.formats.shared import delimited
from portfolio.inputs.formats.shared.source import Source


def read(source: Source) -> RawGraph:
    edge_list.refuse_undirected(source, edge_list.sample_rows(source))
    return delimited.read(source, "\t")
