"""A table is the same graph in every form, as a file and as an object."""

import io
import json
import random
import sqlite3
from collections import namedtuple

import networkx as nx
import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from pyarrow import parquet

from portfolio import InputError
from portfolio.inputs.objects import raw_graph
from support import arcs_of


def polars(frame):
    return pytest.importorskip("polars").DataFrame(frame.astype(object).where(frame.notna(), None).to_dict("list"))


def sparse(kind, *arguments, **settings):
    return getattr(pytest.importorskip("scipy.sparse"), kind)(*arguments, **settings)


def written(write, **settings):
    write(file := io.BytesIO(), **settings)
    return file.getvalue()


def sheet(frame, **settings):
    pytest.importorskip("openpyxl")
    return written(frame.to_excel, engine="openpyxl", **settings)


def markdown(frame):
    rows = [line.split(",") for line in frame.to_csv(index=False).splitlines()]
    return "".join(f"| {' | '.join(row)} |\n" for row in (rows[0], ["---"] * len(rows[0]), *rows[1:])).encode()


def database_rows(frame):
    connection = sqlite3.connect(":memory:")
    frame.to_sql("arcs", connection, index=False)
    connection.row_factory = sqlite3.Row
    rows = connection.execute("select * from arcs").fetchall()
    connection.close()
    return rows


def in_chunks(table):
    return pa.concat_tables([table.slice(0, 2), table.slice(2)])


def ends_as_index(frame):
    return frame.set_index([title for title in frame if title not in ("weight", "note")])


# Each form is made of a frame. Those that are bytes are saved as files.
ARC_FORMS = {
    "csv": lambda frame: frame.to_csv(index=False).encode(),
    "csv with index": lambda frame: frame.to_csv(sep=";").encode(),
    "tsv": lambda frame: frame.to_csv(sep="\t", index=False).encode("utf-16"),
    "markdown": markdown,
    "fenced csv": lambda frame: f"```csv\n{frame.to_csv(index=False)}```\n".encode(),
    "sheet": lambda frame: sheet(frame, startrow=1, startcol=1),
    "parquet": lambda frame: written(frame.to_parquet),
    "parquet with index": lambda frame: written(ends_as_index(frame).to_parquet),
    "parquet in groups": lambda frame: written(frame.astype("category").to_parquet, row_group_size=3),
    "json lines": lambda frame: frame.to_json(orient="records", lines=True).encode(),
    **{
        f"json {orient}": lambda frame, orient=orient: frame.to_json(orient=orient).encode()
        for orient in ("records", "columns", "index", "split", "table")
    },
    "pandas": lambda frame: frame,
    "objects": lambda frame: frame.astype(object),
    "numpy objects": lambda frame: frame.apply(lambda column: pd.Series(list(column.to_numpy()), column.index, object)),
    "nullable": lambda frame: frame.convert_dtypes(),
    "arrow backed": lambda frame: frame.convert_dtypes(dtype_backend="pyarrow"),
    "categories": lambda frame: frame.astype("category"),
    "index": ends_as_index,
    "series": lambda frame: ends_as_index(frame)["weight"],
    "arrow": lambda frame: in_chunks(pa.Table.from_pandas(frame)),
    "arrow stream": lambda frame: pa.Table.from_pandas(frame).to_reader(2),
    "polars": polars,
    "polars columns": lambda frame: polars(frame).to_dict(),
    "arrays": lambda frame: {title: column.to_numpy() for title, column in frame.items()},
    **{
        f"dict {orient}": lambda frame, orient=orient: frame.to_dict(orient)
        for orient in ("dict", "list", "series", "split", "tight", "records", "index")
    },
    "tuples": lambda frame: frame.itertuples(),
    "tuples without index": lambda frame: frame.itertuples(index=False),
    "record array": lambda frame: frame.to_records(),
    "records": lambda frame: list(frame.to_records(index=False)),
    "database rows": database_rows,
}
LIST_FORMS = [
    *("csv", "tsv", "sheet", "parquet", "json lines", "json records", "json columns", "json split"),
    *("pandas", "arrow", "polars", "dict list", "dict records", "tuples", "record array"),
]
MATRIX_FORMS = {
    "csv": lambda frame: frame.to_csv().encode(),
    "csv of gaps": lambda frame: frame.where(frame > 0).to_csv(na_rep="NA", sep="\t").encode(),
    "markdown": lambda frame: markdown(frame.rename_axis("name").reset_index()),
    "sheet": sheet,
    "parquet": lambda frame: written(frame.rename(columns=str).to_parquet),
    "json": lambda frame: frame.to_json(orient="split").encode(),
    "pandas": lambda frame: frame,
    "nullable": lambda frame: frame.astype("Int64").where(frame > 0),
    "gaps": lambda frame: frame.where(frame > 0),
    "objects": lambda frame: frame.astype(object),
    "polars": lambda frame: polars(frame.rename(columns=str).reset_index()),
}


def random_arcs(rng):
    """Some vertices, and weighted arcs among them that include a path of two."""
    spell = rng.choice([int, "v{}".format, "é {}".format, lambda v: 10**12 + v])
    names = list(map(spell, rng.sample(range(40), rng.randint(5, 9))))
    pairs = {(0, 1), (1, 2), (0, 2), (2, 3)} | {tuple(sorted(rng.sample(range(len(names)), 2))) for _ in range(8)}
    arcs = [(names[u], names[v], rng.choice([1, 2, 30, 0.5])) for u, v in sorted(pairs)]
    return names, rng.sample(arcs, len(arcs))


def assert_is_graph(form, tmp_path, names, arcs, weight=True):
    if is_file := isinstance(form, bytes):
        (tmp_path / "table").write_bytes(form)
        form = tmp_path / "table"
    graph, spell = raw_graph(form, weight), str if is_file or isinstance(names[0], str) else int
    assert is_file or spell is str or not any(isinstance(name, str) for name in graph.names)
    assert sorted(graph.names) == sorted(map(spell, names))
    weights = graph.weights.fractions() if weight else [1] * len(arcs)
    found = [(*arc, amount) for arc, amount in zip(arcs_of(graph), weights, strict=True)]
    assert sorted(found) == sorted((spell(u), spell(v), amount if weight else 1) for u, v, amount in arcs)


@pytest.mark.slow
@pytest.mark.parametrize("form", ARC_FORMS)
def test_every_form_of_a_list_of_arcs_is_the_same_graph(tmp_path, form):
    rng = random.Random(form)
    for _ in range(12):
        names, arcs = random_arcs(rng)
        names = [name for name in names if rng.random() < 0.5 or any(name in arc[:2] for arc in arcs)]
        lone = [(name, None, None) for name in names if all(name not in arc[:2] for arc in arcs)]
        ends = rng.choice([("source", "target"), ("From", "To"), ("parent_id", "child_id"), ("from", "to")])
        frame = pd.DataFrame(arcs + lone, columns=[*ends, "weight"]).assign(note="x")
        frame = frame[rng.sample(list(frame), 4)].sample(frac=1, random_state=rng.randrange(99))
        assert_is_graph(ARC_FORMS[form](frame), tmp_path, names, arcs)


@pytest.mark.slow
@pytest.mark.parametrize("form", LIST_FORMS)
def test_every_form_of_a_table_of_lists_is_the_same_graph(tmp_path, form):
    rng = random.Random(form)
    for _ in range(8):
        names, arcs = random_arcs(rng)
        lists = [[v for u, v, _ in arcs if u == name] for name in names]
        if form in ("csv", "tsv", "sheet") or rng.random() < 0.5:
            lists = ["; ".join(map(str, heads)) for heads in lists]
        frame = pd.DataFrame({"task": names, "needs": lists})
        assert_is_graph(ARC_FORMS[form](frame), tmp_path, names, arcs, weight=None)


@pytest.mark.slow
@pytest.mark.parametrize("form", MATRIX_FORMS)
def test_every_form_of_a_matrix_is_the_same_graph(tmp_path, form):
    rng = random.Random(form)
    for _ in range(8):
        names, arcs = random_arcs(rng)
        if form == "polars":  # its titles are text
            names, arcs = list(map(str, names)), [(str(u), str(v), amount) for u, v, amount in arcs]
        arcs = [(u, v, int(2 * amount)) for u, v, amount in arcs]
        frame = pd.DataFrame(0, names, rng.sample(names, len(names)))
        for u, v, amount in arcs:
            frame.loc[u, v] = amount
        assert_is_graph(MATRIX_FORMS[form](frame), tmp_path, names, arcs)


ARCS = [(0, 2), (1, 2), (2, 3), (2, 4), (3, 5)]
DENSE = nx.to_numpy_array(nx.DiGraph(ARCS), range(6), dtype=int)
UNFAMILIAR = pd.DataFrame(ARCS, columns=["u", "v"])
WITH_COST = UNFAMILIAR.assign(cost=[4, 3, 2, 5, 2])
SAME_GRAPH = {
    "blocks": lambda: sparse("bsr_array", DENSE, blocksize=(2, 3)),
    "diagonals": lambda: sparse("dia_array", DENSE),
    "truths": lambda: DENSE > 0,
    "nested lists": DENSE.tolist,
    "nan for no arc": lambda: np.where(DENSE, DENSE, np.nan),
    "masked": lambda: np.ma.masked_equal(np.where(DENSE, DENSE, 9), 9),
    "numbered columns in reverse": lambda: pd.DataFrame(DENSE).iloc[:, ::-1],
    "numbered rows in reverse": lambda: pd.DataFrame(DENSE).iloc[::-1],
    "cost first": lambda: WITH_COST[["cost", "u", "v"]],
    "tuples with cost first": lambda: WITH_COST[["cost", "u", "v"]].itertuples(index=False),
    "tuples of an index of pairs": lambda: WITH_COST.set_index(["u", "v"]).itertuples(),
    "records of an unnamed index": lambda: WITH_COST.set_index(["u", "v"]).rename_axis([None, None]).to_records(),
    "tails as the index": lambda: WITH_COST.set_index("u"),
    "counted pairs": UNFAMILIAR.value_counts,
    "series of lists": lambda: UNFAMILIAR.groupby("u").v.agg(list),
    "series of pairs": lambda: pd.Series(ARCS),
    "dict of series": lambda: UNFAMILIAR.to_dict("series"),
    "dict of arrays": lambda: {title: column.to_numpy() for title, column in UNFAMILIAR.items()},
    "successors in arrays": lambda: {u: np.array(heads) for u, heads in nx.to_dict_of_lists(nx.DiGraph(ARCS)).items()},
    "head before tail": lambda: [namedtuple("Arc", "head tail")(v, u) for u, v in ARCS],
    "named with attributes": lambda: [namedtuple("Arc", "u v data")(u, v, {}) for u, v in ARCS],
}


@pytest.mark.parametrize("form", SAME_GRAPH)
def test_columns_are_not_taken_by_position_or_for_successors(form):
    assert sorted(arcs_of(raw_graph(SAME_GRAPH[form]()))) == ARCS


def test_dicts_that_only_look_like_tables_keep_their_keys_as_vertices():
    assert arcs_of(raw_graph({0: {2: 1, 3: 1, 4: 1}, 1: {2: 5, 3: 1, 4: 1}}))[:3] == [(0, 2), (0, 3), (0, 4)]
    assert arcs_of(raw_graph({"source": ["a"], "a": ["target"], "target": []})) == [("source", "a"), ("a", "target")]
    assert arcs_of(raw_graph({"a": ["x", "y"], "b": ["y", "z"]}, strict=True))[:2] == [("a", "x"), ("a", "y")]


def test_vertices_stay_the_objects_that_they_are():
    days = pd.to_datetime(["2020-01-01", "2020-01-02", "2020-01-03"])
    for names in ([(0, 0), (0, 1), (1, 1)], list(days), [1.5, 2.5, 3.5], ["007", "7", " 7"]):
        assert list(raw_graph(pd.DataFrame({"source": names[:2], "target": names[1:]}), as_written=True).names) == names


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: pd.DataFrame({"source": ["a", "b"], "target": ["b", None], "km": [1, 2]}), "row 1: .* the amount 2"),
        (lambda: pd.DataFrame({"source": ["a", "b", "c"], "target": ["b;c", "c", "d"]}), "looks like a list"),
        (lambda: UNFAMILIAR.itertuples(name=None), "third item"),
        (lambda: [("a", "b", "c"), ("b", "c", "d"), ("c", "d", "e")], "third item"),
        (lambda: [("from", "to"), ("a", "b")], "looks like a header"),
        (lambda: pd.DataFrame({"source": ["a", "B"], "target": ["b", "c"]}), "'b' and 'B'"),
        (lambda: {"u": [1, 2, 3], "v": [2, 3, 4]}, "could be columns"),
        (lambda: {"vertices": [1, 2, 3], "pairs": [(1, 2), (2, 3)]}, "under the key 'pairs'"),
        (lambda: {"a": {"b": {"c": {}}}}, "vertex of a nested tree"),
        (UNFAMILIAR.to_dict, "could be columns"),
    ],
)
def test_an_object_in_doubt_is_refused_unless_taken_as_written(make, cause):
    with pytest.raises(InputError, match=cause):
        raw_graph(make())
    assert raw_graph(make(), as_written=True).tails


def test_naming_the_columns_settles_a_dict():
    for form in (UNFAMILIAR.to_dict(), UNFAMILIAR.to_dict("list"), UNFAMILIAR.to_dict("index")):
        assert arcs_of(raw_graph(form, source_column="u", target_column="v")) == ARCS


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: sparse("csr_array", ([1, 0], ([0, 1], [1, 2])), shape=(3, 3)), r"entry \(1, 2\): .* stores a zero"),
        (lambda: np.array([[0, 1, 0, 0], [np.nan] * 4, [np.nan] * 4, [np.nan] * 4]), "both zeros and missing"),
        (lambda: np.where(DENSE, DENSE, np.inf), "infinite entries"),
        (lambda: DENSE + DENSE.T, "symmetric.* as_written=True"),
        (lambda: pd.crosstab(UNFAMILIAR.u, UNFAMILIAR.v), "not square in its names"),
        (lambda: pd.crosstab(UNFAMILIAR.u[:3], UNFAMILIAR.v[:3]), "not square in its names"),
        (lambda: UNFAMILIAR.rename_axis("id").to_records(), "cannot tell which columns"),
        (lambda: {"source": [1, 2, 3], "target": [2, 3]}, "differ in length"),
        (lambda: [{"source": 1, "target": 2}, (2, 3)], "row 1: expected a record"),
        (lambda: nx.node_link_data(nx.DiGraph(ARCS), edges="links"), "under the key 'links'"),
        (lambda: pd.DataFrame({"source": [1], "target": [2], "type": ["Undirected"]}), "row 0: .* undirected"),
        (lambda: pa.chunked_array([[1, 2]]), "no table of arcs"),
    ],
)
def test_an_object_that_is_no_table_of_arcs_is_refused(make, cause):
    with pytest.raises(InputError, match=cause):
        raw_graph(make())


def test_parquet_with_an_unnamed_index(read):
    frame = WITH_COST.assign(kind="x").set_index(["u", "v"]).rename_axis([None, None])
    assert arcs_of(read(written(frame.to_parquet))) == [(str(u), str(v)) for u, v in ARCS]


def test_parquet_is_refused_with_its_row_or_its_damage(read):
    def table(**columns):
        return written(lambda file: parquet.write_table(pa.table(columns), file))

    with pytest.raises(InputError, match="row 1: the weight is missing"):
        read(table(source=[1, 2], target=[2, 3], weight=[1, None]), weight=True)
    with pytest.raises(InputError, match=r"row 1: 'b\\x00' cannot name a vertex"):
        read(table(source=["a", "b\0"], target=["b", "c"]))
    with pytest.raises(InputError, match="cannot read this as a Parquet file"):
        read(b"PAR1 cut short PAR1")


def test_column_options_apply_to_tables_in_json(read):
    records = json.dumps([{"born": 1990, "who": "a", "whom": "b"}, {"born": 1991, "who": "b", "whom": "c"}])
    with pytest.raises(InputError, match="--source-column"):
        read(records)
    assert arcs_of(read(records, source_column="who", target_column="whom")) == [("a", "b"), ("b", "c")]
    with pytest.raises(InputError, match="this graph has no named columns"):
        read('{"a": ["b"]}', source_column=1, target_column=2)


@pytest.mark.parametrize(("tail", "head"), [(None, None), (1, 2), (2, 1)])
def test_an_edge_list_has_one_grammar_whichever_columns_are_chosen(read, tail, head):
    text = "a b {'weight': 2}\n\"a \\\"x\\\"\" b {'weight': 3} # why\n  % a remark\nb \" c\\n\" {'weight': 4}\n"
    graph = read(text, source_column=tail, target_column=head, reverse=tail == 2, weight=True)
    assert (arcs_of(graph), graph.weights.values) == ([("a", "b"), ('a "x"', "b"), ("b", " c\n")], [2, 3, 4])


def test_names_in_braces_are_no_dictionary(read):
    graph = read("x y {1} {2}\nx z {2} {3}\n", source_column=3, target_column=4)
    assert arcs_of(graph) == [("{1}", "{2}"), ("{2}", "{3}")]
