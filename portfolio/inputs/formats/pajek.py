"""Pajek networks and project files, with arcs as pairs, lists or a matrix."""

import re
from collections.abc import Iterator

from portfolio.inputs.formats.numbered import NumberedBuilder, read_dense
from portfolio.inputs.report import InputGraph
from portfolio.inputs.text.source import Source, content_lines

_OTHER_OBJECTS = ("*partition", "*vector", "*cluster", "*permutation", "*hierarchy")
_VERTEX_LINE = r'(?m)^[^\S\n]*([^\s%#]\S*)(?:[^\S\n]+(?:"([^"\n]*)"|(\S+)))?.*'


def _sections(data: bytes) -> Iterator[tuple[int, list[str], bytes]]:
    """Yield (line number, words, following text) for each heading such as `*Arcs`, after (0, [], the preamble)."""
    line, pieces = 0, [b"", *re.split(rb"\n[ \t]*(\*.*)", b"\n" + data)]
    for heading, body in zip(pieces[::2], pieces[1::2], strict=True):
        yield line, heading.decode().split(), body[1:]
        line += 1 + body.count(b"\n")


def _read_labels(builder: NumberedBuilder, first_line: int, body: bytes) -> None:
    rows = re.findall(_VERTEX_LINE, body.decode())
    numbers = [number for number, _, _ in rows]
    if numbers == list(map(str, range(1, min(len(rows), builder.count) + 1))):
        vertices = list(range(len(rows)))
    else:
        vertices = [builder.vertex(line, fields[0]) for line, _, fields in content_lines(body, first_line)]
    if len(set(vertices)) < len(vertices):
        way = "number them apart, or pass --as-written if they are one"
        builder.source.doubt(first_line - 1, "a vertex below is listed twice", way)
    captions = (quoted or plain for _, quoted, plain in rows)
    builder.captions = {v: caption for v, caption in zip(vertices, captions, strict=False) if caption}


def _read_arcs(builder: NumberedBuilder, section: str, line: int, body: bytes) -> None:
    if section == "*arcs":
        builder.arc_lines(line + 1, body)
    elif section == "*matrix":
        read_dense(builder, line, content_lines(body, line + 1), by_rows=True)
    else:
        for number, _, (tail, *heads) in content_lines(body, line + 1):
            if section != "*arcslist":
                raise builder.source.undirected(number, "it lists *Edges, not only *Arcs")
            builder.vertex(number, tail)
            for head in heads:
                builder.arc(number, [tail, head])


def read(source: Source) -> InputGraph:
    """Read the file's one network, and skip any partitions and vectors that a project file has beside it."""
    builder: NumberedBuilder | None = None
    in_network, has_two_modes = True, False
    for line, fields, body in _sections(source.data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")):
        section = fields[0].lower().partition(":")[0] if fields else "*network"
        if section == "*network":
            in_network = True
            for number, _, _ in content_lines(body, line + 1):
                raise source.error(number, "expected *Vertices")
        elif section in _OTHER_OBJECTS:
            in_network = False
        elif section == "*vertices" and in_network:
            if builder is not None:
                raise source.error(line, "the file holds more than one network; split it")
            builder = NumberedBuilder(source, line, "".join(fields[1:2]))
            has_two_modes = "".join(fields[2:3]).isdecimal() and int(fields[2][:20]) > 0
            _read_labels(builder, line + 1, body)
        elif section in ("*arcs", "*arcslist", "*edges", "*edgeslist", "*matrix"):
            if builder is None or not in_network:
                raise source.error(line, f"{fields[0]} comes without a network's *Vertices before it")
            if section == "*matrix" and has_two_modes:
                raise source.undirected(line, "a two-mode *Matrix only says who belongs to what")
            _read_arcs(builder, section, line, body)
        elif section != "*vertices":
            raise source.error(line, f"unknown section {fields[0][:40]!r}")
    if builder is None:
        raise source.error(None, "there is no *Vertices line")
    return builder.graph()
