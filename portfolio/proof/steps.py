"""Spells a solver's work on one part as certificate steps, one JSON array per line."""

import json
from collections.abc import Iterable, Sequence

from portfolio.tables.encoding import Encoding

NO_MOVES = b"1,[],[]"  # the scale, clusters and moves of a bound that only adds up the tables' minima


def line(*step: object) -> bytes:
    return json.dumps(step, separators=(",", ":")).encode() + b"\n"


def part(encoding: Encoding) -> bytes:
    """Opens a part's proof. It names vertices by their number in the part, until the certificate is put together."""
    return line("part", encoding.vertices().tolist(), encoding.chains(), encoding.twins)


def eliminate(variables: Iterable[int]) -> bytes:
    return line("eliminate", list(variables))


def branch(variable: int) -> bytes:
    return line("branch", variable)


def bound(moves: bytes = NO_MOVES, regions: Iterable[Sequence[int]] = ()) -> list[bytes]:
    """In pieces, since `moves` can be long. The proof for each region of clusters must follow."""
    return [b'["bound",', moves, b",", line(*map(list, regions))[:-1], b"]\n"]
