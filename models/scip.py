"""The linear model on SCIP, through PySCIPOpt, with the best known solution as its start."""

from typing import Any

from pyscipopt import SCIP_EVENTTYPE, Eventhdlr, Model, quicksum

from portfolio.solvers.task import RaceTask, adding_subtours

from .stages import Stage, stages

_LONGEST = 1e7  # seconds


def _solve_stage(task: RaceTask, stage: Stage) -> None:
    problem = Model()
    problem.hideOutput()
    variables = [problem.addVar(vtype="I", ub=ceiling) for ceiling in stage.ceilings]
    for terms, limit in stage.rows:
        problem.addCons(quicksum(weight * variables[i] for i, weight in terms.items()) <= limit)
    costs, gap = stage.float_objective()
    problem.setObjective(quicksum(cost * variables[i] for i, cost in costs.items()))
    start = problem.createSol()
    for variable, value in zip(variables, stage.start(), strict=True):
        problem.setSolVal(start, variable, value)
    problem.addSol(start)

    def report_solution() -> None:
        best = problem.getBestSol()
        stage.report_solution([problem.getSolVal(best, variable) for variable in variables])

    class Reporter(Eventhdlr):  # type: ignore[misc]
        def eventinit(self) -> None:
            for kind in (SCIP_EVENTTYPE.BESTSOLFOUND, SCIP_EVENTTYPE.LPSOLVED, SCIP_EVENTTYPE.NODESOLVED):
                problem.catchEvent(kind, self)

        def eventexec(self, event: Any) -> None:
            if event.getType() == SCIP_EVENTTYPE.BESTSOLFOUND:
                report_solution()
            elif not problem.isInfinity(abs(problem.getDualbound())):
                stage.report_bound(problem.getDualbound())
            if task.should_stop():
                problem.interruptSolve()

    problem.includeEventhdlr(Reporter(), "reporter", "passes on solutions and bounds")
    limits = {"limits/time": min(task.seconds_left(), _LONGEST), "limits/absgap": gap, "misc/catchctrlc": False}
    problem.setParams(limits | {"randomization/randomseedshift": task.seed % 2**31})
    problem.optimize()
    if problem.getStatus() in ("infeasible", "unbounded", "inforunbd"):
        raise RuntimeError(f"SCIP calls the model {problem.getStatus()}")
    if problem.getNSols():
        report_solution()
    if not problem.isInfinity(abs(problem.getDualbound())):
        stage.report_bound(problem.getDualbound())


@adding_subtours
def solve(task: RaceTask) -> None:
    for stage in stages(task):
        _solve_stage(task, stage)
