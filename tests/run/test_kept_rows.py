"""What `-o` keeps of the input beside its arcs."""

import codecs
import csv

import networkx as nx
import pandas as pd
import pytest

import portfolio
from portfolio.inputs.marks import OWN_HEADER
from support import arcs_of, funnel

pytestmark = pytest.mark.slow

ARCS = [("a", "m"), ("b", "m"), ("c", "m"), ("m", "n"), ("n", "x"), ("n", "y"), ("n", "z")]
WEIGHTS = dict(zip(ARCS, [2, 3, 4, 1, 5, 6, 7.5], strict=True))
STAYING = {arc: weight for arc, weight in WEIGHTS.items() if arc != ("m", "n")}


def solved(tmp_path, name, text, output, *options):
    (tmp_path / name).write_bytes(text if isinstance(text, bytes) else text.encode())
    funnel("solve", name, "-o", output, *options, cwd=tmp_path)
    assert portfolio.is_funnel(tmp_path / output)
    return tmp_path / output


def rows_of(path, delimiter=","):
    return list(csv.DictReader(path.read_text("utf-8-sig").splitlines(), delimiter=delimiter))


def weights_of(path, weight=True):
    graph = portfolio.read_graph(path, weight=weight)
    return dict(zip(arcs_of(graph), graph.weights.fractions(), strict=True))


@pytest.mark.parametrize("options", [[], ["--weighted"], ["--weight", "cost"], ["--reproducible"]], ids=str)
@pytest.mark.parametrize(("output", "delimiter"), [("out.csv", ","), ("out.tsv", "\t")])
def test_kept_rows_keep_their_other_columns(tmp_path, options, output, delimiter):
    text = "note,to,cost,from\n" + "".join(f'"={u}, {v}",{v},{weight},{u}\n' for (u, v), weight in WEIGHTS.items())
    path = solved(tmp_path, "jobs.csv", text, output, *options)
    rows = rows_of(path, delimiter)
    assert list(rows[0])[:4] == OWN_HEADER
    assert [(row["note"], row["cost"]) for row in rows] == [(f"'={u}, {v}", str(w)) for (u, v), w in STAYING.items()]
    assert weights_of(path) == weights_of(path, "cost") == STAYING
    funnel("solve", path, "-o", again := tmp_path / f"again-{output}", *options)
    no_labels = dict.fromkeys(OWN_HEADER[2:])
    assert [row | no_labels for row in rows_of(again, delimiter)] == [row | no_labels for row in rows]


def test_titles_that_we_use_too_stay_apart(tmp_path):
    text = "job,feeds,source,weight,km\n" + "".join(f"{u},{v},wiki,9,{w}\n" for (u, v), w in WEIGHTS.items())
    columns = ["--source-column", "job", "--target-column", "feeds"]
    path = solved(tmp_path, "jobs.csv", text, "out.csv", *columns, "--weight", "km")
    assert list(rows_of(path)[0].items())[4:] == [("source (input)", "wiki"), ("weight", "9"), ("km", "2")]
    assert weights_of(path, "km") == STAYING


@pytest.mark.filterwarnings("ignore:.*duplicate arc")
def test_rows_with_lists_cycles_and_no_arcs(tmp_path):
    text = 'name,children,owner\na,m,1\nb,m,2\nc,m,3\nm,n,4\nlone,,5\nn,"x, y, z, w",6\nw,"n, x",7\nx,,8\ny,,9\nz,,0\n'
    path = solved(tmp_path, "jobs.csv", text, "out.csv", "--condense")
    rows = [f"{row['source']}>{row['target']} {row['owner']}" for row in rows_of(path)]
    assert ", ".join(rows) == "a>m 1, b>m 2, c>m 3, m> 4, lone> 5, n>x 6, n>y 6, n>z 6, n>x 7, x> 8, y> 9, z> 0"
    assert set(portfolio.read_graph(path).names) == {*"abcmnxyz", "lone"}


def test_a_deleted_vertex_takes_its_rows_along(tmp_path):
    text = "source,target,weight,kind\n" + "".join(f"{u},{v},{w},{u}{v}\n" for (u, v), w in WEIGHTS.items())
    (tmp_path / "keep.txt").write_text("n\n")
    path = solved(tmp_path, "jobs.csv", text, "out.csv", "--delete", "vertices", "--keep", "keep.txt")
    rows = [(row["source"], row["target"], row["kind"]) for row in rows_of(path)]
    assert rows == [*(("n", v, f"n{v}") for v in "xyz"), *((v, "", "") for v in "abc")]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-8"])
def test_excel_s_mark_semicolons_and_commas_stay(tmp_path, encoding):
    text = "source;target;weight\nKöln;Bonn;1,5\n".encode(encoding)
    path = solved(tmp_path, "roads.csv", text, "out.csv", "--table", "table.csv")
    for written in (path, tmp_path / "table.csv"):
        assert written.read_bytes().startswith(codecs.BOM_UTF8) == (encoding != "utf-8")
        assert [(row["source"], row["weight"]) for row in rows_of(written, ";")] == [("Köln", "1,5")]
        assert weights_of(written) == {("Köln", "Bonn"): 1.5}


@pytest.mark.parametrize("suffix", [".xlsx", ".parquet"])
def test_workbooks_and_parquet_keep_their_columns(tmp_path, suffix):
    frame = pd.DataFrame([(*arc, f"é{arc[0]}") for arc in ARCS], columns=["source", "target", "owner"])
    (frame.to_excel if suffix == ".xlsx" else frame.to_parquet)(tmp_path / f"jobs{suffix}", index=False)
    funnel("solve", tmp_path / f"jobs{suffix}", "-o", path := tmp_path / "out.csv")
    assert [row["owner"] for row in rows_of(path)] == [f"é{u}" for u, _ in STAYING]
    assert path.read_bytes().startswith(codecs.BOM_UTF8) == (suffix == ".xlsx")


@pytest.mark.parametrize("options", [[], ["--weighted"]], ids=str)
def test_networkx_gets_its_dictionaries_back(tmp_path, options):
    graph = nx.DiGraph([(*arc, {"weight": weight, "color": "dark red"}) for arc, weight in WEIGHTS.items()])
    text = "\n".join(nx.generate_edgelist(graph))
    path = solved(tmp_path, "graph.txt", text, "out.txt", *options)
    graph.remove_edge("m", "n")
    assert nx.to_dict_of_dicts(nx.read_edgelist(path, create_using=nx.DiGraph)) == nx.to_dict_of_dicts(graph)
    table = solved(tmp_path, "graph.txt", text, "out.csv", *options)
    assert rows_of(table)[0]["attributes"] == "{'weight': 2, 'color': 'dark red'}"
    assert weights_of(path) == weights_of(table) == STAYING


def test_an_edge_list_keeps_its_further_numbers(tmp_path):
    text = "".join(f"{u} {v} {weight} 1700000000\n" for (u, v), weight in WEIGHTS.items())
    assert funnel("solve", "-", "-o", "-", input=text).stdout.splitlines()[1] == "a m 2 1700000000"
    assert (
        solved(tmp_path, "graph.txt", text, "out.txt", "--weighted").read_text().splitlines()[1] == "a m 2 1700000000"
    )


@pytest.mark.parametrize("suffix", [".txt", ".csv", ".dot", ".graphml", ".json"])
@pytest.mark.parametrize(
    ("name", "opening", "line", "end"),
    [("g.txt", "", "{} {} {}\n", ""), ("g.dot", "digraph {", "{} -> {} [weight={}];", "}")],
    ids=["list", "dot"],
)
def test_unused_weights_are_written(tmp_path, suffix, name, opening, line, end):
    text = opening + "".join(line.format(*arc, weight) for arc, weight in WEIGHTS.items()) + end
    assert weights_of(solved(tmp_path, name, text, f"out{suffix}")) == STAYING


def test_a_kept_arc_keeps_its_weight_and_no_point_looks_like_thousands(tmp_path):
    (tmp_path / "keep.txt").write_text("a b\n")
    text = "digraph { a -> b [weight=1.125]; b -> c [weight=950] }"
    path = solved(tmp_path, "g.dot", text, "out.csv", "--weighted", "--keep", "keep.txt")
    assert [row["weight"] for row in rows_of(path)] == ["1.1250", "950"]


def test_unused_weights_that_cannot_be_read_stop_nothing(tmp_path):
    (path := tmp_path / "g.dot").write_text("digraph { a -> b [weight=-1] }")
    done = funnel("solve", path, "-o", "-")
    assert ("is negative" in done.stderr, done.stdout.splitlines()[1:]) == (True, ["a b"])
