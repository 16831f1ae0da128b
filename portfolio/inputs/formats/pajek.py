"""Pajek networks and project files, with arcs as pairs, lists or a matrix."""

import re

from portfolio.graph.named import RawGraph
from portfolio.inputs.formats.numbered import DenseMatrix, NumberedBuilder, content_lines
from portfolio.inputs.text.source import Source

_OTHER_OBJECTS = ("*partition", "*vector", "*cluster", "*permutation", "*hierarchy")


def read(source: Source) -> RawGraph:
    """A project file may hold partitions and vectors beside its one network."""
    builder: NumberedBuilder | None = None
    matrices: list[DenseMatrix] = []
    section, in_network, has_two_modes = "", True, False
    for number, line, fields in content_lines(source):
        if fields[0].startswith("*"):
            section = fields[0].lower().partition(":")[0]
            if section == "*network" or section in _OTHER_OBJECTS:
                in_network = section == "*network"
            elif section == "*vertices":
                if in_network and builder is not None:
                    raise source.error(number, "the file holds more than one network; split it")
                if in_network:
                    builder = NumberedBuilder(source, number, "".join(fields[1:2]))
                    has_two_modes = "".join(fields[2:3]).isdecimal() and int(fields[2][:20]) > 0
            elif section not in ("*arcs", "*arcslist", "*edges", "*edgeslist", "*matrix"):
                raise source.error(number, f"unknown section {fields[0][:40]!r}")
            elif builder is None or not in_network:
                raise source.error(number, f"{fields[0]} comes without a network's *Vertices before it")
            elif section == "*matrix":
                if has_two_modes:
                    raise source.undirected(number, "a two-mode *Matrix only says who belongs to what")
                matrices.append(DenseMatrix(builder, number, by_rows=True))
        elif not in_network:
            continue
        elif builder is None or section == "*network":
            raise source.error(number, "expected *Vertices")
        elif section == "*arcs":
            builder.arc(number, fields)
        elif section == "*arcslist":
            for head in fields[1:]:
                builder.arc(number, [fields[0], head])
        elif section == "*vertices":
            v = builder.vertex(number, fields[0])
            if (label := re.match(r'\s*\S+\s+(?:"([^"]*)"|(\S+))', line)) and (label[1] or label[2]):
                builder.captions[v] = label[1] or label[2]
        elif section == "*matrix":
            matrices[-1].take(number, fields)
        else:
            raise source.undirected(number, "it lists *Edges, not only *Arcs")
    if builder is None:
        raise source.error(None, "there is no *Vertices line")
    for matrix in matrices:
        matrix.finish()
    return builder.graph()
