import csv
import json
import shutil
import subprocess
import sys

import pytest

import portfolio
from support import INSTANCES, funnel

pytestmark = pytest.mark.slow
needs_veripb = pytest.mark.skipif(not shutil.which("veripb"), reason="needs VeriPB")

CROSSING = [("a", "x"), ("b", "x"), ("x", "c"), ("x", "d")]


def kept(folder, graphs, **keywords):
    portfolio.bench(graphs, solvers=["dp"], artifacts=folder, veripb=True, **keywords)


def verdicts(folder, **settings):
    done = subprocess.run([sys.executable, "-S", folder / "check.py"], capture_output=True, text=True, **settings)
    return {line.partition("-")[0]: line.partition(": ")[2] for line in done.stdout.splitlines()[:-1]}


def weighted(*weights):
    return [(u, v, weight) for (u, v), weight in zip(CROSSING, weights, strict=True)]


def test_the_artifacts_hold_the_runs_and_their_commands_but_no_absolute_path(tmp_path):
    graph, folder = INSTANCES / "paper-figure-1.txt", tmp_path / "kept"
    (program := tmp_path / "broken.py").write_text("raise SystemExit(__file__)")
    for entrants in (
        ["--solvers=dp"],
        ["--solvers=dp"],
        ["--solvers=dp", f"--program=x={sys.executable} {program} {{graph}}"],
    ):
        funnel(
            "bench", graph, *entrants, "--store", tmp_path / "runs.db", "--artifacts", folder, "--veripb", apart=True
        )
    first, second = (folder / "commands.txt").read_text().splitlines()
    assert first.endswith(" bench paper-figure-1.txt --solvers=dp --store runs.db --artifacts kept --veripb")
    assert "broken.py {graph}' --store" in second
    rows = csv.DictReader((folder / "runs.csv").read_text().splitlines())
    assert [(row["solver"], row["status"]) for row in rows] == [("dp", "optimal"), ("x", "failed")]
    written = "".join(path.read_text() for path in folder.rglob("*") if path.is_file())
    assert [place for place in (tmp_path, INSTANCES, sys.prefix) if str(place) in written] == []


@needs_veripb
def test_the_rebuilt_model_is_the_exported_one(tmp_path):
    long_names = [("n" * 300 + u, "n" * 300 + v) for u, v in CROSSING]
    plain = {"cycle": [*CROSSING, ("a", "é"), ("é", "a")], "knot": [("a", "b"), ("b", "a")], "long": long_names}
    kept(tmp_path, plain, condense=True)
    graphs = {
        "decimal": weighted(0.25, 1.5, 2, 3),
        "digits": weighted(1 / 3, 10**7 / 7, 10**8 / 3, 10**8 / 7),
        "free": [*weighted(2, 3, 4, 5), ("e", "x", 0), ("e", "c", 0)],
        "kept": weighted(float("inf"), 3000, 2000, 10**12),
        "nothing": weighted(0, 0, 0, 0),
    }
    kept(tmp_path, graphs, weight=True)
    found = verdicts(tmp_path)
    assert "rounded down, VeriPB proves at least 0.3" in found.pop("digits")
    optima = {"cycle": 1, "knot": 0, "long": 1, "decimal": 0.25, "free": 2, "kept": 2000, "nothing": 0}
    assert found == {name: f"optimum {optimum}; VeriPB agrees" for name, optimum in optima.items()}


def test_the_proof_of_another_graph_is_not_confirmed(tmp_path):
    graphs = {"base": weighted(1, 2, 2, 2), "arcs": [*weighted(1, 2, 2, 2), ("a", "c", 1)]}
    kept(tmp_path, graphs | {name: weighted(2, 1, 2, 2) for name in ("weights", "row", "bounds")}, weight=True)
    folder = {path.name.partition("-")[0]: path for path in tmp_path.iterdir()}
    for name in ("arcs", "weights"):
        for file in folder["base"].glob("model.*"):
            shutil.copy(file, folder[name])
    with open(folder["row"] / "model.opb", "a") as model:
        model.write("+1 x1 >= 1 ;\n")
    claim = folder["bounds"] / "claim.json"
    claim.write_text(json.dumps(json.loads(claim.read_text()) | {"veripb": [0, 1]}))
    assert verdicts(tmp_path, env={"PATH": ""}) == {
        "base": "optimum 1; VeriPB is not installed",
        "arcs": "NOT CONFIRMED: model.opb is of another graph",
        "weights": "NOT CONFIRMED: model.opb is not the model of this graph",
        "row": "NOT CONFIRMED: model.opb is not the model of this graph",
        "bounds": "NOT CONFIRMED: VeriPB's bounds are 0 to 1",
    }


def test_artifacts_that_cannot_be_written_are_no_success(tmp_path):
    arguments = ["bench", INSTANCES / "paper-figure-1.txt", "--solvers=dp", "--store=runs.db", "--artifacts=kept"]
    funnel(*arguments, cwd=tmp_path)
    (folder,) = (tmp_path / "kept").glob("paper-*")
    shutil.rmtree(folder)
    folder.symlink_to(tmp_path / "unplugged disk")
    assert "artifacts of 1 graph could not be written" in funnel(*arguments, cwd=tmp_path, expect=3).stderr
    folder.unlink()
    funnel(*arguments, cwd=tmp_path)
    assert (folder / "claim.json").exists()
