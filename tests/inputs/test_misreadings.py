"""Signs in the finished graph, the types that may name vertices, and what a refusal says."""

import datetime
import io
import itertools
import uuid

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from pyarrow import parquet

import portfolio
from portfolio import InputError
from portfolio.inputs.objects import raw_graph
from support import arcs_of

ARCS = [(0, 2), (1, 2), (2, 3), (2, 4), (3, 5), (4, 5)]
TAILS, HEADS = zip(*ARCS, strict=True)


def rows(tail="v{}".format, head="v{}".format, line="{},{}"):
    return "".join(line.format(tail(u), head(v)) + "\n" for u, v in ARCS)


def long_id(v):
    return 1541000000000000001 + 1000003 * v


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("source,target\n" + rows(long_id, lambda v: float(long_id(v))), "rounded"),
        ("source,target\n" + rows(*[lambda v: f"{1e11 + v * 1e6:.5E}"] * 2), "rounded"),
        ("source,target\n" + rows(*[lambda v: f"154100000000{v}000000"] * 2), "rounded"),
        ("source,target\n" + rows(str, "{:03}".format), "'2' and '002' differ only in spelling"),
        ("source,target\n" + rows("\x1b[32mv{}\x1b[0m".format), "control code"),
        ("up,down\n" + rows() + "up,down\n" + rows(), "line 1: this could be a header or an arc: up, down"),
        (rows(line="{} {} v2"), "a further column under no known header holds 'v2'"),
        ("#tag v2\n" + rows(line="{} {}"), "starts like a comment"),
        ("parent,child\nNULL,v0\n" + rows(), "line 2: 'NULL' looks like a missing value"),
        ("0,10,30\n1,20,30\n2,30,40\n3,30,50\n", "further columns look like vertices"),
        ("0,1\n5,3\n2,3\n3,4\n", "line 1: this could be a header or an arc"),
        ("ID,Days,Predecessors\n1,3,\n2,1,1\n3,1,1FS+2 days\n", r"line 4: '1FS\+2' is under Predecessors, but no row"),
        ("Task,Needs\nA,-\nB,-\nC,AB\n", "line 4: 'AB' is under Needs, but no row has that Task"),
        ("ID,Predecessors\n1,0\n2,1\n3,1\n", "line 2: '0' is under Predecessors"),
        ("from,to,km\na,b,1\nb,c,2\nTotal,,3\n", "line 4: this row has the amount 3, but an empty end"),
        ("from,to\na,b\n,c\nb,d\n", "line 3: this row's first end is empty"),
        (rows() + "Total,6\n", "line 7: the last row, 'Total' and '6', looks like a total"),
        (rows(line="{} {}") + "6 rows\n", "line 7: .* looks like a total"),
        (",a,b,All\na,0,1,1\nb,0,0,0\nAll,0,1,1\n", "line 4: the last row looks like a total"),
        ("task,needs\na,\nb,\nc,a\n,b\n", "line 5: this row's id is empty"),
        ("ID,Predecessor\n1,\n2,\n3,1\n3,2FS+1\n", r"line 5: '2FS\+1' is under Predecessor, but no row"),
        *((rows() + f"{word},v5\n", "line 7: .* missing value") for word in ("(null)", "NaT", "?", "\N{DITTO MARK}")),
        *((rows() + f"{mark}v0{mark},v5\n", "differ only in spelling") for mark in ("'", "`", "**")),
        ("digraph { a -> b [color=transparent] }", "invisible"),
        ("a -> b(1)\nb -> c(2)\n", "line 1: .* cut in the wrong place"),
        ("from,to,direction\na,b,forward\nc,b,reverse\n", "line 3: .* runs backward"),
        ("source,target\n" + rows() + 'v5,"x, y"\n', "line 8: the name 'x, y' looks like a list"),
        ("From,To\n" + rows() + "\nNode,Color\nv0,red\n", "line 9: 'Node' and 'Color', below an empty row"),
        ("From,To\n" + rows() + ",\nColors,\nNode,Color\nv0,red\n", "line 9: 'Node' and 'Color', below an empty row"),
        ("From,To\na,b\nb,c\n\n\nPrepared by,J. Smith", "line 6: .* may be a footer"),
        ("from,to,km\na,b,1\na,c,3\na,Total,4\nb,c,2\n", "line 4: this row with 'Total' looks like a subtotal"),
        ("from,to,n\na,c,0.1\nb,c,0.2\nAll,c,0.3\n", "line 4: this row with 'All' looks like a subtotal"),
        ("from,to,Freq\na,x,1\nb,x,0\na,y,3\nb,y,2\n", "line 3: every tail is paired with every head"),
        ("Task,Prerequisite\nA,\nB,A\nC,A or B\n", "line 4: 'or' is under Prerequisite, but no row"),
        ("id,parent_id\n1,-1\n2,1\n4,-1\n", "line 2: '-1' is under parent_id"),
        ("a -> b   b -> c\n", "line 1: several words follow the arrow"),
        ("[1] a->b b->c a->c\n", "line 1: several words follow the arrow"),
        ('{"a": {}, "b": {"boss": "a"}, "c": {"boss": "a"}}', "'boss', could be fields of records"),
        ('{"a": {"duration": 3}, "b": {"duration": 4}}', "'duration', could be fields of records"),
        ('{"edges": [{"from": 1, "to": 2, "arrows": "from"}]}', r"edges\[0\]: .* arrowhead at its tail"),
        ('[{"source": ["a"], "target": ["b"]}, {"source": null, "target": ["a"]}]', "both ends hold lists"),
        ("source,target,value\na,b,5\nb,c,3\nTotal,2 links,8\n", "line 4: the last row, 'Total' and '2 links'"),
        ("source,target,value\na,x,5.0\nb,x,\na,y,2.0\nb,y,3.0\n", "line 3: every tail is paired"),
        ('{"a": {"x": 5, "y": 2}, "b": {"x": null, "y": 3}}', "a zero or missing value may mean no arc"),
        ("Load data -> Clean data: 5\nClean data -> Train model: 3\n", "line 1: some text is set off by a colon"),
        ("Main: a -> b\nSide: a -> c\n", "line 1: some text is set off by a colon"),
        ('{"jobs": {"build": {"on": "u"}, "test": {"needs": ["build"]}}}', "'needs' under 'jobs' and 'test'"),
        ('{"tasks": {"a": {"parent": null}, "b": {"parent": "a"}}}', "'parent' under 'tasks' and 'b'"),
        ("part,qty\na,7\nb,0\nGrand Total,7\n", "line 4: the last row, 'Grand Total' and '7'"),
        ("", "it is empty"),
        ("source,target\n", "there is no graph in it"),
    ],
    ids=itertools.count(),
)
def test_a_sign_of_a_misreading_is_refused(assert_doubt, text, cause):
    assert_doubt(text, cause)


@pytest.mark.parametrize(
    "text",
    [
        "source,target\n" + rows(long_id, long_id),
        "source,target\n" + rows("{:03}".format, "{:03}".format),
        "source,target\na,b\na,c\na,d\na,e\n",
        "#Node1\tNode2\n" + rows(line="{}\t{}\t0.5"),
        "source,target\n" + rows("v{}".format, "w{}".format),
        "source,target\n" + rows("1.{}".format, "1.{}0".format),
        "source,target\nsource,a\na,sink\n",
        "v8 v9\n" + rows(line="{} {}"),
        "qb3 x7c\n" + "".join(f"{a}b7 x{a}3\n" for a in "cdefghijklmnopq"),
        "0,1\n1,2\n2,3\n",
        "source | target\n-------+-------\n" + rows(line="{} | {}") + "(6 rows)\n",
        "source,target\n------,------\n" + rows(),
        "source,target\nDesign,Design Review\nDesign Review,Review\n",
        "source,target\nv1,7\nv1,8\nv2,9\n",
        'source,target\n"Doe, Jane",p1\n"Roe, Rick",p1\n',
        'source,target\nNew York,Boston\nBoston,"Salem, MA"\n',
        'source,target\na,"x, y"\n"x, y",b\n',
        "#v0 v3\n" + rows(line="{} {}"),
        "from,to\na,b\nb,c\n\nx,y\ny,z\n\n",
        "from,to\r\r\nale,bar\r\r\nbar,cup\r\r\nrye,malt\r\r\n",
        "from,to,value\nWages,Total,9\nTips,Total,1\nTotal,Rent,6\nTotal,Food,4\n",
        "id,from,to,km\n0,a,x,1\n1,b,x,2\n2,a,y,3\n3,b,y,2\n",
        "from,to\n1,apple\n2,pear\n3,fig\n",
        "from,to,note\na,x,\nb,x,\na,y,\nb,y,\n",
        "Plan -> Build -> Go live\n",
        "design -> code review -> release\n",
        "Step 1: Load -> Step 2: Clean\nStep 2: Clean -> Step 3: Train\n",
        "from,to,cost\na,x,0\na,y,4\nb,x,3\nb,y,5\n",
        "from,to,weight\na,sum,1\na,b,1\nb,sum,1\nall,a,1\n",
        "from,to,lag\na,x,0\nb,x,1\nb,y,0\n",
        'digraph { raw [shape=record, label="<a> A|<b> B"]; raw:a -> x:n; raw:b:s -> x:e; x -> y }',
    ],
    ids=itertools.count(),
)
def test_their_ordinary_neighbors_are_read_without_a_notice(read, text):
    assert not [notice for notice in read(text).notices if "weights are ignored" not in notice]


@pytest.mark.parametrize(
    "text",
    [
        "ID,Name,Duration,Predecessors\n1,x,2,\n2,y,2,1\n3,z,3,1;2\n",
        "Plan\nCode,After\n1,none\n2,1\n3,1 2\n",
        "Activity,Immediate predecessors\n1,\N{EM DASH}\n2,1\n3,1;2\n",
        "id,parent_id,name\n1,,x\n2,1,y\n3,1,z\n3,2,z\n",
        "job,after\n2,1\n3,1\n3,2\n",
    ],
)
def test_a_list_refers_to_the_column_that_has_its_names(read, text):
    assert arcs_of(read(text)) == [("2", "1"), ("3", "1"), ("3", "2")]


@pytest.mark.parametrize(
    "text",
    [
        *(f"alpha beta\n{mark * 5} {mark * 4}\n" + rows(line="{} {}") for mark in "-_~─"),
        "| Early job | Late job |\n|---|---|\n" + rows(line="| {} | {} |"),
        "+--+--+\n| from | to |\n+--+--+\n" + rows(line="| {} | {} |") + "+--+--+\n6 rows in set (0.00 sec)\n",
        "lag,from_task,to_task\n" + rows(line="0,{},{}"),
        "from,to\n" + rows(line="{},{},"),
        "  from to km\n" + "".join(f"{i} v{u} v{v} 5\n" for i, (u, v) in enumerate(ARCS)),
        "from|to\n" + rows(line="{}|{}") + "(6 rows)\n",
        "from to\n---- --\n" + rows(line="{} {}") + "\n(6 rows affected)\n\nCompletion time: 2024-05-01T10:00\n",
        "SRC DST\n--- ---\n" + rows(line="{} {}") + "\n6 rows selected.\n",
        "from,to,dependency\n" + rows(line="{},{},runtime"),
        "parent,child,level\n,v0,0\n,v1,0\n" + rows(line="{},{},1"),
    ],
    ids=itertools.count(),
)
def test_what_surrounds_the_arcs_is_no_arc(read, text):
    assert arcs_of(read(text)) == [(f"v{u}", f"v{v}") for u, v in ARCS]


def test_blanks_split_no_cell_of_a_table_with_a_row_per_arc(read):
    assert arcs_of(read("task,needs\nwall,dry day\nwall,sand\n")) == [("wall", "dry day"), ("wall", "sand")]


def test_a_semicolon_that_ends_each_line_is_no_delimiter(read):
    assert len(read(rows(line="{} {} ;")).tails) == 6
    with pytest.raises(InputError, match="line 1: the name 'v2;'"):
        read(rows(line="{},{};"))


@pytest.mark.parametrize("text", ["a b 1 200\nb c 950\n", "from,to,weight,\na,b,1,200\nb,c,950,\n"])
def test_a_weight_that_the_separator_cuts_is_refused(assert_doubt, text):
    assert assert_doubt(text, "weights seem to go on", weight=True).weights.values == [1, 950]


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
        (lambda v: f" x {v}",) * 2,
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
    for table in (pd.DataFrame(arcs, columns=["source", "target"]), np.array(arcs), arcs):
        with pytest.raises(InputError, match="rounded"):
            raw_graph(table)


def test_a_polars_column_of_objects_gives_those_objects():
    pl = pytest.importorskip("polars")
    ends = {"source": [uuid.UUID(int=v) for v in TAILS], "target": [uuid.UUID(int=v) for v in HEADS]}
    assert arcs_of(raw_graph(pl.DataFrame(ends))) == list(zip(*ends.values(), strict=True))


@pytest.mark.parametrize(
    "header", ["Level,Part,Subpart,Qty", "highway,name,u,v", "id,a,b,c", "Summary,Key,Blocks,Blocks"]
)
def test_columns_that_cannot_be_known_are_shown_and_none_is_proposed(read, header):
    text = f"{header}\n" + "".join(f"{i},w{i},v{u},v{v}\n" for i, (u, v) in enumerate(ARCS))
    way = "name them with --source-column and --target-column$"
    with pytest.raises(InputError, match=f"line 1: cannot tell which columns .*: {header.replace(',', ', ')}; {way}"):
        read(text)
    assert arcs_of(read(text, source_column=3, target_column=4, strict=True)) == [(f"v{u}", f"v{v}") for u, v in ARCS]


@pytest.mark.parametrize(
    "text",
    [
        "Task,Predecessor,Successor\nA,,B\nB,A,C\nC,B,\n",
        'id,parent,child\n1,,"2,3"\n2,1,\n3,1,\n',
        "Task,From,To,Depends on\nA,2024-01-01,2024-01-05,\nB,2024-01-06,2024-01-09,A\n",
    ],
)
def test_a_row_per_vertex_is_not_read_by_the_titles_of_ends(read, text):
    with pytest.raises(InputError, match="line 1: more than one pair of columns"):
        read(text)


def test_a_list_s_owner_is_not_guessed_where_it_names_no_column(read):
    with pytest.raises(InputError, match="cannot tell which columns hold the arcs: package, dependency, license"):
        read("package,dependency,license\napp,flask,BSD\napp,numpy,MIT\n")


def test_a_title_in_the_singular_is_over_whole_names(read):
    assert arcs_of(read("course,prerequisite\nCS2,Math 1\nCS3,Math 2\n")) == [("CS2", "Math 1"), ("CS3", "Math 2")]


def test_a_root_may_have_an_amount_under_a_child_s_column(read):
    assert arcs_of(read("name,parent,value\nall,,100\nx,all,40\ny,all,60\n")) == [("x", "all"), ("y", "all")]


@pytest.mark.parametrize(
    "text", ["Level,Part\n0,BIKE\n1,WHEEL\n2,SPOKE\n1,FRAME\n", "WBS,Name\n1,Plan\n1.1,Scope\n2,Build\n"]
)
def test_an_outline_is_no_list_of_arcs(read, text):
    with pytest.raises(InputError, match="cannot tell which columns hold the arcs"):
        read(text)


def test_an_indented_file_is_no_printed_frame(read):
    with pytest.raises(InputError, match="one column more than the header"):
        read("  source target\n  1 2 5\n  2 3 7\n  3 4 9\n")


def test_a_table_of_arcs_may_number_its_rows_like_its_vertices(read):
    assert arcs_of(read("id,parent,child\n1,,1\n2,1,2\n3,1,3\n4,2,4\n")) == [("1", "2"), ("1", "3"), ("2", "4")]


def test_a_refusal_shows_the_line_that_does_not_fit(read):
    with pytest.raises(InputError, match=r"line 7: expected two names, found one: 'v6'"):
        read(rows(line="{} {} 0.5") + "v6\n")
    with pytest.raises(InputError, match=r"expected 'digraph', found '\[': '\[INFO\] Scanning'"):
        read("[INFO] Scanning\n[INFO] digraph {\n", "graph.dot")
    with pytest.raises(InputError, match="not square"):
        read(",b,c,d\na,1,0,0\nb,0,1,1\n")


def test_naming_the_format_overrules_no_doubt(assert_doubt):
    assert_doubt(rows(line="{} {} v2"), "a further column", format="edgelist")


def test_products_of_arrows_have_a_limit(read):
    side = ", ".join(f"a{i}" for i in range(20_000))
    with pytest.raises(InputError, match="400,000,000 arcs are over the limit"):
        read(f"[{side}] >> [{side.replace('a', 'b')}]\n")


def test_a_name_with_a_space_among_numbered_vertices_is_refused(read):
    with pytest.raises(InputError, match="line 3: the number of columns changes"):
        read("1 2 0.5\n2 3 1.5\nNew York 2 2.5\n")


def test_neighbors_on_json_nodes_must_be_among_the_links(read, assert_doubt):
    nodes = '"nodes": [{"id": "a"}, {"id": "b"}, {"id": "c", "parents": ["a", "b"]}]'
    assert len(arcs_of(read(f'{{{nodes}, "links": [["a", "c"], ["b", "c"]]}}'))) == 2
    assert arcs_of(assert_doubt(f'{{{nodes}, "links": [["a", "c"]]}}', "'parents' lists 'b'")) == [("a", "c")]


@pytest.mark.parametrize(
    "text",
    ["*Vertices 2\n*Matrix\n0 1e-400\n0 0\n", "%%MatrixMarket matrix array real general\n2 2\n0\n0\n1e-400\n0\n"],
    ids=["pajek", "matrix market"],
)
def test_an_entry_too_small_for_a_float_is_an_arc(read, text):
    assert len(arcs_of(read(text))) == 1


def test_a_matrix_with_more_titles_than_columns_is_refused(read):
    with pytest.raises(InputError, match="entries for a square matrix"):
        read("x,y,a,b\na,0,1\nb,0,0\n", format="matrix")


def test_a_weight_in_quotes_has_the_conventions_of_text(read):
    links = (
        '{{"links": [{{"source": "a", "target": "b", "weight": {}}}, {{"source": "b", "target": "c", "weight": 950}}]}}'
    )
    assert (
        read(links.format("1.200"), weight=True).weights.values
        == read("a b 1.2\nb c 950\n", weight=True).weights.values
    )
    for make in (lambda: read(links.format('"1.200"'), weight=True), lambda: raw_graph([(0, 1, "1.200")], True)):
        with pytest.raises(InputError, match="before decimals or between thousands"):
            make()
