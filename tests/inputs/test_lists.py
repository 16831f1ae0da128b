"""Lists of a graph's arcs and vertices are read like graphs, with the help of the graph's names and columns."""

import pandas as pd
import pytest

import portfolio
from support import funnel, funnel_json

TABLE = "owner,job,feeds\nann,#1,#3\nbob,#2,#3\ncy,#3,#4\ncy,#3,#5\n"
COLUMNS = {"source_column": "job", "target_column": "feeds"}
YED = """<graphml><graph edgedefault="directed">{}</graph></graphml>""".format(
    "".join(f'<node id="n{i}"><data><y:NodeLabel>{v} job</y:NodeLabel></data></node>' for i, v in enumerate("abmxy"))
    + "".join(f'<edge source="n{u}" target="n{v}"/>' for u, v in [(0, 2), (1, 2), (2, 3), (2, 4)])
)


@pytest.fixture
def save(tmp_path):
    def save(name, text):
        (tmp_path / name).write_text(text)
        return tmp_path / name

    return save


@pytest.mark.parametrize(
    "text",
    [
        "# must stay\n#1 #3\n#2 #3\n#3 #5\n",
        "#1 -> #3\n# and\n#2 -> #3\n#3 -> #5\n",
        "#1,#3\n#2,#3\n#3,#5\n",
        "feeds,why,job\n#3,x,#1\n#3,y,#2\n#5,z,#3\n",
        "ann,#1,#3\nbob,#2,#3\ncy,#3,#5\n",
    ],
)
def test_a_list_takes_the_graph_s_names_and_columns(save, text):
    assert portfolio.solve(save("g.csv", TABLE), keep=save("keep", text), **COLUMNS).deleted_arcs == [("#3", "#4")]


def test_a_list_may_be_a_frame_and_numbers_stand_for_a_file_s_names(save):
    frame = pd.read_csv(save("g.csv", TABLE))
    assert portfolio.solve(frame, keep=frame.drop(2), **COLUMNS).deleted_arcs == [("#3", "#4")]
    path = save("g.txt", "1 3\n2 3\n3 4\n3 5\n")
    assert portfolio.solve(path, keep=[(1, 3), (3, 4), (3, 5)]).deleted_arcs == [("2", "3")]
    assert portfolio.solve(path, keep=pd.DataFrame({"id": [1, 3, 4, 5]}), delete="vertices").deleted_vertices == ["2"]


@pytest.mark.parametrize("reverse", [[], ["--reverse"]])
@pytest.mark.parametrize("text", ["from,to\na,m\nb,m\nm,x\nm,y\n", "job,needs\na,\nb,\nm,a;b\nx,m\ny,m\n"])
def test_a_table_of_verdicts_lists_its_deleted_rows(save, tmp_path, text, reverse):
    graph, table = save("g.csv", text), tmp_path / "verdicts.csv"
    first = funnel_json("solve", graph, "--table", table, *reverse)
    assert funnel_json("verify", graph, "--arcs", table, *reverse)["distance"] == 1
    again = funnel_json("solve", graph, "--start", table, *reverse)
    assert (again["deleted_arcs"], again["restored_arcs"]) == (first["deleted_arcs"], [])


@pytest.mark.parametrize("line", ["- {} -> {}\n", '"{}" -> "{}"\n', "{} -> {}  # why\n"])
def test_a_list_may_have_arrows_in_any_form(save, line):
    keep = save("keep", "".join(line.format(*arc) for arc in ("am", "bm", "mx")))
    assert portfolio.solve(save("g.txt", "a m\nb m\nm x\nm y\n"), keep=keep).deleted_arcs == [("m", "y")]


def test_a_drawing_s_labels_name_its_vertices(save):
    keep = save("keep", "a job -> m job\nn1 (b job) -> n2 (m job)\nn2 -> x job\n")
    assert portfolio.solve(save("g.graphml", YED), keep=keep).deleted_arcs == [("n2", "n4")]


def test_a_list_has_notices_and_doubts_too(save):
    graph, keep = save("g.txt", "a m\nb m\nm x\nm y\n"), save("keep.csv", "Must stay\nfrom,to\na,m\n")
    done = funnel("solve", graph, "--keep", keep, "--json")
    assert done.stderr.count("keep.csv: the text above") == done.stdout.count("keep.csv: the text above") == 1
    assert "strict reading refuses" in funnel("solve", graph, "--keep", keep, "--strict", expect=2).stderr
    with pytest.raises(portfolio.InputError, match="line 3: this row's first end is empty"):
        portfolio.solve(graph, start=save("start.csv", "from,to\nm,x\n,y\n"))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("1 3 2 3\n", "line 1: this line names more than two vertices"),
        ("1,3,\n3,x,\n2,3,x\n", "line 3: this line names more than two vertices"),
        ("source,target,keep\n1,3,yes\n2,3,No\n", "the column 'keep' may say which rows are meant"),
    ],
)
def test_no_part_of_a_list_is_dropped(save, text, cause):
    graph = save("g.txt", "1 3 1\n2 3 2\n3 x 3\n3 y 3\n")
    with pytest.raises(portfolio.InputError, match=cause):
        portfolio.solve(graph, keep=save("keep", text))
    assert portfolio.solve(graph, weight=True, keep=save("keep", "1 3 1\n2 3 2\n")).distance == 3
