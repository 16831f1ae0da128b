"""Spells a solver's work on one part as certificate steps, one JSON array per line."""

import json
from collections.abc import Iterable, Sequence

from portfolio.tables.encoding import Encoding


def line(*step: object) -> bytes:
    return json.dumps(step, separators=(",", ":")).encode() + b"\n"


def part(encoding: Encoding) -> bytes:
    """Opens a part's proof. It names vertices by their number in the part, until the certificate is put together."""
    vertices = encoding.vertices()
    variable = {v: i for i, v in enumerate(vertices)}
    chains = [[v, label, [[variable[u] for u in link] for link in links]] for v, label, links in encoding.chains()]
    return line("part", vertices, chains)


def eliminate(variables: Iterable[int]) -> bytes:
    return line("eliminate", list(variables))


def branch(variable: int) -> bytes:
    return line("branch", variable)


def bound(
    names: Sequence[int] = (),
    scale: int = 1,
    clusters: Iterable[list[int]] = (),
    moves: Iterable[tuple[list[int], list[int], list[list[int]]]] = (),
) -> bytes:
    """`names` maps the variable numbers in clusters and moves to the part's."""
    return line(
        "bound",
        scale,
        [[names[v] for v in scope] for scope in clusters],
        [[[names[v] for v in shared], tied, amounts] for shared, tied, amounts in moves],
    )
