"""GDF, from GUESS and Gephi: a table of vertices under `nodedef>`, and one of edges under `edgedef>`."""

import csv

from portfolio.inputs.builder import Builder
from portfolio.inputs.report import InputGraph
from portfolio.inputs.text.source import Source


def _cells(source: Source, number: int, line: str) -> list[str]:
    try:
        return next(csv.reader([line], quotechar='"' if '"' in line else "'", skipinitialspace=True))
    except csv.Error as error:
        raise source.error(number, str(error)) from None


def read(source: Source) -> InputGraph:
    """Within a table, a line that starts with # or % is a row, unless it reads like a comment and fits no better."""
    builder, section, titles = Builder(source), "", list[str]()
    for number, line in enumerate(map(str.strip, source.lines()), 1):
        if line.lower().startswith(("nodedef>", "edgedef>")):
            section, _, columns = line.lower().partition(">")
            titles = ["".join(column.split()[:1]) for column in columns.split(",")]
            continue
        if not line or (line[0] in "#%" and not section):
            continue
        cells = _cells(source, number, line)
        if (
            line[0] in "#%"
            and cells[0] not in builder.numbers
            and not (line[1:2].strip() and len(cells) == len(titles))
        ):
            source.note_comment(number)
            continue
        row = dict(zip(titles, cells, strict=False))
        if section == "nodedef":
            v = builder.declare(cells[0], number)
            if row.get("label"):
                builder.captions[v] = row["label"]
        elif not section or len(cells) < 2:
            raise source.error(number, "expected nodedef>, or an edge's two ends")
        elif row.get("directed", "").strip().lower() != "true":
            raise source.undirected(number, "an edge's column 'directed' does not say true")
        else:
            builder.arc(row.get("node1", cells[0]), row.get("node2", cells[1]))
            builder.weighing.take(number, row)
    return builder.graph(named_by_captions=all(map(str.isdecimal, builder.numbers)))
