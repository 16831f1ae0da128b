"""How much time a round of `dual` has left for cooling, judged by what its levels and reports have taken so far."""

from portfolio.solvers.task import RaceTask
from portfolio.tables.relaxation import Relaxation


class Timetable:
    """Tells how much time is left for cooling, after reserving enough to write and check the last proof."""

    def __init__(self, task: RaceTask, relaxation: Relaxation) -> None:
        self._task, self._relaxation = task, relaxation
        self._last_level = self.slowest_level = self._least_reserve = 0.0  # in seconds
        self._report_in_sweeps = 0.0  # added triangles slow down a report as much as a sweep

    def record_level(self, seconds: float) -> None:
        if not self._least_reserve:
            seconds /= 2  # the first level has twice the sweeps
            self._least_reserve = self._task.settings.dual_closing_levels * seconds
        self._last_level, self.slowest_level = seconds, max(self.slowest_level, seconds)

    def record_report(self, seconds: float, proof_bytes: int) -> None:
        seconds_to_check = self._task.settings.proof_check_per_byte * proof_bytes
        self._report_in_sweeps = (seconds + seconds_to_check) / max(1e-9, self._relaxation.sweep_seconds)

    def seconds_left(self) -> float:
        reserve = max(self._least_reserve, self._report_in_sweeps * self._relaxation.sweep_seconds)
        return self._task.seconds_left() - reserve

    def levels_left(self) -> float:
        return self.seconds_left() / max(1e-6, self._last_level)
