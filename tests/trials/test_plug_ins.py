import subprocess
import sys

import pytest

import oracles
import portfolio
from portfolio.solvers.registry import registered_solvers
from questions import KINDS, question

SCRIPT = """
import portfolio

EXTRA = {extra}

def stamp(task):
    task.report_bound(task.upper + EXTRA)

rows = portfolio.bench({{"star": [(0, 2), (1, 2), (2, 3), (2, 4)]}}, solvers=[stamp], store="runs.db", resume={resume})
print(*(row[key] for row in rows for key in ("solver", "status", "wall_seconds")))
"""


@pytest.fixture(autouse=True)
def own_registry(monkeypatch):
    monkeypatch.setattr("portfolio.solvers.registry._solvers", {solver.name: solver for solver in registered_solvers()})


def by_definition(task):
    """A function that a worker cannot import, since it is made here."""
    arcs = list(task.dag.arcs())
    weights = {arc: task.dag.weight(i) for i, arc in enumerate(arcs)}
    asked = type(question("arcs", 0))(weights, {"delete": "vertices"} if task.deletes == "vertices" else {})
    best = asked.optimal_sets()[0]
    task.report_deletion(best if task.deletes == "vertices" else map(arcs.index, best))
    task.report_bound(asked.cost(best))


def copy_of(function):
    return type(function)(function.__code__, function.__globals__)


@pytest.mark.slow
@pytest.mark.parametrize("kind", KINDS)
def test_a_function_can_take_any_problem(kind):
    solve, asked = copy_of(by_definition), question(kind, 1)
    if kind != "arcs":
        with pytest.raises(portfolio.InputError, match="attribute takes"):
            portfolio.crosscheck(asked.graph, solvers=[solve], **asked.keywords)
    solve.takes = ["weights", "cycles", "vertices"]
    check = portfolio.crosscheck(asked.graph, solvers=[solve], time_limit=60, **asked.keywords)
    assert (check.agreeing, check.distance) == (["by_definition"], float(asked.cost(asked.optimal_sets()[0])))


def test_a_registered_function_can_be_replaced():
    portfolio.register_solver("mine", lambda task: 1 / 0, takes=["weights"])
    with pytest.raises(portfolio.SolverError, match="ZeroDivisionError") as caught:
        portfolio.solve(oracles.WEIGHTED_TRAPS[1], weight=True, solver="mine")
    assert (caught.value.solver, "1 / 0" in caught.value.result.failures[0]["traceback"]) == ("mine", True)
    portfolio.register_solver("mine", lambda task: task.report_bound(1))
    assert portfolio.solve(oracles.TRAPS[0], solver="mine").bound_by == ["mine"]
    with pytest.raises(portfolio.InputError, match="not 'loops'"):
        portfolio.register_solver("mine", print, takes=["loops"])


@pytest.mark.slow
def test_a_function_in_a_script_is_run_again_unless_resumed(tmp_path):
    def run(extra, resume=False):
        (tmp_path / "script.py").write_text(SCRIPT.format(extra=extra, resume=resume))
        return subprocess.check_output([sys.executable, "script.py"], cwd=tmp_path, text=True).split()

    first, second = run(1), run(0)
    assert (first[:2], second[:2]) == (["stamp", "wrong"], ["stamp", "optimal"])
    assert run(0, resume=True) == second


def test_a_plug_in_leaves_no_process_behind(mark):
    def daemonizes(task):
        subprocess.run(["sh", "-c", "setsid sleep 600 &"], check=True)

    assert portfolio.crosscheck(oracles.TRAPS[0], solvers=[daemonizes]).entries[0].status == "incomplete"
