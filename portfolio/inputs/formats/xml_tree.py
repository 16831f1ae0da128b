"""Parses GraphML and GEXF into elements that know their line, which those of ElementTree's own parser do not."""

from xml.etree import ElementTree
from xml.parsers import expat

from portfolio.inputs.text.source import Source

Element = ElementTree.Element


class Tree:
    """A document's `root`, and the one `graph` in it. Tags have lost the prefix of their namespace."""

    def __init__(self, source: Source, text: str, root_tag: str) -> None:
        self.source, self.line = source, dict[Element, int]()
        self.root = root = self._parse(text)
        graphs = root.findall("graph")
        if root.tag != root_tag or not graphs:
            raise source.error(self.line[root], f"expected <{root_tag}> with a <graph> in it, found <{root.tag}>")
        if graphs[1:]:
            raise source.error(self.line[graphs[1]], "the file holds more than one graph; split it")
        self.graph = graphs[0]

    def _parse(self, text: str) -> Element:
        parser = expat.ParserCreate("utf-8")  # the text is converted already, whatever it declares
        builder, content = ElementTree.TreeBuilder(), text.lstrip()
        lines_above = text.count("\n", 0, len(text) - len(content))

        def start(tag: str, attributes: dict[str, str]) -> None:
            self.line[builder.start(tag.rpartition(":")[2], attributes)] = lines_above + parser.CurrentLineNumber

        def refuse_entity(*_: object) -> None:
            cause = "XML entity declarations are refused: they can expand without limit"
            raise self.source.error(lines_above + parser.CurrentLineNumber, cause)

        parser.StartElementHandler, parser.EndElementHandler = start, builder.end
        parser.CharacterDataHandler, parser.EntityDeclHandler, parser.buffer_text = builder.data, refuse_entity, True
        try:
            parser.Parse(content, True)
        except expat.ExpatError as error:
            cause = f"invalid XML: {expat.ErrorString(error.code)}"
            raise self.source.error(lines_above + error.lineno, cause) from None
        return builder.close()

    def required(self, element: Element, name: str) -> str:
        if (value := element.get(name)) is None:
            raise self.source.error(self.line[element], f"<{element.tag}> has no {name!r} attribute")
        return value
