"""The one place where solutions and bounds meet, as in the shared response manager of CP-SAT.

The graph's distance is a constant plus the distances of independent parts. For each part the board keeps the best
solution and each solver's bound, and passes proofs on to the certifier. It prices every solution itself, so `upper` is
always true. A bound is its solver's word, and one that exceeds a solution raises ContradictionError.
"""

from __future__ import annotations

from array import array
from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

from portfolio.errors import ContradictionError
from portfolio.graph.compiled import require_labeling
from portfolio.graph.dag import Dag
from portfolio.problems.arcs.problem import PROBLEM as ARCS
from portfolio.problems.base import Problem
from portfolio.reduction.compiled import lift, restrict
from portfolio.reduction.parts import Piece, Reduction
from portfolio.settings import DEFAULTS, Settings

if TYPE_CHECKING:
    from portfolio.proof.certifier import Certifier

REDUCTION = "reduction"


class Incumbent(NamedTuple):
    """The best solution of a part so far, and who found it."""

    cost: int
    solution: bytes
    solver: str


class Proof(NamedTuple):
    bound: int
    solver: str


class Failure(NamedTuple):
    solver: str
    kind: str  # "crashed", or "wrong" if it reported something that is no solution
    reason: str
    traceback: str = ""  # of a crash in Python: its frames
    out_of_memory: bool = False


@dataclass
class Effort:
    """What one solver has spent, and how often it improved on the best that was known."""

    seconds: float = 0.0  # times cores
    solutions: int = 0
    bounds: int = 0


class Part:
    """An independent piece of the graph, with the best that is known about it."""

    def __init__(
        self, problem: Problem, dag: Dag, fixed: bytes, solution: bytes, solver: str, piece: Piece | None = None
    ) -> None:
        self.problem, self.dag, self.fixed, self.piece = problem, dag, fixed, piece
        self.traits = problem.traits(dag)
        # One tuple each, so that Ctrl-C cannot come between a value and what backs it.
        self.incumbent = Incumbent(problem.cost(dag, solution), solution, solver)
        self.proof = Proof(0, "")
        self.numbers: array[int] | None = None  # see Board.numbers
        self.claims: dict[str, int] = {}

    @property
    def upper(self) -> int:
        return self.incumbent.cost

    @property
    def lower(self) -> int:
        return max(self.claims.values(), default=0)

    def bound_by(self) -> str | None:
        """The name of the solver with the best bound, or None. In a tie, a solver that gave a proof is preferred."""
        if self.proof.solver and self.proof.bound == self.lower:
            return self.proof.solver
        return max(self.claims, key=self.claims.__getitem__, default=None)

    def gap(self, certify: bool) -> int:
        if certify:  # even a bound of 0 needs a proof, since it counts from the part's own offset
            return self.upper - self.proof.bound + (not self.proof.solver)
        return self.upper - self.lower


class Board:
    """The best solutions and bounds for a graph, part by part. Its distance is `offset` plus the parts' distances."""

    def __init__(
        self, dag: Dag, solution: bytes, solver: str, reduction: Reduction | None = None, problem: Problem = ARCS
    ) -> None:
        """Start from a solution that `solver` found. Without a reduction the whole graph is the one part."""
        self.dag, self.reduction, self.problem = dag, reduction, problem
        self.on_change: Callable[[], None] = lambda: None
        self.is_enough: Callable[[], object] = lambda: False  # whether to stop although there is a gap
        self.failures: list[Failure] = []
        self.counters: dict[str, dict[str, int]] = {}
        self.efforts: defaultdict[str, Effort] = defaultdict(Effort)
        self.last_solver = solver  # the last to improve a solution or a bound
        self.ran_out_of_time = False
        self.certifier: Certifier | None = None
        self._solver = solver
        self._inherited_bound: tuple[int, list[str]] = (0, [])
        if reduction is None:
            fixed = problem.obvious(dag)
            self._solution = problem.conform(dag, solution, fixed)
            self.parts = [Part(problem, dag, fixed, self._solution, solver)]
            self.offset = 0
        else:
            self._solution = reduction.conform(solution)
            self.parts = [self._part(piece) for piece in reduction.pieces()]
            self.offset = problem.cost(dag, self._solution) - sum(part.upper for part in self.parts)

    def _part(self, piece: Piece) -> Part:
        solution = restrict(self._solution, piece.members, piece.fixed)
        return Part(self.problem, piece.dag, piece.fixed, solution, self._solver, piece)

    def unbatch(self, part: Part) -> list[Part]:
        """Split a batch into one part per component, and return the new parts. No solver may have improved it yet.

        Returns [] for a part that is no batch.
        """
        if self.reduction is None or part.piece is None or len(part.piece.components) == 1:
            return []
        singles = [self._part(self.reduction.piece([component])) for component in part.piece.components]
        self.parts = [other for other in self.parts if other is not part] + singles
        return singles

    @property
    def upper(self) -> int:
        return self.offset + sum(part.upper for part in self.parts)

    def _own_lower(self) -> int:
        return max(0, self.offset + sum(part.lower for part in self.parts))

    @property
    def lower(self) -> int:
        return max(self._own_lower(), self._inherited_bound[0])

    @property
    def proved_lower(self) -> int:
        """The lower bound that the parts' proofs add up to. It is 0 until every part has a proof."""
        if not all(part.proof.solver for part in self.parts):
            return 0
        return max(0, self.offset + sum(part.proof.bound for part in self.parts))

    def gap(self) -> int:
        return self.upper - self.lower

    def open_parts(self, certify: bool) -> list[Part]:
        return [part for part in self.parts if part.gap(certify)]

    def solution(self) -> bytes:
        if self.reduction is None:
            return self.parts[0].incumbent.solution
        solution = bytearray(self._solution)
        for part in self.parts:
            assert part.piece is not None
            lift(solution, part.piece.members, part.fixed, part.incumbent.solution)
        return bytes(solution)

    def costs_by_part(self, solution: bytes) -> list[int]:
        """What a solution of the whole graph costs in each part. The board must have a reduction."""
        assert self.reduction is not None
        solution = self.reduction.conform(solution)
        pieces = [part.piece for part in self.parts if part.piece is not None]
        return [self.problem.cost(piece.dag, restrict(solution, piece.members, piece.fixed)) for piece in pieces]

    def certify_by(self, certifier: Certifier) -> None:
        """Start `certifier` on this board's reduction. From now on, it checks the proofs that solvers send."""
        certifier.start(self.reduction if self.parts or self.upper else None)
        self.certifier = certifier

    def numbers(self, part: Part) -> array[int] | None:
        """The certificate's number for each vertex of the part, or -1 for the sources and sinks that reduction added.

        It is None if no proof is wanted, or if the board has no reduction.
        """
        if self.certifier is not None and part.piece is not None and part.numbers is None:
            part.numbers = array("i", map(self.certifier.numbers().__getitem__, part.piece.members))
            part.numbers += array("i", [-1]) * (part.dag.vertex_count - len(part.numbers))
        return part.numbers

    def offer_solution(self, part: Part, solver: str, solution: bytes) -> None:
        """Keep the solution if it beats the part's incumbent. Raises ValueError if it is no solution of the part."""
        require_labeling(part.dag, solution)
        solution = self.problem.conform(part.dag, solution, part.fixed)
        value = self.problem.cost(part.dag, solution)
        if value < part.upper:
            part.incumbent = Incumbent(value, solution, solver)
            self.efforts[solver].solutions += 1
            self.last_solver = solver
            self._changed(part)

    def offer_bound(self, part: Part, solver: str, bound: int) -> None:
        if bound > part.lower:
            self.efforts[solver].bounds += 1
            self.last_solver = solver
        if bound > part.claims.get(solver, -1):
            part.claims[solver] = bound
            self._changed(part)

    def offer_proof(self, part: Part, solver: str, bound: int, steps: bytes) -> None:
        if self.certifier is not None and (bound > part.proof.bound or not part.proof.solver):
            self.certifier.offer(part, solver, steps, part.dag.arc_count, bound >= part.upper)
            part.proof = Proof(bound, solver)
            self.offer_bound(part, solver, bound)

    def add_counters(self, solver: str, counters: dict[str, int]) -> None:
        """Add the statistics of one run to the solver's totals. For "width", the largest value is kept."""
        for name, value in counters.items():
            totals = self.counters.setdefault(solver, {})
            totals[name] = max(totals.get(name, 0), value) if name == "width" else totals.get(name, 0) + value

    def reduced(self, settings: Settings = DEFAULTS) -> Board:
        """A fresh board on the reduced graph, with this one's solution, bound, failures and statistics."""
        reduction = self.reduction or self.problem.reduce(self.dag, settings)
        board = Board(self.dag, self.solution(), "+".join(self.solution_by()), reduction, self.problem)
        board._inherited_bound = (self.lower, self.bound_by())
        board.failures, board.efforts, board.last_solver = list(self.failures), self.efforts, self.last_solver
        for solver, counters in self.counters.items():
            board.add_counters(solver, counters)
        return board

    def require_consistency(self) -> None:
        """Raise ContradictionError if the total lower bound, also one from before reduction, exceeds the upper."""
        if self.lower > self.upper:
            raise contradiction("+".join(self.bound_by()), self.lower, "+".join(self.solution_by()), self.upper)

    def disqualify(self, solver: str) -> None:
        """Withdraw all bounds that this solver has claimed. Its solutions were checked, and stay."""
        for part in self.parts:
            part.claims.pop(solver, None)

    def _changed(self, part: Part) -> None:
        if part.lower > part.upper:
            place = "" if self.reduction is None else " on a component"
            raise contradiction(str(part.bound_by()), part.lower, part.incumbent.solver, part.upper, place)
        self.on_change()

    def solution_by(self) -> list[str]:
        return _credits(part.incumbent.solver for part in self.parts)

    def bound_by(self) -> list[str]:
        if self._inherited_bound[0] > self._own_lower():
            return self._inherited_bound[1]
        return _credits(part.bound_by() for part in self.parts)


def _credits(solvers: Iterable[str | None]) -> list[str]:
    credits = set(solvers) or {REDUCTION}
    return sorted({name for credit in credits if credit for name in credit.split("+")})


def contradiction(claimant: str, bound: float, finder: str, value: float, place: str = "") -> ContradictionError:
    return ContradictionError(
        f"solver {claimant!r} is wrong: it claims a lower bound of {bound}{place}, "
        f"but {finder!r} found a verified solution of size {value}",
        claimant,
    )
