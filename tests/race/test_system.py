"""Agreeing with the operating system: job control, control groups and resource limits."""

import contextlib
import os
import resource
import signal
import sqlite3
import subprocess
import time

import pytest

from portfolio.race import machine
from portfolio.race.limits import Limits
from portfolio.race.worker import limit_memory
from support import COMMAND, PATIENCE, hard_arcs, marked_processes, wait_until, write_arcs

pytestmark = pytest.mark.slow


@contextlib.contextmanager
def suspended(arguments, processes, mark):
    """As by Ctrl-Z, once the command has this many processes."""
    with subprocess.Popen([*COMMAND, *map(str, arguments)], stdout=subprocess.DEVNULL, process_group=0) as process:
        try:
            wait_until(lambda: len(marked_processes(mark)) >= processes)
            time.sleep(0.3)
            os.killpg(process.pid, signal.SIGTSTP)
            wait_until(lambda: set(marked_processes(mark).values()) == {"T"})
            yield
            os.killpg(process.pid, signal.SIGCONT)
            assert process.wait(PATIENCE) == 0
        finally:
            process.kill()


def test_ctrl_z_stops_and_resumes_the_workers(tmp_path, mark):
    with suspended(["solve", write_arcs(tmp_path / "graph", hard_arcs()), "--time-limit", 2, "--jobs", 2], 3, mark):
        assert len(marked_processes(mark)) >= 3


def test_a_suspended_benchmark_run_is_repeated(tmp_path, mark):
    graph, store = write_arcs(tmp_path / "graph", hard_arcs()), tmp_path / "runs.db"
    with suspended(["bench", graph, "--solvers", "local-search", "--time-limit", 1, "--store", store], 3, mark):
        resumed_after = time.time()
        first_processes = set(marked_processes(mark))
    with contextlib.closing(sqlite3.connect(store)) as connection:
        ((seconds,),) = connection.execute("SELECT wall_seconds FROM runs")
    assert len(first_processes) == 3
    assert seconds < time.time() - resumed_after


@pytest.mark.parametrize(
    ("membership", "files"),
    [
        (
            "0::/a/b\n",
            {"a/b/cpu.max": "max 100000", "a/cpu.max": "50000 100000", "a/b/memory.max": "max", "a/memory.max": 2**28},
        ),
        ("0::/outside/the/container\n", {"cpu.max": "100000 100000", "memory.max": 2**28}),
        (
            "4:memory:/job\n3:cpu,cpuacct:/job\n1:name=systemd:/\n",
            {
                "cpu,cpuacct/cpu.cfs_quota_us": -1,
                "cpu,cpuacct/cpu.cfs_period_us": 100000,
                "cpu,cpuacct/job/cpu.cfs_quota_us": 90000,
                "cpu,cpuacct/job/cpu.cfs_period_us": 100000,
                "memory/memory.limit_in_bytes": 2**63 - 4096,
                "memory/job/memory.limit_in_bytes": 2**28,
            },
        ),
        ("0::/my job\n", {"my job/cpu.max": "90000 100000", "my job/memory.max": 2**28}),
    ],
)
def test_control_groups_limit_cores_and_memory(tmp_path, monkeypatch, request, membership, files):
    for name, content in (files | {"membership": membership}).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(f"{content}\n")
    monkeypatch.setattr(machine, "_PROC", tmp_path / "membership")
    monkeypatch.setattr(machine, "_GROUPS", tmp_path)
    for cached in (machine._quota, machine.available_memory):
        cached.cache_clear()
        request.addfinalizer(cached.cache_clear)
    assert (machine.available_cores(), machine.available_memory()) == (1, 2**28)
    assert Limits(0).memory_per_solver < Limits(0).memory_for_all < 2**28


def test_a_system_that_refuses_the_data_limit_is_no_crash(monkeypatch):
    calls = []

    def refuse(*arguments):
        calls.append(arguments)
        raise ValueError("current limit exceeds maximum limit")

    monkeypatch.setattr(resource, "setrlimit", refuse)
    limit_memory(1 << 30)
    assert len(calls) == 1
