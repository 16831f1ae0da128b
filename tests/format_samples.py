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


def expected_arcs(name):
    number = dict(zip("abcdé", "12345", strict=True))
    return {(number[u], number[v]) for u, v in ARCS} if name in ("mtx", "dimacs") else ARCS
