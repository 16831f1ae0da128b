import random
from itertools import product

import pytest

import oracles
from portfolio.graph.labeling import overlay, terminal_labels
from portfolio.tables.encoding import Encoding
from portfolio.tables.relaxation import Relaxation
from portfolio.tables.remainder import Kernel, improve, recombine
from support import dag_of


def encode(arcs, widest=5, link_size=2):
    dag = dag_of(arcs)
    return Encoding(dag, terminal_labels(dag), widest, link_size)


def minimum(network):
    return min(network.evaluate(bytes(values)) for values in product((0, 1), repeat=network.variable_count))


def random_values(network, rng):
    return bytearray(rng.randrange(2) for _ in range(network.variable_count))


@pytest.mark.parametrize(("widest", "link_size"), [(1, 1), (2, 2), (5, 2), (9, 3)])
def test_the_network_prices_labelings(widest, link_size):
    rng = random.Random(0)
    for arcs in map(oracles.knotted_dag, range(100)):
        encoding, fixed = encode(arcs, widest, link_size), terminal_labels(dag_of(arcs))
        labels = overlay(bytes(rng.randrange(2) for _ in fixed), fixed)
        assert encoding.network.evaluate(encoding.values(labels)) == oracles.labeling_cost(arcs, labels)
        values = random_values(encoding.network, rng)
        assert encoding.network.evaluate(values) >= oracles.labeling_cost(arcs, encoding.labels(values))


@pytest.mark.parametrize("width", [1, 2, 4, 12])
def test_elimination_keeps_the_optimum(width):
    rng = random.Random(0)
    for arcs in map(oracles.knotted_dag, range(60)):
        whole = encode(arcs, widest=9).network
        kernel = Kernel(whole, width)
        assert minimum(kernel.network) == oracles.distance_by_labelings(arcs)
        values = random_values(kernel.network, rng)
        assert whole.evaluate(kernel.lift(values)) == kernel.network.evaluate(values)


def test_setting_a_variable_keeps_the_costs():
    rng = random.Random(0)
    for arcs in map(oracles.knotted_dag, range(100)):
        network = encode(arcs).network
        values, v = random_values(network, rng), rng.randrange(network.variable_count)
        assert network.given(v, values[v]).evaluate(values) == network.evaluate(values)


def test_regions_and_recombination_never_lose():
    rng = random.Random(0)
    for seed in range(60):
        network = encode(oracles.knotted_dag(seed, inner=20)).network
        values, other = random_values(network, rng), random_values(network, rng)
        before = network.evaluate(values)
        after = improve(network, values, 3, seed)
        assert after == network.evaluate(values) <= before
        assert recombine(network, other, values, seed) == network.evaluate(other) <= after


def test_the_dual_bound_is_valid_and_mostly_tight():
    tight = 0
    for arcs in map(oracles.knotted_dag, range(100)):
        optimum = oracles.distance_by_labelings(arcs)
        relaxation = Relaxation(encode(arcs, 2, 1).network, 8)
        for _ in range(10):
            relaxation.cool(lambda: False)
            assert relaxation.exact_bound() <= optimum
        tight += relaxation.exact_bound() == optimum
    assert tight > 90
