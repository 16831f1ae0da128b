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
        if isinstance(data, Mapping) and not report.guesses:
            # A multigraph numbers the attributes of parallel arcs. Other keys above dicts may be vertices.
            inner = (name for name, own in data.items() if isinstance(own, Mapping | list) or name in graph[tail])
            if name := next((name for name in inner if not str(name).isdecimal()), None):
                place = f"{name!r} under {tail!r} and {head!r}"
                report.guess(f"{place} was read as an attribute of that arc, not as a vertex")
        yield tail, head, None if isinstance(data, list | set) else data


def _from_item(report: Report, graph: Mapping[Any, Any], tail: Hashable, item: Any) -> Link:
    """The arc from `tail` to one of its successors, given as a name, as a pair with a weight, or as a record."""
    if isinstance(item, list) and 0 < len(item) < 3:
        return tail, vertex_name(report, f"the value for {tail!r}", item[0]), item[1] if item[1:] else None
    if type(item) is tuple and len(item) == 2 and type(tail) is not tuple and isinstance(item[1], Mapping):
        return tail, *item
    if type(item) is tuple and len(item) == 2 and type(tail) is not tuple and item not in graph:
        if not isinstance(item[1], Number):
            raise report.error(None, f"cannot tell if {item!r:.80} is a vertex; if so, give it a key of its own")
        return tail, *item
    if isinstance(item, Mapping):
        if any(isinstance(own, list) and own for own in item.values()):
            raise report.error(f"the value for {tail!r}", NESTED_TREE)
        return tail, vertex_name(report, f"the value for {tail!r}", item), item
    if not isinstance(item, Hashable):
        raise report.error(None, f"a successor of {tail!r} is not hashable: {item!r:.80}")
    return tail, item, None


def links_of(report: Report, graph: Mapping[Any, Any]) -> Iterator[Link]:
    listing = [heads for heads in graph.values() if isinstance(heads, list) and heads] if len(graph) < 6 else []
    is_mixed = len({isinstance(heads[0], tuple | list) for heads in listing}) > 1
    if is_mixed and not any(type(tail) is tuple for tail in graph):
        way = "if those are the arcs, pass them alone"
        report.guess(f"the keys were read as vertices, though only some list pairs; {way}")
    for tail, heads in graph.items():
        if isinstance(heads, str | bytes) or not isinstance(heads, Iterable | None):
            raise report.error(None, f"the value for {tail!r} is not a list, set or dict of successors: {heads!r:.80}")
        if isinstance(heads, Mapping):
            yield from _from_inner_dict(report, graph, tail)
        elif heads is not None:
            for item in heads:
                yield (tail, item, None) if type(item) in (str, int) else _from_item(report, graph, tail, item)
