"""METIS and PACE: the numbers of vertices and arcs, then one line per vertex with its successors, counted from 1."""

from portfolio.inputs.formats.numbered import NumberedBuilder
from portfolio.inputs.report import InputGraph
from portfolio.inputs.text.source import Source


def read(source: Source) -> InputGraph:
    lines = ((number, line.split()) for number, line in enumerate(source.lines(), 1) if not line.startswith(("%", "#")))
    first, counts = next(((number, fields) for number, fields in lines if fields), (1, []))
    if len(counts) < 2 or any(field.strip("0") for field in counts[2:]):
        raise source.error(first, "expected the numbers of vertices and arcs, and no weights")
    builder = NumberedBuilder(source, first, counts[0])
    for tail, (number, heads) in enumerate(lines, 1):
        for head in heads:
            builder.arc(number, [str(tail), head])
    declared = builder.integer(first, counts[1])
    if declared and len(builder.tails) == 2 * declared:
        raise source.undirected(first, "each edge is listed at both ends")
    builder.expect_arcs(first, declared)
    return builder.graph()
