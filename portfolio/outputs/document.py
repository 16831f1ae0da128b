"""A graph on its way to a file. Every writer takes one, and writes it so that it reads back the same."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import repeat
from typing import NamedTuple

from portfolio.graph.compiled import as_columns
from portfolio.graph.dag import Dag
from portfolio.graph.named import RawGraph
from portfolio.graph.weights import ArcWeights, spell
from portfolio.inputs.reading import Reading
from portfolio.inputs.report import InputGraph
from portfolio.problems.base import Deletion
from portfolio.problems.instance import Instance

LABEL_WORDS = ("merge", "fork")


class Row(NamedTuple):
    tail: int
    head: int | None  # None in a row that only has a vertex
    weight: str = ""
    cells: Sequence[object] = ()


class Columns(NamedTuple):
    """The input table's columns other than tail and head, in the rows that were not deleted, to copy to an output."""

    titles: list[str]
    rows: list[Row]
    has_weights: bool  # beside those in the cells
    suits_edge_list: bool  # the cells are numbers or NetworkX's dictionaries, and need no titles


def spell_all(values: Iterable[int | None], decimals: int) -> list[str]:
    """The weights as text. If all fractions look like 1.125, which could mean 1125, each gets a final 0."""
    texts = [spell(value, decimals) for value in values]
    if all(re.fullmatch(r"[1-9]\d{0,2}\.\d{3}", text) for text in texts if "." in text):
        return [f"{text}0" if "." in text else text for text in texts]
    return texts


def reading_of(given: RawGraph) -> Reading | None:
    return given.reading if isinstance(given, InputGraph) else None


def numbered_arcs(given: RawGraph, graph: Instance) -> list[tuple[int, int]]:
    """The arcs of the input `given`, in its order, as pairs of the numbers that their ends have in `graph`."""
    number = list(map(graph.vertex_numbers.__getitem__, given.names))
    return [(number[u], number[v]) for u, v in zip(given.tails, given.heads, strict=True)]


class Document(NamedTuple):
    names: Sequence[str]
    arcs: Sequence[tuple[int, int]]
    labels: bytes | None = None
    captions: dict[int, str] | None = None
    weights: Sequence[str] | None = None
    columns: Columns | None = None
    reading: Reading | None = None  # of the input, whose byte-order mark and semicolons a table keeps

    @classmethod
    def of_funnel(cls, given: RawGraph, graph: Instance, deletion: Deletion) -> "Document":
        """The document for the funnel that the deletion leaves of `graph`. Weights come from the input `given`."""
        gone, deleted_vertices, labels = (
            set(graph.items.lost_arcs(deletion.chosen())),
            deletion.vertices or [],
            deletion.labels,
        )
        arcs, spelled = [arc for arc in graph.dag.arcs() if arc not in gone], None
        if given.weights is not None:
            weights = ArcWeights(graph.dag.vertex_count, *as_columns(numbered_arcs(given, graph)), given.weights)
            spelled = spell_all(weights.of(arcs), weights.decimals)
        vertices = sorted(set(range(graph.dag.vertex_count)).difference(deleted_vertices))
        if deleted_vertices:
            number = {v: i for i, v in enumerate(vertices)}
            arcs, labels = [(number[u], number[v]) for u, v in arcs], bytes(labels[v] for v in vertices)
        names = [str(graph.name(v)) for v in vertices]
        captions = {i: caption for i, v in enumerate(vertices) if (caption := graph.caption(v)) != names[i]}
        return cls(names, arcs, labels, captions, spelled, reading=reading_of(given))

    @classmethod
    def of_dag(cls, dag: Dag) -> "Document":
        return cls(list(map(str, range(dag.vertex_count))), list(dag.arcs()))

    def weighted_arcs(self) -> Iterator[tuple[int, int, str]]:
        """Each arc's tail, head and weight. The weight is "" if the document has none."""
        return ((u, v, weight) for (u, v), weight in zip(self.arcs, self.weights or repeat(""), strict=False))

    def isolated(self) -> list[int]:
        touched = {end for arc in self.arcs for end in arc}
        return [v for v in range(len(self.names)) if v not in touched]

    def attributes(self, v: int) -> dict[str, str]:
        found = {} if self.labels is None else {"funnel_label": LABEL_WORDS[self.labels[v]]}
        return found | ({"label": self.captions[v]} if self.captions and v in self.captions else {})
