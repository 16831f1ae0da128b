"""Cytoscape's simple interaction format: a name, a relation, and the names that it has that relation to."""

from portfolio.inputs.builder import Builder
from portfolio.inputs.checks import doubt_names
from portfolio.inputs.headers import known_columns
from portfolio.inputs.report import InputGraph
from portfolio.inputs.text.source import Source


def read(source: Source) -> InputGraph:
    """Read SIF: rows of `tail relation head ...`. A leading # or % marks a comment, unless the row looks like data."""
    separator = "\t" if b"\t" in source.data else None  # if the file has a tab, only tabs separate
    lines = (list(filter(None, map(str.strip, line.split(separator)))) for line in source.lines())
    rows = [(number, cells) for number, cells in enumerate(lines, 1) if cells]
    plain = [cells for _, cells in rows if not cells[0].startswith(("#", "%"))]
    known_heads = {head for _, cells in rows for head in cells[2:]} - {"#", "%"}
    known_relations = {relation for cells in plain for relation in cells[1:2]}
    builder, relations = Builder(source), set[str]()
    if rows and known_columns(rows[0][1]):
        source.doubt(rows[0][0], "this looks like a header, and SIF has none", "remove it, or pass --as-written")
    for number, (tail, *rest) in rows:
        is_arc_row = len(rest) > 1 and tail[1:2].strip() and (rest[0] in known_relations or not plain)
        if tail.startswith(("#", "%")) and not (is_arc_row or tail in known_heads):
            continue  # the format has no comments, but people write some
        if len(rest) == 1:
            raise source.error(number, "expected a name, a relation and further names")
        builder.vertex(tail)
        relations.update(rest[:1])
        for head in rest[1:]:
            builder.arc(tail, head)
    if "pp" in relations:
        way = "pass --as-written if it runs from left to right"
        source.doubt(source.place_of("pp"), "the relation 'pp' is undirected", way)
    doubt_names(source, graph := builder.graph())
    return graph
