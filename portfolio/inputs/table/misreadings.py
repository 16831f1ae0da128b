"""Checks that a table's reading accounts for the whole input, and that no other reading does.

Almost any text splits into two columns. So the graph that came out is searched for what another reading would explain
better. A sure sign is followed, with a notice. Otherwise a file is refused, with the ways that may settle it.
Naming the format says that the file is what it seems, and turns such a refusal into a notice.
"""

from __future__ import annotations

import re
from array import array
from collections.abc import Callable, Iterator
from itertools import islice

from portfolio.graph.named import PackedNames, RawGraph
from portfolio.inputs.checks import FIRST_FEW, copies_of_lone_first_arc, has_path_of_two_arcs
from portfolio.inputs.headers import COLUMN_WORDS, key
from portfolio.inputs.names import join_spellings, listed, mentions
from portfolio.inputs.reading import Row
from portfolio.inputs.report import AS_ADJACENCY, ColumnChoice, InputGraph, Report, Way, with_columns
from portfolio.inputs.table.arcs import read_table
from portfolio.inputs.table.columns import is_number, split_list
from portfolio.inputs.table.layout import HEADER_OR_NOT
from portfolio.inputs.table.sample import column_of, counts_rows, overlap
from portfolio.inputs.table.table import Table
from portfolio.inputs.text.source import Source

_WITH_LISTS = Way("if cells list several names", columns=ColumnChoice(lists=True))
Reader = Callable[[], InputGraph]  # reads the source afresh, as it is by then


def _are_counts(numbers: list[int], graph: RawGraph) -> bool:
    """Whether the numbers could be the graph's count of arcs, of vertices, or both. Some vertices may have no arc."""
    others = list(numbers)
    if len(graph.tails) in others:
        others.remove(len(graph.tails))
    elif len(others) > 1:
        return False
    decimals = (int(name) for name in map(str, listed(graph.names)) if name.isdecimal() and len(name) < 19)
    highest = max(decimals, default=0)
    return not others or max(len(graph.names), highest) <= others[0] <= 2 * len(graph.names)


def _skipping_counts(source: Source, rows: list[Row], read: Reader) -> InputGraph:
    """Read the graph, and skip a first line that counts its vertices or arcs. In doubt, both readings are compared."""
    (line, first), *rest = rows
    if len(rest) < 2 or len(first) > 3 or not all(cell.isdecimal() and len(cell) < 19 for cell in first):
        return read()
    numbers = list(map(int, first))
    has_own_width = all(len(cells) != len(first) for _, cells in rest)
    stands_above_words = not any(is_number(cell) for _, cells in rest for cell in cells[:2])
    with_it = None if has_own_width or stands_above_words else read()
    is_weighted_arc = len(numbers) == 3 and numbers[2] and numbers[0] != numbers[1]
    if with_it is not None and (is_weighted_arc or len(with_it.tails) - 1 not in numbers):
        return with_it
    source.replace_data(re.sub(rb"((?:[^\r\n]*(?:\r\n?|\n)){%d})[^\r\n]*" % (line - 1), rb"\1", source.data, count=1))
    without = read()
    if not _are_counts(numbers, without):
        if with_it is not None:
            return with_it
        sizes = f"{len(without.names):,} vertices and {len(without.tails):,} arcs"
        raise source.misfit(line, f"this looks like counts, but {sizes} follow", *HEADER_OR_NOT)
    if with_it is not None and len(with_it.names) == len(without.names):
        raise source.misfit(line, "this could be an arc, or the numbers of vertices and arcs", *HEADER_OR_NOT)
    source.guess(f"line {line} was read as counts; if it is an arc, pass --no-header")
    return without


def _doubt_further_columns(source: Source, rows: list[Row], graph: RawGraph) -> None:
    """Refuse or report a reading whose columns after the second look like vertices rather than attributes."""
    names = {name for _, cells in rows for name in cells[:2] if name and not is_number(name)}
    width, firsts = len(rows[0][1]), [cells[0] for _, cells in rows]
    has_later_ends = len(rows) > 2 and overlap(rows, 1, 2)
    later = with_columns(1, 2, "if the next two hold the arcs")
    if has_later_ends and len(set(firsts)) == 1 and len(set(graph.tails)) < 2:
        source.suspect(rows[0][0], "the first column never changes", later)
    elif line := next((line for line, cells in rows if names.intersection(cells[2:])), 0):
        spaces = ", or names hold spaces and need a tab between them" if source.reading.delimiter == " " else ""
        source.suspect(line, f"a further column holds a vertex name{spaces}", AS_ADJACENCY)
    elif len(rows) > 2 and width > 3 and all(set(cells[1:]) <= {"0", "1", ""} for _, cells in rows[1:]):
        source.suspect(None, "this looks like a matrix, but is not square; give each vertex a row and a column")
    elif width > 3 and not source.data.startswith(b"%") and _are_numbered_like_the_ends(rows):
        source.suspect(
            rows[0][0], "the further columns look like vertices too; put one pair on each line", AS_ADJACENCY
        )
    elif has_later_ends and counts_rows(firsts):
        way = "if it holds no vertices, pass --source-column 2 --target-column 3"
        source.note_misfit(f"the first column counts the rows; {way}")


def _are_numbered_like_the_ends(rows: list[Row]) -> bool:
    if not all(cell.isdecimal() and len(cell) < 19 for _, cells in rows for cell in cells if cell):
        return False
    columns = [set(map(int, filter(None, column_of(rows, i)))) for i in range(len(rows[0][1]))]
    highest, variety = max(columns[0] | columns[1], default=0), min(map(len, columns[:2]))
    return len(rows) < 3 or all(2 * len(column) > variety and max(column) <= 2 * highest + 2 for column in columns[2:])


def _doubt_vertex_section(source: Source, graph: RawGraph, where: str) -> None:
    """Doubt a reading whose "first" or "last" rows look like ids with captions, and the rest like arcs between them."""
    order: Callable[[array[int]], Iterator[int]] = iter if where == "first" else reversed
    if not graph.heads or graph.heads[-1 if where == "first" else 0] not in graph.tails:
        return  # the far end's head is no id; a star or a tree would keep the loop below going to its last arc
    ids: set[int] = set()
    captions: set[int] = set()
    for u, v in zip(order(graph.tails), order(graph.heads), strict=True):
        if u in ids or u in captions or v in ids:
            break
        ids.add(u)
        captions.add(v)
    other_ends = (end for ends in (graph.tails, graph.heads) for end in islice(order(ends), len(ids), None))
    if 2 < len(ids) < len(graph.tails) and ids.issuperset(other_ends):
        kinds = [{str(graph.names[v]).isdecimal() for v in own} for own in (ids, captions)]
        is_plain = kinds == [{True}, {True}] if where == "first" else kinds[1] != {False} or True not in kinds[0]
        if not is_plain and len(captions) > 1:
            source.suspect(None, f"the {where} {len(ids):,} rows look like a list of vertices; if so, remove them")


def _list_as_name(graph: RawGraph) -> str | None:
    """A vertex name that seems to be a list of other names, or None."""
    if not mentions(graph.names, *",;| \t\n["):
        return None
    names = set(map(str, listed(graph.names)))
    marked = list(filter(re.compile(r"[,;|\[]").search, names))
    spaced = list(filter(re.compile(r"[,;|\[\s]").search, names))
    # Words recur in names more readily than surnames do. A few thousand names tell the share as well as all do.
    for compound, by_blanks, least in ((marked, False, 1 / 3), (spaced, True, 3 / 4)):
        sample = sorted(compound)[:: 1 + len(compound) // FIRST_FEW]
        splits = ((name, split_list(name, by_blanks=by_blanks)) for name in sample)
        lists = {name: own for name, own in splits if own != [name.strip()]}
        pieces = [piece for own in lists.values() for piece in own]
        are_numbers = all(map(str.isdecimal, pieces)) and any(map(str.isdecimal, names))
        if pieces and (are_numbers or sum(piece in names for piece in pieces) >= least * len(pieces)):
            return max(lists, key=lambda name: len(names.intersection(lists[name])))
    return None


def _doubt_cut_names(source: Source, graph: RawGraph) -> None:
    """Doubt a reading whose lines seem split in the wrong place. Only for graphs without a path of two arcs."""
    tails, heads = ({str(graph.names[v]) for v in ends[:FIRST_FEW]} for ends in (graph.tails, graph.heads))
    if tails and all(re.fullmatch(r"[(\[][^)\]]*", name) for name in tails):
        source.suspect(None, "the pairs are in brackets; remove them, or save the list as JSON")
    split = re.compile(r"\s*(?:[,;|:()\[\]]|-+>)\s*").split
    first, second = ({piece for name in own for piece in split(name)} for own in (tails, heads))
    if len(tails | heads) > 2 and 4 * len(first & second - {"", "http", "https"}) > len(first | second):
        cause = f"no name is both a tail and a head, but pieces of names such as {min(tails)[:60]!r} are"
        source.suspect(None, f"{cause}; put one plain pair on each line", _WITH_LISTS)


def _reconsidering_first_row(source: Source, rows: list[Row], graph: InputGraph, read: Reader) -> InputGraph:
    """Report a first arc that may be a header, as it touches no other. If it has usual titles, reread with a header."""
    line, cells = rows[0]
    cells = list(filter(None, cells))
    if len(rows) < 3 or not graph.tails:
        return graph
    if all(is_number(cell) for _, own in rows[:2] for cell in own[:2]):  # pandas numbers its columns
        is_odd = graph.reading.delimiter != " " and cells == list("012"[: len(cells)])
        is_odd = is_odd and not any("0" in own[:2] for _, own in rows[1:])
    else:
        is_odd = copies_of_lone_first_arc(graph) in range(1, len(graph.tails))
    if is_odd and COLUMN_WORDS.issuperset(map(key, cells[:2])):
        source.columns = source.columns._replace(header=True)
        source.guess(f"line {line} was read as a header; if it is an arc, pass --no-header")
        return read()
    if is_odd:
        source.guess(f"line {line} was read as an arc; if it is a header, pass --header")
    return graph


def read_checked(source: Source, table_of: Callable[[Source], Table]) -> InputGraph:
    """Read a file's table, perhaps more than once, and search the graph for signs of a misreading."""

    def read() -> InputGraph:
        return read_table(own := source.afresh(), table_of(own))

    table, choice, data = table_of(source), source.columns, source.data
    rows = table.sample
    may_have_counts = rows and not source.format_was_named and choice.header is None and not table.has_titles
    graph = _skipping_counts(source, rows, read) if may_have_counts else read()
    if choice.header is None and graph.reading.layout and not graph.reading.layout.header and source.data is data:
        graph = _reconsidering_first_row(source, rows, graph, read)
    for notice in graph.notices:  # each reading had its own report; keep that of the chosen one
        (source.guess if notice in graph.guesses else source.notice)(notice)
    graph.notices, graph.guesses, source.reading = source.notices, source.guesses, graph.reading
    if choice.tail is None and (layout := source.reading.layout) and layout[:3] == (0, 1, None):
        _doubt_further_columns(source, rows, graph)
    if not isinstance(graph.names, PackedNames) or graph.names.text:  # some names are no plain numbers
        if not source.format_was_named:
            join_spellings(source, graph)
        _doubt_names(source, graph)
    return graph


def _doubt_names(source: Source, graph: RawGraph) -> None:
    if source.columns.tail is None:
        _doubt_vertex_section(source, graph, "first")
        _doubt_vertex_section(source, graph, "last")
    if source.columns.lists is None and (name := _list_as_name(graph)):
        source.suspect(None, f"the name {name[:60]!r} looks like a list of other names", _WITH_LISTS)
    elif source.columns.lists is None and not has_path_of_two_arcs(graph):
        _doubt_cut_names(source, graph)


def read_typed(report: Report, table: Table) -> InputGraph:
    """Read a table whose cells have types. A text there is likelier one name, so a doubt is a guess, not a refusal."""
    graph = read_table(report, table)
    if report.columns.lists is None and (name := _list_as_name(graph)):
        report.guess(f"{name[:60]!r} was read as one name, though it looks like a list of other names")
    if not (graph.lists_vertices or report.format_was_named):
        join_spellings(report, graph)
    return graph
