"""A graph on its way to a file. Every writer takes one, and writes it so that it reads back the same."""

from collections.abc import Iterator, Sequence
from itertools import repeat
from typing import NamedTuple

from portfolio.graph.dag import Dag
from portfolio.graph.weights import spell
from portfolio.problems.base import Deletion
from portfolio.problems.instance import Instance

LABEL_WORDS = ("merge", "fork")


class Document(NamedTuple):
    names: Sequence[str]
    arcs: Sequence[tuple[int, int]]
    labels: bytes | None = None
    captions: dict[int, str] | None = None
    weights: Sequence[str] | None = None

    @classmethod
    def of_funnel(cls, graph: Instance, deletion: Deletion) -> "Document":
        gone, deleted_vertices, labels = set(deletion.lost_arcs), deletion.vertices or [], deletion.labels
        arcs, weights = [arc for arc in graph.dag.arcs() if arc not in gone], graph.shown_weights
        spelled = None if weights is None else [spell(weights.of[arc], weights.decimals) for arc in arcs]
        vertices = sorted(set(range(graph.dag.vertex_count)).difference(deleted_vertices))
        if deleted_vertices:
            number = {v: i for i, v in enumerate(vertices)}
            arcs, labels = [(number[u], number[v]) for u, v in arcs], bytes(labels[v] for v in vertices)
        names = [str(graph.name(v)) for v in vertices]
        captions = {i: caption for i, v in enumerate(vertices) if (caption := graph.caption(v)) != names[i]}
        return cls(names, arcs, labels, captions, spelled)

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
