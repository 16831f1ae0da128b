"""Line formats on the vertices 1..n: Pajek, Matrix Market and DIMACS."""

import re
from collections.abc import Iterator

from portfolio.formats.shared.builder import NumberedBuilder
from portfolio.formats.shared.source import Source
from portfolio.graph.named import RawGraph

_PAJEK_OTHER_OBJECTS = ("*partition", "*vector", "*cluster", "*permutation", "*hierarchy")


def _content(source: Source) -> Iterator[tuple[int, str, list[str]]]:
    for number, line in enumerate(source.lines(), 1):
        if (fields := line.split()) and not line.lstrip().startswith(("%", "#")):
            yield number, line, fields


def _is_nonzero(source: Source, line: int, text: str) -> bool:
    try:
        return float(text) != 0
    except ValueError:
        raise source.error(line, f"expected a number, found {text[:40]!r}") from None


class _Matrix:
    """Takes a dense matrix's values one after another."""

    def __init__(self, builder: NumberedBuilder, line: int, *, by_rows: bool) -> None:
        self.builder, self.line, self.by_rows = builder, line, by_rows
        self.taken = 0

    def take(self, line: int, values: list[str]) -> None:
        builder = self.builder
        for value in values:
            if self.taken == builder.count**2:
                raise builder.source.error(line, "the matrix has too many entries")
            if _is_nonzero(builder.source, line, value):
                outer, inner = divmod(self.taken, builder.count)
                builder.tails.append(outer if self.by_rows else inner)
                builder.heads.append(inner if self.by_rows else outer)
                if float(value) != 1:
                    builder.source.notice_weights()
            self.taken += 1

    def finish(self) -> None:
        if self.taken < self.builder.count**2:
            raise self.builder.source.error(self.line, "the matrix has too few entries")


def read_pajek(source: Source) -> RawGraph:
    """A project file may hold partitions and vectors beside its one network."""
    builder: NumberedBuilder | None = None
    matrices: list[_Matrix] = []
    section, in_network = "", True
    for number, line, fields in _content(source):
        if fields[0].startswith("*"):
            section = fields[0].lower().partition(":")[0]
            if section == "*network" or section in _PAJEK_OTHER_OBJECTS:
                in_network = section == "*network"
            elif section == "*vertices":
                if in_network and builder is not None:
                    raise source.error(number, "the file holds more than one network; split it")
                if in_network:
                    builder = NumberedBuilder(source, number, "".join(fields[1:2]))
            elif section not in ("*arcs", "*arcslist", "*edges", "*edgeslist", "*matrix"):
                raise source.error(number, f"unknown section {fields[0][:40]!r}")
            elif builder is None or not in_network:
                raise source.error(number, f"{fields[0]} comes without a network's *Vertices before it")
            elif section == "*matrix":
                matrices.append(_Matrix(builder, number, by_rows=True))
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


def read_matrix_market(source: Source) -> RawGraph:
    """Entry (i, j) is an arc from i to j."""
    banner = source.sample.lstrip().partition("\n")[0].lower().split()
    if len(banner) < 5 or not banner[0].endswith("%matrixmarket") or banner[2] not in ("coordinate", "array"):
        raise source.error(1, "expected '%%MatrixMarket matrix coordinate|array FIELD SYMMETRY'")
    if banner[4] != "general":
        raise source.undirected(1, f"the matrix is {banner[4]}")
    lines = _content(source)
    size_line, _, size = next(lines, (1, "", []))
    if len(size) != (3 if banner[2] == "coordinate" else 2):
        raise source.error(size_line, "expected the matrix's size")
    builder = NumberedBuilder(source, size_line, size[0])
    if builder.integer(size_line, size[1]) != builder.count:
        raise source.error(size_line, f"a {size[0]} by {size[1]} matrix is not square, so it is no adjacency matrix")
    if banner[2] == "coordinate":
        for number, _, fields in lines:
            builder.arc(number, fields)
        builder.expect_arcs(size_line, builder.integer(size_line, size[2]))
    else:
        matrix = _Matrix(builder, size_line, by_rows=False)
        for number, _, fields in lines:
            matrix.take(number, fields)
        matrix.finish()
    return builder.graph()


def read_dimacs(source: Source) -> RawGraph:
    builder: NumberedBuilder | None = None
    problem_line = declared = 0
    for number, _, (kind, *fields) in _content(source):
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
