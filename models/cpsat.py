"""The linear model on OR-Tools CP-SAT, on one thread, with the best known solution as a complete hint."""

from typing import Any

from ortools.sat.python import cp_model

from portfolio.solvers.task import RaceTask, adding_subtours

from .stages import Stage, stages

_EXACT_BITS = 20  # it computes in integers, but reports its bound as a float


def _build(model: Stage) -> Any:
    """The integer program `model` as a CP-SAT model, with the best known solution as a hint."""
    problem = cp_model.CpModel()
    proto, hint = problem.proto, model.start()  # writing straight into the protobuf is faster
    for ceiling in model.ceilings:
        proto.variables.add().domain.extend((0, ceiling))
    for terms, limit in model.rows:
        row = proto.constraints.add().linear
        row.vars.extend(list(terms))
        row.coeffs.extend(list(terms.values()))
        row.domain.extend((-(1 << 60), limit))
    proto.objective.vars.extend(list(model.objective))
    proto.objective.coeffs.extend(list(model.objective.values()))
    # Stopped early, CP-SAT gives 0 as its bound. With this offset, that is still true.
    proto.objective.offset = -model.trivial_bound()
    proto.solution_hint.vars.extend(range(len(hint)))
    proto.solution_hint.values.extend(hint)
    return problem


@adding_subtours
def solve(task: RaceTask) -> None:
    for stage in stages(task, _EXACT_BITS, _EXACT_BITS):
        _solve_stage(task, stage)


def _solve_stage(task: RaceTask, stage: Stage) -> None:
    problem, offset = _build(stage), stage.trivial_bound()
    solver = cp_model.CpSolver()
    parameters = solver.parameters
    parameters.num_workers = 1
    parameters.random_seed = task.seed % 2**31
    parameters.max_time_in_seconds = task.seconds_left()
    parameters.catch_sigint_signal = False
    # The relaxation is what closes these models, so all of it is loaded at once and solved to the end.
    parameters.linearization_level = 2
    parameters.add_lp_constraints_lazily = False
    parameters.root_lp_iterations = task.settings.cpsat_root_iterations
    parameters.cp_model_presolve = False  # it gains nothing here, and version 9.15 has lost an optimum in it
    parameters.cp_model_probing_level = parameters.symmetry_level = 0  # both only delay the relaxation

    def on_bound(bound: float) -> None:
        stage.report_bound(bound + offset)
        if task.should_stop():
            solver.stop_search()

    class OnSolution(cp_model.CpSolverSolutionCallback):  # type: ignore[misc]
        def on_solution_callback(self) -> None:
            stage.report_solution(list(self.response_proto.solution))
            on_bound(self.best_objective_bound)

    solver.best_bound_callback = on_bound
    status = solver.solve(problem, OnSolution())
    if status in (cp_model.MODEL_INVALID, cp_model.INFEASIBLE):
        raise RuntimeError(f"CP-SAT calls the model {solver.status_name(status)}")
    on_bound(solver.best_objective_bound)
