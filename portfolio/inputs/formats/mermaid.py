"""Mermaid flowcharts, alone or in a page. The parser has one method for each rule of Mermaid's own grammar.

Where Mermaid accepts a text, the graph is the one that it draws. The parser also accepts some texts that Mermaid does
not, such as a keyword as a name or a comment at the end of a line, if they can mean only one thing.
"""

import itertools
import re
from typing import NamedTuple

from portfolio.errors import InputError
from portfolio.inputs.builder import Builder
from portfolio.inputs.names import LIKE_A_LEGEND, is_legend
from portfolio.inputs.report import InputGraph
from portfolio.inputs.text.source import Source

_HEADER = re.compile(
    r"(?m)(?:^|(?<=>))[ \t]*(?:flowchart(?:-elk)?|graph)(?:[ \t]+(?:TB|TD|BT|BR|RL|LR|[<>^v]))?[ \t]*(?=;|%%|$)"
)
_COMMENT = re.compile(r"%%\{(?s:.*?)\}%%|(?m:^[ \t]*%%(?!\{).*)")
_BETWEEN_STATEMENTS = re.compile(r"(?:[\s;]|%%.*)*")
_END_OF_CHART = re.compile(r"```|~~~+[ \t]*(?:\n|\Z)|</(?:pre|div|code)\b|:::[ \t]*(?:\n|\Z)|\Z")
_END_OF_STATEMENT = re.compile(r"[^\S\n]*(?=[;\n]|%%|</(?:pre|div|code)\b|\Z)")
_AND = re.compile(r"[^\S\n]*&[^\S\n]*")
_STRING = r'"[^"]*"'
_REST = re.compile(rf'(?:{_STRING}|\[[^\]"\n]*\]|#\w+;(?=[^\S\n]*[\w\]])|[^";\n])*')
_KEYWORD = re.compile(r"(subgraph|end|style|linkStyle|classDef|class|click|graph|flowchart)(?![^\s;<])")
_DIRECTION = re.compile(r"direction\s+(?:TB|BT|RL|LR|TD)\b")
_ACCESSIBILITY = re.compile(r"acc(?:Title|Descr)\s*:\s*.*|accDescr\s*\{[^}]*\}")

_CLASS = re.compile(r":::(?:\w|-(?=\w))+")
_DATA = re.compile(rf'@\{{((?:{_STRING}|[^}}"])*)\}}')
_SHAPE_AHEAD = re.compile(r" ?[(\[{>]")
_STATED_LABEL = re.compile(rf"\blabel:\s*({_STRING}|'[^']*'|[^,\n]*)")
_STROKES = {"--": r"--+[-xo>]", "==": r"==+[=xo>]", "-.": r"-?\.+-[xo>]?"}  # how a link with a text opens and closes
_LINK = re.compile(rf"\s*([xo<]?(?:{'|'.join(_STROKES.values())})|~~~+(?![ \t]*(?:\n\s*)?\Z))")
_LINK_OPENING = re.compile(r"\s*([xo<]?)(--|==|-\.)")
_LINK_AHEAD = rf"(?:{_LINK.pattern}|{_LINK_OPENING.pattern})"
_LINK_ID = re.compile(rf'[^\S\n]*([^\s"@;]+)@(?={_LINK_AHEAD})')
_NAME_TOKEN = r"""(?:[0-9]+|[#&*,]|:(?!::)|(?:[A-Za-z0-9!#$%&'*+.`?\\_/]|-(?=[^>.-]))+|[^\0-\x7f\s])"""
_NAME = re.compile(f"{_NAME_TOKEN}(?:(?!%%|{_LINK_AHEAD}){_NAME_TOKEN})*")  # it ends where a link starts
_AFTER_A_NAME = re.compile(rf"{_LINK_AHEAD}|{_LINK_ID.pattern}|[^\S\n]+&")
_LINK_CLOSINGS = {start: re.compile(rf'((?:{_STRING}|[^"])*?)([xo<]?{end})') for start, end in _STROKES.items()}
_LINK_LABEL = re.compile(rf'\s*\|((?:{_STRING}|[^|"])*)\|')
_SPACE = re.compile(r"\s*")
_SECOND_CHART = "the file holds more than one flowchart; split it"


def _shape(opening: str, closing: str) -> re.Pattern[str]:
    """A pattern that matches text between `opening` and `closing`, such as `([` and `])`, and captures that text.

    Within the text, brackets of the inner kind, here square ones, must be in quotes or come in pairs.
    """
    left, right = {"]": "[", ")": "(", "}": "{"}[closing[0]], closing[0]
    plain = f'[^{re.escape(left + right)}"'
    pair = f"{re.escape(left)}{plain}\\n]*{re.escape(right)}"
    return re.compile(f" ?{re.escape(opening)}((?:{_STRING}|{pair}|{plain}])*){re.escape(closing)}")


_BRACKETS = ("((( )))", "(( ))", "([ ])", "( )", "[[ ]]", "[( )]", "[ ]", "{{ }}", "{ }", "> ]")
_SHAPES = [_shape(*brackets.split()) for brackets in _BRACKETS]


class _Link(NamedTuple):
    position: int
    opening_tip: str
    line: str  # with the tips that it has itself
    label: str


class _Parser:
    def __init__(self, source: Source, at: int) -> None:
        self.source, self.text, self.at = source, source.text, at
        self.builder = Builder(source, source.line_at)
        self.link_ids: set[str] = set()
        self.subgraphs: set[str] = set()
        self.mentions: dict[str, str] = {}  # every name in order, with its label
        self.arcs: list[tuple[str, str, _Link]] = []

    def accept(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        if found := pattern.match(self.text, self.at):
            self.at = found.end()
        return found

    def unexpected(self, wanted: str) -> InputError:
        ahead = self.text[self.at : self.at + 20].lstrip(" ").partition("\n")[0]
        found = repr(ahead) if ahead else "nothing"
        return self.source.misspelled(self.source.line_at(self.at), f"expected {wanted}, found {found}")

    def statement(self) -> None:
        start = self.at
        if self.accept(_ACCESSIBILITY) or self.accept(_DIRECTION):
            return
        if (keyword := self.accept(_KEYWORD)) and not _AFTER_A_NAME.match(self.text, self.at):
            self.keyword_statement(keyword[1])
            return
        self.at = start
        tails = self.nodes()
        while link := self.link():
            heads = self.nodes()
            self.connect(tails, link, heads)
            tails = heads
        if not self.accept(_END_OF_STATEMENT):
            raise self.unexpected("a link or the end of the line")

    def keyword_statement(self, keyword: str) -> None:
        """Read the rest of a statement that begins with `keyword`. Raises InputError at a link or a second chart.

        `style a ...` records a as a vertex, unless it is a link's id. `subgraph s` records s as a subgraph's name, and
        is doubted if it looks like a legend. Other statements add nothing to the graph.
        """
        if keyword in ("graph", "flowchart"):
            raise self.source.error(self.source.line_at(self.at), _SECOND_CHART)
        if keyword == "end":
            return
        start, rest = self.at, self.accept(_REST)
        assert rest is not None
        has_link = re.search(r"-->|==>|\.->", re.sub(rf"{_STRING}|\[[^\]]*\]|%%.*", "", rest[0]))
        if has_link or not self.accept(_END_OF_STATEMENT):
            self.at = start
            raise self.unexpected(f"no link and no open quote after the keyword {keyword!r}")
        name, _, title = (part.strip(' \t"]') for part in rest[0].partition("["))
        if keyword == "style" and name and name.split()[0] not in self.link_ids:
            self.mentions.setdefault(name.split()[0], "")
        elif keyword == "subgraph":
            self.subgraphs.add(name)
            if is_legend(name) or is_legend(title):
                self.source.doubt(self.source.line_at(start), *LIKE_A_LEGEND)

    def nodes(self) -> list[str]:
        names = [self.node()]
        while self.accept(_AND):
            names.append(self.node())
        return names

    def node(self) -> str:
        if not (found := self.accept(_NAME)):
            raise self.unexpected("a node")
        name = found[0]
        shape = next(filter(None, map(self.accept, _SHAPES)), None) if _SHAPE_AHEAD.match(self.text, self.at) else None
        label = shape[1] if shape else ""
        self.accept(_CLASS)
        if (data := self.accept(_DATA)) and (stated := _STATED_LABEL.search(data[1])):
            label = stated[1].strip("'")
        self.accept(_CLASS)
        if name not in self.link_ids:  # a statement about a link looks like one about a node
            self.mentions[name] = " ".join(label.strip('/\\"` ').split()) or self.mentions.get(name, "")
        return name

    def link(self) -> _Link | None:
        if named := self.accept(_LINK_ID):
            self.link_ids.add(named[1])
        if line := self.accept(_LINK):
            label = self.accept(_LINK_LABEL)
            link = _Link(line.start(1), "", line[1], label[1] if label else "")
        elif opening := self.accept(_LINK_OPENING):
            closing = self.accept(_LINK_CLOSINGS[opening[2]])
            if not closing or (opening[1] == "<" and not closing[2].endswith(">")):
                self.at = opening.start(1)
                raise self.unexpected("a link that ends in an arrowhead, such as '-->' or '-- text -->'")
            if "\n" in re.sub(_STRING, "", closing[1]).strip():
                way = "give the link its arrowhead, or pass --as-written if that is all its text"
                self.source.doubt(
                    self.source.line_at(opening.start(1)), "this link's text runs on to another line", way
                )
            link = _Link(opening.start(1), opening[1], closing[2], closing[1])
        else:
            return None
        self.accept(_SPACE)
        return link

    def connect(self, tails: list[str], link: _Link, heads: list[str]) -> None:
        """Add an arc from each tail to each head, and back too for `<-->`. `~~~` adds none, and `---` is refused."""
        if link.line.startswith("~"):  # invisible: it only places the nodes
            return
        if (tip := link.line[-1]) not in "xo>":
            raise self.source.undirected(
                self.source.line_at(link.position), f"{link.line!r} has no arrowhead at its end"
            )
        self.builder.check_arc_count(link.position, len(self.arcs) + len(tails) * len(heads))
        runs_both_ways = (link.opening_tip or link.line[0]) == tip.replace(">", "<")
        for tail, head in itertools.product(tails, heads):
            self.arcs += [(tail, head, link), (head, tail, link)] if runs_both_ways else [(tail, head, link)]

    def graph(self) -> InputGraph:
        """Build the graph of the parsed chart. A subgraph is no vertex, unless a link ends at it, which is doubted."""
        builder, linked = self.builder, {end for arc in self.arcs for end in arc[:2]}
        for name, label in self.mentions.items():
            if name in linked or name not in self.subgraphs:
                builder.vertex(name, label)
        for tail, head, link in self.arcs:
            label = link.label.strip().strip('"')
            builder.weighed_arc(tail, head, link.position, {"weight": label} if self.source.weight else {})
        for name in sorted(linked & self.subgraphs):
            way = "link its nodes, or pass --as-written if it is one vertex"
            self.source.doubt(self.source.place_of(name), f"a link ends at the subgraph {name!r}", way)
        return builder.graph()


def read(source: Source) -> InputGraph:
    text = source.text.replace("\r\n", "\n").replace("\r", "\n")
    if re.search(r"(--|==|\.-)&gt;", text):  # as an HTML page spells it
        text = text.replace("&gt;", ">").replace("&lt;", "<").replace("&quot;", '"').replace("&amp;", "&")
    text = _COMMENT.sub(lambda comment: "\n" * comment[0].count("\n"), text)
    if not (header := _HEADER.search(text)):
        raise source.error(None, "there is no line 'flowchart'")
    source.replace_data(text.encode())  # which has the same lines
    parser = _Parser(source, header.end())
    while parser.accept(_BETWEEN_STATEMENTS) and not _END_OF_CHART.match(text, parser.at):
        parser.statement()
    if second := _HEADER.search(text, parser.at):
        raise source.error(source.line_at(second.end()), _SECOND_CHART)
    for number, line in enumerate(text[: parser.at].split("\n"), 1):
        if (found := _DIRECTION.search(line)) and _LINK_OPENING.search(line):
            source.doubt(number, f"{found[0]!r} hides these links from Mermaid", "pass --as-written to read them")
    return parser.graph()
