"""Holds a table's reading to one principle: it must account for the whole input, and no other reading may.

Almost any text splits into two columns. So the graph that came out is searched for what another reading would explain
better. A sure sign is followed, with a notice. Otherwise a file is refused, and the message names the option that
settles it. Naming the format says that the file is what it seems.
"""

from __future__ import annotations

import operator
import re
from array import array
from collections.abc import Callable, Iterator
from itertools import islice

from portfolio.errors import InputError
from portfolio.graph.named import PackedNames, RawGraph
from portfolio.inputs.compiled import tally
from portfolio.inputs.headers import COLUMN_WORDS, key, known_columns
from portfolio.inputs.names import join_floats, join_invisible_differences, listed, mentions, note_odd_names, spelled
from portfolio.inputs.reading import Row
from portfolio.inputs.report import InputGraph, Report
from portfolio.inputs.table.columns import is_number, split_list
from portfolio.inputs.table.sample import counts_rows, overlap
from portfolio.inputs.table.table import Table
from portfolio.inputs.text.source import Source

_FIRST_ARCS = 3000
_TIGHT_COMMENT = r"(?m)^[ \t]*[#%][^\s#%]"
Reader = Callable[[Source], InputGraph]


def _refusal(source: Source, line: int | None, cause: str, way: str) -> InputError:
    return source.error(line, f"{cause}; {way}, or --format {source.reading.format} to read it as a list of arcs")


def _are_counts(numbers: list[int], graph: RawGraph) -> bool:
    """Of the arcs, of the vertices, or of both. Some vertices may have no arc."""
    others = list(numbers)
    if len(graph.tails) in others:
        others.remove(len(graph.tails))
    elif len(others) > 1:
        return False
    highest = max(
        (int(name) for name in map(str, listed(graph.names)) if name.isdecimal() and len(name) < 19), default=0
    )
    return not others or max(len(graph.names), highest) <= others[0] <= 2 * len(graph.names)


def _skipping_counts(source: Source, rows: list[Row], read: Reader) -> InputGraph:
    """A first line of numbers is read both ways, unless it is plainly no arc."""
    (line, first), *rest = rows
    if len(rest) < 2 or len(first) > 3 or not all(cell.isdecimal() and len(cell) < 19 for cell in first):
        return read(source.afresh())
    numbers = list(map(int, first))
    has_own_width = all(len(cells) != len(first) for _, cells in rest)
    stands_above_words = not any(is_number(cell) for _, cells in rest for cell in cells[:2])
    with_it = None if has_own_width or stands_above_words else read(source.afresh())
    is_weighted_arc = len(numbers) == 3 and numbers[2] and numbers[0] != numbers[1]
    if with_it is not None and (is_weighted_arc or len(with_it.tails) - 1 not in numbers):
        return with_it
    source.replace_data(b"".join([b"\n"] * line + source.data.splitlines(keepends=True)[line:]))
    without = read(source.afresh())
    way = "pass --header to skip it, or --no-header if it is an arc"
    if not _are_counts(numbers, without):
        if with_it is not None:
            return with_it
        sizes = f"{len(without.names):,} vertices and {len(without.tails):,} arcs"
        raise source.error(line, f"this looks like counts, but {sizes} follow; {way}")
    if with_it is not None and len(with_it.names) == len(without.names):
        raise source.error(line, f"this could be an arc, or the numbers of vertices and arcs; {way}")
    source.guess(f"line {line} was read as counts; if it is an arc, pass --no-header")
    return without


def _refuse_further_names(source: Source, rows: list[Row], graph: RawGraph) -> None:
    """Columns after the second are attributes only if they do not look like the vertices."""
    way = "pass --format adjacency to read each as a head, or choose two with --source-column and --target-column"
    names = {name for _, cells in rows for name in cells[:2] if name and not is_number(name)}
    spaces = ", or names hold spaces and need a tab between them" if source.reading.format == "edgelist" else ""
    for line, cells in rows:
        if names.intersection(cells[2:]):
            raise _refusal(source, line, f"a further column holds a vertex name{spaces}", way)
    width = len(rows[0][1])
    if (
        len(rows) > 2
        and len({cells[0] for _, cells in rows}) == 1
        and overlap(rows, 1, 2)
        and len(set(graph.tails)) < 2
    ):
        raise _refusal(source, rows[0][0], "the first column never changes", "pass --source-column 2 --target-column 3")
    if len(rows) > 2 and width > 3 and all(set(cells[1:]) <= {"0", "1", ""} for _, cells in rows[1:]):
        raise _refusal(
            source, None, "this looks like a matrix, but is not square", "give each vertex a row and a column"
        )
    if len(rows) > 2 and width > 2 and counts_rows([cells[0] for _, cells in rows]) and overlap(rows, 1, 2):
        source.guess(
            "the first column counts the rows; if it holds no vertices, pass --source-column 2 --target-column 3"
        )
    if (
        width < 4
        or source.data.startswith(b"%")
        or not all(c.isdecimal() and len(c) < 19 for _, cells in rows for c in cells if c)
    ):
        return
    columns = [{int(cell) for _, cells in rows for cell in cells[i : i + 1] if cell} for i in range(width)]
    highest, variety = max(columns[0] | columns[1], default=0), min(map(len, columns[:2]))
    if len(rows) < 3 or all(2 * len(column) > variety and max(column) <= 2 * highest + 2 for column in columns[2:]):
        raise _refusal(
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
            raise _refusal(source, None, f"the {where} {len(ids):,} rows look like a list of vertices", "remove them")


def _list_as_name(graph: RawGraph) -> str | None:
    """A name that seems to be made of other names."""
    if not mentions(graph.names, *",;| \t\n["):
        return None
    names = set(map(str, listed(graph.names)))
    marked = list(filter(re.compile(r"[,;|\[]").search, names))
    spaced = list(filter(re.compile(r"[,;|\[\s]").search, names))
    # Words recur in names more readily than surnames do. A few thousand names tell the share as well as all do.
    for compound, by_blanks, least in ((marked, False, 1 / 3), (spaced, True, 3 / 4)):
        splits = (
            (name, split_list(name, by_blanks=by_blanks)) for name in sorted(compound)[:: 1 + len(compound) // 3000]
        )
        lists = {name: own for name, own in splits if own != [name]}
        pieces = [piece for own in lists.values() for piece in own]
        are_numbers = all(map(str.isdecimal, pieces)) and any(map(str.isdecimal, names))
        if pieces and (are_numbers or sum(piece in names for piece in pieces) >= least * len(pieces)):
            return max(lists, key=lambda name: len(names.intersection(lists[name])))
    return None


def _refuse_cut_names(source: Source, graph: RawGraph) -> None:
    """For a graph in which no arc starts where another ends: signs that the lines were split in the wrong place."""
    tails, heads = ({str(graph.names[v]) for v in ends[:_FIRST_ARCS]} for ends in (graph.tails, graph.heads))
    if tails and all(re.fullmatch(r"[(\[][^)\]]*", name) for name in tails):
        raise _refusal(source, None, "the pairs are in brackets", "remove them, or save the list as JSON")
    first, second = (
        {piece for name in own for piece in re.split(r"\s*(?:[,;|:()\[\]]|-+>)\s*", name)} for own in (tails, heads)
    )
    if len(tails | heads) > 2 and 4 * len(first & second - {"", "http", "https"}) > len(first | second):
        cause = f"no name is both a tail and a head, but pieces of names such as {min(tails)[:60]!r} are"
        raise _refusal(source, None, cause, "put one plain pair on each line")


def _has_path_of_two_arcs(graph: RawGraph) -> bool:
    if not set(graph.tails[:_FIRST_ARCS]).isdisjoint(graph.heads[:_FIRST_ARCS]):
        return True
    return any(map(operator.mul, *(tally(ends, len(graph.names)) for ends in (graph.tails, graph.heads))))


def _is_first_arc_alone(graph: RawGraph) -> bool:
    degrees = [tally(ends, len(graph.names)) for ends in (graph.tails, graph.heads)]
    return sum(degree[ends[0]] for degree in degrees for ends in (graph.tails, graph.heads)) == 2


def _reconsidering_first_row(source: Source, rows: list[Row], graph: InputGraph, read: Reader) -> InputGraph:
    """A first row that was read as an arc, but touches no other, may be a header."""
    line, cells = rows[0]
    cells = list(filter(None, cells))
    if len(rows) < 3 or not graph.tails:
        return graph
    if all(is_number(cell) for _, own in rows[:2] for cell in own[:2]):  # pandas numbers its columns
        is_odd = graph.reading.delimiter != " " and cells == list("012"[: len(cells)])
        is_odd = is_odd and not any("0" in own[:2] for _, own in rows[1:])
    else:
        is_odd = _is_first_arc_alone(graph)
    if is_odd and COLUMN_WORDS.issuperset(map(key, cells[:2])):
        source.columns = source.columns._replace(header=True)
        source.guess(f"line {line} was read as a header; if it is an arc, pass --no-header")
        return read(source.afresh())
    if is_odd:
        source.guess(f"line {line} was read as an arc; if it is a header, pass --header")
    return graph


def read_checked(source: Source, table: Table, read: Reader) -> InputGraph:
    """Read a file's table, perhaps more than once, and search the graph for signs of a misreading."""
    choice, rows, data = source.columns, table.sample, source.data
    is_in_doubt = bool(rows) and not source.format_was_named
    may_have_counts = is_in_doubt and choice.header is None and not table.has_titles
    graph = _skipping_counts(source, rows, read) if may_have_counts else read(source.afresh())
    has_header = table.has_titles or not graph.reading.layout or graph.reading.layout.header
    if choice.header is None and not has_header and source.data is data:
        graph = _reconsidering_first_row(source, rows, graph, read)
    for notice in graph.notices:  # each reading had a report of its own, and this one's counts
        (source.guess if notice in graph.guesses else source.notice)(notice)
    graph.notices, graph.guesses, source.reading = source.notices, source.guesses, graph.reading
    has_words = not isinstance(graph.names, PackedNames) or bool(graph.names.text)
    if is_in_doubt and choice.tail is None:
        if (layout := source.reading.layout) and layout[:3] == (0, 1, None):
            _refuse_further_names(source, rows, graph)
        if has_words:  # labels are words
            _refuse_vertex_section(source, graph, "first")
            _refuse_vertex_section(source, graph, "last")
    if has_words and not source.format_was_named:
        join_floats(source, graph)
        if choice.lists is None and (name := _list_as_name(graph)):
            cause = f"the name {name[:60]!r} looks like a list of other names"
            raise _refusal(source, None, cause, "pass --lists if cells list several names")
        if choice.lists is None and not _has_path_of_two_arcs(graph):
            _refuse_cut_names(source, graph)
        join_invisible_differences(source, graph)
    return noting_odd_signs(source, graph, is_layout_sure=bool(rows and known_columns(rows[0][1])))


def noting_lists_as_names(report: Report, graph: InputGraph) -> InputGraph:
    """For a table whose cells have types. A text there is likelier to be one name, so a doubt is no refusal."""
    if report.columns.lists is None and (name := _list_as_name(graph)):
        report.guess(f"{name[:60]!r} was read as one name, though it looks like a list of other names")
    note_odd_names(report, graph)
    return graph


def noting_odd_signs(source: Source, graph: InputGraph, *, is_layout_sure: bool = False) -> InputGraph:
    """For any format that has no signature. Most misreadings cut names so that no two arcs join."""
    note_odd_names(source, graph)
    note_names_like_comments(source, graph)
    if not (source.format_was_named or is_layout_sure) and len(graph.tails) > 1 and not _has_path_of_two_arcs(graph):
        arc = f"{str(graph.names[graph.tails[0]])[:40]!r} -> {str(graph.names[graph.heads[0]])[:40]!r}"
        source.guess(f"no arc starts where another ends; if {arc} is no arc, the file was misread")
    return graph


def note_names_like_comments(source: Source, graph: RawGraph) -> None:
    """Where names start with # or %, a line that does may be no comment."""
    if source.reading.delimiter.strip(" ") or source.is_parquet or not mentions(graph.names, "#", "%"):
        return
    if re.search("\0[#%]", f"\0{spelled(graph.names)}") and (comment := re.search(_TIGHT_COMMENT, source.text)):
        source.note_comment(source.line_at(comment.end()))
