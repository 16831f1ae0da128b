"""The arrays that hold a graph. The compiled functions of this folder read them, and `Dag` fills them."""

from __future__ import annotations

from array import array


class DagArrays:
    """A graph as compressed rows, by tail and by head. Its arcs are numbered by their positions in `heads`."""

    vertex_count: int
    arc_count: int
    out_start: array[int]  # the successors of v are heads[out_start[v] : out_start[v + 1]]
    heads: array[int]
    in_start: array[int]  # likewise for its predecessors in `tails`
    tails: array[int]
    order: array[int]  # topological, up to the first cycle
    total_weight: int
    weights: array[int] | None = None  # beside `heads`; a vertex's arcs are then listed heaviest first
    in_weights: array[int] | None = None  # beside `tails`
    vertex_weights: array[int] | None = None  # each at least 1
    components: array[int] | None = None  # each vertex's strong component, if there are cycles; never a loop
