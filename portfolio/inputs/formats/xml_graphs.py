"""What GraphML and GEXF share, streamed through expat. NetworkX's readers build the whole tree and lose lines."""

import re
from xml.parsers import expat

from portfolio.errors import InputError
from portfolio.inputs import limits
from portfolio.inputs.builder import Builder
from portfolio.inputs.report import InputGraph
from portfolio.inputs.text.source import Source

Attributes = dict[str, str]


class XmlReader:
    """Base class that reads nodes and edges, perhaps nested, under one graph element."""

    root = ""

    def __init__(self, source: Source) -> None:
        self.source = source
        # A position is a line, or the complement of an offset in the text.
        self.builder = Builder(source, lambda position: position if position >= 0 else source.line_at(~position))
        self.path: list[str] = []
        self.nodes: list[int] = []
        self.graph_count = 0
        self.unseen_lines = 0  # how many lines were not given to the parser
        self.percent_escaped = False
        self.defaults: Attributes = {}  # of the edges' attributes
        self.declared = ""  # the name of the edges' attribute that is being declared
        self.text: list[str] = []
        self.gathered = ("", 0)  # what the text being gathered is, and the depth of its element
        self.parser = expat.ParserCreate("utf-8")  # the text is converted already, whatever it declares
        self.parser.buffer_text = True
        self.parser.StartElementHandler, self.parser.EndElementHandler = self._start, self._end
        self.parser.EntityDeclHandler = self._refuse_entity

    def read(self) -> InputGraph:
        text = self.source.text
        start = next(re.finditer(r"\s*", text)).end()
        self.unseen_lines = text.count("\n", 0, start)
        try:
            self.feed(text, start)
        except expat.ExpatError as error:
            raise self.error(f"invalid XML: {expat.ErrorString(error.code)}") from None
        if not self.graph_count:
            raise self.source.error(None, "there is no <graph> element")
        self.finish()
        return self.builder.graph(percent_escaped=self.percent_escaped)

    def feed(self, text: str, start: int) -> None:
        self.parser.Parse(text[start:], True)

    def line(self) -> int:
        return self.unseen_lines + self.parser.CurrentLineNumber

    def error(self, cause: str) -> InputError:
        return self.source.error(self.line(), cause)

    def _refuse_entity(self, *_: object) -> None:
        raise self.error("XML entity declarations are refused: they can expand without limit")

    def required(self, attributes: Attributes, name: str) -> str:
        if name not in attributes:
            raise self.error(f"<{self.path[-1]}> has no {name!r} attribute")
        return attributes[name]

    def _start(self, tag: str, attributes: Attributes) -> None:
        tag = tag.rpartition(":")[2]
        parent = self.path[-1] if self.path else ""
        self.path.append(tag)
        if not parent and tag != self.root:
            raise self.error(f"expected <{self.root}>, found <{tag}>")
        if len(self.path) > limits.DEEPEST_NESTING:
            raise self.source.too_deep(self.line(), "elements")
        if tag == "graph" and parent == self.root:
            self.graph_count += 1
            if self.graph_count > 1:
                raise self.error("the file holds more than one graph; split it")
        if "data" in self.path[:-1]:  # any XML may be in there
            self.start_data(tag, attributes)
        elif tag == "node":
            self.nodes.append(self.builder.declare(self.required(attributes, "id"), self.line()))
            self.start(tag, attributes)
        elif tag == "default" and self.declared:
            self.gather(self.declared)
        else:
            self.start(tag, attributes)

    def _end(self, _tag: str) -> None:
        tag = self.path.pop()
        what, depth = self.gathered
        if depth == len(self.path) + 1:
            self.gathered, self.parser.CharacterDataHandler = ("", 0), None
            if tag == "default":
                self.defaults[what] = "".join(self.text).strip()
            else:
                self.take_text(what, "".join(self.text).strip())
        elif "data" not in self.path:
            self.end(tag)
        if tag == "node" and "data" not in self.path:
            self.nodes.pop()

    def gather(self, what: str) -> None:
        self.text.clear()
        self.gathered = (what, len(self.path))
        self.parser.CharacterDataHandler = self.text.append

    def ends(self, attributes: Attributes) -> tuple[str, str]:
        return self.required(attributes, "source"), self.required(attributes, "target")

    def start(self, tag: str, attributes: Attributes) -> None:
        raise NotImplementedError

    def start_data(self, tag: str, attributes: Attributes) -> None:
        pass

    def take_text(self, what: str, text: str) -> None:
        pass

    def end(self, tag: str) -> None:
        pass

    def finish(self) -> None:
        pass
