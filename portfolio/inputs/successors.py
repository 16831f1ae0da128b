"""A dict with each vertex's successors, whether it comes from JSON or from a Python program."""

from collections.abc import Hashable, Iterable, Iterator, Mapping
from numbers import Number
from typing import Any

from portfolio.inputs.report import Report
from portfolio.inputs.table.lists import NESTED_TREE, vertex_name

Link = tuple[Hashable, Hashable, Any]  # the last is a weight, a mapping of attributes, or None


def _from_inner_dict(report: Report, graph: Mapping[Any, Any], tail: Hashable) -> Iterator[Link]:
    for head, data in graph[tail].items():
        if isinstance(data, list | set) and data:
            raise report.error(f"the value for {tail!r}", NESTED_TREE)
        # A multigraph numbers the attributes of parallel arcs. Other keys above dicts may be vertices.
        for name, value in data.items() if isinstance(data, Mapping) else ():
            listed = (item for item in (value if isinstance(value, list) else [value]) if isinstance(item, str))
            names_sibling = head not in graph and any(item != head and item in graph[tail] for item in listed)
            if (isinstance(value, Mapping) or name in graph[tail] or names_sibling) and not str(name).isdecimal():
                cause = f"{name!r} under {tail!r} and {head!r} could be a vertex of a nested tree, or lead to one"
                report.doubt(None, cause, "pass --as-written if it is an attribute of that arc")
        yield tail, head, None if isinstance(data, list | set) else data


def _from_item(report: Report, graph: Mapping[Any, Any], tail: Hashable, item: Any) -> Link:
    """(tail, head, weight or attributes or None) for a successor given as a name, a (name, weight) pair or a dict."""
    if isinstance(item, list) and 0 < len(item) < 3 and isinstance(item[-1], Number | Mapping if item[1:] else object):
        return tail, vertex_name(report, f"the value for {tail!r}", item[0]), item[1] if item[1:] else None
    if type(item) is tuple and len(item) == 2 and type(tail) is not tuple and isinstance(item[1], Mapping):
        return tail, *item
    if type(item) is tuple and len(item) == 2 and type(tail) is not tuple and item not in graph:
        if not isinstance(item[1], Number):
            raise report.error(None, f"cannot tell if {item!r:.80} is a vertex; if so, give it a key of its own")
        return tail, *item
    if isinstance(item, Mapping):
        if any(isinstance(value, list) and value for value in item.values()):
            raise report.error(f"the value for {tail!r}", NESTED_TREE)
        return tail, vertex_name(report, f"the value for {tail!r}", item), item
    if not isinstance(item, Hashable):
        raise report.error(None, f"a successor of {tail!r} is not hashable: {item!r:.80}")
    return tail, item, None


def links_of(report: Report, graph: Mapping[Any, Any]) -> Iterator[Link]:
    sections = graph.items() if len(graph) < 6 else ()
    listing = {tail: heads[0] for tail, heads in sections if isinstance(heads, list) and heads}
    with_pairs = [tail for tail in listing if isinstance(listing[tail], tuple | list) and type(tail) is not tuple]
    if with_pairs and (len(with_pairs) < len(listing) or (report.name and len(graph) == 1)):
        way = "give that list alone, or pass --as-written if the keys are vertices"
        report.doubt(None, f"the arcs seem to be under the key {with_pairs[0]!r}", way)
    for tail, heads in graph.items():
        if isinstance(heads, str | bytes) or not isinstance(heads, Iterable | None):
            raise report.error(None, f"the value for {tail!r} is not a list, set or dict of successors: {heads!r:.80}")
        if isinstance(heads, Mapping):
            yield from _from_inner_dict(report, graph, tail)
        elif heads is not None:
            for item in heads:
                yield (tail, item, None) if type(item) in (str, int) else _from_item(report, graph, tail, item)
