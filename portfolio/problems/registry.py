"""The problems by name. Outside its folder, a new one is mentioned only here and where its proofs are checked."""

import importlib

from portfolio.errors import InputError
from portfolio.problems.base import Problem

PROBLEMS = ("arcs", "vertices")  # the folders, and the values of --delete

# What a solver may have to take beyond counting the arcs of a DAG, in the words of a refusal.
TRAITS = {"weights": "take weights", "cycles": "break cycles", "vertices": "delete vertices"}


def find_problem(name: str) -> Problem:
    if name not in PROBLEMS:
        raise InputError(f"either {' or '.join(map(repr, PROBLEMS))} can be deleted, not {name!r}")
    problem: Problem = importlib.import_module(f"portfolio.problems.{name}.problem").PROBLEM
    return problem
