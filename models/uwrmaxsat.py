"""The cost tables as weighted clauses on UWrMaxSat, from the MaxSAT Evaluation. It reports only when it finishes."""

from hermax.non_incremental import UWrMaxSATCompetition
from pysat.formula import WCNF

from portfolio.solvers.task import RaceTask, adding_knots
from portfolio.tables.clauses import weighted_clauses

_WIDEST_CLAUSE, _LINK_SIZE = 8, 8


@adding_knots
def solve(task: RaceTask) -> None:
    encoding = task.encode(_WIDEST_CLAUSE, _LINK_SIZE)
    clauses, weights, offset = weighted_clauses(encoding.tables)
    task.report_bound(offset)
    if task.should_stop():
        return
    true = set()
    if weights:
        formula = WCNF()
        formula.hard, formula.nv = clauses, max(weights)
        formula.soft, formula.wght = [[-excuse] for excuse in weights], list(weights.values())
        solver = UWrMaxSATCompetition(formula)
        solver.solve()
        if solver.get_status().name != "OPTIMUM":
            raise RuntimeError(f"UWrMaxSat ended as {solver.get_status().name}")
        true = set(solver.get_model())
    values = bytes(v + 1 in true for v in range(encoding.tables.variable_count))
    task.report_solution(encoding.labels(values))
    task.report_bound(encoding.tables.evaluate(values))
