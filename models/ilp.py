"""The linear model through PuLP 3 or 4: HiGHS, or the back end named by the option `backend`."""

import inspect
import math
from typing import Any

import pulp

from portfolio.errors import InputError
from portfolio.solvers.task import Task

from .linear import LinearModel

_TOLERANCE = 1e-3  # far above a back end's rounding errors, so that none can lift a bound to the next integer
_USUAL_GAP = 1e-4  # what "optimal" may hide where the gap cannot be set
_LONGEST = 1e7  # seconds; back ends reject infinity


def build_problem(model: LinearModel) -> tuple[Any, list[Any]]:
    """The PuLP problem, without the model's offset: not every back end counts one."""
    problem = pulp.LpProblem("funnel", pulp.LpMinimize)
    variables = [problem.add_variable(f"x{i}", 0, 1, pulp.LpInteger) for i in range(model.variable_count)]
    expression = getattr(pulp.LpAffineExpression, "from_list", pulp.LpAffineExpression)
    # Zero weights keep every variable in the problem.
    problem += expression([(variable, model.objective.get(i, 0)) for i, variable in enumerate(variables)])
    for terms, limit in model.rows:
        problem += expression([(variables[i], weight) for i, weight in terms.items()]) <= limit
    return problem, variables


def _report_bound(task: Task, model: LinearModel, bound: float) -> None:
    if math.isfinite(bound):
        task.report_bound(model.offset + math.ceil(bound - _TOLERANCE))


def _solve_with_highs(task: Task, model: LinearModel, problem: Any, variables: list[Any]) -> None:
    """HiGHS reports as it goes, and its own dual bound is read, never a status."""
    import highspy

    kinds = highspy.cb.HighsCallbackType
    columns: list[int] = []

    class WarmHighs(pulp.HiGHS):  # type: ignore[misc]
        def callSolver(self, lp: Any, **settings: Any) -> Any:
            column = {variable.name: i for i, variable in enumerate(lp.variables())}
            columns.extend(column[variable.name] for variable in variables)
            lp.solverModel.setSolution(len(columns), columns, model.assignment(task.labels))
            return super().callSolver(lp, **settings)

    def on_event(kind: Any, _message: str, output: Any, control: Any, _data: Any) -> None:
        if int(kind) == int(kinds.kCallbackMipImprovingSolution):
            solution = output.mip_solution.tolist()
            task.report_solution(model.labels([solution[i] for i in columns]))
        else:
            _report_bound(task, model, output.mip_dual_bound)
            control.user_interrupt = task.should_stop()

    solver = WarmHighs(
        msg=False,
        gapRel=0,  # the default of 1e-4 is a whole arc above 10,000 deletions
        threads=1,
        timeLimit=min(task.seconds_left(), _LONGEST),
        callbackTuple=(on_event, None),
        callbacksToActivate=[kinds.kCallbackMipImprovingSolution, kinds.kCallbackMipInterrupt],
        random_seed=task.seed % 2**31,
    )
    problem.solve(solver)
    if problem.solverModel.getModelStatus() == highspy.HighsModelStatus.kSolveError:
        raise RuntimeError("HiGHS reports a solve error")
    solution = problem.solverModel.getSolution()
    if solution.value_valid:
        values = list(solution.col_value)
        task.report_solution(model.labels([values[i] for i in columns]))
    if problem.solverModel.getInfo().valid:
        _report_bound(task, model, problem.solverModel.getInfo().mip_dual_bound)


def _solve_with_other(task: Task, model: LinearModel, problem: Any, variables: list[Any], backend: str) -> None:
    """PuLP calls a time-out "optimal" for some back ends, so they get no limit: the race ends them from outside."""
    for variable, value in zip(variables, model.assignment(task.labels), strict=True):
        variable.setInitialValue(value)
    # Back ends hand settings that they do not name straight to their engine, which then rejects them.
    named = inspect.signature(type(pulp.getSolver(backend))).parameters
    settings = {name: value for name, value in {"gapRel": 0, "threads": 1, "warmStart": True}.items() if name in named}
    if backend == "CPSAT":
        settings["num_workers"] = 1
    outcome = problem.solve(pulp.getSolver(backend, msg=False, **settings))
    values: list[float] = [variable.varValue or 0.0 for variable in variables]
    task.report_solution(model.labels(values))
    if hasattr(outcome, "status"):
        finished = outcome.status == pulp.LpSolveStatus.Optimal
    else:
        finished = problem.sol_status == pulp.LpSolutionOptimal
    if finished:
        reached = sum(weight * values[i] for i, weight in model.objective.items())
        _report_bound(task, model, reached if "gapRel" in settings else reached - _USUAL_GAP * abs(reached))


def _choose_backend(wanted: str) -> str:
    if wanted.lower() == "highs":
        return "HiGHS"
    installed: list[str] = pulp.listSolvers(onlyAvailable=True)
    for name in installed:
        if wanted.upper() in (name.upper(), name.upper().removeprefix("PULP_").removesuffix("_CMD")):
            return name
    raise InputError(f"PuLP has no back end {wanted!r} here; installed are {', '.join(installed)}")


def solve(task: Task) -> None:
    backend = _choose_backend(task.options.get("backend", "HiGHS"))
    model = LinearModel(task.dag, task.fixed)
    if not model.variable_count:
        task.report_bound(model.offset)
        return
    problem, variables = build_problem(model)
    if backend == "HiGHS":
        _solve_with_highs(task, model, problem, variables)
    else:
        _solve_with_other(task, model, problem, variables, backend)
