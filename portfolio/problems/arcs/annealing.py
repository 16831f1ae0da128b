"""Simulated annealing over single flips (Kirkpatrick, Gelatt and Vecchi), of 8 to 32 labelings at once.

`lanes.h` has the loops. A sweep takes time near-linear in the arcs. It guarantees nothing, and does not see cycles. The
caller sets the temperatures, to fit the cooling to its time.
"""

from __future__ import annotations

import cython
from cython.cimports.libc.math import pow
from cython.cimports.libcpp.memory import unique_ptr
from cython.cimports.libcpp.vector import vector
from cython.cimports.portfolio.native import f32, f64, i32, i64, octets, u64, view
from cython.cimports.portfolio.problems.arcs.lanes import Population, make_population

from portfolio.graph.compiled import deletion_set, free_vertices, require_labeling
from portfolio.graph.dag import Dag
from portfolio.problems.arcs.crossover import cross

WEIGHT_RANGE = 16


def deleted_weights(dag: Dag, labels: bytes) -> list[int]:
    """The positive weights of the arcs that the labeling deletes, in rising order; [1] without weights or such arcs."""
    if dag.weights is None:
        return [1]
    return sorted(filter(None, map(dag.weight, deletion_set(dag, labels)[0]))) or [1]


def heat(temperature: float, weights: list[int]) -> float:
    """The temperature times a quantile of the sorted `weights`, which rises from 10% when cold to 90% when hot."""
    quantile = max(0.1, min(0.9, 1.2 - 0.07 / temperature))
    return temperature * weights[int(quantile * len(weights))]


@cython.final
@cython.cclass
class ArcAnnealer:
    dag: Dag
    population: unique_ptr[Population]
    weights: list[int]
    unit: i64  # of the weights in the lanes
    lanes = cython.declare(i32, visibility="readonly")
    offers_per_sweep = cython.declare(i64, visibility="readonly")
    in_halves = cython.declare(cython.bint, visibility="public")  # as a processor without AVX2 works

    def __init__(self, dag: Dag, fixed: bytes, labels: bytes, seed: u64) -> None:
        self.dag, self.weights = dag, deleted_weights(dag, labels)
        self.offers_per_sweep = len(free_vertices(dag, fixed))
        cap, lightest = 1, self.weights[len(self.weights) // 10]
        if dag.weights is not None:  # narrow lanes are more, so weights far from the deleted ones are not told apart
            cap = min(max(dag.weights, default=1), WEIGHT_RANGE * self.weights[len(self.weights) - 1])
        most_arcs: i64 = 1
        graph = view(dag)
        for v in range(graph.vertex_count):
            most_arcs = max(most_arcs, graph.successors(v).size() + graph.predecessors(v).size())
        self.unit = max(lightest // WEIGHT_RANGE, 1 + (cap * int(most_arcs) >> 30))
        self.population.reset(make_population(graph, octets(fixed), self.unit, cap, seed))
        self.lanes = self.population.get().lanes()
        self.start_from(labels)

    def start_from(self, labels: bytes) -> None:
        require_labeling(self.dag, labels)
        self.population.get().load(octets(labels))

    def sweep(self, temperature: float, count: i64, hottest: float = 0) -> None:
        coldest: f64 = heat(temperature, self.weights) / self.unit
        spread: f64 = heat(max(temperature, hottest), self.weights) / self.unit / coldest
        temperatures = vector[f32]()
        for lane in range(self.lanes):
            temperatures.push_back(coldest * pow(spread, lane / (self.lanes - 1.0)))
        self.population.get().sweep(temperatures.data(), count, self.in_halves)

    def solutions(self, count: i32 = 0) -> list[bytes]:
        size, count = self.dag.vertex_count, count or self.lanes
        joined = bytearray(count * size)
        self.population.get().store(octets(joined), count)
        return [bytes(memoryview(joined)[lane * size : (lane + 1) * size]) for lane in range(count)]

    def solution(self) -> bytes:
        return self.solutions(1)[0]

    def crossed_with(self, labels: bytes, sweeps: i64) -> bytes:
        require_labeling(self.dag, labels)
        self.population.get().pull_to(octets(labels), sweeps, self.in_halves)
        return cross(self.dag, labels, self.solutions())
