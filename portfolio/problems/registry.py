"""The problems by name. Outside its folder, a new one is mentioned only here and where its proofs are checked."""

import importlib
from collections.abc import Hashable, Sequence
from typing import Any

from portfolio.errors import InputError
from portfolio.problems.base import Problem

PROBLEMS = ("arcs", "vertices")  # the folders, and the values of --delete

# What a solver may have to take beyond counting the arcs of a DAG, in the words of a refusal.
TRAITS = {"weights": "take weights", "cycles": "break cycles", "vertices": "delete vertices"}


def find_problem(name: str) -> Problem:
    if name not in PROBLEMS:
        raise InputError(f"either {' or '.join(map(repr, PROBLEMS))} can be deleted, not {name!r}")
    problem: Problem = piece_of(name, "problem")
    return problem


def piece_of(problem: str, piece: str) -> Any:
    """Import `problems.<problem>.<piece>` and return its constant of that name in capitals, such as `ITEMS`."""
    return getattr(importlib.import_module(f"portfolio.problems.{problem}.{piece}"), piece.upper())


def problem_of_item(names: Sequence[Hashable], delete: str | None) -> tuple[str, Any]:
    """Read two names as an arc, or one as a vertex. Returns "arcs" or "vertices", and the arc or the vertex.

    Raises InputError if `delete` asks for the other problem.
    """
    if len(names) not in (1, 2):
        raise InputError(f"expected the tail and the head of an arc, or one vertex, and not {len(names)} names")
    implied = "arcs" if len(names) == 2 else "vertices"
    if delete not in (None, implied):
        raise InputError(f"to delete {delete}, name {'one vertex' if implied == 'arcs' else 'a tail and a head'}")
    return implied, tuple(names) if implied == "arcs" else names[0]
