"""From a path to bytes: reading, and undoing the compression that its suffix names, within the limits."""

import importlib
import io
import os
import sys
from typing import IO

from portfolio.errors import InputError
from portfolio.inputs import limits

_CHUNK = 1 << 22
_DECOMPRESSORS = {".gz": "gzip", ".bz2": "bz2", ".xz": "lzma"}


def _read_all(name: str, file: IO[bytes], most_unpacked: float = float("inf")) -> bytes:
    whole = io.BytesIO()
    while chunk := file.read(_CHUNK):
        whole.write(chunk)
        if whole.tell() > most_unpacked:
            limit = f"the limit of {limits.MOST_EXPANSION} times its size"
            raise InputError(f"{name}: it unpacks to over {limit}; if it is a real graph, unpack it first")
        if whole.tell() > limits.MOST_BYTES:
            raise InputError(f"{name}: it is over the limit of {limits.MOST_BYTES >> 30} GiB")
    return whole.getvalue()


def read_file(path: str, name: str) -> bytes:
    try:
        if path == "-":
            if sys.stdin is None:
                raise InputError(f"{name}: it is closed")
            return _read_all(name, sys.stdin.buffer)
        with open(path, "rb") as file:
            return file.read() if 0 < os.fstat(file.fileno()).st_size <= limits.MOST_BYTES else _read_all(name, file)
    except OSError as error:
        raise InputError(f"{name}: {error.strerror or error}") from None


def _open_only_member(name: str, packed: IO[bytes]) -> IO[bytes]:
    import zipfile

    archive = zipfile.ZipFile(packed)
    members = [member for member in archive.namelist() if not (member.startswith("__MACOSX/") or member.endswith("/"))]
    if len(members) != 1:
        raise InputError(f"{name}: this zip archive has {len(members)} files; unpack it and name the graph file in it")
    return archive.open(members[0])


def unpack(name: str, data: bytes) -> tuple[bytes, str, str]:
    """Decompress by suffix, or raise InputError. Returns (content, name once unpacked, method such as "gzip" or "")."""
    stem, suffix = os.path.splitext(name.lower())
    method, packed = "zip" if suffix == ".zip" else _DECOMPRESSORS.get(suffix, ""), io.BytesIO(data)
    if not method:
        return data, name, ""
    try:
        file = _open_only_member(name, packed) if method == "zip" else importlib.import_module(method).open(packed)
        content = _read_all(name, file, limits.FREE_EXPANSION + limits.MOST_EXPANSION * len(data))
    except (InputError, MemoryError):
        raise
    except Exception as error:  # each library has errors of its own
        raise InputError(f"{name}: the data is damaged, cut short, or not {suffix} at all ({error})") from None
    return content, file.name if method == "zip" else stem, method
