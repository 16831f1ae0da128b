import hashlib
import math
from collections import Counter
from itertools import permutations, product
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

import portfolio
from portfolio.generators import defined
from portfolio.generators.draws import LastingDraws
from support import funnel

ROOT = Path(__file__).parents[2]


def as_networkx(dag):
    return nx.DiGraph(dag.arcs())


@pytest.mark.slow
def test_the_standard_set_never_changes(tmp_path):
    funnel("generate", "-o", tmp_path, "standard")
    found = [
        f"{hashlib.sha256(path.read_bytes()).hexdigest()}  {path.relative_to(tmp_path).as_posix()}"
        for path in tmp_path.glob("*/[!.]*")
    ]
    assert sorted(found) == sorted((ROOT / "tests/frozen/standard.sha256").read_text().splitlines())


def test_the_standard_set_replaces_no_file_of_the_user_s(tmp_path):
    (tmp_path / "banded").mkdir()
    (mine := tmp_path / "banded/banded-25.txt").write_text("a b\n")
    assert "banded-25.txt" in funnel("generate", "standard", "-o", tmp_path, expect=2).stderr
    assert mine.read_text() == "a b\n"


def test_the_citation_is_of_this_version():
    assert f"\nversion: {portfolio.__version__}\n" in (ROOT / "CITATION.cff").read_text()


def test_lasting_samples_are_uniform():
    draws = LastingDraws(1)
    counts = Counter(tuple(draws.sample("abcd", 3)) for _ in range(4800))
    assert set(counts) == set(permutations("abcd", 3))
    assert 150 < min(counts.values()) < max(counts.values()) < 250


def test_the_multiplier_multiplies():
    """A gate on the circuit's inputs is an And. Of two gates on the same wires, the first is the sum."""
    circuit = defined.Circuit(8)
    digits = circuit.multiply(4, 4, in_chain=False)
    dag = defined.multiplier(4)
    parents = [set(dag.predecessors(v)) for v in range(dag.vertex_count)]
    for a, b in product(range(16), repeat=2):
        values = [(a + 16 * b) >> place & 1 for place in range(8)]
        for gate in range(8, len(parents)):
            ones = sum(values[u] for u in parents[gate])
            values.append(ones // 2 if max(parents[gate]) < 8 or parents[gate] == parents[gate - 1] else ones % 2)
        assert sum(values[gate] << place for place, gate in enumerate(digits)) == a * b


@pytest.mark.parametrize("wires", [2, 6, 8, 11])
def test_the_sorting_network_sorts(wires):
    network = list(defined.comparators(wires))
    for bits in map(list, product((0, 1), repeat=wires)):
        expected = sorted(bits)
        for low, high in network:
            bits[low], bits[high] = sorted((bits[low], bits[high]))
        assert bits == expected
    assert defined.sorting(wires).vertex_count == 2 * wires + len(network)


def test_the_fourier_circuit_adds():
    gates, states = defined.fourier_adder(3), np.arange(64)
    unitary = np.eye(64, dtype=complex)
    for position, (target, control) in enumerate(gates):
        if target == control:
            hadamard = np.array([[1, 1], [1, -1]]) / math.sqrt(2)
            unitary = np.kron(np.kron(np.eye(2**target), hadamard), np.eye(32 >> target)) @ unitary
        else:
            angle = (-1 if 3 * position >= 2 * len(gates) else 1) * math.pi / 2 ** (control % 3 - target)
            unitary = np.diag(np.exp(1j * angle * (states >> 5 - target & states >> 5 - control & 1))) @ unitary
    assert all(unitary[(a + b) % 8 * 8 + b, a * 8 + b] == pytest.approx(1) for a, b in product(range(8), repeat=2))


def test_gates_on_wires_by_hand():
    assert set(defined.fourier(1).arcs()) == {(0, 2), (2, 3), (1, 3), (3, 4), (4, 5), (3, 6)}


def test_the_cholesky_tasks_have_the_arcs_of_a_numerical_factor():
    cells = defined.dissection(range(6), range(6))
    assert cells[-6:] == [(3, column) for column in range(6)]
    laplacian = 4 * np.eye(36) - nx.to_numpy_array(nx.grid_2d_graph(6, 6), cells)
    assert set(defined.cholesky(6).arcs()) == set(
        zip(*np.triu(np.linalg.cholesky(laplacian).T, 1).nonzero(), strict=True)
    )


def test_a_sweep_reads_new_values_behind_it_and_old_ones_ahead():
    cells = list(product(range(4), repeat=3))
    steps = {(0, 1, 0), (0, 0, 1), (1, 0, 0), (1, -1, 0), (1, 0, -1)}
    pairs = product(enumerate(cells), repeat=2)
    expected = {(u, v) for (u, a), (v, b) in pairs if (b[0] - a[0], b[1] - a[1], b[2] - a[2]) in steps}
    assert set(defined.stencil(4).arcs()) == expected


@pytest.mark.parametrize("n", [3, 5, 6])
def test_the_tamari_lattice_has_its_known_counts(n):
    graph, catalan = as_networkx(defined.tamari(n)), math.comb(2 * n, n) // (n + 1)
    intervals = 2 * math.comb(4 * n + 1, n - 1) // (n * (n + 1))
    assert (len(graph), graph.size()) == (catalan, (n - 1) * catalan // 2)
    assert sum(1 + len(nx.descendants(graph, tree)) for tree in graph) == intervals


def test_a_job_shop_is_paths_of_jobs_and_of_machines():
    graph = as_networkx(defined.job_shop(7, LastingDraws(3)))
    assert (len(graph), graph.size()) == (49, 2 * 7 * 6)
    assert max(degree for _, degree in (*graph.in_degree, *graph.out_degree)) == 2
