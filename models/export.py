"""The unreduced formulations as files for outside solvers. The optimum of each is the distance."""

import json
from collections.abc import Container, Iterable, Iterator
from functools import cached_property
from itertools import chain, compress

from portfolio.errors import InputError
from portfolio.graph.dag import FREE
from portfolio.graph.weights import Exact, spell
from portfolio.problems.base import Item
from portfolio.problems.formulations import Formulations, formulations_of
from portfolio.problems.instance import Instance
from portfolio.problems.linear import LinearModel, Terms

_KINDS = ("lp", "mps", "wcnf", "old-wcnf", "opb")
_TERMS_PER_LINE = 8  # some readers limit a line's length
_LEAST_POWER, _GREATEST_POWER = -3, 8  # of ten, between which the costs in LP and MPS need no scaling
_HIGHEST_POWER = 15  # solvers take a cost not far above this for infinite
_SAFE_DIGITS = 9  # that the costs may span, by the usual tolerances
_FIELD_WIDTH = 12  # of a number in fixed MPS


def _legend(mark: str, graph: Instance, meaning: str, variables: Iterable[str], unit: str = "1") -> Iterator[str]:
    what = "weight of arcs" if graph.scale else f"number of {graph.problem.name}"
    in_units = "" if unit == "1" else f", in units of {unit}"
    yield f"{mark} The optimum is the least {what} to delete for a funnel{in_units}.\n"
    if graph.scale and not graph.scale.is_exact:
        yield f"{mark} The weights are rounded down.\n"
    yield f"{mark} These variables are 1 for {meaning}:\n"
    for v, variable in enumerate(variables):
        yield f"{mark} {variable} {json.dumps(str(graph.name(v)))[:200]}\n"


def _powers_of_ten(graph: Instance) -> tuple[int, int]:
    """The decimal exponents of the lightest and the heaviest weight above zero."""
    weights, exponent = list(filter(None, graph.dag.weights or ())) or [1], graph.scale.exponent if graph.scale else 0
    return len(str(min(weights))) - 1 + exponent, len(str(max(weights))) - 1 + exponent


def _unit_for_floats(graph: Instance) -> int:
    """The exponent of the power of ten that LP and MPS files count costs in.

    Solvers in floating point take tiny costs for 0, and huge ones for infinite.
    """
    lightest, heaviest = _powers_of_ten(graph)
    if lightest >= _LEAST_POWER and heaviest <= _GREATEST_POWER:
        return 0
    return max(lightest, heaviest - _HIGHEST_POWER)


def caution(graph: Instance, kind: str) -> str:
    """A warning if the costs span too many digits for the format `kind`, and else ""."""
    lightest, heaviest = _powers_of_ten(graph)
    if kind not in ("lp", "mps") or heaviest - lightest <= _SAFE_DIGITS:
        return ""
    return (
        f"the costs span {heaviest - lightest} powers of ten, so a solver's tolerances may hide the small ones; "
        "opb and wcnf are exact"
    )


def _amount(graph: Instance, whole: int, unit: int = 0) -> str:
    """The solvers' integer weight `whole` as text in the input's units, divided by 10 ** unit: 125 may be "1.25"."""
    exponent = (graph.scale.exponent if graph.scale else 0) - unit
    return spell(whole * 10 ** max(0, exponent), max(0, -exponent))


def _whole_weight_of_loops(graph: Instance) -> int:
    """The loops' total weight in the solvers' units, rounded down. Every solution deletes the loops."""
    if graph.weights is None or graph.scale is None:
        return len(graph.loops)
    unit: int = 10 ** (graph.scale.exponent + graph.weights.decimals)
    return sum(filter(None, graph.weights.of(graph.loops))) // unit


def _unreduced(graph: Instance) -> Formulations:
    return formulations_of(graph.problem, graph.dag, bytes([FREE]) * graph.dag.vertex_count)


class ExportedClauses:
    """Writes the clauses as a "wcnf", "old-wcnf" or "opb" file, and reads the deletions from a solver's answer to it.

    A variable with a cost means "kept" in WCNF. In OPB it means "deleted", so that the objective needs no constant.
    """

    def __init__(self, graph: Instance, kind: str) -> None:
        self.graph, self.kind = graph, kind
        self.model = _unreduced(graph).clauses()
        self.model.forbid_all_cycles()
        self._loop_cost = _whole_weight_of_loops(graph)
        if self._loop_cost:
            self.model.add_cost(self._loop_cost)

    def is_turned(self, variable: int) -> bool:
        return self.kind == "opb" and variable in self.model.kept

    @cached_property
    def _constraints(self) -> tuple[list[list[int]], list[tuple[list[int], list[int]]]]:
        """The file's hard clauses, and the constraints "at most one" that it does not spell out as clauses."""
        return (self.model.clauses, self.model.at_most_one) if self.kind == "opb" else (self.model.plain_clauses(), [])

    def variables(self) -> set[int]:
        """The variables that a solver's answer must set. Those only in OPB's objective may be missing, and are 0."""
        clauses, groups = self._constraints
        return set(
            map(abs, chain(() if self.kind == "opb" else self.model.kept, *clauses, *chain.from_iterable(groups)))
        )

    def is_satisfied_by(self, true_variables: Container[int]) -> bool:
        def holds(literal: int) -> bool:
            return ((abs(literal) in true_variables) != self.is_turned(abs(literal))) == (literal > 0)

        clauses, groups = self._constraints
        return all(any(map(holds, clause)) for clause in clauses) and all(
            any(map(holds, escape)) or sum(map(holds, group)) <= 1 for escape, group in groups
        )

    def deletions(self, true_variables: Container[int]) -> tuple[list[Item], int]:
        """The arcs or vertices that an assignment of the file's variables deletes, and their cost in the file."""
        graph, stays = self.graph, self.model.stays
        items = range(graph.dag.vertex_count) if graph.problem.name == "vertices" else graph.dag.arcs()
        is_gone = [(variable in true_variables) == self.is_turned(variable) for variable in stays]
        cost = sum(self.model.kept.get(variable, 0) for variable in compress(stays, is_gone))
        return [*compress(items, is_gone), *graph.loops], cost + self._loop_cost

    def true_bound(self, optimum: int) -> Exact:
        """The bound on the distance that the file's optimum gives. It is exact unless the weights were rounded."""
        return self.graph.true_bound(optimum - self._loop_cost)

    def opb_rows(self) -> tuple[range, range]:
        """The numbers, from 1, of the OPB file's rows that are clauses, and of those that say "at most one"."""
        clauses = range(1, 1 + len(self.model.clauses))
        return clauses, range(clauses.stop, clauses.stop + len(self.model.at_most_one))

    def lines(self) -> Iterator[str]:
        return self._opb() if self.kind == "opb" else self._wcnf()

    def _legend(self, mark: str, prefix: str) -> Iterator[str]:
        variables = self.model.variable.values()
        meaning = self.model.meanings[0 if any(map(self.is_turned, variables)) else 1]
        return _legend(mark, self.graph, meaning, (f"{prefix}{i}" for i in variables), _amount(self.graph, 1))

    def _wcnf(self) -> Iterator[str]:
        """The lines of a WCNF file. Since 2022 it has no p line, and marks a hard clause by h, not by a top weight."""
        model, (clauses, _), hard = self.model, self._constraints, "h"
        yield from self._legend("c", "")
        if self.kind == "old-wcnf":
            hard = str(1 + sum(model.kept.values()))
            yield f"p wcnf {model.variable_count} {len(clauses) + len(model.kept)} {hard}\n"
        yield from (f"{hard} {' '.join(map(str, clause))} 0\n" for clause in clauses)
        yield from (f"{weight} {kept} 0\n" for kept, weight in model.kept.items())

    def _opb(self) -> Iterator[str]:
        model = self.model

        def at_least(weighted: list[tuple[int, int]], degree: int) -> str:
            terms = []
            for weight, literal in weighted:
                is_negated = (literal < 0) != (abs(literal) in model.kept)
                if is_negated:
                    degree -= weight
                terms.append(f"{-weight if is_negated else weight:+} x{abs(literal)}")
            return f"{' '.join(terms)} >= {degree} ;\n"

        rows = [at_least([(1, literal) for literal in clause], 1) for clause in model.clauses]
        for (escape,), group in model.at_most_one:
            rows.append(at_least([(len(group) - 1, escape), *((1, -kept) for kept in group)], len(group) - 1))
        rows = rows or [at_least([(1, 1)], 0)]
        # clasp fails on the fields that later competitions added to this line.
        yield f"* #variable= {max(1, model.variable_count)} #constraint= {len(rows)}\n"
        yield from self._legend("*", "x")
        yield f"min: {' '.join(f'+{weight} x{deleted}' for deleted, weight in model.kept.items()) or '+1 x1'} ;\n"
        yield from rows


def _linear(graph: Instance, mark: str) -> tuple[LinearModel, list[str], int]:
    """The linear model to export, its legend as comments that start with `mark`, and e, where costs count in 10^e.

    Readers disagree on constants in the objective, so a last variable, which must be 1, carries the constant.
    """
    model = _unreduced(graph).linear_model()
    model.forbid_all_cycles()
    model.objective[model.variable_count] = model.offset + _whole_weight_of_loops(graph)
    model.rows.append(({model.variable_count: -1}, -1))
    model.variable_count += 1
    unit = _unit_for_floats(graph)
    variables = (f"x{i}" for i in model.variable.values())
    legend = list(_legend(mark, graph, model.meaning, variables, f"1e{unit}" if unit else "1"))
    if warning := caution(graph, "lp"):
        legend.insert(1, f"{mark} Note: {warning}.\n")
    return model, legend, unit


def _lp(graph: Instance) -> Iterator[str]:
    def expression(terms: Terms, is_objective: bool = False) -> str:
        sizes = (_amount(graph, abs(w), unit) if is_objective else abs(w) for w in terms.values())
        words = [f"{'+-'[terms[i] < 0]} {size} x{i}" for i, size in zip(terms, sizes, strict=True)]
        return "\n ".join(" ".join(words[i : i + _TERMS_PER_LINE]) for i in range(0, len(words), _TERMS_PER_LINE))

    model, legend, unit = _linear(graph, "\\")
    yield from legend
    everything = dict.fromkeys(range(model.variable_count), 0) | model.objective
    yield f"Minimize\n distance: {expression(everything, True)}\nSubject To\n"
    yield from (f" r{i}: {expression(terms)} <= {limit}\n" for i, (terms, limit) in enumerate(model.rows))
    yield "Binaries\n"
    yield from (f" x{i}\n" for i in range(model.variable_count))
    yield "End\n"


def _shortened(number: str) -> str:
    """The number with an exponent in place of its trailing zeros, if it is too long for a fixed MPS field."""
    digits = number if "." in number or len(number) <= _FIELD_WIDTH else number.rstrip("0")
    return number if digits == number else f"{digits}e{len(number) - len(digits)}"


def _mps(graph: Instance) -> Iterator[str]:
    def line(kind: str, first: str, second: str = "", value: object = "") -> str:
        return f" {kind:2} {first:8}  {second:8}  {value}".rstrip() + "\n"  # in the columns of the fixed format

    model, legend, unit = _linear(graph, "*")
    costs = [_shortened(_amount(graph, model.objective.get(i, 0), unit)) for i in range(model.variable_count)]
    is_fixed = max(map(len, costs)) <= _FIELD_WIDTH and max(model.variable_count, len(model.rows)) <= 10**7
    columns = [[line("", f"x{i}", "distance", cost)] for i, cost in enumerate(costs)]
    for row, (terms, _) in enumerate(model.rows):
        for i, weight in terms.items():
            columns[i].append(line("", f"x{i}", f"r{row}", weight))
    yield from legend
    yield "" if is_fixed else "* This is free MPS, since some numbers or names are too long for the fixed fields.\n"
    yield f"NAME          funnel{'' if is_fixed else ' FREE'}\nROWS\n" + line("N", "distance")
    yield from (line("L", f"r{row}") for row in range(len(model.rows)))
    yield "COLUMNS\n"
    yield line("", "MARKER", "'MARKER'", " " * 15 + "'INTORG'")
    yield from map("".join, columns)
    yield line("", "MARKER", "'MARKER'", " " * 15 + "'INTEND'")
    yield "RHS\n"
    yield from (line("", "RHS", f"r{row}", limit) for row, (_, limit) in enumerate(model.rows) if limit)
    yield "BOUNDS\n"
    yield from (line("BV", "BND", f"x{i}") for i in range(model.variable_count))
    yield "ENDATA\n"


def export(graph: Instance, kind: str) -> Iterator[str]:
    if kind not in _KINDS:
        raise InputError(f"there is no model format {kind!r}; choose from {', '.join(_KINDS)}")
    if isinstance(graph.examine(graph.must_stay()), dict):
        raise InputError("the arcs that must stay are no funnel, so there is no model; `funnel solve` shows where")
    return _lp(graph) if kind == "lp" else _mps(graph) if kind == "mps" else ExportedClauses(graph, kind).lines()
