"""What the user asked of a reading, and what the reading has to tell."""

from __future__ import annotations

import re
from array import array
from collections.abc import Callable, Container, Hashable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Self

from portfolio.errors import InputError
from portfolio.graph.named import RawGraph
from portfolio.graph.weights import Weights
from portfolio.inputs.reading import Layout, Reading

Place = int | str | None  # a line's number, words such as "links[3]", or nothing for the whole input
REMOVE_IT = "remove it, or pass --as-written if it is an arc"
_KEYWORDS = {
    **{f"--{name}": name.replace("-", "_") for name in ("source-column", "target-column", "weight", "decimal")},
    **{f"--{name}": f"{name.replace('-', '_')}=True" for name in ("as-written", "header", "lists")},
    **{f"--no-{name}": f"{name}=False" for name in ("header", "lists")},
}


class ColumnChoice(NamedTuple):
    """What the user says about a table's columns. A field that is None is left for the reader to work out.

    `tail` and `head` each give a column by its title, or by its number counted from 1. `header` says whether the table
    has a header row, and `lists` whether a cell may hold several names.
    """

    tail: str | None = None
    head: str | None = None
    header: bool | None = None
    lists: bool | None = None  # whether a cell may hold several names

    @classmethod
    def of(cls, source_column: Any = None, target_column: Any = None, header: Any = None, lists: Any = None) -> Self:
        tail, head = (None if column is None else str(column) for column in (source_column, target_column))
        return cls(tail, head, header, lists)


@dataclass(repr=False)
class InputGraph(RawGraph):
    reading: Reading = field(default_factory=Reading)
    arc_data: Callable[[], Iterable[Any]] = tuple  # of a Python object: each arc's weight or attributes
    vertex_data: Callable[[], Iterable[Any]] = tuple  # and each vertex's attributes


@dataclass(eq=False, repr=False)
class Report:
    name: str = ""  # of the file; empty for a Python object
    weight: bool | str = False  # the name of the wanted weight, or True for the natural one
    columns: ColumnChoice = field(default_factory=ColumnChoice)
    format_was_named: bool = False
    is_strict: bool = False
    vertices: Container[Hashable] | None = None  # if the input lists arcs of another graph: that graph's names
    graph_layout: Layout | None = None  # and that graph's columns
    decimal: str | None = None  # the decimal mark, if the user or the file has settled it
    notices: list[str] = field(default_factory=list)
    skips: list[str] = field(default_factory=list)
    reading: Reading = field(default_factory=Reading)

    def configure(self, weight: Any = None, decimal: Any = None, **options: Any) -> None:
        """Store the reading options of `read_graph`. Raises InputError for a bad `weight` column or `decimal` mark."""
        if weight == "" or not isinstance(weight, str | int | None):
            raise InputError(f"the weight must be the name of a column or attribute, not {weight!r:.80}")
        if decimal not in (None, ".", ","):
            raise InputError(f"the decimal mark must be '.' or ',', not {decimal!r:.80}")
        self.weight = bool(weight) if weight is None or isinstance(weight, bool) else str(weight)
        self.reading.as_written = bool(options.pop("as_written", False))
        self.reading.is_reversed = bool(options.pop("reverse", False))
        self.is_strict = bool(options.pop("strict", False))
        self.decimal, self.columns = decimal, ColumnChoice.of(**options)

    def notice(self, text: str) -> None:
        """Add a notice for the user, unless it is there already. Unlike `skip`, it does not fail a strict reading."""
        if text not in self.notices:
            self.notices.append(text)

    def skip(self, text: str) -> None:
        """Add a notice that some input, which cannot be an arc or a weight, was passed over. `--strict` refuses it."""
        if text not in self.skips:
            self.skips.append(text)
        self.notice(text)

    def error(self, place: Place, cause: str, way: str = "") -> InputError:
        """Return an InputError with the message "file, place: cause; way", where `way` is advice on what to do.

        If the input has no file name, options in `way` are spelled for Python: `--as-written` as `as_written=True`.
        """
        if not self.name:
            way = re.sub(r"--[a-z-]+", lambda flag: _KEYWORDS[flag[0]], way)
        where = ", ".join(filter(None, (self.name, spell_place(place))))
        return InputError("".join((where and f"{where}: ", cause, way and f"; {way}")))

    def doubt(self, place: Place, cause: str, way: str) -> None:
        """Raise the InputError for input that may not mean what it says, unless the user passed `--as-written`."""
        if not self.reading.as_written:
            raise self.error(place, cause, way)

    def place_of(self, name: object) -> Place:
        """The line on which a name first occurs, for messages. None if the input is no text, or lacks the name."""
        return None

    def undirected(self, place: Place, evidence: str) -> InputError:
        return self.error(place, f"the graph is undirected ({evidence}), and funnels need directed arcs")

    def graph(
        self, names: Sequence[Hashable], tails: array[int], heads: array[int], weights: Weights | None = None
    ) -> InputGraph:
        """The graph of these arcs, which shares the report's notices. Raises InputError if it lacks wanted weights."""
        if self.weight and (weights is None or len(weights.values) < len(tails)):
            raise self.error(None, f"the weights are missing: the {self.reading.format} format has none")
        graph = InputGraph(names, tails, heads, source=self.name, reading=self.reading, weights=weights)
        graph.notices, graph.skips = self.notices, self.skips
        return graph

    def finish(self, graph: InputGraph) -> InputGraph:
        """Return `graph`, reversed in place if asked. Refuses unused column options, and skipped text if strict."""
        if self.columns != ColumnChoice() and graph.table_reader is None:
            raise self.error(None, "column and header options apply to tables, and this graph has no named columns")
        if self.reading.is_reversed:
            graph.tails, graph.heads = graph.heads, graph.tails
        if self.is_strict:
            refuse_skips(graph)
        return graph


def spell_place(place: Place) -> str:
    return f"line {place}" if place and isinstance(place, int) else str(place or "")


def refuse_skips(graph: RawGraph) -> None:
    graph.is_strict = True
    if graph.skips:
        raise Report(graph.source).error(None, f"a strict reading refuses this: {graph.skips[0]}")
