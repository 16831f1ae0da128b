"""Exact optima from back ends that compute in floating point, however large the weights.

The objective is solved digit by digit, the highest first. Each stage's optimum bounds the whole. The next stage adds a
variable for how far the digits so far exceed that optimum, which can only be a little, and so has small coefficients
too. Without weights there is one stage.

HiGHS, SCIP and CBC let a whole number be off by 10^-6, so a digit is short enough for that not to add up to a unit.
Once they see that an objective is whole, they also drop a branch whose bound is 10^-6 above the best solution less one.
In later stages the rounding errors are larger than that, so those get costs that are not whole, and a wide margin.
"""

import math
from collections.abc import Iterator, Mapping, Sequence

from portfolio.problems.linear import LinearModel, Terms
from portfolio.solvers.task import RaceTask

_TOLERANCE = 1e-3  # far above a back end's rounding errors on one digit, so that none can lift a bound
_WIDE_TOLERANCE = 0.25  # replaces _TOLERANCE in later stages
_BLUR = 0.1  # the most by which a later stage's costs together fall short of the whole numbers
_RELATIVE_TOLERANCE = 1e-12  # for a bound so large that a float cannot resolve these tolerances


class Stage:
    """An integer program for a `LinearModel`, with the costs' low bits dropped. `refine` brings some of them back.

    It minimizes `objective` subject to `terms <= limit` for each row, over integers from 0 to their `ceilings`.
    """

    def __init__(self, task: RaceTask, model: LinearModel, shift: int, finest_claim: int) -> None:
        """Build an integer program from `model`, with each cost shifted right by `shift` bits; `refine` lowers that.

        Its bounds are reported to `task` only while the shift is at least `finest_claim`.
        """
        self._finest_claim = finest_claim
        self._task, self._model, self._shift = task, model, shift
        self.objective: Terms = {i: weight >> shift for i, weight in model.objective.items()}
        self.rows, self.ceilings = list(model.rows), [1] * model.variable_count
        self._base = 0  # `objective` plus this is the model's objective without its last `shift` bits
        self._least = self.trivial_bound()

    def float_objective(self) -> tuple[Mapping[int, float], float]:
        """Returns (cost per variable, absolute gap at which it may stop) for a floating-point MIP solver."""
        if not self._is_refined:
            return self.objective, 0
        most = _BLUR / sum(self.ceilings)
        return {i: weight - most * (i * math.pi % 1) for i, weight in self.objective.items()}, 0.5

    @property
    def _is_refined(self) -> bool:
        return len(self.ceilings) > self._model.variable_count

    def trivial_bound(self) -> int:
        return sum(min(0, weight) for weight in self.objective.values())

    def start(self) -> list[int]:
        """The variables' values for the best known solution."""
        values = self._model.assignment(self._task.labels)
        for terms, limit in self.rows[len(self._model.rows) :]:
            values.append(max(0, sum(values[i] * weight for i, weight in terms.items() if i < len(values)) - limit))
        return values

    def report_solution(self, values: Sequence[float]) -> None:
        cost = self._model.offset + sum(weight * round(values[i]) for i, weight in self._model.objective.items())
        self._task.report_model_solution(self._model.solution(values), cost)

    def report_bound(self, bound: float) -> None:
        if math.isfinite(bound):
            margin = (_WIDE_TOLERANCE if self._is_refined else _TOLERANCE) + _RELATIVE_TOLERANCE * abs(bound)
            self._least = max(self._least, math.ceil(bound - margin))
            if self._shift >= self._finest_claim:
                self._task.report_bound(self._model.offset + ((self._base + self._least) << self._shift))

    def refine(self, bits: int) -> bool:
        """Change this program in place, so that its costs include up to `bits` more of the weights' low bits.

        Returns False, and changes nothing, if they have all bits, or if the bound is still far below the best solution.
        """
        ceiling = ((self._task.upper - self._model.offset) >> self._shift) - self._base - self._least
        if not (bits := min(bits, self._shift)) or ceiling > self._model.variable_count:
            return False
        excess = len(self.ceilings)
        self.rows.append((self.objective | {excess: -1}, self._least))
        self._base += self._least
        self.ceilings.append(max(0, ceiling))
        self._base, self._shift = self._base << bits, self._shift - bits
        digits = {i: (weight >> self._shift) % (1 << bits) for i, weight in self._model.objective.items()}
        self.objective, self._least = digits | {excess: 1 << bits}, 0
        return True


def stages(task: RaceTask, bits: int = 10, alone: int = 14, trusted: int = 64) -> Iterator[Stage]:
    """Yield integer programs that solve the task's linear model `bits` bits of the weights at a time, highest first.

    Solve each program before asking for the next. If the weights have at most `alone` bits, there is only one program.
    A program that uses more than the first `trusted` bits reports solutions but no bounds.
    """
    model = task.formulations.linear_model(task.subtours)
    if not any(model.objective.values()):
        task.report_solution(model.solution(model.assignment(task.labels)))
        task.report_bound(model.offset)
        return
    length = max(map(abs, model.objective.values())).bit_length()
    stage = Stage(task, model, length - bits if length > alone else 0, length - trusted)
    yield stage
    while not task.should_stop() and stage.refine(bits):
        yield stage
