"""What a benchmark asks of one process."""

from typing import Any, NamedTuple

from portfolio.run.request import Request
from portfolio.trials.entrants import Entrant


class Order(NamedTuple):
    """A process's job on the graph file at `path`: run `entrant`, do the `reference` run, or else measure features."""

    path: str
    reading: dict[str, Any]
    question: dict[str, Any]
    names: list[str] | None = None  # of the vertices, where the file has only their numbers
    entrant: Entrant | None = None
    reference: Request | None = None
    artifacts: str | None = None  # the folder that gets the reference run's files

    @property
    def time_limit(self) -> float | None:
        if self.entrant is not None:
            return self.entrant.request.time_limit
        return None if self.reference is None else self.reference.time_limit

    @property
    def is_race(self) -> bool:
        if self.entrant is None:
            return self.reference is not None
        return self.entrant.program is None and self.entrant.request.is_race

    def broken_off(self, status: str, detail: str) -> dict[str, Any]:
        """The record to report if the process for this benchmark run fails, with `detail` as the error message.

        A built-in solver gets a failed run with this `status`. Any other failure is a "mishap", and no run is stored.
        """
        is_ours = self.entrant is not None and not self.entrant.is_outside
        return {"status": status, "detail": detail} if is_ours else {"mishap": detail}
