"""The unreduced formulations as files for outside solvers. The optimum of each is the distance."""

import json
import os
import tempfile
from collections.abc import Iterable, Iterator, Sequence

from portfolio.graph.dag import FREE, Dag

from .clauses import ClauseModel
from .linear import LinearModel


def _legend(mark: str, variables: Iterable[str], names: Sequence[str]) -> Iterator[str]:
    yield f"{mark} The optimum is the arc-deletion distance to a funnel. These variables are 1 for a Fork:\n"
    for variable, name in zip(variables, names, strict=False):
        yield f"{mark} {variable} {json.dumps(name)[:200]}\n"  # some readers limit a line's length


def _wcnf(dag: Dag, names: Sequence[str]) -> Iterator[str]:
    """As in the MaxSAT Evaluation since 2022: no p line, and h for a hard clause."""
    model = ClauseModel(dag, bytes([FREE]) * dag.vertex_count)
    yield from _legend("c", map(str, model.fork.values()), names)
    yield from (f"h {' '.join(map(str, clause))} 0\n" for clause in model.plain_clauses())
    yield from (f"1 {kept} 0\n" for kept in model.kept.values())


def _opb(dag: Dag, names: Sequence[str]) -> Iterator[str]:
    """OPB has no constant in the objective, so an arc's variable is turned round to mean "deleted"."""
    model = ClauseModel(dag, bytes([FREE]) * dag.vertex_count)

    def at_least(weighted: list[tuple[int, int]], degree: int) -> str:
        terms = []
        for weight, literal in weighted:
            is_negated = (literal < 0) != (abs(literal) > dag.vertex_count)
            degree -= weight * is_negated
            terms.append(f"{-weight if is_negated else weight:+} x{abs(literal)}")
        return f"{' '.join(terms)} >= {degree} ;\n"

    rows = [at_least([(1, literal) for literal in clause], 1) for clause in model.clauses]
    for (escape,), group in model.at_most_one:
        rows.append(at_least([(len(group) - 1, escape), *((1, -kept) for kept in group)], len(group) - 1))
    rows = rows or ["+1 x1 >= 0 ;\n"]
    yield f"* #variable= {max(1, model.variable_count)} #constraint= {len(rows)}\n"
    yield from _legend("*", (f"x{i}" for i in model.fork.values()), names)
    yield f"min: {' '.join(f'+1 x{deleted}' for deleted in model.kept.values()) or '+1 x1'} ;\n"
    yield from rows


def _through_pulp(dag: Dag, names: Sequence[str], kind: str) -> Iterator[str]:
    from .ilp import build_problem

    model = LinearModel(dag, bytes([FREE]) * dag.vertex_count)
    problem, _ = build_problem(model)
    one = problem.add_variable("one", 1, 1)  # readers disagree on constants in the objective
    problem += one <= 1
    problem.setObjective(problem.objective + model.offset * one)
    yield from _legend("\\" if kind == "lp" else "*", (f"x{i}" for i in model.fork.values()), names)
    with tempfile.TemporaryDirectory() as folder:
        path = os.path.join(folder, f"model.{kind}")
        (problem.writeLP if kind == "lp" else problem.writeMPS)(path)
        with open(path, encoding="ascii") as file:
            yield from file


def export(dag: Dag, names: Sequence[str], kind: str) -> Iterator[str]:
    """`kind` is lp, mps, wcnf or opb."""
    if kind in ("lp", "mps"):
        return _through_pulp(dag, names, kind)
    return _wcnf(dag, names) if kind == "wcnf" else _opb(dag, names)
