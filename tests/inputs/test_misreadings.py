"""Signs in the finished graph, the types that may name vertices, and advice that was tried."""

import datetime
import io
import re
import shlex
import uuid

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from pyarrow import parquet

import portfolio
from portfolio import InputError
from portfolio.inputs.objects import raw_graph
from support import arcs_of, funnel

ARCS = [(0, 2), (1, 2), (2, 3), (2, 4), (3, 5), (4, 5)]
TAILS, HEADS = zip(*ARCS, strict=True)


def rows(tail="v{}".format, head="v{}".format, line="{},{}"):
    return "".join(line.format(tail(u), head(v)) + "\n" for u, v in ARCS)


def long_id(v):
    return 1541000000000000001 + 1000003 * v


@pytest.mark.parametrize(
    ("text", "notice"),
    [
        ("source,target\n" + rows(long_id, lambda v: float(long_id(v))), "rounded"),
        ("source,target\n" + rows(*[lambda v: f"{1e11 + v * 1e6:.5E}"] * 2), "rounded"),
        ("source,target\n" + rows(*[lambda v: f"154100000000{v}000000"] * 2), "rounded"),
        ("source,target\n" + rows(str, "{:03}".format), "'2' and '002' are one number"),
        ("source,target\n" + rows("{}.5".format, "{}.50".format), "are one number"),
        ("source,target\n" + rows("\x1b[32mv{}\x1b[0m".format), "control code"),
        ("source,target\n" + rows("v{}".format, "w{}".format), "no arc starts where another ends"),
        ("up,down\n" + rows() + "up,down\n" + rows(), "if it is a header, pass --header"),
        ("subject\tverb\tobject\n" + rows(line="{}\tfeeds\t{}"), "if it is a header"),
        ("#tag v2\n" + rows(line="{} {}"), "skipped as comments"),
        ("%tag 02\n01 03\n01 02\n02 05\n03 05\n", "skipped as comments"),  # its first row is tried as counts
    ],
    ids=range(11),
)
def test_a_sign_of_a_misreading_gets_a_notice(assert_guess, text, notice):
    assert_guess(text, notice)


@pytest.mark.parametrize(
    "text",
    [
        "source,target\n" + rows(long_id, long_id),
        "source,target\n" + rows("{:03}".format, "{:03}".format),
        "source,target\na,b\na,c\na,d\na,e\n",
        "#Node1\tNode2\n" + rows(line="{}\t{}\t0.5"),
        "#v0 v3\n" + rows(line="{} {}"),
        'digraph { raw [shape=record, label="<a> A|<b> B"]; raw:a -> x:n; raw:b:s -> x:e; x -> y }',
    ],
    ids=range(6),
)
def test_their_clean_neighbors_get_none(read, text):
    assert not read(text).notices


def test_a_repeated_header_of_usual_words_is_skipped(assert_guess):
    graph = assert_guess("step,next\n" + rows() + "step,next\nv5,v6\n", "line 1 was read as a header")
    assert len(graph.names) == len(graph.tails) == 7


def as_file_and_object(read, tails, heads):
    table = pa.table({"source": tails, "target": heads})
    parquet.write_table(table, file := io.BytesIO())
    return [lambda: read(file.getvalue()), lambda: raw_graph(table)]


def column(ends, spell, kind=None):
    return pa.array(list(map(spell, ends)), kind)


@pytest.mark.parametrize(
    ("tail", "head"),
    [
        (lambda v: b"v%d" % v, "v{}".format),
        (int, str),
        (int, float),
        (lambda v: datetime.date(2020, 1, 1 + v),) * 2,
        (lambda v: " " * v + "x",) * 2,
    ],
    ids=range(5),
)
def test_a_table_gives_the_same_graph_as_a_file_and_as_an_object(read, tail, head):
    for make in as_file_and_object(read, column(TAILS, tail), column(HEADS, head)):
        result = portfolio.solve(make())
        assert (result.vertices, result.arcs, result.distance) == (6, 6, 1)


@pytest.mark.parametrize(
    ("spell", "kind", "cause"),
    [
        (lambda v: float(long_id(v)), pa.float64(), "rounded"),
        (lambda v: 2.0**24 + 2 * v, pa.float32(), "rounded"),
        (lambda v: v % 2 == 0, pa.bool_(), "the type bool"),
        (lambda v: v.to_bytes(8), pa.binary(8), r"the type fixed_size_binary\[8\]"),
    ],
)
def test_other_types_are_refused_by_name(read, spell, kind, cause):
    for make in as_file_and_object(read, column(TAILS, spell, kind), column(HEADS, spell, kind)):
        with pytest.raises(InputError, match=f"the column 'source' .*{cause}"):
            make()


def test_rounded_floats_in_frames_arrays_and_pairs():
    arcs = [(float(long_id(u)), float(long_id(v))) for u, v in ARCS]
    for table in (pd.DataFrame(arcs, columns=["source", "target"]), np.array(arcs)):
        with pytest.raises(InputError, match="rounded"):
            raw_graph(table)
    assert "rounded" in raw_graph(arcs).notices[0]


def test_a_polars_column_of_objects_gives_those_objects():
    pl = pytest.importorskip("polars")
    ends = {"source": [uuid.UUID(int=v) for v in TAILS], "target": [uuid.UUID(int=v) for v in HEADS]}
    assert arcs_of(raw_graph(pl.DataFrame(ends))) == list(zip(*ends.values(), strict=True))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("text", "offered"),
    [
        ("v0 v2\nv1 v2\nv2 v3 v4\nv3 v5\nv4 v5\nv5\n", ["--format adjacency"]),
        ("from,to\nv0,v2\nv1,v2\nv2,v3;v4\nv3,v5\nv4,v5\n", ["--lists"]),
        (rows(line="[INFO] {} {}"), ["--source-column 2 --target-column 3"]),
        ("Nodes:\nv0;v1\n\n" + rows(line="1. {} --> {} x"), []),
        (rows(line="{} {} 0.5") + "v6\n", []),
        (rows(line="{} {}").replace("\n", " "), []),
    ],
    ids=range(6),
)
def test_an_option_is_offered_only_if_the_file_is_then_read_right(tmp_path, text, offered):
    (path := tmp_path / "graph").write_text(text)
    message = funnel("info", path, expect=2).stderr.partition("if the doubt is unfounded")[0]
    assert re.findall(r"--format \w+|--lists|--source-column \d --target-column \d", message) == offered
    for flags in offered:
        assert "6 vertices, 6 arcs" in funnel("info", path, *shlex.split(flags), "--strict").stdout


def test_a_refusal_shows_the_line_that_does_not_fit(read):
    with pytest.raises(InputError, match=r"line 7: expected two names, found one. The line is 'v6'$"):
        read(rows(line="{} {} 0.5") + "v6\n")
    with pytest.raises(InputError, match=r"expected 'digraph', found '\[': '\[INFO\] Scanning'"):
        read("[INFO] Scanning\n[INFO] digraph {\n", "graph.dot")
    with pytest.raises(InputError, match="not square"):
        read(",b,c,d\na,1,0,0\nb,0,1,1\n")


def test_naming_the_format_turns_a_doubt_into_a_notice(read):
    text = rows(line="the {} the {}")
    with pytest.raises(InputError, match="a further column holds a vertex name"):
        read(text)
    assert "a further column holds a vertex name" in " ".join(read(text, format="edgelist", strict=True).notices)


def test_products_and_nesting_have_limits_in_arrows_and_mermaid(read):
    side = ", ".join(f"a{i}" for i in range(20_000))
    with pytest.raises(InputError, match="400,000,000 arcs are over the limit"):
        read(f"[{side}] >> [{side.replace('a', 'b')}]\n")
    with pytest.raises(InputError, match="nested over the limit"):
        read("flowchart LR\n" + "subgraph s\n" * 101 + "a --> b\n" + "end\n" * 101)
    assert len(read("flowchart LR\n" + "subgraph s\na --> b\nend\n" * 101).tails) == 101


def test_a_name_with_a_space_among_numbered_vertices_is_refused(read):
    with pytest.raises(InputError, match="line 3: the number of columns changes"):
        read("1 2 0.5\n2 3 1.5\nNew York 2 2.5\n")
