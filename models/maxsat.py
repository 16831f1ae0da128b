"""The problem's clauses on PySAT's MaxSAT solver RC2. It is exact, and each core that it finds raises the bound."""

from contextlib import suppress
from typing import Any

from pysat.examples.rc2 import RC2, RC2Stratified
from pysat.formula import WCNF

from portfolio.solvers.task import RaceTask, adding_subtours


class _StoppedError(Exception):
    """Raised to stop RC2 between two cores. An interrupt would make it return None, as for an unsatisfiable formula."""


@adding_subtours
def solve(task: RaceTask) -> None:
    model = task.formulations.clauses(task.subtours)
    task.report_bound(model.offset)
    if task.should_stop():
        return
    formula = WCNF()
    formula.hard = model.plain_clauses()
    formula.nv = model.variable_count
    formula.soft, formula.wght = [[literal] for literal in model.kept], list(model.kept.values())

    # Plain RC2 is very slow on diverse weights.
    base: Any = RC2Stratified if task.dag.weights is not None and model.kept else RC2

    class ReportingRC2(base):  # type: ignore[misc]
        def process_core(self, *arguments: Any) -> None:
            super().process_core(*arguments)
            task.report_bound(model.offset + self.cost)
            if task.should_stop():
                raise _StoppedError

    # Exhausting and minimizing cores cost more than they save on the formulas where MaxSAT is the best choice.
    with ReportingRC2(formula, adapt=True) as solver, suppress(_StoppedError):
        true_literals = solver.compute()
        task.report_model_solution(model.solution(true_literals), model.offset + solver.cost)
        task.report_bound(model.offset + solver.cost)
