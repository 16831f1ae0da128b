import bz2
import csv
import gzip
import io
import json
import lzma
import random
import re

import damaging
import networkx as nx
import pytest

from format_samples import SAMPLES, expected_arcs
from portfolio import InputError, read_graph
from portfolio.graph.named import RawGraph
from portfolio.inputs.compiled import Cells, Scanner
from support import arcs_of

SAVED_AS = {
    "utf-8": str.encode,
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16-be": lambda text: f"\ufeff{text}".encode("utf-16-be"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "padded": lambda text: f"\n\n{text}\n\n".encode(),
    "graph.gz": lambda text: gzip.compress(text.encode()),
    "graph.bz2": lambda text: bz2.compress(text.encode()),
    "graph.xz": lambda text: lzma.compress(text.encode()),
}


@pytest.mark.slow
@pytest.mark.parametrize("saved_as", SAVED_AS)
@pytest.mark.parametrize("name", SAMPLES)
def test_every_format_is_detected_however_it_was_saved(read, name, saved_as):
    graph = read(SAVED_AS[saved_as](SAMPLES[name]), saved_as)
    assert graph.reading.format == name
    assert sorted(arcs_of(graph)) == sorted(expected_arcs(name))
    assert len(graph.names) == 5


@pytest.mark.parametrize("encoding", ["cp1252", "cp437", "utf-16-le", "utf-32"])
def test_any_other_encoding_must_be_named(read, encoding):
    content = SAMPLES["tsv"].encode(encoding)
    with pytest.raises(InputError, match="--encoding"):
        read(content)
    assert set(arcs_of(read(content, encoding=encoding))) == expected_arcs("tsv")


@pytest.mark.parametrize(
    "text",
    [SAMPLES["graphml"].replace("UTF-8", "ISO-8859-1"), "digraph { charset=latin1; {a b} -> c -> {d é} }"],
)
def test_xml_and_dot_may_declare_their_encoding(read, text):
    assert set(arcs_of(read(text.encode("latin-1")))) == expected_arcs("dot")


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("a.gz", gzip.compress(b"a b\n" * 99)[:-9], "damaged, cut short"),
        ("a.xz", b"a b\n", "not .xz at all"),
        ("a.zip", b"PK\x03\x04rest", "damaged"),
        ("a.txt", gzip.compress(b"a b\n"), "end its name in .gz"),
        ("a.bz2", bz2.compress(b"a b\n" * 250_000) * 1000, "unpacks to over the limit"),
    ],
    ids=range(5),
)
def test_compression_goes_by_the_suffix(read, name, content, cause):
    with pytest.raises(InputError, match=cause):
        read(content, name)


def test_content_beats_the_name_and_format_beats_both(read):
    assert read(SAMPLES["graphml"], "graph.gml").reading.format == "graphml"
    assert arcs_of(read("a b c\n", format="adjacency")) == [("a", "b"), ("a", "c")]
    assert arcs_of(read("1 2 3\n2 4\n", format="edgelist", as_written=True)) == [("1", "2"), ("2", "4")]


A, B, C = "a" * 40, "b" * 40, "c" * 40
READINGS = [
    ("007 8\n8 09\n999999999999 8\n", "007>8 8>09 999999999999>8"),
    ("a#1 #b\nc a#1 # remark\n", "a#1>#b c>a#1"),
    ('"a b" "c\\"d"\n"c\\"d" e\n', 'a b>c"d c"d>e'),
    ("a b {'weight': 2}\nb c {}\n", "a>b b>c"),
    ("a b 0.5\nb c\n", "a>b b>c"),
    ("1 2 0,5\n2 3 1,5\n", "1>2 2>3"),
    ("source target\na b\n", "a>b"),
    ("target source\na b\nb c\n", "b>a c>b"),
    ("source a\nsource target\na target\n", "source>a source>target a>target"),
    ("target,source\nsource,a\na,b\n", "a>source b>a"),
    ("source target\n1 2\nsource target\n\ufeff2 3\n", "1>2 2>3"),
    ('from,to\na,b\n\ufeff"From","To"\nb,c\n', "a>b b>c"),
    ("1\t2\t0.5\n2\t\t\n2\t3\t0.5\n", "1>2 2>3"),
    ("1\t\t2\n2\t\t3\n", "1>2 2>3"),
    (",0,1\n0,5,2\n1,2,3\n2,5,3\n", "5>2 2>3 5>3"),
    ("# source -> target\n1 2 9\n2 3 8\n", "1>2 2>3"),
    ("% parent to child\na b 1\nb c 1\n", "a>b b>c"),
    ("# id,source,target\n0,5,6\n1,6,7\n", "5>6 6>7"),
    (f"source,target,note\na,b,{'x' * 200_000}\n", "a>b"),
    ("digraph { subgraph x {subgraph s {a}} subgraph y {subgraph s {b} -> c} }", "b>c"),
    ("My graph\n1 2\n2 3\n", "1>2 2>3"),
    ("graph theory\ntheory proof\n", "graph>theory theory>proof"),
    (f"{A} {B} {C}\n{B} {C}\n{C}\n", f"{A}>{B} {A}>{C} {B}>{C}"),
    ("New York\tLos Angeles\nLos Angeles\tSan Jose\n", "New York>Los Angeles Los Angeles>San Jose"),
    ("Node 1,Node 2\nNode 2,Node 3\n", "Node 1>Node 2 Node 2>Node 3"),
    ("a,\xe9\ne\u0301,b\n", "a>\xe9 \xe9>b"),
    ("a, b\nb, c\n", "a>b b>c"),
    ("4 5 3\n1 2 1\n2 3 1\n3 4 1\n", "4>5 1>2 2>3 3>4"),
    ("3 4\n1 3\n2 3\n\n", "3>4 1>3 2>3"),
    ("a1b2c3d e4f5a6b 1700000000\n", "a1b2c3d>e4f5a6b"),
    ("a->b b->c\nb->c c->d\n", "a->b>b->c b->c>c->d"),
    ("a b # a -> b\nb c # b -> c\n", "a>b b>c"),
    ("0 1 1\n0 0 1\n0 0 0\n", "0>1 0>2 1>2"),
    (",a,b\na,0.00E+00,1e-400\nb,-0,\uff10\n", "a>b"),
    (";a;b\na;0;1\nb;0;0\n", "a>b"),
    ('"from" "to"\n"1" 5 6\n"2" 6 7\n"3" 5 7\n', "5>6 6>7 5>7"),
    ("id,package,needs\n1,a,b\n2,b,c\n", "a>b b>c"),
    ('Report,,\n\nid,CHILD,Parent\n1,"x, #1",y\n2,y,\n', "y>x, #1"),
    ("sep=;\nFrom;To\na,1;b\n", "a,1>b"),
    ("source,target\n#a,b\n# remark, long\nb,c\n", "#a>b b>c"),
    ('source,target\n"two\n# lines",b\n', "two\n# lines>b"),
    ("u,v,w\n5,2,1\n2,3,1\n3,4,2\n", "5>2 2>3 3>4"),
    ("digraph { a -> b -> {c d}; -1.5 -> 007 }", "a>b b>c b>d -1.5>007"),
    ("digraph { subgraph s {a} x -> subgraph s {b} }", "x>a x>b"),
    ('digraph { "a:b" -> a:b; "q\\"" -> "node" }', 'a:b>a q">node'),
    ('{"nodes": [{"id": 1}, {"id": 0}], "edges": [{"source": 0, "target": 1}]}', "0>1"),
    ('{"nodes": [{"id": "x"}, {"id": "y"}], "links": [{"source": 1, "target": 0}]}', "y>x"),
    ('{"nodes": [{"name": "x"}, {"name": "y"}], "links": [{"source": "y", "target": "x"}]}', "y>x"),
    ('{"elements": {"nodes": [], "edges": [{"data": {"source": "a", "target": "b"}}]}}', "a>b"),
    ('[["a", "b"], ["b", 7]]', "a>b b>7"),
    ("*Vertices 2\n*Matrix\n0 1\n0 0\n", "1>2"),
    ("%%MatrixMarket matrix array real general\n2 2\n0\n0\n1\n0\n", "1>2"),
    ('<gexf><graph><edge source="a" target="b" type="mutual"/></graph></gexf>', "a>b b>a"),
]


@pytest.mark.parametrize(("content", "expected"), READINGS, ids=range(len(READINGS)))
def test_readings(read, content, expected):
    assert " ".join(f"{u}>{v}" for u, v in arcs_of(read(content))) == expected


REFUSALS = [
    ("a b\nc\n", "line 2: expected two names"),
    ("a b\nc \x01\n", "line 2: unexpected control"),
    ('a b\r\n"c d\r\n', "line 2: a quoted name is not closed"),
    ("1 2\n2 3 4\n", "line 2: the number of columns changes"),
    ("a b c\nb c d\n", "line 1: a further column under no known header holds 'c'"),
    ("source target\nsource a\na target\n", "line 1: this could be a header, but it names a vertex"),
    ("from to\n1 5 6\n2 6 7\n3 5 7\n", "line 1: the rows have one column more"),
    ("id,left,right\n1,a,b\n2,b,c\n3,c,d\n", "line 1: cannot tell which columns"),
    ('{"a": {"next": ["c"]}, "c": {"next": ["d"]}}', "nests further lists"),
    ('[{"name": "a", "children": [{"name": "b", "children": [{"name": "c"}]}]}]', "nests further lists"),
    ("Target,Weight\na,1\nb,2\n", "line 1: cannot tell which columns"),
    ("edge_id,a,b\n101,1,2\n102,2,3\n103,1,3\n", "line 1: cannot tell which columns"),
    ("1 2 0.5\n" * 20_000 + "New York Boston 0.5\n", "line 20001: the number of columns changes"),
    ("1,2,3,4\n2,3\n3,4\n", "line 2: expected 4 columns"),
    ("(1, 2)\n(2, 3)\n", "may be cut in the wrong place"),
    ('{"nodes": [{"id": 1}, {"id": 2}], "links": [{"source": 0, "target": 1}]}', "fit the nodes' positions"),
    ('{"graph": {"directed": false}, "edges": [["a", "b"]]}', "undirected"),
    ("a b\n\0\0c d\n", "line 2: this is not a text file"),
    ("source,target\na,b\nc\n", "line 3: expected 2 columns"),
    ("source,target\na,Doe, Jane\n", "line 2: expected 2 columns, found 3"),
    ('source,target\na,"b\nc,d\n', "line 2: a quote is not closed"),
    ("source,target,from,to\na,b,c,d\n", "line 1: more than one pair"),
    ("digraph {\na -> b\n", "line 3: expected .* the end of the file"),
    ("digraph { a -> 1x }", "line 1: unexpected '1x"),
    ("digraph { a }\ndigraph { b }", "line 2: expected the end of the file"),
    ("<graphml>\n<graph><edge source='a'/></graph></graphml>", "line 2: <edge> has no 'target'"),
    ("<graphml><graph>\n<node id='a'>", "line 2: invalid XML"),
    ("<graphml><graph><hyperedge/></graph></graphml>", "line 1: <hyperedge> is not supported"),
    ("graph [ directed 1\nedge [ source 1 ] ]", "line 2: this edge has no 'target'"),
    ("graph [ directed 1\nnode [ id 1 ", "line 2: the list 'node' is never closed"),
    ("*Vertices 2\n*Arcs\n1 3\n", "line 3: vertex 3 is outside"),
    ("%%MatrixMarket matrix coordinate pattern general\n2 2 2\n1 2\n", "line 2: 2 arcs are declared"),
    ("%%MatrixMarket matrix coordinate pattern general\n2 3 1\n1 2\n", "line 2: .* not square"),
    ("p sp 2 2\na 1 2 1\n", "line 1: 2 arcs are declared"),
    ('{"links": [\n{"source": 1,}]}', "line 2: invalid JSON"),
    ('{"links": [{"source": 1}]}', r"links\[0\]: expected"),
    ('{"links": [["a", "b"]], "links": []}', "the key 'links' twice"),
    ('{"links": [["a", "b"]], "edges": [["c", "d"]]}', "exactly one list"),
    ('{"nodes": [{"id": 7}, {"id": "7"}], "links": []}', "'7' is listed twice"),
    (b"PK\x03\x04rest", "cannot read this workbook"),
    # Undirected.
    ("% sym unweighted\n1 2\n", "line 1: the graph is undirected"),
    ("# Undirected graph: x\n1 2\n", "line 1: the graph is undirected"),
    ("Source,Target,Type\na,b,Directed\nb,c,Undirected\n", "line 3: the graph is undirected"),
    ("graph { a -- b }", "undirected"),
    ('<graphml><graph edgedefault="undirected"><edge source="a" target="b"/></graph></graphml>', "undirected"),
    (
        '<graphml><graph edgedefault="directed"><edge source="a" target="b" directed="false"/></graph></graphml>',
        "undir",
    ),
    ('<gexf><graph defaultedgetype="undirected"><edge source="a" target="b"/></graph></gexf>', "undirected"),
    ("graph [ edge [ source 1 target 2 ] ]", "undirected"),
    ("*Vertices 2\n*Edges\n1 2\n", "line 3: the graph is undirected"),
    ("%%MatrixMarket matrix coordinate pattern symmetric\n2 2 1\n2 1\n", "undirected"),
    ("p edge 2 1\ne 1 2\n", "undirected"),
    ('{"directed": false, "links": [["a", "b"]]}', "undirected"),
    # Over a limit.
    (f"*Vertices {10**12}\n", "over the limit"),
    (f"p sp {10**12} 0\n", "over the limit"),
    (f"%%MatrixMarket matrix coordinate pattern general\n{10**9} {10**9} 0\n", "over the limit"),
    ('<?xml version="1.0"?><!DOCTYPE x [<!ENTITY a "aa"><!ENTITY b "&a;&a;">]><graphml>&b;</graphml>', "entity"),
    ("digraph " + "{" * 100_000, "nested over the limit"),
    ("<graphml><graph>" + "<a>" * 100_000 + "</a>" * 100_000 + "</graph></graphml>", "nested over the limit"),
    ("graph [" + " a [" * 100_000, "nested over the limit"),
    ('{"links":' + "[" * 100_000, "nested over the limit"),
    ("digraph { subgraph s {" + " ".join(map(str, range(4000))) + "} -> subgraph s {} }", "over the limit"),
]


@pytest.mark.parametrize(("content", "cause"), REFUSALS, ids=range(len(REFUSALS)))
def test_refusals_name_file_and_cause(read, content, cause):
    with pytest.raises(InputError, match=f"bad-file.*{cause}"):
        read(content, "bad-file")


def test_column_options_settle_what_is_ambiguous(read):
    table = "id,package,needs\n1,a,b\n2,b,c\n3,c,d\n"
    expected = [("a", "b"), ("b", "c"), ("c", "d")]
    assert arcs_of(read(table, source_column="Package", target_column="needs")) == expected
    assert arcs_of(read(table, source_column=2, target_column=3)) == expected
    assert arcs_of(read("a -> b\nb -> c\nc -> d", source_column=1, target_column=3)) == expected
    assert arcs_of(read('"from"\t"to"\n"1"\t5\t6\n"2"\t6\t7\n', source_column=2, target_column=3)) == [
        ("5", "6"),
        ("6", "7"),
    ]
    assert arcs_of(read("x,y\na,b\n", header=True)) == [("a", "b")]
    assert arcs_of(read("from,to\na,b\n", header=False)) == [("from", "to"), ("a", "b")]
    with pytest.raises(InputError, match="no columns 'x' and 'y'"):
        read(table, source_column="x", target_column="y")


def test_what_is_left_out_gets_a_notice(read):
    assert "weights are ignored" in read("1 2 0.5\n").notices[0]
    assert "'2.0'" in read("from,to\n1,2.0\n2,3.0\n").notices[0]
    assert "line 1 was read as a header" in read("job next\na b\nb c\n").notices[0]


NETWORKX_WRITERS = {
    "graphml": nx.write_graphml,
    "gexf": nx.write_gexf,
    "gml": nx.write_gml,
    "net": nx.write_pajek,
    "edgelist": nx.write_edgelist,
    "adjlist": nx.write_adjlist,
    "json": lambda graph, path: path.write_text(json.dumps(nx.node_link_data(graph, edges="links"))),
}


@pytest.mark.parametrize("suffix", NETWORKX_WRITERS)
def test_what_networkx_writes(tmp_path, suffix):
    graph = nx.relabel_nodes(nx.gnm_random_graph(700, 3000, seed=1, directed=True), lambda v: f"v{v}")
    NETWORKX_WRITERS[suffix](graph, tmp_path / f"graph.{suffix}")
    assert sorted(arcs_of(read_graph(tmp_path / f"graph.{suffix}"))) == sorted(graph.edges)


def test_the_compiled_scanner_equals_a_plain_split():
    rng = random.Random(0)
    pieces = ["0", "1", "07", "12345", "99999999999", "é", "a", "%", "-", " ", " ", "\t", "\n", "\r\n", "\r", "x y\n"]
    pieces += ["1 2\n", "10 0\r\n", "3\t1100\n"]
    outcomes = set()
    for _ in range(4000):
        text = "".join(rng.choices(pieces, k=rng.randrange(25)))
        rows = [line.split() for line in re.split("[\r\n]", text) if line.strip() and line.strip()[0] != "%"]
        (scanner := Scanner(Cells(text.encode(), " "))).scan_successors()
        graph = RawGraph(*scanner.result())
        assert arcs_of(graph) == [(row[0], head) for row in rows for head in row[1:]]
        assert sorted(graph.names) == sorted({name for row in rows for name in row})
        outcomes.add(len(graph.tails))
    assert len(outcomes) > 5


@pytest.mark.slow
def test_damaged_files_and_proofs_are_taken_or_refused(tmp_path):
    outcomes = damaging.run(range(36), tmp_path, rounds=30)
    assert min(outcomes[kind] for kind in ("read", "refused", "accepted", "rejected")) > 40


def test_the_compiled_cells_equal_the_csv_module():
    rng = random.Random(0)
    for _ in range(1000):
        rows = [["".join(rng.choices("a1é ,;\"\n\r\t'", k=rng.randrange(4))) for _ in range(3)] for _ in range(3)]
        delimiter, text = rng.choice(",;\t"), io.StringIO()
        csv.writer(text, delimiter=delimiter).writerows(rows)
        cells = Cells(text.getvalue().encode(), delimiter, False)
        assert list(iter(cells.next_row, None)) == list(filter(any, rows))
