"""The standard set for benchmarks. People cite it, so its files are the same bytes in every release."""

import math
import os
from collections.abc import Callable

from portfolio.files import filling, write_atomically
from portfolio.generators import defined, graphs
from portfolio.generators.draws import LastingDraws
from portfolio.graph.dag import Dag

# Each family makes a graph of a size, and has six sizes. A random graph's seed is its size.
FAMILIES: dict[str, tuple[Callable[[int], Dag], tuple[int, ...]]] = {
    "banded": (lambda n: graphs.banded(n, 3, math.isqrt(n), LastingDraws(n)), (25, 100, 400, 1600, 6400, 25600)),
    "cholesky": (defined.cholesky, (4, 7, 12, 20, 36, 64)),
    "fourier": (defined.fourier, (3, 6, 12, 24, 64, 192)),
    "jobshop": (lambda n: defined.job_shop(n, LastingDraws(n)), (6, 12, 24, 48, 96, 192)),
    "lattice": (defined.tamari, (5, 6, 7, 8, 9, 10)),
    "layered": (lambda n: graphs.layered(n, n, 3, LastingDraws(n)), (5, 10, 16, 24, 48, 96)),
    "multiplier": (defined.multiplier, (4, 8, 16, 32, 64, 128)),
    "planted": (lambda n: graphs.planted(n, 0.5, n * n // 64, LastingDraws(n)), (32, 64, 125, 250, 500, 1000)),
    "sat": (lambda n: graphs.three_sat(n, 426 * n // 100, LastingDraws(n)), (4, 16, 50, 150, 500, 2000)),
    "sorting": (defined.sorting, (8, 16, 32, 96, 256, 1024)),
    "stencil": (defined.stencil, (3, 4, 6, 10, 16, 28)),
}


def write(root: str) -> int:
    """Write each family's graphs to a folder of `root`, as sorted lines of `tail head`. Returns their number."""
    for family, (make, sizes) in FAMILIES.items():
        with filling(os.path.join(root, family)) as drafts:
            for size in sizes:
                text = "".join([f"{u} {v}\n" for u, v in sorted(make(size).arcs())])
                write_atomically(os.path.join(drafts, f"{family}-{size}.txt"), [text])
    return sum(len(sizes) for _, sizes in FAMILIES.values())
