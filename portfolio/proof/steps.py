"""Spells certificate steps, one JSON array per line.

An argument `numbers` maps each vertex of a part to its number in the certificate.
"""

from __future__ import annotations

from array import array
from collections.abc import Iterable, Sequence

FORMAT, VERSION = "funnel-certificate", 4
_FIRST_STEPS = {"arcs": ("weights", "delete", "fix"), "vertices": ("vertex-weights", "delete-vertices", "exclude")}
NO_MOVES = b"1,[],[]"  # the scale, clusters and moves of a bound that only adds up the tables' minima


def line(*step: object) -> bytes:
    import json

    return json.dumps(step, separators=(",", ":"), check_circular=False).encode() + b"\n"


def opening(digest: str, deletes: str, weights: Sequence[object], deleted: array[int], reduction: array[int]) -> bytes:
    weights_step, deletion_step, reduction_step = _FIRST_STEPS[deletes]
    header = line(FORMAT, VERSION, digest) + (line(weights_step, *weights) if weights else b"")
    return header + line(deletion_step, deleted.tolist()) + line(reduction_step, reduction.tolist())


def pack(vertices: Iterable[int], subgraphs: bytes, numbers: array[int]) -> bytes:
    return b"%b,[%b]]\n" % (line("pack", [numbers[v] for v in vertices])[:-2], subgraphs)


def vertex_cliques(vertices: Iterable[int], scale: int, arcs: bytes, cliques: bytes) -> bytes:
    """A certificate's line ["vertex-cliques", vertices, scale, [arcs], [cliques]]. The last two are JSON already."""
    return b"%b,[%b],[%b]]\n" % (line("vertex-cliques", list(vertices), scale)[:-2], arcs, cliques)


def eliminate(variables: Iterable[int]) -> bytes:
    return line("eliminate", list(variables))


def branch(variable: int) -> bytes:
    return line("branch", variable)


def bound(moves: bytes = NO_MOVES, regions: Iterable[Sequence[int]] = ()) -> list[bytes]:
    """A `bound` step's line in pieces to join, from its `moves` as JSON text and each region's cluster numbers."""
    return [b'["bound",', moves, b",", line(*map(list, regions))[:-1], b"]\n"]
