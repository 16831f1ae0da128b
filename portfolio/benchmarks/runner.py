"""The process in which one benchmark job runs. It is started like a race's worker."""

from __future__ import annotations

import json
import math
import os
import resource
import sys
import time
from typing import Any, NamedTuple

from portfolio.errors import InputError
from portfolio.graph.weights import spell
from portfolio.inputs.read import read_graph
from portfolio.problems.instance import Instance
from portfolio.race import protocol
from portfolio.race.worker import connect_to_parent, limit_memory
from portfolio.run.crosschecking import enter
from portfolio.run.request import Request

_MOST_POINTS = 400


class Order(NamedTuple):
    """What to do with a graph: run `request`, or time the `peer` command under its limits, or else measure features."""

    path: str
    reading: dict[str, Any]
    question: dict[str, Any]
    request: Request | None = None
    peer: str | None = None


def _usage(*, own: bool) -> dict[str, Any]:
    children, unit = resource.getrusage(resource.RUSAGE_CHILDREN), 1 if sys.platform == "darwin" else 1024
    cpu, peak = children.ru_utime + children.ru_stime, children.ru_maxrss * unit
    if own:
        cpu += time.process_time()
        try:  # on Linux, ru_maxrss starts from the size of the process that started this one
            with open("/proc/self/status", encoding="ascii") as status:
                peak = max(peak, *(int(line.split()[1]) * 1024 for line in status if line.startswith("VmHWM")))
        except OSError:
            peak = max(peak, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit)
    return {"cpu_seconds": round(cpu, 4), "peak_memory": peak}


def _solve(graph: Instance, request: Request) -> dict[str, Any]:
    started = time.monotonic()
    timeline: list[tuple[float, float, float]] = []

    def record(lower: float, upper: float) -> None:
        if not timeline or timeline[-1][1:] != (lower, upper):
            timeline.append((round(time.monotonic() - started, 4), lower, upper))

    entry = enter(graph, request, record)
    if entry.lower_bound is not None and entry.distance is not None:
        record(entry.lower_bound, entry.distance)
    return {
        "status": "memout" if entry.status == "failed" and "out of memory" in entry.detail else entry.status,
        "lower_bound": entry.lower_bound,
        "distance": entry.distance,
        "solve_seconds": entry.seconds,
        "timeline": json.dumps(timeline[: -1 : 1 + len(timeline) // _MOST_POINTS] + timeline[-1:]),
        "detail": entry.detail or ("certified" if entry.certified else ""),
    } | _usage(own=True)


def _time_peer(graph: Instance, command: str, seconds: float) -> dict[str, Any]:
    """The peer gets the DAG as a plain edge list of numbers, and prints the optimum as its last word."""
    import shlex
    import subprocess
    import tempfile

    with tempfile.NamedTemporaryFile("w", suffix=".txt") as edge_list, tempfile.TemporaryFile() as output:
        arcs, weights = [*graph.dag.arcs(), *graph.loops], graph.weights
        edge_list.writelines(
            f"{u} {v}{f' {spell(weights.of[u, v], weights.decimals)}' if weights else ''}\n" for u, v in arcs
        )
        edge_list.flush()
        arguments = [word.replace("{}", edge_list.name) for word in shlex.split(command)]
        started = time.monotonic()
        with subprocess.Popen(arguments, stdout=output, stderr=subprocess.PIPE) as process:
            try:
                _, complaint = process.communicate(timeout=seconds if math.isfinite(seconds) else None)
            except subprocess.TimeoutExpired:
                process.kill()  # its children end with this process's group
                return {"status": "timeout", "wall_seconds": seconds}
        measured = {"wall_seconds": time.monotonic() - started} | _usage(own=False)
        output.seek(max(0, output.seek(0, os.SEEK_END) - 200))
        answer = b"".join(output.read().split()[-1:])
    if process.returncode or not answer.replace(b".", b"", 1).isdigit() or len(answer) > 40:
        detail = f"exit status {process.returncode} and no optimum: {complaint.decode(errors='replace')[-200:].strip()}"
        return measured | {"status": "failed", "detail": detail}
    optimum = int(answer) if answer.isdigit() else float(answer)
    return measured | {"status": "optimal", "lower_bound": optimum, "distance": optimum}


def _measure_features(graph: Instance) -> dict[str, Any]:
    from portfolio.selection.features import graph_features

    started = time.monotonic()
    features = graph_features(graph.dag, graph.problem)
    sizes = {"vertices": graph.dag.vertex_count, "arcs": graph.arc_count}
    return sizes | {"features": features and features._asdict(), "seconds": time.monotonic() - started}


def _carry_out(order: Order) -> dict[str, Any]:
    limit_memory(order.request.memory_limit if order.request else None)
    try:
        graph = Instance(read_graph(order.path, **order.reading), **order.question)
    except InputError as error:
        return {"status": "unreadable", "detail": str(error).removeprefix(order.path).lstrip(":, ")}
    if order.request is None:
        return _measure_features(graph)
    if order.peer is not None:
        return _time_peer(graph, order.peer, math.inf if order.request.time_limit is None else order.request.time_limit)
    return _solve(graph, order.request)


def main() -> None:
    channel = connect_to_parent()
    if message := channel.receive(wait=True):
        try:
            answer = _carry_out(Order(*message[1]))
        except MemoryError:
            answer = {"status": "memout", "detail": "ran out of memory"}
        except Exception as error:
            answer = {"status": "failed", "detail": f"{type(error).__name__}: {error}"}
        channel.send(protocol.DONE, json.dumps(answer).encode())


if __name__ == "__main__":
    main()
