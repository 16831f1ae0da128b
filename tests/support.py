"""Helpers for running the product. The manual's examples, in test_docs.py, run it as its users do."""

import contextlib
import functools
import io
import json
import multiprocessing
import os
import subprocess
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from unittest import mock

from portfolio.cli import output
from portfolio.cli.main import main
from portfolio.generators import graphs as generators
from portfolio.graph.dag import Dag
from portfolio.settings import DEFAULTS
from portfolio.solvers import registry
from portfolio.tables.relaxation import Cooling

ROOT = Path(__file__).parent.parent
INSTANCES = ROOT / "instances"
FROZEN = ROOT / "tests" / "frozen"
COMMAND = [sys.executable, "-P", "-m", "portfolio"]
COOLING = Cooling.from_cold_start(DEFAULTS)
PATIENCE = 60  # for what should happen at once; no test measures speed


def _call_main(arguments, cwd, text):
    """Runs the command in this process, which spares a tenth of a second, and undoes what it changes there."""
    streams = [io.TextIOWrapper(io.BytesIO(), "utf-8", "backslashreplace", write_through=True) for _ in range(2)]
    stdin = io.TextIOWrapper(io.BytesIO((text or "").encode()))
    with (
        contextlib.chdir(cwd),
        mock.patch.multiple(sys, stdin=stdin, stdout=streams[0], stderr=streams[1], path=list(sys.path)),
        mock.patch.dict(registry._solvers),
        mock.patch.object(output, "_told", set()),
    ):
        try:
            code = main(arguments)
        except SystemExit as ending:
            code = ending.code
    return subprocess.CompletedProcess(arguments, code, *(stream.buffer.getvalue().decode() for stream in streams))


def funnel(*arguments, expect=0, cwd=".", input=None, apart=False, **settings):
    """Runs the command: in a process of its own if `apart`, or if there are settings for one."""
    if apart or settings:
        usual = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True, "timeout": 5 * PATIENCE}
        done = subprocess.run([*COMMAND, *map(str, arguments)], check=False, cwd=cwd, input=input, **usual | settings)
    else:
        done = _call_main(list(map(str, arguments)), cwd, input)
    assert "Traceback" not in done.stderr
    assert done.returncode == expect, done.stderr
    return done


def funnel_json(*arguments, **settings):
    return json.loads(funnel(*arguments, "--json", **settings).stdout)


def write_arcs(path, arcs):
    path.write_text("".join(f"{u} {v}\n" for u, v in arcs))
    return path


def arcs_of(graph):
    return [(graph.names[u], graph.names[v]) for u, v in zip(graph.tails, graph.heads, strict=True)]


def dag_of(arcs):
    return Dag.from_arcs(arcs)


@functools.cache
def hard_arcs():
    """No solver closes this one, so a run on it lasts until it is stopped."""
    return list(generators.layered(20, 60, 4, seed=1).arcs())


@functools.cache
def worker_arcs():
    """Too wide to be settled in-process, and easy for the race."""
    return list(generators.layered(9, 22, 3, seed=2).arcs())


@functools.cache
def _process_with(packages):
    return ProcessPoolExecutor(1, multiprocessing.get_context("spawn"))


def in_process_of(solver, function, *arguments):
    """OR-Tools and highspy can clash in one process, so each back end has its own, and none is loaded into pytest's."""
    return _process_with(registry.find_solver(solver).packages).submit(function, *arguments).result()


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE
    while not (outcome := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.02)
    return outcome


def marked_processes(mark):
    """The state of each other live process that inherited this mark in its environment, by process id."""
    found = {}
    for folder in Path("/proc").glob("[0-9]*"):
        try:
            if mark.encode() in (folder / "environ").read_bytes() and int(folder.name) != os.getpid():
                found[int(folder.name)] = (folder / "stat").read_text().rpartition(")")[2].split()[0]
        except OSError:
            continue
    return found
