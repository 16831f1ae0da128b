"""What the compiled checker owes beyond agreeing with the reference, which every use of `check` tests."""

import gzip
import io
import random
import re
import shutil
import subprocess
from pathlib import Path

import pytest

import oracles
import portfolio
from portfolio.errors import CheckRefusedError
from portfolio.graph.named import RawGraph
from portfolio.proof.fast.compiled import FastChecker
from proofs import as_bytes, by_cliques, check, checker_graph, prove, sample_graph
from support import INSTANCES, ROOT, funnel, hard_arcs


def test_it_includes_nothing_from_outside_its_folder():
    headers = list((ROOT / "portfolio" / "proof" / "fast").glob("*.h"))
    included = {name for header in headers for name in re.findall(r'#include "(.*)"', header.read_text())}
    assert included == {header.name for header in headers} - {"checker.h"}


def test_the_digest_is_the_reference_s_for_any_names():
    rng = random.Random(0)
    letters = 'ab09"\\/\0\t\n\x1f\x7f\x80é\u2028\uffff\ud800\U0001f600'
    for _ in range(200):
        names = [
            rng.choice(("", "a common prefix ")) + "".join(rng.choices(letters, k=rng.randrange(4))) for _ in "12345678"
        ]
        arcs = [(rng.choice(names), rng.choice(names)) for _ in range(rng.randrange(12))]
        compiled = FastChecker(RawGraph.from_pairs(arcs, ["alone"]), True)
        compiled.load("condense")
        assert compiled.digest == portfolio.proof.checker.Graph(arcs, "condense").digest


@pytest.mark.slow
def test_the_checkers_agree_on_damaged_text(provers):
    rng = random.Random(0)
    pieces = [*(bytes([byte]) for byte in b'[],"-019 \t\r\n\\.e{\0\xff'), b"", b"[]", b",[]", b'""', b"{}", b"true"]
    verdicts = []
    for seed in range(60):
        arcs = sample_graph(seed)
        text = as_bytes(prove(arcs, provers[1 + (seed % 4 == 0)])[0]).replace(b" ", b"")
        for _ in range(50):
            at = rng.randrange(len(text) + 1)
            verdicts.append(check(arcs, text[:at] + rng.choice(pieces) + text[at + rng.randrange(3) :]))
    assert 100 < sum(isinstance(verdict, tuple) for verdict in verdicts) < 1000


def opening(arcs):
    graph = checker_graph(arcs)
    ends = [graph.number[str(v)] for arc in arcs for v in arc]
    return [
        ["funnel-certificate", 2, graph.digest],
        ["delete", ends],
        ["fix", []],
        ["part", list(range(graph.size)), []],
    ]


@pytest.mark.parametrize(
    "steps",
    [
        [["bound", 2**61, [[0]], []]],
        [["bound", 1, [[0], [0]], [[[0], [0, 1], [[2**62 - 1, 0]]]]]],
        [["bound", 1, [[0], [0]], [[[0], [0, 1], [[2**59, -(2**59)]]]] * 40]],
        [["bound", 2**20, [[0, 2]], [], [[0]]]] * 4,
    ],
)
def test_sums_that_could_overflow_are_refused(steps):
    arcs = oracles.TRAPS[0]
    assert check(arcs, opening(arcs) + steps).startswith("line ")
    compiled = FastChecker(RawGraph.from_pairs(arcs), True)
    compiled.load("")
    with pytest.raises(CheckRefusedError, match="62 bits"):
        compiled.check_file(io.BytesIO(as_bytes(opening(arcs) + steps)))


def test_costly_certificates_are_refused(tmp_path):
    size = checker_graph(hard_arcs()).size
    for attack in ([["bound", 1, [list(range(40))], []]], [["eliminate", list(range(size))]], [["branch", 0]] * 1000):
        (tmp_path / "proof").write_bytes(as_bytes(opening(hard_arcs()) + attack))
        with pytest.raises(CheckRefusedError):
            portfolio.verify(hard_arcs(), tmp_path / "proof", max_work=5_000_000)


@pytest.mark.slow
@pytest.mark.parametrize("flags", [[], ["--reference"]])
def test_a_rejection_names_the_vertex(tmp_path, flags):
    graph, proof = INSTANCES / "paper-figure-1.txt", tmp_path / "proof"
    funnel("solve", graph, "--certificate", proof)
    assert funnel("verify", graph, proof, *flags).stdout.startswith("certified optimal")
    proof.write_text(re.sub(r'"delete",\[.*?\]', '"delete",[]', proof.read_text()))
    assert (
        "line 2 (delete): what remains is no funnel: a forbidden subgraph ends at 'a'"
        in funnel("verify", graph, proof, *flags, expect=1).stderr
    )


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("g++"), reason="needs g++")
def test_fuzzing_under_sanitizers(tmp_path, provers):
    flags = ["-std=c++17", "-O0", "-fsanitize=address,undefined", "-fno-sanitize-recover=all", "-D_GLIBCXX_ASSERTIONS"]
    source = Path(__file__).with_name("fuzz.cpp")
    subprocess.run(["g++", *flags, "-I", ROOT / "portfolio", source, "-o", tmp_path / "fuzz"], check=True)
    accepted = rejected = 0
    digraphs = [[(u, v) for u, v in oracles.two_way_digraph(seed) if u != v] for seed in range(10)]
    cases = [(arcs, "arcs", oracles.distance_by_labelings(arcs)) for arcs in map(sample_graph, range(16))]
    cases += [(arcs, "arcs", oracles.least_weight(dict.fromkeys(arcs, 1))) for arcs in digraphs]
    cases += [(arcs, "vertices", oracles.fewest_vertices(arcs)) for arcs in map(oracles.tiny_dag, range(10))]
    for seed, (arcs, deletes, optimum) in enumerate(cases):
        steps, graph = (
            prove(arcs, by_cliques if seed > 31 else provers[1 + (seed % 4 == 3)], deletes)[0],
            checker_graph(arcs),
        )
        steps[-1][1] = 0  # claim nothing, so that what the steps add up to comes out
        (tmp_path / "proof").write_bytes(as_bytes(steps))
        arguments = map(str, (300, seed, optimum, graph.digest, "proof", deletes))
        numbered = "".join(f"{graph.number[str(u)]} {graph.number[str(v)]}\n" for u, v in arcs)
        done = subprocess.run(
            ["./fuzz", *arguments], input=numbered, cwd=tmp_path, capture_output=True, text=True, check=False
        )
        assert done.returncode == 0, done.stderr
        accepted, rejected = accepted + int(done.stdout.split()[0]), rejected + int(done.stdout.split()[1])
    assert accepted > 60
    assert rejected > 3000


@pytest.mark.slow
@pytest.mark.parametrize("flags", [[], ["--reference"]])
def test_a_step_about_a_vertex_that_was_contracted_away_is_rejected(tmp_path, flags):
    (graph := tmp_path / "graph").write_text("a b\nb a\nb c\n")
    funnel("solve", graph, "--condense", "--certificate", proof := tmp_path / "proof")
    proof.write_text(re.sub(r'"fix",\[.*?\]', '"fix",[2]', proof.read_text()))
    assert "line 3 (fix)" in funnel("verify", graph, proof, "--condense", *flags, expect=1).stderr


@pytest.mark.parametrize("reference", [False, True])
def test_a_small_file_may_not_unpack_to_a_huge_line(tmp_path, reference):
    portfolio.solve([(1, 2)], certificate=tmp_path / "proof")
    first = (tmp_path / "proof").read_bytes().splitlines(keepends=True)[0]
    (tmp_path / "proof.gz").write_bytes(gzip.compress(first + b" " * 40_000_000, 1))
    with pytest.raises(CheckRefusedError, match=r"a line of 3\d{7} bytes or more"):
        portfolio.verify([(1, 2)], tmp_path / "proof.gz", reference=reference)
