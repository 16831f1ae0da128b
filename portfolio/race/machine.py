"""The cores and memory that this process may use. In a container, its control groups allow less than the host has."""

from __future__ import annotations

import contextlib
import functools
import math
import os
from collections.abc import Iterator

_PROC, _GROUPS = "/proc/self/cgroup", "/sys/fs/cgroup"


def _text(*path: str) -> str:
    with contextlib.suppress(OSError), open(os.path.join(*path), encoding="utf-8", errors="replace") as file:
        return file.read()
    return ""


def _words(*path: str) -> list[str]:
    return _text(*path).split()


def _folders(controller: str) -> Iterator[str]:
    """Yield the folders of this process's control group and of all above it, for cgroups version 1 and 2.

    A container may see only the top folder, which is then its own.
    """
    for line in _text(_PROC).split("\n")[:-1]:
        _, controllers, path = [*line.split(":", 2), "", ""][:3]
        if not controllers or controller in controllers.split(","):
            steps = path.split("/")
            for mount in {controllers, controller} if controllers else {""}:
                yield from (os.path.join(_GROUPS, mount, *steps[:depth]) for depth in range(1, len(steps) + 1))


@functools.cache
def _quota() -> float:
    quotas = (
        _words(at, "cpu.max") or _words(at, "cpu.cfs_quota_us") + _words(at, "cpu.cfs_period_us")
        for at in _folders("cpu")
    )
    return min(
        (int(quota[0]) / int(quota[1]) for quota in quotas if len(quota) == 2 and quota[0].isdecimal()),
        default=math.inf,
    )


def available_cores() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return max(1, math.ceil(min(cores, _quota())))


@functools.cache
def available_memory() -> int:
    names = ("memory.max", "memory.high", "memory.limit_in_bytes")
    limits = [int(word) for at in _folders("memory") for name in names for word in _words(at, name) if word.isdecimal()]
    return min([os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES"), *limits])
