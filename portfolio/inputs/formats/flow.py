"""The `.graph` files of flow-decomposition tools: per graph a comment, the number of vertices, and weighted arcs."""

import re
from collections.abc import Iterator

from portfolio.inputs.builder import Builder
from portfolio.inputs.report import InputGraph
from portfolio.inputs.text.source import Source


def split(source: Source) -> Iterator[tuple[str, int, list[str]]]:
    """Yield (name or "", first line's number, lines) for each graph. A comment below other content starts a new one."""
    name, first, lines, has_content = "", 1, list[str](), False
    for number, line in enumerate(source.lines(), 1):
        if line.startswith("#") and has_content:
            yield name, first, lines
            name, first, lines, has_content = "", number, [], False
        if line.startswith("#") and not name:
            name = re.sub(r"^.*\bname\s*=\s*", "", line.strip("# \t\n"))
        has_content |= not line.startswith("#") and not line.isspace()
        lines.append(line)
    yield name, first, lines


def read_one(source: Source, first: int, lines: list[str]) -> InputGraph:
    builder, count, count_line = Builder(source), None, first
    for number, fields in enumerate(map(str.split, lines), first):
        if not fields or fields[0].startswith("#"):
            continue
        if count is None:
            if len(fields) > 1 or not fields[0].isdecimal() or len(fields[0]) > 18:
                raise source.error(number, "expected the number of vertices")
            count, count_line = int(fields[0]), number
            source.check_count(number, count, "vertices")
        elif len(fields) in (2, 3):
            builder.weighed_arc(fields[0], fields[1], number, {"weight": fields[2]} if fields[2:] else {})
        else:
            raise source.error(number, "expected a tail, a head and a weight")
    if count is None or (count < len(builder.numbers) and count != len(builder.tails)):
        cause = f"{count or 'no'} vertices are declared, but the arcs have {len(builder.numbers):,}"
        raise source.error(count_line, cause)
    names = list(map(str, range(count))) if len(builder.numbers) < count != len(builder.tails) else []
    if builder.numbers.keys() <= set(names):
        for name in names:
            builder.vertex(name)
    return builder.graph()


def read(source: Source) -> InputGraph:
    (_, first, lines), *others = split(source)
    if others:
        way = "solve, check, info and paths take them all, and so does portfolio.read_graphs"
        raise source.error(others[0][1], f"the file holds {1 + len(others):,} graphs; {way}")
    return read_one(source, first, lines)
