"""Lines such as `a -> b`, `a >> [b, c] >> d` or `b <- a`."""

import re

from portfolio.formats.shared.builder import Builder
from portfolio.formats.shared.columns import split_list
from portfolio.formats.shared.numbered import content_lines
from portfolio.formats.shared.source import Source
from portfolio.graph.named import RawGraph

_ARROW = r"\s*(<?[-=]+>|<[-=]+|>>|<<|[→⟶←]|(?<=\s)(?:--+|[<>])(?=\s))\s*"


def read(source: Source) -> RawGraph:
    builder = Builder(source)
    blanks_first = False
    blanks_last = 0  # the first line that has some there
    for number, line, _ in content_lines(source):
        pieces = re.split(_ARROW, line.strip().removesuffix(";"))
        groups = [split_list(piece, by_blanks=False) for piece in pieces[::2]]
        blanks_first |= any(" " in name for name in groups[0])
        blanks_last = blanks_last or number * any(" " in name and f'"{name}"' not in line for name in groups[-1])
        if not groups[0] or not all(groups[:-1]):
            raise source.error(number, "expected a name before each arrow")
        for name in groups[0]:
            builder.vertex(name)
        for left, arrow, right in zip(groups, pieces[1::2], groups[1:], strict=False):
            if (points_left := arrow[0] in "<←") == (arrow[-1] in ">→⟶"):
                raise source.undirected(number, f"{arrow!r} has no one direction")
            for tail in right if points_left else left:
                for head in left if points_left else right:
                    builder.arc(tail, head)
    if blanks_last and not blanks_first and not source.format_was_named:
        raise source.error(
            blanks_last,
            "several words follow the arrow; put commas between heads, pass --source-column 1 --target-column 3 "
            "to take the first word, or --format arrows if they are one name",
        )
    return builder.graph()
