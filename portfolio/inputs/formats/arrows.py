"""Lines such as `a -> b`, `a >> [b, c] >> d` or `b <- a`."""

import itertools
import re
from collections.abc import Iterator

from portfolio.inputs.builder import Builder
from portfolio.inputs.checks import doubt_cut_names, doubt_names, has_path_of_two_arcs
from portfolio.inputs.report import InputGraph
from portfolio.inputs.table.columns import is_number, split_list
from portfolio.inputs.text.source import Source, content_lines

_ARROW = r"\s*(<?[-=]+>|<[-=]+|>>|<<|[→⟶←]|(?<=\s)(?:--+|[<>])(?=\s))(?:\|[^|]*\|)?\s*"
_PHRASE = "[A-Z][a-z]+( [a-z]{2,})+"  # such as "Go live"
_BULLET_OR_COMMENT = r"^\s*([-*+•]|\d+[.)]|\[\d+\](?!\s*[-=<>]))\s+(?=[\w\"'\[])|\s#\s.*"


def _statements(source: Source) -> Iterator[tuple[int, str]]:
    """Yield (line number, statement). A line splits at semicolons, or else commas, if each statement has an arrow."""
    for number, line, _ in content_lines(source.data):
        line = re.sub(_BULLET_OR_COMMENT, "", line).strip().removesuffix(";")
        splits = (line.split(mark) for mark in ";," if mark in line and (mark == ";" or "[" not in line))
        pieces = next((split for split in splits if all(re.search(_ARROW, piece) for piece in split)), [line])
        yield from ((number, piece.strip()) for piece in pieces)


def _may_be_several(line: str, groups: list[list[str]]) -> bool:
    """Whether a name after an arrow may be several, as in `a -> b c` or `a->b c->d`. `groups` has the line's names."""
    # Between two arrows, blanks part two arcs only if they are wider than those around the arrows.
    may_have_more_arcs = re.search(r"\S[-=]>\S|\S\s\s+\S+\s[-=]>", line)
    names = itertools.chain(*groups[1:]) if may_have_more_arcs else groups[-1]
    return any(" " in name and f'"{name}"' not in line and not re.fullmatch(_PHRASE, name) for name in names)


def read(source: Source) -> InputGraph:
    builder = Builder(source)
    blanks_first = False
    blanks_last = number_last = 0  # the first line that has blanks in a name after an arrow, and a number after it
    colons: dict[str, int] = {}  # for each place in a line, the first line that has a name with a colon there
    for number, line in _statements(source):
        pieces = re.split(_ARROW, line)
        groups = [split_list(piece, by_blanks=False) for piece in pieces[::2]]
        blanks_first |= any(" " in name for name in groups[0])
        if _may_be_several(line, groups):
            blanks_last = blanks_last or number
        for place, names in enumerate(groups):
            if any(": " in name and f'"{name}"' not in line for name in names):
                colons.setdefault("start" if place == 0 else "end" if names is groups[-1] else "middle", number)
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
    if colons.keys() in ({"start"}, {"end"}):
        way = "remove it if it is a label, or pass --as-written if it is part of the name"
        source.doubt(min(colons.values()), "some text is set off by a colon", way)
    doubt_names(source, graph := builder.graph())
    if source.vertices is None and not has_path_of_two_arcs(graph):
        doubt_cut_names(source, graph, may_have_blanks=True)
    return graph
