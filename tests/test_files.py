"""No output replaces an input, or a file of the user's in a folder that we fill."""

import errno
import os
import resource
import shutil

import pytest

import portfolio
from portfolio import files
from support import FROZEN, INSTANCES, funnel

STAR = "source,target\na,m\nb,m\nm,x\nm,y\n"
DOT = "digraph { a -> m; b -> m; m -> x; m -> y }"
TEXTS = {"g.csv": STAR, "g.dot": DOT, "p.opb": "a m\n", "k.csv": "a,m\n", "k.dot": "digraph { a -> m }", "empty": ""}


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """The working folder, with inputs of every kind."""
    for name, text in (TEXTS | {"mine.py": "def solve(task): pass\n"}).items():
        (tmp_path / name).write_text(text)
    (tmp_path / "soft.csv").symlink_to("g.csv")
    (tmp_path / "hard.csv").hardlink_to(tmp_path / "g.csv")
    shutil.copy(FROZEN / "selector-3.json", tmp_path / "selector.json")
    shutil.copy(FROZEN / "store-1.db", tmp_path / "runs.csv")
    monkeypatch.chdir(tmp_path)
    return tmp_path


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.mark.slow
@pytest.mark.parametrize(
    "words",
    [
        "solve g.csv -o soft.csv",
        "solve soft.csv --table hard.csv",
        "solve g.csv --keep k.csv -o k.csv",
        "solve g.csv --start k.csv --certificate k.csv",
        "solve g.csv --selector selector.json -o selector.json",
        "solve g.csv --solver mine.py:solve -o mine.py",
        "solve g.csv --keep p.opb --veripb p",
        "solve - -o g.csv",
        "solve g.dot --keep - --table g.csv",
        "explain g.csv a m --keep k.dot -o k.dot",
        "draw g.dot -o g.dot",
        "export - --to lp -o g.csv",
        "report runs.csv --csv runs.csv",
        "train elsewhere.db --test runs.csv -o runs.csv",
        "bench g.csv empty --solvers dp --store empty",
    ],
)
def test_no_command_replaces_an_input(folder, words):
    before = contents(folder)
    with open("g.csv") as redirected:
        done = funnel(*words.split(), stdin=redirected, expect=2)
    assert ("is also the input" in done.stderr, done.stdout) == (True, "")
    assert contents(folder) == before


CALLS = {
    "graph": lambda: portfolio.solve("g.csv", certificate="g.csv"),
    "read graph": lambda: portfolio.solve(portfolio.read_graph("g.csv"), certificate="hard.csv"),
    "keep": lambda: portfolio.solve("g.csv", keep="p.opb", veripb="p"),
    "start": lambda: portfolio.solve("g.csv", start="k.csv", certificate="k.csv"),
    "module": lambda: portfolio.solve("g.csv", solver="mine:solve", certificate="mine.py"),
    "explain": lambda: portfolio.explain("g.csv", "a", "m", start="k.dot", picture="k.dot"),
    "draw": lambda: portfolio.draw("g.dot", "g.dot"),
    "export": lambda: portfolio.export("g.csv", "lp", "soft.csv"),
    "bench": lambda: portfolio.bench({"g": portfolio.read_graph("g.csv")}, solvers=["dp"], store="g.csv"),
}


@pytest.mark.parametrize("name", CALLS)
def test_no_function_replaces_an_input(folder, name, monkeypatch):
    monkeypatch.syspath_prepend(folder)
    before = contents(folder)
    with pytest.raises(portfolio.InputError, match="is also the input"):
        CALLS[name]()
    assert contents(folder) == before


def test_a_read_graph_is_spared_from_another_working_folder(folder, monkeypatch):
    graph = portfolio.read_graph("g.csv")
    monkeypatch.chdir(folder.parent)
    with pytest.raises(portfolio.InputError, match="is also the input"):
        portfolio.solve(graph, certificate=folder / "g.csv")


def test_the_writer_itself_refuses_but_only_during_the_call(folder):
    with files.sparing(["g.csv"]), pytest.raises(portfolio.InputError, match="is also the input"):
        files.write_atomically("soft.csv", b"new")
    files.write_atomically("soft.csv", b"new")
    assert (folder / "g.csv").read_text() == "new"


def test_two_outputs_may_share_only_a_device(folder):
    assert "another output" in funnel("solve", "g.csv", "-o", "new.csv", "--table", "./new.csv", expect=2).stderr
    assert funnel("solve", "g.csv", "-o", os.devnull, "--certificate", os.devnull).stdout.startswith("distance 1")


@pytest.mark.slow
def test_a_full_disk_leaves_both_files_for_veripb_or_neither(tmp_path):
    graph = INSTANCES / "paper-figure-1-funnel.txt"
    funnel("solve", graph, "--veripb", tmp_path / "p")
    smaller, larger = sorted(map(len, contents(tmp_path).values()))
    assert smaller < larger
    full = {"preexec_fn": lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (smaller, smaller))}
    before = contents(tmp_path)
    assert "cannot write" in funnel("solve", graph, "--veripb", tmp_path / "q", expect=2, **full).stderr
    assert contents(tmp_path) == before


@pytest.mark.parametrize("old", [[], ["a"], ["a", "b"]], ids=str)
def test_a_failed_rename_puts_the_other_file_back(tmp_path, monkeypatch, old):
    def replace(source, target, original=os.replace):
        if target.endswith("b"):
            raise OSError(errno.ENOSPC, "No space left on device")
        original(source, target)

    for name in old:
        (tmp_path / name).write_text("old")
    monkeypatch.setattr(os, "replace", replace)
    with pytest.raises(portfolio.OutputError, match="No space"), files.replacing(f"{tmp_path}/a", f"{tmp_path}/b"):
        pass
    assert contents(tmp_path) == {tmp_path / name: b"old" for name in old}


@pytest.mark.slow
def test_a_scenario_replaces_only_its_own_files(folder):
    report = ["report", "runs.csv", "--aslib", "scenario"]
    funnel(*report, "--solvers", "dp")
    (folder / "scenario" / "notes.txt").write_text("mine")
    funnel(*report)
    assert "search-tree" in (folder / "scenario" / "algorithm_runs.arff").read_text()
    (folder / "scenario" / "readme.txt").write_text("mine")
    before = contents(folder)
    assert "readme.txt is not as" in funnel(*report, "--solvers", "dp", "--csv", "new.csv", expect=2).stderr
    assert "another output" in funnel(*report, "--csv", "scenario/cv.arff", expect=2).stderr
    assert contents(folder) == before


@pytest.mark.slow
def test_artifacts_replace_only_their_own_files(folder):
    def bench(**more):
        return portfolio.bench("g.csv", solvers=["dp"], store="runs.db", artifacts="kept", **more)

    (folder / "kept").mkdir()
    (script := folder / "kept" / "check.py").write_text("mine")
    with pytest.raises(portfolio.InputError, match=r"check\.py is not as"):
        bench()
    assert contents(folder / "kept") == {script: b"mine"}
    script.unlink()
    bench()
    (solution,) = folder.glob("kept/*/solution.txt")
    written = solution.read_text()
    solution.write_text("mine")
    with pytest.raises(portfolio.InputError, match=r"solution\.txt is not as"):
        bench(veripb=True)
    assert solution.read_text() == "mine"
    solution.write_text(written)
    bench(veripb=True)
    assert "veripb" in solution.with_name("claim.json").read_text()
