"""Tells one version of an entrant's code from another, so that a report does not mix them."""

from __future__ import annotations

import functools
import hashlib
import os
from pathlib import Path

from portfolio.solvers.registry import registered_solvers
from portfolio.trials.entrants import Entrant

_CODE_SUFFIXES = (".py", ".so")
_DIGITS = 16


def fingerprint(entrant: Entrant) -> str:
    """A hash of the entrant's code and settings. It is random for a program or plug-in, whose changes are unknown."""
    if entrant.is_outside:
        return os.urandom(_DIGITS // 2).hex()
    request = entrant.request
    settings = (request.solver, request.reduces, request.certify, sorted(request.options.items()))
    solvers = [solver for solver in registered_solvers() if solver.name == request.solver or request.is_race]
    versions = [solver.versions() for solver in solvers if solver.packages]
    return hashlib.sha256(repr((settings, _our_code(), versions)).encode()).hexdigest()[:_DIGITS]


@functools.cache
def _our_code() -> str:
    package, digest = Path(__file__).parents[1], hashlib.sha256()
    models = [] if (package / "models").exists() else (package.parent / "models").rglob("*")  # apart in a checkout
    for path in sorted(path for path in (*package.rglob("*"), *models) if path.suffix in _CODE_SUFFIXES):
        digest.update(path.read_bytes())
    return digest.hexdigest()
