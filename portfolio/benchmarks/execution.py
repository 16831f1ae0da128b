"""Carries out a benchmark's runs, each in a process of its own: on this machine, or on a Dask cluster."""

from __future__ import annotations

import contextlib
import functools
import logging
import math
import os
import platform
import tempfile
from collections import Counter
from collections.abc import Generator, Iterable
from typing import Any, NamedTuple

from portfolio.benchmarks.orders import Order
from portfolio.benchmarks.runner import carry_out
from portfolio.benchmarks.store import Setup
from portfolio.errors import InputError
from portfolio.race.machine import available_cores, available_memory
from portfolio.race.process import suspending_together
from portfolio.race.queue import Call, JobQueue
from portfolio.solvers.registry import all_solvers
from portfolio.version import __version__

_READING_SECONDS = 600  # allowed beyond the time limit, which the run itself enforces


class PlannedRun(NamedTuple):
    graph: int
    order: Order
    setup: Setup | None = None  # of an entrant's run

    @property
    def in_words(self) -> str:
        if self.setup is not None:
            return f"the run of {self.setup.label}"
        return "the measuring of features" if self.order.reference is None else "the reference run"


Answer = tuple[dict[str, Any], dict[str, Any]]  # the measurements, and the machine and versions behind them


@functools.cache
def environment() -> dict[str, Any]:
    processor = platform.machine()
    with contextlib.suppress(OSError), open("/proc/cpuinfo", encoding="utf-8") as info:
        processor = next((line.split(":")[1].strip() for line in info if line.startswith("model name")), processor)
    versions = {package: version for solver in all_solvers() for package, version in solver.versions().items()}
    return {
        "processor": processor,
        "cores": available_cores(),
        "memory": available_memory(),
        "system": f"{platform.system()} {platform.machine()}",
        "versions": {"funnel-portfolio": __version__, "python": platform.python_version()} | versions,
    }


def _call(run: PlannedRun, at_once: int) -> Call:
    cores = max(1, available_cores() // at_once) if run.order.is_race else 1
    patience = math.inf if run.order.time_limit is None else _READING_SECONDS + run.order.time_limit
    return Call((run, cores), carry_out, (run.order, cores), patience)


def run_locally(runs: Iterable[PlannedRun], at_once: int) -> Generator[tuple[PlannedRun, Answer], None, None]:
    """Do `at_once` runs at a time on this machine, and yield each with its answer. They split the cores evenly.

    A further run starts only once an earlier one's answer was taken, so a kill loses no finished run.
    """
    batches = ([_call(run, at_once)] for run in runs)
    queue = JobQueue(at_once, lambda: next(batches, []), is_timed=True)
    with suspending_together(), contextlib.closing(queue):
        while queue.hand_out():
            for (run, cores), answer, seconds, death in queue.collect():
                lost = ("failed", f"the run {death}") if death else ("timeout", "the run did not end by itself")
                usage = {"wall_seconds": round(seconds, 4), "cores": cores}
                yield run, ((answer or run.order.broken_off(*lost)) | usage, environment())


def execute(run: PlannedRun, content: bytes, at_once: int = 1) -> Answer:
    """Do the run on a temporary graph file holding `content`, with 1/`at_once` of the cores, and return its answer."""
    with tempfile.TemporaryDirectory(prefix="funnel-", ignore_cleanup_errors=True) as scratch:
        with open(path := os.path.join(scratch, os.path.basename(run.order.path)), "wb") as file:
            file.write(content)
        ((_, answer),) = run_locally([run._replace(order=run.order._replace(path=path))], at_once)
    return answer


def _host(address: str) -> str:
    return address.partition("://")[2].rpartition(":")[0]


def threads_by_host(threads: dict[str, int]) -> Counter[str]:
    """Sum the Dask workers' threads by host, since all workers on a host share its cores."""
    hosts = Counter[str]()
    for address, count in threads.items():
        hosts[_host(address)] += count
    return hosts


def _execute_remotely(run: PlannedRun, content: bytes, threads: Counter[str]) -> Answer:
    from distributed import get_worker

    worker = get_worker()
    return execute(run, content, max(worker.state.nthreads, threads[_host(worker.address)]))


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise InputError("--scheduler needs Dask: install funnel-portfolio with its `dask` extra") from None
    logging.disable()  # Dask logs a lost connection with tracebacks, even while the process exits
    try:
        return Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from None


def _content(path: str) -> bytes | None:
    try:
        with open(path, "rb") as file:
            return file.read()
    except OSError:
        return None


def run_on_dask(runs: Iterable[PlannedRun], address: str) -> Generator[tuple[PlannedRun, Answer], None, None]:
    """Do the runs on the Dask cluster at `address`, and yield each with its answer. Those that write files run here.

    Each run carries its graph, so workers share no files, and a lost worker's runs simply move elsewhere.
    """
    with _connect(address) as client:
        from distributed import as_completed

        finished = as_completed(loop=client.loop)
        running: dict[Any, PlannedRun] = {}
        try:
            for run in runs:
                if run.order.artifacts is not None or (content := _content(run.order.path)) is None:
                    yield from run_locally([run], 1)  # if the file cannot be read, this records why
                    continue
                threads = threads_by_host(client.nthreads())
                future = client.submit(_execute_remotely, run, content, threads, pure=False)
                running[future] = run
                finished.add(future)
                while running and len(running) > 2 * sum(client.nthreads().values()):
                    future = next(finished)
                    yield running.pop(future), _outcome(future)
            for future in finished:
                yield running.pop(future), _outcome(future)
        except Exception as error:  # a lost scheduler surfaces as many kinds
            cause = str(error).partition("\n")[0].rstrip(".") or type(error).__name__
            raise InputError(
                f"the Dask cluster failed: {cause}; finished runs are stored, so run again with --resume"
            ) from None


def _outcome(future: Any) -> Answer:
    from distributed import KilledWorker

    try:
        answer: Answer = future.result()
    except KilledWorker:
        return {"mishap": "every Dask worker that tried it died"}, environment()
    return answer
