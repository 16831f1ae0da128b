"""Mermaid flowcharts, as Nextflow writes them, alone or in a Markdown or HTML page."""

import re

from portfolio.graph.named import RawGraph
from portfolio.inputs.builder import Builder
from portfolio.inputs.text.source import Source

_START = re.compile(r"(?m)^[ \t]*(?:flowchart(?:-elk)?|graph)(?:[ \t]+(?:TB|TD|BT|RL|LR))?[ \t]*(?=[;\r\n]|\Z)")
_END = re.compile(r"(?m)^[ \t]*(?:```|~~~\s*$|</pre|</div)|\Z")
_SKIPPED = re.compile(
    r"(?:[\s;]+|%%[^\r\n]*|(?:subgraph|direction|classDef|class|style|linkStyle|click)[ \t](?:\"[^\"]*\"|[^;\r\n])*"
    r"|acc(?:Title|Descr)[ \t]*(?::[^\r\n]*|\{[^}]*\})|end(?=[ \t]*(?:[;\r\n]|\Z)))*+"
)
_NODE = re.compile(
    r"""[ \t]*(?P<id>(?:[\w./]|-(?![-.>])|:(?!:))++)
    (?:@\{(?P<settings>(?:"[^"]*"|[^}"])*+)\}|[ \t]?[\[({>][\[({/\\]*+(?P<text>(?:"[^"]*"|[^\])}"\r\n])*+)[\])}]++)?
    (?::::[\w-]*\w)?[ \t]*""",
    re.VERBOSE,
)
_LINK = re.compile(
    r"""\s*(?:\w+@)?(?P<back>[<ox]?)
    (?:(?:--|==|-\.)[ \t]*(?P<inline>"[^"]*"|[^-=.>\s][^\r\n]*?)[ \t]*(?=--|==|\.-)(?<!--[ox]))??
    (?P<line>-{2,}+(?=[>ox])|-{3,}+|={2,}+(?=[>ox])|={3,}+|-?\.++-|~{3,}+)(?P<tip>[>ox]?)
    [ \t]*(?:\|(?P<label>"[^"]*"|[^|]*)\|)?\s*""",
    re.VERBOSE,
)


class _Parser:
    def __init__(self, source: Source, position: int, end: int) -> None:
        self.source, self.builder, self.position, self.end = source, Builder(source), position, end
        source.weighing.error = lambda place, cause: source.error(source.line_at(place), cause)

    def accept(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        if found := pattern.match(self.source.text, self.position, self.end):
            self.position = found.end()
        return found

    def fail(self, wanted: str) -> Exception:
        ahead = self.source.text[self.position : self.position + 20].partition("\n")[0]
        return self.source.error(self.source.line_at(self.position), f"expected {wanted}, found {ahead!r}")

    def nodes(self) -> list[str]:
        names: list[str] = []
        while not names or self.accept(re.compile("&")):
            if not (node := self.accept(_NODE)):
                raise self.fail("a node")
            names.append(node["id"])
            v = self.builder.vertex(node["id"])
            label = re.search(r'label:\s*("[^"]*")', node["settings"] or "")
            if caption := (label[1] if label else node["text"] or "").strip('/\\" '):
                self.builder.captions[v] = caption
        return names

    def connect(self, tails: list[str], link: re.Match[str], heads: list[str]) -> None:
        if link["line"].startswith("~"):  # invisible: it only places the nodes
            return
        if not link["tip"]:
            raise self.source.undirected(self.source.line_at(link.start("line")), f"{link['line']!r} has no arrowhead")
        self.source.check_count(0, len(self.builder.tails) + len(tails) * len(heads), "arcs")
        for arc in ((tail, head) for tail in tails for head in heads):
            for tail, head in (arc, arc[::-1]) if link["back"] else (arc,):
                self.builder.arc(tail, head)
                if self.source.weight:
                    self.source.weighing.take(
                        link.start(), {"weight": (link["label"] or link["inline"] or "").strip('"')}
                    )

    def read(self) -> RawGraph:
        while self.accept(_SKIPPED) and self.position < self.end:
            tails = self.nodes()
            while link := self.accept(_LINK):
                heads = self.nodes()
                self.connect(tails, link, heads)
                tails = heads
            if not self.accept(re.compile(r"[;\r\n]|(?=%%)|\Z")):
                raise self.fail("a link or the end of the line")
        return self.builder.graph()


def read(source: Source) -> RawGraph:
    if b"\r" in source.data:
        source = source.afresh()
        source.data = source.data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    starts = list(_START.finditer(source.text))
    if len(starts) != 1:
        cause = "the file holds more than one flowchart; split it" if starts else "there is no line 'flowchart'"
        raise source.error(source.line_at(starts[1].start()) if starts else None, cause)
    end = next(_END.finditer(source.text, starts[0].end())).start()
    return _Parser(source, starts[0].end(), end).read()
