"""The first stage of `dual`: a linear relaxation that has a certified bound long before any tables are built.

On dense graphs its rows also see more than the tables do. It ends once further rounds gain little of the gap.
"""

from portfolio.solvers.task import RaceTask

_FEWEST_ROUNDS = 6  # the first ones lack most rows
_LAST_SECONDS = 1  # in these, every gain is reported at once


def raise_bound(task: RaceTask) -> None:
    settings = task.settings
    relaxation = task.problem.cutting_planes(task.dag, task.fixed, settings) if settings.cliques_enabled else None
    if relaxation is None:
        return
    best_by_round, next_report = [0.0], 0.0
    is_done = task.should_stop()
    while not is_done:
        rounds = len(best_by_round)
        relaxation.improve(settings.cliques_iterations * min(rounds, _FEWEST_ROUNDS) // _FEWEST_ROUNDS + 1)
        scaled = relaxation.bound()
        bound = -(-scaled // relaxation.scale)
        best_by_round.append(best := max(best_by_round[-1], scaled / relaxation.scale))
        recent_gain = best - best_by_round[2 * rounds // 3]
        has_stalled = rounds >= _FEWEST_ROUNDS and recent_gain < settings.cliques_patience * (task.upper - best)
        is_done = task.should_stop() or has_stalled or bound >= task.upper
        now = task.clock()
        if bound > task.lower and (is_done or now > next_report or task.seconds_left() < _LAST_SECONDS):
            if task.numbers is not None:
                task.report_proof(bound, relaxation.proof(task.numbers))
            task.report_bound(bound)
            next_report = now + (task.clock() - now) / settings.dual_report_share
