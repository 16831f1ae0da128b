import json
import os
import random
import re
import shutil
import subprocess
import sys
from itertools import combinations

import pytest

import oracles
import portfolio
from proofs import EVERY_FEATURE, WEAK, features
from support import INSTANCES, funnel, hard_arcs, write_arcs

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore:weights are ignored", "ignore:the weights span")]

SEEDS = int(os.environ.get("FUNNEL_TEST_SEEDS", "24"))
needs_veripb = pytest.mark.skipif(not shutil.which("veripb"), reason="needs VeriPB")


def verdict(prefix):
    """The bounds that VeriPB confirms, or None."""
    done = subprocess.run(
        ["veripb", "-c", f"{prefix}.opb", f"{prefix}.pbp"], capture_output=True, text=True, check=False
    )
    found = re.search(r"(?m)^s VERIFIED BOUNDS (\d+) <= obj <= (\d+)$", done.stdout)
    assert bool(found) == (done.returncode == 0)
    assert not found or "arning" not in done.stdout + done.stderr
    return found and (int(found[1]), int(found[2]))


def sample(seed, is_weighted):
    rng = random.Random(seed)
    if seed % 3:
        arcs = oracles.twinned_dag(seed) if seed % 5 == 0 else oracles.knotted_dag(seed)
    else:
        pairs = list(combinations(range(rng.randint(8, 14)), 2))
        arcs = rng.sample(pairs, rng.randint(10, 28))
    choices = rng.choice([range(3), range(1, 5), range(1, 100)]) if is_weighted else [1]
    return {arc: rng.choice(choices) for arc in arcs}


@needs_veripb
@pytest.mark.parametrize("is_weighted", [False, True])
def test_veripb_confirms_every_kind_of_step(tmp_path, is_weighted):
    prefix, used = tmp_path / "p", set()
    wanted = EVERY_FEATURE - {"twins", "pack", "drop" if is_weighted else "branch"} | {"fix"}
    for seed in range(25 * SEEDS):
        if seed >= SEEDS and used >= wanted:  # the clock decides whether a search has to branch
            break
        graph, weight = sample(seed, is_weighted), is_weighted or None
        weak = {"solver": "dual", "options": WEAK | {"race.quick-solvers": "off"}} if seed % 4 else {}
        result = portfolio.solve(
            graph, weight=weight, veripb=prefix, certificate=tmp_path / "ours", reduce=True, **weak
        )
        optimum = portfolio.solve(graph, weight=weight, solver="subgraph" if len(graph) < 15 else None).distance
        assert verdict(prefix) == (optimum, optimum) == (result.distance,) * 2, seed
        assert (tmp_path / "p.opb").read_text() == portfolio.export(graph, "opb", weight=weight)
        used |= features(list(map(json.loads, (tmp_path / "ours").read_text().splitlines())))
    assert used >= wanted


@needs_veripb
def test_veripb_confirms_branching_without_weights(tmp_path):
    """Small graphs seldom need it, since their bounds are rounded up."""
    graph = portfolio.generate("layered", layers=6, width=10, degree=3, seed=2)
    options = WEAK | {"race.quick-solvers": "off", "covers.last-size": 0, "dual.wide": "off"}
    portfolio.solve(graph, solver="dual", options=options, veripb=tmp_path / "p", certificate=tmp_path / "ours")
    assert "branch" in features(list(map(json.loads, (tmp_path / "ours").read_text().splitlines())))
    assert verdict(tmp_path / "p") == (portfolio.solve(graph, solver="maxsat").distance,) * 2


@needs_veripb
@pytest.mark.parametrize("is_weighted", [False, True])
def test_veripb_rejects_a_higher_bound_and_another_graph(tmp_path, is_weighted):
    prefix, weight, lowered = tmp_path / "p", is_weighted or None, 0
    for seed in range(1, 9):
        graph = sample(seed, is_weighted)
        worse = portfolio.solve(graph, weight=weight, veripb=prefix)
        proof = (tmp_path / "p.pbp").read_text()
        # Without the solution, only the derivation stands against the higher bound.
        unsolved = re.sub(r"(?m)^sol .*\n", "", proof)
        for raised, status in (0, 0), (1, 1):
            claim = re.sub(r"BOUNDS \d+(.*) \d+;", rf"BOUNDS {worse.distance + raised}\1 INF;", unsolved)
            (tmp_path / "p.pbp").write_text(claim)
            assert subprocess.run(["veripb", "p.opb", "p.pbp"], cwd=tmp_path, capture_output=True).returncode == status
        (tmp_path / "p.pbp").write_text(proof)
        if worse.distance:
            rest = {arc: cost for arc, cost in graph.items() if arc != max(worse.deleted_arcs, key=graph.get)}
            portfolio.export(rest, "opb", tmp_path / "p.opb", weight=weight)
            assert verdict(prefix) is None
            lowered += 1
    assert lowered > 4


@needs_veripb
@pytest.mark.parametrize(
    ("graph", "keywords", "optimum"),
    [
        ([], {}, 0),
        ({"a": []}, {}, 0),
        (dict.fromkeys(oracles.TRAPS[0], 0), {"weight": True}, 0),
        ({(0, 2): 1.5, (1, 2): float("inf"), (2, 3): 2.25, (2, 4): 7}, {"weight": True}, 150),
        ([*oracles.TRAPS[1], (0, 9), (9, 0), (7, 7)], {"condense": True}, 1),
        (oracles.TRAPS[1][::-1], {"reproducible": True, "essential": True}, 1),
        (oracles.TRAPS[1], {"solver": "maxsat"}, 1),
    ],
)
def test_special_graphs_and_requests(tmp_path, graph, keywords, optimum):
    portfolio.solve(graph, veripb=tmp_path / "p", **keywords)
    assert verdict(tmp_path / "p") == (optimum, optimum)


@needs_veripb
def test_rounded_weights_are_those_of_the_export(tmp_path):
    graph = {arc: (1 + i) / 7 * 1000 ** (i % 3) for i, arc in enumerate(oracles.knotted_dag(1))}
    assert portfolio.solve(graph, weight=True, veripb=tmp_path / "p").status == "optimal"
    assert "rounded down" in (tmp_path / "p.opb").read_text() == portfolio.export(graph, "opb", weight=True)
    lower, upper = verdict(tmp_path / "p")
    assert lower == upper > 0


@needs_veripb
@pytest.mark.parametrize("seconds", [0, 1])
def test_an_open_gap_has_both_bounds(tmp_path, seconds):
    result = portfolio.solve(hard_arcs()[:1200], time_limit=seconds, veripb=tmp_path / "p")
    assert verdict(tmp_path / "p") == (result.certified_lower_bound, result.distance)


@needs_veripb
def test_the_command_prints_the_line_that_checks_it(tmp_path):
    line = funnel("solve", INSTANCES / "layered.txt", "--veripb", "a b", cwd=tmp_path).stdout.splitlines()[-1]
    assert "86 <= obj <= 86" in subprocess.check_output(line.partition(": ")[2], shell=True, cwd=tmp_path, text=True)


@needs_veripb
def test_artifacts_are_checked_by_veripb_too(tmp_path):
    funnel(
        "bench", INSTANCES / "layered.txt", "--solvers=dp", "--store=db", "--artifacts=kept", "--veripb", cwd=tmp_path
    )
    command = [sys.executable, "-S", tmp_path / "kept" / "check.py"]
    assert "optimum 86; VeriPB agrees" in subprocess.check_output(command, text=True)
    assert "VeriPB is not installed" in subprocess.check_output(command, text=True, env={"PATH": ""})
    (proof,) = tmp_path.glob("kept/*/model.pbp")
    proof.write_text(proof.read_text().replace("BOUNDS 86", "BOUNDS 85"))
    assert subprocess.run(command, capture_output=True).returncode == 1


@pytest.mark.parametrize("problem", ["--break-cycles", "--delete=vertices"])
def test_cycles_and_vertices_are_refused(tmp_path, problem):
    graph = write_arcs(tmp_path / "graph", [(0, 1), (1, 0)] if "cycles" in problem else hard_arcs())
    assert "neither cycles nor vertices" in funnel("solve", graph, problem, "--veripb", tmp_path / "p", expect=2).stderr
    assert list(tmp_path.iterdir()) == [graph]


def test_a_proof_stops_at_its_size_and_the_result_is_kept(tmp_path):
    with pytest.raises(portfolio.OutputError, match="would pass 1 MB") as caught:
        portfolio.solve(hard_arcs(), time_limit=1, veripb=tmp_path / "p", options={"proof.veripb-size": 1})
    assert caught.value.result.distance > 0
    assert not list(tmp_path.iterdir())
