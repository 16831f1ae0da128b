"""Doubts about a table as a whole. Almost any text splits into two columns, though it may mean something else."""

import functools
import re
from collections.abc import Sequence

from portfolio.graph.named import PackedNames, RawGraph
from portfolio.inputs.checks import FIRST_FEW, doubt_cut_names, has_path_of_two_arcs
from portfolio.inputs.compiled import tally
from portfolio.inputs.headers import ROW_NUMBER_HEADERS, key
from portfolio.inputs.names import mentions
from portfolio.inputs.reading import Layout, Row, column_of, rows_below
from portfolio.inputs.report import Report, spell_place
from portfolio.inputs.table.columns import Arcs, counts_rows, is_number, split_list, texts_of
from portfolio.inputs.table.layout import ask_for_columns
from portfolio.inputs.table.table import Table
from portfolio.text import counted

_WORD = re.compile(r"[\w./-]+")
OTHER_FORMAT = "name the file's format with --format, or its columns with --source-column and --target-column"


def doubt_positions(report: Report, table: Table, layout: Layout, graph: RawGraph) -> None:
    """Doubt a `graph` whose tail and head columns were chosen by position, if the table may mean something else.

    It may if further columns look like vertices or like a matrix, or if some rows look like a list of vertices.

    If no two arcs form a path, the columns may be the wrong ones. Then InputError asks the user to name them if other
    columns could hold the vertices, and otherwise names that seem to be split in the wrong place are doubted.
    """
    rows = table.sample
    if not layout.header and not table.line(1).startswith("%") and _are_further_numbers_vertices(rows):
        report.doubt(rows[0][0], "the further columns look like vertices too, or like a matrix", OTHER_FORMAT)
    if isinstance(graph.names, PackedNames) and graph.names.decimals and len(graph.names.start) > 3:
        _doubt_vertex_section(report, graph)
    if not graph.tails or report.vertices is not None or has_path_of_two_arcs(graph):
        return
    further = [cell for _, cells in rows for cell in cells[max(layout[:2]) + 1 :] if cell and not layout.header]
    has_one_tail = len(set(graph.tails[:FIRST_FEW])) == 1
    is_id_and_name = bool(layout.header) and key(layout.title(layout.tail)) in ("id", "wbs")
    if layout.rivals or is_id_and_name or not all(map(is_number, further)) or (has_one_tail and _chain(rows, 1, 2)):
        raise ask_for_columns(report, table, layout.header or rows[0])
    if not table.has_titles and not layout.lists:
        doubt_cut_names(report, graph, may_have_blanks=bool(layout.header) or has_one_tail)


def _chain(rows: list[Row], tail: int, head: int) -> bool:
    """Whether the columns numbered `tail` and `head` look like arcs: some tail comes twice, and some head is a tail."""
    tails = column_of(rows, tail)
    return len(set(tails)) < len(tails) and not set(tails).isdisjoint(column_of(rows, head))


def _are_further_numbers_vertices(rows: list[Row]) -> bool:
    """Whether the numbers beyond the first two columns may be vertices, so that those two may not be tail and head.

    They may if the rows look like a 0/1 matrix, if the first column only counts the rows and the next two look like
    arcs, or if there are several further columns, all about as varied and as small as the first two.
    """
    width = len(rows[0][1])
    if width > 3 and len(rows) > 2 and all(set(cells[1:]) <= {"0", "1", ""} for _, cells in rows[1:]):
        return True  # a matrix that is not square
    if width < 4 or not all(cell.isdecimal() and len(cell) < 19 for _, cells in rows for cell in cells if cell):
        return width > 2 and counts_rows(column_of(rows, 0)) and _chain(rows, 1, 2)
    columns = [set(map(int, filter(None, column_of(rows, i)))) for i in range(width)]
    highest, variety = max(columns[0] | columns[1], default=0), min(map(len, columns[:2]))
    return len(rows) < 3 or all(2 * len(column) > variety and max(column) <= 2 * highest + 2 for column in columns[2:])


def _doubt_vertex_section(report: Report, graph: RawGraph) -> None:
    """Doubt rows such as `1 Alice` among arcs between numbers, since they may give a vertex's caption, not an arc."""
    assert isinstance(graph.names, PackedNames)
    first_word = len(graph.names.decimals)
    if max(graph.tails, default=first_word) < first_word:
        words = [v for v in graph.heads if v >= first_word]
        if len(graph.tails) > len(words) == len(set(words)) > 2:
            name = graph.names[words[0]]
            cause = f"rows such as the one with {name[:60]!r} look like a list of vertices"
            report.doubt(report.place_of(name), cause, "remove them, or pass --as-written if they are arcs")


def _stand_out(lists: dict[str, list[str]], column: set[str], other_column: set[str]) -> bool:
    """Whether the names in `column` look like lists of neighbors, rather than like names that contain a comma.

    The keys of `lists` are the suspected names. True if none of them is in `other_column`, the arcs' other ends, and
    the names in `column` split into differing numbers of pieces, unlike "Doe, Jane" and "Roe, Max".
    """
    return other_column.isdisjoint(lists) and len({len(split_list(name, by_blanks=False)) for name in column}) > 1


def doubt_lists_as_names(report: Report, graph: RawGraph) -> None:
    """Doubt a vertex name that looks like a list of names, such as "a;b" where "a" and "b" are vertices too."""
    if not mentions(graph.names, *",;| \t\n["):
        return
    names = set(texts := list(map(str, graph.names)))
    marked = list(filter(re.compile(r"[,;|\[]").search, texts)) if mentions(graph.names, *",;|[") else []
    spaced = list(filter(re.compile(r"[,;|\[\s]").search, texts))
    # Words recur in names more readily than surnames do. A few thousand names tell the share as well as all do.
    for compound, by_blanks, least in ((marked, False, 1 / 3), (spaced, True, 3 / 4)):
        sample = compound[:: 1 + len(compound) // FIRST_FEW]
        splits = ((name, split_list(name, by_blanks=by_blanks)) for name in sample)
        lists = {name: pieces for name, pieces in splits if pieces != [name.strip()]}
        pieces = [piece for parts in lists.values() for piece in parts]
        are_numbers = all(map(str.isdecimal, pieces)) and any(map(str.isdecimal, names))
        are_known = pieces and (are_numbers or sum(piece in names for piece in pieces) >= least * len(pieces))
        are_words = pieces and not by_blanks and spaced == marked and all(map(_WORD.fullmatch, pieces))
        if are_known or are_words:
            tails, heads = ({texts[v] for v in set(ends)} for ends in (graph.tails, graph.heads))
            if by_blanks and lists.keys() <= tails & heads:  # such as "Design Review", beside "Design" and "Review"
                return
            if not are_known and not any(_stand_out(lists, *sides) for sides in ((tails, heads), (heads, tails))):
                continue
            name = max(lists, key=lambda name: len(names.intersection(lists[name])))
            way = "pass --lists if cells list several names, or else --no-lists"
            report.doubt(report.place_of(name), f"the name {name[:60]!r} looks like a list of other names", way)


def check_lone_ends(report: Report, table: Table, layout: Layout, arcs: Arcs, numbers: Sequence[int]) -> None:
    """Add a notice that the rows with these `numbers` gave no arc, since they lack a tail or a head.

    Without `--as-written`, refuse such a row if it has a number in another column, as a row of totals does, or if its
    empty cell may mean "as above". The row of a tree's root, whose parent is rightly empty, passes.
    """
    if not numbers or table.is_ours:
        return

    has_parents = [bool(re.search("parent|predecessor", key(layout.title(i)))) for i in layout[:2]]
    step = -1 if has_parents == [False, True] else 1  # below, an arc runs from the parent
    tail_column, head_column = layout[:2][::step]

    @functools.cache
    def degrees() -> dict[str, tuple[int, int]]:
        out_degrees, in_degrees = (tally(ends, len(arcs.names)) for ends in (arcs.tails, arcs.heads)[::step])
        return dict(zip(texts_of(list(arcs.names)), zip(out_degrees, in_degrees, strict=True), strict=True))

    way = "fill in or remove the row, or pass --as-written if it is no arc"
    no_amounts = {i for i, title in enumerate(layout.titles) if key(title) in ROW_NUMBER_HEADERS}
    no_amounts |= {*layout[:2], *range(table.index_width)}
    first = next((number for number, _ in rows_below(layout.header, table.sample)), None)
    for number, cells in zip(numbers, table.rows_at(numbers), strict=True):
        tail, head = ("".join(cells[i : i + 1]) for i in (tail_column, head_column))
        amount = next((cell for i, cell in enumerate(cells) if i not in no_amounts and is_number(cell)), "")
        may_repeat = (head if tail_column < head_column else tail) and number != first
        out_degree, in_degree = degrees().get(tail or head, (0, 0)) if amount or may_repeat else (0, 0)
        is_root = head and not in_degree and (any(has_parents) or out_degree)
        if amount and not (is_root and any(has_parents) and out_degree):
            report.doubt(table.place(number), f"this row has the amount {amount}, but an empty end", way)
        if may_repeat and (out_degree if tail else not is_root):
            report.doubt(table.place(number), "this row's first end is empty, which may stand for the cell above", way)
    rows, place = counted(len(numbers), "row"), spell_place(table.place(numbers[0]))
    report.skip(f"{rows} with an empty source or target gave no arc, first at {place}")
