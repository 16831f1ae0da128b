"""Atomic file output."""

import contextlib
import importlib
import os
import stat
from collections.abc import Iterable, Iterator
from typing import Any

from portfolio.errors import OutputError

_COMPRESSORS = {".gz": "gzip", ".bz2": "bz2", ".xz": "lzma"}


def plain_suffix(path: str | os.PathLike[str]) -> str:
    """The lower-case extension under any compression: '.csv' for 'Deps.CSV.gz'."""
    stem, suffix = os.path.splitext(os.fspath(path).lower())
    return os.path.splitext(stem)[1] if suffix in _COMPRESSORS else suffix


@contextlib.contextmanager
def _swapping(path: str) -> Iterator[Any]:
    if path.endswith(os.sep) or (os.path.exists(path) and not os.path.isfile(path)):  # no plain file to swap
        with open(path, "wb") as file:
            yield file
        return
    target = os.path.realpath(path)
    if os.path.exists(target):
        open(target, "ab").close()  # a read-only file stays, though its folder would let it be replaced
    draft = os.path.join(os.path.dirname(target), f".funnel-{os.urandom(6).hex()}.tmp")
    try:
        with open(draft, "xb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        if os.path.exists(target):
            os.chmod(draft, stat.S_IMODE(os.stat(target).st_mode))
        os.replace(draft, target)
    finally:
        with contextlib.suppress(OSError):
            os.unlink(draft)


@contextlib.contextmanager
def replacing(path: str) -> Iterator[Any]:
    """Open a binary file that takes the place of `path` once it is complete. Raises OutputError."""
    try:
        with _swapping(path) as file:
            yield file
    except (BrokenPipeError, OutputError):
        raise
    except OSError as error:
        raise OutputError(f"cannot write {path}: {error.strerror or error}") from None


def write_atomically(path: str | os.PathLike[str], content: bytes | Iterable[str]) -> None:
    """Write all of the content or nothing, compressed if the name ends in .gz, .bz2 or .xz. Text is UTF-8."""
    path = os.fspath(path)
    chunks = [content] if isinstance(content, bytes) else (text.encode(errors="replace") for text in content)
    compressor = _COMPRESSORS.get(os.path.splitext(path)[1].lower())
    with replacing(path) as file, contextlib.ExitStack() as stack:
        if compressor == "gzip":  # with no name or time in the header, equal content gives equal files
            import gzip

            file = stack.enter_context(gzip.GzipFile("", "wb", 6, file, mtime=0))
        elif compressor:
            file = stack.enter_context(importlib.import_module(compressor).open(file, "wb"))
        file.writelines(chunks)
