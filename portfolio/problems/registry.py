"""The problems by name. Outside its folder, a new one is mentioned only here and where its proofs are checked."""

import importlib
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
    """What the file `piece` in a problem's folder exports in capitals, such as ITEMS. It is imported on first use."""
    return getattr(importlib.import_module(f"portfolio.problems.{problem}.{piece}"), piece.upper())
