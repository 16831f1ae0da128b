"""Makes a failing graph smaller, until no single step keeps the failure."""

from collections.abc import Callable, Iterator

Graph = dict[tuple[int, int], int]  # each arc's weight, which is 1 without weights


def renumbered(graph: Graph) -> Graph:
    """The graph with its vertices renumbered from 0 to n - 1, as a program sees them."""
    number = {v: i for i, v in enumerate(sorted({v for arc in graph for v in arc}))}
    return {(number[u], number[v]): weight for (u, v), weight in graph.items()}


def _smaller_graphs(graph: Graph) -> Iterator[Graph]:
    """Yield copies with arcs removed (most first), an arc contracted or a weight lowered. Some are cyclic or empty."""
    arcs, run = list(graph), len(graph)
    while run := run // 2:
        for first in range(0, len(arcs), run):
            yield {arc: graph[arc] for arc in arcs[:first] + arcs[first + run :]}
    for kept, merged in (arc for arc in arcs if arc[0] != arc[1]):
        others = (arc for arc in arcs if arc != (kept, merged))
        yield {(kept if u == merged else u, kept if v == merged else v): graph[u, v] for u, v in others}
    for arc, weight in graph.items():
        yield from (graph | {arc: lighter} for lighter in sorted({1, weight // 2}) if 0 < lighter < weight)


def shrink(graph: Graph, fails: Callable[[Graph], bool]) -> Graph:
    """Remove arcs, contract arcs and lower weights for as long as `fails` holds. The result has at least one arc."""
    while smaller := next(
        (candidate for candidate in map(renumbered, _smaller_graphs(graph)) if candidate and fails(candidate)), None
    ):
        graph = smaller
    return graph
