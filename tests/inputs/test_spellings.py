"""One small graph as tools and habits spell it. Each must be read right, however it was saved, or refused for cause."""

import io
import json
import zipfile

import networkx as nx
import pandas as pd
import pytest

from portfolio import InputError, read_graph
from portfolio.inputs.objects import raw_graph
from support import arcs_of

ARCS = [("ash", "elm"), ("box", "elm"), ("elm", "fir"), ("elm", "oak"), ("fir", "yew"), ("oak", "yew"), ("ash", "yew")]
GRAPH = nx.DiGraph(ARCS)
NUMBER = {name: str(i) for i, name in enumerate(sorted(GRAPH), 1)}
NAMES = {number: name for name, number in NUMBER.items()}


def each_arc(pattern, names=None):
    return "".join(pattern.format(*map((names or {}).get, arc, arc), i=i) + "\n" for i, arc in enumerate(ARCS, 1))


def each_vertex(pattern, between=" ", names=None):
    rows = ([(names or {}).get(v, v) for v in (u, *GRAPH[u])] for u in sorted(GRAPH))
    return "".join(pattern.format(row[0], between.join(row[1:])) + "\n" for row in rows)


def matrix(**settings):
    return nx.to_pandas_adjacency(GRAPH, sorted(GRAPH), dtype=int).to_csv(**settings)


VERTEX_SECTION = "".join(f"{number} {name}\n" for name, number in NUMBER.items())
READ = {
    "counts": "6 7\n" + each_arc("{} {}", NUMBER),
    "counts above names": "6 7\n" + each_arc("{} {}"),
    "counts.csv": "6,7\n" + each_arc("{},{}", NUMBER),
    "three counts": "6 6 7\n" + each_arc("{} {}", NUMBER),
    "one count": "6\n" + each_arc("{} {}", NUMBER),
    "graph.metis": "6 7 0\n" + each_vertex("{1}", names=NUMBER),
    "tgf": VERTEX_SECTION + "#\n" + each_arc("{} {}", NUMBER),
    "gdf": "nodedef>name VARCHAR\nedgedef>node1 VARCHAR,node2 VARCHAR,directed BOOLEAN\n" + each_arc("{},{},true"),
    "floats.csv": "source,target\n" + each_arc("{},{}.0", NUMBER) + "6,\n",
    "lists.csv": "task,depends_on\n" + each_vertex('{},"{}"', ", "),
    "blank lists.csv": "id,name,Requires\n" + each_vertex("9,{},{}"),
    "python lists.tsv": "node\tchildren\n" + each_vertex("{}\t['{}']", "', '").replace("''", ""),
    "floats with zeros.csv": "source;target\n" + each_arc("{};{},00", NUMBER),
    "dashes.csv": "task,depends_on\n" + each_vertex("{},{}", ";").replace(",\n", ",-\n"),
    "dictionaries.csv": each_arc("{},{},{{'weight': {i}, 'color': 'red'}}"),
    "colons and comments": each_vertex("{}: {} # a step"),
    "bullets": each_arc("- {} -> {}"),
    "numbered arrows": each_arc("{i}. {} -->|yes| {} # why"),
    "arrows on one line": each_arc("{} -> {}").replace("\n", "; "),
    "json lists of heads": json.dumps([{"source": v, "target": list(GRAPH[v])} for v in GRAPH]),
    "json by index": pd.DataFrame(ARCS, columns=["source", "target"]).to_json(orient="index"),
    "json tails and heads": json.dumps(list(zip(*ARCS, strict=True))),
    "colons": each_vertex("{}: {}"),
    "commas.adjlist": each_vertex("{},{}", ","),
    "multiline": "\n".join(nx.generate_multiline_adjlist(GRAPH)),
    "arrows": each_arc("{} --> {}"),
    "tight arrows": each_arc("{1}<-{0};"),
    "airflow": "[ash, box] >> elm >> [fir, oak] >> yew\nash >> yew\n",
    "graph.sif": each_arc("{} pd {}"),
    "lists.sif": each_vertex("{}\tpd\t{}", "\t").replace("\tpd\t\n", "\n"),
    "r": '"from" "to"\n' + each_arc('"{i}" "{}" "{}"'),
    "r numbers": '"V1" "V2"\n' + each_arc('"{i}" {} {}', NUMBER),
    "triples.csv": "subject,predicate,object\n" + each_arc("{},feeds,{}"),
    "markdown": "| from | to |\n|:--|---|\n" + each_arc("| {} | {} |"),
    "matrix.csv": matrix(),
    "padded matrix.csv": "sep=,\n" + matrix().replace("\n", ",\n") + ",,,,,,,\n" * 3,
    "matrix top.csv": matrix(index=False, sep=";"),
    "matrix from r": matrix(sep=" ").lstrip(),
    "snakemake": "Building DAG of jobs...\ndigraph snakemake_dag {\n"
    + each_arc("{} -> {}")
    + "}\nThis was a dry run.\n",
    "mermaid": 'flowchart TB\n subgraph " "\n ash(["A (1)"]) & box[/b/] -- ok --> elm{x};end\n %% elm --> ash\n'
    " elm-.->|a|fir & oak:::hot ==> yew\n ash-->yew\n yew ~~~ ash\n classDef hot fill:#f00",
    "mermaid.md": "# Trees\n\n```mermaid\ngraph LR\n" + each_arc("  {} --> {}") + "```\n\nMore text.\n",
    "dict of lists": json.dumps(nx.to_dict_of_lists(GRAPH)),
    "dict of dicts": json.dumps(nx.to_dict_of_dicts(GRAPH)),
    "adjacency data": json.dumps(nx.adjacency_data(GRAPH)),
    "json lines": each_arc('{{"from": "{}", "to": "{}"}}'),
    "json columns": pd.DataFrame(ARCS, columns=["source", "target"]).to_json(),
    "json lists": json.dumps(pd.DataFrame(ARCS, columns=["source", "target"]).to_dict("list")),
    "json unfamiliar columns": json.dumps(pd.DataFrame(ARCS, columns=["u", "v"]).to_dict("list")),
    "json tasks": json.dumps([{"id": v, "needs": list(GRAPH[v])} for v in GRAPH]),
    "gexf hierarchy": '<gexf><graph><nodes><node id="ash"><nodes><node id="yew"><parents><parent for="fir"/>'
    '<parent for="oak"/></parents></node></nodes></node><node id="fir" pid="elm"/><node id="oak" pid="elm"/>'
    '<node id="elm" pid="ash"><parents><parent for="box"/></parents></node><node id="box"/></nodes></graph></gexf>',
}
REFUSED = {
    "metis": (READ["graph.metis"], "line 3: expected two names, found one.* --format"),
    "sif": (READ["graph.sif"], "a further column.* --format"),
    "json matrix": (nx.to_pandas_adjacency(GRAPH).to_json(orient="index"), "by rows or by columns"),
    "no-break space.csv": ("from,to\na,e\xa0m\ne m,b\n", "differ only in spelling"),
    "three by three": ("0 1 5\n2 0 3\n3 4 0\n", "a matrix or three weighted arcs"),
    "wrong counts": ("6 9\n" + each_arc("{} {}"), "looks like counts, but 6 vertices and 7 arcs"),
    "counts or arc": ("4 3\n1 2\n1 3\n2 4\n", "could be an arc, or the numbers"),
    "vertex section": (VERTEX_SECTION + each_arc("{} {}", NUMBER), "list of vertices"),
    "vertices below": (each_arc("{} {}", NUMBER) + VERTEX_SECTION, "line 8: .* look like a list of vertices"),
    "names with spaces": (each_arc("the {} the {}"), "quote names with spaces"),
    "constant column": (each_arc("e {} {}", NUMBER), "cannot tell which columns"),
    "crosstab.csv": (pd.crosstab(*zip(*[(1, 3), (2, 3), (3, 4), (3, 5)], strict=True)).to_csv(), "like a matrix"),
    "names last.csv": ("a,b,c,\n0,1,1,a\n0,0,1,b\n0,0,0,c\n", "cannot tell which columns"),
    "arrows and weights": (each_arc("{} -> {}, {i}"), "a number follows the head"),
    "printed dict": (str(nx.to_dict_of_lists(GRAPH)), "printed Python dict"),
    "printed list": (str(ARCS), "printed Python list"),
    "graph.lgl": ("# ash\nelm 1\n", "LGL"),
    "one line": (each_arc("{} {}", NUMBER).replace("\n", " "), "further columns look like vertices"),
    "two pairs": ("1 3 2 3\n3 4 3 5\n4 6 5 6\n", "further columns look like vertices"),
    "pairs with commas": ("1,3 2,3\n3,4 3,5\n4,6 5,6\n", "--lists"),
    "lists after a comma": (each_vertex("{},{}"), "--lists|columns"),
    "lists.csv": ("from,to\n" + each_vertex("{},{}", ";"), "--lists"),
    "padded.csv": ("ash,elm,yew\nbox,elm,\nelm,fir,oak\nfir,yew,\n", "--format|columns"),
    "json columns": (json.dumps({"u": [*"abc"], "v": [*"bcd"]}), "could be columns"),
    "json pairs": (json.dumps({"tasks": list(GRAPH), "order": ARCS}), "under the key 'order'"),
    "yaml": ("ash:\n  - elm\nelm:\n  - fir\n", "YAML"),
    "gfa": ("H\tVN:Z:1.0\nS\ta\t*\nL\ta\t+\tb\t+\t0M\n", "GFA"),
    "triples": (each_arc("<x:{}> <x:r> <x:{}> ."), "RDF"),
    "mermaid line": ("graph TD\na --- b\n", "undirected"),
    "symmetric": ("0 1 0\n1 0 1\n0 1 0\n", "symmetric"),
    "gml edge": ("graph [ directed 1\nedge [ source 1 target 2 directed 0 ] ]", "line 2: the graph is undirected"),
    "two modes": ("*Vertices 3 1\n*Matrix\n1 0\n", "two-mode"),
}
SAVED_AS = [
    str.encode,
    lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    lambda text: text.replace("\n", "\r").encode("utf-8-sig"),
]


def read(folder, name, content, **options):
    (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
    return read_graph(folder / name, **options)


def named_arcs(graph):
    return sorted(tuple(NAMES.get(v, v) for v in arc) for arc in arcs_of(graph))


@pytest.mark.parametrize("name", READ)
def test_spellings_that_are_read(tmp_path, name):
    for save in SAVED_AS:
        graph = read(tmp_path, name, save(READ[name]))
        assert (named_arcs(graph), len(graph.names)) == (sorted(ARCS), 6)


@pytest.mark.parametrize("name", REFUSED)
def test_spellings_that_are_refused(tmp_path, name):
    for save in SAVED_AS:
        with pytest.raises(InputError, match=REFUSED[name][1]):
            read(tmp_path, name, save(REFUSED[name][0]))


def test_the_options_that_refusals_name_settle_them(tmp_path):
    assert named_arcs(read(tmp_path, "a.csv", REFUSED["lists.csv"][0], lists=True)) == sorted(ARCS)
    assert ("ash", "elm;yew") in arcs_of(read(tmp_path, "a.csv", REFUSED["lists.csv"][0], lists=False))
    assert [len(read(tmp_path, "a", REFUSED["counts or arc"][0], header=flag).tails) for flag in (True, False)] == [
        3,
        4,
    ]
    assert len(read(tmp_path, "a.csv", REFUSED["padded.csv"][0], format="adjacency").tails) == 6
    assert len(read(tmp_path, "a", REFUSED["two pairs"][0], source_column=1, target_column=2).tails) == 3


def test_r_writes_round_numbers_with_exponents(tmp_path):
    graph = read(tmp_path, "a.csv", "from,to\n1,1e+05\n2,1e+05\n100000,4\n")
    assert arcs_of(graph) == [("1", "100000"), ("2", "100000"), ("100000", "4")]


def test_a_rule_of_a_makefile_goes_on_after_a_backslash(tmp_path):
    assert arcs_of(read(tmp_path, "a.d", "c: a \\\n  b\n", format="adjacency")) == [("c", "a"), ("c", "b")]
    with pytest.raises(InputError, match="line 2: expected a name and a colon"):
        read(tmp_path, "Makefile", "c: a b\n\techo done\n", format="adjacency")


def test_an_infinite_weight_makes_no_header(tmp_path):
    for separator in " ,":
        graph = read(tmp_path, "graph", "a b inf\nc d 2\nd e 3\n".replace(" ", separator), weight=True)
        assert graph.weights.values == [None, 2, 3]


def test_spreadsheets_parquet_and_archives(tmp_path):
    pytest.importorskip("openpyxl")
    frame = pd.DataFrame([(float(NUMBER[v]), int(NUMBER[u]), 0.5) for u, v in ARCS], columns=["to", "from", "weight"])
    frame[::-1].to_parquet(tmp_path / "arcs.parquet", index=True)
    with pd.ExcelWriter(tmp_path / "arcs.xlsx") as book:
        pd.DataFrame({"note": ["nothing"]}).to_excel(book, sheet_name="About")
        frame.to_excel(book, sheet_name="Arcs", startrow=2)
    frame.to_csv(tmp_path / "arcs.zip")
    frame.set_index(["from", "to"]).to_excel(tmp_path / "merged.xlsx")
    for name in ("arcs.parquet", "arcs.xlsx", "arcs.zip", "merged.xlsx"):
        graph = read_graph(tmp_path / name, weight=True)
        assert (named_arcs(graph), graph.weights[:2]) == (sorted(ARCS), ([5] * 7, 1))
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        archive.writestr("indices.npy", b"\x93NUMPY")
    with pytest.raises(InputError, match="SciPy array; save it"):
        read(tmp_path, "matrix.npz", packed.getvalue())


def test_a_member_of_an_archive_may_have_no_name(tmp_path):
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        archive.writestr("@@", "a b\n")
    assert arcs_of(read(tmp_path, "graph.zip", packed.getvalue().replace(b"@@", b"\0\0"))) == [("a", "b")]


def test_no_graph_is_refused_and_reverse_turns_the_arcs(tmp_path, assert_doubt):
    for content in ("", "# a remark", "{}", "[]"):
        assert "has no arcs" in assert_doubt(content, "empty|no graph").notices[-1]
    assert arcs_of(read(tmp_path, "graph", "a b\n", reverse=True)) == [("b", "a")]


def test_names_and_captions_are_as_their_formats_define(tmp_path):
    gml = 'graph [ node [ id 1 label "p?a=1&copy=2" ] node [ id 2 label "&copy;&#233;" ] '
    gml += "edge [ source 1 target 2 directed 1 ] ]"
    assert arcs_of(read(tmp_path, "graph", gml)) == [("p?a=1&copy=2", "©é")]
    dot = 'digraph { { node [shape=record]; a [label="<in> x|y"] } b [label="<x>|y"] }'
    assert read(tmp_path, "graph", dot).captions == {0: "x y", 1: "<x>|y"}
    complex_array = "%%MatrixMarket matrix array complex general\n2 2\n0 0\n0 0\n0 1.5\n0 0\n"
    assert arcs_of(read(tmp_path, "graph", complex_array)) == [("1", "2")]
    gexf = (
        '<gexf><graph><node id="a"/><node id="b" pid="a"/><edge source="b" target="a" type="directed"/></graph></gexf>'
    )
    assert "not the 1 link of the nodes' hierarchy" in read(tmp_path, "graph", gexf).notices[-1]


WEIGHTED = [
    "a b 2.5\nb c 1e1\n",
    "# source target time weight\na b 100 2.5\nb c 200 10\n",
    "a\tb\t2,5\nb\tc\t10\n",
    "a b {'color': 'x', 'weight': 2.5}\nb c {'weight': np.float64(10.0)}\n",
    "a,b,{'color': 'x', 'weight': 2.5}\nb,c,{'weight': 10}\n",
    "a\tb\t{'weight': 2.5}\r\nb\tc\t{'weight': 10}\r\n",
    "from,note,Weight,to\na,x,2.5,b\nb,y,10,c\n",
    'source,target,km\na,b,"2,50"\nb,c,10\n',
    "digraph { edge [weight=10]; a -> b [weight=2.5]; { edge [weight=3] } b -> c }",
    '<graphml><key id="k" for="edge" attr.name="weight"><default>10</default></key><graph edgedefault="directed">'
    '<edge source="a" target="b"><data key="k">2.5</data></edge><edge source="b" target="c"/></graph></graphml>',
    '<gexf><graph defaultedgetype="directed"><attributes class="edge"><attribute id="0" title="weight"/></attributes>'
    '<edge source="a" target="b" weight="2.5"/>'
    '<edge source="b" target="c"><attvalues><attvalue for="0" value="10"/></attvalues></edge>'
    "</graph></gexf>",
    "graph [ directed 1 edge [ source 1 target 2 value 2.5 ] edge [ source 2 target 3 value 10 ] ]",
    "*Vertices 3\n*Arcs\n1 2 2.5\n2 3 10\n",
    "%%MatrixMarket matrix coordinate real general\n3 3 2\n1 2 2.5\n2 3 10\n",
    "p sp 3 2\na 1 2 2.5\na 2 3 10\n",
    "0 2.5 0\n0 0 10\n0 0 0\n",
    '[["a", "b", 2.5], ["b", "c", {"weight": 10}]]',
    '{"a": {"b": 2.5}, "b": {"c": 10}}',
    "# gene\n3\n0 1 2.50\n1 2 10.00\n",
]


@pytest.mark.parametrize("content", WEIGHTED, ids=range(len(WEIGHTED)))
def test_the_natural_weight_is_read_exactly_and_only_on_request(tmp_path, content):
    assert read(tmp_path, "graph", content, weight=True).weights[:2] == ([25, 100], 1)
    assert read(tmp_path, "graph", content).weights is None


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("a b 1\nb c\n", "line 2: the weight is missing"),
        ("a b 1\n\nb c -0.5\n", "line 3: the weight -0.5 is negative"),
        ("from,to,weight\na,b,1\nb,c,nan\n", "line 3: the weight 'nan' is not a number"),
        ("from,to,weight\na,b,1\nb,c,\n", "line 3: the weight is missing"),
        ("from,to,x,y\na,b,1,2\n", "line 1: cannot tell which column"),
        ("a b 950\nb c 1,200\n", "line 2: .* between thousands; .* --decimal"),
        ("from;to;weight\na;b;1.200\nb;c;950\n", "line 2: .* between thousands; .* --decimal"),
        ("graph TD\na -->|1.200| b", "line 2: .* between thousands"),
        ("a b 1.25\nb c 950,5\n", "line 2: the weight '950,5' is no number with the decimal mark '.', and '1.25'"),
        ("a b 1e999999\n", "line 1: .* out of range"),
        ("digraph {\na -> b [weight=1]\nb -> c }", "line 3: the weight is missing"),
        ('{"links": [{"source": 1, "target": 2}]}', r"links\[0\]: the weight is missing"),
        ("a -> b\n", "format has none"),
    ],
)
def test_a_bad_weight_is_refused_with_its_place(tmp_path, content, cause):
    with pytest.raises(InputError, match=cause):
        read(tmp_path, "graph", content, weight=True)


@pytest.mark.parametrize(
    ("cells", "decimal", "weights"),
    [
        (["1,200.00", "950.50"], None, [1200, 950.5]),
        (["1.200,00", "950,5"], None, [1200, 950.5]),
        (["1,200,001", "950,001"], None, [1200001, 950001]),
        (["1.200", "950,5"], None, [1200, 950.5]),
        (["1.125", "0.500"], None, [1.125, 0.5]),
        (["1.125", "1200.500"], None, [1.125, 1200.5]),
        (["1 200", "1'200", "12\u202f000,5"], None, [1200, 1200, 12000.5]),
        (["1,20,000", "inf", "2.5E+3"], None, [120000, None, 2500]),
        (["1.125", "950"], ",", [1125, 950]),
        (["1.125", "950"], ".", [1.125, 950]),
        (["1,125", "950"], ",", [1.125, 950]),
    ],
)
def test_a_column_of_numbers_has_one_convention(tmp_path, cells, decimal, weights):
    frame = pd.DataFrame({"source": "a", "target": [f"b{i}" for i in range(len(cells))], "weight": cells})
    assert read(tmp_path, "a.csv", frame.to_csv(), weight=True, decimal=decimal).weights.fractions() == weights
    assert raw_graph(frame, weight=True, decimal=decimal).weights.fractions() == weights


def test_a_number_that_was_stored_as_one_has_a_decimal_point(tmp_path):
    pytest.importorskip("openpyxl")
    frame = pd.DataFrame({"source": [*"ab"], "target": [*"bc"], "weight": [1.125, 950]})
    frame.to_excel(tmp_path / "a.xlsx"), frame.to_json(tmp_path / "a.json"), frame.to_parquet(tmp_path / "a.parquet")
    (tmp_path / "a.txt").write_text("a b {'weight': 1.125}\nb c {'weight': 950}\n")
    for given in (frame, *tmp_path.iterdir()):
        assert raw_graph(given, weight=True).weights.fractions() == [1.125, 950]
    frame.assign(weight=["1.125", "950"]).to_excel(tmp_path / "a.xlsx")
    with pytest.raises(InputError, match="--decimal"):
        read_graph(tmp_path / "a.xlsx", weight=True)


def test_a_long_run_of_arcs_from_the_first_vertex_is_no_constant_column(tmp_path):
    path = tmp_path / "graph.txt"
    path.write_text("".join(f"0 {v} {1 + v % 50}\n" for v in range(1, 3000)) + "1 2 1\n")
    assert len(read_graph(path, weight=True).tails) == 3000
