"""Lines such as `a -> b`, `a >> [b, c] >> d` or `b <- a`."""

import re
from collections.abc import Iterator

from portfolio.inputs.builder import Builder
from portfolio.inputs.checks import doubt_cut_names, doubt_names, has_path_of_two_arcs
from portfolio.inputs.report import InputGraph
from portfolio.inputs.table.columns import is_number, split_list
from portfolio.inputs.text.source import Source, content_lines

_ARROW = r"\s*(<?[-=]+>|<[-=]+|>>|<<|[→⟶←]|(?<=\s)(?:--+|[<>])(?=\s))(?:\|[^|]*\|)?\s*"
_BULLET_OR_COMMENT = r"^\s*([-*+•]|\d+[.)]|\[\d+\](?!\s*[-=<>]))\s+(?=[\w\"'\[])|\s#\s.*"


def _statements(source: Source) -> Iterator[tuple[int, str]]:
    """Yield (line number, statement). A line splits at semicolons, or else commas, if each statement has an arrow."""
    for number, line, _ in content_lines(source.data):
        line = re.sub(_BULLET_OR_COMMENT, "", line).strip().removesuffix(";")
        splits = (line.split(mark) for mark in ";," if mark in line and (mark == ";" or "[" not in line))
        pieces = next((split for split in splits if all(re.search(_ARROW, piece) for piece in split)), [line])
        yield from ((number, piece.strip()) for piece in pieces)


def read(source: Source) -> InputGraph:
    builder = Builder(source)
    blanks_first = False
    blanks_last = number_last = 0  # the first line that has blanks in a name after an arrow, and a number after it
    for number, line in _statements(source):
        pieces = re.split(_ARROW, line)
        groups = [split_list(piece, by_blanks=False) for piece in pieces[::2]]
        blanks_first |= any(" " in name for name in groups[0])
        if any(" " in name and f'"{name}"' not in line for group in groups[1:] for name in group):
            blanks_last = blanks_last or number
        if groups[-1][1:] and is_number(groups[-1][-1]) and not any(map(is_number, groups[0] + groups[-1][:1])):
            number_last = number_last or number
        if not groups[0] or not all(groups[:-1]):
            raise source.misspelled(number, "expected a name before each arrow")
        for name in groups[0]:
            builder.vertex(name)
        for left, arrow, right in zip(groups, pieces[1::2], groups[1:], strict=False):
            if (points_left := arrow[0] in "<←") == (arrow[-1] in ">→⟶"):
                raise source.undirected(number, f"{arrow!r} has no one direction")
            builder.check_arc_count(number, len(left) * len(right))
            for tail in right if points_left else left:
                for head in left if points_left else right:
                    builder.arc(tail, head)
    if number_last:
        way = "remove it if it is a weight, or pass --as-written if it is a vertex"
        source.doubt(number_last, "a number follows the head", way)
    if blanks_last and not blanks_first:
        way = "put commas between heads or arcs, or pass --as-written if they are one name"
        source.doubt(blanks_last, "several words follow the arrow", way)
    doubt_names(source, graph := builder.graph())
    if source.vertices is None and not has_path_of_two_arcs(graph):
        doubt_cut_names(source, graph, may_have_blanks=True)
    return graph
