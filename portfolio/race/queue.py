"""Calls functions in worker processes, a few at a time, for `bench` and for commands on many graphs.

Whatever a call does, only it is lost. This module is also what the workers run.
"""

from __future__ import annotations

import contextlib
import json
import math
import signal
import sys
import tempfile
import time
from collections import deque
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

from portfolio.race import protocol
from portfolio.race.process import Worker, wait_for_any
from portfolio.race.worker import connect_to_parent, extend_import_path

_TICK = 0.1
_LONGEST_SILENCE = 3  # seconds that a tick may take; more means that this process was stopped
_LAST_WORDS_SECONDS = 2


class Call(NamedTuple):
    key: Any  # by which the caller knows it
    function: Callable[..., Any]  # at the top level of a module; it returns what JSON can hold
    arguments: tuple[Any, ...]
    patience: float = math.inf  # seconds after which it is given up


class Return(NamedTuple):
    key: Any
    value: Any  # None if the call was lost
    seconds: float  # since its batch was handed over
    death: str = ""  # how its worker died; empty for a lost call that was given up


class _Seat:
    """A worker, and the calls that it has yet to answer."""

    def __init__(self, has_scratch: bool) -> None:
        with contextlib.ExitStack() as cleanup:
            scratch = None
            if has_scratch:
                scratch = cleanup.enter_context(tempfile.TemporaryDirectory("", "funnel-", ignore_cleanup_errors=True))
            self.worker = cleanup.enter_context(contextlib.closing(Worker(scratch, "portfolio.race.queue")))
            self.close = cleanup.pop_all().close
        self.calls = deque[Call]()
        self.since = 0.0

    def assign(self, calls: Iterable[Call]) -> None:
        self.calls += calls
        self.worker.send(protocol.ASSIGN, (sys.path, [(call.function, call.arguments) for call in self.calls]))

    def answer(self, value: Any, death: str = "") -> Return:
        return Return(self.calls.popleft().key, value, time.monotonic() - self.since, death)


class JobQueue:
    def __init__(self, size: int, next_batch: Callable[[], list[Call]], *, is_timed: bool = False) -> None:
        """Set up a queue with up to `size` workers. A free one gets `next_batch()`, which returns [] at the end.

        With `is_timed`, each batch gets a new process and scratch folder, and is run again if it was suspended.
        """
        self._size, self._next_batch, self._is_timed = size, next_batch, is_timed
        self._seats: list[_Seat] = []
        self._again: list[list[Call]] = []

    def hand_out(self) -> bool:
        """Give each idle worker a batch of waiting function calls, starting workers as needed. True if any is busy."""
        while sum(bool(seat.calls) for seat in self._seats) < self._size:
            if not (batch := self._again.pop() if self._again else self._next_batch()):
                break
            started = time.monotonic()
            if (seat := next((seat for seat in self._seats if not seat.calls), None)) is None:
                self._seats.append(seat := _Seat(self._is_timed))
            seat.since = started
            seat.assign(batch)
        return any(seat.calls for seat in self._seats)

    def collect(self) -> list[Return]:
        """Wait up to 0.1 s. Returns a result for each queued call that finished, timed out or lost its worker."""
        before, returns = time.monotonic(), list[Return]()
        wait_for_any([seat.worker for seat in self._seats], _TICK)
        was_stopped = time.monotonic() > before + _LONGEST_SILENCE
        for seat in list(self._seats):
            worker = seat.worker
            if self._is_timed and (was_stopped or worker.was_suspended):
                self._dismiss(seat)
                continue
            worker.flush()
            returns += (seat.answer(json.loads(payload)) for _, payload in worker.receive())
            if seat.calls and (worker.hung_up or time.monotonic() > seat.since + seat.calls[0].patience):
                returns.append(seat.answer(None, worker.cause_of_death() if worker.hung_up else ""))
                self._dismiss(seat)
            elif worker.hung_up or (self._is_timed and not seat.calls):
                self._dismiss(seat)
        return returns

    def _dismiss(self, seat: _Seat) -> None:
        if seat.calls:
            self._again.append(list(seat.calls))
        seat.close()
        self._seats.remove(seat)

    def last_words(self) -> list[Return]:
        """Interrupt the workers, and return the partial results that their running calls give within two seconds."""
        for seat in self._seats:
            seat.worker.interrupt()
        deadline, returns = time.monotonic() + _LAST_WORDS_SECONDS, []
        while self._seats and time.monotonic() < deadline:
            returns += self.collect()
        return [ended for ended in returns if ended.value is not None]

    def close(self) -> None:
        for seat in self._seats:
            seat.close()


def main() -> None:
    was_interrupted = False

    def interrupt(*_: object) -> None:
        nonlocal was_interrupted
        was_interrupted = True  # a call may catch the exception, and return its best so far
        raise KeyboardInterrupt

    signal.signal(signal.SIGINT, interrupt)
    with contextlib.suppress(KeyboardInterrupt):
        channel = connect_to_parent()
        while message := channel.receive(wait=True):
            import_path, calls = message[1]
            extend_import_path(import_path)
            for function, arguments in calls:
                channel.send(protocol.DONE, json.dumps(function(*arguments)).encode())
                if was_interrupted:
                    return


if __name__ == "__main__":
    main()
