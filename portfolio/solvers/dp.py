"""Dynamic programming over an elimination order of the cost tables.

It finds the optimum and its proof in O(2^w n) time, where w is the width of a greedy order. The cost is known in
advance, so it declines at once if that is beyond its time or memory. `tables.elimination` has the method.
"""

from portfolio.problems.formulations import Encoded
from portfolio.proof import steps
from portfolio.settings import Settings
from portfolio.solvers.task import RaceTask, adding_subtours
from portfolio.tables.compiled import Elimination, Plan, is_cheap, plan_elimination, plan_sweep

_LEAST_WORK, _LONGEST_SECONDS = 1e6, 3600
_BYTES_PER_WIDEST_ENTRY = 32  # a few tables of the widest kind are alive at once


def encode(task: RaceTask) -> Encoded:
    return task.encode(task.settings.dp_widest_clause, task.settings.dp_link_size)


def better_plan(first: Plan, second: Plan) -> Plan:
    """The better of two elimination orders: one that has all variables, or else the one that takes less work."""
    return min(first, second, key=lambda plan: (plan.left > 0, plan.work))


def _find_plan(task: RaceTask, encoding: Encoded, most_work: float) -> Plan | None:
    tables = encoding.tables
    most_work = min(most_work, 4 * task.memory)  # one bit of choice per entry, and room for the vector to grow
    widest = (
        min(int(most_work), task.memory // _BYTES_PER_WIDEST_ENTRY, 1 << task.settings.dp_widest_table).bit_length() - 1
    )
    if is_cheap(sweep := plan_sweep(tables, widest), most_work, task.settings):
        return sweep
    plan = plan_elimination(tables, widest, most_work=1000 * most_work, should_stop=task.should_stop)
    cheap = min(most_work, task.settings.dp_cheap_work * tables.variable_count)
    if plan.left < task.settings.dp_careful_below and (plan.left or plan.work > cheap):
        careful = plan_elimination(tables, widest, by_fill=True, most_work=most_work, should_stop=task.should_stop)
        plan = better_plan(plan, careful)
    return plan if not plan.left and plan.work <= most_work else None


def attempt(task: RaceTask, encoding: Encoded, most_work: float) -> None:
    """Solve the task by elimination, if an order is found that computes at most `most_work` table entries."""
    plan = _find_plan(task, encoding, most_work)
    if plan is None:
        return
    elimination = Elimination(encoding.tables, plan.order)
    if not elimination.run(task.should_stop):
        return
    values = bytearray(encoding.tables.variable_count)
    elimination.choices.complete(values)
    task.report_count("width", plan.width)
    task.report_model_solution(encoding.solution(values), elimination.constant)
    if task.numbers is not None:
        proof = (encoding.opening_step(task.numbers), steps.eliminate(plan.order), *steps.bound())
        task.report_proof(elimination.constant, b"".join(proof))
    task.report_bound(elimination.constant)


def quick_work(variable_count: int, settings: Settings) -> int:
    """Return how many table entries an elimination of this many variables may compute and still count as quick.

    Quick means that it takes about as long as starting a worker and planning the order of elimination.
    """
    return settings.dp_quick_work + 2 * settings.dp_cheap_work * variable_count


@adding_subtours
def solve_if_quick(task: RaceTask) -> None:
    if task.dag.arc_count <= min(task.settings.dp_quick_arcs, task.seconds_left() * task.settings.dp_arcs_per_second):
        encoding = encode(task)
        attempt(task, encoding, quick_work(encoding.tables.variable_count, task.settings))


@adding_subtours
def solve(task: RaceTask) -> None:
    attempt(
        task,
        encode(task),
        _LEAST_WORK + min(task.seconds_left(), _LONGEST_SECONDS) * task.settings.dp_entries_per_second,
    )
