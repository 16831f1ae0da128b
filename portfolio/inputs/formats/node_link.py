"""JSON with a list of nodes and a list of links, as NetworkX, d3, graphology, vis.js and Cytoscape write it."""

import contextlib
import itertools
import re
from collections.abc import Sequence
from decimal import Decimal
from numbers import Number
from operator import itemgetter
from typing import Any

from portfolio.inputs.builder import Builder
from portfolio.inputs.checks import doubt_names
from portfolio.inputs.headers import END_HEADERS, known_columns, list_columns
from portfolio.inputs.report import InputGraph, Place
from portfolio.inputs.table.columns import as_text, is_missing, number_texts, number_values
from portfolio.inputs.text.source import Source

Document = dict[str, Any]
LINK_LISTS = ("links", "edges", "arcs", "connections")
_WRAPPERS = ("data", "attributes")  # under which Cytoscape and graphology keep an item's fields
_IDS = ("id", "key", "ID", "Id")


def name_of(source: Source, place: Place, value: Any) -> str:
    """A JSON value as a name: a list reads as a tuple, an object gives its id or name. Refuses null and booleans."""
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
    """The values as vertex names, if all are printable strings or integers; and else None."""
    if not (kinds := set(map(type, values))) <= {str, int}:
        return None
    names = list(map(str, values) if int in kinds else values)
    return names if "".join(names).isprintable() else None


def fields_of(item: Any) -> Any:
    """The JSON item with the fields under its "data" or "attributes" merged in. In a clash, the outer field wins."""
    for wrapper in _WRAPPERS if isinstance(item, dict) else ():
        if isinstance(item.get(wrapper), dict):
            return {**item, **item[wrapper], **item}
    return item


def _names(source: Source, key: str, values: Sequence[Any]) -> list[str]:
    """The values as vertex names. `key` names their JSON list, for the InputError if one cannot be a name."""
    return plain_names(values) or [name_of(source, f"{key}[{i}]", value) for i, value in enumerate(values)]


def _doubt_neighbors(source: Source, nodes: list[Document], ids: list[Any], key: str, ends: list[list[Any]]) -> None:
    """Doubt a node that lists a neighbor under `key`, such as "parents", although no link joins the two.

    `ids` has the nodes' ids, and `ends` has two lists: the links' tails and their heads.
    """
    listing = [position for position, node in enumerate(nodes) if isinstance(node.get(key), list)]
    if not listing:
        return
    linked = {frozenset(map(str, pair)) for pair in zip(*ends, strict=True)}
    for position in listing:
        for neighbor in nodes[position][key]:
            if frozenset((str(ids[position]), str(neighbor))) not in linked:
                cause = f"{key!r} lists {str(neighbor)[:60]!r}, but no link joins the two"
                source.doubt(f"nodes[{position}]", cause, "add the link, or pass --as-written to read the links alone")
                return


def _declare_nodes(builder: Builder, nodes: Any, id_titles: Sequence[str], ends: list[list[Any]]) -> list[Any] | None:
    """Add the JSON `nodes` to `builder`. Returns their ids: the values of the first key in `id_titles` that all have.

    A key such as "id" on the node itself wins over one under its "data" or "attributes". If no key fits, the nodes are
    named by their positions, and None is returned. `ends` is [tails, heads] of the links. It serves only to refuse,
    unless `--as-written` is given, a node that lists a neighbor to which it has no link.
    """
    source = builder.source
    if isinstance(nodes, dict):
        nodes = [(node if isinstance(node, dict) else {}) | {"id": name} for name, node in nodes.items()]
    if not isinstance(nodes, list):
        raise source.error(None, '"nodes" is not a list')
    if set(map(type, nodes)) != {dict}:
        nodes = [node if isinstance(node, dict) else {"id": node} for node in nodes]
    outer_titles = set(itertools.chain.from_iterable(nodes))
    if not outer_titles.isdisjoint(_WRAPPERS):
        nodes = list(map(fields_of, nodes))
    titles = sorted(id_titles, key=lambda title: title not in outer_titles.intersection(_IDS))
    id_title = next((title for title in titles if all(title in node for node in nodes)), None)
    ids: list[Any] = list(map(itemgetter(id_title), nodes) if id_title else range(len(nodes)))
    vertices = builder.declare_all(_names(source, "nodes", ids), itertools.count(-1, -1))
    for position, node in enumerate(nodes if outer_titles & {"label", "name", *_WRAPPERS} else ()):
        if type(caption := node.get("label", node.get("name"))) in (str, int, Decimal):
            builder.captions[vertices[position]] = name_of(source, f"nodes[{position}]", caption)
    keys = sorted(outer_titles)
    for column in list_columns(keys):
        _doubt_neighbors(source, nodes, ids, keys[column], ends)
    return ids if id_title else None


def _ends(builder: Builder, links: list[Any]) -> list[list[Any]]:
    """[tails, heads] of JSON arcs, which are pairs or records. Raises InputError unless all have the first's form."""
    keys: Sequence[Any] = (0, 1)
    if links and isinstance(links[0], dict):  # exact spellings win: beside "source", "Source" is an attribute
        titles = list(links[0])
        exact = (pair for pair in END_HEADERS if links[0].keys() >= set(pair))
        alike = ((titles[tail], titles[head]) for tail, head in known_columns(titles))
        keys = next(itertools.chain(exact, alike), END_HEADERS[0])
    if str not in set(map(type, links)):
        with contextlib.suppress(LookupError, TypeError):
            return [list(map(itemgetter(key), links)) for key in keys]
    held = (link if isinstance(link, dict) else range(len(link)) if isinstance(link, list) else () for link in links)
    position = next(i for i, present in enumerate(held) if not all(key in present for key in keys))
    wanted = "a pair of names" if keys == (0, 1) else f'"{keys[0]}" and "{keys[1]}"'
    raise builder.source.error(builder.place_at(position), f"expected {wanted}")


def _take_attributes(builder: Builder, links: list[Any]) -> None:
    source = builder.source
    for position, link in enumerate(links):
        if isinstance(link, dict):
            attributes = link
        elif len(link) > 2 and isinstance(link[-1], dict):
            attributes = link[-1]
        else:
            attributes = {"weight": link[2]} if link[2:] else {}
            if len(link) > 3 or (not source.weight and str in map(type, link[2:])):
                way = "pass --as-written to read only the first two"
                source.doubt(builder.place_at(position), "this link has more than two names", way)
        if attributes.get("directed") is False or attributes.get("undirected") is True:
            raise source.undirected(builder.place_at(position), "this link says so")
        if "arrows" in attributes and "from" in str(attributes["arrows"]):  # as vis.js draws it
            way = "pass --as-written to read it from its tail to its head"
            source.doubt(builder.place_at(position), "this link is drawn with an arrowhead at its tail", way)
        builder.weighing.take(position, attributes)


def _add_by_id(builder: Builder, ids: list[Any], ends: list[list[Any]]) -> bool:
    """Set the builder's arcs and return True, if `ids` has one id per vertex and holds every end. Else return False.

    `ends` has two lists: the ids of the links' tails, and those of their heads.
    """
    count, number = len(ids), number_texts if isinstance(ids[0], str) else number_values
    try:
        names, tails, heads, _ = number(ids + ends[0], ids + ends[1])  # the ids come first, and so keep their order
    except (TypeError, ValueError):
        return False
    if fits := len(names) == len(builder.numbers) == count and tails[count - 1] == count - 1:
        builder.tails, builder.heads = tails[count:], heads[count:]
    return fits


def _resolve_positions(builder: Builder, tails: list[str], heads: list[str]) -> tuple[list[str], list[str]]:
    """(tails, heads) as node ids. Positions in the list of nodes, as in d3, are converted; a mixture is refused."""
    used, id_at = {*tails, *heads}, {str(v): name for name, v in builder.numbers.items()}
    if used <= builder.numbers.keys() or not used <= id_at.keys():
        return tails, heads
    if not used.isdisjoint(builder.numbers):
        raise builder.source.error(None, "the links fit the nodes' positions but only some of their ids")
    return [id_at[name] for name in tails], [id_at[name] for name in heads]


def read(source: Source, document: Document) -> InputGraph:
    keys = [name for name in LINK_LISTS if document.get(name)] or [name for name in LINK_LISTS if name in document][:1]
    if len(keys) != 1 or not isinstance(links := document[keys[0]], list):
        raise source.error(None, 'expected exactly one list named "links" or "edges"')
    builder = Builder(source, lambda at: f"{keys[0]}[{at}]" if at >= 0 else f"nodes[{~at}]", takes_value=True)
    titles = set(itertools.chain.from_iterable(links)) if set(map(type, links)) == {dict} else set()
    if is_wrapped := not titles.isdisjoint(_WRAPPERS):
        links = list(map(fields_of, links))
    ends = _ends(builder, links)
    notable = titles & {*builder.weighing.spellings, "directed", "undirected", "arrows"}
    if source.weight or is_wrapped or notable or (not titles and set(map(len, links)) != {2}):
        _take_attributes(builder, links)
    kinds = set(map(type, itertools.chain(*ends)))
    are_numbers = kinds <= {int, Decimal}
    id_titles = _IDS if are_numbers else (*_IDS, "label", "name")
    ids = _declare_nodes(builder, document.get("nodes", []), id_titles, ends)
    if not (ids and bool not in kinds and _add_by_id(builder, ids, ends)):
        tails, heads = (_names(source, keys[0], column) for column in ends)
        if are_numbers and builder.numbers:
            tails, heads = _resolve_positions(builder, tails, heads)
        if list in kinds and len(kinds) > 1 and not builder.numbers:
            way = "give each arc a link of its own, or pass --as-written if such a list is one vertex"
            source.doubt(None, "some ends of links are lists", way)
        builder.arcs(tails, heads)
    graph = builder.graph(named_by_captions=ids is None)
    if not document.get("nodes"):  # then the links are a table of names like any other
        doubt_names(source, graph)
    return graph
