"""Simulated annealing over single flips."""

from __future__ import annotations

from array import array
from collections.abc import Callable

import cython
from cython.cimports.libc.math import exp
from cython.cimports.libcpp.vector import vector
from cython.cimports.portfolio.graph.flips import Flips
from cython.cimports.portfolio.native import Random, f64, i32, i64, span, u64

from portfolio.graph.dag import Dag

HOT = cython.declare(f64, 0.6)
COLD = cython.declare(f64, 0.12)


def anneal(dag: Dag, labels: bytes, free: array[int], sweeps: i64, seed: u64, should_stop: Callable[[], bool]) -> bytes:
    """Offer each free vertex a flip in every sweep, accepting ever fewer losses."""
    flips: Flips = Flips(dag, labels)
    vertices = span(free)
    random = Random()
    random.state = seed
    chance = vector[f64](8)
    offers: i64 = 0
    for sweep in range(sweeps):
        temperature: f64 = HOT + (COLD - HOT) * (sweep + 1) / sweeps
        for loss in range(8):
            chance[loss] = exp(-loss / temperature)
        chance[0] = 0.7  # always taking a free flip would make neighbors swing in step
        for v in vertices:
            gain: i32 = flips.gain(v)
            if gain > 0 or (gain > -8 and random.unit() < chance[-gain]):
                flips.flip(v)
        offers += vertices.size()
        if offers > 50_000:
            offers = 0
            if should_stop():
                break
    return flips.labels()
