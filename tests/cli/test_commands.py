import contextlib
import json
import os
import pty
import re
import subprocess
import sys

import pytest

import oracles
import portfolio
from contract import solve_all
from support import COMMAND, FROZEN, INSTANCES, arcs_of, funnel, funnel_json, hard_arcs, in_process_of, write_arcs

FIGURE = INSTANCES / "paper-figure-1.txt"
KNOWN = re.findall(r"(?m)^\| `(\S+)` \| (\d+) \| (\d+) \| (\d+) \|", (INSTANCES / "README.md").read_text())


def test_every_sample_is_listed():
    samples = {path.name for path in INSTANCES.iterdir() if path.suffix in (".txt", ".csv", ".dot")}
    assert samples == {name for name, *_ in KNOWN}


@pytest.mark.slow
@pytest.mark.parametrize(("name", "vertices", "arcs", "distance"), KNOWN)
def test_samples_have_their_listed_distances(name, vertices, arcs, distance):
    result = funnel_json("solve", INSTANCES / name, "--condense")
    assert [result[key] for key in ("vertices", "arcs", "distance")] == [int(vertices), int(arcs), int(distance)]
    assert result["status"] == "optimal"
    arcs = arcs_of(portfolio.read_graph(INSTANCES / name))
    ((lower, deleted),) = in_process_of("cpsat", solve_all, "cpsat", [arcs], False, 60, {"condense": True})
    assert lower == len(deleted) == int(distance)


def test_the_json_keeps_every_field_of_version_1():
    stored = json.loads((FROZEN / "result-1.json").read_text())
    added = {"unconfirmed": True, "weighted": False, "break_cycles": False, "rounded": False}
    added |= {"deleted_vertices": None, "forbidden_subgraph": None, "at_most": None}
    added |= dict.fromkeys(["essential_arcs", "undecided_arcs", "essential_vertices", "undecided_vertices"])
    added |= dict.fromkeys(["added_arcs", "restored_arcs", "added_vertices", "restored_vertices", "closest"])
    assert portfolio.Result.from_dict(stored).to_dict() == stored | added
    fresh = funnel_json("solve", INSTANCES / "modules.csv", "--condense", "--no-certify")
    assert {key: type(fresh[key]) for key in stored} == {key: type(value) for key, value in stored.items()}
    with pytest.raises(portfolio.InputError, match="not 99"):
        portfolio.Result.from_dict(stored | {"format_version": 99})


def test_condensed_results_name_the_original_arcs():
    text = "a m\nb n\nm n\nn m\nm x\nn x\nm y\nn y\na n\nb m\n"
    assert "m -> n -> m" in funnel("solve", "-", input=text, expect=2).stderr
    result = funnel_json("solve", "-", "--condense", input=text)
    ((tail, head),), (behind,) = result["deleted_arcs"], result["original_arcs"]
    assert result["contracted"] == {"m": ["m", "n"]}
    assert sorted(behind) == [[tail.replace("m", v), head.replace("m", v)] for v in "mn"]


def test_duplicates_count_once_with_a_notice():
    done = funnel("solve", "-", "--json", input="a b\na b\n")
    assert json.loads(done.stdout)["arcs"] == 1
    assert "1 duplicate arc" in done.stderr


@pytest.mark.slow
def test_an_empty_graph_is_a_funnel(tmp_path):
    result = funnel_json("solve", "-", "--certificate", tmp_path / "proof", "--as-written", input="")
    assert (result["distance"], result["vertices"], result["certified"]) == (0, 0, True)
    for command in (
        ["check"],
        ["info"],
        ["recommend"],
        ["draw", "-o", "-"],
        ["crosscheck", "--solvers", "dp,maxsat,race"],
    ):
        assert funnel(command[0], "-", *command[1:], input="digraph {}").stdout


def test_check_gives_a_witness_either_way():
    witness = funnel_json("check", FIGURE, expect=1)["forbidden_subgraph"]
    assert witness == {"entries": ["s1", "s2"], "path": ["a"], "exits": ["c", "d"]}
    path = INSTANCES / "paper-figure-1-funnel.txt"
    answer = funnel_json("check", path)
    labels = dict.fromkeys(answer["forks"], True) | dict.fromkeys(answer["merges"], False)
    assert oracles.labeling_cost(arcs_of(portfolio.read_graph(path)), labels) == 0


def test_info_tells_how_a_file_was_read():
    info = funnel_json("info", INSTANCES / "modules.csv", "--condense")
    assert info["reading"]["columns"] == "Source -> Target (header on line 1)"
    assert info["reading"]["ignored columns"] == "Kind"
    assert (info["vertices_read"], info["vertices"]) == (9, 8)
    assert info["lower_bound"] == info["upper_bound"]


def test_solvers_lists_versions():
    solvers = {solver["name"]: solver for solver in funnel_json("solvers")["solvers"]}
    assert all(solver["available"] for solver in solvers.values())
    assert re.match(r"\d+\.", solvers["cpsat"]["versions"]["ortools"])


@pytest.mark.slow
@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["solve", "missing.txt"], "missing.txt: No such file"),
        (["solve", INSTANCES], "Is a directory"),
        (["solve", FIGURE, "--solver", "nope"], "choose from approx"),
        (["solve", FIGURE, "--time-limit", "nan"], "seconds"),
        (["solve", FIGURE, "--jobs", "0"], "from 1"),
        (["solve", FIGURE, "--memory-limit", "lots"], "500M"),
        (["solve", FIGURE, "--encoding", "nope"], "no text encoding"),
        (["solve", FIGURE, "-o", FIGURE], "is also the input"),
        (["solve", FIGURE, "-o", "out.gml"], "cannot write a graph as .gml"),
        (["solve", FIGURE, "--selector", FIGURE], "not a selector"),
        (["verify", FIGURE], "either"),
        (["verify", FIGURE, "missing.proof"], "No such file"),
        (["generate", "random", "-n", "3", "-m", "9"], "room for 3"),
        (["generate", "planted", "-p", "2"], "between 0 and 1"),
        (["report", FIGURE], "benchmark store"),
    ],
)
def test_bad_usage_names_its_cause(arguments, cause):
    assert cause in funnel(*arguments, expect=2).stderr


@pytest.mark.slow
def test_options_work_in_any_position(tmp_path):
    proof, other = tmp_path / "proof", INSTANCES / "paper-figure-1-funnel.txt"
    assert json.loads(funnel("--json", "solve", "--certificate", proof, FIGURE).stdout)["distance"] == 1
    assert json.loads(funnel("verify", FIGURE, "--json", proof).stdout)["certified"]
    checked = funnel_json("crosscheck", FIGURE, "--solvers", "dp", other)
    assert [graph["distance"] for graph in checked["graphs"]] == [1, 0]
    assert "2 graphs" in funnel("bench", FIGURE, "--store", tmp_path / "db", other, "--solvers", "dp").stdout
    funnel("generate", "-o", "sat", "--seed", "3", "-n", "9", "banded", cwd=tmp_path)
    assert (tmp_path / "sat").read_text() == funnel("generate", "banded", "-n", "9", "--seed", "3").stdout
    assert "from 1" in funnel("experiment", "--count", "0", "paper", tmp_path, expect=2).stderr
    (tmp_path / "-x").write_text("a b\n")
    assert funnel("check", "--", "-x", cwd=tmp_path).stdout.startswith("a funnel")


def test_names_cannot_steer_the_terminal():
    arcs = [["a", "\x1b[2J"], ["b", "\x1b[2J"], ["\x1b[2J", "c"], ["\x1b[2J", "d"]]
    outputs = [
        funnel("solve", "-", "--as-written", input=json.dumps(arcs)).stdout,
        funnel("check", "-", "--as-written", input=json.dumps(arcs), expect=1).stdout,
        funnel("info", "-", "--as-written", input=json.dumps([*arcs, ["c", "a"]]), expect=2).stderr,
    ]
    assert all("\\x1b[2J" in output and "\x1b" not in output for output in outputs)


@pytest.mark.slow
def test_a_long_run_shows_live_bounds_and_says_how_to_go_on(tmp_path):
    terminal, stderr = pty.openpty()
    command = [*COMMAND, "solve", write_arcs(tmp_path / "hard.txt", hard_arcs()), "--time-limit", "2", "--jobs", "1"]
    with subprocess.Popen(command, stderr=stderr, stdout=subprocess.DEVNULL):
        os.close(stderr)
        shown = b""
        with contextlib.suppress(OSError):
            while chunk := os.read(terminal, 4096):
                shown += chunk
    os.close(terminal)
    assert re.search(rb"\r.*lower bound [\d,]+ +best [\d,]+", shown)
    assert b"--time-limit 20" in shown


def test_a_settled_graph_loads_no_heavy_library():
    command = [sys.executable, "-X", "importtime", *COMMAND[1:], "solve", INSTANCES / "debian-inkscape.txt"]
    imports = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    loaded = {line.rpartition("|")[2].strip().split(".")[0] for line in imports.splitlines()}
    assert "portfolio" in loaded
    assert not loaded & {"pulp", "highspy", "ortools", "pysat", "numpy", "networkx", "subprocess", "distributed"}


@pytest.mark.parametrize("checker", [[], ["--reference"]])
def test_a_certificate_beyond_the_limit_is_not_called_wrong(checker, tmp_path):
    graph, proof = INSTANCES / "layered.txt", tmp_path / "proof"
    funnel("solve", graph, "--certificate", proof)
    done = funnel("verify", graph, proof, "--max-work", 1, "--json", *checker, expect=3)
    assert json.loads(done.stdout)["valid"] is None
    assert "too large to check" in done.stderr


@pytest.mark.parametrize("words", ["proof --time-limit 1", "proof --jobs 1", "--arcs list --max-work 5"])
def test_verify_refuses_a_limit_that_it_would_not_keep(words):
    assert "--max-work" in funnel("verify", INSTANCES / "layered.txt", *words.split(), expect=2).stderr
