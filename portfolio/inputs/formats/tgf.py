"""Trivial Graph Format: a line per vertex with its id and label, a line `#`, and a line per arc."""

from portfolio.inputs.builder import Builder
from portfolio.inputs.report import InputGraph
from portfolio.inputs.text.source import Source


def read(source: Source) -> InputGraph:
    rows = [(number, fields) for number, fields in enumerate(map(str.split, source.lines()), 1) if fields]
    marks = [(fields != ["#"], number) for number, fields in rows if fields[0].startswith("#")]
    _, divider = min(marks, default=(True, len(source.data) + 1))  # a bare # wins over one such as "# edges"
    builder = Builder(source)
    for number, (first, *rest) in rows:
        is_comment = first == "#" or (first.startswith("#") and number > divider and first not in builder.numbers)
        if number == divider or is_comment:
            continue
        if number < divider:
            builder.declare(first, number, " ".join(rest))
        elif not rest:
            raise source.error(number, "an arc needs a tail and a head")
        else:
            builder.weighed_arc(first, rest[0], number, {"weight": " ".join(rest[1:])} if source.weight else {})
    return builder.graph(named_by_captions=all(map(str.isdecimal, builder.numbers)))
