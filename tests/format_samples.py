"""One small graph in every format, with the quirks of the tools that write it."""

ARCS = {("a", "c"), ("b", "c"), ("c", "d"), ("c", "é")}

SAMPLES = {
    "edgelist": "% asym unweighted\n% 4 5 5\na c 1\n\nb\tc 2 \n# remark\nc d 1\nc é 1",
    "csv": 'Weight;Target;Source\n1;c;a\n2;"c"; b\n;;\n1;d;c\n1;é;c\n',
    "tsv": "from\tto\na\tc\nb\tc\nc\td\nc\té\n",
    "dot": """/* x -> y */ STRICT DiGraph "g" { node [shape=record]; rankdir=LR
        subgraph cluster_1 { {a; "b"} -> c:port:ne [label=<<b>x -&gt; y</b>>] }  // z -> y
        # 1 "preprocessor"
        c -> subgraph { "\\\nd" + "", é } }""",
    "graphml": """<?xml version="1.0" encoding="UTF-8"?><graphml xmlns="http://graphml.graphdrawing.org/xmlns">
        <graph edgedefault="directed"><edge source="a" target="c"/><node id="a"/><node id="b"/>
        <node id="c"><data key="x"><node id="no"/></data>
        <graph><node id="d"/><edge source="c" target="d"/></graph></node>
        <node id="é"/><edge source="b" target="c"/><edge source="c" target="&#233;"/></graph></graphml>""",
    "gexf": """<gexf><graph defaultedgetype="directed"><nodes><node id="a"/><node id="b"/><node id="c"/><node id="d"/>
        <node id="é"/></nodes><edges><edge source="a" target="c"/><edge source="b" target="c" weight="2"/>
        <edge source="c" target="d"/><edge source="c" target="é"/></edges></graph></gexf>""",
    "gml": """Creator "me"\ngraph [ node [ id 1 label "a" graphics [ id 9 ] ] node [ id 2 label "b" ]
        node [ id 3 label "c" ] node [ id 4 label "d" ] node [ id 5 label "&#233;" ] # remark
        edge [ source 1 target 3 ] edge [ target 3 source 2 ] edge [ source 3 target 4 ] edge [ source 3 target 5 ]
        directed 1 ]""",
    "pajek": '*Partition p\n*Vertices 5\n1\n1\n2\n2\n2\n*Network n\n*Vertices 5\n1 "a" 0.1\n2 b\n3 "c"\n4 "d"\n5 "é"\n'
    "*Arcs\n1 3 1.0\n2 3\n*Arcslist\n3 4 5\n*Edges\n",
    "json": """{"nodes": [{"name": "a"}, {"name": "b"}, {"name": "c"}, {"name": "d"}, {"name": "é"}], "links": [
        {"source": 0, "target": 2}, {"source": 1, "target": 2}, {"source": 2, "target": 3},
        {"target": 4, "source": 2}]}""",
    "mtx": "%%MatrixMarket matrix coordinate pattern general\n% é\n5 5 4\n1 3\n2 3\n3 4\n3 5\n",
    "dimacs": "c é\np sp 5 4\na 1 3 7\na 2 3 1\na 3 4 1\na 3 5 1\n",
}
# Other formats and forms, for damaging.
LINE_SAMPLES = [
    ("edgelist", "# a b\n1 2\n2 3\n10 2\r\n3\t4\n"),
    ("edgelist", 'from to w\n"a \\"b" c 1.5\nc d 2 # why\n'),
    ("edgelist", "a b {'weight': 2, 'c': {}}\nb c {'weight': 3}\n"),
    ("csv", 'task,needs\na,"b, c"\nb,c\n"c ""x""",\n'),
    ("csv", "1,2,0.5\n2,3,1e3\n3,4,7\n"),
    ("csv", "| from | to |\n|--|--|\n| a | b |\n| b | c |\n"),
    ("adjacency", "a b c\nb c\nc\n"),
    ("adjacency", "a: b \\\n c\nb: c\n"),
    ("multiline", "a 2\nb {'weight': 1}\nc {}\nb 0\n"),
    ("arrows", "a >> [b, c] >> d\n- d --> e\n"),
    ("matrix", ",a,b,c\na,0,1,2\nb,0,0,1\nc,0,0,0\n"),
    ("metis", "3 3 0\n2 3\n3\n\n"),
    ("flow", "# one\n3\n0 1 2.5\n1 2 3\n"),
    ("sif", "a pd b c\nb pd c\nc pd d\n"),
    ("tgf", "1 a\n2 b\n3 c\n#\n1 2 5\n2 3 6\n"),
    ("gdf", "nodedef>name\na\nedgedef>node1,node2,directed default true,weight\na,b,,2\n"),
    ("mermaid", "flowchart LR\nsubgraph s\na[x] & b -->|2| c\nend\nc -- 3 --> d\n"),
    ("json", '[{"source": 1, "target": 2, "weight": 1.5}, {"source": 2, "target": [3, 4], "weight": 2}]'),
    ("json", '{"a": {"b": 1, "c": 2}, "b": {"c": 3}}'),
]


def expected_arcs(name):
    number = dict(zip("abcdé", "12345", strict=True))
    return {(number[u], number[v]) for u, v in ARCS} if name in ("mtx", "dimacs") else ARCS
