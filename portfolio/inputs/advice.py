"""Adds advice to the error for a refused file: the line that does not fit, and options under which it is read."""

import itertools
from collections.abc import Callable
from typing import Any

from portfolio.errors import InputError
from portfolio.inputs.report import InputGraph, MisfitError, Way
from portfolio.inputs.text.source import Source

Read = Callable[[Source, str | None], InputGraph]  # the string is the format, if one is named


def _flags(way: Way) -> str:
    tail, head, header, lists = way.columns
    flags = [f"--format {way.format}"] if way.format else []
    flags += [f"--source-column {tail} --target-column {head}"] if tail else []
    switches = {"header": header, "lists": lists}
    flags += [f"--{'no-' * (not is_on)}{name}" for name, is_on in switches.items() if is_on is not None]
    return " ".join(flags)


def _misfits(way: Way, source: Source, read: Read) -> set[str] | None:
    """Reread the file with the options in `way`, and return its misfits, or None if it is still refused."""
    trial = source.afresh()
    changes: dict[str, Any] = {name: value for name, value in way.columns._asdict().items() if value is not None}
    trial.columns = source.columns._replace(**changes)
    try:
        graph = read(trial, way.format or (source.reading.format if source.format_was_named else None))
    except InputError:
        return None
    return set(graph.reading.misfits)


def with_advice(refusal: MisfitError, source: Source, read: Read) -> InputError:
    """The refusal with options that work and the faulty line added. `source` must be as before the failed reading."""
    message = str(refusal)
    if ways := [f"{_flags(way)} {way.purpose}" for way in refusal.ways if _misfits(way, source, read) == set()]:
        message += f"; pass {', or '.join(ways)}"
    elif refusal.can_be_overruled and _misfits(way := Way("", source.reading.format), source, read) == {refusal.cause}:
        message += f"; if the doubt is unfounded, pass {_flags(way)}"
    if refusal.line > 0 and (line := next(itertools.islice(source.lines(), refusal.line - 1, None), "").strip()):
        message += f". The line is {line[:80]!r}{' and more' * (len(line) > 80)}"
    return InputError(message)
