"""What the line formats on the vertices 1..n share: Pajek, Matrix Market, METIS and DIMACS."""

import contextlib
from array import array
from collections.abc import Iterable
from decimal import Decimal

from portfolio.graph.compiled import taken
from portfolio.graph.named import PackedNames
from portfolio.inputs.builder import captions_as_names
from portfolio.inputs.compiled import Cells, ScanError, Scanner
from portfolio.inputs.report import InputGraph
from portfolio.inputs.table.columns import cells_of
from portfolio.inputs.text.source import Line, Source, content_lines
from portfolio.inputs.weighing import Weighing, note_ignored_weights


class NumberedBuilder:
    """Collects the arcs of a format that declares n vertices, which count from 1."""

    def __init__(self, source: Source, line: int, count: str) -> None:
        self.source, self.weighing = source, Weighing(source)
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
        """Add an arc from a line's fields: tail, head and perhaps a weight. Raises InputError for a bad end."""
        if len(fields) < 2:
            raise self.source.error(line, "an arc needs a tail and a head")
        if len(fields) > 2 or self.source.weight:
            self.weighing.take(line, {"weight": fields[2]} if fields[2:] else {})
        self.tails.append(self.vertex(line, fields[0]))
        self.heads.append(self.vertex(line, fields[1]))

    def arc_lines(self, first_line: int, data: bytes) -> None:
        """Add an arc for each line of `data`, which starts at the line `first_line` of the file."""
        with contextlib.suppress(ScanError):
            if self._scan(first_line, data):
                return
        for line, _, fields in content_lines(data, first_line):
            self.arc(line, fields)

    def _scan(self, first_line: int, data: bytes) -> bool:
        """Add the arcs quickly and return True, or add none and return False if the lines need a slower reading."""
        scanner, width = Scanner(Cells(data, " ")), max(2, len(Cells(data, " ").next_row() or ()))
        is_whole = scanner.scan_arcs((0, 1), 2 if self.source.weight else -1, array("i"), width)
        (names, tails, heads), (weights, lines, _) = scanner.result(), scanner.rows()
        is_in_range = not names.decimals or (names.decimals[0] > 0 and names.decimals[-1] <= self.count)
        if names.text or not (is_whole and is_in_range) or isinstance(self.source.weight, str):
            return False
        vertices = array("i", [number - 1 for number in names.decimals])
        self.tails += taken(vertices, tails)
        self.heads += taken(vertices, heads)
        self.weighing.texts += cells_of(weights)
        self.weighing.positions += [first_line - 1 + line for line in lines]
        if width > 2:
            note_ignored_weights(self.source)
        return True

    def expect_arcs(self, line: int, declared: int) -> None:
        if declared != len(self.tails):
            raise self.source.error(line, f"{declared:,} arcs are declared, but the file has {len(self.tails):,}")

    def graph(self) -> InputGraph:
        numbers = PackedNames(array("i", range(1, self.count + 1)), b"", array("q", [0]))
        names = captions_as_names(self.captions, self.count) or numbers
        graph = self.source.graph(names, self.tails, self.heads, self.weighing.weights())
        graph.captions = self.captions
        return graph


def is_nonzero(source: Source, line: int, text: str) -> bool:
    number = text.replace(",", ".")
    try:
        return float(number) != 0 or ("-" in number and Decimal(number) != 0)  # as a float, 1e-400 is 0
    except (ValueError, ArithmeticError):
        raise source.error(line, f"expected a number, found {text[:40]!r}") from None


def read_dense(builder: NumberedBuilder, start: int, lines: Iterable[Line], *, by_rows: bool) -> None:
    """Add an arc per matrix entry but 0 and NaN, listed by rows or columns. A wrong count is blamed on line `start`."""
    source, count = builder.source, 0
    for count, (line, entry) in enumerate(((line, entry) for line, _, entries in lines for entry in entries), 1):
        if is_nonzero(source, line, entry) and entry.lower() != "nan":
            outer, inner = divmod(count - 1, max(1, builder.count))
            builder.tails.append(outer if by_rows else inner)
            builder.heads.append(inner if by_rows else outer)
            if source.weight or float(entry.replace(",", ".")) != 1:
                builder.weighing.take(line, {"weight": entry})
    if count != builder.count**2:
        raise source.error(start, f"the matrix has {count:,} entries, and needs {builder.count**2:,}")
