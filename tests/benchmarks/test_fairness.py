import contextlib
import json
import shutil
import sqlite3
import subprocess
import sys

import pytest

import oracles
import portfolio
from portfolio.benchmarks.comparison import Comparison
from portfolio.benchmarks.store import Setup, open_store
from portfolio.trials.judging import Known
from portfolio.trials.measurement import Measurement
from questions import KINDS, question
from support import FROZEN, INSTANCES, funnel, worker_arcs, write_arcs

pytestmark = pytest.mark.slow

STAR = [(0, 2), (1, 2), (2, 3), (2, 4)]


def statuses(store):
    with contextlib.closing(sqlite3.connect(store)) as connection:
        return list(connection.execute("SELECT solver, status FROM runs ORDER BY rowid"))


@pytest.mark.parametrize(
    "entrant", [["--solvers=", "--program", "mine=sh wrapper {graph}"], ["--solvers", "main.py:solve"]], ids=str
)
def test_runs_of_outside_code_are_kept_only_on_request(tmp_path, entrant):
    write_arcs(tmp_path / "star", STAR)
    (tmp_path / "wrapper").write_text("cat inner")
    (tmp_path / "main.py").write_text("solve = lambda task: task.report_bound(len(list(open('inner'))))")

    def bench(inner, *more, expect=0):
        (tmp_path / "inner").write_text(inner)
        return funnel("bench", "star", *entrant, "--store", "runs.db", *more, cwd=tmp_path, expect=expect).stderr

    bench("0 2\n", "--resume")
    assert "to do: 0" in bench("0 2\n1 2\n", "--resume")
    assert "is run again; --resume" in bench("0 2\n1 2\n", expect=1)
    assert "1 older run" in funnel("report", "runs.db", cwd=tmp_path, expect=1).stderr
    assert [status for _, status in statuses(tmp_path / "runs.db")] == ["optimal", "wrong"]


def test_another_command_is_another_program_even_on_resuming(tmp_path):
    arguments = "bench", write_arcs(tmp_path / "star", STAR), "--solvers=", "--store", tmp_path / "db", "--resume"
    funnel(*arguments, "--program", "mine=sh -c 'echo 0 2' {graph}")
    assert "has changed" in funnel(*arguments, "--program", "mine=true {graph}", expect=1).stderr


FULL_DISK = """
import sys

def refuse(event, arguments):
    if event == "open" and str(arguments[0]).endswith("model.wcnf"):
        raise OSError(28, "No space left on device")

sys.addaudithook(refuse)
"""


def test_a_failure_of_ours_is_stored_for_nobody(tmp_path, monkeypatch):
    (tmp_path / "sitecustomize.py").write_text(FULL_DISK)
    arguments = "bench", write_arcs(tmp_path / "star", STAR), "--solvers=dp", "--store", tmp_path / "db"
    arguments += "--program", "rc2=rc2.py -vv {wcnf}"
    with monkeypatch.context() as patch:
        patch.setenv("PYTHONPATH", str(tmp_path), prepend=":")
        complaint = funnel(*arguments, expect=3).stderr
    assert "could not carry out the run of rc2: [Errno 28]" in complaint
    assert "with --resume" in complaint
    assert statuses(tmp_path / "db") == [("dp", "optimal")]
    funnel(*arguments, "--resume")
    assert statuses(tmp_path / "db") == [("dp", "optimal"), ("rc2", "optimal")]


def test_a_peer_is_read_as_a_person_would_and_refuted(tmp_path):
    said = {"a": "echo 0.9999999999999999", "b": "echo 1.000000e+00", "c": "echo o 1; exit 30"}
    said |= {"low": "echo 0", "high": "echo 2", "half": "echo 1.5", "word": "echo done", "error": "echo 1; exit 1"}
    peers = [f"--peer={name}=sh -c '{text}' {{}}" for name, text in said.items()]
    done = funnel("bench", write_arcs(tmp_path / "g", STAR), "--solvers=", *peers, "--store", tmp_path / "db", expect=1)
    assert [status for _, status in statuses(tmp_path / "db")] == ["optimal"] * 3 + ["wrong"] * 3 + ["failed"] * 2
    assert "peer:a (unverified)" in done.stdout


def test_a_peer_under_an_unproved_bound_is_disputed_until_that_falls(tmp_path):
    with open_store(tmp_path / "db", create=True) as store:
        graph = store.graph("g", "", "", "arcs").id
        for solver, value in ("peer:x", 5), ("ilp", 6):
            store.add_run(graph, Setup(solver, False, 0, 10, 0, "{}"), Measurement("optimal", value, value, 1), {})
        store.record_verdicts(runs := Comparison(store).all_runs)
        assert [run.measured.status for run in runs] == ["disputed", "optimal"]
        store.learn(graph, Known(5, 5, "reference", []))
        assert [run.measured.status for run in Comparison(store).all_runs] == ["optimal", "wrong"]


def test_seeds_and_configurations_stand_side_by_side():
    configurations = {"plain": "dual tables.twins=off", "proving": "dual --reduce --certify"}
    rows = portfolio.bench({"g": STAR}, configurations=configurations, seeds=[4, 5], jobs=2)
    found = {(row["label"], row["seed"], row["reduced"], row["options"], row["certified"]) for row in rows}
    kinds = [("plain", False, '{"tables.twins": "off"}', False), ("proving", True, '{"--certify": "yes"}', True)]
    assert found == {(label, seed, *rest) for label, *rest in kinds for seed in (4, 5)}


@pytest.mark.parametrize("version", [1, 2, 3, 4])
def test_a_frozen_store_opens_whole(tmp_path, version):
    store = shutil.copy(FROZEN / f"store-{version}.db", tmp_path)
    query = "SELECT graph, solver, seed, status, distance, wall_seconds, timeline, detail FROM runs ORDER BY rowid"
    with contextlib.closing(sqlite3.connect(store)) as connection:
        before = list(connection.execute(query))
    funnel("report", store, "-o", tmp_path / "page.html", expect=int(version == 2))
    assert (tmp_path / f"store-{version}.db").read_bytes() == (FROZEN / f"store-{version}.db").read_bytes()
    with open_store(store, create=True) as opened:
        assert len(opened.runs()) == len(before)
        assert opened.notices(1) == (["1 duplicate arc counted once"] if version >= 3 else [])
    with contextlib.closing(sqlite3.connect(store)) as connection:
        assert list(connection.execute(query)) == before


def test_a_referee_checks_the_artifacts_with_nothing_installed(tmp_path):
    folder, optima = tmp_path / "artifacts", {}
    for kind in KINDS:
        asked = question(kind, 4)
        portfolio.bench({kind: asked.graph}, solvers=["dp"], artifacts=folder, **asked.keywords)
        optima[kind.replace(" ", "_")] = float(asked.cost(asked.optimal_sets()[0]))
    awkward = [(f"#{u} x", f"#{v} x") for u, v in [*oracles.TRAPS[1], (0, 7), (7, 0)]]
    portfolio.bench({"../awkward": awkward}, solvers=["dp"], artifacts=folder, condense=True)
    optima["_awkward"] = 1

    def check():
        return subprocess.run([sys.executable, "-S", folder / "check.py"], capture_output=True, text=True, check=False)

    *lines, total = check().stdout.splitlines()
    assert {line.partition("-")[0]: float(line.partition("optimum ")[2]) for line in lines} == optima
    assert total == "6 of 6 confirmed"
    (solution,), (claim,) = folder.glob("arcs-*/solution.txt"), folder.glob("vertices-*/claim.json")
    solution.write_text(solution.read_text().partition("\n")[2])
    claim.write_text(json.dumps(json.loads(claim.read_text()) | {"lower_bound": 99}))
    assert (check().returncode, check().stdout.count("NOT CONFIRMED")) == (1, 2)


def test_recommend_takes_several_files():
    files = INSTANCES / "layered.txt", INSTANCES / "paper-figure-1.txt"
    lines = map(json.loads, funnel("recommend", *files, "--json").stdout.splitlines())
    assert [line["ranking"] for line in lines] == [portfolio.recommend(file)["ranking"] for file in files]


# Every process notes what it imports while the file `clock` exists.
SPY = """
import os, sys

def note(event, arguments):
    if event == "import" and os.path.exists("clock"):
        with open("imports", "a") as file:
            print(arguments[0], file=file)

sys.addaudithook(note)
"""
TRIALS = """
import os, pathlib, sys
from portfolio import crosscheck
from portfolio.trials import trial

def on_the_clock(*arguments, timed=trial._timed):
    pathlib.Path("clock").touch()
    answer = timed(*arguments)
    os.remove("clock")
    return answer

trial._timed = on_the_clock
check = crosscheck(sys.argv[1], solvers=["race", "dual", "search-tree", "maxsat", "ilp", "cpsat"], time_limit=0.5)
print(len(check.entries))
"""


def test_no_solver_loads_code_on_the_clock(tmp_path, monkeypatch):
    (tmp_path / "sitecustomize.py").write_text(SPY)
    (tmp_path / "imports").touch()
    monkeypatch.setenv("PYTHONPATH", str(tmp_path), prepend=":")
    command = [sys.executable, "-c", TRIALS, write_arcs(tmp_path / "graph", worker_arcs())]
    assert subprocess.check_output(command, cwd=tmp_path) == b"6\n"
    assert (tmp_path / "imports").read_text().split() == []
