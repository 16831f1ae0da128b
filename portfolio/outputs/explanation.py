"""An explanation as the lines that `funnel explain` prints, and its forbidden subgraph as a picture."""

import math
from collections.abc import Hashable, Iterator
from itertools import pairwise

from portfolio.outputs import drawing
from portfolio.outputs.summary import shown_item, titled_items
from portfolio.problems.instance import Instance
from portfolio.run.explanation import Explanation
from portfolio.text import Obstacle, describe_obstacle

_VERDICTS = {
    "all": "every optimal set deletes {}",
    "some": "some optimal sets delete {}, and others keep it",
    "none": "no optimal set deletes {}",
    None: "undecided: the run ended before it could tell which optimal sets delete {}",
}


def describe(graph: Instance, explanation: Explanation) -> Iterator[str]:
    verdict = _VERDICTS[explanation.deleted_in].format(shown_item(graph, graph.items.find(explanation.item)))
    yield f"for the rounded weights, {verdict}" if explanation.rounded else verdict
    distance, if_kept = (
        "open" if cost is None else cost for cost in (explanation.distance, explanation.distance_if_kept)
    )
    if_kept = "no funnel can keep it" if if_kept == math.inf else f"{if_kept} if it stays"
    yield f"the distance is {distance}, and {if_kept}"
    if explanation.forbidden_subgraph:
        yield "it would complete this forbidden subgraph:"
        yield from describe_obstacle(explanation.forbidden_subgraph)
    yield from titled_items("in its place, delete:", graph, graph.items.find_each(explanation.added))
    yield from titled_items("and restore:", graph, graph.items.find_each(explanation.restored))


def _arcs_of(obstacle: Obstacle) -> list[tuple[Hashable, Hashable]]:
    if "cycle" in obstacle:
        return list(pairwise([*obstacle["cycle"], obstacle["cycle"][0]]))
    path = obstacle["path"]
    return [*((u, path[0]) for u in obstacle["entries"]), *pairwise(path), *((path[-1], v) for v in obstacle["exits"])]


def as_dot(graph: Instance, explanation: Explanation) -> Iterator[str]:
    """DOT for the explanation's forbidden subgraph, if any, with the explained item dashed and the answer as legend."""
    number, item = graph.vertex_numbers, graph.items.find(explanation.item)
    obstacle = explanation.forbidden_subgraph
    arcs = [(number[tail], number[head]) for tail, head in _arcs_of(obstacle)] if obstacle else []
    verdict, distances, *_ = describe(graph, explanation)
    vertex_styles = {v: drawing.DASHED if v == item else "shape=ellipse" for arc in arcs for v in arc}
    arc_styles = {arc: drawing.DASHED if arc == item else "" for arc in arcs}
    return drawing.styled_dot(graph, [verdict, distances], vertex_styles, arc_styles)
