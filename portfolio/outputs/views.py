"""What a fresh result offers beyond its fields: its labeling, its funnel, its rows with verdicts, a picture."""

from __future__ import annotations

from collections.abc import Hashable
from typing import Any

from portfolio.errors import InputError
from portfolio.graph.named import RawGraph
from portfolio.run.conclusion import Outcome

_PICTURED_VERTICES = 60


class Solved:
    def __init__(self, outcome: Outcome, given: RawGraph) -> None:
        """`given` is the input graph, with its vertices and arcs in their original order."""
        self.given = given
        self.outcome, self.graph, self.deletion = outcome, outcome.graph, outcome.deletion

    def labeled(self, label: int) -> list[Hashable]:
        gone = set(self.deletion.vertices or ())
        return [self.graph.name(v) for v, given in enumerate(self.deletion.labels) if given == label and v not in gone]

    def to_networkx(self) -> Any:
        from portfolio.inputs.objects.links import as_networkx

        graph, raw = self.graph, self.graph.raw
        funnel = raw.details() if raw.details else as_networkx(raw)
        arcs = {(graph.name(u), graph.name(v)): (u, v) for u, v in graph.dag.arcs()}
        funnel.remove_nodes_from({*raw.names}.difference(map(graph.name, range(graph.dag.vertex_count))))
        funnel.remove_nodes_from(map(graph.name, self.deletion.vertices or ()))
        for u, v in self.outcome.lost_arcs():
            arcs.pop((graph.name(u), graph.name(v)), None)
        funnel.remove_edges_from([arc for arc in funnel.edges() if arc not in arcs])
        funnel.add_edges_from([arc for arc in arcs if not funnel.has_edge(*arc)])  # between contracted cycles
        if graph.shown_weights and not raw.details:
            for ends, weight in zip(arcs, graph.shown_weights.numbers(arcs.values()), strict=True):
                funnel.edges[ends]["weight"] = weight
        for label, word in enumerate(("merge", "fork")):
            funnel.add_nodes_from(self.labeled(label), funnel_label=word)
        return funnel

    def to_pandas(self) -> Any:
        from portfolio.outputs.verdicts import as_frame

        return as_frame(self.given, self.outcome)

    def picture(self) -> str:
        """HTML that shows the solution as an image, in which nothing can run, or says why there is no picture."""
        import base64
        import html

        from portfolio.outputs import drawing

        excerpt = drawing.choose_excerpt(self.outcome, _PICTURED_VERTICES)
        try:
            svg = drawing.render("".join(drawing.as_dot(self.outcome, excerpt)), "svg")
        except InputError as error:
            return f"<p>There is no picture: {html.escape(str(error))}</p>"
        address = f"data:image/svg+xml;base64,{base64.b64encode(svg).decode()}"
        return f'<img alt="the funnel" style="max-width:100%" src="{address}">'
