"""The words by which a header says what a column holds."""

import re
from collections.abc import Sequence

END_HEADERS = (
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
    ("subject", "object"),
    ("startid", "endid"),
    ("node1", "node2"),
)
_SUFFIXES = (
    "",
    "id",
    "node",
    "nodeid",
    "name",
    "vertex",
    "task",
    "taskid",
    "job",
    "step",
    "station",
    "table",
    "module",
)
NEIGHBOR_HEADERS = ("dependency", "parentid", "predecessor", "immediatepredecessor", "successor", "prerequisite")
_LIST_HEADERS = {
    *("dependson", "depends", "dependencies", "deps", "requires", "needs", "prerequisites", "after"),
    *("parents", "children", "predecessors", "successors", "blockedby", "neighbors", "targets"),
    *("parentids", "immediatepredecessors", "precededby", "prereq", "prereqs"),
    *NEIGHBOR_HEADERS,
}
WEIGHT_HEADERS = {"weight", "weights", "value", "cost", "capacity", "count", "length"}
AMOUNT_HEADERS = {*WEIGHT_HEADERS, "w", "amount", "distance", "duration", "score", "time", "timestamp", "year"}
ROW_NUMBER_HEADERS = {"", "id", "index", "row", "no", "edge", "edgeid", "key", "unnamed0"}
VERTEX_HEADERS = ("id", "name", "key", "task", "node")  # in order of preference
# These say nothing about the arcs, but are likelier to head a column than to name a vertex.
COLUMN_WORDS = {
    *(word for pair in END_HEADERS for word in pair),
    *_LIST_HEADERS,
    *VERTEX_HEADERS,
    *("vertex", "step", "stage", "job", "item", "package", "module", "activity", "course"),
    *("next", "nextstep", "then", "previous", "prev", "before", "first", "second", "left", "right", "col1", "col2"),
    *("u", "v"),
}


def key(cell: str) -> str:
    """A title in lower case with only its letters and digits, so that 'From Node-ID ' equals 'fromnodeid'."""
    return re.sub(r"[\W_]+", "", cell).casefold()


def known_columns(cells: Sequence[object]) -> list[tuple[int, int]]:
    """Each (tail, head) pair of columns, from 0, whose titles in `cells` are familiar, such as "from" and "to"."""
    titles = list(map(str, cells[:1000]))
    present = set(keys := list(map(key, titles)))
    for suffix in _SUFFIXES:
        pairs = [(tail + suffix, head + suffix) for tail, head in END_HEADERS]
        if found := list(filter(present.issuperset, pairs)):
            spelled = {end: titles if end in titles else keys for pair in found for end in pair}  # exact titles win
            places = ([[i for i, word in enumerate(spelled[end]) if word == end] for end in pair] for pair in found)
            return [(i, j) for tails, heads in places for i in tails for j in heads]
    return []


def list_columns(cells: Sequence[object]) -> list[int]:
    """The columns, from 0, whose titles in `cells` announce a list of the row's neighbors, such as "depends_on"."""
    return [i for i, cell in enumerate(cells[:1000]) if key(str(cell)) in _LIST_HEADERS]
