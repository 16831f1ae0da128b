"""The worker process: `python -P -m portfolio.race.worker CHANNEL LIFELINE`, both inherited file descriptors.

A module of its own, because `fork` can hang native solvers and `multiprocessing` would re-run the caller's script.
"""

import contextlib
import gc
import importlib
import json
import os
import pickle
import resource
import signal
import socket
import sys
import threading
import time
from array import array
from typing import Any

from portfolio.errors import InputError
from portfolio.race import protocol
from portfolio.race.descendants import adopt_orphans, descendants, signal_each
from portfolio.solvers.plug_ins import Function, load
from portfolio.solvers.task import NonsenseError, RaceTask

_REFRESH_SECONDS = 0.005
_COUNTER_SECONDS = 0.25
_MOST_FRAMES = 30
_PICKLED_CODE = "<dynamic-code>"  # the file name that cloudpickle gives it
_RESERVED_BYTES = 512 << 20  # libraries reserve far more than they touch


class Channel:
    def __init__(self, descriptor: int) -> None:
        self._socket = socket.socket(fileno=descriptor)
        self._socket.set_inheritable(False)
        self._buffer = bytearray()
        self._sending = threading.Lock()  # back ends report from their own threads

    def send(self, kind: bytes, start: bytes = b"", rest: bytes = b"") -> None:
        """Send the race one message with the payload `start + rest`. A long proof in `rest` is not copied."""
        with self._sending:
            self._socket.sendall(protocol.header(kind, len(start) + len(rest)) + start)
            if rest:
                self._socket.sendall(rest)

    def receive(self, *, wait: bool) -> tuple[bytes, Any] | None:
        while True:
            for kind, payload in protocol.take_messages(self._buffer):
                return kind, pickle.loads(payload)
            try:
                data = self._socket.recv(1 << 18, 0 if wait else socket.MSG_DONTWAIT)
            except BlockingIOError:
                return None
            if not data:
                os._exit(0)
            self._buffer += data


class RemoteTask(RaceTask):
    """A task whose reports go to the race, and which hears what the other solvers find."""

    def connect(self, channel: Channel, numbers: "array[int] | None") -> None:
        self.numbers = numbers
        self._channel = channel
        self._refreshing = threading.Lock()
        self._refreshed_at = self._counted_at = 0.0
        self._cores_asked = 1

    def _refresh(self) -> None:
        now = time.monotonic()
        if now < self._refreshed_at + _REFRESH_SECONDS:
            return
        self._refreshed_at = now
        with self._refreshing:
            while message := self._channel.receive(wait=False):
                lower, upper, self.cores, solution = message[1]
                self.lower = max(self.lower, lower)
                if solution is not None and upper < self.upper:
                    self.labels, self.upper = solution, upper
            if now > self._counted_at + _COUNTER_SECONDS:
                self.publish_counters()

    def ask_for_cores(self, most: int) -> None:
        if most != self._cores_asked:
            self._cores_asked = most
            self._channel.send(protocol.CORES, b"%d" % most)

    def publish_counters(self) -> None:
        self._counted_at = time.monotonic()
        if self.counters:
            self._channel.send(protocol.COUNTERS, json.dumps(self.counters).encode())

    def _publish_solution(self) -> None:
        self.publish_counters()
        self._channel.send(protocol.SOLUTION, self.labels)

    def _publish_bound(self) -> None:
        self.publish_counters()
        self._channel.send(protocol.BOUND, b"%d" % self.lower)

    def _publish_proof(self, bound: int, steps: bytes) -> None:
        self.publish_counters()
        self._channel.send(protocol.PROOF, b"%d\n" % bound, steps)


def limit_memory(limit: int | None) -> None:
    """Have the system cap this process's data at `limit` bytes plus a reserve. None sets no cap.

    The race polls the true use. The cap stops a burst between two polls, and holds for child processes too.
    """
    if limit is not None:
        hard = resource.getrlimit(resource.RLIMIT_DATA)[1]
        soft = min(limit + _RESERVED_BYTES, sys.maxsize if hard == resource.RLIM_INFINITY else hard)
        with contextlib.suppress(ValueError, OSError):  # macOS refuses
            resource.setrlimit(resource.RLIMIT_DATA, (soft, hard))


def _frames(error: Exception, source_file: str) -> str:
    """The error's traceback as text, starting at the solver's function."""
    import traceback

    frames = [
        (source_file, frame.lineno or 0, frame.name, None) if frame.filename == _PICKLED_CODE else frame
        for frame in traceback.extract_tb(error.__traceback__)[1:][-_MOST_FRAMES:]
    ]
    return "".join(traceback.format_list(frames))


def extend_import_path(entries: list[str]) -> None:
    sys.path += [entry for entry in entries if entry not in sys.path]


def _load_ahead(function: Function, modules: list[str], import_path: list[str]) -> None:
    extend_import_path(import_path)
    with contextlib.suppress(Exception):  # it fails again in its task, which reports why
        load(function)
        for module in modules:
            importlib.import_module(module)


def _run(channel: Channel, assignment: dict[str, Any]) -> tuple[bytes, str]:
    extend_import_path(assignment["path"])
    try:
        limit_memory(assignment["memory_limit"])
        if assignment["is_plug_in"]:
            adopt_orphans()
        task = RemoteTask(**assignment["task"])
        task.connect(channel, assignment["numbers"])
        load(assignment["function"])(task)
        task.publish_counters()
    except NonsenseError as error:
        return protocol.NONSENSE, str(error)
    except InputError as error:
        return protocol.BAD_OPTION, str(error)
    except MemoryError:
        return protocol.NO_MEMORY, ""
    except Exception as error:
        return (
            protocol.CRASHED,
            f"crashed: {type(error).__name__}: {error}\0{_frames(error, assignment['source_file'])}",
        )
    return protocol.DONE, ""


def _end_with_parent(lifeline: int) -> None:
    """Wait until the parent closes the pipe `lifeline`, then kill this process, its group and its descendants.

    This is for systems whose kernel cannot be asked to kill a process when its parent ends.
    """
    os.read(lifeline, 1)
    signal_each(descendants(os.getpid()), signal.SIGKILL)
    os.killpg(0, signal.SIGKILL)


def connect_to_parent() -> Channel:
    signal.pthread_sigmask(signal.SIG_SETMASK, ())  # the parent held signals back while it started us
    threading.Thread(target=_end_with_parent, args=(int(sys.argv[2]),), daemon=True).start()
    return Channel(int(sys.argv[1]))


def main() -> None:
    gc.set_threshold(200_000)  # building a model makes millions of objects and no garbage
    channel = connect_to_parent()
    while message := channel.receive(wait=True):
        if message[0] == protocol.ASSIGN:
            kind, text = _run(channel, message[1])
            channel.send(kind, text.encode(errors="replace"))
        elif message[0] == protocol.LOAD:
            _load_ahead(*message[1])
            channel.send(protocol.DONE)


if __name__ == "__main__":
    main()
