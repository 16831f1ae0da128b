"""What the line formats on the vertices 1..n share: Pajek, Matrix Market and DIMACS."""

from array import array
from collections.abc import Iterator

from portfolio.graph.named import PackedNames, RawGraph
from portfolio.inputs.builder import captions_as_names, raw_graph
from portfolio.inputs.text.source import Source


class NumberedBuilder:
    """For formats that declare n vertices, which count from 1."""

    def __init__(self, source: Source, line: int, count: str) -> None:
        self.source = source
        self.count = self.integer(line, count)
        source.check_count(line, self.count, "vertices")
        self.tails, self.heads = array("i"), array("i")
        self.captions: dict[int, str] = {}

    def integer(self, line: int, text: str) -> int:
        if not (text.isascii() and text.isdigit() and len(text) < 100):
            raise self.source.error(line, f"expected a whole number, found {text[:40]!r}")
        return int(text)

    def vertex(self, line: int, text: str) -> int:
        v = self.integer(line, text)
        if not 1 <= v <= self.count:
            raise self.source.error(line, f"vertex {v} is outside the declared range 1..{self.count}")
        return v - 1

    def arc(self, line: int, fields: list[str]) -> None:
        """The fields are tail, head and any weights."""
        if len(fields) < 2:
            raise self.source.error(line, "an arc needs a tail and a head")
        if len(fields) > 2 or self.source.weight:
            self.source.weighing.take(line, {"weight": fields[2]} if fields[2:] else {})
        self.tails.append(self.vertex(line, fields[0]))
        self.heads.append(self.vertex(line, fields[1]))

    def expect_arcs(self, line: int, declared: int) -> None:
        if declared != len(self.tails):
            raise self.source.error(line, f"{declared:,} arcs are declared, but the file has {len(self.tails):,}")

    def graph(self) -> RawGraph:
        names = captions_as_names(self.captions, self.count) or PackedNames(
            array("i", range(1, self.count + 1)), b"", array("q", [0])
        )
        return raw_graph(self.source, names, self.tails, self.heads, self.captions)


def content_lines(source: Source) -> Iterator[tuple[int, str, list[str]]]:
    for number, line in enumerate(source.lines(), 1):
        if (fields := line.split()) and not line.lstrip().startswith(("%", "#")):
            yield number, line, fields


def is_nonzero(source: Source, line: int, text: str) -> bool:
    try:
        return float(text.replace(",", ".")) != 0
    except ValueError:
        raise source.error(line, f"expected a number, found {text[:40]!r}") from None


class DenseMatrix:
    """Takes a dense matrix's values one after another."""

    def __init__(self, builder: NumberedBuilder, line: int, *, by_rows: bool) -> None:
        self.builder, self.line, self.by_rows = builder, line, by_rows
        self.taken = 0

    def take(self, line: int, values: list[str]) -> None:
        builder = self.builder
        for value in values:
            if self.taken == builder.count**2:
                raise builder.source.error(line, "the matrix has too many entries")
            if is_nonzero(builder.source, line, value):
                outer, inner = divmod(self.taken, builder.count)
                builder.tails.append(outer if self.by_rows else inner)
                builder.heads.append(inner if self.by_rows else outer)
                if builder.source.weight or float(value.replace(",", ".")) != 1:
                    builder.source.weighing.take(line, {"weight": value})
            self.taken += 1

    def finish(self) -> None:
        if self.taken < self.builder.count**2:
            raise self.builder.source.error(self.line, "the matrix has too few entries")
