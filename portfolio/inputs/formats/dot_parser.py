"""DOT's full grammar. NetworkX's reader drops arcs inside clusters and takes ports for vertices."""

from __future__ import annotations

import re

import cython
from cython.cimports.libcpp.vector import vector
from cython.cimports.portfolio.native import i32, i64, int_array, octets, u8, u8_ptr

from portfolio.errors import InputError
from portfolio.graph.named import RawGraph
from portfolio.inputs import limits
from portfolio.inputs.builder import Builder
from portfolio.inputs.marks import NAME_ESCAPES
from portfolio.inputs.text.source import Source

_KEYWORDS = {word: word for word in ("strict", "graph", "digraph", "subgraph", "node", "edge")}
_MARKS = [chr(byte) if chr(byte) in "[]{};,=:+" else None for byte in range(256)]

Members = dict[int, None]  # an ordered set of vertices
Subgraphs = dict[str, tuple[Members, "Subgraphs"]]
Attributes = dict[str, str]


class _Html(str):
    """A value that stood between angle brackets."""


def _unescape(found: re.Match[str]) -> str:
    return '"' if found[0] == '\\"' else found[0] if found[0] == "\\\\" else ""


def _plain_label(label: str, is_html: bool, name: str, is_record: bool) -> str:
    if is_html or is_record:
        label = re.sub(r"<[^<>]*>" if is_html else r"<[^<>]*>|(?<!\\)[{}|]", " ", label)
    if "&" in label:
        import html

        label = re.sub(r"&#?\w+;", lambda entity: html.unescape(entity[0]), label)
    if "\\" in label and not is_html:
        label = re.sub(r"\\(.)", lambda m: name if m[1] == "N" else " " if m[1] in "nlr" else m[1], label)
    return " ".join(label.split())


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def is_digit(byte: u8) -> cython.bint:
    return ord("0") <= byte <= ord("9")


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def is_letter(byte: u8) -> cython.bint:
    return ord("a") <= byte | 32 <= ord("z") or byte == ord("_") or byte >= 0x80


@cython.final
@cython.cclass
class Tokens:
    """Relies on the NUL that ends every bytes object. The kind of a keyword or a mark is its text."""

    source: Source
    data: bytes
    text: u8_ptr
    at: i64
    start: i64  # of the current token
    kind: str
    value: str
    is_name: cython.bint
    is_html: cython.bint

    def __init__(self, source: Source, at: i64) -> None:
        self.source, self.data, self.text, self.at = source, source.data, octets(source.data), at
        self.advance()

    def error(self, cause: str) -> InputError:
        return self.source.error(self.source.line_at_byte(self.start), cause)

    @cython.cfunc
    def refuse(self, cause: str) -> cython.bint:
        ahead = self.data[self.start : self.start + 12].decode(errors="ignore").partition("\n")[0]
        raise self.error(cause.format(ahead))

    @cython.cfunc
    def skip_blanks(self) -> cython.bint:
        text = self.text
        while True:
            self.start = self.at
            if text[self.at] == ord(" ") or 9 <= text[self.at] <= 13:
                self.at += 1
            elif text[self.at] == ord("#") or (text[self.at] == ord("/") and text[self.at + 1] == ord("/")):
                while text[self.at] not in (0, 10, 13):
                    self.at += 1
            elif text[self.at] == ord("/") and text[self.at + 1] == ord("*"):
                self.at = self.data.find(b"*/", self.at + 2) + 2
                if self.at == 1:
                    self.refuse("{!r} is never closed")
            else:
                return True

    @cython.cfunc
    def read_string(self) -> cython.bint:
        has_escape: cython.bint = False
        self.at += 1
        while self.text[self.at] != ord('"'):
            if self.text[self.at] == ord("\\"):
                has_escape = True
                self.at += 1
            if not self.text[self.at]:
                self.refuse("{!r} is never closed")
            self.at += 1
        self.kind, self.value = "string", self.data[self.start + 1 : self.at].decode()
        self.at += 1
        if has_escape:
            self.value = re.sub(r'\\(?:["\\\n]|\r\n?)', _unescape, self.value)
        return True

    @cython.cfunc
    def read_html(self) -> cython.bint:
        depth: i64 = 0
        while depth or self.at == self.start:
            if not self.text[self.at]:
                self.refuse("an HTML label is not closed")
            depth += (self.text[self.at] == ord("<")) - (self.text[self.at] == ord(">"))
            self.at += 1
        self.kind, self.value = "html", self.data[self.start + 1 : self.at - 1].decode()
        return True

    @cython.cfunc
    def read_number(self) -> cython.bint:
        digits: i64 = 0
        points: i64 = 0
        self.at += self.text[self.at] == ord("-")
        while is_digit(self.text[self.at]) or self.text[self.at] == ord("."):
            digits += is_digit(self.text[self.at])
            points += self.text[self.at] == ord(".")
            self.at += 1
        if not digits or points > 1 or is_letter(self.text[self.at]):
            self.refuse("unexpected {!r}; such a name needs quotes")
        self.kind, self.value = "name", self.data[self.start : self.at].decode()
        return True

    @cython.cfunc
    def advance(self) -> cython.bint:
        self.skip_blanks()
        byte: u8 = self.text[self.at]
        self.is_name, self.is_html = True, byte == ord("<")
        if is_letter(byte):
            while is_letter(self.text[self.at]) or is_digit(self.text[self.at]):
                self.at += 1
            self.kind, self.value = "name", self.data[self.start : self.at].decode()
            if 4 <= self.at - self.start <= 8 and self.text[self.at - 1] | 32 in (ord("t"), ord("h"), ord("e")):
                self.kind = _KEYWORDS.get(self.value.lower(), "name")
                self.is_name = self.kind == "name"
        elif byte == ord('"'):
            self.read_string()
        elif self.is_html:
            self.read_html()
        elif byte == ord("-") and self.text[self.at + 1] in (ord(">"), ord("-")):
            self.kind = self.value = "->" if self.text[self.at + 1] == ord(">") else "--"
            self.is_name = False
            self.at += 2
        elif not byte or _MARKS[byte] is not None:
            self.kind = self.value = _MARKS[byte] or "end"
            self.is_name = False
            self.at += byte > 0
        else:
            self.read_number()
        return True

    @cython.cfunc
    @cython.inline
    def accept(self, mark: u8) -> cython.bint:
        return not self.is_name and self.text[self.start] == mark and self.advance()

    @cython.cfunc
    def expect(self, mark: u8) -> cython.bint:
        return self.accept(mark) or self.unexpected(repr(chr(mark)))

    @cython.cfunc
    def unexpected(self, wanted: str) -> cython.bint:
        raise self.error(
            f"expected {wanted}, found {'the end of the file' if self.kind == 'end' else repr(self.value[:40])}"
        )

    @cython.cfunc
    def name(self) -> str:
        if not self.is_name:
            self.unexpected("a name")
        name, is_string = self.value, self.text[self.start] == ord('"')
        self.advance()
        while is_string and self.accept(ord("+")):
            if self.kind != "string":
                self.unexpected("'string'")
            name += self.value
            self.advance()
        return name


@cython.final
@cython.cclass
class Parser:
    source: Source
    builder: Builder
    numbers: dict[str, int]
    tokens: Tokens
    subgraphs: Subgraphs  # those of the graph being read: a name means nothing outside it
    settings: Attributes
    node_defaults: Attributes
    edge_defaults: Attributes
    is_record: dict[int, bool]  # by vertex, of its shape
    tails: vector[i32]
    heads: vector[i32]
    most_arcs: i64
    is_weighted: cython.bint

    def __init__(self, source: Source, start: i64) -> None:
        self.source, self.builder, self.tokens = source, Builder(source), Tokens(source, start)
        self.numbers, self.is_record = self.builder.numbers, {}
        self.subgraphs, self.settings, self.node_defaults, self.edge_defaults = {}, {}, {}, {}
        self.most_arcs, self.is_weighted = limits.UNLISTED_ALLOWANCE + len(source.data), bool(source.weight)

    def graph(self) -> tuple[RawGraph, int]:
        """Also where it ends."""
        tokens = self.tokens
        if tokens.kind == "strict":
            tokens.advance()
        if tokens.kind == "graph":
            raise self.source.undirected(self.source.line_at_byte(tokens.start), "'graph' where 'digraph' should be")
        if tokens.kind != "digraph":
            tokens.unexpected("'digraph'")
        tokens.advance()
        if tokens.is_name:
            tokens.name()
        self.block(None, 0)
        self.builder.tails, self.builder.heads = int_array(self.tails), int_array(self.heads)
        return self.builder.graph(percent_escaped=self.settings.get(NAME_ESCAPES) == "percent"), tokens.at

    @cython.cfunc
    def block(self, members: Members | None, depth: i32) -> cython.bint:
        """Stops at the closing brace."""
        if depth > limits.DEEPEST_NESTING:
            raise self.tokens.error(f"subgraphs are nested over the limit of {limits.DEEPEST_NESTING}")
        self.tokens.expect(ord("{"))
        defaults = self.node_defaults, self.edge_defaults
        while self.tokens.text[self.tokens.start] != ord("}"):
            if not self.tokens.accept(ord(";")):
                self.statement(members, depth)
        self.node_defaults, self.edge_defaults = defaults
        return True

    @cython.cfunc
    def attributes(self, defaults: Attributes) -> Attributes:
        tokens = self.tokens
        found = dict(defaults) if tokens.text[tokens.start] == ord("[") else defaults
        while tokens.accept(ord("[")):
            while not tokens.accept(ord("]")):
                key = tokens.name()
                tokens.expect(ord("="))
                found[key] = _Html(tokens.name()) if tokens.is_html else tokens.name()
                if not tokens.accept(ord(",")):
                    tokens.accept(ord(";"))
        return found

    @cython.cfunc
    def set_defaults(self) -> cython.bint:
        kind = self.tokens.kind
        self.tokens.advance()
        if self.tokens.kind != "[":
            self.tokens.unexpected(f"'[' after the keyword {kind!r}")
        if kind == "edge":
            self.edge_defaults = self.attributes(self.edge_defaults)
        elif kind == "node":
            self.node_defaults = self.attributes(self.node_defaults)
        else:
            self.settings = self.attributes(self.settings)
        return True

    @cython.cfunc
    def statement(self, members: Members | None, depth: i32) -> cython.bint:
        tokens, start = self.tokens, self.tokens.start
        if not tokens.is_name and tokens.kind in ("graph", "node", "edge"):
            return self.set_defaults()
        first = tokens.name() if tokens.is_name else None
        if first is not None and tokens.accept(ord("=")):
            self.settings[first] = tokens.name()
            return True
        ends = [self.endpoint(first, members, depth)]
        while not tokens.is_name and tokens.text[tokens.start] == ord("-"):
            if tokens.kind == "--":
                raise self.source.undirected(self.source.line_at_byte(tokens.start), "'--' where '->' should be")
            tokens.advance()
            ends.append(self.endpoint(tokens.name() if tokens.is_name else None, members, depth))
        if len(ends) == 1:
            found = self.attributes({})
            if first is not None and found:
                self.describe(ends[0], first, found)
            return True
        found = self.attributes(self.edge_defaults)
        for i in range(1, len(ends)):
            self.connect(ends[i - 1], ends[i], start, found)
        if found and found.get("dir", "forward") != "forward":
            self.source.notice("the 'dir' attribute changes only how arrows are drawn: 'a -> b' is an arc from a to b")
        return True

    @cython.cfunc
    def describe(self, vertices: Members, name: str, found: Attributes) -> cython.bint:
        for v in vertices:
            if "shape" in found:
                self.is_record[v] = "record" in found["shape"]
            if "label" in found:
                label = found["label"]
                self.builder.captions[v] = _plain_label(
                    str(label), type(label) is _Html, name, self.is_record.get(v, False)
                )
        return True

    @cython.cfunc
    def endpoint(self, name: str | None, members: Members | None, depth: i32) -> Members:
        """A subgraph, or the list of vertices that starts with `name`."""
        tokens = self.tokens
        own: Members = {}
        if name is None:
            inner: Subgraphs = {}
            if tokens.kind == "subgraph":
                tokens.advance()
                if tokens.is_name:
                    own, inner = self.subgraphs.setdefault(tokens.name(), (own, inner))
            elif tokens.kind != "{":
                tokens.unexpected("a vertex, a subgraph or '}'")
            added: Members = {}
            outer, self.subgraphs = self.subgraphs, inner
            self.block(added, depth + 1)
            tokens.advance()
            self.subgraphs = outer
            own.update(added)
            if members is not None:
                members.update(added)
            return own
        while name is not None:
            count = len(self.numbers)
            own[self.numbers.setdefault(name, count)] = None
            if self.node_defaults and len(self.numbers) > count and "record" in self.node_defaults.get("shape", ""):
                self.is_record[count] = True
            if tokens.accept(ord(":")):  # a port, and perhaps a compass point
                tokens.name()
                if tokens.accept(ord(":")):
                    tokens.name()
            name = tokens.name() if tokens.accept(ord(",")) else None
        if members is not None:
            members.update(own)
        return own

    @cython.cfunc
    def connect(self, tails: Members, heads: Members, start: i64, found: Attributes) -> cython.bint:
        total: i64 = self.tails.size() + len(tails) * len(heads)
        if total > self.most_arcs:
            self.source.check_count(self.source.line_at_byte(start), total, "arcs")
        if not heads:
            return True
        for tail in tails:
            for head in heads:
                self.tails.push_back(tail)
                self.heads.push_back(head)
                if self.is_weighted or "weight" in found:
                    self.source.weighing.take(start, found)
        return True
