"""Trivial Graph Format: a line per vertex with its id and label, a line `#`, and a line per arc."""

from portfolio.graph.named import RawGraph
from portfolio.inputs.builder import Builder
from portfolio.inputs.text.source import Source


def read(source: Source) -> RawGraph:
    builder, in_arcs = Builder(source), False
    for number, line in enumerate(source.lines(), 1):
        if not (fields := line.split()):
            continue
        if fields[0].startswith("#"):
            in_arcs = True
        elif not in_arcs:
            v = builder.declare(fields[0], number)
            if fields[1:]:
                builder.captions[v] = " ".join(fields[1:])
        elif len(fields) < 2:
            raise source.error(number, "an arc needs a tail and a head")
        else:
            builder.arc(fields[0], fields[1])
            if source.weight:
                source.weighing.take(number, {"weight": " ".join(fields[2:])})
    return builder.graph(named_by_captions=all(map(str.isdecimal, builder.numbers)))
