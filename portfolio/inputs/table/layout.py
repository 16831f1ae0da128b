"""Finds the header of a table, and the columns that hold each arc's tail and head."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from portfolio.errors import InputError
from portfolio.graph.weights import is_infinite
from portfolio.inputs.table.headers import WEIGHT_HEADERS, key, known_columns, names_lists
from portfolio.inputs.text.source import ColumnChoice, Source

Row = tuple[int, list[str]]  # line number and cells

_ROW_NUMBERS = ("", "id", "index", "row", "no", "edge", "edgeid")
_LAST_HEADER_ROW = 12


class Layout(NamedTuple):
    tail: int = 0
    head: int = 1
    header: Row | None = None
    lists: tuple[int, ...] = ()  # the columns in which a cell may hold several names
    titles: tuple[str, ...] = ()  # from a comment, in place of a header


def is_number(text: str) -> bool:
    return bool(re.fullmatch(r"[-+]?(\d[\d,']*\.?\d*|\.\d+)([eE][-+]?\d+)?%?", text)) or is_infinite(text)


def split_list(cell: str, *, by_blanks: bool) -> list[str]:
    """`a, b`, `a;b` or `['a', 'b']`."""
    if cell[:1] + cell[-1:] in ("[]", "()", "{}"):
        cell = cell[1:-1]
    pieces = (piece.strip() for piece in re.split(r"[,;|\s]" if by_blanks else r"[,;|\r\n]", cell))
    return [piece[1:-1] if piece[0] + piece[1:][-1:] in ("''", '""') else piece for piece in pieces if piece]


def overlap(rows: Sequence[Row], first: int = 0, second: int = 1) -> int:
    """How many names are in both columns. In a graph with a path of two arcs, some are."""
    cells = [cells for _, cells in rows if len(cells) > max(first, second)]
    return len({row[first] for row in cells} & {row[second] for row in cells} - {""})


def counts_rows(column: Sequence[str]) -> bool:
    return any(all(cell == str(i) for i, cell in enumerate(column, start)) for start in (0, 1))


def _filled(cells: Sequence[str]) -> int:
    return sum(map(bool, cells))


def _recurs(rows: Sequence[Row], index: int, tail: int, head: int) -> bool:
    """Whether a name of this row is an end of some other arc, which shows the row to be an arc too."""
    row = rows[index][1]
    ends = {row[column] for column in (tail, head) if column < len(row)}
    others = [cells for _, cells in rows if cells != row and len(cells) > max(tail, head)]
    return any(cells[tail] in ends or cells[head] in ends for cells in others)


def _ask_for_columns(source: Source, row: Row, why: str) -> InputError:
    listed = ", ".join(repr(cell[:30]) for cell in row[1][:12])
    return source.error(row[0], f"{why} ({listed}); name them with --source-column and --target-column")


def _named_header(source: Source, rows: Sequence[Row], choice: ColumnChoice, delimited: bool) -> Layout | None:
    for index, (line, cells) in enumerate(rows[:_LAST_HEADER_ROW]):
        if not (pairs := known_columns(cells)):
            continue
        if not choice.header and _recurs(rows, index, *pairs[0]):  # a flow network may have a vertex "source"
            if index or key(cells[pairs[0][0]]) == "node1":  # "Node 1" is a likelier name than header
                continue
            if not delimited:
                raise source.error(line, "this could be a header or an arc; pass --header or --no-header")
            source.notice(f"line {line} was read as a header, though it names a vertex; if wrong, pass --no-header")
        if len(pairs) > 1 and choice.tail is None:
            raise _ask_for_columns(source, rows[index], "more than one pair of columns could hold the arcs")
        for above, (title_line, title) in enumerate(rows[:index]):
            could_be_arc = len(title) > max(pairs[0]) and all(title[column] for column in pairs[0])
            if could_be_arc and not choice.header and _recurs(rows, above, *pairs[0]):
                raise source.error(
                    line,
                    f"this looks like a header, but line {title_line} looks like an arc; pass --header or --no-header",
                )
        return Layout(*pairs[0], rows[index])
    return None


def _list_header(source: Source, rows: Sequence[Row]) -> Layout | None:
    """A column such as `depends_on`, and the one that has the names to which it refers."""
    first = _first_full_row(rows)
    header, body = rows[first], [cells for _, cells in rows[first + 1 :]]
    if len(found := names_lists(header[1])) != 1 or any(header[1][found[0]] in cells for cells in body):
        return None
    columns = [{cell for cells in body for cell in cells[i : i + 1]} for i in range(min(20, len(header[1])))]
    listed = {
        name
        for cells in body
        for cell in cells[found[0] :][:1]
        for flag in (False, True)
        for name in split_list(cell, by_blanks=flag)
    }
    others = [i for i in range(len(columns)) if i != found[0]]
    owners = others if len(others) == 1 else [i for i in others if columns[i] & listed]
    if len(owners) != 1:
        raise _ask_for_columns(source, header, "cannot tell which columns hold the arcs")
    return Layout(min(owners + found), max(owners + found), header, (found[0],))


def _first_full_row(rows: Sequence[Row]) -> int:
    return next((index for index, (_, cells) in enumerate(rows[:_LAST_HEADER_ROW]) if _filled(cells) > 1), 0)


def _words_above_numbers(rows: Sequence[Row], index: int) -> bool:
    first, rest = rows[index][1], [cells for _, cells in rows[index + 1 :]]
    if len(rest) < 2 or any(map(is_number, first)):
        return False
    return any(all(len(cells) > i and is_number(cells[i]) for cells in rest) for i in range(len(first)))


def _chosen(source: Source, rows: Sequence[Row], choice: ColumnChoice, guess: Layout) -> Layout:
    wanted = [str(choice.tail).strip(), str(choice.head).strip()]
    for row in rows[:_LAST_HEADER_ROW] if choice.header is not False else ():
        headers = [cell.casefold() for cell in row[1]]
        if not all(map(str.isdecimal, wanted)) and all(n.casefold() in headers or n.isdecimal() for n in wanted):
            tail, head = (headers.index(n.casefold()) if n.casefold() in headers else int(n) - 1 for n in wanted)
            guess = Layout(tail, head, row)
            break
    else:
        if not all(map(str.isdecimal, wanted)):
            raise _ask_for_columns(
                source, guess.header or rows[0], f"there are no columns {wanted[0]!r} and {wanted[1]!r}"
            )
        guess = Layout(int(wanted[0]) - 1, int(wanted[1]) - 1, guess.header)
    if min(guess.tail, guess.head) < 0 or guess.tail == guess.head:
        raise InputError("--source-column and --target-column must be two different columns, counted from 1")
    return guess


def _commented_header(source: Source, first: Row) -> Layout | None:
    """NumPy and SNAP name the columns in the last comment above the data."""
    comment = source.sample.split("\n")[first[0] - 2] if first[0] > 1 else ""
    cells = re.split(r"[\s,;|]+", comment.strip("#% \t"))
    pairs = known_columns(cells) if comment.startswith(("#", "%")) and len(cells) == len(first[1]) else []
    if len(pairs) != 1 or abs(pairs[0][0] - pairs[0][1]) != 1:  # "source -> target" is prose, not three columns
        return None
    tail, head = pairs[0]
    if (tail, head) != (0, 1):
        source.notice(f"by the comment on line {first[0] - 1}, arcs run from column {tail + 1} to column {head + 1}")
    return Layout(tail, head, titles=tuple(cells))


def _unfamiliar_layout(source: Source, rows: Sequence[Row], choice: ColumnChoice, delimited: bool) -> Layout:
    first = _first_full_row(rows)
    cells = rows[first][1]
    if choice.header is not False and len(cells) == 3 and not cells[0] and all(cells[1:]):
        return Layout(1, 2, rows[first])  # a data frame's index has no header
    is_short = all(len(own) == len(cells) + 1 for _, own in rows[first + 1 :]) and cells[:2] == ["V1", "V2"]  # from R
    guessed = (
        choice.header is None and (is_short or _words_above_numbers(rows, first)) and not _recurs(rows, first, 0, 1)
    )
    layout = Layout(header=rows[first] if choice.header or guessed else None)
    if guessed and is_short:
        return layout
    if choice.tail is not None:
        return layout
    body = rows[first + 1 :] if layout.header else rows
    has_weight_as_end = layout.header is not None and "weight" in map(key, cells[:2])
    if has_weight_as_end or (delimited and _other_columns_compete(body, layout.header)):
        raise _ask_for_columns(source, layout.header or rows[0], "cannot tell which columns hold the arcs")
    if all(is_number(cell) for _, cells in rows[:2] for cell in cells[:2]):  # pandas numbers its columns
        is_odd = delimited and cells == list("012"[: len(cells)]) and not any("0" in own[:2] for _, own in rows[1:])
    else:
        is_odd = not _recurs(rows, 0, 0, 1)
    if not layout.header and choice.header is None and len(rows) > 2 and is_odd:
        source.notice(f"line {rows[0][0]} was read as an arc; if it is a header, pass --header")
    return layout


def _other_columns_compete(body: Sequence[Row], header: Row | None) -> bool:
    others = range(2, min(20, max((len(cells) for _, cells in body), default=0)))
    if any(cell and not is_number(cell) for _, cells in body for cell in cells[2:]):
        rival = max((overlap(body, i, j) for j in others for i in range(j)), default=0)
        if rival > overlap(body) or not overlap(body):
            return True
    is_counter = counts_rows([cells[0] for _, cells in body])
    return bool(others and header and (is_counter or key(header[1][0]) in _ROW_NUMBERS))


def _with_row_names(source: Source, rows: Sequence[Row], layout: Layout) -> Layout:
    """R and pandas can start each row with a name that has no header, which looks like an unnamed last column."""
    assert layout.header is not None
    line, header = layout.header
    body = [row for row in rows if row[0] > line]
    is_longer = len(body) > 1 and all(len(cells) == len(header) + 1 and cells[-1] for _, cells in body)
    if not is_longer or len({cells[0] for _, cells in body}) < len(body):
        return layout
    is_quoted = source.sample.split("\n")[body[0][0] - 1].startswith('"')
    has_names_last = not all(is_number(cells[-1]) for _, cells in body)
    if all(cells[0].isdecimal() for _, cells in body) and (is_quoted or (has_names_last and not overlap(body))):
        return Layout(layout.tail + 1, layout.head + 1, (line, ["", *header]), tuple(i + 1 for i in layout.lists))
    raise source.error(
        line,
        "the rows have one column more than the header; give the columns by number, such as "
        "--source-column 2 --target-column 3 if the first holds row names",
    )


def find_layout(source: Source, rows: Sequence[Row], choice: ColumnChoice, *, delimited: bool) -> Layout:
    """Decide from the first rows. Between blanks the first two columns are the arc, by long custom."""
    if (choice.tail is None) != (choice.head is None):
        raise InputError("--source-column and --target-column go together")
    if not rows:
        return Layout()
    if choice.header is None and source.reading.get("file") == "parquet":
        choice = choice._replace(header=True)
    layout = None if choice.header is False else _named_header(source, rows, choice, delimited)
    if layout is None and choice.header is None:
        layout = _commented_header(source, rows[0])
    if layout is None and choice.header is not False and choice.tail is None and delimited:
        layout = _list_header(source, rows)
    layout = layout or _unfamiliar_layout(source, rows, choice, delimited)
    if choice.tail is not None:
        layout = _chosen(source, rows, choice, layout)
    is_numbered = all(column is not None and column.isdecimal() for column in (choice.tail, choice.head))
    if layout.header and not is_numbered:
        layout = _with_row_names(source, rows, layout)
    if choice.lists is None and choice.tail is not None and layout.header:
        return layout._replace(lists=tuple(names_lists(layout.header[1])))
    return layout if choice.lists is None else layout._replace(lists=layout[:2] * choice.lists)


def weight_column(source: Source, layout: Layout, rows: Sequence[Row]) -> int:
    """-1 if weights are not wanted. The natural one has a familiar header, or is the only other, or the third."""
    if not source.weight or not rows:
        return -1
    line, cells = layout.header or (rows[0][0], list(layout.titles) or rows[0][1])
    has_titles = bool(layout.header or layout.titles)
    others = [i for i, cell in enumerate(cells) if i not in layout[:2] and (cell or not has_titles)]
    if source.weight is not True:
        named = [i for i in others if has_titles and cells[i].casefold() == source.weight.strip().casefold()]
        choices = [named, [int(source.weight) - 1] if source.weight.isdecimal() else []]
    elif has_titles:
        choices = [[i for i in others if key(cells[i]) in words] for words in ({"weight"}, WEIGHT_HEADERS)] + [others]
    else:
        choices = [[max(layout[:2]) + 1]]
    if found := next((own for own in choices if len(own) == 1 and own[0] not in (-1, *layout[:2])), None):
        source.reading["weights"] = cells[found[0]] if has_titles and cells[found[0] :] else f"column {found[0] + 1}"
        return found[0]
    listed = ", ".join(repr(cell[:30]) for cell in cells[:12])
    what = "cannot tell which column has the weights"
    if source.weight is not True:
        what = f"there is no column {source.weight!r} beside the arcs' ends"
    raise source.error(line, f"{what} ({listed}); pass --weight with its header or its number")


def describe(source: Source, layout: Layout, rows: Sequence[Row]) -> None:
    """Record how the table is read, and tell what that leaves out."""
    if layout.header is None:
        source.reading["columns"] = f"{layout.tail + 1} -> {layout.head + 1}"
        return
    line, cells = layout.header
    tail, head = (cells[column] if column < len(cells) else str(column + 1) for column in (layout.tail, layout.head))
    source.reading["columns"] = f"{tail} -> {head} (header on line {line})"
    if rows[0][0] < line:
        source.notice(f"the text above the header on line {line} was skipped")
    if (layout.tail, layout.head) not in known_columns(cells):
        source.notice(f"line {line} was read as a header; arcs run from {tail!r} to {head!r}")
