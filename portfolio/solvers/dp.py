"""Exact dynamic programming over an elimination order. It declines when the order is too wide."""

from portfolio.proof import steps
from portfolio.solvers.task import RaceTask, Task
from portfolio.tables.elimination import Elimination
from portfolio.tables.encoding import Encoding
from portfolio.tables.ordering import Plan, plan_elimination

NEAR_MISS = 100  # variables; a quick plan that leaves more is not worth a careful one
_WIDEST_CLAUSE = 5
_LINK_SIZE = 2
_ENTRIES_PER_SECOND = 1.5e8
_LARGEST_QUICK = 1_000_000  # arcs; encoding more would outlast a deadline or Ctrl-C noticeably
_ARCS_PER_SECOND = 700_000
_BYTES_PER_WIDEST_ENTRY = 32  # a few tables of the widest kind are alive at once
_CHEAP_WORK_PER_VARIABLE = 1500  # about what a second, more careful plan would cost
# Table entries that a proof may make the checker read. It is plain Python, so beyond this a dual bound checks faster.
_CHECKING_PER_VARIABLE = 3000
_CHECKING_PER_ENTRY = 4  # at least: two values of the variable, in two tables


def encode(task: Task) -> Encoding:
    return Encoding(task.dag, task.fixed, _WIDEST_CLAUSE, _LINK_SIZE)


def better_plan(first: Plan, second: Plan) -> Plan:
    """A complete plan before an incomplete one, and then the cheaper."""
    return min(first, second, key=lambda plan: (plan.left > 0, plan.work))


def _find_plan(task: RaceTask, encoding: Encoding, most_work: float) -> Plan | None:
    tables = encoding.tables
    most_work = min(most_work, 4 * task.memory)  # one bit of choice per entry, and room for the vector to grow
    widest = min(int(most_work), task.memory // _BYTES_PER_WIDEST_ENTRY, 1 << 30).bit_length() - 1
    plan = plan_elimination(tables, widest, most_work=1000 * most_work, should_stop=task.should_stop)
    cheap = min(most_work, _CHEAP_WORK_PER_VARIABLE * tables.variable_count)
    if plan.left < NEAR_MISS and (plan.left or plan.work > cheap or task.wants_proof):
        careful = plan_elimination(tables, widest, by_fill=True, most_work=most_work, should_stop=task.should_stop)
        plan = better_plan(plan, careful)
    return plan if not plan.left and plan.work <= most_work else None


def attempt(task: RaceTask, encoding: Encoding, most_work: float) -> bool:
    """Solve the task if that takes at most `most_work` table entries. False if declined or stopped."""
    most_checking = _CHECKING_PER_VARIABLE * encoding.tables.variable_count
    if task.wants_proof:
        most_work = min(most_work, 1 + most_checking / _CHECKING_PER_ENTRY)
    plan = _find_plan(task, encoding, most_work)
    if plan is None:
        return False
    elimination = Elimination(encoding.tables, plan.order)
    if not elimination.run(task.should_stop):
        return False
    values = bytearray(encoding.tables.variable_count)
    elimination.complete(values)
    task.report_count("width", plan.width)
    task.report_solution(encoding.labels(values))
    if task.wants_proof:
        if elimination.entries_read > most_checking:
            return False
        task.report_proof(
            elimination.constant, b"".join((steps.part(encoding), steps.eliminate(plan.order), *steps.bound()))
        )
    task.report_bound(elimination.constant)
    return True


def attempt_quickly(task: RaceTask, encoding: Encoding) -> bool:
    """An attempt that takes less time than starting a worker, or else time linear in the size."""
    return attempt(task, encoding, 6e6 + 2 * _CHEAP_WORK_PER_VARIABLE * encoding.tables.variable_count)


def solve_if_quick(task: RaceTask) -> None:
    if task.dag.arc_count <= min(_LARGEST_QUICK, task.seconds_left() * _ARCS_PER_SECOND):
        attempt_quickly(task, encode(task))


def solve(task: RaceTask) -> None:
    attempt(task, encode(task), 1e6 + min(task.seconds_left(), 3600) * _ENTRIES_PER_SECOND)
