"""Graphviz DOT, by its full grammar. NetworkX's reader drops arcs inside clusters and takes ports for vertices."""

import re
from collections.abc import Iterator
from itertools import pairwise
from urllib.parse import quote as percent_escape

from portfolio.errors import InputError
from portfolio.formats.shared import limits
from portfolio.formats.shared.builder import NAME_ESCAPES, Builder
from portfolio.formats.shared.document import NOT_IN_XML, Document
from portfolio.formats.shared.source import Source
from portfolio.graph.named import RawGraph

_TOKEN = re.compile(
    r"""(?:[ \t\r\n\f\v\ufeff]+|//[^\r\n]*|\#[^\r\n]*|/\*.*?\*/)*+
    (?:(?P<word>[A-Za-z_\x80-\U0010ffff][\w\x80-\U0010ffff]*)
      |(?P<mark>->|--|[][{};,=:+])
      |"(?P<string>(?:[^"\\]++|\\.)*+)"
      |(?P<number>-?(?:\.[0-9]+|[0-9]++(?:\.[0-9]*+)?+)(?![\w.]))
      |(?P<html><)
      |(?P<end>\Z)
      |(?P<other>))""",
    re.VERBOSE | re.DOTALL,
)
_KEYWORDS = {"strict", "graph", "digraph", "subgraph", "node", "edge"}
_NAMES = ("name", "string", "html")

Members = dict[int, None]  # an ordered set of vertices
Subgraphs = dict[str, tuple[Members, "Subgraphs"]]


def _unescape(found: re.Match[str]) -> str:
    return '"' if found[0] == '\\"' else found[0] if found[0] == "\\\\" else ""


def _tokens(source: Source) -> Iterator[tuple[str, str, int]]:
    """Kind, text and position. The kind of a keyword or a mark is its text."""
    text, position = source.text, 0
    while found := _TOKEN.match(text, position):
        kind = str(found.lastgroup)
        value, start, position = found[kind], found.start(kind), found.end()
        if kind == "word":
            kind = value.lower() if value.lower() in _KEYWORDS else "name"
        elif kind == "mark":
            kind = value
        elif kind == "number":
            kind = "name"
        elif kind == "string" and "\\" in value:
            value = re.sub(r'\\(?:["\\\n]|\r\n?)', _unescape, value)
        elif kind == "html":
            position = _html_end(source, start)
            value = text[start + 1 : position - 1]
        elif kind == "other":
            ahead = text[start : start + 12].partition("\n")[0]
            is_open = ahead.startswith(('"', "/*"))
            cause = f"{ahead!r} is never closed" if is_open else f"unexpected {ahead!r}; such a name needs quotes"
            raise source.error(source.line_at(start), cause)
        yield kind, value, start


def _html_end(source: Source, start: int) -> int:
    depth = 0
    for bracket in re.compile("[<>]").finditer(source.text, start):
        depth += 1 if bracket[0] == "<" else -1
        if not depth:
            return bracket.end()
    raise source.error(source.line_at(start), "an HTML label is not closed")


def _plain_label(label: str, is_html: bool, name: str, is_record: bool) -> str:
    if is_html or is_record:
        label = re.sub(r"<[^<>]*>" if is_html else r"<[^<>]*>|(?<!\\)[{}|]", " ", label)
    if "&" in label:
        import html

        label = html.unescape(label)
    if "\\" in label and not is_html:
        label = re.sub(r"\\(.)", lambda m: name if m[1] == "N" else " " if m[1] in "nlr" else m[1], label)
    return " ".join(label.split())


class _Parser:
    def __init__(self, source: Source) -> None:
        self.source = source
        self.builder = Builder(source)
        self.tokens = _tokens(source)
        self.subgraphs: Subgraphs = {}  # those of the graph being read: a name means nothing outside it
        self.settings: dict[str, tuple[str, bool]] = {}
        self.kind, self.value, self.position = next(self.tokens)

    def advance(self) -> None:
        self.kind, self.value, self.position = next(self.tokens)

    def accept(self, kind: str) -> bool:
        if self.kind != kind:
            return False
        self.advance()
        return True

    def line(self) -> int:
        return self.source.line_at(self.position)

    def unexpected(self, wanted: str) -> InputError:
        found = "the end of the file" if self.kind == "end" else repr(self.value[:40])
        return self.source.error(self.line(), f"expected {wanted}, found {found}")

    def expect(self, kind: str) -> None:
        if not self.accept(kind):
            raise self.unexpected(repr(kind))

    def name(self) -> str:
        if self.kind not in _NAMES:
            raise self.unexpected("a name")
        parts, is_string = [self.value], self.kind == "string"
        self.advance()
        while is_string and self.accept("+"):
            parts.append(self.value)
            self.expect("string")
        return "".join(parts)

    def graph(self) -> RawGraph:
        self.accept("strict")
        if self.kind == "graph":
            raise self.source.undirected(self.line(), "'graph' where 'digraph' should be")
        self.expect("digraph")
        if self.kind in _NAMES:
            self.name()
        self.block({}, 0)
        self.accept(";")
        if self.kind != "end":
            raise self.unexpected("the end of the file after one graph")
        return self.builder.graph(percent_escaped=self.settings.get(NAME_ESCAPES) == ("percent", False))

    def block(self, members: Members, depth: int) -> None:
        if depth > limits.DEEPEST_NESTING:
            raise self.source.error(self.line(), f"subgraphs are nested over the limit of {limits.DEEPEST_NESTING}")
        self.expect("{")
        while not self.accept("}"):
            if not self.accept(";"):
                self.statement(members, depth)

    def attributes(self) -> dict[str, tuple[str, bool]]:
        """Each value, and whether it is HTML."""
        found = {}
        while self.accept("["):
            while not self.accept("]"):
                key = self.name()
                self.expect("=")
                is_html = self.kind == "html"
                found[key] = (self.name(), is_html)
                if not self.accept(","):
                    self.accept(";")
        return found

    def statement(self, members: Members, depth: int) -> None:
        if (kind := self.kind) in ("graph", "node", "edge"):
            self.advance()
            if self.kind != "[":
                raise self.unexpected(f"'[' after the keyword {kind!r}")
            found = self.attributes()
            if kind == "edge":
                self.note_arc_attributes(found)
            elif kind == "graph":
                self.settings |= found
            return
        first = self.name() if kind in _NAMES else None
        if first is not None and self.accept("="):
            self.settings[first] = (self.name(), False)
            return
        tails = self.endpoint(first, members, depth)
        if self.kind not in ("->", "--"):
            found = self.attributes()
            if first is not None and "label" in found:
                caption = _plain_label(*found["label"], first, "record" in found.get("shape", ("",))[0])
                self.builder.captions |= dict.fromkeys(tails, caption)
            return
        ends = [tails]
        while self.accept("->"):
            ends.append(self.endpoint(self.name() if self.kind in _NAMES else None, members, depth))
        if self.kind == "--":
            raise self.source.undirected(self.line(), "'--' where '->' should be")
        for before, after in pairwise(ends):
            self.connect(before, after)
        self.note_arc_attributes(self.attributes())

    def endpoint(self, name: str | None, members: Members, depth: int) -> Members:
        """A subgraph, or the list of vertices that starts with `name`."""
        own: Members = {}
        if name is None:
            inner: Subgraphs = {}
            if self.accept("subgraph"):
                if self.kind in _NAMES:
                    own, inner = self.subgraphs.setdefault(self.name(), (own, inner))
            elif self.kind != "{":
                raise self.unexpected("a vertex, a subgraph or '}'")
            added: Members = {}
            outer, self.subgraphs = self.subgraphs, inner
            self.block(added, depth + 1)
            self.subgraphs = outer
            own |= added
            members |= added
            return own
        while name is not None:
            own[self.builder.vertex(name)] = None
            if self.accept(":"):  # a port, and perhaps a compass point
                self.name()
                if self.accept(":"):
                    self.name()
            name = self.name() if self.accept(",") else None
        if depth:
            members |= own
        return own

    def connect(self, tails: Members, heads: Members) -> None:
        builder = self.builder
        total = len(builder.tails) + len(tails) * len(heads)
        if total > limits.UNLISTED_ALLOWANCE + len(self.source.data):
            self.source.check_count(self.line(), total, "arcs")
        for tail in tails if heads else ():
            builder.tails.extend([tail] * len(heads))
            builder.heads.extend(heads)

    def note_arc_attributes(self, found: dict[str, tuple[str, bool]]) -> None:
        if "weight" in found:
            self.source.notice_weights()
        if "dir" in found and found["dir"][0] != "forward":
            self.source.notice("the 'dir' attribute changes only how arrows are drawn: 'a -> b' is an arc from a to b")


def read(source: Source) -> RawGraph:
    return _Parser(source).graph()


def dot_label(text: str) -> str:
    """A quoted label that Graphviz shows as it is, with no escape sequence or entity expanded."""
    text = re.sub(NOT_IN_XML, "\ufffd", text).replace("&", "&amp;").replace("\\", "\\\\").replace('"', '\\"')
    return '"' + re.sub(r"\r\n?|\n", r"\\n", text) + '"'


def write(document: Document) -> Iterator[str]:
    # DOT cannot spell an odd run of backslashes before a quote or a line end.
    escaped = any(re.search(r'(?<!\\)\\(\\\\)*+(["\r\n]|\Z)', name) for name in document.names if "\\" in name)
    names = ['"' + (percent_escape(n, " ") if escaped else n.replace('"', '\\"')) + '"' for n in document.names]
    yield "digraph funnel {\n"
    if escaped:
        yield f"  {NAME_ESCAPES} = percent;\n"
    for v, name in enumerate(document.names):
        attributes = document.attributes(v)
        if escaped or "\\" in name or "&" in name:
            attributes.setdefault("label", name)
        listed = ", ".join(f"{key}={dot_label(value)}" for key, value in attributes.items())
        yield f"  {names[v]}{f' [{listed}]' if listed else ''};\n"
    yield from (f"  {names[u]} -> {names[v]};\n" for u, v in document.arcs)
    yield "}\n"
