import ast
import copy
import io
import json
import random
import shutil
import subprocess
import sys
from pathlib import Path

import networkx as nx
import pytest

import oracles
import portfolio
from portfolio.generators import graphs as generators
from portfolio.proof import checker
from portfolio.solvers import registry
from proofs import EVERY_FEATURE, as_bytes, check, checker_graph, features, mutate, prove, sample_graph
from support import FROZEN, INSTANCES, funnel, funnel_json, hard_arcs, worker_arcs, write_arcs


@pytest.mark.slow
def test_proofs_reach_the_exhaustive_optimum(provers):
    kinds = set()
    for arcs in map(sample_graph, range(150)):
        optimum = oracles.distance_by_labelings(arcs)
        for solve in provers:
            steps, verdict = prove(arcs, solve)
            assert verdict == check(arcs, steps)
            assert verdict[0] <= optimum if solve is provers[2] else verdict == (optimum, optimum)
            kinds |= features(steps)
    assert kinds >= EVERY_FEATURE


def test_several_regions_add_up(provers):
    """Small components travel as one part, whose gap lies in separate places."""
    most = 0
    for seed in range(8):
        subtours = [oracles.knotted_dag(10 * seed + i, inner=7) for i in range(5)]
        arcs = [((i, u), (i, v)) for i, subtour in enumerate(subtours) for u, v in subtour]
        steps, verdict = prove(arcs, provers[1])
        assert verdict == (sum(map(oracles.distance_by_labelings, subtours)),) * 2
        most = max(most, *(len(step[4]) for step in steps if step[0] == "bound"))
    assert most > 1


@pytest.mark.slow
def test_no_altered_certificate_proves_too_much(provers):
    rng = random.Random(0)
    accepted = rejected = 0
    donor = prove(oracles.knotted_dag(1000), provers[1])[0]
    for seed in range(120):
        arcs = sample_graph(seed)
        original = prove(arcs, provers[(0, 1, 1, 1, 2, 1, 2)[seed % 7]])[0]
        if seed % 4 == 0:  # another graph, under a digest that fits it
            arcs = rng.sample(arcs, len(arcs) - 1)
        graph, optimum = checker_graph(arcs), oracles.distance_by_labelings(arcs)
        original[0][2] = graph.digest
        for _ in range(60):
            steps = copy.deepcopy(original)
            if rng.random() < 0.7:  # claim nothing, so that what the steps add up to comes out
                steps[-1][1] = 0
            for _ in range(rng.randint(1, 2)):
                if all(isinstance(step, list) and step for step in steps):
                    mutate(steps, rng, donor)
            if isinstance(verdict := check(arcs, steps), str):
                rejected += verdict.startswith("line ")
                continue
            lower, distance = verdict
            accepted += 1
            ends = [int(graph.names[v]) for v in steps[1][1]]
            assert lower <= optimum <= distance == len(ends) // 2
            assert oracles.leaves_funnel(arcs, zip(ends[::2], ends[1::2], strict=True))
    assert accepted > 1000
    assert rejected > 3000
    assert accepted + rejected == 120 * 60


@pytest.mark.slow
def test_the_checker_accepts_only_fixes_that_keep_the_optimum():
    rng = random.Random(0)
    for arcs in map(oracles.knotted_dag, range(100)):
        graph, fixes = checker_graph(arcs), []
        for fix in rng.choices(range(2 * graph.size), k=8 * graph.size):
            try:
                checker.Fixed(graph, [*fixes, fix])
            except checker.RejectedError:
                continue
            fixes.append(fix)
        fixed = {int(graph.names[fix >> 1]): fix & 1 for fix in fixes}
        assert fixed
        assert oracles.distance_by_labelings(arcs, fixed) == oracles.distance_by_labelings(arcs)


def test_a_raised_bound_names_its_line(tmp_path):
    graph, proof = INSTANCES / "paper-figure-1.txt", tmp_path / "proof"
    funnel("solve", graph, "--certificate", proof)
    assert funnel("verify", graph, proof).stdout.splitlines() == ["certified optimal", "lower_bound 1", "distance 1"]
    assert "another graph" in funnel("verify", INSTANCES / "paper-figure-1-funnel.txt", proof, expect=1).stderr
    proof.write_text(proof.read_text().replace('"conclude",1', '"conclude",2'))
    assert "line 4 (conclude)" in funnel("verify", graph, proof, expect=1).stderr
    assert funnel_json("verify", graph, proof, expect=1)["valid"] is False


@pytest.mark.slow
def test_costly_certificates_are_refused():
    arcs = hard_arcs()
    graph = checker_graph(arcs)
    opening = [[checker.FORMAT, 1, graph.digest], ["delete", [graph.number[str(v)] for arc in arcs for v in arc]]]
    opening += [["fix", []], ["part", list(range(graph.size)), []]]
    for attack in ([["bound", 1, [list(range(40))], []]], [["bound", 1, [list(range(24))] * 99, []]]):
        with pytest.raises(checker.RefusedError, match="refused"):
            checker.check(graph, io.BytesIO(as_bytes(opening + attack)))
    for attack in ([["eliminate", list(range(graph.size))]], [["branch", 0]] * 1000):
        text = "".join(json.dumps(step) + "\n" for step in opening + attack)
        with pytest.raises(checker.RefusedError, match="refused"):
            checker.check(graph, io.BytesIO(text.encode()), max_work=5_000_000)
    with pytest.raises(checker.RefusedError, match="line 2: refused"):
        checker.check(graph, io.BytesIO(json.dumps(opening[0]).encode() + b"\n[" + b"[[[[]]]]," * 400_000 + b"0]"))
    for garbage in (b"", b"[" * 100_000, b"\xff\xfe\x00", b"9" * 10_000):
        with pytest.raises(checker.RejectedError, match="line 1"):
            checker.check(graph, io.BytesIO(garbage))


def test_the_checker_runs_alone_on_reordered_arcs(tmp_path):
    tree = ast.parse(Path(checker.__file__).read_text())
    imported = {alias.name for node in ast.walk(tree) if isinstance(node, ast.Import) for alias in node.names}
    imported |= {node.module.split(".")[0] for node in ast.walk(tree) if isinstance(node, ast.ImportFrom)}
    assert imported <= sys.stdlib_module_names
    assert not any(isinstance(node, ast.Div) or type(getattr(node, "value", 0)) is float for node in ast.walk(tree))

    result = portfolio.solve(worker_arcs(), certificate=tmp_path / "proof.gz")
    assert (result.certified, result.certified_lower_bound) == (True, result.distance)
    write_arcs(tmp_path / "graph.txt", random.Random(0).sample(worker_arcs() * 2, 2 * len(worker_arcs())))
    shutil.copy(checker.__file__, tmp_path)
    command = [sys.executable, "-I", "-S", "checker.py", "graph.txt", "proof.gz"]
    output = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True).stdout
    assert output.split() == ["lower_bound", str(result.distance), "distance", str(result.distance)]


@pytest.mark.filterwarnings("ignore:cycles contracted", "ignore:.* duplicate arc")
def test_condensed_graphs_are_certified_in_any_order(tmp_path):
    for seed in range(40):
        graph = nx.gnm_random_graph(40, 60, seed, directed=True)
        graph.add_edge(0, 0)
        result = portfolio.solve(graph, condense=True, certificate=tmp_path / "proof")
        verdict = portfolio.verify(list(graph.edges)[::-1], tmp_path / "proof", condense=True)
        assert result.certified
        assert portfolio.solve(graph, condense=True).certified
        assert (
            verdict
            == portfolio.verify(graph, tmp_path / "proof", condense=True, reference=True)
            == (result.distance, result.distance)
        )
    with pytest.raises(portfolio.CycleError):
        portfolio.verify(graph, tmp_path / "proof")


@pytest.mark.slow
def test_a_back_end_s_optimum_gets_a_proof_of_our_own():
    arcs = list(generators.three_sat(12, 70, seed=1).arcs())
    plain, proved = portfolio.solve(arcs, solver="cpsat"), portfolio.solve(arcs, solver="cpsat", certificate=True)
    assert (plain.status, plain.certified, plain.bound_by) == ("optimal", False, ["cpsat"])
    assert (proved.distance, proved.certified) == (plain.distance, True)


@pytest.mark.slow
def test_when_time_runs_out_the_certificate_proves_what_was_reached(tmp_path):
    result = portfolio.solve(hard_arcs(), time_limit=2, jobs=1, certificate=tmp_path / "proof")
    verdict = portfolio.verify(hard_arcs(), tmp_path / "proof")
    assert not result.certified
    assert verdict == (result.certified_lower_bound, result.distance)
    assert verdict.lower_bound > 0.8 * result.distance


def test_parts_without_a_proof_take_nothing_from_the_others():
    for arcs in map(oracles.knotted_dag, range(100)):
        steps, verdict = prove(arcs, lambda task: None)
        fixed = {int(checker_graph(arcs).names[fix >> 1]): fix & 1 for fix in steps[2][1]}
        forced = sum(fixed.get(u) == 0 and fixed.get(v) == 1 for u, v in arcs)
        assert forced <= verdict[0] <= oracles.distance_by_labelings(arcs)


def test_asking_for_a_proof_does_not_narrow_dp(tmp_path):
    arcs = list(generators.layered(8, 15, 3, seed=1).arcs())
    plain, proved = (portfolio.solve(arcs, solver="dp", reduce=True, certificate=wanted) for wanted in (False, True))
    assert proved.certified
    assert proved.statistics["dp"]["width"] == plain.statistics["dp"]["width"] > 15


@pytest.mark.slow
def test_a_failure_while_proving_is_reported_and_the_optimum_stands(monkeypatch):
    monkeypatch.setitem(
        registry._solvers, "dual", registry.Solver("dual", "faulty_solvers:raises", proves=True, scales=True)
    )
    result = portfolio.solve(oracles.knotted_dag(5, 30), solver="cpsat", certificate=True)
    assert (result.status, result.bound_by, result.certified) == ("optimal", ["cpsat"], False)
    assert result.failures[0]["solver"] == "dual"


def test_names_that_print_the_same_are_certified_but_cannot_stand_in_a_file(tmp_path):
    assert portfolio.solve([(1, "1")]).certified
    with pytest.raises(portfolio.InputError, match="print the same"):
        portfolio.solve([(1, "1")], certificate=tmp_path / "proof")


@pytest.mark.parametrize("reference", [False, True])
@pytest.mark.parametrize("version", [1, 2])
def test_a_stored_certificate_still_verifies(version, reference):
    proof = FROZEN / f"certificate-{version}.jsonl"
    steps = list(map(json.loads, proof.read_text().splitlines()))
    assert {step[0] for step in steps} >= {"delete", "fix", "part", "eliminate", "branch", "bound", "conclude"}
    assert steps[0][1] == version
    assert version == 1 or features(steps) >= EVERY_FEATURE
    arcs = [tuple(line.split()) for line in (FROZEN / f"certificate-{version}.txt").read_text().splitlines()]
    components = nx.weakly_connected_components(nx.DiGraph(arcs))
    optimum = sum(oracles.distance_by_labelings([arc for arc in arcs if arc[0] in members]) for members in components)
    assert portfolio.verify(arcs, proof, reference=reference) == (optimum, optimum)


@pytest.mark.slow
def test_someone_else_s_deletion_set(tmp_path):
    graph = INSTANCES / "paper-figure-1.txt"

    def verify(text, **settings):
        (tmp_path / "list").write_text(text)
        return funnel("verify", graph, "--arcs", tmp_path / "list", **settings)

    assert verify("a d\n").stdout.endswith(": optimal\n")
    assert verify("  a -> d\n").stdout.endswith(": optimal\n")
    assert "1 more than the optimum of 1" in verify("a d\nb e\n").stdout
    assert "forbidden subgraph remains" in verify("b e\n", expect=1).stdout
    assert "forbidden subgraph remains" in verify("", expect=1).stdout
    assert "d -> a is no arc" in verify("d a\n", expect=2).stderr
    assert verify(funnel("solve", graph, "--json").stdout).stdout.endswith(": optimal\n")
