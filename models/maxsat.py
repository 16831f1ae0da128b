"""Partial MaxSAT on PySAT's RC2. Each core that it finds raises the lower bound.

Named alone, it gets the plain clause model, the baseline that users compare. In the race it gets what elimination
leaves, which spares it the paths and gadgets between the real choices.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

from pysat.examples.rc2 import RC2, RC2Stratified
from pysat.formula import WCNF

from portfolio.solvers import dp
from portfolio.solvers.task import RaceTask, adding_knots
from portfolio.tables.compiled import weighted_clauses
from portfolio.tables.kernel import Kernel


class _Formula(NamedTuple):
    """The distance is `offset` plus the least weight of false soft literals."""

    hard: list[list[int]]
    soft: dict[int, int]
    offset: int
    variable_count: int
    labels: Callable[[list[int]], bytes]


class _StoppedError(Exception):
    """Leaves RC2 between two cores. An interrupt would make it return None, as for an unsatisfiable formula."""


def _plain_formula(task: RaceTask) -> _Formula:
    model = task.problem.clauses(task.dag, task.fixed, task.knots)
    hard = model.plain_clauses()
    return _Formula(hard, model.kept, model.offset, model.variable_count, model.labels)


def _kernel_formula(task: RaceTask) -> _Formula:
    encoding = dp.encode(task)
    kernel = Kernel(encoding.tables, task.settings.maxsat_kernel_width)
    clauses, weights, offset = weighted_clauses(kernel.tables)
    count = len(kernel.variables)

    def labels(solution: list[int]) -> bytes:
        true = set(solution)
        return encoding.labels(kernel.lift(bytearray(v + 1 in true for v in range(count))))

    soft = {-excuse: weight for excuse, weight in weights.items()}
    return _Formula(clauses, soft, offset, count + len(weights), labels)


@adding_knots
def solve(task: RaceTask) -> None:
    model = (_kernel_formula if task.in_race and task.settings.maxsat_kernel else _plain_formula)(task)
    task.report_bound(model.offset)
    if task.should_stop():
        return
    formula = WCNF()
    formula.hard, formula.nv = model.hard, model.variable_count
    formula.soft, formula.wght = [[literal] for literal in model.soft], list(model.soft.values())

    # Plain RC2 is very slow on diverse weights.
    base: Any = RC2Stratified if task.dag.weights is not None and model.soft else RC2

    class ReportingRC2(base):  # type: ignore[misc]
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
        task.report_model_solution(model.labels(solution), model.offset + solver.cost)
        task.report_bound(model.offset + solver.cost)
