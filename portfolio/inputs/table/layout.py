"""Finds the columns of a table that hold each arc's tail, head and weight. Where it cannot know, it asks."""

import itertools
import re
from collections.abc import Sequence

from portfolio.errors import InputError
from portfolio.inputs import headers
from portfolio.inputs.headers import ROW_NUMBER_HEADERS, WEIGHT_HEADERS, key, known_columns, list_columns
from portfolio.inputs.marks import VERDICT_TITLE
from portfolio.inputs.names import WORDS_FOR_NOTHING
from portfolio.inputs.reading import Layout, Row, column_of, rows_below
from portfolio.inputs.report import ColumnChoice, Report
from portfolio.inputs.table.columns import counts_rows, is_number, split_list
from portfolio.inputs.table.header import LAST_HEADER_ROW, find_header
from portfolio.inputs.table.table import Table

NOT_SQUARE = "this looks like a matrix, but is not square in its names; give each a row and a column, names first"
_YES_AND_NO = ({"yes", "no"}, {"y", "n"}, {"true", "false"})
_MOST_COLUMNS = 100  # later ones are not looked at


def _listing(cells: Sequence[str]) -> str:
    return ", ".join(cell[:30] for cell in cells[:12])


def titled(titles: Sequence[str], name: str) -> list[int]:
    """The columns with exactly this title, or else with it in any letter case."""
    alike = [i for i, title in enumerate(titles) if title.casefold() == name.casefold()]
    return [i for i in alike if titles[i] == name] or alike


def ask_for_columns(report: Report, table: Table, row: Row, why: str = "") -> InputError:
    cause = f"{why or 'cannot tell which columns hold the arcs'}: {_listing(row[1])}"
    return report.error(table.place(row[0]), cause, "name them with --source-column and --target-column")


def columns_of_list(report: Report, table: Table) -> ColumnChoice:
    """Choose the tail and head columns of a table that names arcs of a graph already read, such as the arcs to keep.

    They are the columns titled as in the graph's own table, or else two whose first cells are vertices of the graph.
    If there are none, an empty `ColumnChoice` is returned.
    """
    known, like, first = report.vertices or (), report.graph_layout or Layout(), table.sample[0][1]
    tail, head = like.title(like.tail), like.title(like.head)
    if like.header and any(tail in cells and head in cells for _, cells in table.sample[:LAST_HEADER_ROW]):
        return ColumnChoice(tail, head, lists=True if len(like.lists) == 2 else None)
    for i, j in (like[:2], (0, 1)) if len(first) > 2 else [(0, 1)]:
        if not table.has_titles and max(i, j) < len(first) and first[i] in known and first[j] in known:
            return ColumnChoice(str(i + 1), str(j + 1), header=False)
    return ColumnChoice()


def doubt_rest_of_list(report: Report, table: Table, layout: Layout) -> None:
    """Doubt a list of another graph's arcs whose further columns name vertices too, or say yes and no to its rows."""
    known, graph_titles = report.vertices or (), (report.graph_layout or Layout()).titles
    rows = rows_below(layout.header, table.sample)
    for number, cells in rows if layout[:2] == (0, 1) and not layout.titles else ():
        further = list(filter(None, cells[2:]))
        if further and all(cell in known for cell in further) and (further[1:] or not is_number(further[0])):
            way = "give each arc a line of its own, or pass --as-written to take the first two names"
            report.doubt(table.place(number), "this line names more than two vertices", way)
    for i, title in enumerate(layout.titles):
        if title not in graph_titles and set(map(str.lower, column_of(rows, i))) - {""} in _YES_AND_NO:
            way = "remove the rows that are not meant, and that column, or pass --as-written to take all rows"
            report.doubt(None, f"the column {title!r} may say which rows are meant", way)


def find_layout(report: Report, table: Table) -> Layout:
    """Find the header and the columns of tail, head and weight, and record them in `report`; or raise InputError."""
    if (report.columns.tail is None) != (report.columns.head is None):
        raise InputError("--source-column and --target-column go together")
    if not table.sample:
        return Layout()
    finder = _Finder(report, table)
    layout = finder.ends()
    if report.columns.lists is not None:
        layout = layout._replace(lists=layout[:2] if report.columns.lists else ())
    layout = report.reading.layout = layout._replace(weight=finder.weight_column(layout))
    return layout


class _Finder:
    def __init__(self, report: Report, table: Table) -> None:
        self.report, self.table, self.rows = report, table, table.sample
        self.chosen = [column.strip() for column in report.columns[:2] if isinstance(column, str)]
        self.header = self._header_with_chosen_titles() or find_header(report, table)
        self.body = rows_below(self.header, self.rows)
        self.titles = self.header[1] if self.header else []
        if self.header and self.rows[0][0] < self.header[0]:
            report.skip(f"the text above the header on line {self.header[0]} was skipped")

    def _ask(self, why: str = "") -> InputError:
        return ask_for_columns(self.report, self.table, self.header or self.rows[0], why)

    def _header_with_chosen_titles(self) -> Row | None:
        names = [name for name in self.chosen if not name.isdecimal()]
        rows = self.rows[: 1 if self.table.has_titles else LAST_HEADER_ROW]
        found = (row for row in rows if all(titled(row[1], name) for name in names))
        return next(found, None) if names and self.report.columns.header is not False else None

    def ends(self) -> Layout:
        """Find the ends' columns: as the user chose, else by titles such as "from" or "needs", else by position."""
        if self.chosen and all(map(str.isdecimal, self.chosen)):  # these count the cells, whatever the header has
            return self._as_chosen()
        self._complete_titles()
        if self.chosen:
            return self._as_chosen()
        if len(pairs := known_columns(self.titles)) > 1 or (pairs and self._has_row_per_vertex(*pairs[0])):
            raise self._ask("more than one pair of columns could hold the arcs")
        if pairs:
            return Layout(*pairs[0], self.header)
        return self._by_comment() or self._by_list_title() or self._by_position()

    def _has_row_per_vertex(self, tail: int, head: int) -> bool:
        """Whether each row is about a vertex in a third column, though `tail` and `head` have the titles of ends.

        Under `Task,Predecessor,Successor`, both columns tell of the same arcs. Under `Task,From,To,Depends on`, the
        last column names tasks.
        """
        rows = [cells for _, cells in self.body if len(cells) >= len(self.titles)]
        has_gap = not all(cells[tail] and cells[head] for cells in rows)
        lists = set(list_columns(self.titles)) - {tail, head}
        listed = {name for cells in rows for i in lists for name in split_list(cells[i], by_blanks=False)}
        for i in set(range(min(_MOST_COLUMNS, len(self.titles))) if has_gap or listed else ()) - {tail, head, *lists}:
            arcs_in = {(name, cells[i]) for cells in rows for name in split_list(cells[tail], by_blanks=False)}
            arcs_out = {(cells[i], name) for cells in rows for name in split_list(cells[head], by_blanks=False)}
            ids = [cells[i] for cells in rows]
            is_listed = len(set(ids)) == len(ids) and 2 * len(listed.intersection(ids)) > len(listed)
            if is_listed or (has_gap and 2 * len(arcs_in & arcs_out) > len(arcs_out)):
                return True
        return False

    def _complete_titles(self) -> None:
        """Extend `self.titles` if all rows have more cells than the header.

        A header that is a comment gets titles such as "column 3" at its end. If each row starts with a row number, as R
        writes it, an empty title is put first. Raises InputError if it is unclear whether that is a row number.
        """
        if not self.header or not self.body or min(len(cells) for _, cells in self.body) <= len(self.titles):
            return
        if self.titles[0].startswith(("#", "%")):  # a comment may name only the first columns
            self.titles += (f"column {i + 1}" for i in range(len(self.titles), len(self.body[0][1])))
        elif all(len(cells) == len(self.titles) + 1 and cells[-1] for _, cells in self.body) and self.body[1:]:
            firsts, lasts = column_of(self.body, 0), column_of(self.body, len(self.titles))
            top, below = self.table.line(self.header[0]), self.table.line(self.body[0][0])
            is_quoted = below.startswith('"')
            is_printed = top.startswith(" " * (below.find(firsts[0]) + len(firsts[0]) + 1))  # blank above the index
            if all(map(str.isdecimal, firsts)) and len(set(firsts)) == len(firsts):
                if not (is_quoted or is_printed) and not (counts_rows(firsts) and not any(map(is_number, lasts))):
                    raise self._ask("the rows have one column more than the header")
                self.titles.insert(0, "")

    def _as_chosen(self) -> Layout:
        places = [[int(name) - 1] if name.isdecimal() else titled(self.titles, name) for name in self.chosen]
        if not all(places):
            raise self._ask(f"there are no columns {self.chosen[0]!r} and {self.chosen[1]!r}")
        if max(map(len, places)) > 1:
            raise self._ask("more than one column has that header")
        (tail,), (head,) = places
        if min(tail, head) < 0 or tail == head:
            raise InputError("--source-column and --target-column must be two different columns, counted from 1")
        if max(tail, head) >= max(len(cells) for _, cells in self.rows):
            raise self._ask(f"there is no column {max(tail, head) + 1}")
        return Layout(tail, head, self.header, tuple(i for i in list_columns(self.titles) if i in (tail, head)))

    def _by_comment(self) -> Layout | None:
        """The layout from a comment with titles just above the data, such as `# source target`; or None."""
        line, first = self.rows[0]
        comment = "" if self.header or self.report.columns.header is False else self.table.line(line - 1)
        cells = re.split(r"[\s,;|]+", comment.strip("#% \t"))
        pairs = known_columns(cells) if comment.startswith(("#", "%")) and len(cells) == len(first) else []
        if len(pairs) != 1 or abs(pairs[0][0] - pairs[0][1]) != 1:  # "source -> target" is prose, not three columns
            return None
        return Layout(*pairs[0], comment_titles=tuple(cells))

    def _by_list_title(self) -> Layout | None:
        """Return the layout of a table in which exactly one title, such as "depends_on", announces lists of neighbors.

        Arcs join that column with the one that names each row's own vertex, such as "task", and run from left to right.
        Raises InputError if the latter column is unclear. Returns None for other tables, and for any split at blanks.
        """
        if len(found := list_columns(self.titles)) != 1 or self.table.by_blanks:
            return None
        cells = column_of(self.body, found[0])
        listed = {name for cell in cells for blanks in (False, True) for name in split_list(cell, by_blanks=blanks)}
        others = {i: column_of(self.body, i) for i in range(min(_MOST_COLUMNS, len(self.titles))) if i != found[0]}
        owners = [i for i in others if self.titles[i] not in ("", VERDICT_TITLE)] or list(others)
        if len(owners) > 1:  # ids are distinct, unless a row has one arc
            referred = [i for i in owners if not listed.isdisjoint(others[i])]
            are_ids = [i for i in referred or owners if len(set(others[i])) == len(others[i])]
            if not listed:  # then there are no arcs, whichever column has the ids
                owners = are_ids[:1]
            elif len(referred) > 1:
                owners = are_ids
            else:
                owners = referred
        if len(owners) != 1:
            raise self._ask()
        tail, head = sorted(owners + found)
        self.report.notice(f"arcs run from {self.titles[tail] or 'the index'!r} to {self.titles[head]!r}")
        # A table with a row per vertex has a root. Without one, a title in the singular is over single names.
        has_root = not set(cells).isdisjoint(("", "0", "-1", *WORDS_FOR_NOTHING))
        is_plain = key(self.titles[found[0]]) in headers.NEIGHBOR_HEADERS and not has_root
        return Layout(tail, head, self.header, () if is_plain else (found[0],))

    def _by_position(self) -> Layout:
        """Return a layout whose tail and head are the first two columns that are not empty.

        Under a header, row numbers and columns with titles such as "weight" are passed over, and a data frame's index
        may be. InputError is then raised if fewer than two columns are left, if a further one could as well hold the
        vertices, or if the table looks like an adjacency matrix that is not square.
        """
        width = min(_MOST_COLUMNS, len(self.titles or self.rows[0][1]))
        used = [i for i in range(width) if any(column_of(self.rows, i))]  # Markdown and sheets have empty margins
        if not self.header:
            tail, head = used[:2] if len(used) > 1 else (0, 1)
            return Layout(tail, head, is_by_position=True)
        top = [self.titles[i] for i in used[1:] if self.titles[i]]
        if len(top) > 1 and not set(top) <= {*"012"} and not set(top).isdisjoint(column_of(self.body, used[0])):
            raise self.report.error(self.table.place(self.header[0]), NOT_SQUARE)
        if len(candidates := self._candidates(used)) < 2:
            raise self._ask()
        tail, head, *rivals = candidates
        if key(self.titles[tail]) in ("level", "lvl", "depth"):
            raise self._ask("cannot tell which columns hold the arcs, and levels of indentation are not read")
        tails, heads = column_of(self.body, tail), column_of(self.body, head)
        names, are_numbers = {*tails, *heads} - {""}, "".join(tails + heads).isdecimal()
        is_row_number = key(self.titles[tail]) in ROW_NUMBER_HEADERS - {""} or counts_rows(tails)
        for cells in (column_of(self.body, i) for i in rivals):
            if is_row_number or not names.isdisjoint(cells) or (are_numbers and "".join(cells).isdecimal()):
                raise self._ask()
        return Layout(tail, head, self.header, is_by_position=True, rivals=tuple(rivals))

    def _candidates(self, used: list[int]) -> list[int]:
        """The columns in `used` that may hold vertices, likeliest first. Omits row numbers and titles like "weight"."""
        keys = [key(title) for title in self.titles]
        index_width = self.table.index_width or len(list(itertools.takewhile(lambda i: not keys[i], used)))
        index, columns = used[:index_width], [i for i in used[index_width:] if self.titles[i] != VERDICT_TITLE]
        if len(index) == 1 and len(columns) > 1 and keys[index[0]] in ROW_NUMBER_HEADERS:
            index = [] if "".join(column_of(self.body, index[0])).isdecimal() else index
        amounts = {"weight", key(str(self.report.weight))}
        if len(index) + len(columns) > 2:  # pandas numbers its columns, and the third is then the weight
            amounts |= headers.AMOUNT_HEADERS | ({"2"} if [keys[i] for i in columns] == ["0", "1", "2"] else set())
        plain = [i for i in columns if keys[i] not in amounts]
        return index + plain if len(index) == 2 or len(plain) < 2 else plain + index

    def weight_column(self, layout: Layout) -> int:
        """The column of the weights, or -1 if no weights are wanted. Raises InputError if it cannot be told.

        Unless the user named it, it is the column with a familiar title, or else the only one beside the ends. In a
        table without titles it is the column after the ends.
        """
        if not (wanted := self.report.weight):
            return -1
        if self.table.has_dictionaries:
            return 1 + max(layout[:2])
        number, cells = layout.header or (self.rows[0][0], list(layout.titles) or self.rows[0][1])
        has_titles = bool(layout.titles)
        others = [i for i, cell in enumerate(cells) if i not in layout[:2] and (cell or not has_titles)]
        others = [i for i in others if cells[i] != VERDICT_TITLE]
        if wanted is not True:
            named = [i for i in titled(layout.titles, wanted.strip()) if i in others]
            is_place = wanted.isdecimal() and (int(wanted) <= len(cells) or not self.table.has_titles)
            choices = [named, [int(wanted) - 1] if is_place and self.report.name else []]
        elif has_titles:
            familiar = [{"weight"}, WEIGHT_HEADERS]
            choices = [titled(cells, "weight"), *([i for i in others if key(cells[i]) in words] for words in familiar)]
            beside_index = (i for i in others if i >= self.table.index_width)
            choices.append([i for i in beside_index if key(cells[i]) not in ROW_NUMBER_HEADERS])
        else:
            choices = [[max(layout[:2]) + 1]]
        for columns in choices:  # in order of preference
            if len(columns) == 1 and columns[0] not in (-1, *layout[:2]):
                return columns[0]
        what = "cannot tell which column has the weights" if others else "the weights are missing"
        what = what if wanted is True else f"there is no column {wanted!r} beside the arcs' ends"
        raise self.report.error(self.table.place(number), f"{what}: {_listing(cells)}", "name one with --weight")
