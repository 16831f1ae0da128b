"""From a path to bytes: reading, and undoing compression, within the limits."""

import io
import re
import sys
from typing import IO

from portfolio.errors import InputError
from portfolio.inputs import limits

_CHUNK = 1 << 22


def _read_all(name: str, file: IO[bytes] | io.BufferedIOBase, packed: io.BytesIO | None = None) -> bytes:
    whole = io.BytesIO()
    while chunk := file.read(_CHUNK):
        whole.write(chunk)
        if packed and whole.tell() > limits.FREE_EXPANSION + limits.MOST_EXPANSION * packed.tell():
            raise _unpacks_too_far(name)
        if whole.tell() > limits.MOST_BYTES:
            raise _too_large(name)
        if chunk.count(0, 0, 4096) == 4096:
            raise InputError(f"{name}: this is not a text file: it holds NUL bytes")
    return whole.getvalue()


def _unpacks_too_far(name: str) -> InputError:
    limit = f"the limit of {limits.MOST_EXPANSION} times its size"
    return InputError(f"{name}: it unpacks to over {limit}; if it is a real graph, unpack it first")


def _too_large(name: str) -> InputError:
    return InputError(f"{name}: it is over the limit of {limits.MOST_BYTES >> 30} GiB")


def read_file(path: str, name: str) -> bytes:
    try:
        if path == "-":
            if sys.stdin is None:
                raise InputError(f"{name}: it is closed")
            return _read_all(name, sys.stdin.buffer)
        with open(path, "rb") as file:
            if file.seekable() and (size := file.seek(0, io.SEEK_END)):
                if size > limits.MOST_BYTES:
                    raise _too_large(name)
                file.seek(0)
                return file.read()
            return _read_all(name, file)
    except OSError as error:
        raise InputError(f"{name}: {error.strerror or error}") from None


def _unzip(name: str, data: bytes) -> tuple[bytes, str]:
    """The content of a zip archive's one file, and "zip". A spreadsheet is an archive too, and is returned as it is."""
    import zipfile
    import zlib

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            members = [m for m in archive.infolist() if not re.search(r"^__MACOSX/|/$", m.filename)]
            allowed = min(limits.MOST_BYTES, limits.FREE_EXPANSION + limits.MOST_EXPANSION * len(data))
            if sum(member.file_size for member in members) > allowed:
                raise _unpacks_too_far(name)
            if any(m.filename.startswith("xl/workbook") or m.filename == "content.xml" for m in members):
                return data, ""
            if len(members) == 1 or (members and members[0].filename.endswith(".npy")):  # which is then refused by name
                return archive.read(members[0]), "zip"
    except (zipfile.BadZipFile, zlib.error, OSError, EOFError, ValueError, RuntimeError) as error:
        if isinstance(error, InputError):
            raise
        raise InputError(f"{name}: the zip archive or spreadsheet is damaged or locked ({error})") from None
    raise InputError(f"{name}: this zip archive has {len(members)} files; unpack it and name the graph file in it")


def decompress(name: str, data: bytes) -> tuple[bytes, str]:
    packed = io.BytesIO(data)
    file: io.BufferedIOBase
    damage: type[Exception]
    if data.startswith(b"\x1f\x8b"):
        import gzip
        import zlib

        method, file, damage = "gzip", gzip.GzipFile(fileobj=packed), zlib.error
    elif re.match(rb"BZh[1-9](1AY&SY|\x17rE8P)", data):
        import bz2

        method, file, damage = "bzip2", bz2.BZ2File(packed), OSError
    elif data.startswith(b"\xfd7zXZ\0"):
        import lzma

        method, file, damage = "xz", lzma.LZMAFile(packed), lzma.LZMAError  # noqa: SIM115 (it reads from memory)
    elif data.startswith(b"PK\x03\x04"):
        return _unzip(name, data)
    else:
        return data, ""
    try:
        return _read_all(name, file, packed), method
    except (OSError, EOFError, damage) as error:
        raise InputError(f"{name}: the {method} data is damaged or cut short ({error})") from None
