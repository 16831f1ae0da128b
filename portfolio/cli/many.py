"""Commands that take many graphs: one table row or one JSON line per graph, in order, worked out on all cores.

Such a command has `one(options, graph)` for a single graph. For many, `facts(options, graph)` gives a JSON object and
an exit code, `row(facts)` the cells, and `COLUMNS` their titles.
"""

from __future__ import annotations

import contextlib
import importlib
import itertools
import sys
from argparse import Namespace
from collections import deque
from typing import Any

from portfolio.cli import arguments
from portfolio.cli.arguments import GraphSource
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
from portfolio.race.machine import available_cores
from portfolio.race.process import suspending_together
from portfolio.race.queue import Call, JobQueue, Return
from portfolio.text import printable

Answer = tuple[dict[str, Any], int]

_LARGEST_BATCH = 25
_WIDEST_NAME = 48


def _answer(command: str, options: Namespace, item: GraphSource) -> Answer:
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


class _Graphs:
    """The graphs that are still to do. A file is opened only when its turn comes."""

    def __init__(self, command: str, options: Namespace, first: list[GraphSource]) -> None:
        self.command, self.options = command, options
        self.files, self.items = deque(options.files[1:]), deque(first)
        self.total = len(first) + len(self.files)  # so far as it is known
        cores = getattr(options, "jobs", None) or available_cores()
        self.at_once = min(cores, self.total)
        options.jobs = cores // self.at_once
        if getattr(options, "memory_limit", None):
            options.memory_limit //= self.at_once
        self.positions = itertools.count()

    def next_batch(self) -> list[Call]:
        while not self.items and self.files:
            self.items += arguments.open_file(self.files.popleft(), self.options)
            self.total += len(self.items) - 1
        count = min(len(self.items), _LARGEST_BATCH, 1 + len(self.items) // (4 * self.at_once))
        batch = (self.items.popleft() for _ in range(count))
        return [Call((next(self.positions), item[0]), _answer, (self.command, self.options, item)) for item in batch]


def _by_position(returns: list[Return]) -> dict[int, Answer]:
    return {
        position: answer or ({"name": name, "notices": [], "error": f"the run {death}"}, NO_ANSWER)
        for (position, name), answer, _, death in returns
    }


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


def run_many(command: str, options: Namespace, first: list[GraphSource]) -> int:
    graphs, answers, printed = _Graphs(command, options, first), dict[int, Answer](), 0
    queue = JobQueue(graphs.at_once, graphs.next_batch)
    with StatusLine() as status, suspending_together(), contextlib.closing(queue):
        printer = _Printer(command, options, [*options.files[1:], *(name for name, _ in first)], status)
        try:
            while queue.hand_out():
                answers |= _by_position(queue.collect())
                while printed in answers:
                    printer.print(*answers.pop(printed))
                    printed += 1
                sys.stdout.flush()
                status.show_progress(printed + len(answers), graphs.total, "graphs")
        except KeyboardInterrupt:
            answers |= _by_position(queue.last_words())
            for position in sorted(answers):
                printer.print(*answers[position])
            return INTERRUPTED
    return printer.code
