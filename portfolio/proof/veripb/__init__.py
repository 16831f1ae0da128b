"""Translates a certificate for deleting a DAG's arcs into a proof for VeriPB 3. Nothing here is trusted.

    trees.py        lemmas that add up to: the parts' tables cost at least their bounds
    fixes.py        the fixed labels, each by a redundance step
    objective.py    lemmas that add up to: the objective is at least the settled cost plus those tables

The order matters for speed. VeriPB propagates all known units again after each subproof that it searches itself, so the
trees come before any label is fixed, and every later step names the constraints that it needs.
"""

from __future__ import annotations

import json
from collections.abc import Iterable

from portfolio.proof import checker
from portfolio.proof.veripb.fixes import prove_fixes
from portfolio.proof.veripb.log import ProofWriter, total
from portfolio.proof.veripb.model import Model
from portfolio.proof.veripb.objective import tie_objective
from portfolio.proof.veripb.polynomials import Polynomials
from portfolio.proof.veripb.trees import Parts


def translate(graph: checker.Graph, model: Model, certificate: Iterable[bytes], log: ProofWriter) -> str:
    """Write the certificate to `log` as VeriPB rules. Returns VeriPB's expression for "objective >= its bound".

    The certificate must be valid, and have no twins and no packing. None of its fixed labels may rest on a fraction of
    an arc's weight (see the module `fixes`). A weighted `graph` gets the certificate's integer weights.
    """
    steps = (step for step in map(json.loads, certificate) if step[0] not in (checker.FORMAT, "delete"))
    if graph.is_weighted:
        checker.round_weights(graph, *next(steps)[1:])
    fixes = next(steps)[1]
    polynomials = Polynomials(log)
    parts = Parts(checker.Fixed(graph, fixes), model, polynomials)
    lemmas = parts.prove_all(steps)
    facts = prove_fixes(graph, model, fixes, log)
    return total(lemmas + tie_objective(parts, facts))
