"""Making, damaging and checking certificates."""

import copy
import io
import json
import math
import time
from fractions import Fraction

import oracles
from contract import named
from portfolio import CertificateError
from portfolio.proof import checker
from portfolio.proof.certifier import Certifier
from portfolio.proof.fast.compiled import FastChecker
from portfolio.race.limits import Limits
from portfolio.race.local import LocalTask
from portfolio.run.stages import first_board, verified_deletion
from portfolio.solvers.dual import cutting_planes
from support import PATIENCE

# So that small graphs need chains, multipliers, regions and branching.
WEAK = {
    "dp.widest-clause": 2,
    "dp.quick-work": 0,
    "dp.cheap-work": 0,
    "dual.widest-clause": 2,
    "dual.link-size": 2,
    "dual.width": 1,
    "cliques.enabled": "off",
    "cooling.last": 1,
    "cooling.trust-below": 5,
    "cooling.sweeps": 1,
    "triangles.above": 1,
    "covers.first-size": 4,
    "covers.last-size": 5,
    "branch.width": 1,
    "branch.first": 0.1,
    "branch.sweeps": 1,
    "branch.finish-work": 0,
}


def checker_graph(arcs, deletes="arcs"):
    """`arcs` may be a dict of their weights, and may have cycles."""
    weights = None
    if isinstance(arcs, dict):
        weights = [None if weight == math.inf else Fraction(weight) for weight in arcs.values()]
    return checker.Graph(((str(u), str(v)) for u, v in arcs), "break" if deletes == "arcs" else "", weights)


def as_bytes(steps):
    return "".join(json.dumps(step) + "\n" for step in steps).encode()


def check(arcs, steps, max_work=None, deletes="arcs"):
    """The bounds, or else the line at which the proof fails. The two checkers must agree on either."""
    text = steps if isinstance(steps, bytes) else as_bytes(steps)
    compiled = FastChecker(named(arcs, break_cycles=True).raw, True)
    compiled.load("break" if deletes == "arcs" else "", deletes)
    reference, verdicts = checker_graph(arcs, deletes), []
    for run in (compiled.check_file, lambda file: checker.check(reference, file, max_work, deletes)):
        try:
            verdicts.append(run(io.BytesIO(text)))
        except (CertificateError, checker.RejectedError) as error:
            if max_work and "more work" in str(error):  # the two count work differently
                return "too slow"
            verdicts.append(" ".join(str(error).replace(":", " ").split()[:2]))
    assert verdicts[0] == verdicts[1], text
    return verdicts[0]


def prove(arcs, solve, deletes="arcs"):
    """The steps, and the bounds that the solver claimed. The checker must confirm exactly those."""
    graph = named(arcs, break_cycles=deletes == "arcs", delete=deletes)
    board, certifier = first_board(graph.dag, graph.problem), Certifier(graph, graph.problem.name, keep=True)
    board.certify_by(certifier)
    for part in board.parts:
        options = WEAK | {"branch.width": 5} if "cycles" in part.traits else WEAK  # gates lengthen so narrow a search
        solve(LocalTask(board, part, "prover", Limits(time.monotonic() + PATIENCE, options=options, certify=True)))
    confirmed = certifier.finish(verified_deletion(board).items(), float("inf"))
    assert not certifier.rejections, certifier.rejections
    packs_weights = graph.weights is not None and b"pack" in confirmed.certificate  # then the checker may see more
    if all(part.claims for part in board.parts):
        assert confirmed.whole_bound >= board.lower if packs_weights else confirmed.whole_bound == board.lower
    return list(map(json.loads, confirmed.certificate.splitlines())), (confirmed.lower_bound, confirmed.distance)


def by_cliques(task):
    """The first stage of dual for vertices, which WEAK leaves out."""
    task.settings.cliques_enabled = True
    cutting_planes.raise_bound(task)


def sample_graph(seed):
    return oracles.twinned_dag(seed) if seed % 5 == 0 else oracles.knotted_dag(seed)


def features(steps):
    found = {step[0] for step in steps}
    found |= {"regions" for step in steps if step[0] == "bound" and step[4]}
    found |= {"twins" for step in steps if step[0] == "part" and any(step[3:4])}
    found |= {"subtours" for step in steps if step[0] == "part" and any(step[4:])}
    found |= {"pairs" for step in steps if step[0] == "cyclic-part" and step[3]}
    found |= {"roots" for step in steps if step[0] == "cyclic-part" and step[4]}
    found |= {"cycle" for step in steps if step[0] == "pack" for _, path, _ in step[2] if path[0] in path[1:]}
    return found | {"chain" if links else "drop" for step in steps if step[0].endswith("part") for *_, links in step[2]}


EVERY_FEATURE = {"part", "eliminate", "branch", "bound", "regions", "twins", "chain", "drop", "pack"}


def lists_in(item):
    if isinstance(item, list):
        yield item
        for child in item:
            yield from lists_in(child)


def mutate(steps, rng, donor):
    place = rng.choice([items for items in lists_in(steps if rng.random() < 0.3 else rng.choice(steps)) if items])
    i, j = rng.randrange(len(place)), rng.randrange(len(place))
    match rng.randrange(8):
        case 0:
            del place[i]
        case 1:
            place.insert(j, copy.deepcopy(place[i]))
        case 2:
            place[i], place[j] = place[j], place[i]
        case 3:
            place[i] = rng.choice([None, True, 0.5, "x", [], {}, [[]], -1, 10**30, float("nan"), {"a": 1}])
        case 4:
            steps[rng.randrange(len(steps))] = copy.deepcopy(rng.choice(donor[1:]))
        case _ if type(place[i]) is int:
            place[i] = rng.choice([place[i] + 1, place[i] - 1, place[i] ^ 1, place[i] + 1000, -place[i], 0])


def count_accepted_alterations(arcs, original, optimum, rng, donor, count, deletes="arcs"):
    """Damages a proof in many ways. Whatever the checkers still accept must enclose the optimum."""
    accepted = 0
    for _ in range(count):
        steps = copy.deepcopy(original)
        steps[-1][1] = 0  # claim nothing, so that what the steps add up to comes out
        mutate(steps, rng, donor)
        if not isinstance(verdict := check(arcs, steps, 10**6, deletes), str):
            accepted += 1
            assert verdict[0] <= optimum <= verdict[1], (arcs, steps)
    return accepted
