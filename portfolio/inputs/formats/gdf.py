"""GDF, from GUESS and Gephi: a table of vertices under `nodedef>`, and one of edges under `edgedef>`."""

import csv

from portfolio.graph.named import RawGraph
from portfolio.inputs.builder import Builder
from portfolio.inputs.formats.numbered import content_lines
from portfolio.inputs.text.source import Source


def read(source: Source) -> RawGraph:
    builder, section, titles = Builder(source), "", list[str]()
    for number, line, _ in content_lines(source):
        if line.lstrip().lower().startswith(("nodedef>", "edgedef>")):
            section, _, columns = line.strip().lower().partition(">")
            titles = ["".join(column.split()[:1]) for column in columns.split(",")]
            continue
        try:
            cells = next(csv.reader([line.strip()], quotechar='"' if '"' in line else "'", skipinitialspace=True))
        except csv.Error as error:
            raise source.error(number, str(error)) from None
        row = dict(zip(titles, cells, strict=False))
        if section == "nodedef":
            v = builder.declare(cells[0], number)
            if row.get("label"):
                builder.captions[v] = row["label"]
        elif not section or len(cells) < 2:
            raise source.error(number, "expected nodedef>, or an edge's two ends")
        elif row.get("directed", "").lower() != "true":
            raise source.undirected(number, "an edge's column 'directed' does not say true")
        else:
            builder.arc(cells[0], cells[1])
            source.weighing.take(number, row)
    return builder.graph(named_by_captions=all(map(str.isdecimal, builder.numbers)))
