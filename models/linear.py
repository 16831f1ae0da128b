"""The distance as a 0/1 program with a tight relaxation: the arcs, less those that the labeling keeps.

With x_v = 1 for a Fork, a kept arc is one of
    crossing  y_uv <= x_u,      y_uv <= 1 - x_v
    into v    p_v  <= x_v,      p_v  <= sum over predecessors u of (x_u - y_uv)
    out of u  q_u  <= 1 - x_u,  q_u  <= sum over successors v of (1 - x_v - y_uv)
Big-M rows in their place are weak on dense graphs. Only x needs to be integral.
"""

from collections.abc import Sequence

from portfolio.graph.dag import FORK, FREE, MERGE, Dag

Terms = dict[int, int]  # coefficient by variable


class LinearModel:
    """Minimize `offset + objective` subject to `terms <= limit` for each row, with all variables between 0 and 1."""

    def __init__(self, dag: Dag, fixed: bytes) -> None:
        self.dag, self.fixed = dag, fixed
        self.fork = {v: i for i, v in enumerate(v for v, label in enumerate(fixed) if label == FREE)}
        self.variable_count = len(self.fork)
        self.offset = dag.arc_count
        self.objective: Terms = {}
        self.rows: list[tuple[Terms, int]] = []
        self._crossing: dict[tuple[int, int], int] = {}
        for u, v in dag.arcs():
            self._add_crossing(u, v)
        for v, label in enumerate(fixed):
            if label != MERGE:
                self._add_parent_arc(v, FORK, dag.predecessors(v))
            if label != FORK:
                self._add_parent_arc(v, MERGE, dag.successors(v))

    def _reward(self, v: int, label: int) -> None:
        """One more arc is kept if v has this label."""
        if self.fixed[v] != FREE:
            self.offset -= 1
            return
        self.offset -= label == MERGE
        self.objective[self.fork[v]] = self.objective.get(self.fork[v], 0) + (1 if label == MERGE else -1)

    def _new_kept_arc(self) -> int:
        self.objective[self.variable_count] = -1
        self.variable_count += 1
        return self.variable_count - 1

    def _require(self, kept: int, v: int, label: int) -> None:
        self.rows.append(({kept: 1, self.fork[v]: 1 if label == MERGE else -1}, int(label == MERGE)))

    def _add_crossing(self, u: int, v: int) -> None:
        if self.fixed[u] == MERGE or self.fixed[v] == FORK:
            return
        if self.fixed[u] == FORK:
            self._reward(v, MERGE)
        elif self.fixed[v] == MERGE:
            self._reward(u, FORK)
        else:
            kept = self._crossing[u, v] = self._new_kept_arc()
            self._require(kept, u, FORK)
            self._require(kept, v, MERGE)

    def _add_parent_arc(self, v: int, label: int, parents: Sequence[int]) -> None:
        if any(self.fixed[parent] == label for parent in parents):
            self._reward(v, label)
        elif free := [parent for parent in parents if self.fixed[parent] == FREE]:
            kept = self._new_kept_arc()
            terms = {kept: 1} | {self.fork[parent]: 1 if label == MERGE else -1 for parent in free}
            if self.fixed[v] == FREE:
                self._require(kept, v, label)
                terms |= {self._crossing[(parent, v) if label == FORK else (v, parent)]: 1 for parent in free}
            self.rows.append((terms, len(free) if label == MERGE else 0))

    def labels(self, values: Sequence[float]) -> bytes:
        return bytes(values[self.fork[v]] > 0.5 if label == FREE else label for v, label in enumerate(self.fixed))

    def assignment(self, labels: Sequence[int]) -> list[int]:
        """The best values that extend a labeling."""
        values = [labels[v] for v in self.fork] + [1] * (self.variable_count - len(self.fork))
        for terms, limit in self.rows:  # each caps its first variable by earlier ones
            if sum(values[i] * weight for i, weight in terms.items()) > limit:
                values[next(iter(terms))] = 0
        return values
