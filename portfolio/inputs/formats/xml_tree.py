"""Parses GraphML and GEXF into elements that know their line, which those of ElementTree do not."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from xml.parsers import expat

from portfolio.inputs.text.source import Source


@dataclass(slots=True, eq=False, repr=False)
class Element:
    tag: str  # without a namespace's prefix
    attributes: dict[str, str]
    line: int
    children: list[Element] | tuple[()] = ()  # a list for each leaf would slow the garbage collector
    text: str = ""  # before the first child

    def inner(self, tag: str) -> Iterator[Element]:
        """The elements with this tag at any depth below this one."""
        for child in self.children:
            if child.tag == tag:
                yield child
            if child.children:
                yield from child.inner(tag)


def required(source: Source, element: Element, name: str) -> str:
    if name not in element.attributes:
        raise source.error(element.line, f"<{element.tag}> has no {name!r} attribute")
    return element.attributes[name]


def parse(source: Source, text: str, root_tag: str) -> tuple[Element, Element]:
    """The root element of the text, and the one <graph> in it."""
    parser = expat.ParserCreate("utf-8")  # the text is converted already, whatever it declares
    path, content = [Element("", {}, 0)], text.lstrip()
    lines_above = text.count("\n", 0, len(text) - len(content))

    def start(tag: str, attributes: dict[str, str]) -> None:
        element = Element(tag.rpartition(":")[2], attributes, lines_above + parser.CurrentLineNumber)
        if siblings := path[-1].children:
            siblings.append(element)
        else:
            path[-1].children = [element]
        path.append(element)

    def take_text(piece: str) -> None:
        if not path[-1].children:
            path[-1].text += piece

    def refuse_entity(*_: object) -> None:
        cause = "XML entity declarations are refused: they can expand without limit"
        raise source.error(lines_above + parser.CurrentLineNumber, cause)

    parser.StartElementHandler, parser.EndElementHandler = start, lambda _: path.pop()
    parser.CharacterDataHandler, parser.EntityDeclHandler, parser.buffer_text = take_text, refuse_entity, True
    try:
        parser.Parse(content, True)
    except expat.ExpatError as error:
        raise source.error(lines_above + error.lineno, f"invalid XML: {expat.ErrorString(error.code)}") from None
    root = next(iter(path[0].children))
    graphs = [child for child in root.children if child.tag == "graph"]
    if root.tag != root_tag or not graphs:
        raise source.error(root.line, f"expected <{root_tag}> with a <graph> in it, found <{root.tag}>")
    if graphs[1:]:
        raise source.error(graphs[1].line, "the file holds more than one graph; split it")
    return root, graphs[0]
