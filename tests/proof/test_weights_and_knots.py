"""Proofs about weights and cycles. `check` holds the two checkers against each other."""

import copy
import json
import math
import random
import subprocess
import sys

import pytest

import oracles
import portfolio
from portfolio.proof import checker
from proofs import check, checker_graph, features, mutate, prove
from support import FROZEN


def sample(seed):
    arcs = oracles.tiny_dag(seed) if seed % 3 == 0 else oracles.tiny_digraph(seed)
    weights = oracles.weighed(arcs, seed) if seed % 3 < 2 else dict.fromkeys(arcs, 1)
    return weights if seed % 3 < 2 else arcs, oracles.least_weight(weights)


def test_proofs_reach_the_optimum_and_altered_ones_never_pass_it(provers):
    rng, kinds, accepted = random.Random(0), set(), 0
    donor = prove(sample(1)[0], provers[1])[0]
    for seed, (arcs, optimum) in enumerate(map(sample, range(180))):
        if optimum == math.inf:
            continue
        original, verdict = prove(arcs, provers[seed % 2])
        assert verdict == check(arcs, original) == (optimum, optimum)
        kinds |= features(original)
        for _ in range(30):
            steps = copy.deepcopy(original)
            steps[-1][1] = 0  # claim nothing, so that what the steps add up to comes out
            mutate(steps, rng, donor)
            if not isinstance(verdict := check(arcs, steps, max_work=10**6), str):
                accepted += 1
                assert verdict[0] <= optimum <= verdict[1]
    assert accepted > 500
    assert kinds >= {"weights", "knots", "chain", "branch"}


def test_any_rounding_gives_a_true_bound(provers):
    rng = random.Random(0)
    for weights, optimum in (sample(seed) for seed in range(0, 150, 3) if seed % 5 < 4):
        steps, graph = prove(weights, provers[0])[0], checker_graph(weights)
        ends = [graph.number[str(v)] for arc in weights for v in arc]
        steps[1] = [
            "weights",
            steps[1][1] + rng.randint(-1, 2),
            rng.randrange(steps[1][2] + 9),
            ends[: 2 * rng.randrange(14)],
        ]
        checker.round_weights(graph, *steps[1][1:])
        total = sum(weight for row in graph.successors for weight in row.values())
        everything = list(range(graph.size))
        steps[2:] = [["delete", ends], ["fix", []], ["part", everything, []], ["eliminate", everything]]
        assert check(weights, [*steps, ["bound", 1, [], []], ["conclude", 0, total]])[0] <= optimum


def test_the_checkers_accept_only_fixes_that_keep_the_optimum():
    rng = random.Random(0)
    for arcs, optimum in map(sample, range(150)):
        graph, fixes = checker_graph(arcs), []
        if optimum == math.inf or (graph.is_weighted and math.inf in arcs.values()):
            continue
        unit = checker.round_weights(graph, -3, 2**55, [])[0] if graph.is_weighted else 1
        for fix in rng.choices(range(2 * graph.size), k=8 * graph.size):
            try:
                checker.Fixed(graph, [*fixes, fix])
                fixes.append(fix)
            except checker.RejectedError:
                continue
        pinned = {(u, v): weight * unit for u, row in enumerate(graph.successors) for v, weight in row.items()}
        for v, label in (divmod(fix, 2) for fix in fixes):  # two arcs that must stay force a label
            pinned |= {(v, (v, i)) if label else ((v, i), v): math.inf for i in (0, 1)}
        assert oracles.least_weight(pinned) + graph.worth(graph.loops) == optimum


@pytest.mark.parametrize("reference", [False, True])
def test_a_stored_certificate_still_verifies(reference):
    graph, proof = FROZEN / "certificate-2-knots.txt", FROZEN / "certificate-2-knots.jsonl"
    assert features(list(map(json.loads, proof.read_text().splitlines()))) >= {"weights", "knots", "chain"}
    rows = map(str.split, graph.read_text().splitlines())
    optimum = oracles.least_weight({(u, v): int(weight) for u, v, weight in rows})
    assert portfolio.verify(graph, proof, weight=True, break_cycles=True, reference=reference) == (optimum, optimum)
    command = [sys.executable, "-I", "-S", checker.__file__, graph, proof, "--weighted", "--break-cycles"]
    assert subprocess.check_output(command, text=True).split()[1::2] == [str(optimum)] * 2
