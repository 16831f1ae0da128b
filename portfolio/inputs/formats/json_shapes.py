"""Brings the other ways to write a graph in JSON to a list of nodes and a list of links."""

from typing import Any

from portfolio.inputs.table.headers import known_columns, names_lists
from portfolio.inputs.text.source import Source

Document = dict[str, Any]
_NODE_LINK = {"links", "edges", "arcs", "elements"}
_IDS = ("id", "name", "key", "task", "node")


def _from_successors(source: Source, successors: Document) -> Document:
    """Each value lists the heads, or maps them to their arcs' attributes or weights."""
    links = []
    for tail, heads in successors.items():
        inner = (
            heads.values()
            if isinstance(heads, dict)
            else (own for head in heads or () if isinstance(head, dict) for own in head.values())
        )
        if any(isinstance(own, list) and own for own in inner):
            raise source.error(
                None, f"the value of {tail!r} nests further lists; give each vertex one list of successors"
            )
        if isinstance(heads, dict):
            links += [[tail, head] + [rest] * (rest is not None) for head, rest in heads.items()]
        else:
            links += [[tail, *head] if isinstance(head, list) else [tail, head] for head in heads or ()]
    return {
        "links": [[str(end) if isinstance(end, str) else end for end in link[:2]] + link[2:] for link in links],
        "lone": list(successors),
    }


def _spreading_lists(source: Source, records: list[Any]) -> list[Any]:
    """A list is a tuple that names one vertex, unless only one end of the arcs ever has lists."""
    first = records[0] if records else None
    if isinstance(first, dict) and (pairs := known_columns(list(first))):
        tail, head = (list(first)[i] for i in pairs[0])
        ends = [[own.get(tail), own.get(head)] if isinstance(own, dict) else [] for own in records]
    else:
        ends = [own[:2] if isinstance(own, list) else [] for own in records]
    if any(len(own) < 2 for own in ends):
        return records
    if sum(any(isinstance(own[side], list) for own in ends) for side in (0, 1)) != 1:
        return records
    source.notice("each name in a list was read as the end of an arc")
    sides = ([end if isinstance(end, list) else [end] for end in own] for own in ends)
    return [[tail, head] for tails, heads in sides for tail in tails for head in heads]


def _from_records(source: Source, records: list[Any]) -> Document:
    first = records[0] if records else None
    if isinstance(first, dict) and not known_columns(list(first)):
        keys = list(dict.fromkeys(name for record in records if isinstance(record, dict) for name in record))
        own, lists = [name for name in _IDS if name in keys], names_lists(keys)
        if own and len(lists) == 1 and all(isinstance(r, dict) and isinstance(r.get(own[0]), str) for r in records):
            source.notice(f"arcs run from {own[0]!r} to {keys[lists[0]]!r}")
            successors: Document = {}
            for record in records:
                heads = record.get(keys[lists[0]]) or []
                successors.setdefault(record[own[0]], []).extend(heads if isinstance(heads, list) else [heads])
            return _from_successors(source, successors)
    is_square = len(records) > 2 and all(isinstance(row, list) and len(row) == len(records) for row in records)
    if is_square and all(row[i] == "0" for i, row in enumerate(records)):
        source.notice("this was read as an adjacency matrix, whose vertices count from 0")
        rows = ({str(v): entry for v, entry in enumerate(row) if entry != "0"} for row in records)
        return _from_successors(source, {str(u): row for u, row in enumerate(rows)})
    if len(records) == 2 and all(isinstance(row, list) and len(row) == len(records[0]) > 4 for row in records):
        source.notice("the two lists were read as the tails and the heads")
        return {"links": list(map(list, zip(*records, strict=True)))}
    return {"links": _spreading_lists(source, records)}


def _from_columns(source: Source, columns: Document) -> Document:
    """A data frame, by `to_json()` or `to_dict("list")`."""
    lists = [list(column.values()) if isinstance(column, dict) else column for column in columns.values()]
    if len(set(map(len, lists))) > 1:
        raise source.error(None, "the columns differ in length")
    return {"links": [dict(zip(columns, row, strict=True)) for row in zip(*lists, strict=True)]}


def _from_graphviz(source: Source, document: Document) -> Document:
    """`dot -Tjson`. Its first objects are subgraphs, and its edges go by position."""
    objects, skipped = document.get("objects", []), str(document["_subgraph_cnt"])
    if not isinstance(objects, list) or not all(isinstance(item, dict) for item in objects) or not skipped.isdecimal():
        raise source.error(None, '"objects" is not a list of nodes')
    names = {item.get("_gvid"): item.get("name") for item in objects if isinstance(item.get("_gvid"), str)}
    edges = document.get("edges", [])
    if not isinstance(edges, list) or not all(isinstance(edge, dict) for edge in edges):
        raise source.error(None, '"edges" is not a list of edges')
    return {
        "nodes": [
            {"id": item.get("name"), "label": item.get("label", "\\N").replace("\\N", str(item.get("name")))}
            for item in objects[int(skipped[:18]) :]
            if isinstance(item.get("label", ""), str)
        ],
        "edges": [edge | {end: names.get(str(edge.get(end))) for end in ("tail", "head")} for edge in edges],
    }


def _from_adjacency(source: Source, document: Document) -> Document:
    """NetworkX's `adjacency_data`."""
    nodes, rows = document["nodes"], document["adjacency"]
    if len(nodes) != len(rows) or not all(
        isinstance(row, list) and all(isinstance(i, dict) for i in row) for row in rows
    ):
        raise source.error(None, '"adjacency" needs one list of objects per node')
    links = [
        item | {"source": node, "target": item.get("id")} for node, row in zip(nodes, rows, strict=True) for item in row
    ]
    return {"nodes": nodes, "links": links}


def _could_be_columns(document: Document) -> bool:
    """A few keys that are never successors, with lists of pairs or of equal length."""
    lists = [list(own.values()) if isinstance(own, dict) and "0" in own else own for own in document.values() if own]
    items = [item for own in lists for item in own]
    if not 0 < len(document) < 6 or any(isinstance(item, str) and item in document for item in items):
        return False
    is_even = len(lists) > 1 and len(set(map(len, lists))) == 1 and len(lists[0]) > 2
    return is_even or any(isinstance(item, list) for item in items)


def as_node_link(source: Source, document: Document | list[Any]) -> Document:
    """The key "lone" may list further vertices."""
    if isinstance(document, list):
        return _from_records(source, document)
    if "_subgraph_cnt" in document:
        return _from_graphviz(source, document)
    if isinstance(document.get("adjacency"), list) and isinstance(document.get("nodes"), list):
        return _from_adjacency(source, document)
    if (
        isinstance(document.get("columns"), list)
        and isinstance(data := document.get("data"), list)
        and all(isinstance(row, list) for row in data)
    ):
        return {"links": [dict(zip(map(str, document["columns"]), row, strict=False)) for row in data]}
    if _NODE_LINK & document.keys() or isinstance(document.get("graph"), dict) or "nodes" in document:
        return document
    if not all(value is None or isinstance(value, list | dict) for value in document.values()):
        return {"links": [document]} if known_columns(list(document)) else document
    if (pairs := known_columns(list(document))) and all(document.values()):
        first, second = (list(document.values())[i] for i in pairs[0])
        if len(first) == len(second):
            return _from_columns(source, document)
    if document and all(isinstance(value, dict) for value in document.values()):
        rows = list(document.values())
        if any(names_lists(list(row)) for row in rows):
            return _from_records(source, [row | {"id": name} for name, row in document.items()])
        if all(known_columns(list(row)) and row.keys().isdisjoint(document) for row in rows):  # a frame, by index
            return {"links": rows}
        if len(rows) > 1 and all(row.keys() == document.keys() for row in rows):
            source.notice("this was read as an adjacency matrix by rows; pandas writes columns, so pass --reverse")
            document = {
                u: {v: own for v, own in row.items() if own not in ("0", None, False)} for u, row in document.items()
            }
    if not source.format_was_named and _could_be_columns(document):
        way = 'name them "source" and "target", or pass --format json if they are vertices with their successors'
        raise source.error(None, f"the keys {', '.join(map(repr, document))} could be columns; {way}")
    return _from_successors(source, document)
