"""NetworkX's multiline adjacency list: a name and a count, then that many lines with a successor and its attributes."""

from portfolio.inputs.builder import Builder
from portfolio.inputs.report import InputGraph
from portfolio.inputs.text.source import Source, content_lines
from portfolio.inputs.weighing import attributes


def read(source: Source) -> InputGraph:
    builder = Builder(source)
    tail, expected, tail_line = "", 0, 0
    for number, line, _ in content_lines(source.data):
        if expected:
            name, brace, rest = line.partition("{")
            builder.arc(tail, name.strip()[:-1].strip() if brace and name[-1:] in ",;|" else name.strip())
            builder.weighing.take(number, attributes(brace + rest))
            expected -= 1
            continue
        start = line.strip().rstrip("0123456789")
        tail, count, tail_line = start[:-1].strip(), line.strip()[len(start) :], number
        if not tail or not 0 < len(count) < 19 or start[-1] not in " \t,;|":
            raise source.error(number, "expected a name and the number of its successors")
        builder.vertex(tail)
        expected = int(count)
    if expected:
        raise source.error(tail_line, f"the file ends before the last {expected:,} successors of {tail!r}")
    return builder.graph()
