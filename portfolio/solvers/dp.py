"""Exact dynamic programming over an elimination order. It declines when the order is too wide."""

from portfolio.problems.base import Encoded
from portfolio.proof import steps
from portfolio.solvers.task import RaceTask, adding_knots
from portfolio.tables.compiled import Elimination, Plan, plan_elimination

NEAR_MISS = 100  # variables; a quick plan that leaves more is not worth a careful one
_WIDEST_CLAUSE = 5
_LINK_SIZE = 2
_ENTRIES_PER_SECOND = 1.5e8
_LARGEST_QUICK = 100_000  # arcs; planning for more, mostly in vain, would keep the other cores waiting
_ARCS_PER_SECOND = 700_000
_BYTES_PER_WIDEST_ENTRY = 32  # a few tables of the widest kind are alive at once
_CHEAP_WORK_PER_VARIABLE = 1500  # about what a second, more careful plan would cost


def encode(task: RaceTask) -> Encoded:
    return task.encode(_WIDEST_CLAUSE, _LINK_SIZE)


def better_plan(first: Plan, second: Plan) -> Plan:
    """A complete plan before an incomplete one, and then the cheaper."""
    return min(first, second, key=lambda plan: (plan.left > 0, plan.work))


def _find_plan(task: RaceTask, encoding: Encoded, most_work: float) -> Plan | None:
    tables = encoding.tables
    most_work = min(most_work, 4 * task.memory)  # one bit of choice per entry, and room for the vector to grow
    widest = min(int(most_work), task.memory // _BYTES_PER_WIDEST_ENTRY, 1 << 30).bit_length() - 1
    plan = plan_elimination(tables, widest, most_work=1000 * most_work, should_stop=task.should_stop)
    cheap = min(most_work, _CHEAP_WORK_PER_VARIABLE * tables.variable_count)
    if plan.left < NEAR_MISS and (plan.left or plan.work > cheap):
        careful = plan_elimination(tables, widest, by_fill=True, most_work=most_work, should_stop=task.should_stop)
        plan = better_plan(plan, careful)
    return plan if not plan.left and plan.work <= most_work else None


def attempt(task: RaceTask, encoding: Encoded, most_work: float) -> None:
    """Solve the task if that takes at most `most_work` table entries."""
    plan = _find_plan(task, encoding, most_work)
    if plan is None:
        return
    elimination = Elimination(encoding.tables, plan.order)
    if not elimination.run(task.should_stop):
        return
    values = bytearray(encoding.tables.variable_count)
    elimination.choices.complete(values)
    task.report_count("width", plan.width)
    task.report_solution(encoding.labels(values))
    if task.numbers is not None:
        proof = (steps.part(encoding, task.numbers), steps.eliminate(plan.order), *steps.bound())
        task.report_proof(elimination.constant, b"".join(proof))
    task.report_bound(elimination.constant)


def quick_work(variable_count: int) -> int:
    """Table entries that take less time than starting a worker, or else time linear in the size."""
    return 6_000_000 + 2 * _CHEAP_WORK_PER_VARIABLE * variable_count


@adding_knots
def solve_if_quick(task: RaceTask) -> None:
    if task.dag.arc_count <= min(_LARGEST_QUICK, task.seconds_left() * _ARCS_PER_SECOND):
        encoding = encode(task)
        attempt(task, encoding, quick_work(encoding.tables.variable_count))


@adding_knots
def solve(task: RaceTask) -> None:
    attempt(task, encode(task), 1e6 + min(task.seconds_left(), 3600) * _ENTRIES_PER_SECOND)
