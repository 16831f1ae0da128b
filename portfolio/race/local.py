"""Work done in the calling process, by solvers that are quick and watch the clock themselves."""

from collections import deque

from portfolio.graph.dag import Dag
from portfolio.race.board import REDUCTION, Board, Part
from portfolio.race.settings import Settings
from portfolio.reduction.parts import Reduction
from portfolio.solvers.approx import approximate
from portfolio.solvers.task import RaceTask

_LARGEST_PART = 1_000_000  # arcs; building larger tables would outlast a deadline or Ctrl-C noticeably
_ARCS_PER_SECOND = 700_000
_POLISH_OFFERS = 400_000


class LocalTask(RaceTask):
    """A task whose reports go straight to the board."""

    def __init__(self, board: Board, part: Part, solver: str, settings: Settings) -> None:
        super().__init__(
            part.dag,
            part.solution.labels,
            fixed=part.fixed,
            lower=part.upper - part.gap(settings.certify),
            deadline=settings.deadline,
            seed=settings.seed,
            memory=settings.memory_per_solver,
        )
        self._board, self._part, self._solver = board, part, solver
        self.wants_proof = settings.certify

    def _publish_solution(self) -> None:
        self._board.offer_solution(self._part, self._solver, self.labels)

    def _publish_bound(self) -> None:
        self._board.offer_bound(self._part, self._solver, self.lower)

    def _publish_proof(self, bound: int, steps: bytes) -> None:
        self._board.offer_proof(self._part, self._solver, bound, steps)


def reduced_board(dag: Dag) -> Board:
    reduction = Reduction(dag)
    if not reduction.free_count:
        return Board(dag, reduction.fixed, REDUCTION, reduction)
    return Board(dag, approximate(dag), "approx", reduction)


def add_quick_bound(board: Board, part: Part) -> None:
    from portfolio.solvers.shrinking import forbidden_subgraph_bound

    board.offer_bound(part, "approx", forbidden_subgraph_bound(part.dag))


def settle_easy_parts(board: Board, settings: Settings) -> None:
    """Solve the parts of low width, and give the others a fair solution and bound to start from."""
    if not board.parts:
        return
    from portfolio.solvers import dp, local_search

    pending = deque(board.parts)
    while pending:
        part = pending.popleft()
        in_reach = part.dag.arc_count <= min(_LARGEST_PART, settings.seconds_left() * _ARCS_PER_SECOND)
        if in_reach:
            task = LocalTask(board, part, "dp", settings)
            if dp.attempt_quickly(task, dp.encode(task)):
                board.add_counters("dp", task.counters)
                continue
            if singles := board.unbatch(part):
                pending += singles
                continue
        add_quick_bound(board, part)
        if in_reach:
            local_search.polish(LocalTask(board, part, "local-search", settings), _POLISH_OFFERS // (1 + len(pending)))
