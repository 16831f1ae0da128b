"""Times disjoint paths beside a plain CP-SAT flow model: `python tests/linking.py`."""

from __future__ import annotations

import math
import random
import statistics
import time
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from typing import Any

from ortools.sat.python import cp_model

from portfolio.errors import ContradictionError
from portfolio.generators import graphs
from portfolio.graph.compiled import cost
from portfolio.graph.dag import Dag
from portfolio.linkage.search import Pair, disjoint_paths
from portfolio.problems.arcs.compiled import approximate

PAIRS, SEEDS, TIME_LIMIT = 50, 5, 5.0
Case = tuple[Dag, list[Pair]]


def planted_case(stray_arcs: int, seed: int) -> Case:
    """The pairs are the ends of random walks, which may cross but avoid each other's ends. So each has a path."""
    dag, rng = graphs.planted(1000, 0.05, stray_arcs, seed), random.Random(seed)
    pairs: list[Pair] = []
    ends: set[int] = set()
    walked: set[int] = set()
    while len(pairs) < PAIRS:
        walk = [rng.randrange(dag.vertex_count)]
        while onward := [v for v in dag.successors(walk[-1]) if v not in ends]:
            walk.append(rng.choice(onward))
        while walk and walk[-1] in walked:
            walk.pop()
        if len(walk) > 1 and walk[0] not in walked:
            pairs.append((walk[0], walk[-1]))
            ends.update(pairs[-1])
            walked.update(walk)
    return dag, pairs


def layered_case(width: int, seed: int) -> Case:
    """The pairs run from the first layer to the last, so all paths compete in every layer."""
    dag = graphs.layered(5, width, 6, seed)
    return dag, list(enumerate(random.Random(seed).sample(range(4 * width, 5 * width), PAIRS)))


def by_search(dag: Dag, pairs: list[Pair], deadline: float) -> bool | None:
    try:
        return disjoint_paths(dag, pairs, deadline) is not None
    except TimeoutError:
        return None


def _reached(start: int, neighbors: Callable[[int], Iterable[int]], ends: set[int]) -> set[int]:
    found, stack = {start}, [start]
    while stack:
        new = set(neighbors(stack.pop())) - found - ends
        found |= new
        stack += new
    return found


def by_flow_model(dag: Dag, pairs: list[Pair], deadline: float) -> bool | None:
    """One unit of flow per pair, on the arcs between its ends, and at most one unit into each vertex. One thread."""
    model, ends = cp_model.CpModel(), {v for pair in pairs for v in pair}
    entering: dict[int, list[Any]] = defaultdict(list)
    for source, target in pairs:
        inner = _reached(source, dag.successors, ends) & _reached(target, dag.predecessors, ends)
        outflow: dict[int, list[Any]] = defaultdict(list)
        inflow: dict[int, list[Any]] = defaultdict(list)
        for u in (source, *inner):
            for v in dag.successors(u):
                if v in inner or v == target:
                    flow = model.new_bool_var("")
                    for flows in (outflow[u], inflow[v], entering[v]):
                        flows.append(flow)
        model.add_exactly_one(outflow[source])
        for v in inner:
            model.add(sum(inflow[v]) == sum(outflow[v]))
    for flows in entering.values():
        model.add_at_most_one(flows)
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.max_time_in_seconds = max(0.0, deadline - time.monotonic())
    return {cp_model.OPTIMAL: True, cp_model.INFEASIBLE: False}.get(solver.solve(model))


def table_row(title: str, cases: Sequence[Case]) -> str:
    """Medians over the cases, and how many were linked or left undecided."""
    seconds: dict[object, list[float]] = {by_search: [], by_flow_model: []}
    linked = 0
    for dag, pairs in cases:
        answers = set()
        for method in (by_search, by_flow_model):
            started = time.monotonic()
            answer = method(dag, pairs, started + TIME_LIMIT)
            seconds[method].append(math.inf if answer is None else time.monotonic() - started)
            answers.add(answer)
        if {True, False} <= answers:
            raise ContradictionError(f"the two methods disagree on {title}")
        linked += True in answers
    distance = statistics.median(cost(dag, approximate(dag)) for dag, _ in cases)
    return f"| {title} | {distance:,} | {linked} | {' | '.join(map(_summary, seconds.values()))} |"


def _summary(seconds: list[float]) -> str:
    median, undecided = statistics.median(seconds), seconds.count(math.inf)
    text = f"{1000 * median:,.1f}" if median < math.inf else f"over {1000 * TIME_LIMIT:,.0f}"
    return f"{text} ({undecided} undecided)" if undecided else text


if __name__ == "__main__":
    print("| Graph | Distance, at most | Linked | `link`, ms | CP-SAT, ms |\n|---|---|---|---|---|")
    for strays in (0, 5, 10, 20, 2000):
        print(table_row(f"{strays:,} stray arcs", [planted_case(strays, seed) for seed in range(SEEDS)]))
    for size in (70, 55):
        print(table_row(f"Layers of {size}", [layered_case(size, seed) for seed in range(SEEDS)]))
