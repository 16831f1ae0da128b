"""Proofs about weights and cycles. `check` holds the two checkers against each other."""

import json
import math
import random
import subprocess
import sys
from fractions import Fraction

import pytest

import oracles
import portfolio
from portfolio.proof import checker
from proofs import check, checker_graph, count_accepted_alterations, features, prove
from support import FROZEN


def sample(seed):
    arcs = (
        oracles.tiny_dag(seed)
        if seed % 3 == 0
        else (oracles.tiny_digraph, oracles.two_way_digraph)[seed // 6 % 2](seed)
    )
    weights = oracles.weighed(arcs, seed) if seed % 3 < 2 else dict.fromkeys(arcs, 1)
    return weights if seed % 3 < 2 else arcs, oracles.least_weight(weights)


@pytest.mark.slow
def test_proofs_reach_the_optimum_and_altered_ones_never_pass_it(provers):
    rng, kinds, accepted = random.Random(0), set(), 0
    donor = prove(sample(1)[0], provers[1])[0]
    for seed, (arcs, optimum) in enumerate(map(sample, range(180))):
        if optimum == math.inf:
            continue
        original, verdict = prove(arcs, provers[seed % 2])
        assert verdict == check(arcs, original) == (optimum, optimum)
        kinds |= features(original)
        accepted += count_accepted_alterations(arcs, original, optimum, rng, donor, 8)
    assert accepted > 130
    assert kinds >= {"weights", "pairs", "roots", "chain", "branch"}


@pytest.mark.slow
def test_a_packing_counts_each_two_way_pair(provers):
    rng, kinds = random.Random(0), set()
    for arcs in map(oracles.two_way_digraph, range(40)):
        optimum = oracles.least_weight(dict.fromkeys(arcs, 1))
        steps, (lower, _) = prove(arcs, provers[2])
        assert sum(u <= v and (v, u) in arcs for u, v in arcs) <= lower == check(arcs, steps)[0] <= optimum
        kinds |= features(steps)
        count_accepted_alterations(arcs, steps, optimum, rng, steps, 15)
    assert "cycle" in kinds


@pytest.mark.slow
def test_a_packing_takes_weights(provers):
    rng, positive = random.Random(0), 0
    for seed in range(90):
        arcs = oracles.tiny_dag(seed) if seed % 2 else oracles.two_way_digraph(seed)
        weights = oracles.weighed(arcs, seed % 3)
        optimum = oracles.least_weight(weights)
        steps, (lower, _) = prove(weights, provers[2])
        assert lower == check(weights, steps)[0] <= optimum
        positive += "pack" in features(steps) and lower > 0
        count_accepted_alterations(weights, steps, optimum, rng, steps, 15)
    assert positive > 30


@pytest.mark.slow
def test_any_pairs_and_subtours_give_a_true_bound():
    """The checkers take whatever sets a proof names, also those that no solver would."""
    rng, tight = random.Random(0), 0
    for seed in range(80):
        arcs = [(u, v) for u, v in oracles.two_way_digraph(seed) if u != v]
        weights = {arc: rng.randint(1, 5) if seed % 2 else 1 for arc in arcs}
        graph, optimum = checker_graph(weights), oracles.least_weight(weights)
        everything = list(range(graph.size))
        pairs = [v for _ in range(rng.randrange(8)) for v in rng.sample(everything, 2)]
        sets = [everything, *(rng.sample(everything, rng.randint(3, graph.size)) for _ in range(rng.randrange(3)))]
        sets = [members for members in sets if any(v in graph.successors[u] for u in members for v in members)]
        subtours = [[rng.randrange(2), [members[:2], members[2:]]] for members in sets]
        steps = [
            ["funnel-certificate", 3, graph.digest],
            ["weights", 0, 9, []],
            ["delete", [graph.number[str(v)] for arc in arcs for v in arc]],
            ["fix", []],
            ["cyclic-part", everything, [], pairs, subtours],
        ]
        count = checker.check_cyclic_part(
            checker.Fixed(graph, []), checker.Budget(0, None), *steps[-1][1:]
        ).variable_count
        steps += [["eliminate", list(range(count))[::-1]], ["bound", 1, [], []], ["conclude", 0, sum(weights.values())]]
        lower, _ = check(weights, steps)
        assert lower <= optimum
        tight += lower == optimum
    assert tight > 5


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


@pytest.mark.slow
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
    assert features(list(map(json.loads, proof.read_text().splitlines()))) >= {"weights", "subtours", "chain"}
    rows = map(str.split, graph.read_text().splitlines())
    optimum = oracles.least_weight({(u, v): int(weight) for u, v, weight in rows})
    assert portfolio.verify(graph, proof, weight=True, break_cycles=True, reference=reference) == (optimum, optimum)
    command = [sys.executable, "-I", "-S", checker.__file__, graph, proof, "--weighted", "--break-cycles"]
    assert subprocess.check_output(command, text=True).split()[1::2] == [str(optimum)] * 2


@pytest.mark.slow
def test_altered_subtours_of_version_2_never_pass_the_optimum():
    rows = map(str.split, (FROZEN / "certificate-2-knots.txt").read_text().splitlines())
    weights = {(u, v): int(weight) for u, v, weight in rows}
    steps = list(map(json.loads, (FROZEN / "certificate-2-knots.jsonl").read_text().splitlines()))
    assert count_accepted_alterations(weights, steps, oracles.least_weight(weights), random.Random(0), steps, 600) > 30


@pytest.mark.parametrize("reference", [False, True])
def test_a_stored_certificate_with_gates_still_verifies(reference):
    graph, proof = FROZEN / "certificate-3-cycles.txt", FROZEN / "certificate-3-cycles.jsonl"
    assert features(list(map(json.loads, proof.read_text().splitlines()))) >= {"pairs", "roots", "chain"}
    optimum = oracles.least_weight({tuple(line.split()): 1 for line in graph.read_text().splitlines()})
    assert portfolio.verify(graph, proof, break_cycles=True, reference=reference) == (optimum, optimum)


def test_the_checkers_add_and_round_weights_of_any_size_alike(tmp_path):
    """Duplicates and loops, in a column that the scanner reads and in one that it cannot."""
    graph, proof = tmp_path / "graph.txt", tmp_path / "proof"
    for seed in range(60):
        rng, arcs = random.Random(seed), oracles.tiny_digraph(seed)
        texts = ["0", "7", "900000000000000000", "1.5e-07", "3.25e+21", "1e-60", repr(rng.random())]
        texts = rng.sample(texts, 3) + ["0." + "3" * 30] * (seed % 2)
        rows = [(*arc, rng.choice(texts)) for arc in arcs + rng.choices(arcs, k=len(arcs))]
        graph.write_text("".join(f"v{u} v{v} {text}\n" for u, v, text in rows))
        optimum = oracles.least_weight({arc: sum(Fraction(row[2]) for row in rows if row[:2] == arc) for arc in arcs})
        asked = {"weight": True, "break_cycles": True, "as_written": True}
        result = portfolio.solve(graph, certificate=proof, **asked)
        assert float(result.lower_bound) <= float(optimum) <= float(result.distance)
        for reference in (False, True):
            with pytest.warns(UserWarning, match="duplicate|rounded"):
                verdict = portfolio.verify(graph, proof, reference=reference, **asked)
            assert verdict == (result.certified_lower_bound, result.distance)
