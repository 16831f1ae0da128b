"""The clause model as partial MaxSAT on PySAT's RC2. Each core that it finds raises the lower bound."""

from typing import Any

from pysat.examples.rc2 import RC2
from pysat.formula import WCNF

from portfolio.solvers.task import Task

from .clauses import ClauseModel


class _StoppedError(Exception):
    """Leaves RC2 between two cores. An interrupt would make it return None, as for an unsatisfiable formula."""


def solve(task: Task) -> None:
    model = ClauseModel(task.dag, task.fixed)
    task.report_bound(model.offset)
    if task.should_stop():
        return
    formula = WCNF()
    formula.hard = model.plain_clauses()
    formula.nv = model.variable_count
    formula.soft, formula.wght = [[kept] for kept in model.kept.values()], [1] * len(model.kept)

    class ReportingRC2(RC2):  # type: ignore[misc]
        def process_core(self, *arguments: Any) -> None:
            super().process_core(*arguments)
            task.report_bound(model.offset + self.cost)
            if task.should_stop():
                raise _StoppedError

    # Exhausting and minimizing cores cost more than they save on the formulas where MaxSAT is the best choice.
    with ReportingRC2(formula, adapt=True) as solver:
        try:
            solution = solver.compute()
        except _StoppedError:
            return
        task.report_solution(model.labels(solution))
        task.report_bound(model.offset + solver.cost)
