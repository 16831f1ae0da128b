"""What the caller asks for, and the limits that follow from it."""

from __future__ import annotations

import math
import os
import time
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, SupportsFloat

from portfolio.errors import InputError
from portfolio.problems.instance import Instance
from portfolio.race.limits import DEFAULT_TIME_LIMIT, Limits
from portfolio.race.local import seconds_to_verify
from portfolio.race.machine import available_cores
from portfolio.settings import FOR_VERIPB, NARROW_TABLES, Settings, unknown_options
from portfolio.solvers.plug_ins import file_of
from portfolio.solvers.registry import RACE, Solver, all_solvers, find_solver, registered_solvers, require_fit

if TYPE_CHECKING:
    from portfolio.graph.weights import Exact
    from portfolio.problems.items import Listed
    from portfolio.race.process import WorkerPool


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Request:
    """The arguments of `portfolio.solve`, which documents them."""

    solver: str = RACE
    given: Solver | None = None  # the solver of that name, where the registry is not to be asked
    reduce: bool | None = None
    time_limit: float | None = DEFAULT_TIME_LIMIT
    jobs: int | None = None
    seed: int = 0
    memory_limit: int | None = None
    options: Mapping[str, str] = field(default_factory=dict)
    selector: str | os.PathLike[str] | None = None
    certify: bool | None = False  # None: only in a race, and give up soon after the bounds have met
    keep_certificate: bool = False
    for_veripb: bool = False  # the certificate is to be translated
    on_trial: bool = False  # of an entrant: it shares its options, runs even if there is no gap, and is judged later
    pool: WorkerPool | None = None
    essential: bool = False
    reproducible: bool = False
    at_most: float | None = None
    gap: float | None = None  # in percent
    is_close_enough: Callable[[Exact, Exact], bool] | None = None  # like `gap`, by the lower and the upper bound
    start: Listed | None = None
    closest: bool = False
    log: bool = False

    def __post_init__(self) -> None:
        if self.time_limit is not None and not self.time_limit >= 0:
            raise InputError(f"the time limit must be zero or more seconds, not {self.time_limit}")
        if self.jobs is not None and self.jobs < 1:
            raise InputError(f"jobs must be at least 1, not {self.jobs}")
        if self.memory_limit is not None and self.memory_limit < 1 << 20:
            raise InputError(f"the memory limit must be at least 1 MiB, not {self.memory_limit} bytes")
        if self.memory_limit is not None:  # more than any machine has, and little enough for every counter
            object.__setattr__(self, "memory_limit", min(self.memory_limit, 1 << 50))
        for name, value in ("at_most", self.at_most), ("gap", self.gap):
            if value is not None and not (isinstance(value, SupportsFloat) and float(value) >= 0):
                raise InputError(f"{name} must be a number from 0, not {value!r}")
        if self.closest and self.start is None:
            raise InputError("--closest (closest=True in Python) needs a start to be close to")
        Settings(self.options)  # refuses a value that does not fit
        if self.solver != RACE:
            self.named_solver()
        if not self.on_trial:
            refuse_unknown_options(self.options, [self])

    def named_solver(self) -> Solver:
        return self.given or find_solver(self.solver)

    @property
    def is_race(self) -> bool:
        return self.solver == RACE

    @property
    def runs_plug_in(self) -> bool:
        if not self.is_race:
            return self.named_solver().is_plug_in
        lets_them_in = not self.on_trial or "share.other" in self.options
        return lets_them_in and any(solver.is_plug_in for solver in all_solvers())

    def inputs(self) -> list[object]:
        """What a run may read, so no output may overwrite: start, selector and plug-in files. Some may not be paths."""
        solvers = registered_solvers() if self.is_race else [self.named_solver()]
        code = (solver.source_file or file_of(solver.function) for solver in solvers if solver.is_plug_in)
        return [self.start, self.selector, *code]

    @property
    def reduces(self) -> bool:
        return self.is_race if self.reduce is None else self.reduce

    @property
    def insists_on_proof(self) -> bool:
        """Whether a checked proof is required: as `certify` says, or else if `at_most` is set, as a "no" needs one."""
        return self.at_most is not None if self.certify is None else self.certify

    def require_fit(self, graph: Instance) -> None:
        if self.for_veripb and not graph.suits_veripb:
            raise InputError(
                "a proof for VeriPB covers deleting arcs from a DAG, and neither cycles nor vertices; "
                "--certificate covers all problems"
            )
        if not self.is_race:
            require_fit(self.named_solver(), graph.traits)

    def limits_for(self, graph: Instance) -> Limits:
        """The limits for solving this graph. The deadline is the time limit from now, less time for the final check."""
        seconds = math.inf if self.time_limit is None else self.time_limit
        options = {**NARROW_TABLES, **self.options, **FOR_VERIPB} if self.for_veripb else self.options
        settings = Settings(options)
        seconds_to_finish = min(seconds / 2, seconds_to_verify(graph.dag, graph.traits, settings))
        return Limits(
            deadline=time.monotonic() + seconds - seconds_to_finish,
            cores=self.jobs or available_cores(),
            seed=self.seed,
            memory_limit=self.memory_limit,
            options=options,
            certify=self.insists_on_proof or (self.is_race and self.certify is None),
            insist=self.insists_on_proof,
            pool=self.pool,
        )


def refuse_unknown_options(options: Iterable[str], requests: Iterable[Request]) -> None:
    """Raise InputError for a name that is no setting, unless one of the requests runs a plug-in, which may take it."""
    if (unknown := unknown_options(options)) and not any(request.runs_plug_in for request in requests):
        name, nearest = next(iter(unknown.items()))
        advice = f"did you mean {nearest!r}?" if nearest else "`funnel solvers --options --all` lists the options"
        raise InputError(f"there is no option {name!r}, and no plug-in runs that could take it; {advice}")
