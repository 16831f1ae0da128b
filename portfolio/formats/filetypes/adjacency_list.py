"""Adjacency lists: a name, then its successors, as NetworkX and `git rev-list --parents` write them."""

import re

from portfolio.formats.filetypes import edge_list
from portfolio.formats.shared.columns import Row
from portfolio.formats.shared.source import Source
from portfolio.graph.named import RawGraph


def is_commit_list(rows: list[Row]) -> bool:
    """What `git rev-list --parents` prints."""
    fields = [field for _, cells in rows for field in cells]
    if not fields or not all(re.fullmatch(r"[0-9a-f]{7,64}", field) for field in fields):
        return False
    return not all(map(str.isdecimal, fields))


def read(source: Source) -> RawGraph:
    edge_list.refuse_undirected(source, edge_list.sample_rows(source))
    return edge_list.scan(source, 0, adjacency=True)[1]
