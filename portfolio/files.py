"""The one place that writes files: whole or not at all, and never over an input of the same call."""

import contextlib
import importlib
import os
import stat
from collections.abc import Collection, Iterable, Iterator
from contextvars import ContextVar
from typing import Any

from portfolio.errors import InputError, OutputError

_COMPRESSORS = {".gz": "gzip", ".bz2": "bz2", ".xz": "lzma"}
_LEDGER = ".funnel-written"

_Identity = tuple[int, int]
_spared: ContextVar[dict[_Identity, str]] = ContextVar("spared")  # the name of each input of the running call


def plain_suffix(path: str | os.PathLike[str]) -> str:
    """The lower-case extension under any compression: '.csv' for 'Deps.CSV.gz'."""
    stem, suffix = os.path.splitext(os.fspath(path).lower())
    return os.path.splitext(stem)[1] if suffix in _COMPRESSORS else suffix


def veripb_files(prefix: str | os.PathLike[str] | None) -> list[str]:
    """The paths PREFIX.opb and PREFIX.pbp of a model and its proof for VeriPB. Empty if `prefix` is None."""
    return [] if prefix is None else [f"{os.fspath(prefix)}.opb", f"{os.fspath(prefix)}.pbp"]


def _identity(path: str | int) -> _Identity | None:
    """The device and inode of a regular file, which tell if two paths are the same file. None for anything else."""
    try:
        found = os.stat(path)
    except (OSError, ValueError):
        return None
    return (found.st_dev, found.st_ino) if stat.S_ISREG(found.st_mode) else None


def _is_special(path: str) -> bool:
    """Whether this is a device, a pipe or a folder, and so no file that could be replaced."""
    return path.endswith(os.sep) or (os.path.exists(path) and not os.path.isfile(path))


def _paths_among(values: Iterable[object]) -> list[str]:
    return [os.fspath(value) for value in values if isinstance(value, str | os.PathLike)]


@contextlib.contextmanager
def sparing(inputs: Iterable[object], outputs: Iterable[object] = ()) -> Iterator[None]:
    """Within the block, writing to one of the `inputs` raises InputError. Values that are no paths are passed over.

    The `outputs` are checked at once, so that no search is wasted.
    """
    files = ((_identity(0 if path in ("-", "<stdin>") else path), path) for path in _paths_among(inputs))
    token = _spared.set(_spared.get({}) | {identity: path for identity, path in files if identity})
    try:
        refuse_clashes(path for path in _paths_among(outputs) if path != "-")
        yield
    finally:
        _spared.reset(token)


def refuse_clashes(outputs: Iterable[str]) -> None:
    """Raise InputError if an output is an input of an enclosing `sparing` block, or the same file as another output."""
    spared, taken = _spared.get({}), set()
    for path in outputs:
        if (identity := _identity(path)) in spared:
            raise InputError(f"{path} is also the input {spared[identity]}; choose another name")
        if (place := identity or os.path.realpath(path)) in taken and not _is_special(path):
            raise InputError(f"{path} is also another output; choose another name")
        taken.add(place)


def _remove(path: str) -> None:
    with contextlib.suppress(OSError):
        os.unlink(path)


def _swap_in(drafts: dict[str, str]) -> None:
    """Rename temporary files, the keys, to their final paths. If one fails, the files already replaced are restored."""
    backups = []
    with contextlib.ExitStack() as undo:
        for position, (draft, target) in enumerate(drafts.items(), 1):
            if not os.path.exists(target):
                undo.callback(_remove, target)
            else:
                os.chmod(draft, stat.S_IMODE(os.stat(target).st_mode))
                if position < len(drafts):
                    os.replace(target, backup := f"{draft}.old")
                    undo.callback(os.replace, backup, target)
                    backups.append(backup)
            os.replace(draft, target)
        undo.pop_all()
    for backup in backups:
        _remove(backup)


@contextlib.contextmanager
def _as_output_error(*paths: str) -> Iterator[None]:
    try:
        yield
    except (BrokenPipeError, OutputError):
        raise
    except OSError as error:
        raise OutputError(f"cannot write {' and '.join(paths)}: {error.strerror or error}") from None


@contextlib.contextmanager
def replacing(*paths: str) -> Iterator[list[Any]]:
    """Yield a temporary binary file per path, and rename each to its path when the block ends. Raises OutputError."""
    refuse_clashes(paths)
    with _as_output_error(*paths), contextlib.ExitStack() as cleanup:
        files, drafts = [], {}
        for path in paths:
            if _is_special(path):
                files.append(cleanup.enter_context(open(path, "wb")))
                continue
            if os.path.exists(target := os.path.realpath(path)):
                open(target, "ab").close()  # a read-only file stays, though its folder would let it be replaced
            draft = os.path.join(os.path.dirname(target), f".funnel-{os.urandom(6).hex()}.tmp")
            cleanup.callback(_remove, draft)
            files.append(cleanup.enter_context(open(draft, "xb")))
            drafts[draft] = target
        yield files
        for file in files:
            file.flush()
            if file.name in drafts:
                os.fsync(file.fileno())
        _swap_in(drafts)


def write_atomically(path: str | os.PathLike[str], content: bytes | Iterable[str]) -> None:
    """Write all of the content or nothing, compressed if the name ends in .gz, .bz2 or .xz. Text is UTF-8."""
    path = os.fspath(path)
    chunks = [content] if isinstance(content, bytes) else (text.encode(errors="replace") for text in content)
    compressor = _COMPRESSORS.get(os.path.splitext(path)[1].lower())
    with replacing(path) as (file,), contextlib.ExitStack() as stack:
        if compressor == "gzip":  # with no name or time in the header, equal content gives equal files
            import gzip

            file = stack.enter_context(gzip.GzipFile("", "wb", 6, file, mtime=0))
        elif compressor:
            file = stack.enter_context(importlib.import_module(compressor).open(file, "wb"))
        file.writelines(chunks)


def _ledger_line(folder: str, name: str) -> bytes:
    import hashlib

    with open(os.path.join(folder, name), "rb") as file:
        return f"{hashlib.file_digest(file, 'sha256').hexdigest()}  {name}\n".encode()


def _ledger(folder: str) -> set[bytes]:
    with contextlib.suppress(FileNotFoundError), open(os.path.join(folder, _LEDGER), "rb") as file:
        return set(file)
    return set()


def refuse_foreign_files(folder: str, names: Collection[str], also_ours: Iterable[bytes] = ()) -> None:
    """Raise InputError if `folder` has a file of one of these names that we did not write, or that has changed since.

    `also_ours` lists further files that may be replaced, each as a line of `sha256sum` output.
    """
    refuse_clashes(os.path.join(folder, name) for name in (*names, _LEDGER))
    with _as_output_error(folder):
        ours = _ledger(folder).union(also_ours)
        for name in names:
            path = os.path.join(folder, name)
            if os.path.lexists(path) and not (os.path.isfile(path) and _ledger_line(folder, name) in ours):
                raise InputError(f"{path} is not as this program wrote it; move it away, or choose another folder")


@contextlib.contextmanager
def filling(folder: str) -> Iterator[str]:
    """Yield a temporary folder, and move its files to `folder` when the block ends.

    Raises InputError rather than overwrite a different file that no earlier call wrote, or that was edited since.
    """
    import tempfile

    with _as_output_error(folder):
        os.makedirs(folder, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=".funnel-", dir=folder) as drafts:
            yield drafts
            lines = {name: _ledger_line(drafts, name) for name in sorted(os.listdir(drafts))}
            refuse_foreign_files(folder, lines, also_ours=lines.values())
            write_atomically(os.path.join(folder, _LEDGER), b"".join(sorted(_ledger(folder).union(lines.values()))))
            _swap_in({os.path.join(drafts, name): os.path.join(folder, name) for name in lines})
