"""The graphs of NetworkX, igraph and rustworkx."""

import itertools
from array import array
from collections.abc import Mapping
from typing import Any

from portfolio.errors import InputError
from portfolio.graph.named import RawGraph
from portfolio.inputs.objects.links import arc_place, weighed
from portfolio.inputs.report import InputGraph, Report
from portfolio.inputs.table.columns import texts_of
from portfolio.inputs.weighing import note_ignored_weights, parse_weights

UNDIRECTED = "the graph is undirected; funnels are directed, so pass a directed one, such as a DiGraph"


def _from_igraph(report: Report, graph: Any) -> InputGraph:
    names = graph.vs["name"] if "name" in graph.vertex_attributes() else ()
    if len(set(names)) != graph.vcount():
        if names:
            report.notice("some vertices have the same name, so all go by their indices")
        names = range(graph.vcount())
    ends = array("i", itertools.chain.from_iterable(graph.get_edgelist()))
    plain = RawGraph(list(names), ends[::2], ends[1::2])
    wanted = "weight" if isinstance(report.weight, bool) else report.weight
    titles = sorted((t for t in graph.edge_attributes() if t.casefold() == wanted.casefold()), key=wanted.__ne__)
    if titles and report.weight:
        weights = parse_weights(report, texts_of(graph.es[titles[0]]), lambda arc: arc_place(plain, arc))
        result = report.graph(plain.names, plain.tails, plain.heads, weights)
    else:
        if titles:
            note_ignored_weights(report)
        result = weighed(report, plain, (edge.attributes() for edge in graph.es) if report.weight else ())
    result.arc_data = lambda: (edge.attributes() for edge in graph.es)
    result.vertex_data = lambda: (v.attributes() for v in graph.vs)
    return result


def _from_rustworkx(report: Report, graph: Any) -> InputGraph:
    plain = RawGraph.from_pairs(graph.edge_list(), graph.node_indices())
    arc_data = graph.edges()
    vertex_data = [payload if isinstance(payload, Mapping) else {"data": payload} for payload in graph.nodes()]
    result = weighed(report, plain, arc_data)
    result.arc_data, result.vertex_data = lambda: arc_data, lambda: vertex_data
    return result


def from_library(report: Report, graph: Any) -> InputGraph:
    if not (graph.is_directed() if hasattr(graph, "is_directed") else hasattr(graph, "in_degree")):
        raise InputError(UNDIRECTED)
    if hasattr(graph, "weighted_edge_list"):
        return _from_rustworkx(report, graph)
    if hasattr(graph, "get_edgelist"):
        return _from_igraph(report, graph)
    arc_data = [data for _, heads in graph.adjacency() for data in heads.values()]
    if graph.is_multigraph():
        arc_data = [data for parallel in arc_data for data in parallel.values()]
    result = weighed(report, RawGraph.from_pairs(graph.edges(), graph.nodes), arc_data if report.weight else ())
    result.details, result.arc_data = graph.reverse if report.reading.is_reversed else graph.copy, lambda: arc_data
    return result
