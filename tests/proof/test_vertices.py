"""Proofs about deleting vertices. `check` holds the two checkers against each other."""

import contextlib
import io
import json
import random
import subprocess
import sys
from itertools import combinations, permutations, product

import pytest

import oracles
import portfolio
from portfolio.generators import graphs as generators
from portfolio.proof import checker
from proofs import by_cliques, check, checker_graph, count_accepted_alterations, features, prove
from support import FROZEN, INSTANCES, funnel, funnel_json


def sample(seed):
    if seed % 3 == 0:
        return oracles.knotted_dag(seed, inner=4)
    return list(generators.random_dag(10, 16 + seed % 15, seed).arcs())


@pytest.mark.slow
def test_proofs_reach_the_optimum_and_altered_ones_never_pass_it(provers):
    rng, kinds, accepted = random.Random(0), set(), 0
    donor = prove(sample(1), provers[1], "vertices")[0]
    for seed in range(90):
        arcs, prover = sample(seed), seed // 3 % 3
        optimum = oracles.fewest_vertices(arcs)
        steps, verdict = prove(arcs, provers[prover], "vertices")
        assert verdict == check(arcs, steps, deletes="vertices")
        assert verdict == (optimum, optimum) if prover < 2 else verdict[0] <= optimum <= verdict[1]
        kinds |= features(steps)
        accepted += count_accepted_alterations(arcs, steps, optimum, rng, donor, 12, "vertices")
    assert accepted > 80
    assert kinds >= {"delete-vertices", "exclude", "vertex-part", "vertex-pack", "chain", "branch"}


def is_solution(arcs, state):
    """By the definition of a labeled funnel. The states are 0 Merge, 1 Fork and 2 deleted."""
    kept = [(u, v) for u, v in arcs if 2 not in (state[u], state[v])]
    clash = any(
        (a[1] == b[1] and state[a[1]] == 1) or (a[0] == b[0] and state[a[0]] == 0) for a, b in combinations(kept, 2)
    )
    return not clash and not any((state[u], state[v]) == (0, 1) for u, v in kept)


def fewest_within(arcs, left):
    """Over the states that each vertex has left."""
    return min(state.count(2) for state in product(*left) if is_solution(arcs, state))


@pytest.mark.slow
def test_the_checkers_accept_only_exclusions_that_keep_the_optimum():
    rng, states_lost = random.Random(0), set()
    for arcs in [*map(oracles.tiny_dag, range(25)), *(oracles.knotted_dag(seed, inner=2) for seed in range(6))]:
        graph, exclusions = checker_graph(arcs), []
        opening = [["funnel-certificate", 3, graph.digest], ["delete-vertices", list(range(graph.size))]]
        for exclusion in rng.choices(range(3 * graph.size), k=15 * graph.size):
            steps = [*opening, ["exclude", [*exclusions, exclusion]], ["conclude", 0, graph.size]]
            if not isinstance(check(arcs, steps, deletes="vertices"), str):
                exclusions.append(exclusion)
        left = [[state for state in range(3) if 3 * v + state not in exclusions] for v in range(graph.size)]
        numbered = [(graph.number[str(u)], graph.number[str(v)]) for u, v in arcs]
        assert fewest_within(numbered, left) == oracles.fewest_vertices(arcs)
        states_lost |= set(map(tuple, left))
    assert states_lost >= {(0,), (1,), (2,), (0, 2), (1, 2)}


@pytest.mark.slow
@pytest.mark.parametrize("flags", [[], ["--reference"]])
def test_the_commands_write_and_check_a_proof(tmp_path, flags):
    graph, proof = INSTANCES / "pipeline.dot", tmp_path / "proof"
    result = funnel_json("solve", graph, "--delete", "vertices", "--certificate", proof)
    verdict = funnel_json("verify", graph, proof, "--delete", "vertices", *flags)
    assert (verdict["certified"], verdict["distance"]) == (True, result["distance"])
    assert "expected a step delete" in funnel("verify", graph, proof, *flags, expect=1).stderr


@pytest.mark.parametrize("reference", [False, True])
def test_a_stored_certificate_still_verifies(reference):
    graph, proof = FROZEN / "certificate-3-vertices.txt", FROZEN / "certificate-3-vertices.jsonl"
    assert features(list(map(json.loads, proof.read_text().splitlines()))) >= {"vertex-part", "vertex-pack", "chain"}
    optimum = oracles.fewest_vertices([tuple(line.split()) for line in graph.read_text().splitlines()])
    assert portfolio.verify(graph, proof, delete="vertices", reference=reference) == (optimum, optimum)
    command = [sys.executable, "-I", "-S", checker.__file__, graph, proof, "--delete", "vertices"]
    assert subprocess.check_output(command, text=True).split()[1::2] == [str(optimum)] * 2


def test_the_reference_checker_refuses_vertices_with_cycles_or_weights():
    for graph in checker.Graph([("a", "a"), ("a", "b")], "break"), checker.Graph([("a", "b")], weights=[1]):
        with pytest.raises(checker.GraphError, match="neither"):
            checker.check(graph, io.BytesIO(), deletes="vertices")


def dense_sample(seed):
    """With ends that reduction settles, or without."""
    return oracles.knotted_dag(seed, inner=5) if seed % 3 == 0 else list(generators.random_dag(9, 28, seed).arcs())


@pytest.mark.slow
def test_clique_rows_prove_what_they_claim_and_altered_ones_never_pass_the_optimum():
    rng, largest, closed, accepted = random.Random(0), 0, 0, 0
    donor = prove(dense_sample(1), by_cliques, "vertices")[0]
    for seed in range(30):
        arcs = dense_sample(seed)
        optimum, (steps, verdict) = oracles.fewest_vertices(arcs), prove(arcs, by_cliques, "vertices")
        assert verdict == check(arcs, steps, deletes="vertices")
        assert verdict[0] <= optimum
        closed += verdict[0] == optimum
        largest = max([largest, *(len(row) - 1 for step in steps if step[0] == "vertex-cliques" for row in step[4])])
        accepted += count_accepted_alterations(arcs, steps, optimum, rng, donor, 30, "vertices")
    assert (closed > 20, largest >= 4, accepted > 100) == (True, True, True)


def test_in_every_solution_at_most_one_event_of_a_clique_holds():
    for seed in range(3):
        graph = checker_graph(list(generators.random_dag(6, 12, seed).arcs()))
        arcs, rows = list(graph.exact), []
        for vertices in (list(chosen) for size in (2, 3, 4) for chosen in permutations(range(graph.size), size)):
            with contextlib.suppress(checker.RejectedError):
                rows.append(frozenset(checker.events_of_clique(graph, vertices)))
        assert max(map(len, rows)) == 5
        for state in (states for states in product(range(3), repeat=graph.size) if is_solution(arcs, states)):
            for events in set(rows):
                holding = [state[v] == label and all(state[u] == 2 for u in absent) for (v, label), absent in events]
                assert sum(holding) <= 1


def test_cliques_see_that_a_transitive_tournament_keeps_four_vertices():
    result = portfolio.solve(list(combinations(range(14), 2)), delete="vertices")
    assert (result.distance, result.certified) == (10, True)


@pytest.mark.parametrize("reference", [False, True])
def test_a_stored_certificate_with_cliques_still_verifies(reference):
    graph, proof = FROZEN / "certificate-4-cliques.txt", FROZEN / "certificate-4-cliques.jsonl"
    assert "vertex-cliques" in proof.read_text()
    optimum = oracles.fewest_vertices([tuple(line.split()) for line in graph.read_text().splitlines()])
    assert portfolio.verify(graph, proof, delete="vertices", reference=reference).lower_bound == optimum
