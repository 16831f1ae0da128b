"""A layered picture of a solution, as DOT and through Graphviz. Shape and stroke carry the meaning, not color."""

import os
import shutil
import subprocess
from collections import Counter, deque
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import NamedTuple

from portfolio.errors import InputError
from portfolio.files import write_atomically
from portfolio.graph.dag import FORK, Dag
from portfolio.outputs.writers import dot_label
from portfolio.problems.base import Item
from portfolio.problems.instance import Instance
from portfolio.run.conclusion import Outcome
from portfolio.text import counted

_ARCS_PER_VERTEX = 3  # beyond this, layout takes minutes and shows a thicket
_EXCERPT_ARCS_PER_VERTEX = 1.5
_NEIGHBORS_PER_SIDE = 2
_LONGEST_CAPTION = 48
_LAYOUT_SECONDS = 120

_FORK_STYLE = 'shape=ellipse, style=filled, fillcolor="#ffffff"'
_MERGE_STYLE = 'shape=box, style=filled, fillcolor="#cfe0f2"'
DASHED = 'style=dashed, penwidth=2.2, color="#c0392b"'
_STROKES = {  # the word for the legend, and the style
    "deleted": ("dashed", DASHED),
    "essential": ("bold dashed", 'style=dashed, penwidth=3.4, color="#c0392b"'),
    "undecided": ("thin dashed", 'style=dashed, penwidth=1.2, color="#7d3c98"'),
    "free choice": ("dotted", 'style=dotted, penwidth=2.2, color="#b9770e"'),
}

Arc = tuple[int, int]


class Excerpt(NamedTuple):
    vertices: list[int]
    arcs: list[Arc]
    note: str  # what is left out; empty if nothing


def _surroundings(dag: Dag, deleted: list[Arc], most_vertices: int) -> tuple[dict[int, None], dict[Arc, None]]:
    """The vertices and arcs to draw: deleted arcs with a few neighbors, then farther neighbors while there is room."""
    vertices: dict[int, None] = {}
    arcs: dict[Arc, None] = {}
    frontier: deque[int] = deque()

    def add(arc: Arc) -> None:
        fresh = [v for v in arc if v not in vertices]
        if len(vertices) + len(fresh) <= most_vertices and len(arcs) < _EXCERPT_ARCS_PER_VERTEX * most_vertices:
            vertices.update(dict.fromkeys(fresh))
            frontier.extend(fresh)
            arcs[arc] = None

    def widen(v: int) -> None:
        for u in dag.predecessors(v)[:_NEIGHBORS_PER_SIDE]:
            add((u, v))
        for w in dag.successors(v)[:_NEIGHBORS_PER_SIDE]:
            add((v, w))

    for arc in deleted or islice(dag.arcs(), 1):
        if len(vertices) + 2 > most_vertices or len(arcs) >= _EXCERPT_ARCS_PER_VERTEX * most_vertices:
            break
        add(arc)
        for v in arc:
            widen(v)
    while frontier:
        widen(frontier.popleft())
    for u in vertices:
        for v in vertices.keys() & dag.successors(u):
            add((u, v))
    return vertices, arcs


def _needs(outcome: Outcome) -> tuple[dict[int, str], dict[Arc, str]]:
    """Two dicts that mark deleted vertices and removed arcs "deleted", "essential", "undecided" or "free choice".

    An arc at a deleted vertex gets that vertex's mark. If both ends are deleted, the mark earlier in this list wins.
    """

    def need(item: Item) -> str:
        if outcome.essential is None:
            return "deleted"
        return "essential" if item in outcome.essential else "undecided" if item in outcome.undecided else "free choice"

    vertices = {v: need(v) for v in outcome.deletion.vertices or ()}
    if not vertices:
        return {}, {arc: need(arc) for arc in outcome.lost_arcs()}
    ends = {arc: [vertices[v] for v in arc if v in vertices] for arc in outcome.lost_arcs()}
    return vertices, {arc: min(needs_of_ends, key=list(_STROKES).index) for arc, needs_of_ends in ends.items()}


def choose_excerpt(outcome: Outcome, most_vertices: int) -> Excerpt:
    graph, dag, needs = outcome.graph, outcome.graph.dag, _needs(outcome)[1]
    deleted = sorted(needs, key=lambda arc: needs[arc] != "essential")
    if dag.vertex_count <= most_vertices and dag.arc_count <= _ARCS_PER_VERTEX * most_vertices:
        return Excerpt(list(range(dag.vertex_count)), [*dag.arcs(), *graph.loops], "")
    vertices, arcs = _surroundings(dag, deleted, most_vertices)
    shown = sum(arc in arcs for arc in deleted)
    what = f"the surroundings of {shown:,} of the {counted(len(deleted), 'deleted arc')}" if deleted else "an excerpt"
    sizes = f"{len(vertices):,} of {dag.vertex_count:,} vertices, {len(arcs):,} of {graph.arc_count:,} arcs"
    return Excerpt(list(vertices), list(arcs), f"showing {what} ({sizes})")


def _legend(needs: Iterable[str], is_for_arcs: bool) -> str:
    counts = Counter(needs)
    if not counts.keys() - {"deleted"}:
        return f"dashed: deleted{' arc' if is_for_arcs else ''}"
    return "     ".join(f"{word}: {need} ({counts[need]:,})" for need, (word, _) in _STROKES.items() if counts[need])


def as_dot(outcome: Outcome, excerpt: Excerpt) -> Iterator[str]:
    graph, result, deletion = outcome.graph, outcome.result, outcome.deletion
    gone, deleted = _needs(outcome)
    what = counted(len(deleted), "arc") if deletion.vertices is None else counted(len(gone), "vertex")
    quality = "optimal" if result.status == "optimal" else f"at least {result.lower_bound:,} needed"
    lines = [
        f"{what}{f' of weight {result.distance:,}' if result.weighted else ''} deleted ({quality})",
        f"ellipse: Fork     box: Merge     {_legend((gone or deleted).values(), not gone)}",
        *filter(None, [excerpt.note]),
    ]
    vertex_styles = {v: _FORK_STYLE if deletion.labels[v] == FORK else _MERGE_STYLE for v in excerpt.vertices}
    vertex_styles |= {v: f"shape=octagon, {_STROKES[need][1]}" for v, need in gone.items() if v in vertex_styles}
    arc_styles = {
        arc: f"{_STROKES[deleted[arc]][1]}, arrowhead=empty" if arc in deleted else "" for arc in excerpt.arcs
    }
    return styled_dot(graph, lines, vertex_styles, arc_styles)


def styled_dot(
    graph: Instance, legend: list[str], vertex_styles: dict[int, str], arc_styles: dict[Arc, str]
) -> Iterator[str]:
    """Yield DOT text that draws only the vertices and arcs in the two dicts of attributes, with `legend` below."""
    label = dot_label("\n".join(["", *legend]))
    yield "digraph funnel {\n"
    yield f'  graph [label={label}, fontname="Helvetica", fontsize=12, ranksep=0.4];\n'
    yield '  node [fontname="Helvetica", fontsize=11, height=0.35, width=0.5];\n'
    yield '  edge [color="#555555", arrowsize=0.8];\n'
    for v, style in vertex_styles.items():
        caption = graph.caption(v)
        short = caption if len(caption) <= _LONGEST_CAPTION else f"{caption[:20]}…{caption[21 - _LONGEST_CAPTION :]}"
        yield f"  v{v} [label={dot_label(short)}, {style}];\n"
    weights = graph.shown_weights.spelled(arc_styles) if graph.shown_weights else []
    for place, ((u, v), style) in enumerate(arc_styles.items()):
        styles = [style] if style else []
        if weights:
            styles.append(f'label=" {weights[place]}", fontname="Helvetica", fontsize=9')
        yield f"  v{u} -> v{v}{f' [{chr(44).join(styles)}]' if styles else ''};\n"
    yield "}\n"


def find_graphviz() -> str:
    if program := shutil.which("dot"):
        return program
    raise InputError(
        "pictures need Graphviz, and its `dot` is not on the PATH. Install it (`apt install graphviz`, "
        "`brew install graphviz`, or see graphviz.org/download), or write a .dot file, which needs nothing."
    )


def kind_for(path: str) -> str:
    """The picture format for a path, by its extension. Raises InputError if that is unknown or Graphviz is missing."""
    kind = "dot" if path == "-" else os.path.splitext(path)[1][1:].lower()
    if kind in ("svg", "png", "pdf"):
        find_graphviz()
    elif kind not in ("dot", "gv"):
        raise InputError(f"cannot draw to {path}; end the name in .svg, .png, .pdf or .dot")
    return kind


def save(path: str, dot: str) -> None:
    write_atomically(path, [dot] if (kind := kind_for(path)) in ("dot", "gv") else render(dot, kind))


def render(dot: str, kind: str) -> bytes:
    try:
        done = subprocess.run(
            [find_graphviz(), f"-T{kind}"],
            input=dot.encode(errors="replace"),
            capture_output=True,
            timeout=_LAYOUT_SECONDS,
            check=False,
        )
    except subprocess.TimeoutExpired:
        raise InputError(f"Graphviz took over {_LAYOUT_SECONDS} s; draw less with --max-vertices") from None
    except OSError as error:
        raise InputError(f"Graphviz could not be started: {error.strerror}") from None
    if done.returncode:
        complaint = done.stderr.decode(errors="replace").strip()[:300] or f"exit status {done.returncode}"
        raise InputError(f"Graphviz failed: {complaint}")
    return done.stdout
