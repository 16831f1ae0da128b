"""The linear model through PuLP 3 or 4: HiGHS, or the back end named by the option `backend`."""

import contextlib
import inspect
import tempfile
from typing import Any

import pulp

from portfolio.errors import InputError
from portfolio.solvers.task import RaceTask, adding_subtours

from .stages import Stage, stages

_USUAL_GAP = 1e-4  # what "optimal" may hide where the gap cannot be set
_TRUSTED_BITS = 30  # of the weights; beyond them CBC loses an optimum now and then, whatever its settings
_LONGEST = 1e7  # seconds; back ends reject infinity


def _build_problem(model: Stage) -> tuple[Any, list[Any]]:
    problem = pulp.LpProblem("funnel", pulp.LpMinimize)
    variables = [problem.add_variable(f"x{i}", 0, top, pulp.LpInteger) for i, top in enumerate(model.ceilings)]
    expression = getattr(pulp.LpAffineExpression, "from_list", pulp.LpAffineExpression)
    costs, _ = model.float_objective()
    # Zero weights keep every variable in the problem.
    problem += expression([(variable, costs.get(i, 0)) for i, variable in enumerate(variables)])
    for terms, limit in model.rows:
        problem += expression([(variables[i], weight) for i, weight in terms.items()]) <= limit
    return problem, variables


def _solve_with_highs(task: RaceTask, model: Stage, problem: Any, variables: list[Any]) -> None:
    """Solve `problem` with HiGHS, and report solutions and bounds as they come. Only its dual bound is trusted."""
    import highspy

    kinds = highspy.cb.HighsCallbackType
    columns: list[int] = []

    class WarmHighs(pulp.HiGHS):  # type: ignore[misc]
        def callSolver(self, lp: Any, **settings: Any) -> Any:
            column = {variable.name: i for i, variable in enumerate(lp.variables())}
            columns.extend(column[variable.name] for variable in variables)
            lp.solverModel.setSolution(len(columns), columns, model.start())
            return super().callSolver(lp, **settings)

    def on_event(kind: Any, _message: str, output: Any, control: Any, _data: Any) -> None:
        if int(kind) == int(kinds.kCallbackMipImprovingSolution):
            solution = output.mip_solution.tolist()
            model.report_solution([solution[i] for i in columns])
        else:
            model.report_bound(output.mip_dual_bound)
            control.user_interrupt = task.should_stop()

    solver = WarmHighs(
        msg=False,
        gapRel=0,  # the default of 1e-4 is a whole arc above 10,000 deletions
        gapAbs=model.float_objective()[1] or None,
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
        model.report_solution([values[i] for i in columns])
    if problem.solverModel.getInfo().valid:
        model.report_bound(problem.solverModel.getInfo().mip_dual_bound)


def _solve_with_other(model: Stage, problem: Any, variables: list[Any], backend: str) -> None:
    """Solve `problem` with a PuLP back end other than HiGHS, and report the solution and bound at the end.

    PuLP calls a time-out "optimal" for some back ends, so they get no time limit: the race ends them from outside.
    """
    for variable, value in zip(variables, model.start(), strict=True):
        variable.setInitialValue(value)
    # Back ends hand settings that they do not name straight to their engine, which then rejects them.
    named = inspect.signature(type(pulp.getSolver(backend))).parameters
    gap = model.float_objective()[1]
    wanted = {"gapRel": 0, "gapAbs": gap or None, "threads": 1, "warmStart": True}
    settings: dict[str, Any] = {name: value for name, value in wanted.items() if name in named and value is not None}
    if backend == "CPSAT":
        settings["num_workers"] = 1
    if gap and ("CBC" in backend or backend == "COIN_CMD"):  # its tolerances hold only for the model as it is
        settings["options"] = ["preprocess off", "scaling off"]
    solver = pulp.getSolver(backend, msg=False, **settings)
    solver.tmpDir = "."  # PuLP splits CBC's command at blanks, also those in a folder's name
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        outcome = problem.solve(solver)
    values: list[float] = [variable.varValue or 0.0 for variable in variables]
    model.report_solution(values)
    if hasattr(outcome, "status"):
        finished = outcome.status == pulp.LpSolveStatus.Optimal
    else:
        finished = problem.sol_status == pulp.LpSolutionOptimal
    if finished:
        reached = sum(weight * round(values[i]) for i, weight in model.objective.items())
        model.report_bound(reached if "gapRel" in settings else reached - _USUAL_GAP * abs(reached))


def _choose_backend(wanted: str) -> str:
    if wanted.lower() == "highs":
        return "HiGHS"
    installed: list[str] = pulp.listSolvers(onlyAvailable=True)
    for name in installed:
        plain = name.upper().removeprefix("PULP_").removesuffix("_CMD").removesuffix("_PY")
        if wanted.upper() in (name.upper(), plain, plain.replace("COIN", "CBC")):  # PuLP 4 knows CBC only as COIN
            return name
    raise InputError(f"PuLP has no back end {wanted!r} here; installed are {', '.join(installed)}")


@adding_subtours
def solve(task: RaceTask) -> None:
    backend = _choose_backend(task.settings.backend)
    for stage in stages(task) if backend == "HiGHS" else stages(task, trusted=_TRUSTED_BITS):
        if backend == "HiGHS":
            _solve_with_highs(task, stage, *_build_problem(stage))
        else:
            _solve_with_other(stage, *_build_problem(stage), backend)
