"""The tokens of DOT, and how its labels read as plain text."""

import re

from portfolio.errors import InputError
from portfolio.inputs.catalog import DOT_BLANKS
from portfolio.inputs.text.source import Source

KEYWORDS = ("strict", "graph", "digraph", "subgraph", "node", "edge")
LETTER_OR_DIGIT = r"[^\0-/:-@\[-^`{-\x7f]"  # everything beyond ASCII is a letter
_TOKEN = re.compile(
    rf"""{DOT_BLANKS}(?:
        (?P<word>(?![0-9]){LETTER_OR_DIGIT}+)
      | (?P<mark>->|--|[\[\]{{}};,=:+])
      | (?P<string>"[^"\\]*(?:\\[\s\S][^"\\]*)*")
      | (?P<number>-?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?!{LETTER_OR_DIGIT}|\.))
      | (?P<html><) | (?P<end>\Z) | (?P<other>))""",
    re.VERBOSE | re.ASCII,
)


class Html(str):
    """A name that stood between angle brackets."""


def _unescape(found: re.Match[str]) -> str:
    return '"' if found[0] == '\\"' else found[0] if found[0] == "\\\\" else ""


def plain_label(label: str, name: str, is_record: bool) -> str:
    is_html = isinstance(label, Html)
    if is_html or is_record:
        label = re.sub(r"<[^<>]*>" if is_html else r"<[^<>]*>|(?<!\\)[{}|]", " ", label)
    if "&" in label:
        import html

        label = re.sub(r"&#?\w+;", lambda entity: html.unescape(entity[0]), label)
    if "\\" in label and not is_html:
        label = re.sub(r"\\(.)", lambda m: name if m[1] == "N" else " " if m[1] in "nlr" else m[1], label)
    return " ".join(label.split())


class Tokens:
    """A cursor over DOT text. Its token's `kind` is "name", "string", "end", or the text of a keyword or a mark."""

    def __init__(self, source: Source, at: int) -> None:
        self.source, self.text = source, source.text
        self.seek(at)

    def error(self, cause: str) -> InputError:
        return self.source.misspelled(self.source.line_at(self.start), cause)

    def unexpected(self, wanted: str) -> InputError:
        found = "the end of the file" if self.kind == "end" else repr(self.value[:40])
        return self.error(f"expected {wanted}, found {found}")

    def seek(self, at: int) -> None:
        """Go to the first token from the offset `at` on. Raises InputError if what stands there is no token."""
        token = _TOKEN.match(self.text, at)
        assert token is not None
        group = token.lastgroup or ""
        self.start, self.end = token.span(group)
        self.value: str = token[group]
        self.kind = "name"
        if group == "mark" or group == "end":
            self.kind = self.value or "end"
        elif group == "word":
            self.kind = self.value.lower() if self.value.lower() in KEYWORDS else "name"
        elif group == "string":
            self.kind, self.value = "string", self.value[1:-1]
            if "\\" in self.value:
                self.value = re.sub(r'\\(?:["\\\n]|\r\n?)', _unescape, self.value)
        elif group == "html":
            self._read_html()
        elif group == "other":
            ahead = self.text[self.start : self.start + 12].partition("\n")[0]
            is_open = ahead.startswith(('"', "/*"))
            raise self.error(f"{ahead!r} is never closed" if is_open else f"unexpected {ahead!r}; a name needs quotes")

    def _read_html(self) -> None:
        depth = 0
        for bracket in re.compile("[<>]").finditer(self.text, self.start):
            depth += 1 if bracket[0] == "<" else -1
            if not depth:
                self.value, self.end = Html(self.text[self.start + 1 : bracket.start()]), bracket.end()
                return
        raise self.error("an HTML label is not closed")

    @property
    def is_name(self) -> bool:
        return self.kind == "name" or self.kind == "string"

    def accept(self, kind: str) -> bool:
        if self.kind != kind:
            return False
        self.seek(self.end)
        return True

    def expect(self, kind: str) -> None:
        if not self.accept(kind):
            raise self.unexpected(repr(kind))

    def name(self) -> str:
        """Consume a name and return it, or raise InputError. Quoted names with a + between them are joined."""
        name = self.value
        if self.accept("string"):
            while self.accept("+"):
                name += self.value
                self.expect("string")
        elif not self.accept("name"):
            raise self.unexpected("a name")
        return name
