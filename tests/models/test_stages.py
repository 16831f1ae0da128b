"""Back ends in floating point must not claim too much where weights near 10^12 stand beside small ones."""

import importlib.util
import itertools
import random

import pulp
import pytest

import oracles
from contract import bounds_of_model, named
from portfolio.models.stages import stages
from portfolio.solvers.task import RaceTask
from support import in_process_of


def weights_of(seed):
    rng = random.Random(seed)
    sizes = [1, 2, 3, 10**12 - 1, 10**12, 10**12 + 1, 2 * 10**12, rng.randint(1, 10**12)]
    return {arc: rng.choice(sizes) for arc in oracles.knotted_dag(seed, inner=5)}


def task_for(seed):
    dag = named(weights_of(seed)).dag
    return RaceTask(dag, bytes(dag.vertex_count))


def least_by_labelings(weights):
    """A Fork keeps its heaviest arc from a Fork, a Merge that to a Merge, and all arcs from Forks to Merges stay."""
    tails, heads = ({arc[end] for arc in weights} for end in (0, 1))
    inner, most = sorted(tails & heads), 0
    for choice in itertools.product((False, True), repeat=len(inner)):
        forks, kept = (tails - heads).union(itertools.compress(inner, choice)), {}
        for (u, v), weight in weights.items():
            if u in forks or v not in forks:
                owner = v if v in forks else (u, v) if u in forks else u
                kept[owner] = max(weight, kept.get(owner, 0))
        most = max(most, sum(kept.values()))
    return sum(weights.values()) - most


@pytest.mark.slow
@pytest.mark.parametrize(("module", "options"), [("ilp", {}), ("ilp", {"backend": "cbc"}), ("scip", {}), ("cpsat", {})])
def test_each_back_end_agrees_with_exhaustive_search(module, options):
    if module == "scip" and not importlib.util.find_spec("pyscipopt"):
        pytest.skip("needs SCIP")
    if options and not {"COIN_CMD", "PULP_CBC_CMD"} & set(in_process_of(module, pulp.listSolvers, True)):
        pytest.skip("needs CBC")
    optima = [least_by_labelings(weights_of(seed)) for seed in range(25)]
    found = in_process_of(module, bounds_of_model, module, options, list(map(weights_of, range(25))))
    unproved = 2**16 if options else 0  # CBC is not trusted with the last digits
    assert all(
        optimum - unproved <= lower <= optimum == upper for optimum, (lower, upper) in zip(optima, found, strict=True)
    )


def test_a_stage_that_was_stopped_early_is_not_refined():
    assert len(list(stages(task_for(1)))) == 1


def test_a_bound_beyond_the_precision_of_floats_is_not_rounded_up():
    task = task_for(1)
    stage, whole = next(stages(task, 58, 58)), 2**55 + 5
    offset = task.formulations.linear_model(task.subtours).offset
    stage.report_bound(float(whole))
    assert float(whole) > whole >= task.lower - offset > whole * 0.999
