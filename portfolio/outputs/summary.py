"""A result as the lines that `funnel solve` prints."""

from collections.abc import Iterator, Sequence

from portfolio.problems.base import Item
from portfolio.problems.instance import Instance
from portfolio.result import headline
from portfolio.run.conclusion import Outcome
from portfolio.text import counted, describe_obstacle

_SHOWN = 20
_SHOWN_BEHIND = 5  # arcs of the input, for one arc between contracted cycles


def shown_name(graph: Instance, v: int) -> str:
    name, caption = str(graph.name(v)), graph.caption(v)
    return name if caption == name else f"{name} ({caption})"


def shown_item(graph: Instance, item: Item) -> str:
    """A vertex as `name`, and an arc as `tail -> head`."""
    return " -> ".join(shown_name(graph, v) for v in (item if isinstance(item, tuple) else [item]))


def summary(outcome: Outcome) -> Iterator[str]:
    result = outcome.result
    yield headline(result)
    if result.forbidden_subgraph:
        yield from describe_obstacle(result.forbidden_subgraph)
        return
    credits = f"solution by {', '.join(result.solution_by)}; bound by {', '.join(result.bound_by) or 'nobody'}"
    yield f"{counted(result.vertices, 'vertex')}, {counted(result.arcs, 'arc')}; {result.seconds:.2f} s; {credits}"
    if nodes := result.statistics.get(result.solver, {}).get("nodes"):
        yield f"{counted(nodes, 'node')} searched"
    if result.rounded:
        yield "what follows on the optimal sets holds for the rounded weights"
    if result.added_arcs is not None or result.added_vertices is not None:
        yield from _changes(outcome)
    if not outcome.deletion.chosen():
        yield "it is a funnel already"
    elif outcome.essential is not None:
        yield from _by_need(outcome)
    else:
        others = "other optimal sets" if result.status == "optimal" else "other sets, and better ones,"
        yield f"{others} may exist; --essential finds the deletions that every optimal set has"
        yield "delete:"
        yield from _listed(outcome, range(len(outcome.deletion.chosen())), _SHOWN)


def _changes(outcome: Outcome) -> Iterator[str]:
    if not outcome.added and not outcome.restored:
        yield "the start is unchanged"
        return
    least = ", the fewest changes that give an optimal set" if outcome.result.closest else ""
    yield f"against the start: {len(outcome.added):,} added and {len(outcome.restored):,} restored{least}"
    yield from titled_items("added:", outcome.graph, outcome.added)
    yield from titled_items("restored:", outcome.graph, outcome.restored)


def titled_items(title: str, graph: Instance, items: Sequence[Item]) -> Iterator[str]:
    """The title and the first items, one per line; nothing if there are no items."""
    if items:
        yield title
    yield from (f"  {shown_item(graph, item)}" for item in items[:_SHOWN])
    if len(items) > _SHOWN:
        yield f"  and {len(items) - _SHOWN:,} more; --json lists them all"


def _by_need(outcome: Outcome) -> Iterator[str]:
    essential: list[int] = []
    undecided: list[int] = []
    free: list[int] = []
    for position, item in enumerate(outcome.deletion.chosen()):
        is_essential = item in (outcome.essential or ())
        (essential if is_essential else undecided if item in outcome.undecided else free).append(position)
    groups = {
        "essential, in every optimal set": essential,
        "undecided": undecided,
        "a free choice, each kept by some optimal set": free,
    }
    room = _SHOWN // sum(map(bool, groups.values()))
    for title, positions in groups.items():
        if positions or title != "undecided":
            yield f"{len(positions):,} {'is' if len(positions) == 1 else 'are'} {title}{':' if positions else ''}"
            yield from _listed(outcome, positions, room)


def _listed(outcome: Outcome, positions: range | list[int], most: int) -> Iterator[str]:
    """Yield lines for the first `most` of these positions in the outcome's deletions, then a count of the rest."""
    if outcome.deletion.vertices is None:
        yield from _arc_lines(outcome, positions[:most])
    else:
        yield from (
            f"  {shown_name(outcome.graph, outcome.deletion.vertices[position])}" for position in positions[:most]
        )
    if len(positions) > most:
        yield f"  and {len(positions) - most:,} more; --json lists them all"


def _arc_lines(outcome: Outcome, positions: Sequence[int]) -> Iterator[str]:
    graph, result, arcs = outcome.graph, outcome.result, [outcome.deletion.arcs[position] for position in positions]
    weights = graph.shown_weights.spelled(arcs) if graph.shown_weights else [""] * len(arcs)
    for position, arc, weight in zip(positions, arcs, weights, strict=True):
        yield f"  {shown_item(graph, arc)}{f'  (weight {weight})' if weight else ''}"
        if result.original_arcs and (behind := result.original_arcs[position]) != [result.deleted_arcs[position]]:
            listed = ", ".join(f"{tail} -> {head}" for tail, head in behind[:_SHOWN_BEHIND])
            more = len(behind) - _SHOWN_BEHIND
            yield f"    in the input: {listed}{f' and {more:,} more' if more > 0 else ''}"
