"""The user's own table, with the verdict in a further column."""

import csv
import io
import pickle

import networkx as nx
import pandas as pd
import polars as pl
import pytest

import portfolio
from support import funnel, funnel_json

ARCS = [("a", "m"), ("b", "m"), ("c", "m"), ("m", "n"), ("n", "x"), ("n", "y"), ("n", "z")]
VERDICTS = ["deleted" if arc == ("m", "n") else "kept" for arc in ARCS]
FRAME = pd.DataFrame(
    {"owner": [f"team {i}" for i in range(7)], "job": [u for u, _ in ARCS], "feeds": [v for _, v in ARCS]}
)
COLUMNS = {"source_column": "job", "target_column": "feeds"}


@pytest.mark.parametrize("reproducible", [False, True])
def test_a_frame_comes_back_with_its_index_and_types(reproducible):
    frame = FRAME.assign(since=pd.date_range("2020-01-01", periods=7)).astype({"owner": "category"}).iloc[::-1]
    before = frame.copy()
    result = portfolio.solve(frame, reproducible=reproducible, **COLUMNS)
    pd.testing.assert_frame_equal(result.to_pandas(), frame.assign(funnel_verdict=VERDICTS[::-1]))
    pd.testing.assert_frame_equal(frame, before)


@pytest.mark.parametrize("suffix", [".csv", ".tsv", ".xlsx", ".parquet", ".json"])
def test_a_file_gives_the_frame_that_was_written(suffix, tmp_path):
    frame, path = FRAME.assign(cost=range(-3, 4), code=[f"00{i}" for i in range(7)]), tmp_path / f"jobs{suffix}"
    if suffix == ".json":
        frame.to_json(path, orient="records")
    else:
        method = {".xlsx": frame.to_excel, ".parquet": frame.to_parquet}.get(suffix, frame.to_csv)
        method(path, index=False, **{"sep": "\t"} if suffix == ".tsv" else {})
    graph = pickle.loads(pickle.dumps(portfolio.read_graph(path, **COLUMNS)))
    for result in (portfolio.solve(path, **COLUMNS), portfolio.solve(graph)):
        assert result.to_pandas().to_dict("list") == frame.assign(funnel_verdict=VERDICTS).to_dict("list")


@pytest.mark.parametrize(
    "graph",
    [
        [(u, v, {"cost": 2}) for u, v in ARCS],
        nx.MultiDiGraph([(u, v, {"cost": 2}) for u, v in ARCS]),
        pl.DataFrame([(u, v, 2) for u, v in ARCS], ["source", "target", "cost"], orient="row"),
    ],
    ids=lambda graph: type(graph).__name__,
)
def test_other_objects_give_a_row_per_arc(graph):
    rows = portfolio.solve(graph).to_pandas().itertuples(index=False, name=None)
    assert sorted(rows) == [(*arc, 2, verdict) for arc, verdict in zip(ARCS, VERDICTS, strict=True)]


def test_rows_with_lists_gaps_repeats_and_cycles(tmp_path):
    path = tmp_path / "jobs.csv"
    path.write_text('name,children\na,m\nb,m\nc,m\nm,"n, w"\nlone,\nn,"x, y, z"\nw,m\nm,n\n')
    verdicts = portfolio.solve(path, condense=True, as_written=True).to_pandas().funnel_verdict.tolist()
    assert verdicts == ["kept", "kept", "kept", "partly deleted: m -> n", "", "kept", "contracted", "deleted"]


def test_the_rows_of_a_deleted_vertex_are_deleted():
    frame = portfolio.solve(ARCS, delete="vertices", keep=["m"]).to_pandas()
    assert frame.funnel_verdict.tolist() == ["kept"] * 3 + ["deleted"] * 4


def test_the_written_table_stays_text_and_serves_for_the_next_step(tmp_path):
    named = [(f"@{u}", f"@{v}") for u, v in ARCS]
    path, first, second = (tmp_path / f"{name}.csv" for name in ("jobs", "first", "second"))
    path.write_text("from;to;share;note\n" + "".join(f'{u};{v};-0,5;"=1;""2"""\n' for u, v in named))
    funnel("solve", path, "--table", first)
    rows = list(csv.reader(io.StringIO(first.read_text()), delimiter=";"))
    assert rows[0] == ["from", "to", "share", "note", "funnel_verdict"]
    assert rows[4] == ["'@m", "'@n", "-0,5", '\'=1;"2"', "deleted"]
    assert funnel_json("solve", first, "--table", second)["deleted_arcs"] == [["@m", "@n"]]
    assert second.read_text() == first.read_text()


def test_graph_files_and_edge_lists_get_a_header(tmp_path):
    (dot := tmp_path / "graph.dot").write_text("digraph { a -> b [weight=1.50] }")
    assert (
        funnel("solve", dot, "--weighted", "--table", "-").stdout
        == "source,target,weight,funnel_verdict\na,b,1.5,kept\n"
    )
    funnel("solve", "-", "-o", written := tmp_path / "funnel.txt", input="a m\nb m\nm x\nm y\n")
    assert funnel("solve", written, "--table", "-").stdout.count(",kept\n") == 3
    assert "end the name in .csv or .tsv" in funnel("solve", dot, "--table", "out.xlsx", expect=2).stderr


def test_column_keywords_need_a_table():
    with pytest.raises(portfolio.InputError, match="no named columns"):
        portfolio.solve(nx.DiGraph(ARCS), **COLUMNS)


def test_arcs_inside_a_deleted_contracted_vertex_are_deleted():
    arcs = [*ARCS, ("n", "w"), ("w", "n"), ("a", "v"), ("v", "a")]
    frame = portfolio.solve(arcs, delete="vertices", condense=True, keep=["m"]).to_pandas()
    assert frame.funnel_verdict.tolist()[-4:] == ["deleted", "deleted", "contracted", "contracted"]


def test_dictionaries_labels_and_unused_weights_are_in_the_table(tmp_path):
    lines = funnel("solve", "-", "--table", "-", input="a b {'color': 'red', 'weight': 2}\nb c {}\n").stdout
    assert list(csv.reader(io.StringIO(lines))) == [
        ["source", "target", "attributes", "funnel_verdict"],
        ["a", "b", "{'color': 'red', 'weight': 2}", "kept"],
        ["b", "c", "{}", "kept"],
    ]
    (dot := tmp_path / "graph.dot").write_text("digraph { n0 [label=Load]; n1 [label=Clean]; n0 -> n1 [weight=3] }")
    assert funnel("solve", dot, "--table", "-").stdout.splitlines() == [
        "source,target,weight,source_label,target_label,funnel_verdict",
        "n0,n1,3,Load,Clean,kept",
    ]
