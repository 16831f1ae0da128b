"""The first stage of `dual`: a linear relaxation that has a certified bound long before any tables are built.

It runs until further rounds gain little of the gap. Where the tables promise more, it gives way to them earlier.
"""

from portfolio.problems.formulations import CuttingPlanes
from portfolio.solvers.task import RaceTask

_FIRST_ROUNDS = 6  # these are short, since they lack most rows
_LAST_SECONDS = 1  # in these, every gain is reported at once


def raise_bound(task: RaceTask) -> None:
    settings = task.settings
    relaxation = task.formulations.cutting_planes() if settings.cliques_enabled and not task.should_stop() else None
    if relaxation is None:
        return
    best_by_round, next_report = [0.0], 0.0
    end_of_turn = task.clock() + settings.cliques_time_share * task.seconds_left()
    is_done = False
    while not is_done:
        rounds = len(best_by_round)
        relaxation.improve(settings.cliques_iterations * min(rounds, _FIRST_ROUNDS) // _FIRST_ROUNDS + 1)
        scaled, now = relaxation.bound(), task.clock()
        bound = -(-scaled // relaxation.scale)
        best_by_round.append(best := max(best_by_round[-1], scaled / relaxation.scale))
        recent_gain = best - best_by_round[2 * rounds // 3]
        has_stalled = rounds >= _FIRST_ROUNDS and recent_gain < settings.cliques_patience * (task.upper - best)
        gives_way = now > end_of_turn and _tables_promise_more(task, relaxation)
        is_done = task.should_stop() or bound >= task.upper or has_stalled or gives_way
        if bound > task.lower and (is_done or now > next_report or task.seconds_left() < _LAST_SECONDS):
            if task.numbers is not None:
                task.report_proof(bound, relaxation.proof(task.numbers))
            task.report_bound(bound)
            next_report = now + (task.clock() - now) / settings.dual_report_share


def _tables_promise_more(task: RaceTask, relaxation: CuttingPlanes) -> bool:
    """Whether switching to cost tables is likely to beat this linear relaxation's bound in the time that is left.

    True if little of the bound comes from clique rows, and there is time for the tables, estimated from m - n.
    """
    seconds = task.settings.cliques_table_seconds * (task.dag.arc_count - task.dag.vertex_count)
    return seconds < task.seconds_left() and relaxation.clique_share() < task.settings.cliques_dense
