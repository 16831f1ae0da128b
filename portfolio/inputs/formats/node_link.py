"""JSON with a list of nodes and a list of links, as NetworkX, d3, graphology, vis.js and Cytoscape write it.

Other shapes of JSON are first brought to that one.
"""

import json
import re
from typing import Any

from portfolio.graph.named import RawGraph
from portfolio.inputs.builder import Builder
from portfolio.inputs.formats.json_shapes import as_node_link
from portfolio.inputs.table.headers import known_columns
from portfolio.inputs.text.source import Source

_LISTS = ("links", "edges", "arcs")
_STRUCTURE = {*_LISTS, "nodes", "source", "target", "from", "to", "id", "directed"}


class _Number(str):
    """A number, kept as it is spelled: names are text."""


def parse_json(source: Source) -> Any:
    def as_object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        result = dict(pairs)
        if len(result) < len(pairs):
            keys = [name for name, _ in pairs if name in _STRUCTURE]
            if repeated := next((name for name in _STRUCTURE if keys.count(name) > 1), None):
                raise source.error(None, f"an object has the key {repeated!r} twice")
        return result

    def as_fraction(text: str) -> _Number:
        return _Number(re.sub(r"\.0+$", "", text))  # tables with gaps turn 7 into 7.0

    decoder = json.JSONDecoder(parse_int=_Number, parse_float=as_fraction, object_pairs_hook=as_object)
    values, position, blanks = [], 0, re.compile(r"\s*")
    try:
        while (position := next(blanks.finditer(source.text, position)).end()) < len(source.text):
            value, position = decoder.raw_decode(source.text, position)
            values.append(value)
        is_pair = len(values) == 1 and isinstance(values[0], list) and all(isinstance(own, str) for own in values[0])
        return values[0] if len(values) == 1 and not (is_pair and values[0]) else values  # JSON Lines are a list
    except json.JSONDecodeError as error:
        raise source.error(source.line_at(error.pos), f"invalid JSON: {error.msg}") from None
    except RecursionError:
        raise source.error(1, "the JSON is nested over the limit") from None


def _fields(item: Any) -> Any:
    """Cytoscape keeps an item's fields under "data", graphology its label under "attributes"."""
    if isinstance(item, dict):
        for wrapper in ("data", "attributes"):
            if isinstance(item.get(wrapper), dict):
                return item[wrapper] | item
    return item


class _Reader:
    def __init__(self, source: Source) -> None:
        self.source = source
        self.builder = Builder(source)
        self.listed: list[str] = []
        self.spelling: dict[str, type] = {}
        self.end_keys: dict[tuple[str, ...], tuple[str, str]] = {}

    def name(self, value: Any, place: str) -> str:
        if isinstance(value, dict):  # d3 replaces names by the nodes themselves
            value = value.get("id", value.get("name"))
        if isinstance(value, list) and all(isinstance(part, str) for part in value):  # NetworkX's tuples
            value = f"({', '.join(part if isinstance(part, _Number) else repr(part) for part in value)})"
        if not isinstance(value, str):
            raise self.source.error(None, f"{place}: expected a string or a number as a vertex name")
        if not value.isprintable() and re.search("[\0\ud800-\udfff]", value):
            raise self.source.error(None, f"{place}: the name {value[:40]!r} is not text")
        return value

    def add_nodes(self, nodes: Any) -> bool:
        """Returns whether the nodes have ids of their own."""
        if isinstance(nodes, dict):
            nodes = [(node if isinstance(node, dict) else {}) | {"id": name} for name, node in nodes.items()]
        if not isinstance(nodes, list):
            raise self.source.error(None, '"nodes" is not a list')
        nodes = [_fields(node) if isinstance(node, dict) else {"id": node} for node in nodes]
        id_key = next((k for k in ("id", "key", "ID", "Id") if nodes and all(k in node for node in nodes)), None)
        for position, node in enumerate(nodes):
            name = self.name(node[id_key], f"nodes[{position}]") if id_key else str(position)
            if self.spelling.setdefault(name, type(name)) is not type(name):
                raise self.source.error(None, f"nodes[{position}]: {name} is an id both as a number and as a string")
            v = self.builder.declare(str(name), None)
            self.listed.append(str(name))
            if isinstance(caption := node.get("label", node.get("name")), str):
                self.builder.captions[v] = str(self.name(caption, f"nodes[{position}]"))
        return id_key is not None

    def ends(self, link: Any, kind: str, position: int) -> tuple[str, str]:
        place = f"{kind}[{position}]"
        if isinstance(link, list) and len(link) >= 2:
            rest = link[-1] if isinstance(link[-1], dict) and link[2:] else {"weight": link[2]} if link[2:] else {}
            if any(type(entry) is str for entry in link[2:]) and not self.source.weight:
                self.source.notice("entries after a link's second are ignored")
            else:
                self.source.weighing.take(position, rest)
            return self.name(link[0], place), self.name(link[1], place)
        link = _fields(link)
        keys = tuple(link) if isinstance(link, dict) else ()
        if keys not in self.end_keys:
            if not (pairs := known_columns(keys)):
                raise self.source.error(None, f'{place}: expected "source" and "target"')
            self.end_keys[keys] = (keys[pairs[0][0]], keys[pairs[0][1]])
        self.source.weighing.take(position, link, ("weight", "Weight", "value"))
        if link.get("directed") is False or link.get("undirected") is True:
            raise self.source.undirected(None, f"{place} says so")
        tail, head = self.end_keys[keys]
        return self.name(link[tail], place), self.name(link[head], place)

    def read(self, document: dict[str, Any]) -> RawGraph:
        lists = [name for name in _LISTS if document.get(name)] or [name for name in _LISTS if name in document][:1]
        if len(lists) != 1 or not isinstance(document[lists[0]], list):
            raise self.source.error(None, 'expected exactly one list named "links" or "edges"')
        has_ids = self.add_nodes(document.get("nodes", []))
        self.source.weighing.error = lambda i, cause: self.source.error(None, f"{lists[0]}[{i}]: {cause}")
        arcs = [self.ends(link, lists[0], i) for i, link in enumerate(document[lists[0]])]
        names: dict[Any, str] | None
        by_position = self.listed and all(type(end) is _Number for arc in arcs for end in arc)
        if by_position and not (has_ids and any(end in self.spelling for arc in arcs for end in arc)):
            names = {str(position): name for position, name in enumerate(self.listed)}
        elif not has_ids and self.listed:
            names = dict(zip(map(self.builder.captions.get, range(len(self.listed))), self.listed, strict=True))
            if len(names) < len(self.listed):
                raise self.source.error(None, "links go by name, but the nodes have no distinct ids or names")
        else:
            names = None
            ends = {end for arc in arcs for end in arc}
            if by_position and ends - self.spelling.keys() and ends <= set(map(str, range(len(self.listed)))):
                raise self.source.error(None, "the links fit the nodes' positions but only some of their ids")
        for position, (tail, head) in enumerate(arcs):
            if names is None:
                self.builder.arc(str(tail), str(head))
            elif tail in names and head in names:
                self.builder.arc(names[tail], names[head])
            else:
                raise self.source.error(
                    None, f"{lists[0]}[{position}]: there is no node {head if tail in names else tail}"
                )
        for name in document["lone"] if isinstance(document.get("lone"), list) else ():
            self.builder.vertex(str(self.name(name, "a key")))
        return self.builder.graph(named_by_captions=not has_ids)


def _refuse_undirected(source: Source, document: dict[str, Any]) -> None:
    options = document.get("options")
    if str(document.get("directed")).lower() in ("false", "0") or (
        isinstance(options, dict) and options.get("type") == "undirected"
    ):
        position = source.text.find('"directed"' if "directed" in document else '"undirected"')
        raise source.undirected(source.line_at(max(0, position)), "the file says so")


def read(source: Source) -> RawGraph:
    document = parse_json(source)
    if not isinstance(document, dict | list):
        raise source.error(1, 'expected an object with "nodes" and "links"')
    if isinstance(document, dict):
        _refuse_undirected(source, document)
    document = as_node_link(source, document)
    for wrapper in ("graph", "elements"):
        if isinstance(document.get(wrapper), dict):
            _refuse_undirected(source, document[wrapper])
            if not any(name in document for name in _LISTS):
                document = document[wrapper]
    return _Reader(source).read(document)
