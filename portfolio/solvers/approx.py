"""A first solution and a first bound, in linear time.

For counting the arcs of a DAG, the solution is the 2-approximation of Millani, Molter, Niedermeier and Sorge. For the
other problems it guarantees no factor. The bound comes from disjoint forbidden subgraphs.
"""

from portfolio.solvers.task import RaceTask


def solve(task: RaceTask) -> None:
    task.report_solution(task.problem.approximate(task.dag))
    bound, steps = task.formulations.packing(task.numbers if task.settings.proof_packings else None)
    if steps is not None:
        task.report_proof(bound, steps)
    task.report_bound(bound)
