"""Carries out one order of a benchmark, in a process that does nothing else."""

from __future__ import annotations

import dataclasses
import resource
import sys
import time
from typing import Any

from portfolio.benchmarks.orders import Order
from portfolio.errors import InputError
from portfolio.inputs.read import read_graph
from portfolio.problems.instance import Instance
from portfolio.race.limits import OUT_OF_MEMORY
from portfolio.race.worker import limit_memory
from portfolio.run.request import Request
from portfolio.trials.entrants import Entrant
from portfolio.trials.judging import Known, run_reference
from portfolio.trials.loading import load_here
from portfolio.trials.trial import run_trial


def _own_usage() -> tuple[float, int]:
    """The CPU seconds of this process and its workers, and the peak bytes of the largest."""
    children, unit = resource.getrusage(resource.RUSAGE_CHILDREN), 1 if sys.platform == "darwin" else 1024
    try:  # on Linux, ru_maxrss starts from the size of the process that started this one
        with open("/proc/self/status", encoding="ascii") as status:
            peak = max(int(line.split()[1]) * 1024 for line in status if line.startswith("VmHWM"))
    except OSError:
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit
    return children.ru_utime + children.ru_stime + time.process_time(), max(peak, children.ru_maxrss * unit)


def _run_entrant(graph: Instance, entrant: Entrant) -> dict[str, Any]:
    run = run_trial(graph, entrant)
    if run.cpu_seconds is None:  # no supervisor has measured it
        cpu_seconds, peak_memory = _own_usage()
        run = run._replace(cpu_seconds=cpu_seconds, peak_memory=peak_memory)
    return run._replace(deleted=None)._asdict() | {"known": Known().with_entry(run)}


def _run_reference(graph: Instance, request: Request, folder: str | None) -> dict[str, Any]:
    if folder is None:
        return {"known": run_reference(graph, request)[0]}
    from portfolio.benchmarks.artifacts import solve_and_keep

    return {"known": solve_and_keep(graph, request, folder)}


def _measure_features(graph: Instance) -> dict[str, Any]:
    from portfolio.selection.features import graph_features, whole_features

    load_here(graph)
    facts: list[object] = [graph.dag.vertex_count, graph.arc_count]
    for measure in graph_features, whole_features:
        started = time.monotonic()
        features = measure(graph.dag, graph.problem)
        facts += features and features._asdict(), time.monotonic() - started
    return {"features": facts}


def _answer(order: Order, cores: int) -> dict[str, Any]:
    if order.entrant is not None and order.entrant.program is None:
        limit_memory(order.entrant.request.memory_limit)
    try:
        raw = read_graph(order.path, **order.reading)
        graph = Instance(
            dataclasses.replace(raw, names=order.names or raw.names, table_reader=None, reread=None), **order.question
        )
    except InputError as error:
        return {"status": "unreadable", "detail": str(error).removeprefix(order.path).lstrip(":, ")}
    if order.entrant is not None:
        answer = _run_entrant(graph, order.entrant.under(jobs=cores))
    elif order.reference is not None:
        answer = _run_reference(graph, dataclasses.replace(order.reference, jobs=cores), order.artifacts)
    else:
        answer = _measure_features(graph)
    return answer | {"notices": graph.notices}


def carry_out(order: Order, cores: int) -> dict[str, Any]:
    try:
        return _answer(order, cores)
    except MemoryError:
        return order.broken_off("memout", OUT_OF_MEMORY)
    except OSError as error:  # such as a full disk
        return {"mishap": str(error)}
    except Exception as error:
        return order.broken_off("failed", f"{type(error).__name__}: {error}")
