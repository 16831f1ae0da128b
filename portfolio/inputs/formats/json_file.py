"""JSON: parses it, and finds out whether it has nodes and links, a table, or each vertex's successors."""

import itertools
import json
import re
from collections import Counter
from decimal import Decimal
from typing import Any

from portfolio.errors import InputError
from portfolio.inputs.builder import Builder
from portfolio.inputs.formats import node_link
from portfolio.inputs.formats.node_link import LINK_LISTS, Document, fields_of, name_of, plain_names
from portfolio.inputs.headers import VERTEX_HEADERS, known_columns, list_columns
from portfolio.inputs.report import REMOVE_IT, ColumnChoice, InputGraph
from portfolio.inputs.successors import Link, links_of
from portfolio.inputs.table import containers
from portfolio.inputs.table.arcs import read_table
from portfolio.inputs.table.matrix import is_matrix
from portfolio.inputs.table.table import ColumnTable
from portfolio.inputs.text.source import Source

_MOST_SECTIONS = 100  # an object with more keys has vertices as its keys


def _values(source: Source, decoder: json.JSONDecoder) -> list[Any]:
    """Decode all top-level values of the text, as JSON Lines has several. Raises InputError for invalid JSON."""
    text, values, position, blanks = source.text, [], 0, re.compile(r"\s*")
    try:
        while (position := next(blanks.finditer(text, position)).end()) < len(text):
            value, position = decoder.raw_decode(text, position)
            values.append(value)
    except json.JSONDecodeError as error:
        raise source.error(source.line_at(error.pos), f"invalid JSON: {error.msg}") from None
    except InputError:
        raise
    except (ValueError, ArithmeticError):
        raise source.error(source.line_at(position), "a number from here on has too many digits") from None
    return values


def _has_all_keys(text: str, values: list[Any]) -> bool:
    """Whether the decoded `values` have all keys that `text` has. False if a repeated key may have been lost."""
    left = text.count(":")  # each key has one, and strings may have more
    while values and left:
        objects = values if set(map(type, values)) == {dict} else [value for value in values if type(value) is dict]
        left -= sum(map(len, objects))
        lists = (value for value in values if type(value) is list)
        values = list(itertools.chain.from_iterable(itertools.chain(map(dict.values, objects), lists))) if left else []
    return not left or left == text.count(":") - len(re.findall(r'"\s*:', text))


def _parse(source: Source) -> Any:
    """Parse JSON, with Decimals. JSON Lines, or a lone row like `[1, 2]`, give a list of rows. Doubts repeated keys."""

    def as_object(pairs: list[tuple[str, Any]]) -> Document:
        if len(result := dict(pairs)) < len(pairs):
            for name in (name for name, count in Counter(name for name, _ in pairs).items() if count > 1):
                source.doubt(None, f"an object has the key {name!r} twice", "pass --as-written to take the last")
        return result

    values = _values(source, json.JSONDecoder(parse_float=Decimal))
    if not _has_all_keys(source.text, values):
        values = _values(source, json.JSONDecoder(parse_float=Decimal, object_pairs_hook=as_object))
    if len(values) != 1:
        return values
    is_one_pair = isinstance(values[0], list) and values[0] and not isinstance(values[0][0], list | dict)
    return values if is_one_pair else values[0]


def _from_records(source: Source, records: list[Any]) -> InputGraph:
    if any(isinstance(records[0].get(wrapper), dict) for wrapper in ("data", "attributes")):
        records = list(map(fields_of, records))
    table = containers.from_records(source, records)
    owners, lists = [title for title in VERTEX_HEADERS if title in table.titles], list_columns(table.titles)
    if owners and len(lists) == 1 and not known_columns(table.titles) and source.columns == ColumnChoice():
        # Keys have no order, so the arcs run from each record to the names that it lists.
        order = dict.fromkeys([table.titles.index(owners[0]), lists[0], *range(len(table.titles))])
        table = ColumnTable([(table.titles[i], table.columns[i]) for i in order], as_texts=True)
    return read_table(source, table)


def _from_list(source: Source, items: list[Any]) -> InputGraph:
    if items and isinstance(items[0], dict):
        return _from_records(source, items)
    if set(map(type, items)) == {list} and len(widths := set(map(len, items))) == 1:
        if widths == {len(items)}:
            square = ColumnTable(containers.from_rows(source, range(len(items)), items), as_texts=True)
            if is_matrix(square):
                return read_table(source, square)
        if len(items) == 2 and min(widths) > 3:  # the tails, and the heads
            items = list(map(list, zip(*items, strict=True)))
        elif known_columns(items[0]):
            source.doubt("item 0", "this looks like a header", REMOVE_IT)
    return node_link.read(source, {"links": items})


def _from_successors(source: Source, document: Document) -> InputGraph:
    links: list[Link] = []
    builder = Builder(source, lambda arc: f"the arc from {links[arc][0]!r} to {links[arc][1]!r}", takes_value=True)
    keys = plain_names(list(document)) or [name_of(source, "a key", name) for name in document]
    is_plain = not source.weight and set(map(type, document.values())) == {list}
    if is_plain and (heads := plain_names(list(itertools.chain.from_iterable(document.values())))) is not None:
        tails = map(itertools.repeat, keys, map(len, document.values()))
        builder.arcs(list(itertools.chain.from_iterable(tails)), heads)
    else:
        links += links_of(source, document)
    for arc, (tail, head, data) in enumerate(links):
        builder.arc(str(tail), name_of(source, f"the value for {tail!r}", head))
        builder.weighing.take(arc, data if isinstance(data, dict) else {"weight": data})
    for name in keys:
        builder.vertex(name)
    return builder.graph()


def _from_graphviz(source: Source, document: Document) -> Document:
    """Convert the output of `dot -Tjson` to nodes and edges. It lists subgraphs first, and gives ends by position."""
    objects, edges, skipped = document.get("objects", []), document.get("edges", []), document["_subgraph_cnt"]
    for name, items in (("objects", objects), ("edges", edges)):
        if not isinstance(items, list) or not all(isinstance(item, dict) for item in items) or type(skipped) is not int:
            raise source.error(None, f'"{name}" is not a list as Graphviz writes it')
    names = {str(item.get("_gvid")): item.get("name") for item in objects[skipped:]}
    captions = (str(item.get("label", "\\N")).replace("\\N", str(item.get("name"))) for item in objects[skipped:])
    nodes = [{"id": item.get("name"), "label": text} for item, text in zip(objects[skipped:], captions, strict=True)]
    edges = [edge | {end: names.get(str(edge.get(end))) for end in ("tail", "head")} for edge in edges]
    return {"nodes": nodes, "edges": edges}


def _from_adjacency(source: Source, nodes: list[Any], rows: list[Any]) -> Document:
    """Convert the output of NetworkX's `adjacency_data` to nodes and links."""
    are_lists_of_objects = all(isinstance(row, list) and all(isinstance(item, dict) for item in row) for row in rows)
    if len(nodes) != len(rows) or not are_lists_of_objects:
        raise source.error(None, '"adjacency" needs one list of objects per node')
    arcs = ((node, item) for node, row in zip(nodes, rows, strict=True) for item in row)
    return {"nodes": nodes, "links": [item | {"source": node, "target": item.get("id")} for node, item in arcs]}


def _refuse_undirected(source: Source, document: Document) -> None:
    options = document.get("options")
    says_so = str(document.get("directed")).lower() in ("false", "0")
    if says_so or (isinstance(options, dict) and options.get("type") == "undirected"):
        position = source.text.find('"directed"' if says_so else '"undirected"')
        raise source.undirected(source.line_at(max(0, position)), "the file says so")


def _is_surely_graph(value: Any) -> bool:
    """Whether the JSON value is or wraps an arc list: one under a key like "edges", or of records like {from, to}."""
    if isinstance(value, list):
        first = fields_of(value[0]) if value else None
        is_record = isinstance(first, dict) and bool(known_columns(list(first)))
        return is_record or (len(value) == 1 and isinstance(first, dict) and _is_surely_graph(first))
    if not isinstance(value, dict):
        return False
    has_links = isinstance(value.get("edges"), list) or any(_has_rows(value.get(name)) for name in LINK_LISTS)
    return has_links or any(isinstance(inner, dict) and _is_surely_graph(inner) for inner in value.values())


def _has_rows(value: Any) -> bool:
    return isinstance(value, list) and bool(value) and isinstance(value[0], list | dict)


def _are_tasks(name: str, value: Any) -> bool:
    """Whether `name` is a key such as "tasks", and `value` has records with a field such as "depends_on"."""
    is_named_so = name.lower() in ("tasks", "jobs", "steps", "nodes", "packages") and _has_rows(value)
    return is_named_so and any(isinstance(row, dict) and list_columns(list(row)) for row in value)


def _has_lists(value: Any) -> bool:
    return any(map(_has_lists, value.values())) if isinstance(value, dict) else isinstance(value, list) and bool(value)


def _may_be_links(name: str, value: Any) -> bool:
    """Whether a JSON field may hold arcs: it has lists under a name like "edges", is a list of lists, or is a graph."""
    is_named_so = re.search("(?i)link|edge|arc|depend|relation", name) and _has_lists(value)
    return bool(is_named_so) or _is_surely_graph(value) or (_has_rows(value) and isinstance(value[0], list))


def _doubt_other_keys(source: Source, keys: list[str]) -> None:
    for name in keys:
        way = "remove it, or pass --as-written to leave it out"
        source.doubt(source.place_of(f'"{name}"'), f"the key {name!r} may hold further arcs", way)


def _as_node_link(source: Source, document: Document) -> Document:
    """Convert JSON from Graphviz, `adjacency_data` or Cytoscape to lists of nodes and links. Other JSON stays."""
    nodes, elements = document.get("nodes"), document.get("elements", ())
    if "_subgraph_cnt" in document:
        return _from_graphviz(source, document)
    if isinstance(nodes, list) and isinstance(document.get("adjacency"), list):
        return _from_adjacency(source, nodes, document["adjacency"])
    is_flat = isinstance(elements, list) and all(isinstance(element, dict) for element in elements)
    if is_flat and document.keys().isdisjoint(LINK_LISTS):  # Cytoscape may list both together
        parts: Document = {"nodes": [], "edges": []}
        for element in elements:
            parts["edges" if "source" in fields_of(element) else "nodes"].append(element)
        return parts if parts["edges"] else document
    return document


def _from_object(source: Source, document: Document) -> InputGraph:
    settings = document["graph"] if isinstance(document.get("graph"), dict) else {}
    _refuse_undirected(source, document)
    _refuse_undirected(source, settings)
    if not (document := _as_node_link(source, document)).keys().isdisjoint(LINK_LISTS):
        others = settings | {name: document[name] for name in document.keys() - {*LINK_LISTS, "nodes", "graph"}}
        _doubt_other_keys(source, sorted(name for name in others if _may_be_links(name, others[name])))
        return node_link.read(source, document)
    are_containers = set(map(type, document.values())) <= {list, dict, type(None)}
    if known_columns(list(document)) and not are_containers:
        return _from_records(source, [document])
    if "nodes" not in document and (table := containers.from_mapping(source, document)) is not None:
        return read_table(source, table)
    sections = document if len(document) < _MOST_SECTIONS else {}
    holders = (name for name, value in sections.items() if _is_surely_graph(value) or _are_tasks(name, value))
    if holder := next(holders, ""):  # the answer of a service, or Cytoscape's wrapper
        _doubt_other_keys(source, [name for name in document if name != holder and _has_lists(document[name])])
        source.notice(f"only what is under the key {holder!r} was read")
        value = document[holder]
        return _from_value(source, value[0] if isinstance(value, list) and _is_surely_graph(value[0]) else value)
    if "nodes" in document or not are_containers:
        keys = ", ".join(map(repr, list(document)[:12]))
        cause = f'there is no list "links" or "edges", and not every key has a list of successors: {keys}'
        raise source.error(None, cause, "nested trees are not read, so save the arcs alone")
    return _from_successors(source, document)


def _from_value(source: Source, value: Any) -> InputGraph:
    if isinstance(value, list):
        return _from_list(source, value)
    if not isinstance(value, dict):
        raise source.error(1, 'expected an object with "nodes" and "links"')
    return _from_object(source, value)


def read(source: Source) -> InputGraph:
    return _from_value(source, _parse(source))
