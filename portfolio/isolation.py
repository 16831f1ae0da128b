"""Runs work in a child process, for libraries that can abort. calamine does, on a sheet with one far-off cell."""

import contextlib
import os
import pickle
import resource
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar, cast

from portfolio.errors import InputError

_Result = TypeVar("_Result")
_TOO_LARGE = "it is damaged or too large"


def _outcome(work: Callable[[], object], memory: int) -> object:
    os.dup2(os.open(os.devnull, os.O_WRONLY), 2)  # Rust reports a panic there
    with contextlib.suppress(OSError, ValueError):  # only Linux tells how much the process has already
        limit = memory + int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
        resource.setrlimit(resource.RLIMIT_AS, (limit, limit))
    try:
        return work()
    except BaseException as error:  # a panic is no Exception
        return error if isinstance(error, InputError) else ChildProcessError(str(error) or _TOO_LARGE)


def in_a_child(work: Callable[[], _Result], memory: int) -> _Result:
    """Return `work()`, run in a fork of this process that may allocate `memory` more bytes.

    An InputError from `work` is raised again here. Any other failure raises ChildProcessError.
    """
    reading, writing = os.pipe()
    with warnings.catch_warnings(action="ignore"):  # about other threads, whose locks the child does not need
        child = os.fork()
    with open(writing if child == 0 else reading, "wb" if child == 0 else "rb") as pipe:
        os.close(reading if child == 0 else writing)
        if child == 0:
            try:
                pipe.write(pickle.dumps(_outcome(work, memory)))
                pipe.flush()
            finally:
                os._exit(0)
        answer = pipe.read()
    with contextlib.suppress(ChildProcessError):  # the caller may have the system reap its children
        os.waitpid(child, 0)
    outcome = pickle.loads(answer) if answer else ChildProcessError(_TOO_LARGE)
    if isinstance(outcome, Exception):
        raise outcome
    return cast(_Result, outcome)
