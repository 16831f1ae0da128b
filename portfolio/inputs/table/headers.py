"""The words by which a header says what a column holds."""

import re
from collections.abc import Sequence

_PAIRS = (
    ("source", "target"),
    ("from", "to"),
    ("parent", "child"),
    ("src", "dst"),
    ("src", "dest"),
    ("src", "tgt"),
    ("src", "target"),
    ("source", "destination"),
    ("source", "dest"),
    ("origin", "destination"),
    ("tail", "head"),
    ("predecessor", "successor"),
    ("upstream", "downstream"),
    ("citing", "cited"),
    ("caller", "callee"),
    ("startid", "endid"),
    ("node1", "node2"),
)
_SUFFIXES = ("", "id", "node", "nodeid", "name", "vertex")
_LIST_HEADERS = {
    *("dependson", "depends", "dependencies", "dependency", "deps", "requires", "needs", "prerequisites", "after"),
    *("parents", "children", "predecessors", "successors", "blockedby", "neighbors", "targets"),
}
WEIGHT_HEADERS = {"weight", "weights", "value", "cost", "capacity", "count", "length"}


def key(cell: str) -> str:
    """'From Node-ID ' and 'fromnodeid' are the same header."""
    return re.sub(r"[\W_]+", "", cell).casefold()


def known_columns(cells: Sequence[str]) -> list[tuple[int, int]]:
    """The pairs of columns whose headers are a familiar way to say tail and head."""
    keys = [key(cell) for cell in cells[:1000]]
    for suffix in _SUFFIXES:
        found = [(tail + suffix, head + suffix) for tail, head in _PAIRS if {tail + suffix, head + suffix} <= set(keys)]
        if found:
            return [
                (i, j)
                for tail, head in found
                for i, first in enumerate(keys)
                if first == tail
                for j, second in enumerate(keys)
                if second == head
            ]
    return []


def names_lists(cells: Sequence[str]) -> list[int]:
    """The columns whose headers say that each cell lists the neighbors of its row."""
    return [i for i, cell in enumerate(cells[:1000]) if key(cell) in _LIST_HEADERS]
