"""JSON with a list of nodes and a list of links, as NetworkX, d3, graphology, vis.js and Cytoscape write it."""

from __future__ import annotations

import contextlib
import functools
import itertools
import re
from array import array
from collections.abc import Iterable, Sequence
from decimal import Decimal
from numbers import Number
from operator import itemgetter
from typing import Any, cast

from portfolio.inputs.builder import Builder
from portfolio.inputs.compiled import look_up_all, number_packed
from portfolio.inputs.headers import END_HEADERS, known_columns
from portfolio.inputs.names import listed
from portfolio.inputs.report import InputGraph, Place
from portfolio.inputs.table.columns import Arcs, as_text, is_missing, number_texts, pack
from portfolio.inputs.text.source import Source

Document = dict[str, Any]
LINK_LISTS = ("links", "edges", "arcs")
_WRAPPERS = ("data", "attributes")  # under which Cytoscape and graphology keep an item's fields
_IDS = ("id", "key", "ID", "Id")


def name_of(source: Source, place: Place, value: Any) -> str:
    """A JSON value as a vertex name. A list is a tuple from NetworkX, and an object (from d3) gives its id or name."""
    if isinstance(value, dict):
        value = value.get("id", value.get("name"))
    if isinstance(value, list | tuple) and all(isinstance(part, str | Number) for part in value):
        value = f"({', '.join(repr(part) if isinstance(part, str) else as_text(part) for part in value)})"
    if not isinstance(value, str) and (isinstance(value, bool) or not isinstance(value, Number) or is_missing(value)):
        raise source.error(place, "expected a string or a number as a vertex name")
    if not (name := as_text(value)).isprintable() and re.search("[\0\ud800-\udfff]", name):
        raise source.error(place, f"the name {name[:40]!r} is not text")
    return name


def plain_names(values: Sequence[Any]) -> list[str] | None:
    """The names of all these values at once, or None if some need `name_of`."""
    if not (kinds := set(map(type, values))) <= {str, int}:
        return None
    names = list(map(str, values) if int in kinds else values)
    return names if "".join(names).isprintable() else None


def fields_of(item: Any) -> Any:
    """The item with the fields under its "data" or "attributes" merged in. Its own fields come first, and win."""
    for wrapper in _WRAPPERS if isinstance(item, dict) else ():
        if isinstance(item.get(wrapper), dict):
            return {**item, **item[wrapper], **item}
    return item


def _titles(items: list[Any]) -> dict[str, None]:
    return dict.fromkeys(itertools.chain.from_iterable(items))


@functools.lru_cache(100)
def _end_titles(titles: tuple[str, ...]) -> tuple[str, ...]:
    """The keys of a link's tail and head, or (). Exact spellings win: beside "source", "Source" is an attribute."""
    exact = (pair for pair in END_HEADERS if set(pair).issubset(titles))
    return next(exact, ()) or next((tuple(titles[i] for i in pair) for pair in known_columns(titles)), ())


class _Reader:
    def __init__(self, source: Source, kind: str) -> None:
        """`kind` is the key of the list of links. Link i has the position i, and node i the position ~i."""
        self.source, self.kind = source, kind
        self.builder = Builder(source, lambda at: f"{kind}[{at}]" if at >= 0 else f"nodes[{~at}]", takes_value=True)
        self.listed: list[str] = []  # the nodes' ids, in order
        self.has_ids = False

    def add_nodes(self, nodes: Any) -> None:
        if isinstance(nodes, dict):
            nodes = [(node if isinstance(node, dict) else {}) | {"id": name} for name, node in nodes.items()]
        if not isinstance(nodes, list):
            raise self.source.error(None, '"nodes" is not a list')
        if set(map(type, nodes)) != {dict}:
            nodes = [node if isinstance(node, dict) else {"id": node} for node in nodes]
        titles = own_titles = _titles(nodes)
        if not own_titles.keys().isdisjoint(_WRAPPERS):
            nodes = list(map(fields_of, nodes))
            titles = _titles(nodes)
        choices = sorted(filter(titles.__contains__, _IDS), key=lambda title: title not in own_titles)
        id_title = next((title for title in choices if all(title in node for node in nodes)), None)
        ids = list(map(itemgetter(id_title), nodes)) if id_title else range(len(nodes))
        self.has_ids, self.listed = id_title is not None, self._names(ids, "nodes")
        if len(set(map(type, ids))) > 1:
            kinds: dict[str, bool] = {}
            for position, (name, value) in enumerate(zip(self.listed, ids, strict=True)):
                if kinds.setdefault(name, isinstance(value, str)) != isinstance(value, str):
                    raise self.source.error(f"nodes[{position}]", f"{name} is an id both as a number and as a string")
        vertices = self.builder.declare_all(self.listed, itertools.count(-1, -1))
        has_captions = "label" in titles or "name" in titles
        for position, (v, node) in enumerate(zip(vertices, nodes, strict=True) if has_captions else ()):
            if type(caption := node.get("label", node.get("name"))) in (str, int, Decimal):
                self.builder.captions[v] = name_of(self.source, f"nodes[{position}]", caption)

    def _names(self, values: Sequence[Any], key: str) -> list[str]:
        """The values as vertex names. `key` names the JSON list that they come from, for error messages."""
        if (names := plain_names(values)) is not None:
            return names
        return [name_of(self.source, f"{key}[{i}]", value) for i, value in enumerate(values)]

    def ends_of(self, position: int, link: Any) -> tuple[Any, Any]:
        if isinstance(link, list) and len(link) >= 2:
            return link[0], link[1]
        if isinstance(link, dict) and (titles := _end_titles(tuple(link))):
            return link[titles[0]], link[titles[1]]
        raise self.source.error(self.builder.place_at(position), 'expected "source" and "target"')

    def ends(self, links: list[Any], is_even: bool) -> list[list[Any]]:
        """The links' tails and heads. `is_even` says that all are lists or all objects, so probably like the first."""
        if is_even and links:
            self.ends_of(0, links[0])
            with contextlib.suppress(LookupError):
                titles = _end_titles(tuple(links[0])) if isinstance(links[0], dict) else (0, 1)
                return [list(map(itemgetter(title), links)) for title in titles]
        pairs = list(itertools.starmap(self.ends_of, enumerate(links)))
        return [list(map(itemgetter(side), pairs)) for side in (0, 1)]

    def take_attributes(self, links: list[Any]) -> None:
        for position, link in enumerate(links):
            if isinstance(link, dict):
                if link.get("directed") is False or link.get("undirected") is True:
                    raise self.source.undirected(None, f"{self.kind}[{position}] says so")
                self.builder.weighing.take(position, link)
            elif len(link) > 2 and isinstance(link[-1], dict):
                self.builder.weighing.take(position, link[-1])
            elif len(link) > 3 or (not self.source.weight and str in map(type, link[2:])):
                way = "pass --as-written to read only the first two"
                self.source.doubt(self.builder.place_at(position), "this link has more than two names", way)
                self.builder.weighing.take(position, {"weight": link[2]} if self.source.weight else {})
            else:
                self.builder.weighing.take(position, {"weight": link[2]} if link[2:] else {})

    def add_links(self, links: list[Any]) -> None:
        kinds = set(map(type, links))
        records = links if kinds == {dict} else [link for link in links if type(link) is dict] if dict in kinds else []
        has_only_ends = not records or bool(_end_titles(tuple(records[0])))
        is_bare = has_only_ends and kinds <= {dict, list} and set(map(len, links)) == {2}
        titles = {} if is_bare else _titles(records)
        is_wrapped = not titles.keys().isdisjoint(_WRAPPERS)
        if is_wrapped:
            links = list(map(fields_of, links))
        ends = self.ends(links, len(kinds) == 1 and kinds <= {dict, list})
        notable = {*self.builder.weighing.spellings, "directed", "undirected"}
        if self.source.weight or is_wrapped or (list in kinds and not is_bare) or notable & titles.keys():
            self.take_attributes(links)
        end_kinds = set(map(type, ends[0])) | set(map(type, ends[1]))
        if not (self.has_ids and end_kinds <= {str, int} and self._add_by_id(ends, end_kinds)):
            arcs = number_texts(*(self._names(own, self.kind) for own in ends))
            are_numbers = all(issubclass(kind, Number) for kind in end_kinds)
            self._add(array("i", self._vertices(arcs, are_numbers)), arcs.tails, arcs.heads)

    def _add(self, vertices: array[int], tails: array[int], heads: array[int]) -> None:
        self.builder.tails, self.builder.heads = look_up_all(vertices, tails), look_up_all(vertices, heads)

    def _add_by_id(self, ends: list[list[Any]], kinds: set[type]) -> bool:
        """Add the arcs quickly, by numbering ids and ends together. If some end is no id, add none and return False."""
        count = len(self.listed)
        try:
            if kinds == {int}:  # printing a whole list makes no string of each number
                columns = [f"{str(own)[1:-1]}, ".replace(", ", "\0").encode() for own in ends]
            else:
                columns = [pack(list(map(str, own)) if int in kinds else own) for own in ends]
        except ValueError:
            return False
        ids = pack(self.listed)
        names, tails, heads, gaps = number_packed(ids + columns[0], ids + columns[1], count + len(ends[0]), True)
        if gaps or not len(names) == len(self.builder.numbers) == count:
            return False
        self._add(array("i", sorted(range(count), key=tails.__getitem__)), tails[count:], heads[count:])
        return True

    def _vertices(self, arcs: Arcs, are_numbers: bool) -> Iterable[int]:
        """The vertex for each of `arcs.names`. Links may refer to nodes by their ids, positions or captions."""
        numbers, names = self.builder.numbers, cast(list[str], listed(arcs.names))
        known = [v for v in map(numbers.get, names) if v is not None] if self.has_ids else []
        if len(known) == len(names):
            return known
        positions = {str(position): name for position, name in enumerate(self.listed)}
        if are_numbers and self.listed and not known:
            ids = positions
        elif self.listed and not self.has_ids:
            ids = {self.builder.captions.get(v, ""): name for v, name in enumerate(self.listed)}
            if len(ids) < len(self.listed):
                raise self.source.error(None, "links go by name, but the nodes have no distinct ids or names")
        elif are_numbers and all(map(positions.__contains__, names)):
            raise self.source.error(None, "the links fit the nodes' positions but only some of their ids")
        else:
            return map(numbers.__getitem__, names)
        for v, name in enumerate(names):
            if name not in ids:
                raise self.source.error(self.builder.place_at(_first_arc(arcs, v)), f"there is no node {name}")
        return (numbers[ids[name]] for name in names)


def _first_arc(arcs: Arcs, v: int) -> int:
    return min(ends.index(v) for ends in (arcs.tails, arcs.heads) if v in ends)


def read(source: Source, document: Document) -> InputGraph:
    kinds = [name for name in LINK_LISTS if document.get(name)] or [name for name in LINK_LISTS if name in document][:1]
    if len(kinds) != 1 or not isinstance(document[kinds[0]], list):
        raise source.error(None, 'expected exactly one list named "links" or "edges"')
    reader = _Reader(source, kinds[0])
    reader.add_nodes(document.get("nodes", []))
    reader.add_links(document[kinds[0]])
    return reader.builder.graph(named_by_captions=not reader.has_ids)
