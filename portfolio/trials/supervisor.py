"""The process that runs outside programs, one at a time, and holds all their descendants to the limits.

It is started like a race's worker. It adopts orphans, so its descendants are exactly the program's processes.
"""

from __future__ import annotations

import contextlib
import fcntl
import functools
import json
import os
import re
import select
import shutil
import signal
import sys
import time
from typing import NamedTuple

from portfolio.race import protocol
from portfolio.race.descendants import adopt_orphans, descendants, resident_bytes, signal_each
from portfolio.race.worker import connect_to_parent, limit_memory

GRACE_SECONDS = 2.0  # from SIGTERM to SIGKILL
TIME_LIMIT, MEMORY_LIMIT, OUTPUT_LIMIT, NO_START = "time", "memory", "output", "start"
_LOOK_SECONDS = 0.02
_KEPT_COMPLAINT = 4000  # bytes at the end of standard error
_COMMENT = re.compile(rb"(?m)^(?:#.*|c(?:[ \t].*)?)\n")


class Launch(NamedTuple):
    arguments: list[str]
    seconds: float
    memory_limit: int
    output_limit: int  # bytes, without comments
    keeps_end: bool  # at that limit, the earlier half of the lines is dropped and the program goes on


class Ending(NamedTuple):
    stopped_by: str  # TIME_LIMIT, MEMORY_LIMIT, OUTPUT_LIMIT or NO_START; empty if it ended by itself
    exit_code: int  # negative for a signal
    seconds: float
    cpu_seconds: float
    peak_memory: int
    complaint: str  # the end of standard error


class _Running:
    def __init__(self, launch: Launch, cleanup: contextlib.ExitStack) -> None:
        self.output, self._unfinished_line, self.complaint = bytearray(), bytearray(), b""
        self._launch = launch
        self.exit_code: int | None = None
        self.has_processes = True
        self.cpu_seconds, self.peak_memory = 0.0, 0
        (self._stdout, their_stdout), (self._stderr, their_stderr) = os.pipe(), os.pipe()
        self._open = [self._stdout, self._stderr]
        for pipe in self._open:
            cleanup.callback(os.close, pipe)
        try:
            self.started = self.ended = time.monotonic()
            self._pid = os.posix_spawn(
                find_executable(launch.arguments[0]) or launch.arguments[0],
                launch.arguments,
                os.environ,
                file_actions=[(os.POSIX_SPAWN_DUP2, their_stdout, 1), (os.POSIX_SPAWN_DUP2, their_stderr, 2)],
                setsigdef=(signal.SIGPIPE, signal.SIGXFSZ),  # Python ignores these
            )
        finally:
            os.close(their_stdout)
            os.close(their_stderr)

    @property
    def output_size(self) -> int:
        return len(self.output) + len(self._unfinished_line)

    def listen(self, seconds: float, alarm: int) -> bool:
        """Collect output and ended processes, waiting up to `seconds`. Returns whether any pipe was ready.

        `alarm` is a pipe that becomes readable when a process ends.
        """
        ready = select.select([*self._open, alarm], [], [], max(0, seconds))[0]
        for pipe in ready:
            if not (data := os.read(pipe, 1 << 16)):
                self._open.remove(pipe)
            if pipe == self._stderr:
                self.complaint = (self.complaint + data)[-_KEPT_COMPLAINT:]
            elif pipe == self._stdout:
                self._keep(b"\n" if self._unfinished_line and not data else data)
        self._reap()
        return bool(ready)

    def _keep(self, data: bytes) -> None:
        lines, line_end, rest = data.rpartition(b"\n")
        if line_end:
            self.output += _COMMENT.sub(b"", self._unfinished_line + lines + line_end)
            self._unfinished_line.clear()
        self._unfinished_line += rest
        if self._launch.keeps_end and self.output_size > self._launch.output_limit:
            del self.output[: self.output.find(b"\n", len(self.output) // 2) + 1]

    def _reap(self) -> None:
        try:
            while (ended := os.wait4(-1, os.WNOHANG))[0]:
                pid, status, usage = ended
                self.cpu_seconds += usage.ru_utime + usage.ru_stime
                self.peak_memory = max(self.peak_memory, usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024))
                if pid == self._pid:
                    self.exit_code, self.ended = os.waitstatus_to_exitcode(status), time.monotonic()
        except ChildProcessError:
            self.has_processes = False

    def processes(self) -> list[int]:
        return descendants(os.getpid()) or ([self._pid] if self.exit_code is None else [])


def find_executable(name: str) -> str | None:
    """Find a command on PATH, or else beside this Python, where packages such as PySAT put their commands."""
    return shutil.which(name) or shutil.which(name, path=os.path.dirname(sys.executable))


def _watch(running: _Running, launch: Launch, alarm: int) -> str:
    """Wait for the program to end or pass a limit; return the limit's name or "". The pipe `alarm` signals exits."""
    stopped_by, deadline, next_look = "", running.started + launch.seconds, running.started + _LOOK_SECONDS
    # After SIGTERM a wrapper may be gone at once, while the solver inside it still prints.
    while running.has_processes if stopped_by else running.exit_code is None:
        if (now := time.monotonic()) >= deadline:
            if stopped_by:
                break
            stopped_by, deadline = TIME_LIMIT, now + GRACE_SECONDS
            signal_each(running.processes(), signal.SIGTERM)
        if now >= next_look:
            next_look = now + _LOOK_SECONDS
            running.peak_memory = max(running.peak_memory, resident_bytes(running.processes()))
        running.listen(min(deadline, next_look) - now, alarm)
        if running.peak_memory > launch.memory_limit:
            return MEMORY_LIMIT
        if running.output_size > launch.output_limit:
            return OUTPUT_LIMIT
    return stopped_by


@functools.cache
def _alarm() -> int:
    """A pipe that becomes readable when a child ends. It sets this process's handlers, and makes SIGTERM harmless."""
    alarm, bell = os.pipe()
    os.set_blocking(bell, False)
    signal.set_wakeup_fd(bell, warn_on_full_buffer=False)
    for number in (signal.SIGCHLD, signal.SIGTERM):  # a script may send the latter to its whole group
        signal.signal(number, lambda *_: None)
    return alarm


def supervise(launch: Launch) -> tuple[Ending, bytes]:
    """Run the program under its limits. Returns how it ended, and its stdout without `# ...` and `c ...` lines.

    The calling process must be a subreaper, which adopts orphaned descendants, and have no other children.
    """
    alarm = _alarm()
    with contextlib.ExitStack() as cleanup:
        try:
            running = _Running(launch, cleanup)
        except OSError as error:
            return Ending(NO_START, 0, 0, 0, 0, f"{launch.arguments[0]}: {error.strerror}"), b""
        stopped_by = _watch(running, launch, alarm)
        while running.has_processes:
            signal_each(running.processes(), signal.SIGKILL)
            running.listen(_LOOK_SECONDS, alarm)
        while running.output_size <= launch.output_limit and running.listen(0, alarm):
            pass
    assert running.exit_code is not None
    usage = (running.ended - running.started, running.cpu_seconds, running.peak_memory)
    ending = Ending(stopped_by, running.exit_code, *usage, running.complaint.decode(errors="replace"))
    return ending, b"" if stopped_by == OUTPUT_LIMIT else bytes(running.output)


def main() -> None:
    channel = connect_to_parent()
    adopt_orphans()
    lifeline = int(sys.argv[2])
    os.set_inheritable(lifeline, False)
    fcntl.fcntl(lifeline, fcntl.F_SETFL, 0)  # if our parent dies, we need a moment to end the descendants
    while message := channel.receive(wait=True):
        limit_memory((launch := Launch(*message[1])).memory_limit)
        ending, output = supervise(launch)
        channel.send(protocol.DONE, json.dumps(ending).encode() + b"\n", output)


if __name__ == "__main__":
    main()
