"""What the first rows of a table show about its columns."""

import itertools
from collections.abc import Sequence

from portfolio.inputs.reading import Row
from portfolio.inputs.table.columns import is_number

MOST_RIVALS = 20  # columns beyond these are not tried as the ends


def column_of(rows: Sequence[Row], i: int) -> list[str]:
    return [cells[i] for _, cells in rows if i < len(cells)]


def overlap(rows: Sequence[Row], first: int = 0, second: int = 1) -> int:
    """How many names are in both columns. In a graph with a path of two arcs, some are."""
    cells = [cells for _, cells in rows if len(cells) > max(first, second)]
    return len({row[first] for row in cells} & {row[second] for row in cells} - {""})


def counts_rows(column: Sequence[object]) -> bool:
    return any(all(str(cell) == str(i) for i, cell in enumerate(column, start)) for start in (0, 1))


def has_words(rows: Sequence[Row], columns: Sequence[int]) -> bool:
    return any(cell and not is_number(cell) for i in columns for cell in column_of(rows, i))


def best_rival(rows: Sequence[Row], columns: Sequence[int]) -> int:
    """The most names that two of the leading `columns` share, leaving out the pair of the first and the second."""
    _, *pairs = itertools.combinations(columns[:MOST_RIVALS], 2)
    return max((overlap(rows, *pair) for pair in pairs), default=0)


def has_rival(rows: Sequence[Row], columns: Sequence[int]) -> bool:
    """Whether later columns have words, and the first two share no names, or fewer than another pair of columns."""
    if not has_words(rows, columns[2:]):
        return False
    own = overlap(rows, columns[0], columns[1])
    return not own or best_rival(rows, columns) > own
