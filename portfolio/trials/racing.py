"""An outside program as a plug-in, so that it can race."""

from __future__ import annotations

import functools
import math
from collections.abc import Sequence

from portfolio.errors import InputError
from portfolio.problems.registry import TRAITS
from portfolio.run.request import Request
from portfolio.solvers.registry import register_solver
from portfolio.solvers.task import NonsenseError, Task
from portfolio.trials.kernel import as_instance
from portfolio.trials.program_trial import try_program
from portfolio.trials.programs import Program
from portfolio.trials.supervisor import supervise

_LAST_WORDS_SHARE, _LAST_WORDS_SECONDS = 0.15, 2.0  # of the time, from SIGTERM until the race ends


def _solve(program: Program, task: Task) -> None:
    """Run the program on the task's part. It is this worker's child, so the race pauses and ends both together."""
    graph, seconds = as_instance(task.dag, task.problem), task.seconds_left()
    seconds -= min(_LAST_WORDS_SECONDS, _LAST_WORDS_SHARE * seconds)
    run = try_program(graph, program, Request(time_limit=seconds, seed=task.seed), supervise)
    if run.status == "wrong":
        raise NonsenseError(run.detail)
    if run.status == "memout":
        raise MemoryError
    if run.status == "failed":
        raise ChildProcessError(run.detail)
    if run.deleted is not None:
        task.report_solution(graph.items.solution_near(set(run.deleted)))
    if run.lower_bound is not None:
        task.report_bound(math.ceil(run.lower_bound))


def register_programs(commands: Sequence[tuple[str, str]], weighs_vertices: bool) -> list[str]:
    """Register each (name, command) as a solver in this process. Returns the paths that may hold their code.

    If the question gives the vertices weights, as `weighs_vertices` says, a command that takes an edge list is refused.
    """
    programs = {name: Program.parse(name, command) for name, command in commands}
    if len(programs) < len(commands):
        raise InputError("two programs have the same name; choose another for one of them")
    for name, program in programs.items():
        if weighs_vertices and program.placeholder == "{graph}":
            raise InputError(f"this question weighs vertices, which {{graph}} cannot tell {name!r}; it needs a model")
        register_solver(name, functools.partial(_solve, program), takes=TRAITS)
    return [file for program in programs.values() for file in program.named_files()]
