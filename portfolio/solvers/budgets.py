"""The loop that both of the paper's search trees run in: iterative deepening on the number of deletions.

A search under budget b either finds a solution with b deletions, or proves that b + 1 are needed. The first budget is
the best known bound, so the first solution is optimal. The trees grow exponentially with b, so repeating the smaller
searches costs a constant factor. With weights, the budget rises in a few large steps, and falls with each solution.
"""

from typing import Protocol

from portfolio.solvers.task import Task

_ARCS_BETWEEN_LOOKS = 200_000  # a node costs time linear in the arcs


class BudgetedSearch(Protocol):
    @property
    def nodes(self) -> int: ...

    def bound(self) -> int:
        """A lower bound on the distance, before any branching."""

    def advance(self, budget: int, most_nodes: int) -> bool:
        """Search up to `most_nodes` nodes for a solution of cost at most `budget`, and report any that is found.

        Returns False once the whole tree has been searched.
        """


def search_with_rising_budgets(task: Task, search: BudgetedSearch) -> None:
    task.report_count("nodes", 0)
    task.report_bound(search.bound())
    step = 0 if task.dag.weights is None else (task.upper - task.lower) // 4
    budget = task.lower + step
    while not task.should_stop():
        is_left = search.advance(min(budget, task.upper - 1), 1 + _ARCS_BETWEEN_LOOKS // (1 + task.dag.arc_count))
        task.report_count("nodes", search.nodes)
        if not is_left:
            task.report_bound(min(budget + 1, task.upper))
            budget = task.lower + step
