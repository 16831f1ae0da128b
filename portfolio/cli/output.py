"""What commands print. Anything that a user wrote passes through `printable` on its way to the terminal."""

import contextlib
import os
import sys
import time
from collections.abc import Iterable, Sequence
from typing import Any, Self

from portfolio.errors import CertificateError, CheckRefusedError, ContradictionError, NotAFunnelError, SolverError
from portfolio.files import write_atomically
from portfolio.text import printable

ANSWER, NO, BAD_INPUT, NO_ANSWER, INTERRUPTED = 0, 1, 2, 3, 130
_BAR_WIDTH = 20
_told: set[str] = set()


def exit_code_for(error: Exception) -> int:
    if isinstance(error, SolverError | CheckRefusedError | MemoryError):
        return NO_ANSWER
    return NO if isinstance(error, ContradictionError | CertificateError | NotAFunnelError) else BAD_INPUT


def error_facts(error: Exception) -> dict[str, Any]:
    """The JSON object that `--json` prints when the command fails with this error."""
    if isinstance(error, SolverError):
        return {"error": str(error), "failures": error.result.failures, "notices": error.result.notices}
    return {"error": "out of memory" if isinstance(error, MemoryError) else str(error)}


def say(*lines: str) -> None:
    print("\n".join(map(printable, lines)))


def _to_stderr(text: str) -> None:
    if sys.stderr is not None:
        with contextlib.suppress(OSError):
            print(text, end="", file=sys.stderr, flush=True)


def note(text: str, kind: str = "note") -> None:
    _to_stderr(f"{kind}: {printable(text)}\n")


def tell(notices: Iterable[str]) -> None:
    """Print on stderr each of the notices that has not been printed yet."""
    for notice in notices:
        if notice not in _told:
            _told.add(notice)
            note(notice)


def show_traceback(frames: str) -> None:
    for line in frames.splitlines():
        _to_stderr(f"{printable(line)}\n")


def complain(text: str) -> None:
    note(text, "funnel: error")


def say_json(data: object) -> None:
    import json

    print(json.dumps(data))


def table(rows: Iterable[Sequence[object]], right: Iterable[int] = ()) -> list[str]:
    """Lay out the rows as lines with aligned columns. The columns numbered in `right` are flush right."""
    cells = [[printable(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    flush_right = set(right)
    return [
        "  ".join(
            cell.rjust(widths[i]) if i in flush_right else cell.ljust(widths[i]) for i, cell in enumerate(row)
        ).rstrip()
        for row in cells
    ]


def emit(path: str | None, content: Iterable[str]) -> None:
    """Write the content to a file, atomically, or to standard output if `path` is None or "-"."""
    if path is None or path == "-":
        sys.stdout.flush()
        sys.stdout.buffer.writelines(text.encode(errors="replace") for text in content)
    else:
        write_atomically(path, content)


class StatusLine:
    """One line on stderr that is rewritten in place, if stderr is a terminal and the work takes a while."""

    def __init__(self, delay: float = 0.5) -> None:
        self.enabled = sys.stderr is not None and sys.stderr.isatty()
        self.started = time.monotonic()
        self._next = self.started + delay
        self._shown = False

    def show(self, text: str) -> None:
        if self.enabled and (now := time.monotonic()) >= self._next:
            self._next, self._shown = now + 0.1, True
            width = os.get_terminal_size(sys.stderr.fileno()).columns or 80
            _to_stderr(f"\r{printable(text)[: width - 1]}\x1b[K")

    def show_bounds(self, lower: float, upper: float) -> None:
        gap = (upper - lower) / (upper or 1)
        self.show(f"{time.monotonic() - self.started:5.1f} s  lower bound {lower:,}  best {upper:,}  gap {gap:.2%}")

    def show_progress(self, done: int, total: int, text: str) -> None:
        self.show(f"[{'#' * (_BAR_WIDTH * done // max(1, total)):.<{_BAR_WIDTH}}] {done:,} of {total:,} {text}")

    def clear(self) -> None:
        if self._shown:
            self._shown = False
            _to_stderr("\r\x1b[K")

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.clear()
