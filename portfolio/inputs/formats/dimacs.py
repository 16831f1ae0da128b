"""DIMACS: a line `p NAME VERTICES ARCS`, then one line `a TAIL HEAD` per arc."""

from portfolio.inputs.formats.numbered import NumberedBuilder
from portfolio.inputs.report import InputGraph
from portfolio.inputs.text.source import Source, content_lines


def read(source: Source) -> InputGraph:
    builder: NumberedBuilder | None = None
    problem_line = declared = 0
    for number, _, (kind, *fields) in content_lines(source.data):
        if kind == "a" and builder is not None:
            builder.arc(number, fields)
        elif kind == "p" and builder is None and len(fields) >= 2:
            if fields[0] in ("cnf", "wcnf"):
                raise source.error(number, "this is a formula, not a graph")
            builder = NumberedBuilder(source, number, fields[-2])
            problem_line, declared = number, builder.integer(number, fields[-1])
        elif kind == "e":
            raise source.undirected(number, "it has 'e' lines where 'a' lines should be")
        elif not kind.startswith("c") and kind not in ("n", "v"):
            raise source.error(number, "expected one line 'p NAME VERTICES ARCS', then lines 'a TAIL HEAD'")
    if builder is None:
        raise source.error(None, "there is no line 'p NAME VERTICES ARCS'")
    builder.expect_arcs(problem_line, declared)
    return builder.graph()
