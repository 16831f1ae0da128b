"""Holds a table's reading to one principle: it must account for the whole file, and no other reading may.

Almost any text splits into two columns. So the graph that came out is searched for what another reading would explain
better. A sure sign is followed, with a notice. Otherwise the file is refused, and the message names the option that
settles it. Naming the format ends all doubt.
"""

from __future__ import annotations

import re
from array import array
from collections.abc import Callable, Iterator
from itertools import islice

from portfolio.errors import InputError
from portfolio.graph.named import PackedNames, RawGraph
from portfolio.inputs.names import joining_floats, joining_lookalikes
from portfolio.inputs.table.layout import Row, counts_rows, is_number, overlap, split_list
from portfolio.inputs.text.source import Source

_MISSING = ("NA", "N/A", "n/a", "#N/A", "NULL", "null", "NaN", "nan", "None", "none", "\\N", "-", "--")
_LARGEST_SEARCHED = 50_000  # arcs, for a sign that takes a loop over all
_SAMPLE_ARCS = 3000
Reader = Callable[[Source], RawGraph]


def _doubt(source: Source, line: int | None, cause: str, way: str) -> InputError:
    return source.error(line, f"{cause}; {way}, or --format {source.reading['format']} to read it as a list of arcs")


def _are_counts(numbers: list[int], graph: RawGraph) -> bool:
    """Of the arcs, of the vertices, or of both. Some vertices may have no arc."""
    others = list(numbers)
    if len(graph.tails) in others:
        others.remove(len(graph.tails))
    elif len(others) > 1:
        return False
    highest = max((int(name) for name in map(str, graph.names) if name.isdecimal() and len(name) < 19), default=0)
    return not others or max(len(graph.names), highest) <= others[0] <= 2 * len(graph.names)


def _skipping_counts(source: Source, rows: list[Row], read: Reader) -> RawGraph:
    """A first line of numbers is read both ways, unless it is plainly no arc."""
    (line, first), *rest = rows
    if len(rest) < 2 or len(first) > 3 or not all(cell.isdecimal() and len(cell) < 19 for cell in first):
        return read(source)
    numbers = list(map(int, first))
    has_own_width = all(len(cells) != len(first) for _, cells in rest)
    stands_above_words = not any(is_number(cell) for _, cells in rest for cell in cells[:2])
    with_it = None if has_own_width or stands_above_words else read(source.afresh())
    is_weighted_arc = len(numbers) == 3 and numbers[2] and numbers[0] != numbers[1]
    if with_it is not None and (is_weighted_arc or len(with_it.tails) - 1 not in numbers):
        return with_it
    source.data = b"".join([b"\n"] * line + source.data.splitlines(keepends=True)[line:])
    without = read(source)
    way = "pass --header to skip it, or --no-header if it is an arc"
    if not _are_counts(numbers, without):
        if with_it is not None:
            return with_it
        sizes = f"{len(without.names):,} vertices and {len(without.tails):,} arcs"
        raise source.error(line, f"this looks like counts, but {sizes} follow; {way}")
    if with_it is not None and len(with_it.names) == len(without.names):
        raise source.error(line, f"this could be an arc, or the numbers of vertices and arcs; {way}")
    source.notice(f"line {line} was read as counts; if it is an arc, pass --no-header")
    return without


def _refuse_further_names(source: Source, rows: list[Row]) -> None:
    """Columns after the second are attributes only if they do not look like the vertices."""
    way = "pass --format adjacency to read each as a head, or choose two with --source-column and --target-column"
    names = {name for _, cells in rows for name in cells[:2] if name and not is_number(name)}
    spaces = ", or names hold spaces and need a tab between them" if source.reading["format"] == "edgelist" else ""
    for line, cells in rows:
        if names.intersection(cells[2:]):
            raise _doubt(source, line, f"a further column holds a vertex name{spaces}", way)
    width = len(rows[0][1])
    if len(rows) > 2 and len({cells[0] for _, cells in rows}) == 1 and overlap(rows, 1, 2):
        raise _doubt(source, rows[0][0], "the first column never changes", "pass --source-column 2 --target-column 3")
    if len(rows) > 2 and width > 3 and all(set(cells[1:]) <= {"0", "1", ""} for _, cells in rows[1:]):
        raise _doubt(source, None, "this looks like a matrix, but is not square", "give each vertex a row and a column")
    if len(rows) > 2 and width > 2 and counts_rows([cells[0] for _, cells in rows]) and overlap(rows, 1, 2):
        source.notice(
            "the first column counts the rows; if it holds no vertices, pass --source-column 2 --target-column 3"
        )
    if (
        width < 4
        or source.sample.startswith("%")
        or not all(c.isdecimal() and len(c) < 19 for _, cells in rows for c in cells if c)
    ):
        return
    columns = [{int(cell) for _, cells in rows for cell in cells[i : i + 1] if cell} for i in range(width)]
    highest, variety = max(columns[0] | columns[1], default=0), min(map(len, columns[:2]))
    if len(rows) < 3 or all(2 * len(column) > variety and max(column) <= 2 * highest + 2 for column in columns[2:]):
        raise _doubt(
            source, rows[0][0], "the further columns look like vertices too", f"put one pair on each line, {way}"
        )


def _refuse_vertex_section(source: Source, graph: RawGraph, where: str) -> None:
    """The "first" or the "last" rows have an id and a label, and the others are arcs between exactly those ids."""
    order: Callable[[array[int]], Iterator[int]] = iter if where == "first" else reversed
    if not graph.heads or graph.heads[-1 if where == "first" else 0] not in graph.tails:
        return  # the far end's head is no id; a star or a tree would keep the loop below going to its last arc
    ids: set[int] = set()
    labels: set[int] = set()
    for u, v in zip(order(graph.tails), order(graph.heads), strict=True):
        if u in ids or u in labels or v in ids:
            break
        ids.add(u)
        labels.add(v)
    if 2 < len(ids) < len(graph.tails) and all(
        end in ids for ends in (graph.tails, graph.heads) for end in islice(order(ends), len(ids), None)
    ):
        kinds = [{str(graph.names[v]).isdecimal() for v in own} for own in (ids, labels)]
        is_plain = kinds == [{True}, {True}] if where == "first" else kinds[1] != {False} or True not in kinds[0]
        if not is_plain and len(labels) > 1:
            raise _doubt(source, None, f"the {where} {len(ids):,} rows look like a list of vertices", "remove them")


def _refuse_lists(source: Source, graph: RawGraph) -> None:
    """Names that are made of other names."""
    tails, heads = ({str(graph.names[v]) for v in ends[:_SAMPLE_ARCS]} for ends in (graph.tails, graph.heads))
    names = tails | heads
    way = "pass --lists if cells list several names"
    compound = sorted(filter(re.compile(r"[,;|\s\[]").search, names))
    for by_blanks, least in ((False, 1 / 3), (True, 3 / 4)):  # words recur in names more readily than surnames do
        lists = {name: own for name in compound if (own := split_list(name, by_blanks=by_blanks)) != [name]}
        pieces = [piece for own in lists.values() for piece in own]
        are_numbers = all(map(str.isdecimal, pieces)) and any(map(str.isdecimal, names))
        if pieces and (are_numbers or sum(piece in names for piece in pieces) >= least * len(pieces)):
            name = max(lists, key=lambda name: len(names.intersection(lists[name])))
            raise _doubt(source, None, f"the name {name[:60]!r} looks like a list of other names", way)
    if tails and all(re.fullmatch(r"[(\[][^)\]]*", name) for name in tails):
        raise _doubt(source, None, "the pairs are in brackets", "remove them, or save the list as JSON")
    if tails.isdisjoint(heads) and len(names) > 2:
        first, second = (
            {piece for name in own for piece in re.split(r"\s*(?:[,;|:()\[\]]|-+>)\s*", name)} for own in (tails, heads)
        )
        if 4 * len(first & second - {"", "http", "https"}) > len(first | second):
            cause = f"no name is both a tail and a head, but pieces of names such as {min(tails)[:60]!r} are"
            raise _doubt(source, None, cause, "put one plain pair on each line")


def read_with_doubt(source: Source, rows: list[Row], read: Reader) -> RawGraph:
    """`rows` are the first of the file, split as `read` will."""
    choice = source.columns
    has_doubt = bool(rows) and not source.format_was_named
    graph = _skipping_counts(source, rows, read) if has_doubt and choice.header is None else read(source)
    source.notices, source.reading = graph.notices, graph.reading
    names = PackedNames.of(graph.names)
    if has_doubt and choice.tail is None:
        if source.reading.get("columns") == "1 -> 2":
            _refuse_further_names(source, rows)
        if names.text:  # labels are words
            _refuse_vertex_section(source, graph, "first")
            _refuse_vertex_section(source, graph, "last")
    if not source.format_was_named:
        graph = joining_floats(source, graph, bytes(names.text))
    if has_doubt and choice.lists is None and names.text:
        _refuse_lists(source, graph)
    if not source.format_was_named:
        graph = joining_lookalikes(source, graph, bytes(names.text))
    return noting_odd_signs(source, graph, names)


def noting_odd_signs(source: Source, graph: RawGraph, names: PackedNames | None = None) -> RawGraph:
    """For any format that has no signature. Most misreadings cut names so that no two arcs join."""
    names = names or PackedNames.of(graph.names)
    if missing := next((word for word in _MISSING if names.has_text(word)), None):
        source.notice(f"{missing!r} was read as a vertex; if it means a missing value, empty those cells")
    is_searched = not source.format_was_named and 1 < len(graph.tails) <= _LARGEST_SEARCHED
    if is_searched and set(graph.tails).isdisjoint(graph.heads):
        arc = f"{str(graph.names[graph.tails[0]])[:40]!r} -> {str(graph.names[graph.heads[0]])[:40]!r}"
        source.notice(f"no arc starts where another ends; if {arc} is no arc, the file was misread")
    return graph


def listed_names(source: Source, cell: str, *, by_blanks: bool) -> list[str]:
    """In a cell that lists neighbors, a word for nothing is no name."""
    if cell in _MISSING:
        source.notice(f"{cell!r} was read as an empty list")
        return []
    return split_list(cell, by_blanks=by_blanks)
