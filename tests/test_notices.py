"""Every command and function takes the reading options, and passes on what reading has to tell."""

import csv
import inspect
import warnings

import pytest

import portfolio
from portfolio import api
from support import funnel, funnel_json

NOTICE = "1 duplicate arc counted once"
COLUMNS = {"source_column": "job", "target_column": "feeds"}
FLAGS = ["--source-column", "job", "--target-column", "feeds"]
WITH_A_PLACE = {
    "solve": lambda graph, **reading: portfolio.solve(graph, **reading).notices,
    "explain": lambda graph, **reading: portfolio.explain(graph, "a", "m", **reading).notices,
    "crosscheck": lambda graph, **reading: portfolio.crosscheck(graph, solvers=["approx"], **reading).notices,
    "recommend": lambda graph, **reading: portfolio.recommend(graph, **reading)["notices"],
    "bench": lambda graph, **reading: portfolio.bench(graph, solvers=["approx"], **reading)[0]["notices"],
}
WITHOUT = {"is_funnel": [], "funnel_number": [], "paths": [], "draw": [], "export": ["lp"]}
WITHOUT |= {"link": [[("a", "x")]], "verify": ["proof"]}


@pytest.fixture
def jobs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "jobs.csv").write_text("feeds,owner,job\nm,ann,a\nm,bob,b\nx,cy,m\nm,dee,a\n")
    (tmp_path / "arcs.txt").write_text("a m\n")
    portfolio.solve("jobs.csv", certificate="proof", **COLUMNS)
    return "jobs.csv"


def test_these_are_all_functions_that_take_a_graph():
    functions = {name: getattr(api, name) for name in portfolio.__all__ if name.islower() and hasattr(api, name)}
    taking = {
        name
        for name, function in functions.items()
        if {"graph", "graphs"} & inspect.signature(function).parameters.keys()
    }
    assert taking == {*WITH_A_PLACE, *WITHOUT}
    assert inspect.signature(portfolio.read_graph).parameters.keys() <= {
        "path",
        "weight",
        *api._Reading.__annotations__,
    }


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", WITH_A_PLACE)
def test_a_result_holds_the_notices(jobs, name):
    assert WITH_A_PLACE[name](jobs, **COLUMNS) == [NOTICE]
    with pytest.raises(TypeError, match="colour"):
        WITH_A_PLACE[name](jobs, colour="red")


@pytest.mark.parametrize("name", WITHOUT)
def test_other_functions_warn_their_caller(jobs, name):
    with pytest.warns(UserWarning, match=f"^{jobs}: {NOTICE}$") as heard:
        getattr(portfolio, name)(jobs, *WITHOUT[name], **COLUMNS)
    assert [warning.filename for warning in heard] == [__file__]


@pytest.mark.parametrize("name", ["solve", "crosscheck", "recommend", *WITHOUT])
def test_every_function_can_be_strict(tmp_path, name):
    (path := tmp_path / "titled.csv").write_text("Our jobs\nsource,target\na,m\nm,x\n")
    with pytest.raises(portfolio.InputError, match="strict"):
        getattr(portfolio, name)(path, *WITHOUT.get(name, []), strict=True)


def test_weights_that_cannot_matter_bring_no_warning():
    with warnings.catch_warnings(action="error"):
        assert portfolio.is_funnel([("a", "b", 2.5)])
        assert portfolio.link([("a", "b", 2.5)], [("a", "b")]).linked


@pytest.mark.slow
@pytest.mark.parametrize(
    "words",
    [
        *("solve", "check", "info", "paths", "recommend", "explain a m", "link --pairs arcs.txt", "verify proof"),
        *("verify --arcs arcs.txt", "crosscheck --solvers dp"),
    ],
)
def test_the_json_and_the_text_have_the_notices(jobs, words):
    command, *more = words.split()
    answer, text = (run(command, jobs, *more, *FLAGS) for run in (funnel_json, funnel))
    assert answer.get("graphs", [answer])[0]["notices"] == [NOTICE]
    assert (text.stdout + text.stderr).count(NOTICE) == 1


@pytest.mark.slow
def test_a_store_keeps_the_notices_for_its_reports(jobs, tmp_path):
    bench = ["bench", jobs, "--solvers", "dp", "--store", "runs.db", *FLAGS]
    assert f"{jobs}: {NOTICE}" in funnel(*bench).stderr
    assert f"{jobs}: {NOTICE}" in funnel(*bench).stderr
    for name in ("page.html", "paper.tex", "tables.md"):
        funnel("report", "runs.db", "-o", name)
        assert NOTICE in (tmp_path / name).read_text()
    rows = portfolio.bench(jobs, solvers=["dp"], store="runs.db", strict=False, **COLUMNS)
    stored = csv.DictReader(funnel("report", "runs.db", "--csv", "-").stdout.splitlines())
    assert [(row["notices"], float(row["wall_seconds"])) for row in stored] == [(NOTICE, rows[0]["wall_seconds"])]


def test_a_benchmark_keeps_the_notices_of_objects():
    (row,) = portfolio.bench({"g": [("a", "b", 2), ("a", "b", 3)]}, solvers=["approx"])
    assert [notice.partition(":")[0] for notice in row["notices"]] == ["weights are ignored", NOTICE]
