"""Graphviz DOT, also between the log lines that a tool such as Snakemake prints.

The parser has one method for each rule of the grammar, and gives each statement the meaning that Graphviz does.
NetworkX's reader drops arcs inside clusters and takes ports for vertices.
"""

from __future__ import annotations

import itertools
import re
from collections.abc import Collection
from dataclasses import dataclass, field

from portfolio.inputs.builder import Builder
from portfolio.inputs.catalog import DOT_AFTER_TEXT, DOT_BLANKS, FORMATS
from portfolio.inputs.formats.dot_tokens import KEYWORDS, LETTER_OR_DIGIT, Tokens, plain_label
from portfolio.inputs.marks import NAME_ESCAPES
from portfolio.inputs.names import LIKE_A_LEGEND, is_legend
from portfolio.inputs.report import REMOVE_IT, InputGraph
from portfolio.inputs.text.source import Source

Attributes = dict[str, str]

# Most of a large file is statements such as `a -> "b" [color=red];`. This takes a whole one, or nothing.
_NO_KEYWORD = "(?:(?<![tehTEH])|" + "".join(rf"(?<!\b(?i:{word}))" for word in KEYWORDS) + ")"
_NAME = rf'(?:([A-Za-z_]\w*|\d+)(?!{LETTER_OR_DIGIT}|\.){_NO_KEYWORD}|"([^"\\]+)")'
_LIST = r'\[[^][<"\\/#]*(?:"[^"\\]*"[^][<"\\/#]*)*\]'
_PLAIN_ARC = re.compile(rf'{_NAME} *-> *{_NAME}\s*(?:({_LIST})\s*)?(?:;\s*|(?=[\w"}}]))|', re.ASCII)
_COMPASS_POINTS = ("n", "ne", "e", "se", "s", "sw", "w", "nw", "c", "_")
_CMAKE_LEGEND = r'subgraph \w+ \{\s*label = "Legend";[^{}]*?edge \[ style = invis \];(?:\s*legendNode\d+ [^;]*;)+\s*\}'
# The attributes that matter even if no weight is wanted.
_NOTABLE = re.compile("weight|key|dir|invis|transparent|none|penwidth|lhead|ltail")


@dataclass
class _Subgraph:
    """The vertices, subgraphs and default attributes of a graph or subgraph. They persist if it is opened again."""

    members: dict[int, None] = field(default_factory=dict)  # an ordered set of vertices
    subgraphs: dict[str, _Subgraph] = field(default_factory=dict)
    settings: dict[str, Attributes] = field(default_factory=lambda: {"graph": {}, "node": {}, "edge": {}})


class _Parser:
    def __init__(self, source: Source, start: int) -> None:
        self.source, self.tokens, self.builder = source, Tokens(source, start), Builder(source, source.line_at)
        self.open = [_Subgraph()]  # from the graph itself to the innermost subgraph
        self.defaults: dict[str, Attributes] = {"graph": {}, "node": {}, "edge": {}}  # in the innermost one
        self.is_strict = False
        self.arcs_by_key: dict[tuple[int, int, str | None], tuple[int, str | None]] = {}  # the arc and its key
        self.weighed_arcs: list[tuple[int, Attributes]] = []  # each arc's position and attributes, if they are needed
        self.ports: dict[str, set[str]] = {}  # by vertex
        self.legends: list[tuple[int, Collection[int]]] = []  # the position and vertices of what is named like one
        self.cmake_legend = re.search(_CMAKE_LEGEND, source.text) if "clusterLegend" in source.text else None

    def doubt(self, position: int, cause: str, way: str) -> None:
        if self.cmake_legend and position in range(*self.cmake_legend.span()):
            self.source.skip("CMake's legend is counted; it is a tree apart, so nothing in it is deleted")
        else:
            self.source.doubt(self.source.line_at(position), cause, way)

    def graph(self) -> InputGraph:
        tokens, builder = self.tokens, self.builder
        self.is_strict = tokens.accept("strict")
        if tokens.kind == "graph":
            raise self.source.undirected(self.source.line_at(tokens.start), "'graph' where 'digraph' should be")
        tokens.expect("digraph")
        if tokens.is_name:
            tokens.name()
        self.statements()
        for position, attributes in self.weighed_arcs:
            builder.weighing.take(position, attributes)
        for position, members in self.legends:
            if all((u in members) == (v in members) for u, v in zip(builder.tails, builder.heads, strict=True)):
                self.doubt(position, *LIKE_A_LEGEND)
        return builder.graph(percent_escaped=self.open[0].settings["graph"].get(NAME_ESCAPES) == "percent")

    def statements(self) -> None:
        """Read from an opening brace up to its closing one, which stays the current token."""
        self.tokens.expect("{")
        while self.tokens.kind != "}":
            if not (self.tokens.accept(";") or self.plain_arcs()):
                self.statement()

    def statement(self) -> None:
        tokens, start, kind = self.tokens, self.tokens.start, self.tokens.kind
        if kind in self.defaults:
            tokens.accept(kind)
            if tokens.kind != "[":
                raise tokens.unexpected(f"'[' after the keyword {kind!r}")
            self.set_defaults(kind, self.attributes())
            return
        first = tokens.name() if tokens.is_name else None
        if first is not None and tokens.accept("="):
            self.set_defaults("graph", {first: tokens.name()})
            return
        ends = [self.subgraph() if first is None else self.vertices(first)]
        while tokens.accept("->"):
            ends.append(self.vertices(tokens.name()) if tokens.is_name else self.subgraph())
        if tokens.kind == "--":
            raise self.source.undirected(self.source.line_at(tokens.start), "'--' where '->' should be")
        attributes = self.attributes()
        if len(ends) == 1 and first is not None:
            self.describe(ends[0], first, attributes, start)
        for tails, heads in itertools.pairwise(ends):
            self.builder.check_arc_count(start, len(tails) * len(heads))
            for tail, head in itertools.product(tails, heads):
                self.arc(tail, head, attributes, start)

    def plain_arcs(self) -> bool:
        """Quickly read a run of statements such as `a -> b [color=red]`, and return whether there was at least one."""
        tokens, tails, heads, attributes, positions = self.tokens, [], [], [], []
        known: dict[str | None, Attributes] = {}
        for found in _PLAIN_ARC.finditer(tokens.text, tokens.start):
            tail, quoted_tail, head, quoted_head, listed = found.groups()
            if not (tail or quoted_tail):
                break
            if listed not in known:
                known[listed] = {}
                if listed and (self.source.weight or _NOTABLE.search(listed)):
                    tokens.seek(found.start(5))
                    known[listed] = self.attributes()
            tails.append(tail or quoted_tail)
            heads.append(head or quoted_head)
            attributes.append(known[listed])
            positions.append(found.start())
        if not tails:
            return False
        is_additive = not (self.is_strict or self.source.weight or any("key" in stated for stated in known.values()))
        if is_additive and not self.open[1:]:
            self.builder.arcs(tails, heads)  # each statement just adds an arc
            for stated in known.values():
                self.note_attributes(self.defaults["edge"] | stated, positions[attributes.index(stated)])
        else:
            for tail, head, stated, position in zip(tails, heads, attributes, positions, strict=True):
                self.arc(self.vertex(tail), self.vertex(head), stated, position)
        tokens.seek(found.start())
        return True

    def attributes(self) -> Attributes:
        tokens, found = self.tokens, {}
        while tokens.accept("["):
            while not tokens.accept("]"):
                name = tokens.name()
                tokens.expect("=")
                found[name] = tokens.name()
                if not tokens.accept(","):
                    tokens.accept(";")
        return found

    def set_defaults(self, kind: str, attributes: Attributes) -> None:
        self.open[-1].settings[kind].update(attributes)
        self.defaults = self.defaults | {kind: self.defaults[kind] | attributes}

    def subgraph(self) -> Collection[int]:
        tokens, start, name = self.tokens, self.tokens.start, None
        if tokens.accept("subgraph"):
            name = tokens.name() if tokens.is_name else None
        elif tokens.kind != "{":
            raise tokens.unexpected("a vertex, a subgraph or '}'")
        subgraph = _Subgraph() if name is None else self.open[-1].subgraphs.setdefault(name, _Subgraph())
        outer = self.defaults
        self.defaults = {kind: outer[kind] | subgraph.settings[kind] for kind in outer}
        self.open.append(subgraph)
        self.statements()
        tokens.expect("}")
        self.open.pop()
        self.defaults = outer
        if subgraph.members and (is_legend(name or "") or is_legend(subgraph.settings["graph"].get("label", ""))):
            self.legends.append((start, subgraph.members))
        return subgraph.members

    def vertices(self, first: str) -> Collection[int]:
        """Read a comma-separated list of vertices whose first name has been read, and return their numbers."""
        tokens, name, members = self.tokens, first, []
        while True:
            members.append(self.vertex(name))
            for _ in range(2):
                if tokens.accept(":"):
                    self.ports.setdefault(name, set()).add(tokens.name())
            if not tokens.accept(","):
                return members
            name = tokens.name()

    def vertex(self, name: str) -> int:
        v = self.builder.vertex(str(name))
        for subgraph in self.open[1:]:
            subgraph.members[v] = None
        return v

    def describe(self, vertices: Collection[int], name: str, attributes: Attributes, position: int) -> None:
        if is_legend(name):
            self.legends.append((position, vertices))
        if "label" in attributes:
            is_record = "record" in (self.defaults["node"] | attributes).get("shape", "")
            self.builder.captions |= dict.fromkeys(vertices, plain_label(attributes["label"], name, is_record))

    def arc(self, tail: int, head: int, stated: Attributes, position: int) -> None:
        """Add an arc with the attributes `stated`. A repeat (`strict` graph, or same `key`) can only set its weight."""
        builder = self.builder
        attributes = self.defaults["edge"] | stated if stated else self.defaults["edge"]
        if attributes:
            self.note_attributes(attributes, position)
        if self.is_strict or "key" in stated:
            key, new = stated.get("key"), len(builder.tails)
            arc, first_key = self.arcs_by_key.setdefault((tail, head, None if self.is_strict else key), (new, key))
            if arc != new:
                if self.source.weight and key in (None, first_key):
                    self.weighed_arcs[arc] = (position, self.weighed_arcs[arc][1] | stated)
                return
        builder.tails.append(tail)
        builder.heads.append(head)
        if self.source.weight:
            self.weighed_arcs.append((position, attributes))

    def note_attributes(self, attributes: Attributes, position: int) -> None:
        if not self.source.weight:
            self.builder.weighing.take(position, attributes)
        if (drawn := attributes.get("dir", "forward")) != "forward":
            cause = f"this edge is drawn with dir={drawn}, and so not as the arc that it is written as"
            self.doubt(position, cause, "pass --as-written to read 'a -> b' as from a to b")
        if "lhead" in attributes or "ltail" in attributes:
            self.doubt(
                position, "this edge is drawn to or from a cluster", "pass --as-written if it joins its two ends"
            )
        has_no_ink = attributes.get("color") in ("invis", "transparent", "none") or attributes.get("penwidth") == "0"
        if has_no_ink or "invis" in attributes.get("style", ""):
            self.doubt(position, "this edge is invisible", REMOVE_IT)


def _doubt_factored_vertices(source: Source, graph: InputGraph) -> None:
    for v, name in enumerate(map(str, graph.names if "\\n" in source.text else ())):
        first, *others = name.split("\\n")
        if others and "//" in first and ("//" in others[0] or " more " in others[0]):
            cause = f"{name[:60]!r} stands for several build targets"
            if v in graph.tails or len(set(graph.heads)) < len(graph.heads):
                way = "have Bazel write them apart with --nograph:factored, or pass --as-written if they are one"
                source.doubt(source.place_of(name), cause, way)
            else:
                source.skip(f"{cause}, and counts as one; a tree is a funnel either way")


def _doubt_undefined_ports(source: Source, ports: dict[str, set[str]]) -> None:
    """Doubt `a:x` and `a:y` if no label defines the ports x and y, since they may be meant as two vertices."""
    defined = re.findall(r"""(?i)<([^<>]*)>|\bport\s*=\s*["']([^"']*)""", source.text) if ports else []
    known = {*_COMPASS_POINTS, *(port.strip().casefold() for found in defined for port in found)}
    for name, used in ports.items():
        if len(spellings := sorted(f"{name}:{port}"[:60] for port in used if port.casefold() not in known)) > 1:
            cause = f"{spellings[0]!r} and {spellings[1]!r} are ports of one vertex, but no label defines them"
            way = "quote them if they are two names, or else pass --as-written"
            source.doubt(source.place_of(spellings[0]), cause, way)


def read(source: Source) -> InputGraph:
    start, text = 0, source.text
    if not re.match(FORMATS["dot"].opening, source.sample) and (found := re.search(DOT_AFTER_TEXT, text)):
        start = found.end()
        if arrow := re.search("->", text[:start]):
            way = "remove that text, or pass --as-written to skip it"
            source.doubt(source.line_at(arrow.start()), "the text before the graph has an arrow", way)
        source.notice(f"the text before line {source.line_at(start)} was skipped")
    parser = _Parser(source, start)
    graph = parser.graph()
    blanks = re.compile(rf"(?:{DOT_BLANKS};)*{DOT_BLANKS}").match(text, parser.tokens.end)
    if blanks and (rest := text[blanks.end() :]):
        line = source.line_at(blanks.end())
        if re.search("->|[{}]", rest):
            raise source.error(line, f"expected the end of the file after one graph, found {rest[:20]!r}")
        source.notice(f"the text from line {line} on was skipped")
    _doubt_factored_vertices(source, graph)
    _doubt_undefined_ports(source, parser.ports)
    return graph
