"""Text that would pass for a list of arcs, and give the wrong ones."""

import re
from collections.abc import Collection, Sequence

from portfolio.formats.shared.source import Source

_MISSING = ("NA", "N/A", "#N/A", "NULL", "null", "NaN", "nan", "None")


def refuse_lookalikes(source: Source, rows: Sequence[tuple[int, list[str]]]) -> None:
    """Judges by the first rows."""
    if len(rows) < 2:
        return
    line, top = rows[0]
    table = [cells for _, cells in rows]
    is_square = len(top) > 2 and {len(cells) for cells in table} == {len(top)} and len(table) == min(len(top), 200)
    is_labeled = len(top) > 2 and not top[0] and top[1 : len(table)] == [cells[0] for cells in table[1:]]
    if is_labeled or (is_square and {cell for cells in table for cell in cells} <= {"0", "1", "0.0", "1.0"}):
        raise source.error(line, "this looks like an adjacency matrix; save it as a list of arcs or as Matrix Market")
    if all(cells[0].endswith(":") for cells in table):
        raise source.error(line, "every first name ends in a colon; remove the colons and pass --format adjacency")
    if all(len(cells) == 2 and re.fullmatch(r"\([^()]*\),?|\[[^][]*\],?", "".join(cells)) for cells in table):
        raise source.error(line, "the pairs are in brackets; remove them, or save the list as JSON")
    if source.name.lower().endswith(".tgf"):
        raise source.error(line, "Trivial Graph Format is not supported; export GraphML or GML")


def note_suspect_names(source: Source, names: Collection[str]) -> None:
    """Data frames write missing values as words, and turn 7 into 7.0 in a column that has one."""
    if missing := next((name for name in _MISSING if name in names), None):
        source.notice(f"{missing!r} was read as a vertex; if it means a missing value, empty those cells")
    if twin := next((name for name in names if name.endswith(".0") and name[:-2] in names), None):
        source.notice(f"{twin[:-2]!r} and {twin!r} are two vertices, since names are text")
