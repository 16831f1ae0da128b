"""The race's end of a worker: a child process that can be paused, measured and killed, and cannot outlive us.

Back ends overrun their own deadlines and can crash, so each runs apart, and no call here waits for one.
"""

import contextlib
import fcntl
import os
import pickle
import selectors
import signal
import socket
import subprocess
import sys
import tempfile
import threading
from collections.abc import Container, Iterable, Iterator
from typing import Self

from portfolio.race import protocol
from portfolio.race.descendants import descendants, resident_bytes, signal_each
from portfolio.solvers.plug_ins import portable
from portfolio.solvers.registry import Solver

_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "RAYON_NUM_THREADS"), "1")
_SOLVER = "portfolio.race.worker"
_live: set["Worker"] = set()


class Worker:
    """A child process in its own process group, so that pausing or killing it also reaches the processes it starts."""

    def __init__(self, scratch: str | None, module: str = _SOLVER) -> None:
        self.socket, theirs = socket.socketpair()
        lifeline, held_end = os.pipe()
        self._lifeline = os.fdopen(held_end, "wb")
        self._inbox, self._outbox = bytearray(), bytearray()
        self._last_words = b""
        self.paused = self.hung_up = self.was_suspended = False
        self._has_workers = module != _SOLVER
        try:
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-m", module, str(theirs.fileno()), str(lifeline)],
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,  # HiGHS prints there
                stderr=subprocess.PIPE,
                pass_fds=(theirs.fileno(), lifeline),
                process_group=0,
                env=os.environ | _ONE_THREAD | ({"TMPDIR": scratch, "TMP": scratch} if scratch else {}),
            )
            if sys.platform == "linux":
                # When our end closes, however we die, the kernel kills the group, even a paused or hung one.
                fcntl.fcntl(lifeline, fcntl.F_SETSIG, signal.SIGKILL)
                fcntl.fcntl(lifeline, fcntl.F_SETOWN, -self._process.pid)
                fcntl.fcntl(lifeline, fcntl.F_SETFL, os.O_ASYNC)
        finally:
            theirs.close()
            os.close(lifeline)
        assert self._process.stderr is not None
        self.stderr = self._process.stderr
        self.socket.setblocking(False)
        os.set_blocking(self.stderr.fileno(), False)
        _live.add(self)

    @property
    def is_sending(self) -> bool:
        return bool(self._outbox)

    def send(self, kind: bytes, message: object) -> None:
        """Pickle the message and queue it for the worker. Never blocks: a hung worker must not hang the race."""
        self._outbox += protocol.frame(kind, pickle.dumps(message, pickle.HIGHEST_PROTOCOL))
        self.flush()

    def flush(self) -> None:
        try:
            while self._outbox:
                del self._outbox[: self.socket.send(self._outbox, getattr(socket, "MSG_NOSIGNAL", 0))]
        except BlockingIOError:
            pass
        except OSError:
            self._outbox.clear()

    def receive(self) -> Iterator[tuple[bytes, bytes]]:
        """The messages that have arrived. Sets `hung_up` once the worker is gone."""
        self._read_stderr()
        for _ in range(64):  # a flood must not keep the race from its deadline
            try:
                data = self.socket.recv(1 << 18)
            except BlockingIOError:
                break
            except OSError:
                data = b""
            if not data:
                self.hung_up = True
                break
            self._inbox += data
        return protocol.take_messages(self._inbox)

    def _read_stderr(self) -> None:
        with contextlib.suppress(BlockingIOError):
            self._last_words = (self._last_words + os.read(self.stderr.fileno(), 1 << 16))[-2000:]

    def _signal(self, number: int) -> None:
        if self._process.returncode is None:
            with contextlib.suppress(ProcessLookupError, PermissionError):
                os.killpg(self._process.pid, number)

    def set_paused(self, paused: bool) -> None:
        if paused != self.paused:
            self._signal(signal.SIGSTOP if paused else signal.SIGCONT)
            self.paused = paused

    def suspend(self) -> None:
        """Pause the worker on Ctrl-Z. If it has workers of its own, it pauses those first, and this waits for that."""
        self.was_suspended = True
        self._signal(signal.SIGTSTP if self._has_workers else signal.SIGSTOP)
        if self._has_workers and hasattr(os, "waitid"):
            with contextlib.suppress(OSError):
                os.waitid(os.P_PID, self._process.pid, os.WSTOPPED | os.WEXITED | os.WNOWAIT)

    def resume(self) -> None:
        if not self.paused:
            self._signal(signal.SIGCONT)

    def interrupt(self) -> None:
        self._signal(signal.SIGINT)

    def resident_bytes(self) -> int:
        """The memory in use by the worker and the processes that it has started. It is 0 where there is no /proc."""
        return resident_bytes([self._process.pid, *descendants(self._process.pid)])

    def kill(self) -> None:
        """Kill the worker's process group, and also those descendants that have left the group."""
        if self._process.returncode is None:
            self._signal(signal.SIGSTOP)
            signal_each(descendants(self._process.pid), signal.SIGKILL)
            self._signal(signal.SIGKILL)

    def close(self) -> None:
        _live.discard(self)
        self.kill()
        self._process.wait()
        for resource in (self.socket, self.stderr, self._lifeline):
            resource.close()

    def cause_of_death(self) -> str:
        with contextlib.suppress(subprocess.TimeoutExpired):
            self._process.wait(0.2)
        self._read_stderr()
        code = self._process.returncode
        if code is None:
            cause = "closed its channel"
        elif code < 0:
            cause = f"was killed by signal {-code} ({signal.strsignal(-code)})"
        else:
            cause = f"exited with status {code}"
        last_lines = self._last_words.decode(errors="replace").strip().splitlines()
        return f"{cause}: {last_lines[-1][:200]}" if last_lines else cause


class WorkerPool:
    """Keeps idle workers for reuse, since starting one is slow, and owns the folder for their temporary files."""

    def __init__(self) -> None:
        self.idle: list[tuple[str, Worker]] = []
        self._cleanup = contextlib.ExitStack()
        self.scratch: str | None = None
        with contextlib.suppress(OSError):  # few solvers need files, so a full disk is no reason to stop
            folder = tempfile.TemporaryDirectory(prefix="funnel-", ignore_cleanup_errors=True)
            self.scratch = self._cleanup.enter_context(folder)

    def take(self, kind: str, module: str = _SOLVER) -> Worker:
        for entry in self.idle:
            if entry[0] == kind:
                self.idle.remove(entry)
                return entry[1]
        return Worker(self.scratch, module)

    def prepare(self, solvers: Iterable[Solver], modules: Iterable[str]) -> None:
        """Have a worker ready for each solver, which has loaded the solver's code and these modules."""
        ready, loading = {kind for kind, _ in self.idle}, []
        for solver in (solver for solver in solvers if solver.name not in ready):
            self.idle.append((solver.name, worker := Worker(self.scratch)))
            worker.send(protocol.LOAD, (portable(solver.function), [*modules, *solver.late_imports], sys.path))
            loading.append(worker)
        for worker in loading:
            while not list(worker.receive()) and not worker.hung_up:
                wait_for_any([worker], 1)
                worker.flush()

    def keep_only(self, kinds: Container[str]) -> None:
        for entry in [entry for entry in self.idle if entry[0] not in kinds]:
            self.idle.remove(entry)
            entry[1].close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        for _kind, worker in self.idle:
            worker.kill()  # all at once, since a large one takes a while to end
        self.keep_only(())
        self._cleanup.close()


def _suspend_all(*_: object) -> None:
    for worker in (workers := list(_live)):
        worker.suspend()
    signal.signal(signal.SIGTSTP, signal.SIG_DFL)
    signal.raise_signal(signal.SIGTSTP)
    signal.signal(signal.SIGTSTP, _suspend_all)
    for worker in workers:
        worker.resume()


@contextlib.contextmanager
def suspending_together() -> Iterator[None]:
    """Within the block, pass Ctrl-Z on to the workers, which are in process groups of their own.

    It does nothing outside the main thread, or if the signal already has a handler.
    """
    is_ours = (
        threading.current_thread() is threading.main_thread() and signal.getsignal(signal.SIGTSTP) == signal.SIG_DFL
    )
    if is_ours:
        signal.signal(signal.SIGTSTP, _suspend_all)
    try:
        yield
    finally:
        if is_ours:
            signal.signal(signal.SIGTSTP, signal.SIG_DFL)


def wait_for_any(workers: list[Worker], seconds: float) -> None:
    """Wait until a worker has sent something or can take a queued message, or until the seconds are up."""
    with selectors.PollSelector() as selector:
        for worker in workers:
            writable = selectors.EVENT_WRITE if worker.is_sending else 0
            selector.register(worker.socket, selectors.EVENT_READ | writable)
            selector.register(worker.stderr, selectors.EVENT_READ)
        selector.select(max(0.0, seconds))
