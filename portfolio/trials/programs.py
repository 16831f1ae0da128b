"""An outside program: its command, and one run of it under the supervisor."""

from __future__ import annotations

import contextlib
import json
import os
import re
import shlex
import tempfile
import time
from collections.abc import Iterator
from typing import NamedTuple

from portfolio.errors import InputError
from portfolio.race import protocol
from portfolio.race.machine import available_memory
from portfolio.race.process import Worker, WorkerPool, suspending_together, wait_for_any
from portfolio.run.request import Request
from portfolio.trials.dialects import BY_PLACEHOLDER, Dialect
from portfolio.trials.supervisor import GRACE_SECONDS, Ending, Launch, find_executable

_SUPERVISOR = "portfolio.trials.supervisor"
_PEER_INPUT = "{}"
_SHELL_WORDS = {"<", ">", ">>", "2>", "2>&1", "|", "||", "&&"}
_NO_TIME_LIMIT = 1_000_000  # the seconds that a program is told it has when there is no limit
_OUTPUT_BYTES, _OUTPUT_PER_INPUT_BYTE = 16 << 20, 16
_SUPERVISOR_SECONDS = 30  # how long the supervisor may take beyond the program's time


class Program(NamedTuple):
    words: tuple[str, ...]
    placeholder: str  # the placeholder that stands for the path of its input

    @classmethod
    def parse(cls, name: str, command: str, *, is_peer: bool = False) -> Program:
        try:
            words = tuple(shlex.split(command))
        except (ValueError, AttributeError) as error:
            raise InputError(f"cannot split the command of {name!r} into words: {error}") from None
        allowed = [_PEER_INPUT] if is_peer else [key for key in BY_PLACEHOLDER if key != _PEER_INPUT]
        used = [key for key in allowed if key in command]
        if len(used) != 1:
            needed = _PEER_INPUT if is_peer else f"exactly one of {', '.join(allowed)}"
            raise InputError(f"the command of {name!r} needs {needed} where the path of its input goes")
        if not is_peer and (operators := _SHELL_WORDS.intersection(words)):
            raise InputError(f'no shell reads the command of {name!r}; for {min(operators)}, use sh -c "..."')
        return cls(words, used[0])

    @property
    def command(self) -> str:
        return shlex.join(self.words)

    @property
    def is_peer(self) -> bool:
        """Whether the program prints only a number, so that there is no solution to verify."""
        return self.placeholder == _PEER_INPUT

    def named_files(self) -> list[str]:
        """The executable, and each word of the command that may be a path, even inside `sh -c`."""
        pieces = (piece for word in self.words for piece in re.split(r"[\s=<;'\"]", word))
        return [find_executable(self.words[0]) or "", *self.words, *pieces]

    def arguments(self, path: str, seed: int, seconds: float) -> list[str]:
        values = {self.placeholder: path, "{seed}": str(seed), "{seconds}": f"{seconds:.15g}"}
        return [re.sub(r"\{[\w-]*\}", lambda found: values.get(found[0], found[0]), word) for word in self.words]

    @contextlib.contextmanager
    def launch(self, dialect: Dialect, request: Request, seconds_spent: float) -> Iterator[Launch]:
        """Write the program's input to a temporary file, and yield the command line and limits to run it with."""
        limit = _NO_TIME_LIMIT if request.time_limit is None else min(request.time_limit, _NO_TIME_LIMIT)
        seconds = max(0, limit - seconds_spent)
        scratch = request.pool.scratch if request.pool else tempfile.gettempdir()
        # The command may hand this path to a shell of its own, so it must need no quoting.
        parent = scratch if scratch and shlex.quote(scratch) == scratch else "/tmp"
        with tempfile.TemporaryDirectory("", "funnel-", parent, ignore_cleanup_errors=True) as folder:
            with open(path := os.path.join(folder, dialect.file_name), "w", encoding="ascii") as file:
                file.writelines(dialect.question())
            yield Launch(
                self.arguments(path, request.seed, seconds),
                seconds,
                request.memory_limit or available_memory() * 3 // 4,
                _OUTPUT_BYTES + _OUTPUT_PER_INPUT_BYTE * os.path.getsize(path),
                dialect.supersedes,
            )


def supervise_apart(pool: WorkerPool, launch: Launch) -> tuple[Ending, bytes]:
    """Run the program under a supervisor process from the pool. Returns how it ended, and its output less comments."""
    supervisor = pool.take(_SUPERVISOR, _SUPERVISOR)
    with suspending_together(), contextlib.ExitStack() as on_failure:
        on_failure.callback(supervisor.close)
        if (report := _await_report(supervisor, launch)) is None:
            raise ChildProcessError(f"the program's supervisor {supervisor.cause_of_death()}")
        on_failure.pop_all()
    pool.idle.append((_SUPERVISOR, supervisor))
    ending, _, output = report.partition(b"\n")
    return Ending(*json.loads(ending)), output


def _await_report(supervisor: Worker, launch: Launch) -> bytes | None:
    supervisor.send(protocol.ASSIGN, tuple(launch))
    deadline = time.monotonic() + launch.seconds + GRACE_SECONDS + _SUPERVISOR_SECONDS
    while not supervisor.hung_up and time.monotonic() < deadline:
        wait_for_any([supervisor], 1)
        supervisor.flush()
        for _, report in supervisor.receive():
            return report
    return None
