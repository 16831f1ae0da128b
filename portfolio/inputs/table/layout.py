"""Finds the header of a table, and the columns that hold each arc's tail, head and weight."""

import itertools
import re
from collections.abc import Sequence

from portfolio.errors import InputError
from portfolio.inputs import headers
from portfolio.inputs.headers import ROW_NUMBER_HEADERS, WEIGHT_HEADERS, key, known_columns, list_columns
from portfolio.inputs.reading import Layout, Row
from portfolio.inputs.report import ColumnChoice, Report, Way, with_columns
from portfolio.inputs.table.columns import is_number, split_list
from portfolio.inputs.table.sample import MOST_RIVALS, best_rival, column_of, counts_rows, has_rival, has_words, overlap
from portfolio.inputs.table.table import Table

_LAST_HEADER_ROW = 12
HEADER_OR_NOT = (
    Way("to skip it", columns=ColumnChoice(header=True)),
    Way("if it is an arc", columns=ColumnChoice(header=False)),
)
NOT_SQUARE = "this looks like a matrix, but is not square in its names; give each a row and a column, names first"


def _listing(cells: Sequence[str]) -> str:
    return ", ".join(repr(cell[:30]) for cell in cells[:12])


def _titled(titles: Sequence[str], name: str) -> list[int]:
    """The columns with exactly this title, or else with it in any letter case."""
    alike = [i for i, title in enumerate(titles) if title.casefold() == name.casefold()]
    return [i for i in alike if titles[i] == name] or alike


def find_layout(report: Report, table: Table) -> Layout:
    """Find the header and the columns of tail, head and weight from the sample, and record them in the report."""
    if (report.columns.tail is None) != (report.columns.head is None):
        raise InputError("--source-column and --target-column go together")
    if not table.sample:
        return Layout()
    finder = _Finder(report, table)
    layout = finder.ends()
    layout = report.reading.layout = layout._replace(weight=finder.weight_column(layout))
    finder.note(layout)
    return layout


class _Finder:
    def __init__(self, report: Report, table: Table) -> None:
        self.report, self.table, self.rows = report, table, table.sample
        self.choice = report.columns._replace(header=True) if table.has_titles else report.columns
        self.top_rows = self.rows[: 1 if table.has_titles else _LAST_HEADER_ROW]  # where a header can be
        self.first_full = next((i for i, (_, cells) in enumerate(self.top_rows) if sum(map(bool, cells)) > 1), 0)

    def ends(self) -> Layout:
        """Find the header and the tail and head columns: by familiar titles, else a column of lists, else by order."""
        choice = self.choice
        layout = None if choice.header is False else self._by_familiar_header()
        if layout is None and choice.header is None:
            layout = self._by_comment()
        if layout is None and choice.header is not False and choice.tail is None and not self.table.by_blanks:
            layout = self._by_list_header()
        layout = layout or self._by_position()
        if choice.tail is not None:
            layout = self._as_chosen(layout)
        is_numbered = all(column is not None and column.isdecimal() for column in (choice.tail, choice.head))
        if layout.header and not is_numbered:
            layout = self._after_row_names(layout, layout.header)
        if choice.lists is None and choice.tail is not None and layout.header:
            return layout._replace(lists=tuple(list_columns(layout.header[1])))
        return layout if choice.lists is None else layout._replace(lists=layout[:2] * choice.lists)

    def _ask_for_columns(self, row: Row, why: str = "cannot tell which columns hold the arcs") -> InputError:
        cause = f"{why} ({_listing(row[1])}){'' if self.report.name else '; rename them source and target'}"
        pairs = itertools.combinations(range(min(MOST_RIVALS, len(row[1]))), 2)
        best = max([*known_columns(row[1]), *pairs], key=lambda pair: overlap(self.rows, *pair), default=(0, 1))
        way = with_columns(*best, "or any others, by header or number")
        return self.report.misfit(self.table.place(row[0]), cause, way)

    def _recurs(self, index: int, tail: int = 0, head: int = 1) -> bool:
        """Whether a name of this row is an end of some other arc, which shows the row to be an arc too."""
        row = self.rows[index][1]
        ends = {row[column] for column in (tail, head) if column < len(row)}
        others = [cells for _, cells in self.rows if cells != row and len(cells) > max(tail, head)]
        return any(cells[tail] in ends or cells[head] in ends for cells in others)

    def _by_familiar_header(self) -> Layout | None:
        for index, (line, cells) in enumerate(self.top_rows):
            if not (pairs := known_columns(cells)):
                continue
            if not self.choice.header and self._recurs(index, *pairs[0]):  # a flow network may have a vertex "source"
                if index or key(cells[pairs[0][0]]) == "node1":  # "Node 1" is a likelier name than header
                    continue
                if self.table.by_blanks:
                    raise self.report.misfit(line, "this could be a header or an arc", *HEADER_OR_NOT)
            if len(pairs) > 1 and self.choice.tail is None:
                raise self._ask_for_columns(self.rows[index], "more than one pair of columns could hold the arcs")
            for above, (title_line, title) in enumerate(self.rows[:index]):
                could_be_arc = len(title) > max(pairs[0]) and all(title[column] for column in pairs[0])
                if could_be_arc and not self.choice.header and self._recurs(above, *pairs[0]):
                    cause = f"this looks like a header, but line {title_line} like an arc"
                    raise self.report.misfit(line, cause, *HEADER_OR_NOT)
            return Layout(*pairs[0], self.rows[index])
        return None

    def _by_comment(self) -> Layout | None:
        """The layout that the last comment above the data names, as NumPy and SNAP write it; or None."""
        line, first = self.rows[0]
        comment = self.table.line(line - 1)
        cells = re.split(r"[\s,;|]+", comment.strip("#% \t"))
        pairs = known_columns(cells) if comment.startswith(("#", "%")) and len(cells) == len(first) else []
        if len(pairs) != 1 or abs(pairs[0][0] - pairs[0][1]) != 1:  # "source -> target" is prose, not three columns
            return None
        tail, head = pairs[0]
        if (tail, head) != (0, 1) and self.choice.tail is None:
            self.report.guess(f"line {line - 1} says that arcs run from column {tail + 1} to column {head + 1}")
        return Layout(tail, head, comment_titles=tuple(cells))

    def _by_list_header(self) -> Layout | None:
        """The layout for a column of lists such as `depends_on` and the column of names that it refers to; or None."""
        header, body = self.rows[self.first_full], self.rows[self.first_full + 1 :]
        titles = header[1]
        if len(found := list_columns(titles)) != 1 or len(titles) < 2:
            return None
        if not self.choice.header and any(titles[found[0]] in cells for _, cells in body):
            return None
        cells = column_of(body, found[0])
        listed = {name for cell in cells for blanks in (False, True) for name in split_list(cell, by_blanks=blanks)}
        others = [i for i in range(min(MOST_RIVALS, len(titles))) if i != found[0]]
        holding = [i for i in others if listed.intersection(column_of(body, i))]
        titled = [i for i in others if titles[i]]
        named = [i for i in others if key(titles[i]) in headers.VERTEX_HEADERS and not holding]
        for owners in (others, holding, [i for i in titled if i in holding], titled, named):
            if len(owners) == 1:
                return Layout(min(owners + found), max(owners + found), header, (found[0],))
        raise self._ask_for_columns(header)

    def _looks_like_header(self) -> bool:
        """Whether the first full row has words above numbers, or is a default header as pandas and R write it."""
        cells, body = self.rows[self.first_full][1], self.rows[self.first_full + 1 :]
        has_index = len(cells) == 3 or counts_rows(column_of(body, 0)) or not has_words(body, range(1, len(cells)))
        if len(cells) > 2 and not cells[0] and all(cells[1:]) and has_index:
            return True
        if cells[:2] == ["V1", "V2"] and all(len(own) == len(cells) + 1 for _, own in body):
            return not self._recurs(self.first_full)
        if len(body) < 2 or any(map(is_number, cells)) or self._recurs(self.first_full):
            return False
        return any(all(len(own) > i and is_number(own[i]) for _, own in body) for i in range(len(cells)))

    def _by_position(self) -> Layout:
        header = self.rows[self.first_full]
        is_guessed = self.choice.header is None and self._looks_like_header()
        if not (self.choice.header or is_guessed):
            return Layout() if self.choice.tail is not None else self._without_header()
        if is_guessed:
            self.report.guess(f"line {header[0]} was read as a header; if it is an arc, pass --no-header")
        if self.choice.tail is not None or all(len(own) == len(header[1]) + 1 for _, own in self.rows[1:] or self.rows):
            return Layout(header=header)
        return Layout(*self._under_unfamiliar_header(header, self.rows[self.first_full + 1 :]), header)

    def _without_header(self) -> Layout:
        """The layout with the ends in the first two columns, after any empty margin such as a Markdown table has."""
        used = [i for i in range(min(MOST_RIVALS, len(self.rows[0][1]))) if any(column_of(self.rows, i))]
        if len(used) > 1 and used[0]:
            if not self.table.line(self.rows[0][0]).startswith("|"):
                self.report.guess(f"the first column starts empty, so arcs run from column {used[0] + 1} to the next")
            return Layout(used[0], used[1])
        width = max(len(own) for _, own in self.rows)
        if not self.table.by_blanks and has_rival(self.rows, range(min(MOST_RIVALS, width))):
            raise self._ask_for_columns(self.rows[0])
        return Layout()

    def _under_unfamiliar_header(self, header: Row, body: list[Row]) -> tuple[int, int]:
        """Choose as the ends the first two columns that are neither a frame's index nor a weight, or else the index."""
        self._refuse_crosstab(header, body)
        titles = header[1]
        index, plain = self._candidates(titles, body)
        if len(index) + len(plain) < 2 or (len(index) > 2 > len(plain)):
            raise self._ask_for_columns(header)
        is_index_first = len(index) == 2 or len(plain) < 2
        ranked = index + plain if is_index_first else plain + index
        tail, head = ranked[:2]
        is_settled = len(ranked) == 2 or (len(index) == 2 and len(plain) == 1)
        if not is_settled and not self.table.by_blanks:
            own, rival = overlap(body, tail, head), best_rival(body, ranked)
            if is_index_first or len(plain) == 2:  # the index and the columns are the rivals
                is_ambiguous = rival > own and (not own or has_words(body, ranked[2:]))
            else:
                has_row_numbers = key(titles[tail]) in ROW_NUMBER_HEADERS or counts_rows(column_of(body, tail))
                is_ambiguous = has_row_numbers or has_rival(body, ranked) or not self.table.is_ordered
                is_ambiguous |= self.table.has_titles and rival > 0 and not own
            if is_ambiguous:
                raise self._ask_for_columns(header)
        is_backward = any(
            key(titles[tail]) == second or key(titles[head]) == first for first, second in headers.END_HEADERS
        )
        if not is_settled or is_backward or (len(index) == 1 and is_index_first):
            first, second = (repr(titles[i]) if titles[i] else f"level {i} of the index" for i in (tail, head))
            self.report.guess(f"by the order of the columns, arcs run from {first} to {second}")
        return tail, head

    def _candidates(self, titles: list[str], body: list[Row]) -> tuple[list[int], list[int]]:
        """The positions of the columns that could hold vertices: those of a frame's index, and the others."""
        used = [i for i, title in enumerate(titles) if title or any(column_of(body, i))]
        index_width = self.table.index_width or len(list(itertools.takewhile(lambda i: not titles[i], used)))
        index, own = used[:index_width], used[index_width:]
        weights = {"weight", key(str(self.report.weight))}
        is_numbered = [titles[i] for i in own] == ["0", "1", "2"]
        likely_weights = {*weights, *WEIGHT_HEADERS, "w", *["2"] * is_numbered}
        plain = [i for i in own if key(titles[i]) not in likely_weights]
        if len(index) == 1 and len(own) > 1 and key(titles[index[0]]) in ROW_NUMBER_HEADERS:
            entries = column_of(body, index[0])
            if all(map(str.isdecimal, entries)) and (len(set(entries)) == len(entries) or len(plain) > 1):
                index = []  # it counted the rows, before some were dropped or moved
        if len(index) + len(own) == 2:
            plain = [i for i in own if key(titles[i]) not in weights]
        return index, plain

    def _refuse_crosstab(self, header: Row, body: list[Row]) -> None:
        """Refuse a matrix that is not square: numbers beside one column of names, of which some are also titles."""
        number, titles = header
        side, *rivals = [i for i in range(len(titles)) if has_words(body, [i])] or [0]
        top = [title.casefold() for i, title in enumerate(titles) if i != side]
        row_names = set(map(str.casefold, column_of(body, side))) - {""}
        if len(top) > 1 and not rivals and not counts_rows(top) and row_names.intersection(top):
            raise self.report.error(self.table.place(number), NOT_SQUARE)

    def _as_chosen(self, found: Layout) -> Layout:
        wanted = [str(self.choice.tail).strip(), str(self.choice.head).strip()]
        for row in self.top_rows if self.choice.header is not False else ():
            places = [_titled(row[1], name) or ([int(name) - 1] if name.isdecimal() else []) for name in wanted]
            if not all(map(str.isdecimal, wanted)) and all(places):
                if max(map(len, places)) > 1:
                    raise self._ask_for_columns(row, "more than one column has that header")
                (tail,), (head,) = places
                layout = Layout(tail, head, row)
                break
        else:
            if not all(map(str.isdecimal, wanted)):
                missing = f"there are no columns {wanted[0]!r} and {wanted[1]!r}"
                raise self._ask_for_columns(found.header or self.rows[0], missing)
            layout = Layout(int(wanted[0]) - 1, int(wanted[1]) - 1, found.header)
        if min(layout[:2]) < 0 or layout.tail == layout.head:
            raise InputError("--source-column and --target-column must be two different columns, counted from 1")
        if max(layout[:2]) > max(len(cells) for _, cells in self.rows) - 1:
            raise self._ask_for_columns(self.rows[0], f"there is no column {max(layout[:2]) + 1}")
        return layout

    def _after_row_names(self, layout: Layout, header: Row) -> Layout:
        """Adjust the layout if rows are longer than the header, as when R or pandas puts an untitled name first."""
        line, titles = header
        body = [row for row in self.rows if row[0] > line]
        if titles[0].startswith(("#", "%")) and body:  # a comment may name only the first columns
            further = (f"column {i + 1}" for i in range(len(titles), len(body[0][1])))
            return layout._replace(header=(line, [*titles, *further]))
        is_longer = len(body) > 1 and all(len(cells) == len(titles) + 1 and cells[-1] for _, cells in body)
        if not is_longer or len(set(column_of(body, 0))) < len(body):
            return layout
        has_names_last = not all(is_number(cells[-1]) for _, cells in body)
        is_quoted = self.table.line(body[0][0]).startswith('"')
        if all(map(str.isdecimal, column_of(body, 0))) and (is_quoted or (has_names_last and not overlap(body))):
            return Layout(layout.tail + 1, layout.head + 1, (line, ["", *titles]), tuple(i + 1 for i in layout.lists))
        first = with_columns(layout.tail + 1, layout.head + 1, "if the first has the rows' names")
        last = with_columns(layout.tail, layout.head, "if the last has no header")
        raise self.report.misfit(line, "the rows have one column more than the header", first, last)

    def weight_column(self, layout: Layout) -> int:
        """The weights' column, or -1. Unless named, it has a familiar title, is the only other, or follows the ends."""
        if not (wanted := self.report.weight):
            return -1
        if self.table.has_dictionaries:
            return 1 + max(layout[:2])
        number, cells = layout.header or (self.rows[0][0], list(layout.titles) or self.rows[0][1])
        has_titles = bool(layout.titles)
        others = [i for i, cell in enumerate(cells) if i not in layout[:2] and (cell or not has_titles)]
        if wanted is not True:
            named = [i for i in _titled(layout.titles, wanted.strip()) if i in others]
            is_place = wanted.isdecimal() and (int(wanted) <= len(cells) or not self.table.has_titles)
            choices = [named, [int(wanted) - 1] if is_place and self.report.name else []]
        elif has_titles:
            familiar = [{"weight"}, WEIGHT_HEADERS] + [{"value"}] * (self.report.reading.format == "json")
            choices = [_titled(cells, "weight"), *([i for i in others if key(cells[i]) in words] for words in familiar)]
            own_columns = (i for i in others if i >= self.table.index_width)
            choices.append([i for i in own_columns if key(cells[i]) not in ROW_NUMBER_HEADERS])
        else:
            choices = [[max(layout[:2]) + 1]]
        for own in choices:
            if len(own) == 1 and own[0] not in (-1, *layout[:2]):
                return own[0]
        what = "cannot tell which column has the weights" if others else "the weights are missing"
        what = what if wanted is True else f"there is no column {wanted!r} beside the arcs' ends"
        way = "pass --weight with its header or its number" if self.report.name else "pass its title as `weight`"
        raise self.report.error(self.table.place(number), f"{what} ({_listing(cells)}); {way}")

    def note(self, layout: Layout) -> None:
        if layout.header is None:
            return
        line, cells = layout.header
        tail, head = (layout.title(i) or str(i + 1) for i in layout[:2])
        if self.rows[0][0] < line:
            self.report.guess(f"the text above the header on line {line} was skipped")
        if self.report.name and self.choice.tail is None and layout.lists and layout[:2] not in known_columns(cells):
            self.report.notice(f"arcs run from {tail!r} to {head!r}")
