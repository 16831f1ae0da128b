"""The formats in which an outside program gets its input and gives its answer. Answers arrive without comments."""

from __future__ import annotations

import importlib
import re
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator
from fractions import Fraction
from typing import NamedTuple

from portfolio.graph.weights import Exact
from portfolio.problems.base import Item
from portfolio.problems.instance import Instance
from portfolio.text import counted, in_one_line

SOLUTION_FOUND, NO_SOLUTION, OPTIMUM_FOUND = 10, 20, 30  # the exit codes of the competitions
_INTERRUPTED = 1  # what clasp adds to them at a limit of its own
_NUMBER = r"[+-]?(\d{1,400}\.?\d{0,400}|\.\d{1,400})([eE][+-]?\d{1,3})?"
_FLOAT_TOLERANCE = Fraction(1, 10**6)  # of a unit, as in ILP solvers


class WrongAnswerError(Exception):
    """A program's answer is malformed, is no valid solution, or contradicts itself."""


class Claim(NamedTuple):
    """A tested program's unverified answer. `lacks` is output it omitted; `bare_optimum` came without deletions."""

    deleted: list[Item] | None = None
    is_optimal: bool = False  # the program says that `deleted` is optimal
    lower_bound: Exact | None = None
    denies_solutions: bool = False
    lacks: str = ""  # what the dialect asks for, and the program did not print
    bare_optimum: Exact | None = None  # a number with no solution behind it


def verified_cost(graph: Instance, deleted: list[Item]) -> Exact:
    """The cost of the deletions that a program printed. Raises WrongAnswerError unless they are a valid solution."""
    arcs, gone = [*graph.dag.arcs(), *graph.loops], set(deleted)
    deletes_vertices = graph.problem.name == "vertices"
    if strangers := gone.difference(range(graph.dag.vertex_count) if deletes_vertices else arcs):
        raise WrongAnswerError(f"deleted {min(strangers)}, which is not in the graph")
    if len(gone) < len(deleted):
        raise WrongAnswerError(f"listed one of its {graph.problem.name} twice")
    if required := gone.intersection(graph.must_stay()):
        raise WrongAnswerError(f"deleted {min(required)}, which must stay")
    if isinstance(obstacle := graph.items.examine_without(gone), dict):
        size = counted(len(gone), "vertex" if deletes_vertices else "arc")
        raise WrongAnswerError(f"deleted {size} and left no funnel ({in_one_line(obstacle)})")
    return sum(map(graph.dag.vertex_weight, gone)) if deletes_vertices else graph.worth(gone)


class Dialect(ABC):
    file_name = "graph.txt"
    supersedes = False  # later lines make earlier ones void, so that only the end of a long output is needed

    def __init__(self, graph: Instance) -> None:
        self.graph = graph

    def question(self) -> Iterable[str]:
        """The lines of the program's input: by default an edge list of numbers from 0, with any weights."""
        arcs, weights = [*self.graph.dag.arcs(), *self.graph.loops], self.graph.weights
        if weights is None:
            return (f"{u} {v}\n" for u, v in arcs)
        return (f"{u} {v} {weight}\n" for (u, v), weight in zip(arcs, weights.spelled(arcs), strict=True))

    def ended_well(self, lines: list[str], exit_code: int) -> bool:
        return exit_code in (0, SOLUTION_FOUND, NO_SOLUTION, OPTIMUM_FOUND)

    @abstractmethod
    def read(self, lines: list[str], exit_code: int | None) -> Claim:
        """Parse the program's output. `exit_code` is None if the program was stopped. Raises WrongAnswerError."""

    def _as_meant(self, word: str) -> Exact | None:
        """The number in `word`, or None. One very near a multiple of the weights' unit is rounded to that multiple."""
        if not re.fullmatch(_NUMBER, word, re.ASCII):
            return None
        unit = Fraction(1, 10 ** (self.graph.weights.decimals if self.graph.weights else 0))
        count = Fraction(word) / unit
        return unit * (round(count) if abs(count - round(count)) <= _FLOAT_TOLERANCE else count)


class Deletions(Dialect):
    """The program prints one deleted arc or vertex per line, as in PACE. A line `bound N` claims a lower bound."""

    def read(self, lines: list[str], exit_code: int | None) -> Claim:
        if exit_code == NO_SOLUTION:
            return Claim(denies_solutions=True)
        deleted, bounds = [], []
        for words in map(str.split, lines):
            if words[0] == "bound" and len(words) == 2 and (bound := self._as_meant(words[1])) is not None:
                bounds.append(bound)
            else:
                deleted.append(self._item(words))
        has_solution = deleted or exit_code in (0, OPTIMUM_FOUND) or (exit_code == SOLUTION_FOUND and not bounds)
        return Claim(deleted if has_solution else None, exit_code in (0, OPTIMUM_FOUND), max(bounds, default=None))

    def _item(self, words: list[str]) -> Item:
        size, expected = (1, "a vertex") if self.graph.problem.name == "vertices" else (2, "a tail and a head")
        names = words[:2] if self.graph.weights and len(words) == 3 else words  # it may repeat the weight
        if len(names) != size or not all(name.isascii() and name.isdecimal() and len(name) < 19 for name in names):
            raise WrongAnswerError(f"printed {' '.join(words)[:60]!r} in place of {expected}")
        return int(names[0]) if size == 1 else (int(names[0]), int(names[1]))


class LastWord(Dialect):
    """The answer format of `--peer`: the last word that the program prints is the optimum."""

    def read(self, lines: list[str], exit_code: int | None) -> Claim:
        is_finished = exit_code in (0, OPTIMUM_FOUND)
        optimum = self._as_meant(lines[-1].split()[-1]) if lines and is_finished else None
        return Claim(bare_optimum=optimum, lacks="optimum as its last word" if optimum is None else "")


class Competition(Dialect):
    """The answer format of the MaxSAT and Pseudo-Boolean competitions: lines `s` (status), `o` (cost), `v` (values)."""

    kind = ""
    supersedes = True

    def __init__(self, graph: Instance) -> None:
        super().__init__(graph)
        export = importlib.import_module("portfolio.models.export")  # by name: only installing puts it in the package
        self._model = export.ExportedClauses(graph, self.kind)

    def question(self) -> Iterable[str]:
        lines: Iterable[str] = self._model.lines()
        return lines

    def ended_well(self, lines: list[str], exit_code: int) -> bool:
        gave_up = _last(lines, "s") is not None and super().ended_well(lines, exit_code - _INTERRUPTED)
        return gave_up or super().ended_well(lines, exit_code)

    def read(self, lines: list[str], exit_code: int | None) -> Claim:
        verdict, cost = _last(lines, "s"), _last(lines, "o")
        if verdict is None:
            return Claim(lacks="s line")
        if exit_code is not None and verdict == "UNSATISFIABLE":
            return Claim(denies_solutions=True)
        is_optimal = exit_code is not None and verdict == "OPTIMUM FOUND"
        stated = None if cost is None else self._as_meant(cost)
        if cost is not None and stated is None:
            raise WrongAnswerError(f"printed {cost[:60]!r} in place of a cost")
        if (true_variables := _assignment(lines, self._model.variables())) is None:
            bound = self._model.true_bound(stated) if is_optimal and stated is not None else None
            return Claim(lower_bound=bound, lacks="" if verdict == "UNKNOWN" else "v lines with all variables")
        if not self._model.is_satisfied_by(true_variables):
            raise WrongAnswerError("printed an assignment that violates a hard constraint")
        deleted, whole_cost = self._model.deletions(true_variables)
        if stated is not None and stated != whole_cost and exit_code is not None:
            raise WrongAnswerError(f"printed the cost {cost}, but its assignment costs {whole_cost}")
        # Not `is_optimal`: where the model's weights are rounded, its optimum is only a bound.
        bound = self._model.true_bound(whole_cost) if is_optimal else None
        if not is_optimal and not self.graph.items.must_stay().isdisjoint(deleted):
            return Claim()  # the model allows that, at a price above its optimum
        return Claim(deleted, lower_bound=bound)


class Wcnf(Competition):
    kind, file_name = "wcnf", "model.wcnf"


class OldWcnf(Wcnf):
    kind = "old-wcnf"


class Opb(Competition):
    kind, file_name = "opb", "model.opb"


def _last_first(lines: list[str], kind: str) -> Iterator[list[str]]:
    """Yield the other words of each line whose first word is `kind`, from the last line to the first."""
    return (words for first, *words in map(str.split, reversed(lines)) if first == kind)


def _last(lines: list[str], kind: str) -> str | None:
    return next(map(" ".join, _last_first(lines, kind)), None)


def _assignment(lines: list[str], variables: set[int]) -> set[int] | None:
    """The true variables of the last assignment that the program printed, or None if it leaves one of `variables` out.

    Some solvers print every improvement, so the `v` lines are merged from the last one back, until all variables have a
    value. A `v` line has a string of 0s and 1s, or else literals such as `-3`, `x4` and `~x5`.
    """
    if not any("".join(words).strip("01") for words in _last_first(lines, "v")):
        return _by_digits(map("".join, _last_first(lines, "v")), max(variables, default=0))
    missing, value = set(variables), dict[int, bool]()
    for words in _last_first(lines, "v"):
        for word in words:
            if not (literal := re.fullmatch(r"([-~]?)x?([0-9]{1,18})", word)):
                raise WrongAnswerError(f"printed {word[:60]!r} in place of a literal")
            value.setdefault(int(literal[2]), not literal[1])
            missing.discard(int(literal[2]))
        if not missing:
            return {variable for variable, is_true in value.items() if is_true}
    return None


def _by_digits(rows_last_first: Iterable[str], count: int) -> set[int] | None:
    digits = ""
    for row in rows_last_first:
        if digits and len(row) >= count:  # an earlier assignment, so the last one is short
            return None
        if len(digits := row + digits) >= count:
            return {variable for variable, digit in enumerate(digits, 1) if digit == "1"}
    return None if count else set()


BY_PLACEHOLDER: dict[str, type[Dialect]] = {
    "{graph}": Deletions,
    "{wcnf}": Wcnf,
    "{old-wcnf}": OldWcnf,
    "{opb}": Opb,
    "{}": LastWord,
}
