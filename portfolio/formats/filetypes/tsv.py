"""TSV: one arc per row, between tabs."""

from collections.abc import Iterator

from portfolio.formats.filetypes import edge_list
from portfolio.formats.shared import delimited
from portfolio.formats.shared.document import Document
from portfolio.formats.shared.source import Source
from portfolio.graph.named import RawGraph


def read(source: Source) -> RawGraph:
    edge_list.refuse_undirected(source, edge_list.sample_rows(source))
    return delimited.read(source, "\t")


def write(document: Document) -> Iterator[str]:
    return delimited.write_table(document, "\t")
