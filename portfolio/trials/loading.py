"""Loads our code before a trial's clock starts. A plain run puts that off, so as to start quickly."""

from __future__ import annotations

import importlib

from portfolio.problems.instance import Instance
from portfolio.race.process import WorkerPool
from portfolio.run.request import Request
from portfolio.run.shares import usual_share
from portfolio.settings import Settings
from portfolio.solvers.plug_ins import load
from portfolio.solvers.registry import all_solvers, registered_solvers


def _modules_for(graph: Instance) -> list[str]:
    return ["atexit", "ctypes", "fractions", f"portfolio.problems.{graph.problem.name}.formulations"]


def load_here(graph: Instance) -> None:
    """Import the modules that a run needs in this process, so that their loading is not timed."""
    for module in (*_modules_for(graph), "portfolio.race.schedule", "portfolio.proof.certifier"):
        importlib.import_module(module)
    for solver in registered_solvers():
        if solver.quick:
            load(solver.quick)


def load_in_workers(graph: Instance, request: Request, pool: WorkerPool) -> None:
    """Start a worker in `pool` for each solver of `request` that needs one, with the code for `graph`'s problem."""
    if request.is_race:
        settings = Settings(request.options)
        solvers = [solver for solver in all_solvers() if usual_share(solver, settings)]
    else:
        solvers = [request.named_solver()]
    pool.prepare((solver for solver in solvers if solver.quick != solver.function), _modules_for(graph))
