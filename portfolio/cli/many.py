"""Commands that take many graphs: one table row or one JSON line per graph, in order, worked out on all cores.

Such a command has `one(options, graph)` for a single graph. For many, `facts(options, graph)` gives a JSON object and
an exit code, `row(facts)` the cells, and `COLUMNS` their titles. This module is also what the workers run.
"""

from __future__ import annotations

import contextlib
import importlib
import json
import signal
import sys
import time
from argparse import Namespace
from collections import deque
from collections.abc import Iterator
from typing import Any

from portfolio.cli import arguments
from portfolio.cli.arguments import Item
from portfolio.cli.output import (
    ANSWER,
    BAD_INPUT,
    INTERRUPTED,
    NO_ANSWER,
    StatusLine,
    complain,
    error_facts,
    exit_code_for,
    note,
    say,
    say_json,
)
from portfolio.errors import FunnelError, InputError
from portfolio.problems.instance import Instance
from portfolio.race import protocol
from portfolio.race.machine import available_cores
from portfolio.race.process import Worker, suspending_together, wait_for_any
from portfolio.race.worker import connect_to_parent
from portfolio.text import printable

Answer = tuple[dict[str, Any], int]

_LARGEST_BATCH = 25
_WIDEST_NAME = 48
_LAST_WORDS_SECONDS = 2


def _answer(command: str, options: Namespace, item: Item) -> Answer:
    name, read = item
    known: dict[str, Any] = {"name": name, "notices": []}
    try:
        if isinstance(read, str):
            raise InputError(read)
        graph = Instance(read(), **arguments.question(options))
        known["notices"] = graph.notices
        facts, code = importlib.import_module(command).facts(options, graph)
        return known | facts, code
    except (FunnelError, MemoryError) as error:
        return known | error_facts(error), exit_code_for(error)


class _Pool:
    def __init__(self, command: str, options: Namespace, first: list[Item]) -> None:
        self.command, self.options = command, options
        self.files, self.items = deque(options.files[1:]), deque(first)
        self.total = len(first) + len(self.files)  # so far as it is known
        cores = getattr(options, "jobs", None) or available_cores()
        self.size = min(cores, self.total)
        options.jobs = cores // self.size
        if getattr(options, "memory_limit", None):
            options.memory_limit //= self.size
        self.tasks: dict[Worker, deque[tuple[int, Item]]] = {}
        self.retries: list[deque[tuple[int, Item]]] = []
        self.answers: dict[int, Answer] = {}
        self.handed_out = 0

    def _next_batch(self) -> deque[tuple[int, Item]]:
        if self.retries:
            return self.retries.pop()
        if not self.items and self.files:
            self.items += arguments.open_file(self.files.popleft(), self.options)
            self.total += len(self.items) - 1
        count = min(len(self.items), _LARGEST_BATCH, 1 + len(self.items) // (4 * self.size))
        self.handed_out += count
        return deque((self.handed_out - count + i, self.items.popleft()) for i in range(count))

    def hand_out(self) -> None:
        while len(self.tasks) < self.size:
            self.tasks[Worker(None, "portfolio.cli.many")] = deque()
        for worker, batch in self.tasks.items():
            if not batch:
                batch += self._next_batch()
                if batch:
                    worker.send(protocol.ASSIGN, (self.command, self.options, [item for _, item in batch]))

    def listen(self, *, expects_ends: bool = False) -> None:
        wait_for_any(list(self.tasks), 0.1)
        for worker, batch in list(self.tasks.items()):
            worker.flush()
            for _, payload in worker.receive():
                facts, code = json.loads(payload)
                self.answers[batch.popleft()[0]] = facts, code
            if worker.hung_up:
                if batch and not expects_ends:
                    position, (name, _) = batch.popleft()
                    death = {"name": name, "notices": [], "error": f"the run {worker.cause_of_death()}"}
                    self.answers[position] = death, NO_ANSWER
                    self.retries += [batch] * bool(batch)
                worker.close()
                del self.tasks[worker]

    def last_words(self) -> Iterator[Answer]:
        """Interrupt the workers, and return the finished answers and the best so far of the running ones, in order."""
        for worker in self.tasks:
            worker.interrupt()
        deadline = time.monotonic() + _LAST_WORDS_SECONDS
        while self.tasks and time.monotonic() < deadline:
            self.listen(expects_ends=True)
        return (self.answers[i] for i in sorted(self.answers))

    def close(self) -> None:
        for worker in self.tasks:
            worker.close()


class _Printer:
    def __init__(self, command: str, options: Namespace, names: list[str], status: StatusLine) -> None:
        self.module, self.as_json, self.status = importlib.import_module(command), options.json, status
        self.width = min(_WIDEST_NAME, max(4, *map(len, names)))
        self.code = ANSWER
        if not self.as_json:
            self._say_row("name", self.module.COLUMNS)

    def _say_row(self, name: str, cells: list[object]) -> None:
        say("  ".join([printable(name).ljust(self.width), *(f"{cell!s:>12}" for cell in cells)]))

    def print(self, facts: dict[str, Any], code: int) -> None:
        self.code = max(self.code, code)
        if sys.stdout.isatty() or code == BAD_INPUT or facts["notices"] or facts.get("failures"):
            self.status.clear()
        for notice in facts["notices"]:
            note(f"{facts['name']}: {notice}")
        for failure in facts.get("failures", ()):
            note(f"{facts['name']}: solver {failure['solver']!r} {failure['reason']}", "warning")
        if self.as_json:
            say_json({"format_version": 1} | facts)
        else:
            self._say_row(facts["name"], [facts["error"]] if "error" in facts else self.module.row(facts))
        if code == BAD_INPUT:
            complain(facts["error"])


def run_many(command: str, options: Namespace, first: list[Item]) -> int:
    pool, printed = _Pool(command, options, first), 0
    with StatusLine() as status, suspending_together(), contextlib.closing(pool):
        printer = _Printer(command, options, [*options.files[1:], *(name for name, _ in first)], status)
        try:
            while printed < pool.total:
                pool.hand_out()
                pool.listen()
                while printed in pool.answers:
                    printer.print(*pool.answers.pop(printed))
                    printed += 1
                sys.stdout.flush()
                status.show_progress(printed + len(pool.answers), pool.total, "graphs")
        except KeyboardInterrupt:
            for answer in pool.last_words():
                printer.print(*answer)
            return INTERRUPTED
    return printer.code


def main() -> None:
    signal.signal(signal.SIGINT, signal.default_int_handler)
    with contextlib.suppress(KeyboardInterrupt):
        channel = connect_to_parent()
        while message := channel.receive(wait=True):
            command, options, items = message[1]
            for item in items:
                answer = _answer(command, options, item)
                channel.send(protocol.DONE, json.dumps(answer).encode())
                if answer[1] == INTERRUPTED:
                    return


if __name__ == "__main__":
    main()
