"""A graph on its way to a file. Every writer takes one, and writes it so that it reads back the same."""

from collections.abc import Sequence
from typing import NamedTuple

from portfolio.graph.dag import Dag
from portfolio.graph.named import NamedDag

LABEL_WORDS = ("merge", "fork")
NOT_IN_XML = "[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]"


class Document(NamedTuple):
    names: Sequence[str]
    arcs: Sequence[tuple[int, int]]
    labels: bytes | None = None
    captions: dict[int, str] | None = None

    @classmethod
    def of_funnel(cls, graph: NamedDag, labels: bytes, deleted: Sequence[tuple[int, int]]) -> "Document":
        names = [str(graph.name(v)) for v in range(graph.dag.vertex_count)]
        captions = {v: caption for v, name in enumerate(names) if (caption := graph.caption(v)) != name}
        gone = set(deleted)
        return cls(names, [arc for arc in graph.dag.arcs() if arc not in gone], labels, captions)

    @classmethod
    def of_dag(cls, dag: Dag) -> "Document":
        return cls(list(map(str, range(dag.vertex_count))), list(dag.arcs()))

    def isolated(self) -> list[int]:
        touched = {end for arc in self.arcs for end in arc}
        return [v for v in range(len(self.names)) if v not in touched]

    def attributes(self, v: int) -> dict[str, str]:
        found = {} if self.labels is None else {"funnel_label": LABEL_WORDS[self.labels[v]]}
        return found | ({"label": self.captions[v]} if self.captions and v in self.captions else {})
