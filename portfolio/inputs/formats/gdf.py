"""GDF, from GUESS and Gephi: a table of vertices under `nodedef>`, and one of edges under `edgedef>`."""

import csv
import re

from portfolio.inputs.builder import Builder
from portfolio.inputs.report import InputGraph
from portfolio.inputs.text.source import Source

_COLUMN = r"""([^\s,]+)((?:[^,'"]|'[^']*'|"[^"]*")*)"""  # a title, and then its type and default
_STRUCTURE = ("node1", "node2", "directed", "label")


def _cells(source: Source, number: int, line: str) -> list[str]:
    try:
        return next(csv.reader([line], quotechar='"' if '"' in line else "'", skipinitialspace=True))
    except csv.Error as error:
        raise source.error(number, str(error)) from None


def read(source: Source) -> InputGraph:
    """Read GDF. A line that starts with # or % is a comment, unless it names a vertex or fits its table as a row."""
    builder, section, titles, defaults = Builder(source), "", list[str](), dict[str, str]()
    for number, line in enumerate(map(str.strip, source.lines()), 1):
        if line.lower().startswith(("nodedef>", "edgedef>")):
            section, columns = line[:7].lower(), re.findall(_COLUMN, line[8:])
            titles = [title.lower() if title.lower() in _STRUCTURE else title for title, _ in columns]
            found = (re.search(r"(?i)\sdefault\s+(.*)", rest) for _, rest in columns)
            defaults = {
                title: default[1].strip(" '\"") for title, default in zip(titles, found, strict=True) if default
            }
            continue
        if not line or (line[0] in "#%" and not section):
            continue
        cells = _cells(source, number, line)
        fits_as_row = cells[0] in builder.numbers or (line[1:2].strip() and len(cells) == len(titles))
        if line[0] in "#%" and not fits_as_row:
            continue
        row = dict(zip(titles, cells, strict=False))
        row |= {title: default for title, default in defaults.items() if not row.get(title)}
        if section == "nodedef":
            builder.declare(cells[0], number, row.get("label"))
        elif not section or len(cells) < 2:
            raise source.error(number, "expected nodedef>, or an edge's two ends")
        elif row.get("directed", "").strip().lower() != "true":
            raise source.undirected(number, "an edge's column 'directed' does not say true")
        else:
            builder.weighed_arc(row.get("node1", cells[0]), row.get("node2", cells[1]), number, row)
    return builder.graph(named_by_captions=all(map(str.isdecimal, builder.numbers)))
