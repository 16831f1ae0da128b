"""JSON: parses it, and finds out whether it has nodes and links, a table, or each vertex's successors."""

import itertools
import json
import re
from collections import Counter
from decimal import Decimal
from operator import itemgetter
from typing import Any

from portfolio.errors import InputError
from portfolio.inputs.builder import Builder
from portfolio.inputs.formats import node_link
from portfolio.inputs.formats.node_link import LINK_LISTS, Document, fields_of, name_of, plain_names
from portfolio.inputs.headers import VERTEX_HEADERS, known_columns, list_columns
from portfolio.inputs.report import ColumnChoice, InputGraph
from portfolio.inputs.successors import Link, links_of
from portfolio.inputs.table import containers
from portfolio.inputs.table.lists import NESTED_TREE
from portfolio.inputs.table.misreadings import read_typed
from portfolio.inputs.table.table import ColumnTable
from portfolio.inputs.text.source import Source

_STRUCTURE = {*LINK_LISTS, "nodes", "source", "target", "from", "to", "id", "directed"}
_MOST_SECTIONS = 100  # an object with more keys has vertices as its keys


def _values(source: Source, decoder: json.JSONDecoder) -> list[Any]:
    """Decode all top-level values of the text. JSON Lines has several."""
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
    """Whether the decoded objects have as many keys as the text seems to, so that no repeated key was lost."""
    left = text.count(":")  # each key has one, and strings may have more
    while values and left:
        objects = values if set(map(type, values)) == {dict} else [value for value in values if type(value) is dict]
        left -= sum(map(len, objects))
        lists = (value for value in values if type(value) is list)
        values = list(itertools.chain.from_iterable(itertools.chain(map(dict.values, objects), lists))) if left else []
    return not left or left == text.count(":") - len(re.findall(r'"\s*:', text))


def _parse(source: Source) -> Any:
    """Parse the JSON, with exact fractions. The check for repeated keys doubles the time, so it runs only at need."""

    def as_object(pairs: list[tuple[str, Any]]) -> Document:
        if len(result := dict(pairs)) < len(pairs):
            for name in (name for name, count in Counter(name for name, _ in pairs).items() if count > 1):
                if name in _STRUCTURE or any(isinstance(value, list | dict) for own, value in pairs if own == name):
                    raise source.error(None, f"an object has the key {name!r} twice")
                source.guess(f"an object has the key {name!r} twice, and the last value was read")
        return result

    values = _values(source, json.JSONDecoder(parse_float=Decimal))
    if not _has_all_keys(source.text, values):
        values = _values(source, json.JSONDecoder(parse_float=Decimal, object_pairs_hook=as_object))
    if len(values) != 1:
        return values
    is_one_pair = isinstance(values[0], list) and values[0] and not isinstance(values[0][0], list | dict)
    return values if is_one_pair else values[0]


def _from_table(source: Source, table: ColumnTable) -> InputGraph:
    graph = read_typed(source, table)
    source.columns = ColumnChoice()  # they have been applied
    return graph


def _from_records(source: Source, records: list[Any]) -> InputGraph:
    if any(isinstance(records[0].get(wrapper), dict) for wrapper in ("data", "attributes")):
        records = list(map(fields_of, records))
    table = containers.from_records(source, records)
    has_several_spellings = len(known_columns(table.titles)) > len(known_columns(list(records[0]))) == 1
    if has_several_spellings and source.columns == ColumnChoice():
        return node_link.read(source, {"links": records})  # each record names its ends in its own way
    owners, lists = [title for title in VERTEX_HEADERS if title in table.titles], list_columns(table.titles)
    if owners and len(lists) == 1 and not known_columns(table.titles) and source.columns == ColumnChoice():
        # Keys have no order, so the arcs run from each record to the names that it lists.
        order = dict.fromkeys([table.titles.index(owners[0]), lists[0], *range(len(table.titles))])
        table = ColumnTable([(table.titles[i], table.columns[i]) for i in order], as_texts=True)
    return _from_table(source, table)


def _from_list(source: Source, items: list[Any]) -> InputGraph:
    if items and isinstance(items[0], dict):
        return _from_records(source, items)
    if items and set(map(type, items)) == {list}:
        widths = set(map(len, items))
        if len(items) > 2 and widths == {len(items)} and all(row[i] in (0, None) for i, row in enumerate(items)):
            source.guess("this was read as an adjacency matrix, whose vertices count from 0")
            columns = containers.from_rows(source, range(len(items)), items)
            return _from_table(source, ColumnTable(columns, as_texts=True))
        if len(items) == 2 and len(widths) == 1 and min(widths) > 4:
            source.guess("the two lists were read as the tails and the heads")
            items = list(map(list, zip(*items, strict=True)))
        elif widths in ({2}, {3}) and sum(list in set(map(type, map(itemgetter(side), items))) for side in (0, 1)) == 1:
            columns = containers.from_rows(source, ("source", "target", "weight")[: min(widths)], items)
            return _from_table(source, ColumnTable(columns, as_texts=True))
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
    are_lists_of_objects = all(isinstance(row, list) and all(isinstance(own, dict) for own in row) for row in rows)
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
    """Whether the value has links, is a list of records with familiar keys for the ends, or wraps such a value."""
    if isinstance(value, list):
        first = fields_of(value[0]) if value else None
        is_record = isinstance(first, dict) and bool(known_columns(list(first)))
        return is_record or (len(value) == 1 and isinstance(first, dict) and _is_surely_graph(first))
    if not isinstance(value, dict):
        return False
    lists = (value.get(name) for name in LINK_LISTS)
    has_links = any(isinstance(own, list) and own and isinstance(own[0], list | dict) for own in lists)
    return has_links or any(isinstance(own, dict) and _is_surely_graph(own) for own in value.values())


def _may_be_graph(document: Document, value: Any) -> bool:
    """Whether the value has lists of successors, records with lists, or pairs that start with no key of `document`."""
    if isinstance(value, dict):
        return any((isinstance(own, list) and own) or _has_list_field(own) for own in value.values())
    items = value if isinstance(value, list) else []
    firsts = [str(item[0]) for item in items if isinstance(item, list) and item]
    return any(map(_has_list_field, items)) or (bool(firsts) and document.keys().isdisjoint(firsts))


def _has_list_field(record: Any) -> bool:
    return isinstance(record, dict) and bool(list_columns(list(record)))


def _is_tree(document: Document) -> bool:
    """Whether the document is the root of a tree, with records under a key such as "dependencies" or "packages"."""
    branches = [list(document.values())[i] for i in list_columns(list(document))] + [document.get("packages")]
    items = (own.values() if isinstance(own, dict) else own for own in branches if isinstance(own, dict | list))
    has_name = any(isinstance(document.get(title), str) for title in VERTEX_HEADERS)
    return has_name and not all(isinstance(item, list) for item in itertools.chain.from_iterable(items))


def _under_one_key(source: Source, document: Document) -> InputGraph | None:
    """Read the one value that is surely a graph; refuse a doubtful one. None if the document's keys can be vertices."""
    if len(document) > _MOST_SECTIONS:
        return None
    sure = [name for name, value in document.items() if _is_surely_graph(value)]
    if len(sure) == 1:
        (source.guess if len(document) > 1 else source.notice)(f"only what is under the key {sure[0]!r} was read")
        value = document[sure[0]]
        return _from_value(source, value[0] if isinstance(value, list) and _is_surely_graph(value[0]) else value)
    if _is_tree(document):
        raise source.error(None, NESTED_TREE)
    if source.format_was_named and all(isinstance(own, list) for own in document.values()):
        return None
    holders = sure or [name for name, value in document.items() if _may_be_graph(document, value)]
    if 0 < len(holders) < max(2, len(document)):
        way = f"save that value alone, as with jq '.{holders[0]}'"
        raise source.error(None, f"the graph seems to be under the key {' or '.join(map(repr, holders))}; {way}")
    if len(sure) > 1:
        raise source.error(None, f"the keys {', '.join(map(repr, sure))} each hold a graph; split the file")
    return None


def _from_object(source: Source, document: Document) -> InputGraph:
    _refuse_undirected(source, document)
    if isinstance(document.get("graph"), dict):
        _refuse_undirected(source, document["graph"])
    if "_subgraph_cnt" in document:
        return node_link.read(source, _from_graphviz(source, document))
    if isinstance(nodes := document.get("nodes"), list) and isinstance(document.get("adjacency"), list):
        return node_link.read(source, _from_adjacency(source, nodes, document["adjacency"]))
    if not document.keys().isdisjoint(LINK_LISTS):
        for name in document.keys() - {*LINK_LISTS, "nodes"}:
            if document[name] and (name == "hyperedges" or _is_surely_graph(document[name])):
                source.guess(f"what is under the key {name!r} was not read, though it may hold arcs")
        return node_link.read(source, document)
    if isinstance(elements := document.get("elements"), list) and all(isinstance(own, dict) for own in elements):
        parts: Document = {"nodes": [], "edges": []}  # Cytoscape may list both together
        for element in elements:
            parts["edges" if "source" in fields_of(element) else "nodes"].append(element)
        if parts["edges"]:
            return node_link.read(source, parts)
    for wrapper in ("graph", "elements"):
        if isinstance(inner := document.get(wrapper), dict) and not inner.keys().isdisjoint(LINK_LISTS):
            return _from_object(source, inner)
    if known_columns(list(document)) and not all(isinstance(own, list | dict | None) for own in document.values()):
        return _from_records(source, [document])
    if "nodes" not in document and (table := containers.from_mapping(source, document)) is not None:
        return _from_table(source, table)
    if (graph := _under_one_key(source, document)) is not None:
        return graph
    return node_link.read(source, document) if "nodes" in document else _from_successors(source, document)


def _from_value(source: Source, value: Any) -> InputGraph:
    if isinstance(value, list):
        return _from_list(source, value)
    if not isinstance(value, dict):
        raise source.error(1, 'expected an object with "nodes" and "links"')
    return _from_object(source, value)


def read(source: Source) -> InputGraph:
    try:
        graph = _from_value(source, _parse(source))
    except RecursionError:
        raise source.error(1, "the JSON is nested over the limit") from None
    if source.columns != ColumnChoice():
        raise source.error(None, "column and header options apply to tables and edge lists, and this JSON is no table")
    return graph
