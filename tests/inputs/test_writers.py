"""Other people's writers save random graphs with awkward names, keys, types and weights.

Each must come back the same, or be refused; `pytest -rP` shows how often each happens.
Set WRITER_ROUNDS to search for longer.
"""

import datetime
import json
import os
import random
import uuid
import warnings
from decimal import Decimal
from fractions import Fraction

import networkx as nx
import pandas as pd
import pyarrow as pa
import pytest
from pyarrow import csv as arrow_csv
from pyarrow import parquet

from portfolio import InputError
from portfolio.inputs.objects import raw_graph

igraph, openpyxl, pl = map(pytest.importorskip, ("igraph", "openpyxl", "polars"))

ROUNDS = int(os.environ.get("WRITER_ROUNDS", "25"))
AWKWARD = [
    *("a b", "a,b", "a;b", "a|b", "a\tb", 'say "x"', "it's", '"q"', "back\\slash", "x\\n", "two\nlines", "é", "日本"),
    *("#tag", "%pc", "a#b", "{x}", "{'k': 1}", "[y]", "(z)", "<b>", "a&amp;b", "a:b", "a->b", "*", "=1+1"),
    *("007", "7", "7.0", "1e3", "-1", "1.5", "NA", "null", "True", "source", "target", "weight", "id", "node", "graph"),
]
KEYS = ["Source", "TARGET", "Weight", "value", "label", "name", "key", "type", "from", "data", "id", "w", "a b"]
WEIGHTS = [lambda rng: rng.randint(1, 9), lambda rng: rng.randint(1, 999) / 8, lambda rng: 10.0 ** rng.randint(-7, 17)]
SPELLINGS = {
    "word": "v{}".format,
    "integer": lambda v: v,
    "long integer": lambda v: 1541000000000000001 + 1000003 * v,
    "float": lambda v: float(v * 999_983),
    "long float": lambda v: float(2**60 + v),
    "padded": "{:04}".format,
    "decimal": lambda v: Decimal(v) / 4,
    "date": lambda v: datetime.date(2020, 1, 1 + v),
    "bytes": lambda v: b"v%d" % v,
    "uuid": lambda v: uuid.UUID(int=v * 10**30 + 77),
}


def random_arcs(rng, spellings):
    """Rows of tail, head and attributes, for a connected graph."""
    count, spell = rng.randint(3, 9), SPELLINGS[rng.choice(spellings)]
    names = list(map(spell, range(count)))
    if isinstance(names[0], str):
        for name in rng.sample(AWKWARD, rng.choice([0, 1, 1, 3])):
            names[rng.randrange(count)] = name
    pairs = {(rng.randrange(v), v) for v in range(1, count)} | {
        tuple(sorted(rng.sample(range(count), 2))) for _ in names
    }
    keys, weigh = rng.sample(KEYS, rng.choice([0, 0, 1, 2])), rng.choice(WEIGHTS)
    values = {key: rng.choice([[1, 2, 3], ["x", *AWKWARD[:12]], list(map(str, names))]) for key in keys}
    keys.insert(rng.randint(0, len(keys)), "weight")
    arcs = [
        (u, v, {key: rng.choice(values[key]) if key in values else weigh(rng) for key in keys})
        for u, v in sorted(pairs)
    ]
    rng.shuffle(arcs)
    return names, arcs


def digraph(names, arcs):
    return nx.DiGraph([(names[u], names[v], data) for u, v, data in arcs])


def of_igraph(names, arcs):
    graph = igraph.Graph(len(names), [arc[:2] for arc in arcs], directed=True)
    graph.vs["name"] = list(map(str, names))
    for key in arcs[0][2]:
        graph.es[key] = [data[key] for _, _, data in arcs]
    return graph


def columns(names, arcs):
    ends = {"source": [names[u] for u, _, _ in arcs], "target": [names[v] for _, v, _ in arcs]}
    return ends | {key: [data[key] for _, _, data in arcs] for key in arcs[0][2]}


def write_sheet(table, path):
    book = openpyxl.Workbook()
    for row in [list(table), *zip(*table.values(), strict=True)]:
        book.active.append(row)
    book.save(path)


def as_json(make):
    return lambda graph, path: path.write_text(json.dumps(make(graph)))


NETWORKX = {
    "graphml": nx.write_graphml_xml,
    "gexf": nx.write_gexf,
    "gml": nx.write_gml,
    "net": nx.write_pajek,
    "edgelist": nx.write_edgelist,
    "comma.edgelist": lambda graph, path: nx.write_edgelist(graph, path, delimiter=","),
    "weighted.edgelist": nx.write_weighted_edgelist,
    "multiline": nx.write_multiline_adjlist,
    "node-link.json": as_json(lambda graph: nx.node_link_data(graph, edges="edges")),
    "adjacency.json": as_json(nx.adjacency_data),
    "cytoscape.json": as_json(nx.cytoscape_data),
    "dicts.json": as_json(nx.to_dict_of_dicts),
}
IGRAPH = {kind: getattr(igraph.Graph, f"write_{kind}") for kind in ("graphml", "gml", "dot", "pajek", "ncol")}
TABLES = {
    "pandas.csv": lambda table, path: pd.DataFrame(table).to_csv(path),
    "pandas.tsv": lambda table, path: pd.DataFrame(table).to_csv(path, sep="\t", index=False),
    "pandas.parquet": lambda table, path: pd.DataFrame(table).to_parquet(path),
    "pandas.json": lambda table, path: pd.DataFrame(table).to_json(path, orient="records", double_precision=15),
    "pandas object": lambda table, path: pd.DataFrame(table),
    "polars.csv": lambda table, path: pl.DataFrame(table).write_csv(path),
    "polars.parquet": lambda table, path: pl.DataFrame(table).write_parquet(path),
    "polars.ndjson": lambda table, path: pl.DataFrame(table).write_ndjson(path),
    "polars object": lambda table, path: pl.DataFrame(table),
    "arrow.csv": lambda table, path: arrow_csv.write_csv(pa.table(table), path),
    "arrow.parquet": lambda table, path: parquet.write_table(pa.table(table), path),
    "arrow object": lambda table, path: pa.table(table),
    "openpyxl.xlsx": write_sheet,
}
WRITERS = {
    **{f"networkx.{kind}": (digraph, write, ["word", "integer", "padded"]) for kind, write in NETWORKX.items()},
    **{
        f"igraph.{kind}": (of_igraph, lambda g, path, write=write: write(g, str(path)), ["word"])
        for kind, write in IGRAPH.items()
    },
    **{kind: (columns, write, ["word"] * 5 + list(SPELLINGS)) for kind, write in TABLES.items()},
}


def shape(arcs):
    """The same for graphs that differ only in their names: each vertex by the weights of its arcs, refined twice."""
    graph = nx.DiGraph([(u, v, {"w": str(weight)}) for u, v, weight in arcs])
    return len(arcs), len(graph), nx.weisfeiler_lehman_graph_hash(graph, edge_attr="w")


def outcome(given, names, arcs):
    try:
        graph = raw_graph(given, weight=True)
    except InputError:
        return "refused"
    # Some writers keep only 15 digits of a weight.
    found = list(
        zip(graph.tails, graph.heads, (f"{float(weight):.12g}" for weight in graph.weights.fractions()), strict=True)
    )
    wanted = [(u, v, f"{float(Fraction(data['weight'])):.12g}") for u, v, data in arcs]
    if shape(found) == shape(wanted) and len(graph.names) == len(names):
        return "same"
    return f"misread: {[(graph.names[u], graph.names[v], weight) for u, v, weight in found]}"


@pytest.mark.slow
@pytest.mark.parametrize("kind", WRITERS)
def test_what_a_library_writes_comes_back_or_is_refused(tmp_path, kind):
    (make, write, spellings), rng, outcomes = WRITERS[kind], random.Random(kind), []
    for _ in range(ROUNDS):
        names, arcs = random_arcs(rng, spellings)
        with warnings.catch_warnings(action="ignore"):
            try:
                given = write(make(names, arcs), tmp_path / kind)
            except (Exception, pl.exceptions.PanicException):  # the library cannot write this graph
                continue
            outcomes.append(outcome(given if kind.endswith("object") else tmp_path / kind, names, arcs))
        assert not outcomes[-1].startswith("misread"), (names, arcs)
    print(f"{kind}: {outcomes.count('same')} the same, {outcomes.count('refused')} refused")
    assert outcomes.count("same") > len(outcomes) / 2
